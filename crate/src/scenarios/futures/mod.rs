//! Uncertain demand: Monte Carlo paths through the stages, and the few scenarios that stand for them.

mod fan;
mod sampler;
mod selection;
#[cfg(test)]
mod tests;

pub use fan::Fan;
pub use sampler::Sampler;

use crate::study::Uncertainty;
use std::cell::RefCell;

/// One way in which demand may turn out.
#[derive(Clone, Debug, PartialEq)]
pub struct Scenario {
    pub probability: f64,
    /// By stage and node: demand as a multiple of the forecast.
    pub load: Vec<Vec<f64>>,
}

impl Scenario {
    /// The forecast itself, for certain.
    pub fn certain(stages: usize, nodes: usize) -> Self {
        Self { probability: 1.0, load: vec![vec![1.0; nodes]; stages] }
    }
}

thread_local! {
    /// Every request about a study asks for the same reduction, which is worth a tenth of a second.
    static LAST: RefCell<Option<(Sampler, Vec<Scenario>)>> = const { RefCell::new(None) };
}

impl Sampler {
    /// The scenarios to plan for: those given, or the paths that fast forward selection keeps.
    pub fn scenarios(&self) -> Vec<Scenario> {
        let Uncertainty { given, scenarios, .. } = &self.settings;
        if !given.is_empty() {
            let total: f64 = given.iter().map(|given| given.probability).sum();
            let scenarios = given.iter().map(|given| Scenario {
                probability: given.probability / total,
                load: given.demand.iter().map(|&multiple| vec![multiple; self.nodes]).collect(),
            });
            return scenarios.collect();
        }
        if *scenarios == 1 || self.width() == 0 {
            return vec![Scenario::certain(self.means.len(), self.nodes)];
        }
        LAST.with_borrow_mut(|last| {
            last.take_if(|(sampler, _)| sampler != self);
            last.get_or_insert_with(|| (self.clone(), self.reduce())).1.clone()
        })
    }

    /// Lowest demand first.
    fn reduce(&self) -> Vec<Scenario> {
        let (tree, width) = (self.tree(), self.width());
        let path = |index: usize| &tree[index * width..][..width];
        let mut kept = selection::fast_forward(&tree, width, self.settings.scenarios as usize);
        let total = |index: usize| path(index).iter().sum::<f32>();
        kept.sort_by(|a, b| total(a.0).total_cmp(&total(b.0)));
        kept.into_iter().map(|(index, probability)| self.scenario(path(index), probability)).collect()
    }
}
