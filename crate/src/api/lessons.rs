//! Exercises and marking.

use super::{Command, Context, Reply, Request};
use crate::formats;
use crate::lessons::marking::MarkRow;
use crate::lessons::{self, Exercise, Fingerprints, Grade, HandIn, Submission};
use crate::network::Problem;
use crate::study::{Plan, Study};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

pub(super) const COMMANDS: &[Command] = &[
    Command::new::<ExercisesRequest>("exercises"),
    Command::new::<OpenExerciseRequest>("open_exercise"),
    Command::new::<DraftExerciseRequest>("draft_exercise"),
    Command::new::<ReviewExerciseRequest>("review_exercise"),
    Command::new::<SaveExerciseRequest>("save_exercise"),
    Command::new::<GradeRequest>("grade"),
    Command::new::<FingerprintRequest>("fingerprint"),
    Command::new::<HandInRequest>("hand_in"),
    Command::new::<ReceiveRequest>("receive"),
    Command::new::<TallyRequest>("tally"),
];

/// The parameter of a link that carries an exercise.
const LINK_PARAMETER: &str = "exercise=";

/// Lists the built-in exercises, in teaching order.
#[derive(Deserialize, TS)]
struct ExercisesRequest {}

#[derive(Serialize, TS)]
struct ExerciseEntry {
    name: String,
    title: String,
    summary: String,
}

impl Request for ExercisesRequest {
    type Response = Vec<ExerciseEntry>;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<Self::Response> {
        let entry = |(name, exercise): (&str, Exercise)| ExerciseEntry {
            name: name.into(),
            title: exercise.title,
            summary: exercise.summary,
        };
        Ok(lessons::builtin_exercises()?.into_iter().map(entry).collect())
    }
}

/// Reads the exercise in the file that comes with it; else `name` is a link or a built-in exercise.
#[derive(Deserialize, TS)]
struct OpenExerciseRequest {
    name: String,
}

impl Request for OpenExerciseRequest {
    type Response = Exercise;
    type Progress = ();

    fn run(self, context: &mut Context) -> Reply<Exercise> {
        let name = &self.name;
        match (context.files.first(), name.split_once(LINK_PARAMETER)) {
            (Some(bytes), _) => Ok(Exercise::read(bytes).map_err(|found| format!("{name}: {found}"))?),
            (None, Some((_, rest))) => {
                let packed = rest.split_once('&').map_or(rest, |(packed, _)| packed);
                Ok(Exercise::parse(&formats::unpack(packed)?)?)
            }
            (None, None) => Ok(lessons::builtin_exercise(name)?),
        }
    }
}

/// Turns a study into a first draft of an exercise.
#[derive(Deserialize, TS)]
struct DraftExerciseRequest {
    study: Study,
}

impl Request for DraftExerciseRequest {
    type Response = Exercise;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<Exercise> {
        Ok(Exercise::draft(self.study))
    }
}

/// Lists everything that stops an exercise from being set, each at its field.
#[derive(Deserialize, TS)]
struct ReviewExerciseRequest {
    exercise: Exercise,
}

impl Request for ReviewExerciseRequest {
    type Response = Vec<Problem>;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<Vec<Problem>> {
        Ok(self.exercise.problems())
    }
}

/// Writes an exercise as a file and for a link.
#[derive(Deserialize, TS)]
struct SaveExerciseRequest {
    exercise: Exercise,
}

#[derive(Serialize, TS)]
struct SavedExercise {
    text: String,
    /// The value of a link's `exercise` parameter.
    packed: String,
}

impl Request for SaveExerciseRequest {
    type Response = SavedExercise;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<SavedExercise> {
        self.exercise.validate()?;
        let json = self.exercise.to_json();
        Ok(SavedExercise { text: format!("{json:#}\n"), packed: formats::pack(&json.to_string()) })
    }
}

/// Checks a plan in full and marks it.
#[derive(Deserialize, TS)]
struct GradeRequest {
    exercise: Exercise,
    variant: u32,
    plan: Plan,
    /// Null if no plan is known for the variant.
    best_cost: Option<f64>,
}

impl Request for GradeRequest {
    type Response = Grade;
    type Progress = ();

    fn run(self, context: &mut Context) -> Reply<Grade> {
        Ok(lessons::grade(&self.exercise, self.variant, &self.plan, self.best_cost, context.host)?)
    }
}

/// Identifies a variant's figures, whatever the exercise's words.
#[derive(Deserialize, TS)]
struct FingerprintRequest {
    exercise: Exercise,
    variant: u32,
}

impl Request for FingerprintRequest {
    type Response = String;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<String> {
        Ok(Fingerprints::of(&self.exercise).of_variant(self.variant))
    }
}

/// Writes a student's hand-in file.
#[derive(Deserialize, TS)]
struct HandInRequest {
    exercise: Exercise,
    variant: u32,
    student: String,
    plan: Plan,
    #[ts(optional)]
    answer_shown: Option<bool>,
}

impl Request for HandInRequest {
    type Response = String;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<String> {
        let hand_in = HandIn::new(&self.exercise, self.variant, &self.student, self.plan)?;
        Ok(format!("{:#}\n", HandIn { answer_shown: self.answer_shown == Some(true), ..hand_in }.to_json()))
    }
}

/// Reads each file that comes with it as a hand-in for the exercise.
#[derive(Deserialize, TS)]
struct ReceiveRequest {
    exercise: Exercise,
    /// The students in order of variant. Empty to accept any name on any variant.
    class: Vec<String>,
}

impl Request for ReceiveRequest {
    type Response = Vec<Submission>;
    type Progress = ();

    fn run(self, context: &mut Context) -> Reply<Self::Response> {
        Ok(context.files.iter().map(|bytes| lessons::receive(&self.exercise, &self.class, bytes)).collect())
    }
}

/// Sets rows that were marked without a class list against one, as the `mark` workflow does.
#[derive(Deserialize, TS)]
struct TallyRequest {
    exercise: Exercise,
    class: Vec<String>,
    aliases: Vec<(String, u32)>,
    rows: Vec<MarkRow>,
}

impl Request for TallyRequest {
    type Response = Vec<MarkRow>;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<Self::Response> {
        Ok(lessons::tally(&self.exercise, &self.class, &self.aliases, self.rows))
    }
}
