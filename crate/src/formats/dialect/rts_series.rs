//! RTS-GMLC's day-ahead time series, which its table of pointers assigns to units and areas.

use super::frame::{Bundle, Entry, Frame};
use super::notes::Notes;
use crate::formats::draft::Draft;
use crate::formats::error::Parsed;
use crate::formats::series::Timeline;
use crate::formats::table::{exact_key, title_of};
use crate::network::{CostCurve, Network};

pub fn read(bundle: &mut Bundle, draft: &mut Draft, notes: &mut Notes) -> Parsed<()> {
    let pointers = bundle.take("timeseries_pointers", "simulation")?;
    let stores = bundle.take("storage", "gen_uid")?;
    let mut files: Vec<(String, Frame, Option<Timeline>)> = Vec::new();
    for pointer in pointers.rows().filter(|pointer| pointer.text("simulation") == "DAY_AHEAD") {
        let (title, mut object) = (title_of(&pointer.text("data_file")), pointer.text("object"));
        if !files.iter().any(|file| file.0 == title) {
            let file = bundle.take(&title, "period")?;
            let timeline = (!file.table.is_empty()).then(|| Timeline::of(&file.table, false)).transpose()?;
            files.push((title.clone(), file, timeline));
        }
        let Some((_, file, Some(timeline))) = files.iter().find(|file| file.0 == title) else { continue };
        if let Some(store) = stores.rows().find(|store| store.text("storage") == object) {
            object = store.text("gen_uid");
        }
        assign(pointer, &object, (file, timeline), &mut draft.network, notes)?;
    }
    let absent: Vec<String> =
        files.into_iter().filter(|file| file.1.table.is_empty()).map(|file| file.0).collect();
    for title in absent {
        notes.assume("Time series that were not opened with the tables are not used", &title);
    }
    if !draft.network.profiles.is_empty() {
        free_from_minimum(&mut draft.network, notes);
    }
    Ok(())
}

/// The series are in MW. A profile is their share of a unit's Pmax, or of an area's demand.
fn assign(
    pointer: Entry,
    object: &str,
    (file, timeline): (&Frame, &Timeline),
    network: &mut Network,
    notes: &mut Notes,
) -> Parsed<()> {
    let parameter = pointer.text("parameter");
    let megawatts = || match file.column(&exact_key(object)) {
        Some(column) => timeline.values(&file.table, column, &mut Vec::new()),
        None => Err(pointer.error("object", &format_args!("has no column in {}", file.table.name))),
    };
    let (name, size, most) = match (&*pointer.text("category"), &*parameter) {
        ("Area" | "Region", "MW Load") => {
            let (area, name, mut demand) = (pointer.whole("object")?, format!("area {object}"), 0.0);
            for bus in network.buses.iter_mut().filter(|bus| bus.area == area) {
                (demand, bus.profile) = (demand + bus.pd_mw, Some(name.clone()));
            }
            (name, demand, f64::INFINITY)
        }
        ("Generator", "PMax MW" | "Natural_Inflow") => {
            let unit = network.units.iter_mut().find(|unit| unit.name == object);
            let unit = unit.ok_or_else(|| pointer.error("object", &"is not in the table of units"))?;
            unit.profile = Some(object.into());
            let is_inflow = parameter == "Natural_Inflow";
            if is_inflow {
                notes.warn(
                    "Stored heat is not modelled, so a unit uses its inflow at once or loses it",
                    object,
                );
            }
            (object.into(), unit.pmax_mw.unwrap_or(0.0), if is_inflow { 1.0 } else { f64::INFINITY })
        }
        ("Generator", "PMin MW") => {
            notes.assume("Output that the series make compulsory may be curtailed", object);
            return Ok(());
        }
        _ => {
            notes.warn("Time series that are not modelled", &format!("{parameter} of {object}"));
            return Ok(());
        }
    };
    let share = |mw: f64| if size == 0.0 { 0.0 } else { (mw / size).min(most) };
    network.profiles.insert(name, megawatts()?.into_iter().map(share).collect());
    Ok(())
}

/// The units' minimums add up to more than a night's demand, since most are meant to be switched off then.
/// Below the output of its lowest mean cost, a unit costs that mean, as if it ran there for part of the hour.
fn free_from_minimum(network: &mut Network, notes: &mut Notes) {
    for unit in network.units.iter_mut().filter(|unit| unit.pmin_mw > Some(0.0)) {
        unit.pmin_mw = Some(0.0);
        if let Some(CostCurve::Piecewise(points)) = &mut unit.cost {
            points.retain(|point| point[0] > 0.0);
            let mean = |at: usize| points[at][1] / points[at][0];
            let cheapest = (0..points.len()).min_by(|&a, &b| mean(a).total_cmp(&mean(b))).unwrap_or(0);
            points.splice(..cheapest, [[0.0; 2]]);
        }
        notes.assume(
            "Units are not switched on and off from hour to hour, so each may run down to 0, at its lowest mean cost",
            &unit.name,
        );
    }
}
