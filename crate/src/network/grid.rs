//! The network as solvers see it: per unit, radians and indices. Units are converted here, once.

use super::{
    Bus, BusId, BusKind, Contingencies, Corridor, CostCurve, Islands, Line, Link, Network, Problem, Unit,
    UnitKind,
};
use num_complex::Complex64;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use ts_rs::TS;

/// A bus in service.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Node {
    pub bus: BusId,
    pub kind: BusKind,
    pub pd: f64,
    pub qd: f64,
    pub gs: f64,
    /// The part of `gs` that is the shunts of existing circuits. DC physics counts it here, as load, and
    /// AC physics in the lines.
    pub circuit_gs: f64,
    pub bs: f64,
    pub vm: f64,
    pub va: f64,
    pub vmin: f64,
    pub vmax: f64,
}

/// What stands behind a [`Generator`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum GeneratorKind {
    Thermal,
    Wind,
    /// Negative output is charging.
    Storage,
    /// One end of a link.
    Converter,
}

/// Anything in service that injects controllable power. An absent limit is infinite.
#[derive(Clone, Debug, PartialEq)]
pub struct Generator {
    pub node: usize,
    pub kind: GeneratorKind,
    /// Its index in [`Network::units`]; none for converters and for what a plan adds.
    pub unit: Option<usize>,
    /// How many like units it stands for. Only what a plan adds has several.
    pub count: u8,
    pub p: f64,
    pub q: f64,
    pub pmin: f64,
    pub pmax: f64,
    pub qmin: f64,
    pub qmax: f64,
    pub v_set: f64,
    /// The node that a power flow holds at `v_set`, if not its own.
    pub regulates: Option<usize>,
    /// Its node's weight among those that regulate the same one.
    pub reactive_share: f64,
    /// The ratio of `q` to `p`, if its power factor is fixed.
    pub q_per_p: Option<f64>,
    /// The machine's base over the system's.
    pub base: f64,
    /// Subtransient reactance on the machine's base, if known.
    pub subtransient: Option<f64>,
    /// Dollars an hour, by output in p.u.
    pub cost: Option<CostCurve>,
    pub reactive_cost: Option<CostCurve>,
}

/// Couples two converters: `p[receiving] + (1 - loss_share) p[sending] + loss = 0`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GridLink {
    pub sending: usize,
    pub receiving: usize,
    pub loss: f64,
    pub loss_share: f64,
}

/// A network ready to solve.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    pub base_mva: f64,
    pub nodes: Vec<Node>,
    /// One for each corridor, in the same order.
    pub lines: Vec<Line>,
    pub generators: Vec<Generator>,
    pub links: Vec<GridLink>,
    /// The node of each bus, in the order of [`Network::buses`]; none for an isolated bus.
    pub node_of_bus: Vec<Option<usize>>,
    pub contingencies: Arc<Contingencies>,
}

impl Grid {
    /// Converts a network, with its existing circuits in service.
    pub fn new(network: &Network) -> Result<Self, Problem> {
        network.problems().into_iter().next().map_or(Ok(()), Err)?;
        let position: FxHashMap<BusId, usize> =
            network.buses.iter().enumerate().map(|(index, bus)| (bus.id, index)).collect();
        let mut grid = Self::with_nodes(network);
        let node_of_bus = grid.node_of_bus.clone();
        let node = |id: BusId| node_of_bus[position[&id]];

        grid.lines =
            network.corridors.iter().map(|c| line(c, node(c.from), node(c.to), grid.base_mva)).collect();
        for line in grid.lines.iter().filter(|line| network.circuit_shunts_in_dc && line.is_closed()) {
            for (end, shunt) in [line.from, line.to].into_iter().zip(line.shunts) {
                let (node, conductance) = (&mut grid.nodes[end], shunt.re * f64::from(line.circuits));
                (node.gs, node.circuit_gs) = (node.gs + conductance, node.circuit_gs + conductance);
            }
        }
        for (index, unit) in network.units.iter().enumerate().filter(|(_, unit)| unit.in_service) {
            if let Some(at) = node(unit.bus) {
                let regulates = unit.regulated_bus.and_then(node).filter(|&other| other != at);
                let generator = Generator::new(unit, at, grid.base_mva);
                grid.generators.push(Generator { unit: Some(index), regulates, ..generator });
            }
        }
        for link in network.links.iter().filter(|link| link.in_service) {
            if let (Some(from), Some(to)) = (node(link.from), node(link.to)) {
                grid.add_link(link, [from, to]);
            }
        }
        Ok(grid)
    }

    /// The islands that the circuits now in service form.
    pub fn islands(&self) -> Islands {
        let closed = self.lines.iter().filter(|line| line.is_closed());
        Islands::of_graph(self.nodes.len(), closed.map(|line| (line.from, line.to)))
    }

    /// The node of a bus, unless the bus is unknown or isolated.
    pub fn node_of(&self, network: &Network, id: BusId) -> Option<usize> {
        self.node_of_bus[network.buses.iter().position(|bus| bus.id == id)?]
    }

    fn with_nodes(network: &Network) -> Self {
        let mut nodes = Vec::with_capacity(network.buses.len());
        let node_of_bus = network.buses.iter().map(|bus| {
            (bus.kind != BusKind::Isolated).then(|| {
                nodes.push(Node::new(bus, network.base_mva));
                nodes.len() - 1
            })
        });
        Self {
            base_mva: network.base_mva,
            node_of_bus: node_of_bus.collect(),
            nodes,
            lines: Vec::new(),
            generators: Vec::new(),
            links: Vec::new(),
            contingencies: Arc::new(Contingencies::of(network)),
        }
    }

    fn add_link(&mut self, link: &Link, nodes: [usize; 2]) {
        let sending = self.generators.len();
        let converter = |end: usize| Unit {
            q_mvar: link.q_mvar[end],
            qmin_mvar: link.qmin_mvar[end],
            qmax_mvar: link.qmax_mvar[end],
            v_set_pu: link.v_set_pu[end],
            mvar_per_mw: link.mvar_per_mw[end],
            pmin_mw: None,
            ..Unit::default()
        };
        let ends = [
            Unit {
                p_mw: -link.p_mw,
                pmin_mw: link.pmax_mw.map(|mw| -mw),
                pmax_mw: link.pmin_mw.map(|mw| -mw),
                cost: link.cost.as_ref().map(|curve| curve.rescaled(-1.0)),
                ..converter(0)
            },
            Unit { p_mw: link.p_mw * (1.0 - link.loss_share) - link.loss_mw, ..converter(1) },
        ];
        for (end, (unit, node)) in ends.iter().zip(nodes).enumerate() {
            let (generator, node) = (Generator::new(unit, node, self.base_mva), &mut self.nodes[node]);
            let (v_set, kind) = if link.holds_voltage(end) {
                (unit.v_set_pu, BusKind::Voltage)
            } else {
                (node.vm, BusKind::Load)
            };
            self.generators.push(Generator { kind: GeneratorKind::Converter, v_set, ..generator });
            node.kind = node.kind.max(kind);
        }
        let loss = link.loss_mw / self.base_mva;
        self.links.push(GridLink { sending, receiving: sending + 1, loss, loss_share: link.loss_share });
    }
}

impl Node {
    fn new(bus: &Bus, base_mva: f64) -> Self {
        Self {
            bus: bus.id,
            kind: bus.kind,
            pd: bus.pd_mw / base_mva,
            qd: bus.qd_mvar / base_mva,
            gs: bus.gs_mw / base_mva,
            circuit_gs: 0.0,
            bs: bus.bs_mvar / base_mva,
            vm: bus.vm_pu,
            va: bus.va_deg.to_radians(),
            vmin: bus.vmin_pu,
            vmax: bus.vmax_pu,
        }
    }

    /// The bus's own admittance to ground, under AC physics.
    pub(crate) fn shunt(&self) -> Complex64 {
        Complex64::new(self.gs - self.circuit_gs, self.bs)
    }
}

impl Generator {
    /// Converts a unit that stands at `node`.
    pub fn new(unit: &Unit, node: usize, base_mva: f64) -> Self {
        let lower = |limit: Option<f64>| limit.map_or(f64::NEG_INFINITY, |value| value / base_mva);
        let upper = |limit: Option<f64>| limit.map_or(f64::INFINITY, |value| value / base_mva);
        Self {
            node,
            kind: match unit.kind {
                UnitKind::Thermal => GeneratorKind::Thermal,
                UnitKind::Wind => GeneratorKind::Wind,
            },
            unit: None,
            count: 1,
            p: unit.p_mw / base_mva,
            q: unit.q_mvar / base_mva,
            pmin: lower(unit.pmin_mw),
            pmax: upper(unit.pmax_mw),
            qmin: lower(unit.qmin_mvar),
            qmax: upper(unit.qmax_mvar),
            v_set: unit.v_set_pu,
            regulates: None,
            reactive_share: unit.reactive_share,
            q_per_p: unit.mvar_per_mw,
            base: unit.base_mva.map_or(1.0, |own| own / base_mva),
            subtransient: unit.subtransient_pu,
            cost: unit.cost.as_ref().map(|curve| curve.rescaled(base_mva)),
            reactive_cost: unit.reactive_cost.as_ref().map(|curve| curve.rescaled(base_mva)),
        }
    }

    /// Its reactive output in a power flow, where it holds no voltage.
    pub(crate) fn scheduled_q(&self) -> f64 {
        self.q_per_p.map_or(self.q, |ratio| ratio * self.p)
    }

    /// The reactive outputs open to it in a power flow.
    pub(crate) fn reactive_range(&self) -> [f64; 2] {
        if self.q_per_p.is_some() { [self.scheduled_q(); 2] } else { [self.qmin, self.qmax] }
    }
}

fn line(corridor: &Corridor, from: Option<usize>, to: Option<usize>, base_mva: f64) -> Line {
    let usable = corridor.in_service && from.is_some() && to.is_some();
    let [r, x] = corridor.impedance_pu();
    Line {
        from: from.unwrap_or(0),
        to: to.unwrap_or(0),
        circuits: if usable { corridor.existing } else { 0 },
        usable,
        r,
        x,
        b: corridor.b_pu,
        shunts: [0, 1].map(|end| Complex64::new(corridor.gs_mw[end], corridor.bs_mvar[end]) / base_mva),
        tap: corridor.tap,
        shift: corridor.shift_deg.to_radians(),
        rating: corridor.rating_mva.map_or(f64::INFINITY, |mva| mva / base_mva),
        angle_min: corridor.angle_min_deg.map_or(f64::NEG_INFINITY, f64::to_radians),
        angle_max: corridor.angle_max_deg.map_or(f64::INFINITY, f64::to_radians),
    }
}
