//! The columns that say what is built, and the rows that keep them a plan.

use crate::network::Line;
use crate::numeric::milp::{Milp, Sum};
use crate::planning::problem::{Candidate, Choice, Model, Place};

/// One way in which a line may stand.
#[derive(Clone, Debug)]
pub(super) struct Setting {
    /// With its circuits and its compensated reactance.
    pub line: Line,
    /// The type that it is given, such as of compensation; 0 for none.
    pub kind: u8,
    /// 1 if the line stands so, else 0.
    pub chosen: Sum,
}

/// The first columns of every model.
#[derive(Clone, Debug)]
pub(in crate::planning::solve) struct Design {
    /// The columns alone, free of cost.
    pub columns: Milp,
    /// The cost that one unit of the objective stands for.
    pub unit: f64,
    /// By stage and item: binary `k` is 1 if more than `k` stand, which also orders identical
    /// circuits. For an item with types it is 1 if type `k + 1` stands.
    binaries: Vec<Vec<Vec<usize>>>,
    /// By stage and line.
    pub(super) settings: Vec<Vec<Vec<Setting>>>,
    /// The columns for a count and a type together, each with the two sums whose product it is.
    products: Vec<(usize, [Sum; 2])>,
    /// Sums that must be zero, to make those columns products.
    ties: Vec<Sum>,
}

impl Design {
    pub fn new(model: &Model, columns: Milp, unit: f64) -> Self {
        let (binaries, settings) = (Vec::new(), Vec::new());
        let mut design = Self { columns, unit, binaries, settings, products: Vec::new(), ties: Vec::new() };
        for stage in 0..model.space.stages {
            let binaries = model.space.candidates.iter().map(|candidate| {
                let name = candidate_name(model, candidate);
                (1..=candidate.most)
                    .map(|k| design.columns.add_binary(format_args!("{name}_{k}_s{}", stage + 1)))
                    .collect()
            });
            let binaries = binaries.collect();
            design.binaries.push(binaries);
        }
        let mut typed = vec![None; model.grid().lines.len()];
        for (item, candidate) in model.space.candidates.iter().enumerate().filter(|(_, own)| own.is_type()) {
            candidate.place.line().into_iter().for_each(|line| typed[line] = Some(item));
        }
        for stage in 0..model.space.stages {
            let items =
                typed.iter().enumerate().map(|(line, &typed)| (line, [model.space.circuit_on(line), typed]));
            let settings =
                items.map(|(line, items)| design.add_settings(model, stage, line, items)).collect();
            design.settings.push(settings);
        }
        design
    }

    /// A line's `items` are the one that adds circuits and the one that gives it a type.
    fn add_settings(
        &mut self,
        model: &Model,
        stage: usize,
        index: usize,
        items: [Option<usize>; 2],
    ) -> Vec<Setting> {
        let [counts, types] =
            items.map(|item| item.map_or(Vec::new(), |item| self.binaries[stage][item].clone()));
        let at_least =
            |n: usize| if n == 0 { Sum::constant(1.0) } else { Sum::of(counts.get(n - 1).copied()) };
        let exactly: Vec<Sum> =
            (0..=counts.len()).map(|n| at_least(n).plus(&at_least(n + 1), -1.0)).collect();
        let untyped = Sum::constant(1.0).plus(&Sum::of(types.iter().copied()), -1.0);
        let typed: Vec<Sum> =
            [untyped].into_iter().chain(types.iter().map(|&column| Sum::of([column]))).collect();

        let (mut settings, mut by_type) = (Vec::new(), typed.clone());
        for (added, count) in exactly.iter().enumerate() {
            let mut by_count = count.clone();
            for (kind, has_kind) in typed.iter().enumerate() {
                let mut line = model.grid().lines[index];
                for (item, amount) in items.into_iter().zip([added, kind]) {
                    item.into_iter()
                        .for_each(|item| model.space.of(item).change_line(&mut line, amount as u8));
                }
                let chosen = if types.is_empty() {
                    count.clone()
                } else {
                    let name =
                        format_args!("setting_{}_{added}_{kind}_s{}", line_name(model, index), stage + 1);
                    let column = self.columns.add_column(name, 0.0, [0.0, 1.0]);
                    self.products.push((column, [count.clone(), has_kind.clone()]));
                    by_count.add(column, -1.0);
                    by_type[kind].add(column, -1.0);
                    Sum::of([column])
                };
                settings.push(Setting { line, kind: kind as u8, chosen });
            }
            self.ties.extend((!types.is_empty()).then_some(by_count));
        }
        self.ties.extend(by_type.into_iter().skip(1));
        settings
    }

    /// How many of an item stand in a stage.
    pub(super) fn count(&self, stage: usize, item: usize) -> Sum {
        Sum::of(self.binaries[stage][item].iter().copied())
    }

    /// The columns with their costs and rows, and the investment they make.
    pub fn free(&self, model: &Model) -> (Milp, Sum) {
        let (mut milp, space) = (self.columns.clone(), &model.space);
        let last = space.stages - 1;
        for (stage, items) in self.binaries.iter().enumerate() {
            for (item, binaries) in items.iter().enumerate() {
                if space.of(item).is_type() {
                    milp.add_row(self.count(stage, item), [f64::NEG_INFINITY, 1.0]);
                } else {
                    binaries
                        .windows(2)
                        .for_each(|k| milp.require_not_negative(Sum::of([k[0]]).with(k[1], -1.0)));
                }
                for (&now, &next) in
                    binaries.iter().zip(self.binaries.get(stage + 1).map_or(&[][..], |next| &next[item]))
                {
                    milp.require_not_negative(Sum::of([next]).with(now, -1.0));
                }
            }
        }
        self.ties.iter().for_each(|tie| milp.require_zero(tie.clone()));
        if let Some(most) = model.study.equipment.storage.as_ref().and_then(|offer| offer.max_sites) {
            let sites = (0..space.items.len()).filter(|&item| space.of(item).is_store());
            milp.add_row(
                Sum::of(sites.map(|item| self.binaries[last][item][0])),
                [f64::NEG_INFINITY, most.into()],
            );
        }
        let mut investment = Sum::default();
        for stage in 0..space.stages {
            for item in 0..space.items.len() {
                let (price, factor) =
                    (self.price(model, stage, item), model.standing_factor(stage, space.of(item).asset));
                price
                    .terms
                    .iter()
                    .for_each(|&(column, price)| milp.cost[column] += factor * price / self.unit);
                investment.terms.extend(price.terms.into_iter().filter(|_| stage == last));
            }
        }
        (milp, investment)
    }

    /// The price of what stands of an item, less any trimmed sizes.
    fn price(&self, model: &Model, stage: usize, item: usize) -> Sum {
        let candidate = model.space.of(item);
        let Some(line) = candidate.place.line().filter(|_| candidate.is_type()) else {
            return Sum::default().plus(&self.count(stage, item), candidate.price_of(1, 0));
        };
        self.settings[stage][line]
            .iter()
            .filter(|setting| setting.kind > 0)
            .fold(Sum::default(), |sum, setting| {
                sum.plus(&setting.chosen, candidate.price_of(setting.kind, setting.line.circuits))
            })
    }

    /// The columns held at a choice.
    pub fn fixed(&self, model: &Model, choice: &[u8]) -> Milp {
        let values = self.values(model, choice);
        let mut milp = self.columns.clone();
        milp.integer.fill(false);
        milp.lower.clone_from(&values);
        milp.upper = values;
        milp
    }

    /// The columns' values at a choice.
    pub fn values(&self, model: &Model, choice: &[u8]) -> Vec<f64> {
        let mut values = vec![0.0; self.columns.cost.len()];
        for (stage, items) in self.binaries.iter().enumerate() {
            for (item, amount) in model.space.standing(choice, stage).into_iter().enumerate() {
                let is_type = model.space.of(item).is_type();
                for (k, &column) in (1..).zip(&items[item]) {
                    values[column] = f64::from(if is_type { k == amount } else { k <= amount });
                }
            }
        }
        for (column, [count, kind]) in &self.products {
            values[*column] = count.at(&values) * kind.at(&values);
        }
        values
    }

    /// The choice that a solution makes.
    pub fn choice(&self, model: &Model, values: &[f64]) -> Choice {
        let mut before = vec![0; model.space.items.len()];
        let mut choice = Choice::new();
        for items in &self.binaries {
            for (binaries, before) in items.iter().zip(&mut before) {
                let amount =
                    binaries.iter().rposition(|&column| values[column] > 0.5).map_or(0, |k| k as u8 + 1);
                choice.push(amount.saturating_sub(std::mem::replace(before, amount)));
            }
        }
        choice
    }

    /// Rules out one choice and no other.
    pub fn exclude(&self, model: &Model, choice: &[u8], milp: &mut Milp) {
        let values = self.values(model, choice);
        let mut differences = Sum::constant(-1.0);
        for &column in self.binaries.iter().flatten().flatten() {
            differences.add(column, 1.0 - 2.0 * values[column]);
            differences.constant += values[column];
        }
        milp.require_not_negative(differences);
    }
}

/// Such as `2_6_c9`: its buses, and its place among the corridors.
pub(super) fn line_name(model: &Model, line: usize) -> String {
    let corridor = &model.study.network.corridors[line];
    format!("{}_{}_c{}", corridor.from, corridor.to, line + 1)
}

/// Such as `circuit_2_6_c9` or `wind_5`.
pub(super) fn candidate_name(model: &Model, candidate: &Candidate) -> String {
    match candidate.place {
        Place::Line(line) => format!("{}_{}", candidate.keyword, line_name(model, line)),
        Place::Node(node) => format!("{}_{}", candidate.keyword, model.grid().nodes[node].bus),
    }
}

/// A unit in which an amount of money suits the solver, whose tolerances are absolute. It is a power
/// of two, so that scaling rounds nothing, and 1 for an amount that suits it already.
pub(super) fn unit_for(amount: f64) -> f64 {
    const SUITABLE: std::ops::RangeInclusive<f64> = 1.0..=1e6;
    const IDEAL: f64 = 128.0;
    let amount = amount.abs();
    if amount == 0.0 || SUITABLE.contains(&amount) { 1.0 } else { (amount / IDEAL).log2().round().exp2() }
}

/// Keeps an investment within the study's budget, if it has one.
pub(super) fn add_budget(model: &Model, milp: &mut Milp, investment: &Sum) {
    let Some(budget) = model.study.criteria.budget else { return };
    let prices = investment.terms.iter().map(|term| term.1).filter(|&price| price > 0.0);
    let unit = unit_for(budget.max(prices.reduce(f64::min).unwrap_or(0.0)));
    milp.add_row(Sum::default().plus(investment, 1.0 / unit), [f64::NEG_INFINITY, budget / unit]);
}
