//! The bounded dual simplex, with steepest-edge pricing and a ratio test that flips bounds.

use super::tableau::{Place, Tableau, add_multiple, dot, largest_size, within};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A variable may pass its bound by this much.
const FEASIBILITY: f64 = 1e-9;
/// Entries below this share of their row's largest are taken for rounding error.
const LEAST_PIVOT: f64 = 1e-9;
/// Ties are broken by shifting costs by about this share of the largest.
const COST_SHIFT: f64 = 1e-11;
/// Stands in for a missing bound that the cost pushes a variable towards.
const FAR: f64 = 1e9;
/// The rows are checked for drift once the pivots' error growth adds up to this.
const WEAR_LIMIT: f64 = 200.0;

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LpStatus {
    Optimal,
    Infeasible,
    Unbounded,
    /// Out of pivots. Nothing is shown.
    Stalled,
}

/// Minimises `c x` over `lower <= x <= upper` and `row_lower <= A x <= row_upper`. Any bound may
/// be infinite. Tolerances are absolute, so keep the variables within a few powers of ten of one.
///
/// Add all columns, then rows. After a solve, add rows or change bounds and costs and solve again.
#[derive(Clone, Debug, Default)]
pub struct Lp {
    tableau: Tableau,
    cost: Vec<f64>,
    /// By variable: the columns, then the rows' scaled activities.
    bounds: Vec<[f64; 2]>,
    value: Vec<f64>,
    row_scale: Vec<f64>,
    /// By nonbasic slot. Empty when costs have changed.
    reduced: Vec<f64>,
    shift: f64,
    wear: f64,
    pivots: usize,
    breakpoints: Vec<Reverse<(u64, usize)>>,
}

impl Lp {
    /// Empties the problem but keeps its memory.
    pub fn clear(&mut self) {
        self.tableau.clear();
        self.cost.clear();
        self.bounds.clear();
        self.value.clear();
        self.row_scale.clear();
        self.reduced.clear();
        (self.wear, self.pivots) = (0.0, 0);
    }

    /// Adds a variable and returns its index. Panics once there are rows.
    pub fn add_column(&mut self, cost: f64, lower: f64, upper: f64) -> usize {
        self.add_column_at(cost, lower, upper, 0.0)
    }

    /// The same with a first value. A variable that costs nothing keeps it until a row needs it moved.
    pub fn add_column_at(&mut self, cost: f64, lower: f64, upper: f64, start: f64) -> usize {
        self.cost.push(cost);
        self.bounds.push([lower, upper]);
        self.value.push(within(start, [lower, upper]));
        self.reduced.clear();
        self.tableau.add_column()
    }

    /// Adds a row with a coefficient for each column, and returns its index.
    pub fn add_row(&mut self, coefficients: &[f64], lower: f64, upper: f64) -> usize {
        assert_eq!(coefficients.len(), self.columns());
        let scale = 1.0 / largest_size(coefficients).max(1.0);
        self.row_scale.push(scale);
        self.bounds.push([lower * scale, upper * scale]);
        self.value.push(scale * dot(coefficients, &self.value));
        self.tableau.add_row(coefficients.iter().map(|a| a * scale))
    }

    /// Adds a row from (column, coefficient) pairs. Repeated columns add up.
    pub fn add_sparse_row(&mut self, terms: &[(usize, f64)], lower: f64, upper: f64) -> usize {
        let mut coefficients = vec![0.0; self.columns()];
        terms.iter().for_each(|&(column, coefficient)| coefficients[column] += coefficient);
        self.add_row(&coefficients, lower, upper)
    }

    pub fn set_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        self.bounds[column] = [lower, upper];
    }

    pub fn set_row_bounds(&mut self, row: usize, lower: f64, upper: f64) {
        let (variable, scale) = (self.columns() + row, self.row_scale[row]);
        self.bounds[variable] = [lower * scale, upper * scale];
    }

    pub fn set_cost(&mut self, column: usize, cost: f64) {
        self.cost[column] = cost;
        self.reduced.clear();
    }

    pub fn columns(&self) -> usize {
        self.cost.len()
    }

    pub fn rows(&self) -> usize {
        self.row_scale.len()
    }

    /// Pivots made since the problem was last cleared.
    pub fn pivots(&self) -> usize {
        self.pivots
    }

    /// The value of each column.
    pub fn values(&self) -> &[f64] {
        &self.value[..self.columns()]
    }

    pub fn objective(&self) -> f64 {
        dot(&self.cost, &self.value)
    }

    /// How the optimum changes as a row's binding bound rises. Zero for a slack row.
    pub fn dual(&self, row: usize) -> f64 {
        let Place::Nonbasic(slot) = self.tableau.place[self.columns() + row] else { return 0.0 };
        let basics = self.tableau.basic.iter().enumerate();
        let costs = basics.filter_map(|(at, &variable)| Some((at, self.cost.get(variable)?)));
        self.row_scale[row] * costs.map(|(at, cost)| cost * self.tableau.row(at)[slot]).sum::<f64>()
    }

    /// Solves from the last basis.
    pub fn solve(&mut self) -> LpStatus {
        if self.bounds.iter().any(|[lower, upper]| lower - upper > FEASIBILITY) {
            return LpStatus::Infeasible;
        }
        self.restore_dual_feasibility();
        let mut refreshed = false;
        for _ in 0..1000 + 50 * (self.rows() + self.columns()) {
            let ending = match self.leaving_row() {
                Some(row) if self.step(row) => continue,
                Some(_) => LpStatus::Infeasible,
                None if self.rests_far_away() => LpStatus::Unbounded,
                None => LpStatus::Optimal,
            };
            let wear = self.wear;
            // Any other ending is trusted only once it has come again on a fresh tableau.
            if wear == 0.0 || wear < WEAR_LIMIT && (ending == LpStatus::Optimal || refreshed) {
                return ending;
            }
            self.wear = 0.0;
            if ending == LpStatus::Optimal && self.drift() < FEASIBILITY {
                return ending;
            }
            self.refresh();
            refreshed = true;
        }
        LpStatus::Stalled
    }

    /// Puts each nonbasic variable at the bound that its reduced cost asks for.
    fn restore_dual_feasibility(&mut self) {
        if self.reduced.is_empty() {
            self.price();
        }
        for slot in 0..self.columns() {
            let variable = self.tableau.nonbasic[slot];
            let ([lower, upper], reduced) = (self.bounds[variable], self.reduced[slot]);
            let (wanted, value) = (if reduced > 0.0 { lower } else { upper }, self.value[variable]);
            // A cost that is only a tie-break is no reason to leave for a bound that does not exist.
            let indifferent = reduced.abs() <= self.shift * if wanted.is_finite() { 4.0 } else { 1e3 };
            let target = if indifferent { within(value, [lower, upper]) } else { wanted.clamp(-FAR, FAR) };
            self.move_nonbasic(slot, target);
        }
    }

    fn price(&mut self) {
        let largest = largest_size(&self.cost);
        self.shift = COST_SHIFT * if largest > 0.0 { largest } else { 1.0 };
        let cost = |variable: &usize| self.cost.get(*variable).copied().unwrap_or(0.0);
        self.reduced.clear();
        self.reduced.extend(self.tableau.nonbasic.iter().map(cost));
        for (row, variable) in self.tableau.basic.iter().enumerate() {
            add_multiple(&mut self.reduced, cost(variable), self.tableau.row(row));
        }
    }

    #[inline]
    fn move_nonbasic(&mut self, slot: usize, target: f64) {
        let change = target - std::mem::replace(&mut self.value[self.tableau.nonbasic[slot]], target);
        if change != 0.0 {
            self.wear += change.abs() * 1e-3;
            for (row, &variable) in self.tableau.basic.iter().enumerate() {
                self.value[variable] += change * self.tableau.row(row)[slot];
            }
        }
    }

    /// How far a variable must rise to be within its bounds; negative if it must fall.
    #[inline]
    fn shortfall(&self, variable: usize) -> f64 {
        within(self.value[variable], self.bounds[variable]) - self.value[variable]
    }

    /// The row that is furthest from its bounds, for the length of its edge.
    fn leaving_row(&mut self) -> Option<usize> {
        let mut best = (0.0, None);
        for row in 0..self.rows() {
            let gap = self.shortfall(self.tableau.basic[row]);
            if gap.abs() > FEASIBILITY && gap * gap > best.0 {
                let score = gap * gap / (1.0 + self.tableau.squared_length(row));
                if score > best.0 {
                    best = (score, Some(row));
                }
            }
        }
        best.1
    }

    /// Brings a row's variable to its bound by the cheapest moves. False if no moves are enough.
    fn step(&mut self, row: usize) -> bool {
        let leaving = self.tableau.basic[row];
        let direction = self.shortfall(leaving).signum();
        let bound = self.bounds[leaving][usize::from(direction < 0.0)];
        let (mut breakpoints, largest) = self.breakpoints(row, direction);
        let mut entering = None;
        while let Some(Reverse((_, slot))) = breakpoints.pop() {
            let (variable, entry) = (self.tableau.nonbasic[slot], self.tableau.row(row)[slot]);
            let limit = self.bounds[variable][usize::from(entry * direction > 0.0)];
            let (value, needed) = (self.value[variable], bound - self.value[leaving]);
            if ((limit - value) * entry).abs() >= needed.abs() - FEASIBILITY / 2.0 {
                self.move_nonbasic(slot, value + needed / entry);
                entering = Some((slot, entry));
                break;
            }
            self.move_nonbasic(slot, limit);
        }
        self.breakpoints = breakpoints.into_vec();
        let Some((slot, entry)) = entering else { return false };
        self.value[leaving] = bound;
        self.tableau.pivot(row, slot);
        let reduced = std::mem::take(&mut self.reduced[slot]);
        add_multiple(&mut self.reduced, reduced, self.tableau.row(row));
        self.wear += 1.0 + 1e-2 * largest.max(1.0) / entry.abs();
        self.pivots += 1;
        true
    }

    /// The nonbasic variables that can move a row in a direction, by cost for each unit of its
    /// movement, and the row's largest entry.
    fn breakpoints(&mut self, row: usize, direction: f64) -> (BinaryHeap<Reverse<(u64, usize)>>, f64) {
        let entries = self.tableau.row(row);
        let largest = largest_size(entries);
        let least = LEAST_PIVOT * largest.max(1e-2);
        let mut found = std::mem::take(&mut self.breakpoints);
        found.clear();
        for (slot, &entry) in entries.iter().enumerate().filter(|(_, entry)| entry.abs() > least) {
            let (variable, sense) = (self.tableau.nonbasic[slot], (entry * direction).signum());
            if (self.bounds[variable][usize::from(sense > 0.0)] - self.value[variable]) * sense <= 0.0 {
                continue;
            }
            // Unequal shifts make every step gain something, so that the method cannot cycle.
            if self.reduced[slot] * sense < self.shift / 2.0 {
                let spread = ((variable + self.pivots).wrapping_mul(157) % 256) as f64 / 512.0;
                self.reduced[slot] = sense * self.shift * (1.0 + spread);
            }
            // Positive floats are ordered like their bits.
            found.push(Reverse(((self.reduced[slot] / entry).abs().to_bits(), slot)));
        }
        (BinaryHeap::from(found), largest)
    }

    fn rests_far_away(&self) -> bool {
        let mut nonbasic = self.tableau.nonbasic.iter().zip(&self.reduced);
        nonbasic
            .any(|(&variable, reduced)| self.value[variable].abs() >= FAR && reduced.abs() > 1e3 * self.shift)
    }

    /// The largest difference between a row's activity and the value kept for it.
    fn drift(&self) -> f64 {
        let error = |row| dot(self.tableau.given_row(row), &self.value) - self.value[self.columns() + row];
        (0..self.rows()).fold(0.0, |most, row| most.max(error(row).abs()))
    }

    fn refresh(&mut self) {
        self.tableau.rebuild();
        self.reduced.clear();
        self.restore_dual_feasibility();
        let nonbasic: Vec<f64> = self.tableau.nonbasic.iter().map(|&variable| self.value[variable]).collect();
        for (row, &variable) in self.tableau.basic.iter().enumerate() {
            self.value[variable] = dot(self.tableau.row(row), &nonbasic);
        }
        self.wear = 0.0;
    }
}
