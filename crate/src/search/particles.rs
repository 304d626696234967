//! Particle swarm optimisation, with one best for the whole swarm and a falling inertia.

use super::run::{Endless, Run, no_bar};

/// The most a particle moves in one step, as a share of the axis.
const TOP_SPEED: f64 = 0.5;

/// `v = w v + c1 rand (own best - x) + c2 rand (swarm's best - x)`, then `x = x + v`.
pub(super) fn search(run: &mut Run) -> Endless {
    let parameters = run.parameters;
    let mut particles = run.populate(40, no_bar)?;
    let mut own_bests = particles.clone();
    let mut velocities = vec![vec![0.0; run.bounds.len()]; particles.len()];
    loop {
        run.observe(&particles);
        let inertia =
            parameters.first_inertia + (parameters.last_inertia - parameters.first_inertia) * run.progress();
        for ((particle, own_best), velocity) in particles.iter_mut().zip(&mut own_bests).zip(&mut velocities)
        {
            let position = run.position(|run, axis| {
                let (x, [low, high]) = (particle.position[axis], run.bounds[axis]);
                let pull = parameters.own_pull * run.uniform() * (own_best.position[axis] - x)
                    + parameters.swarm_pull * run.uniform() * (run.best.position[axis] - x);
                let top = TOP_SPEED * (high - low);
                velocity[axis] = (inertia * velocity[axis] + pull).clamp(-top, top);
                x + velocity[axis]
            });
            *particle = run.judge(position, own_best.fitness)?;
            if particle.fitness < own_best.fitness {
                own_best.clone_from(particle);
            }
        }
    }
}
