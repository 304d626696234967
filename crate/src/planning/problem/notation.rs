//! Plans as short text, such as `2-6x2 3-5 reactive:5=30`, and as a sentence.

use crate::network::{BusId, Network, UnitKind};
use crate::planning::{Refusal, refusal};
use crate::study::{NewCircuits, NewCompensation, NewLimiter, NewReactive, NewStorage, NewUnits, Plan};
use crate::wording::{counted, rounded};

const FORMS: &str =
    "2-6, 2-6x2, reactive:5=30, compensation:2-4=50, storage:4x2, wind:5, thermal:3 or limiter:2-6=0.4";

/// Reads a plan from words parted by spaces or commas. `#2` after a corridor picks the second one
/// between those buses, and `@2` at the end of a word builds it in the second stage.
pub fn parse_plan(text: &str, network: &Network) -> Result<Plan, Refusal> {
    let mut plan = Plan::default();
    for word in text.split(|c: char| c.is_whitespace() || c == ',').filter(|word| !word.is_empty()) {
        let understood =
            parse_word(&word.to_lowercase().replace('×', "x").replace('–', "-"), network, &mut plan);
        understood
            .ok_or_else(|| refusal("plan", format!("Cannot read \"{word}\" in the plan. Write {FORMS}.")))?;
    }
    Ok(plan)
}

fn parse_word(word: &str, network: &Network, plan: &mut Plan) -> Option<()> {
    let (word, stage) = word.split_once('@').unwrap_or((word, "1"));
    let stage = stage.parse::<usize>().ok()?.checked_sub(1)?;
    let (kind, rest) = word.split_once(':').unwrap_or(("circuit", word));
    let counted = || {
        let (place, count) = rest.split_once('x').unwrap_or((rest, "1"));
        Some((place, count.parse::<u32>().ok()?))
    };
    let sized = || {
        let (place, size) = rest.split_once('=')?;
        Some((place, size.parse::<f64>().ok().filter(|size| size.is_finite())?))
    };
    match kind {
        "circuit" => {
            let (place, count) = counted()?;
            let (from, to, corridor) = corridor(place, network)?;
            plan.circuits.push(NewCircuits { from, to, count, corridor, stage });
        }
        "reactive" => plan.reactive.push(NewReactive { bus: bus(sized()?.0)?, mvar: sized()?.1, stage }),
        "compensation" => {
            let (from, to, corridor) = corridor(sized()?.0, network)?;
            plan.compensation.push(NewCompensation {
                from,
                to,
                reactance_share: sized()?.1 / 100.0,
                corridor,
                stage,
            });
        }
        "limiter" => {
            let (from, to, corridor) = corridor(sized()?.0, network)?;
            plan.limiters.push(NewLimiter { from, to, z_pu: sized()?.1, corridor, stage });
        }
        "storage" => {
            plan.storage.push(NewStorage {
                bus: bus(counted()?.0)?,
                count: counted()?.1,
                stage,
                ..NewStorage::default()
            });
        }
        "wind" | "thermal" => {
            let kind = if kind == "wind" { UnitKind::Wind } else { UnitKind::Thermal };
            plan.units.push(NewUnits {
                bus: bus(counted()?.0)?,
                kind,
                count: counted()?.1,
                power_mw: 0.0,
                stage,
            });
        }
        _ => return None,
    }
    Some(())
}

fn bus(text: &str) -> Option<BusId> {
    text.parse().ok().map(BusId)
}

fn corridor(text: &str, network: &Network) -> Option<(BusId, BusId, Option<usize>)> {
    let (ends, ordinal) = text.split_once('#').map_or((text, None), |(ends, ordinal)| (ends, Some(ordinal)));
    let (from, to) = ends.split_once('-')?;
    let (from, to) = (bus(from)?, bus(to)?);
    let Some(ordinal) = ordinal else { return Some((from, to, None)) };
    let mut between = (0..network.corridors.len()).filter(|&index| network.corridors[index].joins(from, to));
    Some((from, to, Some(between.nth(ordinal.parse::<usize>().ok()?.checked_sub(1)?)?)))
}

/// What a plan builds, such as "6 circuits and 44 MVAr". None if it builds nothing.
pub fn contents(plan: &Plan) -> Option<String> {
    let circuits: u32 = plan.circuits.iter().map(|new| new.count).sum();
    let mvar: f64 = plan.reactive.iter().map(|new| new.mvar).sum();
    let units = |kind| plan.units.iter().filter(|new| new.kind == kind).map(|new| new.power_mw).sum::<f64>();
    let storage: f64 = plan.storage.iter().map(|new| new.power_mw).sum();
    let whole = |value: f64| rounded(if value < 10.0 { value } else { value.round() });
    let parts = [
        (circuits > 0, counted(circuits as usize, "circuit")),
        (mvar > 0.0, format!("{} MVAr", whole(mvar))),
        (!plan.compensation.is_empty(), counted(plan.compensation.len(), "series compensator")),
        (!plan.storage.is_empty(), format!("{} MW of storage", whole(storage))),
        (units(UnitKind::Wind) > 0.0, format!("{} MW of wind", whole(units(UnitKind::Wind)))),
        (units(UnitKind::Thermal) > 0.0, format!("{} MW of thermal units", whole(units(UnitKind::Thermal)))),
        (!plan.limiters.is_empty(), counted(plan.limiters.len(), "fault current limiter")),
    ];
    let mut parts: Vec<String> = parts.into_iter().filter(|part| part.0).map(|part| part.1).collect();
    let last = parts.pop()?;
    Some(if parts.is_empty() { last } else { format!("{} and {last}", parts.join(", ")) })
}
