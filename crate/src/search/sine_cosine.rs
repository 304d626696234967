//! The Sine Cosine Algorithm of Mirjalili, by equation 40 of the Snake paper.

use super::run::{Agent, Endless, Run};
use std::f64::consts::TAU;

/// Every agent moves, for better or worse, so a fitness matters only if it beats the best.
pub(super) fn search(run: &mut Run) -> Endless {
    let mut agents = run.populate(40, |run| run.best.fitness)?;
    loop {
        run.observe(&agents);
        for (position, agent) in moves(run, &agents).into_iter().zip(&mut agents) {
            *agent = run.judge(position, run.best.fitness)?;
        }
    }
}

/// `X = X + r1 sin(r2) |r3 X_best - X|`, or the same with the cosine, where `r1 = C (1 - t / T)`.
pub(super) fn moves(run: &mut Run, agents: &[Agent]) -> Vec<Vec<f64>> {
    let r1 = run.parameters.amplitude * (1.0 - run.progress());
    let swing = |agent: &Agent| {
        run.position(|run, axis| {
            let (r2, r3, r4) = (TAU * run.uniform(), 2.0 * run.uniform(), run.uniform());
            let wave = if r4 < 0.5 { r2.sin() } else { r2.cos() };
            agent.position[axis] + r1 * wave * (r3 * run.best.position[axis] - agent.position[axis]).abs()
        })
    };
    agents.iter().map(swing).collect()
}
