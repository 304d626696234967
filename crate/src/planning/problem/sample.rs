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
        model.stages.iter_mut().for_each(|stage| stage.days = stage.days.with_sampled_outages());
        Cow::Owned(model)
    }
}
