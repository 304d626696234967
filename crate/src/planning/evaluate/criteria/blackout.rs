//! Caps on the worst and the mean blackout.

use super::Criterion;
use crate::planning::Refusal;
use crate::planning::evaluate::blackout::{Gauge, Reading};
use crate::planning::evaluate::{Cutoff, Outcome, Recorder, Violation, ViolationKind};
use crate::planning::problem::tolerance::BLACKOUT_MW;
use crate::planning::problem::{Model, PlannedStage};

/// Building more can make a blackout worse, so this criterion says nothing of any other plan.
pub(super) struct Blackout<'m> {
    gauge: Gauge<'m>,
}

impl<'m> Blackout<'m> {
    /// None if the study has neither cap.
    pub fn of(model: &'m Model<'m>) -> Result<Option<Self>, Refusal> {
        let criteria = &model.study.criteria;
        let is_capped = criteria.max_blackout_mw.or(criteria.max_mean_blackout_mw).is_some();
        is_capped.then(|| Ok(Self { gauge: Gauge::new(model, criteria.max_blackout_mw)? })).transpose()
    }
}

impl Criterion for Blackout<'_> {
    fn judge(
        &mut self,
        planned: &PlannedStage,
        outcome: &mut Outcome,
        cutoff: Cutoff,
        recorder: Option<&mut Recorder>,
    ) {
        let (criteria, base) = (&planned.model.study.criteria, planned.grid.base_mva);
        let mean_excess = |reading: &Reading| {
            let excess = criteria.max_mean_blackout_mw.map(|cap| reading.mean_mw - cap);
            excess.filter(|&excess| excess > BLACKOUT_MW).unwrap_or(0.0)
        };
        let violation = |reading: &Reading| (reading.excess_mw + mean_excess(reading)) / base;
        let room = |reading: &Reading| outcome.violation + violation(reading) <= cutoff.violation;
        let reading = self.gauge.measure(planned, &outcome.sizes, room);

        let blamed = reading.blame.iter().copied().fold(0.0, f64::max);
        if outcome.violation == 0.0 && violation(&reading) > 0.0 && blamed > 0.0 {
            outcome.relief = reading.blame.iter().map(|blame| violation(&reading) * blame / blamed).collect();
        }
        outcome.violation += violation(&reading);
        outcome.cut_short |= !reading.is_complete;

        let Some(recorder) = recorder else { return };
        let highest = |known: Option<f64>, now: f64| Some(known.map_or(now, |known| known.max(now)));
        recorder.worst_blackout_mw = highest(recorder.worst_blackout_mw, reading.worst_mw);
        recorder.mean_blackout_mw = highest(recorder.mean_blackout_mw, reading.mean_mw);
        let stage = match planned.model.stages.len() {
            1 => String::new(),
            _ => format!("in stage {}, ", planned.stage + 1),
        };
        let mut record = |what: String, size: f64, cap: f64| {
            let message = format!("{stage}{what}, above the cap of {cap} MW");
            recorder.violation(Violation::new(ViolationKind::Blackout, size - cap, "MW", message));
        };
        if let Some(cap) = criteria.max_blackout_mw.filter(|_| reading.excess_mw > 0.0) {
            record(self.gauge.describe_worst(&reading), reading.worst_mw, cap);
        }
        if let Some(cap) = criteria.max_mean_blackout_mw.filter(|_| mean_excess(&reading) > 0.0) {
            record(format!("the mean blackout is {:.1} MW", reading.mean_mw), reading.mean_mw, cap);
        }
    }
}
