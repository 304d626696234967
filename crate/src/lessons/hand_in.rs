//! The small file that a student hands in, and the checks it passes before it is marked.

use super::class::Class;
use super::document::{Format, decode, typed};
use super::fingerprint::Fingerprints;
use super::{Exercise, problem};
use crate::network::Problem;
use crate::planning::Model;
use crate::study::Plan;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use ts_rs::TS;

const FORMAT: Format = Format { tag: "gridwright-hand-in", noun: "a hand-in", version: 1 };

const MOST_BYTES: usize = 1 << 20;
const MOST_NAME_LETTERS: usize = 200;

/// A student's answer. Any other field in the file, such as a cost or a mark, is ignored.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct HandIn {
    /// The exercise's title.
    pub exercise: String,
    pub variant: u32,
    /// Identifies the figures that the student worked on.
    pub fingerprint: String,
    pub student: String,
    pub plan: Plan,
    /// Whether the page had shown the student the exercise's answer.
    #[serde(default)]
    pub answer_shown: bool,
}

/// One file of a batch: a hand-in that can be marked, or the reason why not.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct Submission {
    /// Null if the file cannot be read.
    pub hand_in: Option<HandIn>,
    pub refusal: Option<String>,
}

impl HandIn {
    pub fn new(exercise: &Exercise, variant: u32, student: &str, plan: Plan) -> Result<Self, Problem> {
        let hand_in = Self {
            exercise: exercise.title.clone(),
            variant,
            fingerprint: Fingerprints::of(exercise).of_variant(variant),
            student: student.trim().into(),
            plan,
            answer_shown: false,
        };
        hand_in.belongs_to(exercise, &[])?;
        Ok(hand_in)
    }

    pub fn read(bytes: &[u8]) -> Result<Self, Problem> {
        if bytes.len() > MOST_BYTES {
            return Err(problem("", "The file is over 1 MB, which is too large for a hand-in."));
        }
        typed(FORMAT.open(&decode(bytes)?)?)
    }

    /// The content of a hand-in file.
    pub fn to_json(&self) -> Value {
        FORMAT.seal(json!(self))
    }

    fn belongs_to(&self, exercise: &Exercise, class: &[String]) -> Result<(), Problem> {
        if !(1..=MOST_NAME_LETTERS).contains(&self.student.trim().chars().count()) {
            let message =
                format!("A hand-in needs the student's name, in at most {MOST_NAME_LETTERS} letters.");
            return Err(problem("student", message));
        }
        // Matching figures settle it, so that correcting a title does not orphan earlier hand-ins.
        let fingerprints = Fingerprints::of(exercise);
        if !fingerprints.fits(&self.fingerprint, self.variant) {
            return Err(self.mismatch(exercise, &fingerprints));
        }
        let study = exercise.study_of(self.variant)?;
        if self.variant == 0 && exercise.variants > 0 {
            let message = "It is for the exercise with its loads unchanged, not for a numbered variant.";
            return Err(problem("variant", message));
        }
        Class { names: class, aliases: &[] }.admit(exercise, &self.student, self.variant)?;
        let model = Model::new(&study)?;
        let read = model.choice_of(&self.plan.without_stated_sizes());
        read.map(|_| ()).map_err(|found| problem("plan", format!("Its plan cannot be built. {found}")))
    }

    fn mismatch(&self, exercise: &Exercise, fingerprints: &Fingerprints) -> Problem {
        let real = (0..=exercise.variants).find(|&number| fingerprints.fits(&self.fingerprint, number));
        let message = match real {
            Some(real) => format!("It says variant {}, but was worked on variant {real}.", self.variant),
            None if self.exercise != exercise.title => {
                format!("It is for another exercise, \"{}\".", self.exercise)
            }
            None => "It is for another edition of this exercise, with other figures.".into(),
        };
        problem("exercise", message)
    }
}

/// Reads one file of a batch. `class` lists the students in order of variant, and may be empty.
pub fn receive(exercise: &Exercise, class: &[String], bytes: &[u8]) -> Submission {
    match HandIn::read(bytes) {
        Ok(hand_in) => {
            let refusal = hand_in.belongs_to(exercise, class).err().map(|found| found.message);
            Submission { hand_in: Some(hand_in), refusal }
        }
        Err(found) => Submission { hand_in: None, refusal: Some(found.message) },
    }
}
