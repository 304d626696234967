//! A modified artificial bee colony, after Das et al., who name its parts but print no equations.

use super::run::{Agent, Endless, Run, no_bar};

pub(super) fn search(run: &mut Run) -> Endless {
    let mut sources = run.populate(20, no_bar)?;
    let mut failures = vec![0; sources.len()];
    loop {
        run.observe(&sources);
        for visit in 0..2 * sources.len() {
            let employed = visit < sources.len();
            let source = if employed { visit } else { roulette(run, &sources) };
            let position =
                if employed { forage(run, &sources, source) } else { follow(run, &sources, source) };
            failures[source] =
                if run.improve(&mut sources[source], position)? { 0 } else { failures[source] + 1 };
        }
        let stalest = (0..sources.len()).max_by_key(|&source| failures[source]).unwrap_or(0);
        if failures[stalest] > run.parameters.abandon_after {
            let scouted = run.anywhere();
            (sources[stalest], failures[stalest]) = (run.judge(scouted, f64::INFINITY)?, 0);
        }
    }
}

/// An employed bee changes one coordinate: `x + U(-1, 1) (x - x_neighbour)`.
fn forage(run: &mut Run, sources: &[Agent], source: usize) -> Vec<f64> {
    let mut position = sources[source].position.clone();
    if !position.is_empty() {
        let (axis, other) = (run.index(position.len()), neighbour(run, sources, source));
        position[axis] += run.sign() * run.uniform() * (position[axis] - other.position[axis]);
    }
    position
}

/// An onlooker changes them all: `x + Σ F_k U(-1, 1) (x_k - x) + U(0, w_g) (x_best - x)`. The forces
/// `F_k` add up to 1, and go with neighbour k's nectar over the square of its distance.
fn follow(run: &mut Run, sources: &[Agent], source: usize) -> Vec<f64> {
    let (here, neighbours) = (&sources[source].position, 0..run.parameters.neighbours);
    let attraction = |_| {
        let other = neighbour(run, sources, source);
        let squared: f64 = here.iter().zip(&other.position).map(|(a, b)| (a - b).powi(2)).sum();
        (other, if squared > 1e-24 { nectar(other) / squared } else { 0.0 })
    };
    let pulls: Vec<(&Agent, f64)> = neighbours.map(attraction).collect();
    let total = pulls.iter().map(|(_, force)| force).sum::<f64>().max(f64::MIN_POSITIVE);
    run.position(|run, axis| {
        let mut step = run.parameters.best_pull * run.uniform() * (run.best.position[axis] - here[axis]);
        for (other, force) in &pulls {
            step += force / total * run.sign() * run.uniform() * (other.position[axis] - here[axis]);
        }
        here[axis] + step
    })
}

/// A source, chosen with a chance in proportion to its nectar.
fn roulette(run: &mut Run, sources: &[Agent]) -> usize {
    let mut left = run.uniform() * sources.iter().map(nectar).sum::<f64>();
    let reached = |source: &Agent| {
        left -= nectar(source);
        left <= 0.0
    };
    sources.iter().position(reached).unwrap_or(sources.len() - 1)
}

fn neighbour<'s>(run: &mut Run, sources: &'s [Agent], source: usize) -> &'s Agent {
    &sources[(source + 1 + run.index(sources.len() - 1)) % sources.len()]
}

/// The paper's `1 / M`, kept finite at zero.
fn nectar(source: &Agent) -> f64 {
    1.0 / source.fitness.max(1e-100)
}
