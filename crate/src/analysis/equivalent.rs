//! A part of a grid, with the rest as Ward's equivalent under DC physics.

use super::OperatingPoint;
use super::flow::{line_slots, pattern_of};
use crate::network::{Generator, GeneratorKind, Grid, Line};
use crate::numeric::linear::{Singular, SparseLu};

/// A path through the rest is kept if it has this share of the susceptance of the best from one of its ends.
const LEAST_SHARE: f64 = 0.1;

/// A susceptance to ground, which fixes the angles of what the part does not reach.
const LEAK: f64 = 1e-9;

/// Some nodes of a grid, as a grid. At the point it was cut at, its flows are those of the whole.
#[derive(Clone, Debug)]
pub struct Part {
    pub grid: Grid,
    /// The whole's number for each of the first lines. The others stand for paths through the rest, and have no limit.
    pub lines: Vec<usize>,
}

/// Cuts parts from grids that share their nodes and lines.
pub struct Cutter {
    matrix: SparseLu<f64>,
    slots: Vec<[usize; 2]>,
}

impl Cutter {
    pub fn new(grid: &Grid) -> Self {
        let pattern = pattern_of(grid);
        Self { slots: line_slots(grid, &pattern), matrix: SparseLu::new(pattern) }
    }

    /// The part has `nodes` in their order. Links, and generators in the rest, keep their outputs at `point`.
    pub fn cut(&mut self, whole: &Grid, point: &OperatingPoint, nodes: &[usize]) -> Result<Part, Singular> {
        let mut inner = vec![None; whole.nodes.len()];
        nodes.iter().enumerate().for_each(|(own, &node)| inner[node] = Some(own));
        let generator = |(generator, &p): (&Generator, &f64)| {
            let is_held = generator.kind == GeneratorKind::Converter;
            let [pmin, pmax] = if is_held { [p; 2] } else { [generator.pmin, generator.pmax] };
            let (node, kind) = (inner[generator.node]?, GeneratorKind::Thermal);
            Some(Generator { node, kind, p, pmin, pmax, regulates: None, ..generator.clone() })
        };
        let mut grid = Grid {
            base_mva: whole.base_mva,
            nodes: nodes.iter().map(|&node| whole.nodes[node]).collect(),
            lines: Vec::new(),
            generators: whole.generators.iter().zip(&point.pg).filter_map(generator).collect(),
            links: Vec::new(),
            node_of_bus: Vec::new(),
            contingencies: Default::default(),
        };
        let (mut lines, mut crossings) = (Vec::new(), Vec::new());
        for (index, line) in whole.lines.iter().enumerate().filter(|(_, line)| line.usable) {
            let (own, outer, flow) = match (inner[line.from], inner[line.to]) {
                (Some(from), Some(to)) => {
                    lines.push(index);
                    grid.lines.push(Line { from, to, ..*line });
                    continue;
                }
                (Some(from), None) if line.is_closed() => (from, line.to, point.flows[index].from),
                (None, Some(to)) if line.is_closed() => (to, line.from, point.flows[index].to),
                _ => continue,
            };
            grid.nodes[own].pd += f64::from(line.circuits) * flow.re;
            crossings.push((own, outer, f64::from(line.circuits) * line.susceptance()));
        }
        self.factor_rest(whole, &inner)?;
        for (from, to, susceptance) in self.paths(nodes, &crossings) {
            let flow = susceptance * (point.va[nodes[from]] - point.va[nodes[to]]);
            grid.nodes[from].pd -= flow;
            grid.nodes[to].pd += flow;
            grid.lines.push(Line::unlimited(from, to, 1.0 / susceptance));
        }
        Ok(Part { grid, lines })
    }

    /// The susceptance matrix with every node of the part held at a given angle.
    fn factor_rest(&mut self, whole: &Grid, inner: &[Option<usize>]) -> Result<(), Singular> {
        let values = &mut self.matrix.values;
        values.fill(0.0);
        values.iter_mut().zip(inner).for_each(|(value, own)| *value = if own.is_some() { 1.0 } else { LEAK });
        for (line, &slots) in whole.lines.iter().zip(&self.slots).filter(|(line, _)| line.is_closed()) {
            let susceptance = f64::from(line.circuits) * line.susceptance();
            for (node, slot) in
                [line.from, line.to].into_iter().zip(slots).filter(|end| inner[end.0].is_none())
            {
                values[node] += susceptance;
                values[slot] -= susceptance;
            }
        }
        self.matrix.factor()
    }

    /// With one node of the part at an angle of 1 and the others at 0, the flow that reaches another
    /// through the rest is the susceptance between the two.
    fn paths(&self, nodes: &[usize], crossings: &[(usize, usize, f64)]) -> Vec<(usize, usize, f64)> {
        let mut paths: Vec<(usize, usize, f64)> = Vec::new();
        for from in (0..nodes.len()).filter(|&node| crossings.iter().any(|crossing| crossing.0 == node)) {
            let (angles, mut flows) = (self.matrix.inverse_column(nodes[from]), vec![0.0; nodes.len()]);
            crossings.iter().for_each(|&(to, outer, susceptance)| flows[to] += susceptance * angles[outer]);
            flows[from] = 0.0;
            let least = LEAST_SHARE * flows.iter().fold(LEAK, |most: f64, flow| most.max(flow.abs()));
            for (to, &flow) in flows.iter().enumerate().filter(|(_, flow)| flow.abs() > least) {
                if !paths.iter().any(|path| (path.0, path.1) == (to, from)) {
                    paths.push((from, to, flow));
                }
            }
        }
        paths
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::dc_opf::least_cost;
    use crate::network::{Bus, BusId, Corridor, Network, Unit};

    /// Buses 1 and 2 are joined by 0.1 p.u., and through bus 3 by 0.1 + 0.3. Bus 3 draws its 40 MW
    /// three quarters from bus 1, and bus 4 stands alone.
    #[test]
    fn the_rest_becomes_its_series_reactance_and_shares_out_its_load() {
        let bus = |(id, pd_mw)| Bus { id: BusId(id), pd_mw, ..Bus::default() };
        let line = |(a, b, x_pu)| Corridor { from: BusId(a), to: BusId(b), x_pu, ..Corridor::default() };
        let network = Network {
            buses: [(1, 0.0), (2, 50.0), (3, 40.0), (4, 0.0)].map(bus).into(),
            corridors: [(1, 3, 0.1), (1, 2, 0.1), (3, 2, 0.3)].map(line).into(),
            units: vec![Unit { bus: BusId(1), pmax_mw: Some(200.0), ..Unit::default() }],
            ..Network::default()
        };
        let whole = Grid::new(&network).unwrap();
        let point = least_cost(&whole).unwrap().point;
        let Part { grid, lines } = Cutter::new(&whole).cut(&whole, &point, &[1, 0]).unwrap();
        assert_eq!((lines, grid.lines.len(), grid.generators[0].node), (vec![1], 2, 1));
        let flow = least_cost(&grid).unwrap().point.flows[0].from.re;
        let found = [grid.lines[1].x, grid.nodes[0].pd, grid.nodes[1].pd, flow];
        for (found, expected) in found.iter().zip([0.4, 0.6, 0.3, 0.48]) {
            assert!((found - expected).abs() < 1e-8, "{found} for {expected}");
        }
    }
}
