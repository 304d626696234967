//! Operating states: stage x scenario x period x contingency, each with its weight. They are listed
//! as they are needed, and never stored.

use crate::analysis::Outage;
use crate::network::{GeneratorKind, Grid, Outputs};
use crate::planning::problem::{Calendar, PlannedStage};
use std::borrow::Cow;
use std::ops::Range;

/// One period of one day, intact or after an outage.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateKey {
    pub day: usize,
    pub period: usize,
    pub outage: Option<Outage>,
}

impl StateKey {
    /// The same period with no outage.
    pub fn intact(self) -> Self {
        Self { outage: None, ..self }
    }
}

impl<'m> PlannedStage<'m> {
    pub(crate) fn calendar(&self) -> &'m Calendar {
        &self.model.stages[self.stage].days
    }

    /// Whether it covers all of its stage's periods.
    pub(crate) fn is_whole(&self) -> bool {
        self.periods.len() == self.calendar().period_count()
    }

    /// The intact state of every period, in order.
    pub fn intact_states(&self) -> impl Iterator<Item = StateKey> + use<'m> {
        let calendar = self.calendar();
        self.periods.clone().map(|number| calendar.key(number))
    }

    /// The same, those with most demand first.
    pub(crate) fn heaviest_first(&self) -> impl Iterator<Item = StateKey> + Clone + use<'m> {
        self.calendar().heaviest_first(&self.model.stages[self.stage].grid, self.periods.clone())
    }

    /// The intact state with the most demand; the first, if several tie.
    pub fn peak(&self) -> StateKey {
        self.heaviest_first().next().unwrap_or_default()
    }

    /// A period's intact state, then its outages.
    pub(crate) fn states_of(&self, intact: StateKey) -> impl Iterator<Item = StateKey> + Clone {
        let outages = if self.calendar().outage_scale(intact.day) > 0.0 { &self.outages[..] } else { &[] };
        [intact]
            .into_iter()
            .chain(outages.iter().map(move |&outage| StateKey { outage: Some(outage), ..intact }))
    }

    /// Every state, in order.
    pub(crate) fn states(&self) -> impl Iterator<Item = StateKey> {
        self.intact_states().flat_map(|intact| self.states_of(intact))
    }

    pub(crate) fn state_count(&self) -> u64 {
        self.periods.len() as u64 * (1 + self.outages.len() as u64)
    }

    pub(crate) fn has_state(&self, key: StateKey) -> bool {
        self.calendar().number(key).is_some_and(|number| self.periods.contains(&number))
            && key.outage.is_none_or(|outage| self.outages.binary_search(&outage).is_ok())
    }

    /// Its periods in runs of about this many. Storage cycles through a day, so with it no day is cut.
    pub(crate) fn runs(&self, length: usize) -> Vec<Range<usize>> {
        let (mut runs, mut start, end) = (Vec::new(), self.periods.start, self.periods.end);
        while start < end {
            let may_start =
                |&number: &usize| self.stores.is_empty() || self.calendar().key(number).period == 0;
            let next = (start.saturating_add(length.max(1))..end).find(may_start).unwrap_or(end);
            runs.push(std::mem::replace(&mut start, next)..next);
        }
        runs
    }

    /// The hours in a year that a state is expected to last.
    pub(crate) fn hours(&self, key: StateKey) -> f64 {
        let calendar = self.calendar();
        let share =
            key.outage.map_or(1.0, |outage| self.outage_share(outage) * calendar.outage_scale(key.day));
        calendar.weight(key.day) * calendar.period(key).hours * share
    }

    /// Total active demand in a state.
    pub fn demand(&self, key: StateKey) -> f64 {
        self.grid.nodes.iter().zip(self.calendar().load(key)).map(|(node, load)| node.pd * load).sum()
    }

    /// The grid in one state: the period's demand and wind, less the outage and what that cuts off.
    pub fn state(&self, key: StateKey) -> Grid {
        self.after_outage(key, self.in_period(key))
    }

    /// A period's intact `grid` in one of its states.
    pub(super) fn after_outage(&self, key: StateKey, mut grid: Grid) -> Grid {
        if let Some(outage) = key.outage {
            outage.apply(&mut grid);
            self.model.security.emergency.impose(&mut grid);
            self.model.security.emergency.release(outage, &mut grid);
        }
        if self.has_dependent_injections
            && let Cow::Owned(stopped) = grid.with_unfed_stopped(Outputs::Free)
        {
            return stopped;
        }
        grid
    }

    /// The intact grid with a period's demand and wind. The units' `p` follow total demand.
    pub(crate) fn in_period(&self, key: StateKey) -> Grid {
        let (mut grid, wind, following) =
            (self.grid.clone(), self.calendar().period(key).wind, self.following(key));
        for (node, load) in grid.nodes.iter_mut().zip(self.calendar().load(key)) {
            node.pd *= load;
            node.qd *= load;
        }
        for generator in
            grid.generators.iter_mut().filter(|generator| generator.kind != GeneratorKind::Converter)
        {
            generator.p *= following;
            if let Some(shares) = self.calendar().availability(generator) {
                generator.pmax *= shares[key.period];
                generator.pmin = generator.pmin.min(generator.pmax);
                generator.p = generator.p.min(generator.pmax);
            } else if generator.kind == GeneratorKind::Wind {
                generator.pmax = if wind == 0.0 { 0.0 } else { generator.pmax * wind };
                generator.pmin = generator.pmin.min(0.0);
                generator.p = generator.p.min(generator.pmax);
            }
        }
        grid
    }

    /// A state in words, such as "with one circuit of 2-6 out (stage 2)".
    pub(crate) fn describe(&self, key: StateKey) -> String {
        let label = match key.outage {
            None => "with the grid intact".to_string(),
            Some(outage) => format!("with {} out", self.model.describe_outage(outage)),
        };
        let named = |name: &str, kind: &str, index: usize| match name {
            "" => format!("{kind} {}", index + 1),
            name => name.to_string(),
        };
        let calendar = self.calendar();
        let period = if calendar.has_profiles() { "hour" } else { "period" };
        let parts = [
            (self.model.stages.len() > 1).then(|| named("", "stage", self.stage)),
            (calendar.day_count() > 1).then(|| named(&calendar.name(key.day), "day", key.day)),
            (calendar.periods_of(key.day).len() > 1)
                .then(|| named(&calendar.period(key).name, period, key.period)),
        ];
        let parts: Vec<String> = parts.into_iter().flatten().collect();
        if parts.is_empty() { label } else { format!("{label} ({})", parts.join(", ")) }
    }
}
