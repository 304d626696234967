//! The worst and mean blackout of one plan after another, with as few cascades as will do.

use super::Setup;
use super::names::{Names, megawatts};
use crate::analysis::cascade::{Disturbance, Opening, Trigger};
use crate::network::Element;
use crate::planning::Refusal;
use crate::planning::problem::tolerance::BLACKOUT_MW;
use crate::planning::problem::{Model, PlannedStage, Sizes};
use rustc_hash::FxHashMap;

/// What the cascades run so far have shown. Each figure can only grow as more are run.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reading {
    pub worst_mw: f64,
    /// Over all the triggers, those not yet run counting as zero.
    pub mean_mw: f64,
    /// By how much the cascades pass the gauge's cap, summed.
    pub excess_mw: f64,
    pub is_complete: bool,
    pub worst_trigger: Vec<Opening>,
    /// What else that trigger loses.
    pub worst_others: Vec<Element>,
    /// The lines that start the worst cascade, or are first to spread it.
    pub worst_lines: Vec<usize>,
    /// By line: the MW lost in the cascades that it starts or is first to spread.
    pub blame: Vec<f64>,
}

/// Measures plans. It runs first the triggers that did most harm to the last ones.
pub struct Gauge<'m> {
    setup: Setup<'m>,
    cap_mw: Option<f64>,
    /// By the first and last line of a trigger.
    last_loss: FxHashMap<[usize; 2], f64>,
}

impl<'m> Gauge<'m> {
    pub fn new(model: &'m Model<'m>, cap_mw: Option<f64>) -> Result<Self, Refusal> {
        Ok(Self { setup: Setup::new(model)?, cap_mw, last_loss: FxHashMap::default() })
    }

    /// Runs the study's triggers on a stage of a plan, for as long as `goes_on` holds. A complete
    /// reading does not depend on the plans measured before.
    pub fn measure(
        &mut self,
        planned: &PlannedStage,
        sizes: &Sizes,
        goes_on: impl Fn(&Reading) -> bool,
    ) -> Reading {
        let mut simulator = self.setup.simulator(planned, sizes);
        let cap = self.cap_mw;
        let expected =
            |own: Disturbance| (self.last_loss.get(&key(&own.trigger)).copied().unwrap_or(0.0), own);
        let mut triggers: Vec<_> = self.setup.triggers(simulator.grid()).map(expected).enumerate().collect();
        triggers.sort_by(|(_, a), (_, b)| b.0.total_cmp(&a.0));
        let ways: f64 = triggers.iter().map(|(_, (_, own))| f64::from(own.trigger.ways)).sum();

        let mut reading = Reading { blame: vec![0.0; simulator.grid().lines.len()], ..Reading::default() };
        let (mut total, mut worst_index, mut early) = (0.0, usize::MAX, Vec::new());
        // Sums over the cap are kept apart from the cap itself, which need not add up exactly.
        let (mut above, mut count_above) = (0.0, 0.0);
        for (index, (_, disturbance @ Disturbance { trigger, others })) in &triggers {
            let mut step = 0;
            early.clear();
            let loss = simulator.disturb(disturbance, &mut |opened, _| {
                early.extend(opened.iter().filter(|_| step < 2).map(|opening| opening.line));
                step += 1;
            });
            self.last_loss.insert(key(trigger), loss);
            total += loss * f64::from(trigger.ways);
            reading.mean_mw = total / ways;
            if loss > reading.worst_mw || loss == reading.worst_mw && *index < worst_index {
                (reading.worst_mw, worst_index) = (loss, *index);
                reading.worst_trigger.clone_from(&trigger.openings);
                reading.worst_others.clone_from(others);
                reading.worst_lines.clone_from(&early);
            }
            if let Some(cap) = cap.filter(|&cap| loss > cap + BLACKOUT_MW) {
                (above, count_above) = (above + loss, count_above + 1.0);
                reading.excess_mw = above - count_above * cap;
            }
            if cap.is_none_or(|cap| loss > cap) {
                early.iter().for_each(|&line| reading.blame[line] += loss);
            }
            if !goes_on(&reading) {
                return reading;
            }
        }
        Reading { is_complete: true, ..reading }
    }

    /// Such as "tripping 9-12,12-13 blacks out 1,982 MW".
    pub fn describe_worst(&self, reading: &Reading) -> String {
        let (network, trigger) =
            (&self.setup.model.study.network, Trigger { openings: reading.worst_trigger.clone(), ways: 1 });
        let worst = Disturbance { trigger, others: reading.worst_others.clone() };
        let trigger = Names::new(network).trigger(&worst, network, self.setup.model.grid());
        format!("tripping {trigger} blacks out {}", megawatts(reading.worst_mw))
    }
}

fn key(trigger: &Trigger) -> [usize; 2] {
    [trigger.openings.first(), trigger.openings.last()]
        .map(|opening| opening.map_or(0, |opening| opening.line))
}
