//! Plans Garver's network to survive any one outage, from plain Rust: `cargo run --example plan`.

use gridwright::formats;
use gridwright::planning::{self, Quiet};
use gridwright::study::Security;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut study = formats::builtin("garver")?;
    study.criteria.security = Security::Circuit;

    let result = planning::plan(&study, &mut Quiet::default())?;
    println!("{}", result.summary);
    for new in result.plan.iter().flat_map(|plan| &plan.circuits) {
        println!("  {} on {}-{}", new.count, new.from, new.to);
    }
    Ok(())
}
