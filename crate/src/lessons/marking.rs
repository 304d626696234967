//! Marks a batch of hand-ins. Every mark comes from a fresh check of the plan, never from the file.

use super::{Benchmark, Exercise, HandIn, Variant, Verdict, grade, receive, tally};
use crate::planning::workflows::machine::{
    Completion, Context, Halt, ON_WORKERS, Report, Spread, Task, Workflow,
};
use crate::planning::workflows::plan::{Extent, find_plan};
use crate::planning::{Host, Refusal};
use crate::study::{Plan, Study};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use ts_rs::TS;

/// Finds the plan that a variant's hand-ins are measured against, which may take a search.
#[derive(Deserialize, TS)]
pub(crate) struct StandardWorkflow {
    pub exercise: Exercise,
    pub variant: u32,
}

#[derive(Debug, Serialize, TS)]
pub(crate) struct Standard {
    pub plan: Plan,
    pub cost: f64,
}

impl Workflow for StandardWorkflow {
    /// Null if no plan is found.
    type Output = Option<Standard>;
    type Progress = ();

    async fn run(self, context: &Context, report: Report<'_, ()>) -> Result<Option<Standard>, Halt> {
        let request = VariantRequest { exercise: self.exercise, variant: self.variant };
        let Variant { study, benchmark } = context.call(request, ON_WORKERS, || report(())).await?;
        let study = match benchmark {
            Benchmark::Answer { plan, cost } => return Ok(Some(Standard { plan, cost })),
            Benchmark::Search { search } => Study { search: *search, ..study },
        };
        // A proof runs against the clock, so with one the standard could differ from machine to machine.
        let result = find_plan(context, &study, Extent::SEARCH, &|_| report(())).await?.result;
        // A search cut short would set too low a standard.
        if context.is_stopped() {
            return Err(Halt::Stopped);
        }
        Ok(result.plan.zip(result.cost).map(|(plan, cost)| Standard { plan, cost: cost.total }))
    }
}

/// Gives one row for each file, in order, then one for each listed student who handed in nothing.
#[derive(Deserialize, TS)]
pub(crate) struct MarkWorkflow {
    pub exercise: Exercise,
    /// The students in order of variant. Empty to accept any name on any variant.
    pub class: Vec<String>,
    /// Other names by which students go, each with the number on the list that it stands for.
    #[ts(optional)]
    pub aliases: Option<Vec<(String, u32)>>,
    /// Leaves the class and repeated hand-ins to the `tally` command, for files that come in several batches.
    #[ts(optional)]
    pub untallied: Option<bool>,
    /// Of the files that come with it.
    pub names: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS)]
pub(crate) struct MarkRow {
    pub file: String,
    pub student: Option<String>,
    /// The name on the class list that it matches.
    pub listed_as: Option<String>,
    pub variant: Option<u32>,
    pub verdict: MarkVerdict,
    pub points: Option<f64>,
    pub cost: Option<f64>,
    pub best_cost: Option<f64>,
    pub remark: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum MarkVerdict {
    Solved,
    Costly,
    Fails,
    /// A file that cannot be marked.
    #[default]
    Refused,
    /// A student on the list with no file.
    Missing,
}

impl Workflow for MarkWorkflow {
    type Output = Vec<MarkRow>;
    type Progress = Completion;

    async fn run(self, context: &Context, report: Report<'_, Completion>) -> Result<Vec<MarkRow>, Halt> {
        let (exercise, mut rows) = (&self.exercise, Vec::new());
        let mut by_variant: BTreeMap<u32, Vec<(usize, HandIn)>> = BTreeMap::new();
        for (name, bytes) in self.names.iter().zip(&context.files) {
            let submission = receive(exercise, &[], bytes);
            let (student, variant) =
                submission.hand_in.as_ref().map(|own| (own.student.clone(), own.variant)).unzip();
            if let Some(hand_in) = submission.hand_in.filter(|_| submission.refusal.is_none()) {
                by_variant.entry(hand_in.variant).or_default().push((rows.len(), hand_in));
            }
            let remark = submission.refusal.unwrap_or_default();
            rows.push(MarkRow { file: name.clone(), student, variant, remark, ..MarkRow::default() });
        }

        let total = rows.len();
        let mut done = total - by_variant.values().map(Vec::len).sum::<usize>();
        for (variant, hand_ins) in by_variant {
            let standard = StandardWorkflow { exercise: exercise.clone(), variant };
            let best_cost =
                standard.run(context, &|()| report(Completion { done, total })).await?.map(|best| best.cost);
            let task = |index: usize| MarkRequest {
                exercise: exercise.clone(),
                hand_in: hand_ins[index].1.clone(),
                best_cost,
            };
            let goes_on = |spread: &Spread<_>| {
                report(Completion { done: done + spread.completion().done, total });
                !context.is_stopped()
            };
            let mut spread = context.spread(hand_ins.len(), ON_WORKERS, task, goes_on).await?;
            if context.is_stopped() {
                return Err(Halt::Stopped);
            }
            for (index, &(row, _)) in hand_ins.iter().enumerate() {
                let row = &mut rows[row];
                match spread.replies.remove(&index) {
                    Some(marked) => *row = MarkRow { file: row.file.clone(), ..marked },
                    None => row.remark = unchecked(&spread.losses.pop().unwrap_or_default()),
                }
            }
            done += hand_ins.len();
        }
        Ok(match self.untallied {
            Some(true) => rows,
            _ => tally(exercise, &self.class, &self.aliases.unwrap_or_default(), rows),
        })
    }
}

fn unchecked(cause: &str) -> String {
    format!("Its plan could not be checked. {cause}")
}

/// Derives a numbered variant.
#[derive(Clone, Serialize, Deserialize, TS)]
pub(crate) struct VariantRequest {
    exercise: Exercise,
    variant: u32,
}

impl Task for VariantRequest {
    const COMMAND: &'static str = "variant";
    type Reply = Variant;
    type Progress = ();

    fn run(self, host: &mut dyn Host) -> Result<Variant, Refusal> {
        self.exercise.variant(self.variant, host)
    }
}

/// Marks one hand-in. A plan that cannot be checked gets a remark, so that it holds up no other.
#[derive(Serialize, Deserialize, TS)]
pub(crate) struct MarkRequest {
    exercise: Exercise,
    hand_in: HandIn,
    best_cost: Option<f64>,
}

impl Task for MarkRequest {
    const COMMAND: &'static str = "mark";
    type Reply = MarkRow;
    type Progress = ();

    fn run(self, host: &mut dyn Host) -> Result<MarkRow, Refusal> {
        let HandIn { student, variant, plan, answer_shown, .. } = self.hand_in;
        let row = MarkRow { student: Some(student), variant: Some(variant), ..MarkRow::default() };
        Ok(match grade(&self.exercise, variant, &plan, self.best_cost, host) {
            Ok(grade) => MarkRow {
                verdict: match grade.verdict {
                    Verdict::Solved => MarkVerdict::Solved,
                    Verdict::Costly => MarkVerdict::Costly,
                    Verdict::Fails => MarkVerdict::Fails,
                },
                points: Some(grade.points),
                cost: Some(grade.check.cost.total),
                best_cost: self.best_cost,
                remark: grade.feedback
                    + if answer_shown { " The student had asked to see the answer." } else { "" },
                ..row
            },
            Err(refusal) => MarkRow { remark: unchecked(&refusal.message), ..row },
        })
    }
}
