//! A network as the rows of MATPOWER's own tables.

use super::{BRANCH, BUS, DCLINE, GEN};
use crate::formats::draft::BUS_KINDS;
use crate::network::{Bus, BusId, BusKind, Corridor, CostCurve, Link, Network, Unit};
use rustc_hash::FxHashMap;

/// One of the four tables of equipment.
pub struct Rows {
    pub name: &'static str,
    pub titles: &'static str,
    pub cells: Vec<Vec<f64>>,
    /// By row: its row in the file that it was read from, counted from 1.
    pub origins: Vec<Option<u32>>,
    /// The table of costs, with a row for each of these and perhaps as many again for reactive power.
    pub costs: Vec<Vec<f64>>,
}

/// The tables of buses, units, branches and links.
pub fn tables(network: &Network) -> [Rows; 4] {
    let Network { buses, units, links, .. } = network;
    let (shunts, circuits) = (circuit_shunts(network), circuits(network));
    let (stored, link_voltages) = (stored_voltages(network), link_voltages(network));
    let mut curves: Vec<_> = units.iter().map(|unit| &unit.cost).collect();
    if units.iter().any(|unit| unit.reactive_cost.is_some()) {
        curves.extend(units.iter().map(|unit| &unit.reactive_cost));
    }
    let table = |name,
                 titles,
                 rows: &mut dyn Iterator<Item = (Vec<f64>, Option<u32>)>,
                 curves: &[&Option<CostCurve>]| {
        let (cells, origins) = rows.unzip();
        let is_priced = curves.iter().any(|curve| curve.is_some());
        let costs = curves.iter().filter(|_| is_priced).map(|curve| cost_row(curve)).collect();
        Rows { name, titles, cells, origins, costs }
    };
    let bus = |bus: &Bus| (bus_row(bus, shunts.get(&bus.id).copied().unwrap_or_default()), bus.row);
    let unit = |unit: &Unit| (unit_row(unit, network.base_mva, stored(unit.bus)), unit.row);
    let branch = |&(corridor, circuit): &(&Corridor, usize)| {
        (branch_row(corridor), corridor.rows.get(circuit).copied())
    };
    let link = |(link, v_set_pu): (&Link, [f64; 2])| (link_row(link, v_set_pu), link.row);
    [
        table("bus", BUS, &mut buses.iter().map(bus), &[]),
        table("gen", GEN, &mut units.iter().map(unit), &curves),
        table("branch", BRANCH, &mut circuits.iter().map(branch), &[]),
        table(
            "dcline",
            DCLINE,
            &mut links.iter().zip(link_voltages).map(link),
            &links.iter().map(|link| &link.cost).collect::<Vec<_>>(),
        ),
    ]
}

/// Each existing circuit, with its place in its corridor. Those of a MATPOWER file come first, so that they
/// keep their rows whatever has been built.
pub fn circuits(network: &Network) -> Vec<(&Corridor, usize)> {
    let all = network
        .corridors
        .iter()
        .flat_map(|own| (0..own.existing as usize).map(move |circuit| (own, circuit)));
    let (mut read, added): (Vec<_>, Vec<_>) = all.partition(|(own, circuit)| *circuit < own.rows.len());
    read.extend(added);
    read
}

/// By bus: the MW and MVAr of the shunts of its circuits in service. MATPOWER has them on the bus.
pub fn circuit_shunts(network: &Network) -> FxHashMap<BusId, [f64; 2]> {
    let has_shunts = |own: &&Corridor| own.in_service && [own.gs_mw, own.bs_mvar] != [[0.0; 2]; 2];
    let isolated = network.buses.iter().filter(|bus| bus.kind == BusKind::Isolated);
    let isolated: rustc_hash::FxHashSet<BusId> = isolated.map(|bus| bus.id).collect();
    let mut shunts: FxHashMap<BusId, [f64; 2]> = FxHashMap::default();
    for corridor in network.corridors.iter().filter(has_shunts) {
        let (ends, count) = ([corridor.from, corridor.to], f64::from(corridor.existing));
        for end in (0..2).filter(|_| !ends.iter().any(|bus| isolated.contains(bus))) {
            let [g, b] = shunts.entry(ends[end]).or_default();
            (*g, *b) = (*g + count * corridor.gs_mw[end], *b + count * corridor.bs_mvar[end]);
        }
    }
    shunts
}

fn stored_voltages(network: &Network) -> impl Fn(BusId) -> f64 {
    let stored: FxHashMap<BusId, f64> = network.buses.iter().map(|bus| (bus.id, bus.vm_pu)).collect();
    move |bus| stored.get(&bus).copied().filter(|&vm| vm > 0.0).unwrap_or(1.0)
}

/// By link and end: the set point to write. In MATPOWER every link holds both its buses and overrules their units,
/// so each is given the set point that rules here: a unit's, the first link's, or else the stored voltage.
pub fn link_voltages(network: &Network) -> Vec<[f64; 2]> {
    let (stored, mut ruling) = (stored_voltages(network), FxHashMap::default());
    for link in network.links.iter().rev().filter(|link| link.in_service) {
        let ends = [link.from, link.to].into_iter().zip(link.v_set_pu).enumerate();
        ruling.extend(ends.filter(|&(end, _)| link.holds_voltage(end)).map(|(_, held)| held));
    }
    let holding = network.buses.iter().filter(|bus| bus.kind > BusKind::Load).map(|bus| bus.id);
    let holding: rustc_hash::FxHashSet<BusId> = holding.chain(ruling.keys().copied()).collect();
    for unit in network.units.iter().filter(|unit| unit.in_service && holding.contains(&unit.bus)) {
        ruling.insert(unit.bus, if unit.regulated_bus.is_some() { stored(unit.bus) } else { unit.v_set_pu });
    }
    let of_link = |link: &Link| match link.in_service {
        true => [link.from, link.to].map(|bus| ruling.get(&bus).copied().unwrap_or_else(|| stored(bus))),
        false => link.v_set_pu,
    };
    network.links.iter().map(of_link).collect()
}

/// A dispatchable load keeps the power factor of its limits: Pmin, and the reactive one that is not 0.
pub fn load_ratio(unit: &Unit) -> Option<f64> {
    let pmin = unit.pmin_mw.filter(|&pmin| pmin < 0.0 && unit.pmax_mw == Some(0.0))?;
    match [unit.qmin_mvar?, unit.qmax_mvar?] {
        [0.0, 0.0] => None,
        [0.0, limit] | [limit, 0.0] => Some(limit / pmin),
        _ => None,
    }
}

fn lower(limit: Option<f64>) -> f64 {
    limit.unwrap_or(f64::NEG_INFINITY)
}

fn upper(limit: Option<f64>) -> f64 {
    limit.unwrap_or(f64::INFINITY)
}

fn bus_row(bus: &Bus, [circuit_mw, circuit_mvar]: [f64; 2]) -> Vec<f64> {
    let code = BUS_KINDS.iter().take_while(|&&kind| kind != bus.kind).count() + 1;
    let identity = [bus.id.0.into(), code as f64];
    let power = [bus.pd_mw, bus.qd_mvar, bus.gs_mw + circuit_mw, bus.bs_mvar + circuit_mvar];
    let rest =
        [bus.area.into(), bus.vm_pu, bus.va_deg, bus.base_kv, bus.zone.into(), bus.vmax_pu, bus.vmin_pu];
    [&identity[..], &power, &rest].concat()
}

/// MATPOWER's units hold their own bus, so one that regulates another is given its bus's stored voltage.
fn unit_row(unit: &Unit, base_mva: f64, stored_pu: f64) -> Vec<f64> {
    let output = [unit.bus.0.into(), unit.p_mw, unit.q_mvar, upper(unit.qmax_mvar), lower(unit.qmin_mvar)];
    let v_set_pu = if unit.regulated_bus.is_some() { stored_pu } else { unit.v_set_pu };
    let machine = [v_set_pu, unit.base_mva.unwrap_or(base_mva), unit.in_service.into()];
    [&output[..], &machine, &[upper(unit.pmax_mw), lower(unit.pmin_mw)], &[0.0; 11]].concat()
}

pub fn branch_row(c: &Corridor) -> Vec<f64> {
    let series = [c.from.0.into(), c.to.0.into(), c.r_pu, c.x_pu, c.b_pu];
    let ratings = [c.rating_mva, c.rating_b_mva, c.rating_c_mva].map(|rating| rating.unwrap_or(0.0));
    let tap = if c.tap == 1.0 && c.shift_deg == 0.0 { 0.0 } else { c.tap };
    let angles = [c.angle_min_deg.unwrap_or(-360.0), c.angle_max_deg.unwrap_or(360.0)];
    [&series[..], &ratings, &[tap, c.shift_deg, c.in_service.into()], &angles].concat()
}

/// An end at a fixed power factor has the reactive power of its schedule as both limits.
fn link_row(link: &Link, v_set_pu: [f64; 2]) -> Vec<f64> {
    let received = link.p_mw * (1.0 - link.loss_share) - link.loss_mw;
    let power = [link.from.0.into(), link.to.0.into(), link.in_service.into(), link.p_mw, received];
    let reactive = |end: usize| match link.mvar_per_mw[end] {
        Some(ratio) => [ratio * [-link.p_mw, received][end]; 2],
        None => [lower(link.qmin_mvar[end]), upper(link.qmax_mvar[end])],
    };
    let (limits, losses) = ([lower(link.pmin_mw), upper(link.pmax_mw)], [link.loss_mw, link.loss_share]);
    [&power[..], &link.q_mvar, &v_set_pu, &limits, &reactive(0), &reactive(1), &losses].concat()
}

/// MATPOWER cannot solve with a row of no coefficients, so no cost is written as a price of 0.
fn cost_row(curve: &Option<CostCurve>) -> Vec<f64> {
    let (model, count, values) = match curve {
        None => (2.0, 2, &[0.0; 2][..]),
        Some(CostCurve::Polynomial(terms)) => (2.0, terms.len(), &terms[..]),
        Some(CostCurve::Piecewise(points)) => (1.0, points.len(), points.as_flattened()),
    };
    [&[model, 0.0, 0.0, count as f64], values].concat()
}
