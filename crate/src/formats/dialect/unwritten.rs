//! What the writers for other tools share: the voltage that each bus holds, and what a tool has no place for.

use crate::network::{BusId, BusKind, Link, Network};
use rustc_hash::FxHashMap;

/// The set point of each bus whose voltage a power flow holds. That is its last unit's, or else its first link's.
pub fn set_points(network: &Network) -> FxHashMap<BusId, f64> {
    let kinds: FxHashMap<BusId, BusKind> = network.buses.iter().map(|bus| (bus.id, bus.kind)).collect();
    let links = network.links.iter().rev().filter(|link| link.in_service);
    let ends = links.flat_map(|link| {
        [0, 1].map(|end| link.holds_voltage(end).then_some(([link.from, link.to][end], link.v_set_pu[end])))
    });
    let mut held: FxHashMap<BusId, f64> = ends.flatten().collect();
    let stored: FxHashMap<BusId, f64> = network.buses.iter().map(|bus| (bus.id, bus.vm_pu)).collect();
    for unit in network.units.iter().filter(|unit| unit.in_service) {
        if held.contains_key(&unit.bus) || kinds.get(&unit.bus) >= Some(&BusKind::Voltage) {
            // A unit that regulates another bus holds its own at the voltage that this takes.
            let is_remote = unit.regulated_bus.is_some_and(|bus| bus != unit.bus);
            held.insert(
                unit.bus,
                stored.get(&unit.bus).copied().filter(|_| is_remote).unwrap_or(unit.v_set_pu),
            );
        }
    }
    held
}

/// What a link's end injects in MVAr, where it holds no voltage.
pub fn converter_mvar(link: &Link, end: usize) -> f64 {
    let mw = [-link.p_mw, link.p_mw * (1.0 - link.loss_share) - link.loss_mw][end];
    link.mvar_per_mw[end].map_or(link.q_mvar[end], |ratio| ratio * mw)
}

/// A sentence that names what the network has of `own` and of the things that no such tool holds.
pub fn left_out(network: &Network, tool: &str, own: &[(bool, &str)]) -> Option<String> {
    let Network { corridors, units, .. } = network;
    let common = [
        (corridors.iter().any(|c| c.max_new > 0), "circuits that may still be built"),
        (corridors.iter().any(|c| c.rating_b_mva.or(c.rating_c_mva).is_some()), "emergency ratings"),
        (corridors.iter().any(|c| c.transformer.is_some()), "which legs make one transformer"),
        (units.iter().any(|u| u.regulated_bus.is_some_and(|bus| bus != u.bus)), "remote voltage control"),
        (units.iter().any(|u| u.mvar_per_mw.is_some()), "fixed power factors"),
        (!network.dispatches.is_empty(), "named dispatches"),
    ];
    let lost: Vec<&str> = own.iter().chain(&common).filter(|own| own.0).map(|own| own.1).collect();

    (!lost.is_empty()).then(|| format!("Not written for {tool}: {}.", lost.join(", ")))
}

/// Changes what other tools allow and MATPOWER does not, and says so.
pub fn fit_to_matpower(network: &mut Network) -> Vec<String> {
    let mut notes = Vec::new();
    if network.buses.iter().any(|bus| bus.id == BusId(0)) {
        let free = BusId(network.buses.iter().map(|bus| bus.id.0).max().unwrap_or(0).saturating_add(1));
        let Network { buses, corridors, units, links, .. } = network;
        let mut ids: Vec<&mut BusId> = buses.iter_mut().map(|bus| &mut bus.id).collect();
        ids.extend(corridors.iter_mut().flat_map(|own| [&mut own.from, &mut own.to]));
        ids.extend(links.iter_mut().flat_map(|own| [&mut own.from, &mut own.to]));
        ids.extend(units.iter_mut().flat_map(|own| [&mut own.bus].into_iter().chain(&mut own.regulated_bus)));
        ids.into_iter().filter(|id| id.0 == 0).for_each(|id| *id = free);
        notes.push(format!("MATPOWER has no bus 0, so that is bus {free}."));
    }
    if network.links.iter().any(|link| link.v_set_pu.contains(&0.0)) {
        let held = set_points(network);
        for link in &mut network.links {
            for (bus, set) in [link.from, link.to].iter().zip(&mut link.v_set_pu).filter(|end| *end.1 == 0.0)
            {
                *set = held.get(bus).copied().unwrap_or(1.0);
            }
        }
        notes.push(
            "In MATPOWER every link holds the voltage at its ends, so its AC flow differs unless it enforces reactive \
             limits."
                .into(),
        );
    }
    notes
}
