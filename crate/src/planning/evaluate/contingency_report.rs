//! The contingency report: what each contingency overloads, and the redispatch that cures it.

use super::base_case::{BaseCase, Solved};
use crate::analysis::flow::{OutageFlows, busiest};
use crate::analysis::{OperatingPoint, Outage};
use crate::network::{BusId, Grid};
use crate::planning::Refusal;
use crate::planning::problem::tolerance::NOTICEABLE_SHED_MW;
use crate::planning::problem::{Model, PlannedStage, Purpose};
use crate::study::{Criteria, Physics, Study};
use crate::wording::counted;
use serde::Serialize;
use std::collections::BTreeMap;
use ts_rs::TS;

/// A flow or a voltage may pass its limit by this share, which is more than a solver's rounding.
const ROUNDING: f64 = 1e-4;

/// So many of a redispatch's moves are listed, the largest first.
const MOST_MOVES: usize = 6;

/// A grid's contingencies at its last stage's peak.
#[derive(Clone, Debug, Default, Serialize, TS)]
pub struct ContingencyReport {
    pub summary: String,
    /// What the intact grid breaks, and what else bears on the rows.
    pub notes: Vec<String>,
    /// The most severe first.
    pub rows: Vec<ContingencyRow>,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct ContingencyRow {
    /// Such as "one circuit of 2-6". It is the same under every plan.
    pub contingency: String,
    pub status: ContingencyStatus,
    pub lost_corridors: Vec<usize>,
    /// Those that are lost, or that lose a generator.
    pub lost_buses: Vec<BusId>,
    /// The corridor that is most loaded before any redispatch.
    pub monitored: Option<usize>,
    /// Its flow over its normal rating with the grid intact, and over its emergency rating before any redispatch.
    pub loading_before: Option<f64>,
    pub loading_after: Option<f64>,
    /// The highest loading of any corridor after the redispatch.
    pub loading_cured: Option<f64>,
    /// Under AC physics: the bus that is furthest outside its emergency voltages before any redispatch, if any is.
    pub voltage_bus: Option<BusId>,
    pub voltage_pu: Option<f64>,
    /// The larger of what generators rise and fall by in all, beyond taking up what is lost.
    pub redispatch_mw: f64,
    pub moves: Vec<GeneratorMove>,
    /// Load that the rules let it lose.
    pub load_at_risk_mw: f64,
    /// Load that it sheds beyond that.
    pub shed_mw: f64,
    /// Its largest violation, if it fails.
    pub violation: Option<String>,
}

/// From the least severe to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum ContingencyStatus {
    /// Every limit holds with no redispatch.
    Secure,
    /// It takes a redispatch or, under AC physics, new voltage set points.
    Cured,
    /// It keeps every limit by shedding load at the study's price.
    Sheds,
    /// The solver did not converge, which shows nothing.
    Unsolved,
    Fails,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct GeneratorMove {
    pub bus: BusId,
    pub mw: f64,
}

/// The report on a study's own plan.
pub fn contingency_report(study: &Study) -> Result<ContingencyReport, Refusal> {
    let criteria = Criteria { voltage_pu: study.criteria.voltage_pu, ..study.criteria.security_alone() };
    let study = Study { criteria, ..study.clone() };
    let model = Model { purpose: Purpose::Dispatch, ..Model::new(&study)? };
    let base = BaseCase::solve(&model)?;
    let (planned, mut notes) = (&base.planned, base.notes());
    let Some((grid, point)) = base.flow_grid() else {
        return Ok(ContingencyReport {
            summary: "The intact grid could not be solved.".into(),
            notes,
            rows: Vec::new(),
        });
    };
    if study.physics == Physics::DcLosses {
        notes.push("Loadings before a redispatch leave out the change in losses.".into());
    }
    let mut flows = OutageFlows::new(&grid, study.physics, true, &model.security.emergency);
    let mut diverged = 0;
    let at_risk = super::at_risk::load_at_risk(planned);
    let row = |&outage: &Outage| {
        let contingency = model.describe_outage(model.canonical(outage));
        let own = at_risk.iter().find(|own| own.contingency == model.describe_outage(outage));
        let (state, uncured) = flows.after(&grid, point, outage, true);
        diverged += usize::from(uncured.is_none());
        let row = row(
            planned,
            outage,
            base.states.get(&Some(outage)),
            [(&grid, Some(point)), (&state, uncured.as_ref())],
        );
        ContingencyRow { contingency, load_at_risk_mw: own.map_or(0.0, |own| own.load_mw), ..row }
    };
    let mut rows: Vec<ContingencyRow> = planned.outages.iter().map(row).collect();
    if diverged > 0 {
        notes.push(format!(
            "With no redispatch, the power flow diverges after {}, which therefore have no loadings.",
            counted(diverged, "outage")
        ));
    }
    let severity =
        |row: &ContingencyRow| [row.shed_mw, row.loading_after.unwrap_or(0.0), row.load_at_risk_mw];
    rows.sort_by(|a, b| {
        b.status
            .cmp(&a.status)
            .then(severity(b).partial_cmp(&severity(a)).unwrap_or(std::cmp::Ordering::Equal))
    });
    Ok(ContingencyReport { summary: summary(&rows, base.fails_intact()), notes, rows })
}

/// `flows` are the intact grid's, and the outage's before any redispatch.
fn row(
    planned: &PlannedStage,
    outage: Outage,
    cured: Option<&Solved>,
    flows: [(&Grid, Option<&OperatingPoint>); 2],
) -> ContingencyRow {
    let [(grid, before), (state, after)] = flows;
    let worst = after.and_then(|point| busiest(state, point));
    let outside = |(node, &vm): (usize, &f64)| {
        (node, vm, (state.nodes[node].vmin - vm).max(vm - state.nodes[node].vmax))
    };
    let voltages = after
        .filter(|_| planned.model.study.physics == Physics::Ac)
        .into_iter()
        .flat_map(|point| point.vm.iter().enumerate());
    let voltage = voltages
        .map(outside)
        .filter(|own| own.1 > 0.0 && own.2 > ROUNDING)
        .max_by(|a, b| a.2.total_cmp(&b.2));

    let outputs = cured
        .filter(|own| own.is_solved)
        .zip(after)
        .into_iter()
        .flat_map(|(own, after)| own.outputs.iter().zip(&after.pg));
    let moves = outputs.zip(&grid.generators).map(|((is, was), own)| GeneratorMove {
        bus: grid.nodes[own.node].bus,
        mw: (is - was) * grid.base_mva,
    });
    let mut by_bus: BTreeMap<BusId, f64> = BTreeMap::new();
    moves.for_each(|own| *by_bus.entry(own.bus).or_default() += own.mw);
    let moves = by_bus.into_iter().map(|(bus, mw)| GeneratorMove { bus, mw });
    let mut moves: Vec<GeneratorMove> = moves.filter(|own| own.mw.abs() > NOTICEABLE_SHED_MW).collect();
    let parted = outage.cuts_off(grid);
    let keeps_outputs = |point: &OperatingPoint| {
        let mut remaining =
            state.generators.iter().zip(&point.pg).filter(|own| !parted.contains(&own.0.node));
        remaining.all(|(own, &p)| own.pmin - ROUNDING <= p && p <= own.pmax + ROUNDING)
    };
    let holds = after.is_some_and(keeps_outputs)
        && voltage.is_none()
        && worst.is_none_or(|own| own.1 <= 1.0 + ROUNDING);
    let shed_mw = cured.map_or(0.0, |own| own.shed * grid.base_mva);
    let status = match cured {
        Some(Solved { is_solved: true, worst: Some(_), .. }) => ContingencyStatus::Fails,
        None | Some(Solved { is_solved: false, .. }) => ContingencyStatus::Unsolved,
        _ if shed_mw > NOTICEABLE_SHED_MW => ContingencyStatus::Sheds,
        _ if holds => ContingencyStatus::Secure,
        _ => ContingencyStatus::Cured,
    };
    moves.retain(|_| status != ContingencyStatus::Secure);
    let total = |sign: f64| moves.iter().fold(0.0, |sum, own| sum + (sign * own.mw).max(0.0));
    let redispatch_mw = total(1.0).max(total(-1.0));
    moves.sort_by(|a, b| b.mw.abs().total_cmp(&a.mw.abs()));
    moves.truncate(MOST_MOVES);

    let listed = outage.listed(grid);
    let generators =
        listed.into_iter().flat_map(|own| own.lost_generators(grid)).map(|own| grid.generators[own.0].node);
    let mut lost_buses: Vec<BusId> = listed
        .into_iter()
        .flat_map(|own| own.lost_nodes())
        .chain(generators)
        .map(|node| grid.nodes[node].bus)
        .collect();
    lost_buses.sort_unstable();
    lost_buses.dedup();
    ContingencyRow {
        contingency: String::new(),
        status,
        lost_corridors: (0..grid.lines.len()).filter(|&line| outage.removes(grid, line) > 0).collect(),
        lost_buses,
        monitored: worst.map(|own| own.0),
        loading_before: worst
            .zip(before)
            .map(|((line, _), point)| point.flows[line].magnitude() / grid.lines[line].rating),
        loading_after: worst.map(|own| own.1),
        loading_cured: cured
            .filter(|own| own.is_solved && status != ContingencyStatus::Secure)
            .map(|own| own.loading),
        voltage_bus: voltage.map(|own| grid.nodes[own.0].bus),
        voltage_pu: voltage.map(|own| own.1),
        redispatch_mw,
        moves,
        load_at_risk_mw: 0.0,
        shed_mw,
        violation: cured.and_then(|own| Some(own.worst.as_ref()?.message.clone())),
    }
}

fn summary(rows: &[ContingencyRow], fails_intact: bool) -> String {
    if rows.is_empty() {
        return "The study has no contingencies. Choose a level of security, or rules, to have some.".into();
    }
    let kinds = [
        (ContingencyStatus::Fails, "fails", "fail"),
        (ContingencyStatus::Unsolved, "is unsolved", "are unsolved"),
        (ContingencyStatus::Sheds, "sheds load at a price", "shed load at a price"),
        (ContingencyStatus::Cured, "takes a redispatch", "take a redispatch"),
        (ContingencyStatus::Secure, "is secure as it is", "are secure as they are"),
    ];
    let part = |(status, one, many): (ContingencyStatus, &str, &str)| match rows
        .iter()
        .filter(|row| row.status == status)
        .count()
    {
        0 => None,
        count => {
            Some(format!("{} {}", crate::wording::figure(count as f64), if count == 1 { one } else { many }))
        }
    };
    let parts: Vec<String> = kinds.into_iter().filter_map(part).collect();
    let intact = if fails_intact { "The intact grid already fails. " } else { "" };
    format!("{intact}Of {}, {}.", counted(rows.len(), "outage"), parts.join(", "))
}
