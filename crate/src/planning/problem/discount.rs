//! What money spent at some time is worth at the start of the first stage.

use crate::planning::problem::Model;
use crate::study::Annuities;

impl Model<'_> {
    /// What one unit of price adds to the cost, for equipment of a given life bought in a stage.
    /// An annuity is paid in every year from then to the end of the horizon, or of the life.
    pub fn capital_factor(&self, stage: usize, lifetime: fn(&Annuities) -> f64) -> f64 {
        let (own, annuities) = (&self.stages[stage], self.study.economics.annualise.as_ref());
        match (self.study.operation.yearly_rate(), annuities) {
            (None, None) => own.cost_factor,
            (None, Some(annuities)) => own.cost_factor * annuities.factor(lifetime(annuities)),
            (Some(0.0), None) => 1.0,
            (Some(rate), None) => (1.0 + rate).powf(-own.start),
            (Some(rate), Some(annuities)) => {
                let life = lifetime(annuities);
                annuities.factor(life) * present_years(rate, own.start, self.horizon().min(own.start + life))
            }
        }
    }

    /// What one dollar a year, spent through a stage, adds to the cost.
    pub fn running_factor(&self, stage: usize) -> f64 {
        let own = &self.stages[stage];
        let years = match self.study.operation.yearly_rate() {
            Some(rate) => present_years(rate, own.start, own.start + own.years),
            None if self.study.economics.annualise.is_some() => own.cost_factor,
            None => own.cost_factor * own.years,
        };
        years / self.study.network.dollars_per_cost_unit
    }

    /// What follows a cost in words: " a year" if the total is the cost of one year.
    pub(crate) fn cost_period(&self) -> &'static str {
        if self.is_yearly() { " a year" } else { "" }
    }

    /// Whether the total is the cost of one year.
    pub(crate) fn is_yearly(&self) -> bool {
        let is_one_year = self.study.operation.yearly_rate().is_none() || self.horizon() == 1.0;
        self.study.economics.annualise.is_some() && self.stages.len() == 1 && is_one_year
    }

    /// Years from the start of the first stage to the end of the last.
    fn horizon(&self) -> f64 {
        self.stages.iter().map(|stage| stage.start + stage.years).fold(0.0, f64::max)
    }
}

/// The present value of 1 a year between two times. Year `k` counts `(1 + r)^-k`, and a part of a
/// year counts in proportion, so the value of a span is the sum of its parts'.
fn present_years(rate: f64, from: f64, to: f64) -> f64 {
    if rate == 0.0 {
        return to - from;
    }
    let (first, log) = (from.floor(), rate.ln_1p());
    let since_first = |time: f64| {
        let (whole, part) = ((time - first).floor(), (time - first).fract());
        (-whole * log).exp_m1() / (-log).exp_m1() + part * (-whole * log).exp()
    };
    (-first * log).exp() * (since_first(to) - since_first(from))
}

#[cfg(test)]
mod tests {
    use super::present_years;

    #[test]
    fn years_match_the_annuity_due_and_add_up() {
        // An annuity due of ten years at 8% is 7.246888 in the tables.
        assert!((present_years(0.08, 0.0, 10.0) - 7.246888).abs() < 1e-6);
        assert!((present_years(0.25, 1.5, 2.25) - (0.5 * 0.8 + 0.25 * 0.64)).abs() < 1e-12);
        let parts = present_years(0.08, 0.0, 3.7) + present_years(0.08, 3.7, 10.0);
        assert!((parts - present_years(0.08, 0.0, 10.0)).abs() < 1e-12);
    }
}
