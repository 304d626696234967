//! The risk of a plan: every trigger of the study's set, and what their blackouts add up to.

use super::names::{Names, megawatts};
use super::setup::{Setup, is_unrated};
use crate::analysis::cascade::{Opening, Trigger};
use crate::network::{BusId, Grid, Network};
use crate::planning::problem::Model;
use crate::planning::{Host, Refusal, refusal};
use crate::study::{Physics, TriggerSet};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// Beyond this many cascades, their rows alone would strain a browser.
const MOST_CASCADES: usize = 500_000;
const MOST_BINS: f64 = 30.0;
const MOST_CURVE_POINTS: usize = 200;
const REPORT_EVERY_MS: f64 = 250.0;
const HOURS_PER_YEAR: f64 = 8760.0;

/// The cascades of every `parts`-th trigger, starting with number `part`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS)]
pub struct RiskPart {
    pub shed_mw: Vec<f64>,
    pub steps: Vec<u32>,
    /// By line: the MW lost in the cascades in which it tripped on overload, and their number.
    pub spread_mw: Vec<f64>,
    pub spread_count: Vec<u32>,
    pub demand_mw: f64,
    pub warnings: Vec<String>,
    pub unrated: bool,
    pub elapsed_ms: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct RiskResult {
    pub summary: String,
    pub physics: Physics,
    pub set: TriggerSet,
    pub triggers: u32,
    pub demand_mw: f64,
    pub worst_mw: f64,
    pub mean_mw: f64,
    /// How many triggers lose more than the threshold.
    pub threshold_mw: f64,
    pub above_threshold: u32,
    /// Null unless some trigger's lines all have outage rates.
    pub expected: Option<ExpectedLoss>,
    /// The first bin holds the triggers that lose nothing.
    pub histogram: Vec<BlackoutBin>,
    pub exceedance: Vec<Exceedance>,
    /// The lines that start or spread a blackout, the most harmful first.
    pub lines: Vec<LineRisk>,
    /// Worst first.
    pub cascades: Vec<CascadeRow>,
    pub warnings: Vec<String>,
    pub unrated: bool,
    pub elapsed_ms: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct CascadeRow {
    pub trip: String,
    /// How many triggers it stands for: identical circuits are simulated once.
    pub ways: u32,
    pub shed_mw: f64,
    pub steps: u32,
}

/// The triggers that lose more than `from_mw` and at most `to_mw`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, TS)]
pub struct BlackoutBin {
    pub from_mw: f64,
    pub to_mw: f64,
    pub triggers: u32,
}

/// The share of the triggers that lose `mw` or more.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, TS)]
pub struct Exceedance {
    pub mw: f64,
    pub share: f64,
}

/// The parts of the mean blackout that come from the cascades which a line starts, and spreads.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct LineRisk {
    pub name: String,
    pub from: BusId,
    pub to: BusId,
    pub corridor: usize,
    pub starts_mw: f64,
    pub spreads_mw: f64,
    /// The triggers after which it trips on overload.
    pub trips: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, TS)]
pub struct ExpectedLoss {
    /// Each blackout times how often its trigger happens, circuits failing independently.
    pub mw_per_year: f64,
    /// Triggers that are left out, because one of their lines has no outage rate.
    pub without_rates: u32,
}

/// The number of cascades that the study's plan needs. Refuses too many.
pub fn risk_size(model: &Model) -> Result<usize, Refusal> {
    let (setup, grid) = (Setup::new(model)?, model.grid_with(&model.study.plan)?);
    let count = setup.triggers(&grid).take(MOST_CASCADES + 1).count();
    let message =
        format!("This set has more than {MOST_CASCADES} triggers. Choose a smaller one, such as bus-pairs.");
    if count > MOST_CASCADES { Err(refusal("cascade.triggers", message)) } else { Ok(count) }
}

/// Runs one share of the triggers. Reports how many it has run.
pub fn risk_part(model: &Model, part: usize, parts: usize, host: &mut dyn Host) -> Result<RiskPart, Refusal> {
    let (started, setup) = (host.now_ms(), Setup::new(model)?);
    let mut simulator = setup.simulator_of_plan()?;
    let grid = simulator.grid().clone();
    let mut found = RiskPart {
        spread_mw: vec![0.0; grid.lines.len()],
        spread_count: vec![0; grid.lines.len()],
        demand_mw: grid.nodes.iter().map(|node| node.pd.max(0.0)).sum::<f64>() * grid.base_mva,
        warnings: setup.warnings(&simulator, &Names::new(&model.study.network)),
        unrated: is_unrated(&grid),
        ..RiskPart::default()
    };
    let (mut reported, mut spreading) = (host.now_ms(), Vec::new());
    for disturbance in setup.triggers(&grid).skip(part).step_by(parts.max(1)) {
        let (trigger, mut steps) = (&disturbance.trigger, 0);
        let loss = simulator.disturb(&disturbance, &mut |opened, _| {
            spreading.extend(opened.iter().filter(|_| steps > 0).map(|opening| opening.line));
            steps += 1;
        });
        spreading.sort_unstable();
        spreading.dedup();
        for line in spreading.drain(..) {
            found.spread_mw[line] += loss * f64::from(trigger.ways);
            found.spread_count[line] += trigger.ways;
        }
        found.shed_mw.push(loss);
        found.steps.push(steps);
        if found.steps.len().is_multiple_of(16) && host.now_ms() - reported > REPORT_EVERY_MS {
            reported = host.now_ms();
            host.report(&found.steps.len());
        }
    }
    Ok(RiskPart { elapsed_ms: host.now_ms() - started, ..found })
}

/// Sums up the parts, which must be all of them, in order.
pub fn risk(model: &Model, parts: &[RiskPart]) -> Result<RiskResult, Refusal> {
    let (study, setup) = (model.study, Setup::new(model)?);
    let (grid, names) = (model.grid_with(&study.plan)?, Names::new(&study.network));
    let misfit = || refusal("cascade.triggers", "The parts do not hold the cascades of this study.");
    let first = parts.first().ok_or_else(misfit)?;
    let (mut cascades, mut starts, mut expected) =
        (Vec::new(), vec![0.0; grid.lines.len()], ExpectedLoss::default());
    for (index, disturbance) in setup.triggers(&grid).enumerate() {
        let trigger = &disturbance.trigger;
        let (part, place) = (&parts[index % parts.len()], index / parts.len());
        let (&shed_mw, &steps) = part.shed_mw.get(place).zip(part.steps.get(place)).ok_or_else(misfit)?;
        trigger.openings.iter().for_each(|opening| starts[opening.line] += shed_mw * f64::from(trigger.ways));
        match times_a_year(&study.network, &grid, trigger).filter(|_| disturbance.others.is_empty()) {
            Some(times) => expected.mw_per_year += times * shed_mw,
            None => expected.without_rates += trigger.ways,
        }
        cascades.push(CascadeRow {
            trip: names.trigger(&disturbance, &study.network, &grid),
            ways: trigger.ways,
            shed_mw,
            steps,
        });
    }
    cascades.sort_by(|a, b| b.shed_mw.total_cmp(&a.shed_mw));

    let triggers = count(&cascades, |_| true);
    let per_trigger = 1.0 / f64::from(triggers.max(1));
    let threshold_mw = study.cascade.threshold_mw.unwrap_or(first.demand_mw / 10.0);
    let mut result = RiskResult {
        summary: String::new(),
        physics: if study.physics == Physics::Ac { Physics::Ac } else { Physics::Dc },
        set: study.cascade.triggers,
        triggers,
        demand_mw: first.demand_mw,
        worst_mw: cascades.first().map_or(0.0, |row| row.shed_mw),
        mean_mw: cascades.iter().fold(0.0, |sum, row| sum + row.shed_mw * f64::from(row.ways))
            / f64::from(triggers.max(1)),
        threshold_mw,
        above_threshold: count(&cascades, |mw| mw > threshold_mw),
        expected: (expected.without_rates < triggers).then_some(expected),
        histogram: histogram(&cascades),
        exceedance: exceedance(&cascades, per_trigger),
        lines: ranking(&study.network, &names, &starts, parts, per_trigger),
        cascades,
        warnings: first.warnings.clone(),
        unrated: first.unrated,
        elapsed_ms: parts.iter().fold(0.0, |most, part| part.elapsed_ms.max(most)),
    };
    result.summary = summary(&result);
    Ok(result)
}

fn count(rows: &[CascadeRow], holds: impl Fn(f64) -> bool) -> u32 {
    rows.iter().filter(|row| holds(row.shed_mw)).map(|row| row.ways).sum()
}

/// Circuits with failure rates `l` and repair times `r` are all out at once
/// `sum(1 / r) prod(l r)` times a year, for each way of choosing them. For one, that is `l`.
fn times_a_year(network: &Network, grid: &Grid, trigger: &Trigger) -> Option<f64> {
    if let [Opening { line, count: 1 }] = trigger.openings[..] {
        return Some(network.corridors[line].outages_per_year? * f64::from(grid.lines[line].circuits));
    }
    let (mut all_out, mut repairs) = (1.0, 0.0);
    for &Opening { line, count } in &trigger.openings {
        let corridor = &network.corridors[line];
        let (rate, years) = (corridor.outages_per_year?, corridor.outage_hours? / HOURS_PER_YEAR);
        for taken in 0..count {
            all_out *= rate * years * f64::from(grid.lines[line].circuits - taken) / f64::from(taken + 1);
            repairs += 1.0 / years;
        }
    }
    Some(if all_out == 0.0 { 0.0 } else { all_out * repairs })
}

/// Bins whose width is 1, 2 or 5 times a power of ten.
fn histogram(rows: &[CascadeRow]) -> Vec<BlackoutBin> {
    let worst = rows.first().map_or(0.0, |row| row.shed_mw);
    let least_width = (worst / MOST_BINS).max(1e-3);
    let power = 10f64.powf(least_width.log10().floor());
    let width = power * [1.0, 2.0, 5.0].into_iter().find(|step| step * power >= least_width).unwrap_or(10.0);
    let bin = |index: u32| {
        let (from_mw, to_mw) = (f64::from(index.saturating_sub(1)) * width, f64::from(index) * width);
        BlackoutBin {
            from_mw,
            to_mw,
            triggers: count(rows, |mw| mw <= to_mw && (index == 0 || mw > from_mw)),
        }
    };
    (0..=(worst / width).ceil() as u32).map(bin).collect()
}

/// From the smallest blackout to the worst. A long curve is thinned, least at its far end.
fn exceedance(rows: &[CascadeRow], per_trigger: f64) -> Vec<Exceedance> {
    let (mut curve, mut reached) = (Vec::<Exceedance>::new(), 0);
    let least_ratio = (rows.len() as f64).powf(1.0 / MOST_CURVE_POINTS as f64);
    let mut groups = rows.chunk_by(|a, b| a.shed_mw == b.shed_mw).peekable();
    while let Some(equal) = groups.next() {
        reached += count(equal, |_| true);
        let share = f64::from(reached) * per_trigger;
        let stands_out = rows.len() <= MOST_CURVE_POINTS
            || curve.last().is_none_or(|last| share >= last.share * least_ratio);
        if stands_out || groups.peek().is_none() {
            curve.push(Exceedance { mw: equal[0].shed_mw, share });
        }
    }
    curve.reverse();
    curve
}

fn ranking(
    network: &Network,
    names: &Names,
    starts: &[f64],
    parts: &[RiskPart],
    per_trigger: f64,
) -> Vec<LineRisk> {
    let risk = |(line, corridor): (usize, &crate::network::Corridor)| LineRisk {
        name: names.line(line).into(),
        from: corridor.from,
        to: corridor.to,
        corridor: line,
        starts_mw: starts[line] * per_trigger,
        spreads_mw: parts.iter().filter_map(|part| part.spread_mw.get(line)).sum::<f64>() * per_trigger,
        trips: parts.iter().filter_map(|part| part.spread_count.get(line)).sum(),
    };
    let harm = |line: &LineRisk| line.starts_mw + line.spreads_mw;
    let mut lines: Vec<LineRisk> =
        network.corridors.iter().enumerate().map(risk).filter(|line| harm(line) > 0.0).collect();
    lines.sort_by(|a, b| harm(b).total_cmp(&harm(a)));
    lines
}

fn summary(risk: &RiskResult) -> String {
    let triggers = risk.triggers;
    match risk.cascades.first() {
        None => "This grid has no trigger of the chosen set.".into(),
        Some(worst) if worst.shed_mw == 0.0 && triggers == 1 => "The one trigger loses no load.".into(),
        Some(worst) if worst.shed_mw == 0.0 => format!("None of the {triggers} triggers loses any load."),
        Some(worst) => format!(
            "The worst blackout is {}, after {}. The mean is {}, and {} of {} lose more than {}.",
            megawatts(worst.shed_mw),
            worst.trip,
            megawatts(risk.mean_mw),
            risk.above_threshold,
            crate::wording::counted(triggers as usize, "trigger"),
            megawatts(risk.threshold_mw)
        ),
    }
}
