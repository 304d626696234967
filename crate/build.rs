//! Embeds every case and study under `cases/`, so that adding one takes one file and no code.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let root = Path::new(&env::var("CARGO_MANIFEST_DIR").expect("cargo sets it")).join("../cases");
    println!("cargo::rerun-if-changed=../cases");
    let mut table = String::from("&[\n");
    for (folder, kind) in [(root.clone(), "Case"), (root.join("studies"), "Study")] {
        let entries = fs::read_dir(folder).into_iter().flatten();
        let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
        paths.retain(|path| path.extension().is_some_and(|extension| extension == "json"));
        paths.sort_by(|a, b| a.file_stem().cmp(&b.file_stem()));
        for path in paths {
            let name = path.file_stem().unwrap_or_default();
            let text = fs::read_to_string(&path)?;
            table += &format!("({name:?}, BuiltinKind::{kind}, {text:?}),\n");
        }
    }
    fs::write(Path::new(&env::var("OUT_DIR").expect("cargo sets it")).join("builtins.rs"), table + "]")
}
