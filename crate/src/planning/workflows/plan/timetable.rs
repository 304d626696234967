//! How one time limit is shared among the search, the full check and the fresh paths.

use super::outline::time_limit_s;
use crate::planning::Refusal;
use crate::planning::evaluate::check_estimate_ms;
use crate::planning::problem::Model;
use crate::planning::workflows::check;
use crate::planning::workflows::machine::Context;
use crate::study::Plan;
use crate::wording::{figure, rounded};

/// A task watches the clock itself. One that is stuck in a long solve is ended this much later.
pub(super) const GRACE_MS: f64 = 1500.0;

/// The largest shares of the limit that the search gives up to the check, and to the fresh paths.
const CHECK_SHARE: f64 = 0.5;
const PATHS_SHARE: f64 = 0.15;

const RADIAL_SHARE: f64 = 0.03;

/// Estimates from size alone are rough, so this many times as much is set aside.
const MARGIN: f64 = 1.5;
/// What it may take to replace the workers that the search's end has killed, and to set up each path.
const START_UP_MS: f64 = 1000.0;
const PATH_OVERHEAD_MS: f64 = 10.0;

pub(super) struct Timetable {
    pub started_ms: f64,
    /// The end of the trials and the proof.
    pub search_ends_ms: f64,
    /// Set if the limit cannot hold.
    pub warning: Option<String>,
    /// An estimate, with the workers sharing it.
    pub check_ms: f64,
    limit_ms: f64,
    paths_ms: f64,
}

impl Timetable {
    pub fn new(context: &Context, model: &Model, paths: usize) -> Result<Self, Refusal> {
        let (limit_ms, nothing) = (time_limit_s(model.study) * 1e3, Plan::default());
        let check_ms = check::duration_ms(context, model, &nothing)?;
        // A path is one scenario.
        let path_ms = match paths {
            0 => 0.0,
            _ => check_estimate_ms(&Model::at_forecast(model.study)?, &nothing),
        };
        let rounds = paths.div_ceil(context.workers) as f64;
        let paths_ms =
            if paths == 0 { 0.0 } else { START_UP_MS + rounds * (MARGIN * path_ms + PATH_OVERHEAD_MS) };
        let is_too_long = check_ms > limit_ms;
        let warning = is_too_long.then(|| {
            format!(
                "One full check of a plan takes roughly {} s, which is longer than the time limit of {} s. \
                 The search keeps to the limit, and the check follows it.",
                rounded(check_ms.max(100.0) / 1e3),
                figure(time_limit_s(model.study))
            )
        });
        // No time that the search gave up would save such a limit.
        let reserve_ms = if is_too_long {
            0.0
        } else {
            (MARGIN * check_ms).min(CHECK_SHARE * limit_ms) + paths_ms.min(PATHS_SHARE * limit_ms)
        };
        let started_ms = context.now_ms();
        let search_ends_ms = started_ms + limit_ms - reserve_ms;
        Ok(Self { started_ms, search_ends_ms, warning, limit_ms, check_ms, paths_ms })
    }

    pub fn has_room_for_check(&self, context: &Context) -> bool {
        self.check_ms <= self.left_ms(context).max(0.0) + GRACE_MS
    }

    /// The limit, or a moment more if the phases before have taken the paths' time.
    pub fn paths_end_ms(&self, context: &Context) -> f64 {
        context.now_ms() + self.left_ms(context).max(self.paths_ms.min(GRACE_MS).min(self.limit_ms / 2.0))
    }

    /// The time for finding what a plan pays for radial supply: what is left, or a little more than the limit.
    pub fn radial_ms(&self, context: &Context) -> f64 {
        (self.left_ms(context) - self.paths_ms).max(RADIAL_SHARE * self.limit_ms)
    }

    /// For the result, once the check is over: why the limit did not hold.
    pub fn note(&self, context: &Context) -> Option<String> {
        let late_ms = -self.left_ms(context);
        let late = || format!("The full check ended {} s after the time limit.", rounded(late_ms / 1e3));
        self.warning.clone().or_else(|| (late_ms > 2.0 * GRACE_MS).then(late))
    }

    fn left_ms(&self, context: &Context) -> f64 {
        self.started_ms + self.limit_ms - context.now_ms()
    }
}
