//! Released names that the engine itself no longer uses. Their old modules export them.

#![allow(deprecated)]

#[deprecated(note = "renamed to `Cutoff`")]
pub type Bar = crate::planning::Cutoff;

#[deprecated(note = "renamed to `PlannedStage`")]
pub type Situation<'m> = crate::planning::PlannedStage<'m>;

impl<'m> crate::planning::PlannedStage<'m> {
    #[deprecated(note = "it writes out every day of every scenario; use `intact_states` and `state`")]
    pub fn days(&self) -> &'m [crate::planning::OperatingDay] {
        self.calendar().listed()
    }

    #[deprecated(note = "it writes out every day of every scenario; use `state`")]
    pub fn period(&self, key: crate::planning::StateKey) -> &'m crate::planning::OperatingPeriod {
        &self.days()[key.day].periods[key.period]
    }
}

impl crate::analysis::Outage {
    /// The line that names the loss of a circuit or a corridor. Zero for a listed contingency.
    #[deprecated(note = "a listed contingency has no one line; match on the outage")]
    pub fn line(self) -> usize {
        if let Self::Circuit(line) | Self::Corridor(line) = self { line } else { 0 }
    }
}

/// A stage's `days` were released as a list.
impl std::ops::Deref for crate::planning::problem::Calendar {
    type Target = Vec<crate::planning::OperatingDay>;

    fn deref(&self) -> &Self::Target {
        self.listed()
    }
}

impl<'a> IntoIterator for &'a crate::planning::problem::Calendar {
    type Item = &'a crate::planning::OperatingDay;
    type IntoIter = std::slice::Iter<'a, crate::planning::OperatingDay>;

    fn into_iter(self) -> Self::IntoIter {
        self.listed().iter()
    }
}

/// It never exported anything.
#[deprecated(note = "`Assessor` runs AC physics")]
pub mod ac {}

#[deprecated(note = "use `planning::lp_file`")]
pub mod dc {
    pub use crate::planning::solve::{lp_file, seeds};
}

#[deprecated(note = "use `planning::plan`")]
pub mod methods {
    pub use crate::planning::solve::registry::{prove, proves, search};

    pub mod population {
        pub use crate::planning::solve::population::{VARIANCE, default_budget};
        use crate::search::Swarm;
        use crate::study::Method;

        /// The search over real positions that a method stands for, if it is one.
        pub fn swarm_of(method: Method) -> Option<Swarm> {
            match method {
                Method::So => Some(Swarm::Snake),
                Method::Sca => Some(Swarm::SineCosine),
                Method::SoScaParallel => Some(Swarm::ParallelHybrid),
                Method::SoScaSeries => Some(Swarm::SeriesHybrid),
                Method::Pso => Some(Swarm::Particles),
                Method::Mabc => Some(Swarm::Bees),
                _ => None,
            }
        }
    }
}

#[deprecated(note = "use the standard library's `sort_by` with `f64::total_cmp`")]
pub mod order {
    /// Stable sorting by a number.
    pub trait SortByNumber<T> {
        fn sort_rising(&mut self, key: impl FnMut(&T) -> f64);
        fn sort_falling(&mut self, key: impl FnMut(&T) -> f64);
    }

    impl<T> SortByNumber<T> for [T] {
        fn sort_rising(&mut self, mut key: impl FnMut(&T) -> f64) {
            self.sort_by(|a, b| key(a).total_cmp(&key(b)));
        }

        fn sort_falling(&mut self, mut key: impl FnMut(&T) -> f64) {
            self.sort_rising(|item| -key(item));
        }
    }
}
