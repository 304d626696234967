//! Shows a state feasible by a plain power flow, at set points that worked for a neighbouring plan or state.
//! It is some twenty times cheaper than an optimisation, and what it accepts keeps every limit.

use crate::analysis::OperatingPoint;
use crate::analysis::flow::{AcFlow, Start};
use crate::network::{BusKind, GeneratorKind, Grid};
use crate::planning::problem::StateKey;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Set points are forgotten beyond this many, so that a long search stays flat.
const MOST_SET_POINTS: usize = 200_000;

/// A limit may be passed by this much: far below the tolerance, and above a power flow's error.
const ROUNDING: f64 = 1e-8;

#[derive(Clone, Copy)]
struct SetPoint {
    generator: (usize, GeneratorKind),
    p: f64,
    voltage: f64,
}

/// Set points in the middle of a state's feasible region, and the demand and losses that they met.
struct Witness {
    set_points: Vec<SetPoint>,
    generation_per_demand: f64,
}

pub struct Screen {
    flow: AcFlow,
    start: Start<'static>,
    witnesses: FxHashMap<(usize, StateKey), Rc<Witness>>,
    latest: Option<Rc<Witness>>,
}

impl Screen {
    pub fn new(grid: &Grid, start: Start<'static>) -> Self {
        let mut flow = AcFlow::new(grid);
        (flow.q_limits, flow.limits_references) = (true, true);
        Self { flow, start, witnesses: FxHashMap::default(), latest: None }
    }

    /// Remembers a feasible point of a stage's state.
    pub fn learn(&mut self, state: (usize, StateKey), grid: &Grid, point: &OperatingPoint) {
        let outputs = grid.generators.iter().zip(&point.pg);
        let set_points = outputs.map(|(unit, &p)| SetPoint {
            generator: (unit.node, unit.kind),
            p,
            voltage: point.vm[unit.node],
        });
        let generation_per_demand = point.pg.iter().sum::<f64>() / demand(grid);
        let witness = Rc::new(Witness { set_points: set_points.collect(), generation_per_demand });
        if self.witnesses.len() * grid.generators.len() > MOST_SET_POINTS {
            self.witnesses.clear();
        }
        self.witnesses.insert(state, witness.clone());
        self.latest = Some(witness);
    }

    /// A point that keeps every limit, if a power flow finds one. It overwrites the grid's set points.
    pub fn pass(&mut self, state: (usize, StateKey), grid: &mut Grid) -> Option<OperatingPoint> {
        let witness =
            self.witnesses.get(&state).or(self.latest.as_ref()).filter(|_| grid.links.is_empty())?;
        witness.apply(grid)?;
        self.pass_at_set_points(grid)
    }

    /// The same at the grid's own set points.
    pub fn pass_at_set_points(&mut self, grid: &Grid) -> Option<OperatingPoint> {
        self.flow.solve(grid, self.start).ok()?;
        Some(self.flow.point(grid)).filter(|point| keeps_limits(grid, point))
    }
}

impl Witness {
    /// Sets outputs and voltages, and makes the generator with most room the slack. None if outputs cannot meet demand.
    fn apply(&self, grid: &mut Grid) -> Option<()> {
        grid.nodes.iter_mut().for_each(|node| node.kind = BusKind::Load);
        let mut next = 0;
        for generator in &mut grid.generators {
            // Plans differ in their generators, but keep those they share in order.
            let found = self.set_points[next..]
                .iter()
                .position(|set| set.generator == (generator.node, generator.kind));
            let (p, voltage) = found.map_or((0.0, 1.0), |skipped| {
                next += skipped + 1;
                (self.set_points[next - 1].p, self.set_points[next - 1].voltage)
            });
            let node = &mut grid.nodes[generator.node];
            generator.p = p.clamp(generator.pmin, generator.pmax);
            generator.q = 0f64.clamp(generator.qmin, generator.qmax);
            (generator.v_set, generator.regulates) = (voltage.clamp(node.vmin, node.vmax), None);
            if generator.qmin < generator.qmax && generator.q_per_p.is_none() {
                node.kind = BusKind::Voltage;
            }
        }
        let wanted = self.generation_per_demand * demand(grid);
        let missing = wanted - grid.generators.iter().map(|generator| generator.p).sum::<f64>();
        let room = |p: f64, low: f64, high: f64| (if missing > 0.0 { high - p } else { p - low }).min(wanted);
        let all_room: f64 = grid.generators.iter().map(|unit| room(unit.p, unit.pmin, unit.pmax)).sum();
        let share = Some(missing / all_room).filter(|share| share.abs() < 1.0)?;
        grid.generators.iter_mut().for_each(|unit| unit.p += share * room(unit.p, unit.pmin, unit.pmax));

        let margins = grid
            .generators
            .iter()
            .map(|unit| ((unit.pmax - unit.p).min(2.0 * (unit.p - unit.pmin)), unit.node));
        grid.nodes[margins.max_by(|a, b| a.0.total_cmp(&b.0))?.1].kind = BusKind::Slack;
        Some(())
    }
}

fn demand(grid: &Grid) -> f64 {
    grid.nodes.iter().map(|node| node.pd).sum()
}

fn keeps_limits(grid: &Grid, point: &OperatingPoint) -> bool {
    let within = |value: f64, low: f64, high: f64| value >= low - ROUNDING && value <= high + ROUNDING;
    let mut nodes = grid.nodes.iter().zip(&point.vm);
    let mut generators = grid.generators.iter().zip(point.pg.iter().zip(&point.qg));
    let mut lines = grid.lines.iter().zip(&point.flows).filter(|(line, _)| line.is_closed());
    nodes.all(|(node, &vm)| within(vm, node.vmin, node.vmax) || vm == 0.0 && node.pd == 0.0)
        && generators.all(|(unit, (&p, &q))| {
            let keeps_power_factor = unit.q_per_p.is_none_or(|ratio| within(q, ratio * p, ratio * p));
            within(p, unit.pmin, unit.pmax) && within(q, unit.qmin, unit.qmax) && keeps_power_factor
        })
        && lines.all(|(line, flow)| {
            flow.magnitude() <= line.rating
                && within(point.va[line.from] - point.va[line.to], line.angle_min, line.angle_max)
        })
}
