//! Plain values that a host needs, and should not work out a second time.

use super::{Command, Context, Reply, Request};
use crate::formats;
use crate::network::{Bus, BusId, Corridor, Network, Unit};
use crate::planning::PlanResult;
use crate::study::Study;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use ts_rs::TS;

pub(super) const COMMANDS: &[Command] = &[
    Command::new::<DecodeRequest>("decode"),
    Command::new::<BlanksRequest>("blanks"),
    Command::new::<PathShiftRequest>("path_shift"),
    Command::new::<SavedStudyRequest>("saved_study"),
    Command::new::<SavedResultRequest>("saved_result"),
];

/// The text of the file that comes with it, such as a class list, in whatever encoding it was saved.
#[derive(Deserialize, TS)]
struct DecodeRequest {}

impl Request for DecodeRequest {
    type Response = String;
    type Progress = ();

    fn run(self, context: &mut Context) -> Reply<String> {
        Ok(formats::decode_text(context.files.first().ok_or("There is no file to read.")?)?)
    }
}

/// A study and each of its elements with every field at its default.
#[derive(Deserialize, TS)]
struct BlanksRequest {}

#[derive(Default, Serialize, TS)]
struct Blanks {
    study: Study,
    bus: Bus,
    corridor: Corridor,
    unit: Unit,
}

impl Request for BlanksRequest {
    type Response = Blanks;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<Blanks> {
        Ok(Blanks::default())
    }
}

/// The phase shift, in degrees, that a new corridor needs to run beside the network.
#[derive(Deserialize, TS)]
struct PathShiftRequest {
    network: Network,
    from: BusId,
    to: BusId,
}

impl Request for PathShiftRequest {
    type Response = f64;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<f64> {
        Ok(self.network.shift_between(self.from, self.to))
    }
}

/// The study file or link that comes with it, whatever errors its study has.
#[derive(Deserialize, TS)]
struct SavedStudyRequest {}

impl Request for SavedStudyRequest {
    type Response = formats::Opened;
    type Progress = ();

    fn run(self, context: &mut Context) -> Reply<formats::Opened> {
        Ok(formats::open_unreviewed(context.files.first().ok_or("There is no file to read.")?)?)
    }
}

/// What was saved with a study, if it is a whole and well-formed result of a search.
#[derive(Deserialize, TS)]
struct SavedResultRequest {
    #[ts(type = "unknown")]
    saved: Value,
}

impl Request for SavedResultRequest {
    type Response = Option<PlanResult>;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<Option<PlanResult>> {
        Ok(crate::json::read(&self.saved).ok())
    }
}
