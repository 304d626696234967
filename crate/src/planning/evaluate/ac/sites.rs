//! Which buses get a reactive source. The SCOPF prices MVAr alone, so it opens every site
//! that saves any; this closes those that do not repay their fixed cost.

use super::grids::Source;
use super::run::{Run, Setback, Settled};
use crate::planning::problem::Asset;

/// Closing a site is tried only if its fixed cost is at least this share of what its size costs.
const FIXED_COST_WORTH_SAVING: f64 = 0.002;

/// A site whose fixed cost is this many times its size's is not worth moving, only closing.
const FIXED_COST_DOMINATES: f64 = 10.0;

/// A node and the size of its source.
type Site = (usize, f64);

impl Run<'_, '_> {
    /// Settles the states, then tries to do without each new site, smallest first.
    pub fn size(&mut self, most_cost: f64) -> Result<Settled, Setback> {
        let mut sources = self.sources.clone();
        let mut best = self.settle(&sources, most_cost)?;
        let fixed = self.fixed_cost();
        if fixed == 0.0 || best.scopf.cost() + fixed >= most_cost {
            return Ok(best);
        }
        let mut tried = Vec::new();
        loop {
            let untried = self.new_sites(&best).into_iter().filter(|site| !tried.contains(&site.0));
            let smallest = untried.min_by(|a, b| a.1.total_cmp(&b.1));
            let Some(site) =
                smallest.filter(|site| fixed >= FIXED_COST_WORTH_SAVING * site.1 * sources[0].price)
            else {
                return Ok(best);
            };
            tried.push(site.0);
            let other = self.without(site, &best, &sources);
            if let Some(other) = other.filter(|other| self.whole_cost(other) < self.whole_cost(&best)) {
                best = other;
                sources
                    .iter_mut()
                    .filter(|source| source.node == site.0)
                    .for_each(|source| source.room = 0.0);
            }
        }
    }

    /// Settles the states with one site closed. Another may open in its place, if it repays a fixed
    /// cost spread over the closed one's size.
    fn without(&mut self, (node, size): Site, best: &Settled, sources: &[Source]) -> Option<Settled> {
        let (fixed, sites) = (self.fixed_cost(), self.new_sites(best));
        let among = |sites: &[Site], node: usize| sites.iter().any(|site| site.0 == node);
        let offered = |source: &Source| match source.node {
            closed if closed == node => Source { room: 0.0, ..*source },
            open if source.installed > 0.0 || among(&sites, open) => *source,
            _ if fixed > FIXED_COST_DOMINATES * size * source.price && sites.len() > 1 => {
                Source { room: 0.0, ..*source }
            }
            _ => Source { price: source.price + fixed / size, ..*source },
        };
        let offered: Vec<Source> = sources.iter().map(offered).collect();
        let other = self.settle(&offered, best.scopf.cost() + fixed).ok()?;
        let now = self.new_sites(&other);
        if now.iter().all(|site| among(&sites, site.0)) {
            return Some(other);
        }
        // Once open, a site's MVAr cost what any other's do.
        let open = sources.iter().filter(|source| source.installed > 0.0 || among(&now, source.node));
        self.settle(&open.copied().collect::<Vec<_>>(), f64::INFINITY).ok()
    }

    fn fixed_cost(&self) -> f64 {
        let model = self.planned.model;
        let price = model.study.equipment.reactive.as_ref().map_or(0.0, |offer| offer.fixed_cost);
        price * model.asset_factor(self.planned.stage, Asset::Reactive)
    }

    fn new_sites(&self, settled: &Settled) -> Vec<Site> {
        let is_new = |site: &Site| self.planned.installed.reactive.iter().all(|old| old.0 != site.0);
        settled.scopf.sizes.reactive.iter().copied().filter(is_new).collect()
    }

    fn whole_cost(&self, settled: &Settled) -> f64 {
        settled.scopf.cost() + self.fixed_cost() * self.new_sites(settled).len() as f64
    }
}
