//! The two hybrids of the Snake Optimizer and the Sine Cosine Algorithm.

use super::run::{Endless, Run, fittest, no_bar};
use super::{sine_cosine, snake};

/// Algorithm 1: each method moves its own part of the population, and the one that did better gets
/// the larger part next time.
pub(super) fn parallel(run: &mut Run) -> Endless {
    let mut agents = run.populate(40, no_bar)?;
    let size = agents.len();
    let larger = ((run.parameters.switching_rate * size as f64).round() as usize).min(size - 2);
    let mut split = size / 2;
    loop {
        run.observe(&agents);
        let (snakes, waves) = agents.split_at_mut(split);
        let moves = sine_cosine::moves(run, waves);
        snake::step(run, snakes)?;
        let snakes_best = snakes[fittest(snakes)].fitness;
        let mut least = snakes_best;
        for (index, (agent, position)) in waves.iter_mut().zip(moves).enumerate() {
            // An agent that may be a snake next time needs its exact fitness.
            *agent = run.judge(position, if split + index < larger { f64::INFINITY } else { least })?;
            least = least.min(agent.fitness);
        }
        split = if snakes_best <= least { larger } else { size - larger };
    }
}

/// Algorithm 2: Sine Cosine moves every agent, then the Snake Optimizer improves on where they land.
pub(super) fn series(run: &mut Run) -> Endless {
    let mut agents = run.populate(30, |run| run.best.fitness)?;
    loop {
        run.observe(&agents);
        for (position, agent) in sine_cosine::moves(run, &agents).into_iter().zip(&mut agents) {
            *agent = run.judge(position, f64::INFINITY)?;
        }
        snake::step(run, &mut agents)?;
    }
}
