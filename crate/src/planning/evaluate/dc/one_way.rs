//! A store never charges and discharges at once. A linear programme would, to waste energy where there
//! is too much, so one of the two is closed. Which one is a small search by branch and bound.

use crate::planning::problem::tolerance::SOLVED_COST;

/// Programmes solved in that search, beyond its first guess.
const MOST_BRANCHES: usize = 200;

/// A solved programme.
#[derive(Clone, Debug)]
pub struct Relaxed {
    pub violation: f64,
    pub cost: f64,
    /// The columns of each charge and discharge that overlap, the lesser first.
    pub overlaps: Vec<[usize; 2]>,
}

/// Closes columns until nothing overlaps, at the least violation and then the least cost. `solve` solves the
/// programme with some columns closed, and its last call is for the best. Returns false if that has a
/// violation above `tolerance`, and the search gave up while one without was still possible.
pub fn search(tolerance: f64, mut solve: impl FnMut(&[usize]) -> Option<Relaxed>) -> bool {
    let Some(root) = solve(&[]).filter(|root| !root.overlaps.is_empty()) else { return true };
    let beats = |own: &Relaxed, best: &Option<Relaxed>| {
        best.as_ref().is_none_or(|best| match own.violation - best.violation {
            more if more.abs() > tolerance => more < 0.0,
            _ => own.cost < best.cost - SOLVED_COST * best.cost.abs(),
        })
    };
    // The first guess closes the lesser of each, which seldom loses anything.
    let (mut closed, mut best) = (Vec::new(), Some(root.clone()));
    while let Some(Relaxed { overlaps, .. }) = best.as_ref().filter(|best| !best.overlaps.is_empty()) {
        closed.extend(overlaps.iter().map(|pair| pair[0]));
        best = solve(&closed);
    }
    if !beats(&root, &best) {
        return true;
    }
    let mut open = vec![(Vec::new(), root)];
    for _ in 0..MOST_BRANCHES / 2 {
        open.retain(|(_, relaxed)| beats(relaxed, &best));
        let Some((so_far, relaxed)) = open.pop() else { break };
        for column in relaxed.overlaps[0].into_iter().rev() {
            let branch = [&so_far[..], &[column]].concat();
            match solve(&branch).filter(|relaxed| beats(relaxed, &best)) {
                Some(relaxed) if relaxed.overlaps.is_empty() => (closed, best) = (branch, Some(relaxed)),
                relaxed => open.extend(relaxed.map(|relaxed| (branch, relaxed))),
            }
        }
    }
    solve(&closed);
    let violation = best.map_or(f64::INFINITY, |best| best.violation);
    violation <= tolerance || open.iter().all(|(_, relaxed)| relaxed.violation > tolerance)
}
