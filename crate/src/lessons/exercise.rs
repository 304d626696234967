//! An exercise: a study, a goal, and how answers are marked.

use super::document::{Format, decode, typed};
use super::problem;
use crate::formats;
use crate::network::{Problem, Review};
use crate::planning::{self, Model};
use crate::study::{Physics, Plan, Security, Study};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use ts_rs::TS;

const FORMAT: Format = Format { tag: "gridwright-exercise", noun: "an exercise", version: 1 };

const MOST_VARIANTS: f64 = 1000.0;

/// A study for a student to plan by hand. The study's own plan is where the student starts.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
#[serde(default, deny_unknown_fields)]
pub struct Exercise {
    pub title: String,
    /// One line for the list of exercises.
    pub summary: String,
    pub goal: String,
    /// Shown one at a time, on request.
    pub hints: Vec<String>,
    /// The paragraphs of the worked explanation.
    pub explanation: Vec<String>,
    /// The cheapest plan of variant 0, such as `3-5 4-6x3`. Null to leave it to a search.
    pub answer: Option<String>,
    /// Other physics whose verdict on the plan is shown too. It never counts towards a mark.
    pub second_opinion: Option<Physics>,
    /// Whether the student may run the study's search method, one seed at a time.
    pub offers_search: bool,
    /// The number of perturbed variants. Variant 0 is the study as it is.
    pub variants: u32,
    /// The largest change to a load in a variant, as a share of that load.
    pub load_spread: f64,
    /// With the variant's number, decides its loads.
    pub seed: u32,
    pub marking: Marking,
    pub study: Study,
}

impl Default for Exercise {
    fn default() -> Self {
        Self {
            title: String::new(),
            summary: String::new(),
            goal: String::new(),
            hints: Vec::new(),
            explanation: Vec::new(),
            answer: None,
            second_opinion: None,
            offers_search: false,
            variants: 0,
            load_spread: 0.1,
            seed: 1,
            marking: Marking::default(),
            study: Study::default(),
        }
    }
}

/// How a plan's verdict and cost become points.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, TS)]
#[serde(default, deny_unknown_fields)]
pub struct Marking {
    pub out_of: f64,
    /// The share earned by any plan that passes the check. The rest is for cost.
    pub feasible_share: f64,
    /// A plan may cost this share more than the best and still earn full marks.
    pub tolerance: f64,
}

impl Default for Marking {
    fn default() -> Self {
        Self { out_of: 100.0, feasible_share: 0.5, tolerance: 0.005 }
    }
}

impl Exercise {
    /// An exercise that asks for the study's cheapest plan. Any plan in the study would give that away.
    pub fn draft(study: Study) -> Self {
        let survives = match study.criteria.security {
            _ if study.criteria.has_contingencies() && !study.criteria.is_textbook() => {
                ", also after each of its contingencies"
            }
            Security::None => "",
            Security::Circuit => ", also with any one circuit out",
            Security::Corridor => ", also with any one corridor out",
        };
        Self {
            title: study.name.clone(),
            goal: format!("Find the cheapest plan that serves all load within every limit{survives}."),
            study: Study { plan: Plan::default(), ..study },
            ..Self::default()
        }
    }

    pub fn read(bytes: &[u8]) -> Result<Self, Problem> {
        Self::parse(&decode(bytes)?)
    }

    /// Reads the text of an exercise file. Its study may extend a built-in one, as a study file may.
    pub fn parse(text: &str) -> Result<Self, Problem> {
        let mut fields = FORMAT.open(text)?;
        let study = fields.remove("study").ok_or_else(|| problem("study", "The exercise has no study."))?;
        let study = formats::study_from_value(study)
            .map_err(|error| problem("study", format!("The exercise's study cannot be read. {error}")))?;
        let exercise = Self { study, ..typed(fields)? };
        exercise.validate()?;
        Ok(exercise)
    }

    /// The content of an exercise file.
    pub fn to_json(&self) -> Value {
        let mut body = json!(self);
        body["study"] = formats::study_to_value(&self.study, None);
        FORMAT.seal(body)
    }

    /// Everything that stops this exercise from being set, each at its field.
    pub fn problems(&self) -> Vec<Problem> {
        let mut review = Review::default();
        review.require(!self.title.trim().is_empty(), "title", "The exercise needs a title.");
        review.require(!self.goal.trim().is_empty(), "goal", "The exercise needs a goal.");
        review.within(self.variants.into(), [0.0, MOST_VARIANTS], "variants", "The number of variants");
        review.within(
            self.load_spread * 100.0,
            [0.0, 50.0],
            "load_spread",
            "The change in load, in percent,",
        );
        let Marking { out_of, feasible_share, tolerance } = self.marking;
        review.positive(out_of, "marking.out_of", "The full mark");
        let what = "The share for a plan that works, in percent,";
        review.within(feasible_share * 100.0, [0.0, 100.0], "marking.feasible_share", what);
        review.within(tolerance * 100.0, [0.0, 100.0], "marking.tolerance", "The tolerance, in percent,");
        review.problems.extend(self.review_study().err());
        review.problems
    }

    /// The first of [`Self::problems`], as an error.
    pub fn validate(&self) -> Result<(), Problem> {
        self.problems().into_iter().next().map_or(Ok(()), Err)
    }

    fn review_study(&self) -> Result<(), Problem> {
        let in_study = |found: Problem| Problem { path: format!("study.{}", found.path), ..found };
        let model = Model::new(&self.study).map_err(in_study)?;
        if model.space.items.is_empty() {
            return Err(problem("study", "The study offers nothing to build. Add candidate circuits first."));
        }
        model.choice_of(&self.study.plan).map_err(in_study)?;
        if let Some(answer) = &self.answer {
            let read =
                planning::parse_plan(answer, &self.study.network).and_then(|plan| model.choice_of(&plan));
            read.map_err(|found| problem("answer", found.message))?;
        }
        Ok(())
    }
}
