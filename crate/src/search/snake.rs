//! The Snake Optimizer of Hashim and Hussien, by equations 33 to 39 of the Snake paper.

use super::run::{Agent, Endless, Over, Run, fittest, no_bar};

/// Below this much food, snakes explore.
const SCARCE: f64 = 0.25;
/// Above this temperature, snakes feed.
const HOT: f64 = 0.6;
const FIGHT_CHANCE: f64 = 0.4;
const HATCH_CHANCE: f64 = 0.5;

pub(super) fn search(run: &mut Run) -> Endless {
    let mut snakes = run.populate(40, no_bar)?;
    loop {
        run.observe(&snakes);
        step(run, &mut snakes)?;
    }
}

/// One generation of two or more snakes, the first half male. Only improvements are kept.
pub(super) fn step(run: &mut Run, snakes: &mut [Agent]) -> Result<(), Over> {
    // Q = c1 exp((t - T) / T), TEMP = exp(-t / T)
    let food = run.parameters.food * (run.progress() - 1.0).exp();
    let temperature = (-run.progress()).exp();
    let (males, females) = snakes.split_at(snakes.len() / 2);
    let sexes = [(males, females), (females, males)];
    let moves = if food < SCARCE {
        sexes.map(|(own, _)| explore(run, own))
    } else if temperature > HOT {
        sexes.map(|(own, _)| feed(run, own, temperature))
    } else if run.uniform() < FIGHT_CHANCE {
        sexes.map(|(own, other)| fight(run, own, other))
    } else {
        let hatches = run.uniform() < HATCH_CHANCE;
        sexes.map(|(own, other)| mate(run, own, other, food, hatches))
    };
    for (snake, position) in snakes.iter_mut().zip(moves.into_iter().flatten()) {
        run.improve(snake, position)?;
    }
    Ok(())
}

/// `X = X_rand ± c2 A ((X_max - X_min) rand + X_min)`, with a new random snake for each coordinate.
fn explore(run: &mut Run, own: &[Agent]) -> Vec<Vec<f64>> {
    let c2 = run.parameters.exploring_step;
    let wander = |snake: &Agent| {
        run.position(|run, axis| {
            let guide = &own[run.index(own.len())];
            guide.position[axis] + run.sign() * c2 * ability(snake, guide) * run.coordinate(axis)
        })
    };
    own.iter().map(wander).collect()
}

/// `X = X_food ± c3 TEMP rand (X_food - X)`
fn feed(run: &mut Run, own: &[Agent], temperature: f64) -> Vec<Vec<f64>> {
    let approach = |snake: &Agent| {
        let reach = run.sign() * run.parameters.exploiting_step * temperature;
        run.position(|run, axis| {
            let food = run.best.position[axis];
            food + reach * run.uniform() * (food - snake.position[axis])
        })
    };
    own.iter().map(approach).collect()
}

/// `X = X ± c3 F rand (X_best - X)`, towards the best of the other sex.
fn fight(run: &mut Run, own: &[Agent], other: &[Agent]) -> Vec<Vec<f64>> {
    let prize = &other[fittest(other)];
    own.iter().map(|snake| pursue(run, snake, prize, 1.0)).collect()
}

/// `X = X ± c3 M rand (Q X_mate - X)`. If the eggs hatch, the worst snake is drawn afresh.
fn mate(run: &mut Run, own: &[Agent], other: &[Agent], food: f64, hatches: bool) -> Vec<Vec<f64>> {
    let couples = own.iter().zip(other.iter().cycle());
    let mut moves: Vec<_> = couples.map(|(snake, partner)| pursue(run, snake, partner, food)).collect();
    let worst = (0..own.len()).max_by(|&a, &b| own[a].fitness.total_cmp(&own[b].fitness));
    if let Some(worst) = worst.filter(|_| hatches) {
        moves[worst] = run.anywhere();
    }
    moves
}

fn pursue(run: &mut Run, snake: &Agent, target: &Agent, share: f64) -> Vec<f64> {
    let reach = run.sign() * run.parameters.exploiting_step * ability(snake, target);
    run.position(|run, axis| {
        snake.position[axis] + reach * run.uniform() * (share * target.position[axis] - snake.position[axis])
    })
}

/// `exp(-f_other / f_own)`. Equals have a ratio of 1, even at zero.
fn ability(snake: &Agent, other: &Agent) -> f64 {
    let ratio = if other.fitness == snake.fitness { 1.0 } else { other.fitness / snake.fitness };
    (-ratio).exp()
}
