//! The one study model: a network, what may be built, the conditions it runs under, the criteria
//! to meet, the physics and the method. Plain data, in the user's units.

mod cascade;
mod compare;
mod criteria;
mod economics;
mod elements;
mod equipment;
mod expansion;
mod forecast;
mod frontier;
mod method;
mod operation;
mod plan;
mod security;
mod sweep;
mod uncertainty;

pub use cascade::*;
pub use compare::*;
pub use criteria::*;
pub use economics::*;
pub(crate) use elements::*;
pub use equipment::*;
pub use expansion::*;
pub use forecast::*;
pub use frontier::*;
pub use method::*;
pub use operation::*;
pub use plan::*;
pub use security::*;
pub use sweep::*;
pub use uncertainty::*;

use crate::network::{Network, Problem, Review};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// Everything needed to repeat a piece of work.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Study {
    pub name: String,
    pub description: String,
    /// What was assumed or left out, in the study or in reading its network, and can change a result.
    pub assumptions: Vec<String>,
    /// What running the study does.
    pub command: StudyCommand,
    pub physics: Physics,
    pub equipment: Equipment,
    pub operation: Operation,
    pub criteria: Criteria,
    pub economics: Economics,
    pub search: SearchSettings,
    pub cascade: CascadeSettings,
    pub frontier: FrontierSettings,
    pub compare: CompareSettings,
    pub sweep: SweepSettings,
    pub forecast: Option<ForecastSettings>,
    /// The plan that every command but a search applies to the network.
    pub plan: Plan,
    pub network: Network,
}

/// The command that a study runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum StudyCommand {
    #[default]
    Plan,
    Check,
    Flow,
    Opf,
    Cascade,
    Frontier,
    Compare,
    Sweep,
    Fault,
    Margin,
    /// Forecast, plans for L1 and L2, their cascades, and a comparison of methods.
    Full,
}

/// The equations that power obeys.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Physics {
    /// Active power alone, linear and lossless.
    Dc,
    /// DC with piecewise-linear losses.
    DcLosses,
    /// The full nonlinear equations, with voltage and reactive power.
    #[default]
    Ac,
}

impl Study {
    /// A study of this network with every setting at its default.
    pub fn of(network: Network) -> Self {
        Self { name: network.name.clone(), network, ..Self::default() }
    }

    /// Everything that stops this study from running.
    pub fn problems(&self) -> Vec<Problem> {
        let mut review = Review { problems: self.network.problems() };
        self.equipment.review(self, &mut review);
        self.operation.review(self, &mut review);
        self.criteria.review(&mut review);
        self.criteria.review_security(self, &mut review);
        self.economics.review(&mut review);
        self.search.review(&mut review);
        self.cascade.review(self, &mut review);
        self.frontier.review(self, &mut review);
        self.compare.review(self, &mut review);
        self.sweep.review(self, &mut review);
        if let Some(forecast) = &self.forecast {
            forecast.review(&mut review);
        }
        review.problems
    }

    /// The first of [`Self::problems`], as an error.
    pub fn validate(&self) -> Result<(), Problem> {
        self.problems().into_iter().next().map_or(Ok(()), Err)
    }
}
