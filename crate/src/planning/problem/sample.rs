//! A cheaper model for searches: where shedding has a price, one scenario's outages stand for all.

use crate::planning::problem::Model;
use crate::study::Physics;
use std::borrow::Cow;

impl Model<'_> {
    /// Whether a search only estimates what outages shed. A target must be met by the true cost.
    pub fn samples_outages(&self) -> bool {
        let study = self.study;
        study.operation.uncertainty.as_ref().is_some_and(|uncertainty| uncertainty.sample_outages)
            && study.economics.shedding_dollars_per_mwh.is_some()
            && study.physics == Physics::Ac
            && study.search.target.is_none()
    }

    /// The model that searches assess plans against. A check never uses it.
    pub fn for_search(&self) -> Cow<'_, Self> {
        if !self.samples_outages() {
            return Cow::Borrowed(self);
        }
        let mut model = self.clone();
        for stage in &mut model.stages {
            let scenarios = stage.days.chunks_mut(self.study.operation.days.len().max(1));
            let mut weighed: Vec<_> =
                scenarios.map(|days| (days.iter().map(|day| day.weight).sum::<f64>(), days)).collect();
            let year: f64 = weighed.iter().map(|scenario| scenario.0).sum();
            let likeliest = (0..weighed.len()).max_by(|&a, &b| weighed[a].0.total_cmp(&weighed[b].0));
            for (index, (weight, days)) in weighed.iter_mut().enumerate().filter(|_| year > 0.0) {
                let scale = if Some(index) == likeliest { year / *weight } else { 0.0 };
                days.iter_mut().for_each(|day| day.outage_scale = scale);
            }
        }
        Cow::Owned(model)
    }
}
