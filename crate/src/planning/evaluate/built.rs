//! The network with a plan built into it, for export to tools that know nothing of plans.

use crate::analysis::Snapshot;
use crate::analysis::flow::AcFlow;
use crate::network::{BusKind, Generator, GeneratorKind, Grid, Link, Network, Unit, UnitKind};
use crate::planning::Refusal;
use crate::planning::evaluate::CheckResult;
use crate::planning::problem::Model;
use crate::study::{Physics, Plan};

impl Model<'_> {
    /// The intact network at the last stage's peak, with the plan built and what that involved in
    /// sentences. With the plan's check, units and voltages stand at the checked operating point.
    pub fn built_network(
        &self,
        plan: &Plan,
        check: Option<&CheckResult>,
    ) -> Result<(Network, Vec<String>), Refusal> {
        let planned = self.situation_of(plan)?;
        let peak = planned.peak();
        let (before, grid) = (Grid::new(&self.study.network)?, planned.in_period(peak));
        let mut network = self.study.network.clone();
        add_equipment(&mut network, &before, &grid);

        let mut notes = Vec::new();
        if !std::mem::take(&mut network.profiles).is_empty() {
            network.profile_weights.clear();
            network.buses.iter_mut().for_each(|bus| bus.profile = None);
            network.units.iter_mut().for_each(|unit| unit.profile = None);
            let hour = peak.period + 1;
            notes.push(format!("The profiles are left out. This is hour {hour}, which has the most demand."));
        }
        for bus in &mut network.buses {
            bus.qd_mvar -=
                plan.reactive.iter().filter(|new| new.bus == bus.id).map(|new| new.mvar).sum::<f64>();
        }
        if !plan.reactive.is_empty() {
            notes.push("Each reactive source is subtracted from its bus's reactive demand.".into());
        }
        if !plan.limiters.is_empty() {
            notes.push(
                "Fault current limiters are left out, since they carry no impedance in a power flow.".into(),
            );
        }
        let mut states = check.into_iter().flat_map(|check| &check.states);
        let wanted = (planned.stage, peak.day, peak.period, None);
        let state =
            states.find(|state| (state.stage, state.day, state.period, state.contingency.as_ref()) == wanted);
        let fits = |snapshot: &&Snapshot| {
            let by_bus =
                [&snapshot.vm_pu, &snapshot.va_deg].iter().all(|column| column.len() == network.buses.len());
            by_bus
                && [&snapshot.generator_mw, &snapshot.generator_mvar]
                    .iter()
                    .all(|column| column.len() == grid.generators.len())
        };
        match state.filter(|state| state.feasible).and_then(|state| state.snapshot.as_ref()).filter(fits) {
            Some(snapshot) => {
                operate(&mut network, &grid, snapshot, self.study.physics == Physics::Ac);
                notes.push(
                    "The plan is built, and the units stand at the operating point of its check.".into(),
                );
            }
            None if check.is_some() => notes.push(
                "The plan is built, but fails its check, so the units keep their stored output.".into(),
            ),
            None => {}
        }
        store_regulating_voltages(&mut network, &mut notes)?;
        if check.is_some() {
            give_islands_references(&mut network, &grid, &mut notes);
        }
        Ok((network, notes))
    }
}

/// Carries every difference between two grids back to the network that the first was made from.
fn add_equipment(network: &mut Network, before: &Grid, grid: &Grid) {
    let scaled = |own: f64, was: f64, is: f64| if was == is || was == 0.0 { own } else { own * (is / was) };
    for (bus, node) in network.buses.iter_mut().zip(&grid.node_of_bus) {
        if let Some((was, is)) = node.map(|node| (before.nodes[node], grid.nodes[node])) {
            (bus.pd_mw, bus.qd_mvar) = (scaled(bus.pd_mw, was.pd, is.pd), scaled(bus.qd_mvar, was.qd, is.qd));
        }
    }
    for (corridor, (was, is)) in network.corridors.iter_mut().zip(before.lines.iter().zip(&grid.lines)) {
        corridor.existing += is.circuits - was.circuits;
        corridor.max_new -= is.circuits - was.circuits;
        corridor.x_pu = is.x;
    }
    for (was, is) in before.generators.iter().zip(&grid.generators) {
        let Some(unit) = was.unit.map(|index| &mut network.units[index]) else { continue };
        if was.p != is.p {
            unit.p_mw = is.p * grid.base_mva;
        }
        for (own, was, is) in [
            (&mut unit.pmin_mw, was.pmin, is.pmin),
            (&mut unit.pmax_mw, was.pmax, is.pmax),
            (&mut unit.qmin_mvar, was.qmin, is.qmin),
            (&mut unit.qmax_mvar, was.qmax, is.qmax),
        ] {
            *own = own.map(|own| scaled(own, was, is));
        }
    }
    for generator in &grid.generators[before.generators.len()..] {
        network.units.push(unit_of(generator, grid));
        network.dispatches.iter_mut().for_each(|dispatch| dispatch.unit_mw.push(0.0));
    }
}

/// It stands on a bus of unchanged type, so at a load bus it injects its stored reactive power.
fn unit_of(generator: &Generator, grid: &Grid) -> Unit {
    let limit = |value: f64| value.is_finite().then_some(value * grid.base_mva);
    Unit {
        bus: grid.nodes[generator.node].bus,
        kind: if generator.kind == GeneratorKind::Wind { UnitKind::Wind } else { UnitKind::Thermal },
        pmin_mw: limit(generator.pmin),
        pmax_mw: limit(generator.pmax),
        qmin_mvar: limit(generator.qmin),
        qmax_mvar: limit(generator.qmax),
        base_mva: limit(generator.base),
        subtransient_pu: generator.subtransient,
        cost: generator.cost.as_ref().map(|curve| curve.rescaled(1.0 / grid.base_mva)),
        ..Unit::default()
    }
}

/// DC physics sets active power alone.
fn operate(network: &mut Network, grid: &Grid, snapshot: &Snapshot, ac: bool) {
    let mut node_vm = vec![1.0; grid.nodes.len()];
    for (index, bus) in
        network.buses.iter_mut().enumerate().filter(|&(index, _)| ac && snapshot.vm_pu[index] > 0.0)
    {
        (bus.vm_pu, bus.va_deg) = (snapshot.vm_pu[index], snapshot.va_deg[index]);
        grid.node_of_bus[index].into_iter().for_each(|node| node_vm[node] = bus.vm_pu);
    }
    let is_new =
        |generator: &&Generator| generator.unit.is_none() && generator.kind != GeneratorKind::Converter;
    let mut new_units = network.units.len() - grid.generators.iter().filter(is_new).count()..;
    for (index, generator) in grid.generators.iter().enumerate() {
        let unit = if is_new(&generator) { new_units.next() } else { generator.unit };
        let Some(unit) = unit else { continue };
        let unit = &mut network.units[unit];
        unit.p_mw = snapshot.generator_mw[index];
        if ac {
            (unit.q_mvar, unit.v_set_pu) = (snapshot.generator_mvar[index], node_vm[generator.node]);
            unit.regulated_bus = None;
        }
    }
    let isolated: Vec<_> =
        network.buses.iter().filter(|bus| bus.kind == BusKind::Isolated).map(|bus| bus.id).collect();
    let live = network
        .links
        .iter_mut()
        .filter(|link| link.in_service && !isolated.contains(&link.from) && !isolated.contains(&link.to));
    for (link, ends) in live.zip(&grid.links) {
        let ends = [ends.sending, ends.receiving];
        link.p_mw = -snapshot.generator_mw[ends[0]];
        if ac {
            link.q_mvar = ends.map(|end| snapshot.generator_mvar[end]);
            link.v_set_pu = ends.map(|end| node_vm[grid.generators[end].node]);
        }
    }
}

/// A tool without remote control, or converters that hold no voltage, gives the same flow if each holds its own bus as solved here.
fn store_regulating_voltages(network: &mut Network, notes: &mut Vec<String>) -> Result<(), Refusal> {
    let is_loose = |link: &Link| !link.holds_voltage(0) || !link.holds_voltage(1);
    if network.units.iter().all(|unit| unit.regulated_bus.is_none()) && !network.links.iter().any(is_loose) {
        return Ok(());
    }
    let grid = Grid::new(network)?;
    let mut flow = AcFlow::new(&grid);
    if flow.solve_from_any_start(&grid).is_ok() {
        for (bus, node) in network.buses.iter_mut().zip(&grid.node_of_bus) {
            if let Some(node) = node.filter(|&node| flow.vm()[node] > 0.0) {
                (bus.vm_pu, bus.va_deg) = (flow.vm()[node], flow.va()[node].to_degrees());
            }
        }
        notes.push("The stored voltages are those of the power flow, for tools whose units and converters hold only their own bus.".into());
    }
    Ok(())
}

/// Other tools solve an island only if it has a slack bus, and cannot leave a dead one alone.
fn give_islands_references(network: &mut Network, grid: &Grid, notes: &mut Vec<String>) {
    let islands = grid.islands();
    let mut leaders: Vec<Option<&Generator>> = vec![None; islands.count];
    let rank = |generator: &Generator| (grid.nodes[generator.node].kind == BusKind::Slack, generator.pmax);
    for generator in &grid.generators {
        let leader = &mut leaders[islands.of_node[generator.node]];
        *leader = leader.filter(|leader| rank(leader) >= rank(generator)).or(Some(generator));
    }
    let mut changed = Vec::new();
    for (bus, node) in network.buses.iter_mut().zip(&grid.node_of_bus) {
        let Some(node) = *node else { continue };
        let kind = match leaders[islands.of_node[node]] {
            Some(leader) if leader.node == node => BusKind::Slack,
            None if bus.pd_mw == 0.0 => BusKind::Isolated,
            _ => bus.kind,
        };
        changed.extend((std::mem::replace(&mut bus.kind, kind) != kind).then(|| bus.id.to_string()));
    }
    if !changed.is_empty() {
        notes.push(format!(
            "Bus {} became the slack of an island, or isolated if it has no unit.",
            changed.join(", ")
        ));
    }
}
