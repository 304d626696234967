//! One row of a table as a bus, a corridor, a unit or a link.

use super::fields::*;
use super::record::Record;
use crate::formats::draft::{USUAL_MAX_NEW, bus_kind};
use crate::formats::error::Parsed;
use crate::network::{Bus, BusId, BusKind, Corridor, CostCurve, Link, Unit, UnitKind};

/// The bus without its number, name and profile.
pub fn bus(mut record: Record) -> Parsed<Bus> {
    record.bases.kv = record.optional(BASE_KV)?.filter(|&kv| kv > 0.0);
    let (usual, label) = (Bus::default(), |field| record.whole(field).ok().flatten().unwrap_or(1));
    Ok(Bus {
        kind: kind_of_bus(record)?,
        pd_mw: record.or(PD, 0.0)?,
        qd_mvar: record.or(QD, 0.0)?,
        gs_mw: record.or(GS, 0.0)?,
        bs_mvar: record.or(BS, 0.0)?,
        vm_pu: record.or(VM, 1.0)?,
        va_deg: record.or(VA, 0.0)?,
        base_kv: record.bases.kv.unwrap_or(0.0),
        vmin_pu: record.or(VMIN, usual.vmin_pu)?,
        vmax_pu: record.or(VMAX, usual.vmax_pu)?,
        emergency_vmin_pu: record.optional(EMERGENCY_VMIN)?,
        emergency_vmax_pu: record.optional(EMERGENCY_VMAX)?,
        area: label(AREA),
        zone: label(ZONE),
        position: position(record)?,
        ..usual
    })
}

fn kind_of_bus(record: Record) -> Parsed<BusKind> {
    let kind = match &*record.text(BUS_TYPE).to_lowercase() {
        "" | "pq" | "load" => Some(BusKind::Load),
        "pv" | "voltage" | "gen" | "generator" => Some(BusKind::Voltage),
        "slack" | "ref" | "reference" | "swing" => Some(BusKind::Slack),
        "isolated" => Some(BusKind::Isolated),
        _ => record.whole(BUS_TYPE).ok().flatten().and_then(bus_kind),
    };
    kind.ok_or_else(|| {
        record.error(BUS_TYPE, "must be load, voltage, slack or isolated; PQ or PV; or 1 to 4")
    })
}

/// Tables count y and latitude upwards, and the diagram downwards.
fn position(record: Record) -> Parsed<Option<[f64; 2]>> {
    if let Some((east, north)) = record.optional(EAST)?.zip(record.optional(NORTH)?) {
        return Ok(Some([east, 0.0 - north]));
    }
    Ok(record.optional(LONGITUDE)?.zip(record.optional(LATITUDE)?).map(projected))
}

/// Mercator's projection, in degrees, keeps local shapes.
pub fn projected((longitude, latitude): (f64, f64)) -> [f64; 2] {
    [longitude, -latitude.clamp(-85.0, 85.0).to_radians().tan().asinh().to_degrees()]
}

/// `is_offer` if its table is one of candidates.
pub fn corridor(
    mut record: Record,
    [from, to]: [BusId; 2],
    is_offer: bool,
    cost_factor: f64,
) -> Parsed<Corridor> {
    if [X, R, B].iter().any(|&field| record.unit(field).contains("per")) {
        record.bases.length_km = record.optional(LENGTH)?;
    }
    let priced = record.optional(COST)?.is_some() && !record.has(MAX_NEW);
    let max_new =
        record.whole(MAX_NEW)?.unwrap_or(if is_offer { 1 } else { USUAL_MAX_NEW * u32::from(priced) });
    let (existing, ids) = (record.whole(EXISTING)?.unwrap_or((!is_offer).into()), record.text(CIRCUIT_IDS));
    let ids = ids.splitn(existing as usize, ID_MARK).map(|id| id.trim().into()).filter(|_| !ids.is_empty());
    let mut corridor = Corridor {
        from,
        to,
        existing,
        max_new,
        cost: cost_factor * if max_new > 0 { record.required(COST)? } else { record.or(COST, 0.0)? },
        r_pu: record.or(R, 0.0)?,
        x_pu: record.required(X)?,
        b_pu: record.or(B, 0.0)?,
        rating_mva: record.limit(RATING, None)?,
        rating_b_mva: record.limit(RATING_B, None)?,
        rating_c_mva: record.limit(RATING_C, None)?,
        tap: record.or(TAP, 1.0)?,
        shift_deg: record.or(SHIFT, 0.0)?,
        angle_min_deg: record.limit(ANGLE_MIN, None)?,
        angle_max_deg: record.limit(ANGLE_MAX, None)?,
        in_service: record.flag(IN_SERVICE)?,
        outages_per_year: record.optional(OUTAGE_RATE)?,
        outage_hours: record.optional(OUTAGE_HOURS)?,
        breaker: !record.text(BREAKER).is_empty() && record.flag(BREAKER)?,
        transformer: record.whole(TRANSFORMER)?,
        circuit_ids: ids.collect(),
        ..Corridor::default()
    };
    for (end, [gs, bs]) in END_SHUNTS.into_iter().enumerate() {
        (corridor.gs_mw[end], corridor.bs_mvar[end]) = (record.or(gs, 0.0)?, record.or(bs, 0.0)?);
    }
    Ok(corridor.without_placeholders())
}

/// The unit without its name, its profile and the bus that it regulates.
pub fn unit(record: Record, bus: BusId) -> Parsed<Unit> {
    let (usual, is_wind) = (Unit::default(), record.text(UNIT_KIND).eq_ignore_ascii_case("wind"));
    Ok(Unit {
        bus,
        kind: if is_wind { UnitKind::Wind } else { UnitKind::Thermal },
        p_mw: record.or(P, 0.0)?,
        q_mvar: record.or(Q, 0.0)?,
        pmin_mw: record.limit(PMIN, Some(0.0))?,
        pmax_mw: record.limit(PMAX, None)?,
        qmin_mvar: record.limit(QMIN, None)?,
        qmax_mvar: record.limit(QMAX, None)?,
        v_set_pu: record.or(V_SET, super::NO_SET_POINT)?,
        reactive_share: record.or(REACTIVE_SHARE, usual.reactive_share)?,
        mvar_per_mw: record.optional(POWER_FACTOR)?,
        base_mva: record.optional(MACHINE_BASE)?,
        subtransient_pu: record.optional(SUBTRANSIENT)?,
        in_service: record.flag(IN_SERVICE)?,
        cost: running_cost(record)?,
        reactive_cost: record.curve(REACTIVE_COST_CURVE)?,
        ..usual
    })
}

/// With no column for its lower limit, it carries as much backwards as forwards.
pub fn link(record: Record, [from, to]: [BusId; 2]) -> Parsed<Link> {
    let pmax_mw = record.limit(if record.has(PMAX) { PMAX } else { LINK_RATING }, None)?;
    let mut link = Link {
        from,
        to,
        name: record.text(OWN_NAME),
        p_mw: record.or(P, 0.0)?,
        pmin_mw: if record.has(PMIN) { record.limit(PMIN, None)? } else { pmax_mw.map(|most| -most) },
        pmax_mw,
        loss_mw: record.or(LOSS, 0.0)?,
        loss_share: record.or(LOSS_SHARE, 0.0)?,
        in_service: record.flag(IN_SERVICE)?,
        cost: running_cost(record)?,
        ..Link::default()
    };
    for (end, [q, qmin, qmax, v_set]) in LINK_ENDS.into_iter().enumerate() {
        (link.q_mvar[end], link.v_set_pu[end]) = (record.or(q, 0.0)?, record.or(v_set, 1.0)?);
        (link.qmin_mvar[end], link.qmax_mvar[end]) = (record.limit(qmin, None)?, record.limit(qmax, None)?);
        link.mvar_per_mw[end] = record.optional(LINK_POWER_FACTORS[end])?;
    }
    Ok(link)
}

fn running_cost(record: Record) -> Parsed<Option<CostCurve>> {
    let terms = COST_TERMS.iter().map(|&field| record.optional(field)).collect::<Parsed<Vec<_>>>()?;
    let terms: Vec<f64> =
        terms.into_iter().skip_while(Option::is_none).map(Option::unwrap_or_default).collect();
    Ok(record.curve(COST_CURVE)?.or((!terms.is_empty()).then_some(CostCurve::Polynomial(terms))))
}
