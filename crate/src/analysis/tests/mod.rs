//! Rules that hold in every analysis.

mod market;
mod sources;
mod ties;

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64], tolerance: f64) {
    let near = found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance * b.abs().max(1.0));
    assert!(near && found.len() == expected.len(), "{found:?} for {expected:?}");
}
