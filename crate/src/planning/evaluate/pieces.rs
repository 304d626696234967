//! How a full check is cut into pieces that any worker can take. The cuts follow from the study and
//! the plan alone, so the result does not depend on who does the work.

use super::ac;
use crate::planning::problem::{Model, PlannedStage, Sizes};
use crate::study::Physics;
use std::ops::Range;

/// The time that one piece should take.
const PIECE_MS: f64 = 400.0;

/// One piece of a check.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Piece {
    Whole,
    /// Some states of one stage. The intact grid belongs to the piece whose outages start at 0.
    States {
        stage: usize,
        periods: Range<usize>,
        outages: Range<usize>,
        earlier_states: u64,
    },
    /// The criteria, the caps and the equipment's cost: all that the other pieces leave.
    Rest,
}

pub(super) struct Layout {
    pub pieces: Vec<Piece>,
    pub states: u64,
    /// A rough figure for one worker.
    pub estimate_ms: f64,
}

impl Layout {
    pub fn new(model: &Model, choice: &[u8], given: &[Sizes]) -> Self {
        let state_ms = state_ms(model);
        let most_states = ((PIECE_MS / state_ms) as usize).max(1);
        let (mut pieces, mut states, mut is_tied) = (Vec::new(), 0, false);
        for stage in 0..model.space.stages {
            let planned =
                PlannedStage::new(model, stage, &model.space.standing(choice, stage)).with_sizes(None, given);
            is_tied |= planned.may_size_storage()
                || model.study.physics == Physics::Ac && ac::ties_all_states(&planned);
            // Each piece would have to find the existing violations again.
            is_tied |= model.study.criteria.accept_existing;
            // Storage is scheduled for a day's outages together, and a dispatch for a period's.
            let (count, step) = (
                planned.outages.len(),
                if planned.stores.is_empty() && !planned.limits_redispatch() {
                    most_states
                } else {
                    usize::MAX
                },
            );
            for periods in planned.runs(most_states / (1 + count)) {
                for first in (0..count.max(1)).step_by(step) {
                    let outages = first..first.saturating_add(step).min(count);
                    let own = periods.len() as u64 * (outages.len() as u64 + u64::from(first == 0));
                    pieces.push(Piece::States {
                        stage,
                        periods: periods.clone(),
                        outages,
                        earlier_states: states,
                    });
                    states += own;
                }
            }
        }
        pieces.push(Piece::Rest);
        let estimate_ms = states as f64 * state_ms;
        let pieces = if is_tied || estimate_ms <= 2.0 * PIECE_MS { vec![Piece::Whole] } else { pieces };
        Self { pieces, states, estimate_ms }
    }
}

/// The time to solve one state in WebAssembly, to within a factor of a few.
fn state_ms(model: &Model) -> f64 {
    let per_element_ms = match model.study.physics {
        Physics::Dc => 1.5e-4,
        Physics::DcLosses => 5e-4,
        Physics::Ac => 4e-3,
    };
    // Other rules rebuild each state's grid, and a limit on redispatch has each solved several times.
    let by_rules = match &model.security {
        rules if rules.redispatch.is_some() => 6.0,
        rules if rules.is_textbook => 1.0,
        _ => 2.0,
    };
    by_rules * per_element_ms * (model.grid().nodes.len() + model.grid().lines.len()) as f64
}
