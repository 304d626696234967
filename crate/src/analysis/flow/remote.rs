//! Remote voltage control: plants that hold another node's voltage, and share the reactive power for it.
//!
//! A plant is all the generators at one node. Each injects `share * level`, within its own limits. The
//! regulated node keeps both its balances, and the level takes the place of its magnitude as an unknown.

use super::newton::{Balance, Newton, TOLERANCE};
use super::reactive::Control;
use super::{Admittance, Diverged, Role, Supply};
use crate::network::Grid;
use crate::numeric::linear::{Block, Pair};

/// The change of level for one unit of its unknown, which is then about as large as a change of voltage.
const GAIN: f64 = 10.0;
/// The Jacobian lets the held voltage sag by this for each unit of the unknown, so that its pivot is not
/// zero in any order of elimination. The step leaves the sag out, so the solution is exact.
const DROOP: f64 = -1e-5;
/// A plant that would have to move its own voltage by more than this has no hold on the regulated node.
const MOST_SWING: f64 = 0.5;

#[derive(Clone, Copy, Debug)]
struct Plant {
    node: usize,
    /// Of the entry in its row and the regulated node's column.
    slot: usize,
    share: f64,
    /// False at a reactive limit.
    is_free: bool,
}

impl Plant {
    fn level_at_limit(&self, controls: &[Control]) -> f64 {
        let control = &controls[self.node];
        (if control.side > 0 { control.qmax } else { control.qmin } - control.unaided) / self.share
    }
}

/// One regulated node and its plants.
#[derive(Clone, Debug)]
pub struct Regulation {
    node: usize,
    v_set: f64,
    level: f64,
    plants: Vec<Plant>,
}

/// Each pair of a plant's node and the other node that it regulates, in order.
pub(super) fn pairs(grid: &Grid) -> Vec<(usize, usize)> {
    let pairs = grid.generators.iter().filter_map(|generator| Some((generator.node, generator.regulates?)));
    let mut pairs: Vec<_> = pairs.filter(|(own, other)| own != other).collect();
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}

/// The regulations of a grid. A plant holds its own node if the other is in another island, or if either
/// is a reference. A plant at a regulated node joins those that regulate it from afar.
pub(super) fn regulations(
    grid: &Grid,
    supply: &Supply,
    newton: &Newton,
    controls: &mut [Control],
) -> Vec<Regulation> {
    let aim = |node: usize| {
        let ruler = &grid.generators[controls[node].ruler?];
        (supply.roles[node] == Role::Voltage).then_some((ruler.regulates.unwrap_or(node), ruler))
    };
    let reaches = |&&(own, other): &&(usize, usize)| {
        aim(own).is_some_and(|(aim, _)| aim == other)
            && supply.roles[other] != Role::Reference
            && supply.islands.of_node[own] == supply.islands.of_node[other]
    };
    let mut pairs: Vec<_> =
        newton.remote_pairs.iter().filter(reaches).map(|&(own, other)| (other, own)).collect();
    pairs.sort_unstable();
    let regulation = |pairs: &[(usize, usize)]| {
        let node = pairs[0].0;
        let local = aim(node).filter(|(aim, _)| *aim == node).map(|_| node);
        let nodes: Vec<usize> = local.into_iter().chain(pairs.iter().map(|pair| pair.1)).collect();
        let weight = |plant: usize| aim(plant).map_or(0.0, |(_, ruler)| ruler.reactive_share);
        let weights: f64 = nodes.iter().map(|&plant| weight(plant)).sum();
        let plant = |&own: &usize| Plant {
            node: own,
            slot: newton.admittance.pattern.slot(own, node),
            share: weight(own) / weights,
            is_free: true,
        };
        Regulation {
            node,
            v_set: controls[nodes[0]].v_set,
            level: 0.0,
            plants: nodes.iter().map(plant).collect(),
        }
    };
    let regulations: Vec<_> = pairs.chunk_by(|a, b| a.0 == b.0).map(regulation).collect();
    for plant in regulations.iter().flat_map(|regulation| &regulation.plants) {
        controls[plant.node].is_remote = true;
    }
    regulations
}

/// Hands control to the regulations, from a solution in which each plant holds its own node.
///
/// A linear step shows which plants would pass a limit, and which have no hold on their regulated node.
/// The first stop at the limit, and the second go back to holding their own node.
pub(super) fn engage(
    mut regulations: Vec<Regulation>,
    newton: &mut Newton,
    controls: &mut [Control],
    q_limits: bool,
) -> Result<(), Diverged> {
    for regulation in &mut regulations {
        regulation.start(&mut newton.nodes, controls);
    }
    newton.regulations = regulations;
    loop {
        newton.load_voltages();
        newton.evaluate();
        newton.jacobian.factor()?;
        newton.jacobian.solve(&mut newton.step);
        let Newton { regulations, nodes, step, .. } = newton;
        let swings = regulations.iter().map(|regulation| regulation.swing(step)).enumerate();
        let wildest = swings.filter(|swing| swing.1 > MOST_SWING).max_by(|a, b| a.1.total_cmp(&b.1));
        let mut limit = |regulation: &mut Regulation| {
            let level = regulation.level + GAIN * step[regulation.node].get()[1];
            q_limits && regulation.limit(level, nodes, controls)
        };
        match wildest {
            // What it does to its neighbours says nothing of them.
            Some((index, _)) if limit(&mut regulations[index]) => {}
            Some((index, _)) => regulations.remove(index).release(nodes, controls),
            None if regulations.iter_mut().fold(false, |any, regulation| limit(regulation) | any) => {}
            None => return Ok(()),
        }
    }
}

impl Regulation {
    fn free_plants(&self) -> impl Iterator<Item = &Plant> {
        self.plants.iter().filter(|plant| plant.is_free)
    }

    /// Whether some plant still holds the voltage.
    pub fn holds(&self) -> bool {
        self.free_plants().next().is_some()
    }

    /// The regulated node, if the plant at `node` is one of this regulation's.
    pub fn node_held_by(&self, node: usize) -> Option<usize> {
        self.plants.iter().any(|plant| plant.node == node).then_some(self.node)
    }

    /// Whether a plant stands at a limit that the level, or else the voltage, no longer asks for.
    fn would_leave(&self, plant: &Plant, nodes: &[Balance], controls: &[Control]) -> bool {
        let control = &controls[plant.node];
        let relief = match self.holds() {
            true => plant.level_at_limit(controls) - self.level,
            false => nodes[self.node].vm - self.v_set,
        };
        control.qmin != control.qmax && f64::from(control.side) * relief > TOLERANCE
    }

    /// Whether it regulates `node`, and switching ended with a plant at a limit that it would leave.
    pub(super) fn is_unsettled_at(&self, node: usize, nodes: &[Balance], controls: &[Control]) -> bool {
        self.node == node && self.plants.iter().any(|plant| self.would_leave(plant, nodes, controls))
    }

    /// Turns the Jacobian's column for the regulated magnitude into that for the level.
    pub(super) fn stamp(&self, admittance: &Admittance, values: &mut [Block]) {
        if !self.holds() {
            return;
        }
        let neighbours = admittance.row(self.node).iter().map(|mutual| mutual.column as usize);
        for row in neighbours.chain([self.node]) {
            let block = &mut values[admittance.pattern.slot(row, self.node)];
            block.1 = block.1 * Pair::splat(DROOP);
        }
        for plant in self.free_plants() {
            values[plant.slot].1 = values[plant.slot].1 - Pair::new(0.0, GAIN * plant.share);
        }
    }

    /// Takes the change of level out of a step, and gives it to the plants.
    pub(super) fn advance(&mut self, step: &mut [Pair], nodes: &mut [Balance]) {
        if !self.holds() {
            return;
        }
        let [turn, change] = step[self.node].get();
        step[self.node] = Pair::new(turn, 0.0);
        self.level += GAIN * change;
        for plant in self.free_plants() {
            nodes[plant.node].target = nodes[plant.node].target + Pair::new(0.0, GAIN * change * plant.share);
        }
    }

    /// Applies the reactive limits to a solved state. Says whether it must be solved again.
    pub(super) fn switch(&mut self, nodes: &mut [Balance], controls: &mut [Control]) -> bool {
        let side = |plant: &Plant| f64::from(controls[plant.node].side);
        let level_at_limit = |plant: &Plant| plant.level_at_limit(controls);
        let (held, excess) = (self.holds(), nodes[self.node].vm - self.v_set);
        let recovered =
            |plant: &Plant| controls[plant.node].may_return() && self.would_leave(plant, nodes, controls);
        let mut returning: Vec<usize> =
            (0..self.plants.len()).filter(|&at| recovered(&self.plants[at])).collect();
        if !held {
            // The plant that met its limit last is the first to leave it.
            let lateness = |&at: &usize| side(&self.plants[at]) * level_at_limit(&self.plants[at]);
            returning = returning
                .into_iter()
                .max_by(|a, b| lateness(a).total_cmp(&lateness(b)))
                .into_iter()
                .collect();
            if let Some(&first) = returning.first() {
                (self.level, nodes[self.node].vm) = (level_at_limit(&self.plants[first]), self.v_set);
            }
        }
        let limited = self.limit(self.level, nodes, controls);
        for &at in &returning {
            let plant = &mut self.plants[at];
            plant.is_free = true;
            controls[plant.node].resume();
            inject(&mut nodes[plant.node], plant.share * self.level + controls[plant.node].unaided);
        }
        // Other regulations may undo all that a plant does, so that each return ends at the same limit. Its
        // controller would run on to the limit that the voltage asks for.
        let is_stuck = !held && returning.is_empty();
        let crossed = self.plants.iter().filter(|_| is_stuck).fold(false, |crossed, plant| {
            let control = &mut controls[plant.node];
            (f64::from(control.side) * excess > TOLERANCE && control.cross(&mut nodes[plant.node])) | crossed
        });
        limited || crossed || !returning.is_empty()
    }

    fn start(&mut self, nodes: &mut [Balance], controls: &[Control]) {
        let output = |plant: &Plant| nodes[plant.node].power.get()[1] - controls[plant.node].unaided;
        self.level = self.plants.iter().map(output).sum();
        for plant in &self.plants {
            inject(&mut nodes[plant.node], plant.share * self.level + controls[plant.node].unaided);
        }
        nodes[self.node].vm = self.v_set;
    }

    /// Stops each free plant that this level takes past a limit. Says whether there was one.
    fn limit(&mut self, level: f64, nodes: &mut [Balance], controls: &mut [Control]) -> bool {
        let mut any = false;
        for plant in self.plants.iter_mut().filter(|plant| plant.is_free) {
            let control = &mut controls[plant.node];
            plant.is_free = !control.limit(plant.share * level + control.unaided, &mut nodes[plant.node]);
            any |= !plant.is_free;
        }
        any
    }

    /// The most that a step moves a free plant's own voltage.
    fn swing(&self, step: &[Pair]) -> f64 {
        let afar = self.free_plants().filter(|plant| plant.node != self.node);
        afar.map(|plant| step[plant.node].get()[1].abs()).fold(0.0, f64::max)
    }

    fn release(self, nodes: &mut [Balance], controls: &mut [Control]) {
        for plant in self.plants {
            let (node, control) = (&mut nodes[plant.node], &mut controls[plant.node]);
            (control.is_remote, control.side) = (false, 0);
            (node.vm, node.applies) = (control.v_set, Pair::new(1.0, 0.0));
        }
    }
}

fn inject(node: &mut Balance, q: f64) {
    (node.target, node.applies) = (Pair::new(node.target.get()[0], q), Pair::splat(1.0));
}
