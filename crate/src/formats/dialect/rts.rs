//! The source tables of RTS-GMLC, the Reliability Test System of the Grid Modernization Lab Consortium.

use super::frame::{Bundle, Entry, Frame};
use super::notes::Notes;
use super::rts_series;
use crate::formats::draft::{Draft, whole};
use crate::formats::error::Parsed;
use crate::formats::sheets;
use crate::network::{Bus, BusId, BusKind, Corridor, CostCurve, Link, Unit, UnitKind};

const BUS: [&str; 2] = ["bus_id", "mw_load"];
const BRANCH: [&str; 4] = ["from_bus", "to_bus", "x", "cont_rating"];
const GEN: [&str; 3] = ["gen_uid", "bus_id", "pmax_mw"];
const DC_BRANCH: [&str; 3] = ["from_bus", "to_bus", "mw_load"];
const FUEL_PRICE: &str = "fuel_price_$/mmbtu";
/// The most points of a heat-rate curve.
const HEAT_POINTS: usize = 12;
/// Kinds of unit whose output the weather or a river sets.
const VARIABLE: [&str; 6] = ["WIND", "PV", "RTPV", "CSP", "HYDRO", "ROR"];

/// Its three main tables are there, each by itself, and hold nothing that only our own tables do.
pub fn recognises(bundle: &Bundle) -> bool {
    let titles = [&BUS[..], &BRANCH, &GEN].map(|columns| bundle.title_with(columns));
    let mut main = bundle.sheets.iter().filter(|sheet| titles.contains(&Some(sheet.title.clone())));
    !titles.contains(&None) && main.clone().count() == titles.len() && !main.any(sheets::has_own_columns)
}

type RowReader = fn(Entry, &mut Draft, &mut Notes) -> Parsed<()>;

pub fn read(bundle: &mut Bundle) -> Parsed<Draft> {
    let (mut draft, mut notes) = (Draft::of_tool("RTS-GMLC"), Notes::default());
    draft.report.read.push("The tables of RTS-GMLC.".into());
    draft
        .report
        .assumed
        .push("Every unit is in service, without start-up costs or limits on ramping.".into());
    let readers: [(&[&str], RowReader); 4] =
        [(&BUS, read_bus), (&BRANCH, read_branch), (&GEN, read_unit), (&DC_BRANCH, read_link)];
    let mut frames: Vec<Frame> = Vec::new();
    for (columns, read_row) in readers {
        let Some(title) = bundle.title_with(columns) else { continue };
        let frame = bundle.take(&title, columns[0])?;
        draft.file = frame.table.name.as_str().into();
        frame.rows().try_for_each(|entry| read_row(entry, &mut draft, &mut notes))?;
        frames.push(frame);
    }
    draft.fill_gaps(frames[0].has("bus_type"), frames[2].has("mw_inj"));
    rts_series::read(bundle, &mut draft, &mut notes)?;
    for (entry, unit) in frames[2].rows().zip(&draft.network.units) {
        if unit.profile.is_none() && VARIABLE.contains(&&*entry.text("unit_type").to_uppercase()) {
            notes.assume(
                "With no time series, wind, sun and water always have their full capacity",
                &unit.name,
            );
        }
    }
    draft.harmless.extend(frames.iter().filter_map(|frame| frame.unused(&|_| true)));
    notes.tell(&mut draft.report);
    Ok(draft)
}

/// The units' costs in tables that lack the signature. Their columns are blanked, so that none is called unused.
pub fn loose_costs(bundle: &mut Bundle) -> Parsed<Vec<Option<CostCurve>>> {
    let keys = [FUEL_PRICE, "pmax_mw", "output_pct_0", "hr_avg_0"];
    let Some(sheet) = bundle.sheets.iter_mut().find(|sheet| sheet.row_with(&keys).is_some()) else {
        return Ok(Vec::new());
    };
    let frame = Bundle::new(vec![sheet.clone()]).take(&sheet.title, FUEL_PRICE)?;
    let starts = [FUEL_PRICE, "vom", "output_pct_", "hr_avg_", "hr_incr_"];
    sheet.blank_columns(FUEL_PRICE, &|key| starts.iter().any(|start| key.starts_with(start)));
    bundle.notes.push("Every unit is always available, even wind, sun, water and storage.".into());
    frame.rows().map(|entry| running_cost(entry, entry.required("pmax_mw")?)).collect()
}

fn read_bus(entry: Entry, draft: &mut Draft, _: &mut Notes) -> Parsed<()> {
    let kind = match &*entry.text("bus_type").to_lowercase() {
        "" | "pq" | "1" => BusKind::Load,
        "pv" | "2" => BusKind::Voltage,
        "ref" | "slack" | "3" => BusKind::Slack,
        _ => return Err(entry.error("bus_type", &"must be PQ, PV or Ref")),
    };
    let label = |key| entry.optional(key).ok().flatten().and_then(whole).unwrap_or(1);
    let bus = Bus {
        id: BusId(entry.whole("bus_id")?),
        name: entry.text("bus_name"),
        kind,
        pd_mw: entry.or("mw_load", 0.0)?,
        qd_mvar: entry.or("mvar_load", 0.0)?,
        gs_mw: entry.or("mw_shunt_g", 0.0)?,
        bs_mvar: entry.or("mvar_shunt_b", 0.0)?,
        vm_pu: entry.or("v_mag", 1.0)?,
        va_deg: entry.or("v_angle", 0.0)?,
        base_kv: entry.optional("basekv")?.unwrap_or(0.0),
        area: label("area"),
        zone: label("zone"),
        position: entry.optional("lng")?.zip(entry.optional("lat")?).map(sheets::projected),
        ..Bus::default()
    };
    draft.add_bus(bus, entry.place())
}

fn read_branch(entry: Entry, draft: &mut Draft, _: &mut Notes) -> Parsed<()> {
    let corridor = Corridor {
        from: BusId(entry.whole("from_bus")?),
        to: BusId(entry.whole("to_bus")?),
        r_pu: entry.or("r", 0.0)?,
        x_pu: entry.required("x")?,
        b_pu: entry.or("b", 0.0)?,
        rating_mva: entry.optional("cont_rating")?,
        rating_b_mva: entry.optional("lte_rating")?,
        rating_c_mva: entry.optional("ste_rating")?,
        tap: entry.or("tr_ratio", 0.0)?,
        outages_per_year: entry.optional("perm_outrate")?,
        outage_hours: entry.optional("duration")?,
        circuit_ids: Some(entry.text("uid")).into_iter().filter(|id| !id.is_empty()).collect(),
        ..Corridor::default()
    };
    draft.add_branch(corridor.without_placeholders(), entry.place())
}

fn read_unit(entry: Entry, draft: &mut Draft, notes: &mut Notes) -> Parsed<()> {
    let (name, kind) = (entry.text("gen_uid"), entry.text("unit_type").to_uppercase());
    let mut pmax = entry.required("pmax_mw")?;
    if kind == "STORAGE" {
        notes.warn("Stored energy is not modelled, so storage stands idle in a dispatch", &name);
        pmax = 0.0;
    }
    // An idle unit has 1 p.u. only for want of a figure.
    let is_idle = entry.optional("mw_inj")? == Some(0.0);
    let set_point = entry.optional("v_setpoint_p.u.")?.filter(|&own| !is_idle || own != 1.0);
    let unit = Unit {
        bus: BusId(entry.whole("bus_id")?),
        id: entry.text("gen_id"),
        kind: if kind == "WIND" { UnitKind::Wind } else { UnitKind::Thermal },
        p_mw: entry.or("mw_inj", 0.0)?,
        q_mvar: entry.or("mvar_inj", 0.0)?,
        pmin_mw: Some(entry.or("pmin_mw", 0.0)?.min(pmax)),
        pmax_mw: Some(pmax),
        qmin_mvar: entry.optional("qmin_mvar")?,
        qmax_mvar: entry.optional("qmax_mvar")?,
        v_set_pu: set_point.unwrap_or(sheets::NO_SET_POINT),
        base_mva: entry.optional("base_mva")?,
        cost: running_cost(entry, pmax)?,
        name,
        ..Unit::default()
    };
    draft.add_unit(unit, entry.place())
}

/// Fuel and variable upkeep. The first heat rate is the mean up to its point, and each other is that of the
/// step to its point. A heat rate in BTU/kWh is a thousand times one in MMBTU/MWh.
fn running_cost(entry: Entry, pmax: f64) -> Parsed<Option<CostCurve>> {
    let Some(fuel) = entry.optional(FUEL_PRICE)? else { return Ok(None) };
    let (upkeep, mut points) = (entry.or("vom", 0.0)?, Vec::<[f64; 2]>::new());
    for step in 0..HEAT_POINTS {
        let key = if step == 0 { "hr_avg_0".into() } else { format!("hr_incr_{step}") };
        let Some((share, heat)) = entry.optional(&format!("output_pct_{step}"))?.zip(entry.optional(&key)?)
        else {
            break;
        };
        let [from, cost] = points.last().copied().unwrap_or_default();
        if share * pmax > from || points.is_empty() {
            points.push([share * pmax, cost + (share * pmax - from) * (fuel * heat / 1000.0 + upkeep)]);
        }
    }
    Ok(Some(match points[..] {
        _ if fuel == 0.0 => CostCurve::linear(upkeep),
        [_, _, ..] => CostCurve::Piecewise(points),
        [[output, cost]] if output > 0.0 => CostCurve::linear(cost / output),
        _ if pmax == 0.0 => CostCurve::linear(upkeep),
        _ => {
            return Err(entry.error(FUEL_PRICE, &"needs a heat rate, in Output_pct_0 and HR_avg_0"));
        }
    }))
}

/// `MW Load` is all that the link carries, in either direction.
fn read_link(entry: Entry, draft: &mut Draft, notes: &mut Notes) -> Parsed<()> {
    let (name, most) = (entry.text("uid"), entry.required("mw_load")?.abs());
    notes.assume(
        "A DC branch is a lossless link that carries up to its MW Load either way, and nothing in a power flow",
        &name,
    );
    let link = Link {
        from: BusId(entry.whole("from_bus")?),
        to: BusId(entry.whole("to_bus")?),
        name,
        pmin_mw: Some(-most),
        pmax_mw: Some(most),
        v_set_pu: [0.0; 2],
        qmin_mvar: [Some(0.0); 2],
        qmax_mvar: [Some(0.0); 2],
        ..Link::default()
    };
    draft.add_link(link, entry.place())
}
