//! The bounded dual simplex, with steepest-edge pricing and a ratio test that flips bounds.

use super::Terms;
use super::basis::Place;
use super::tableau::Tableau;
use super::vector::{add_sparse_multiple, dot, largest_size, nonzeros, within};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A variable may pass its bound by this much.
const FEASIBILITY: f64 = 1e-9;
/// The share of a row's way to its bound that may be lost to rounding. It counts on the way back from [`FAR`].
const ROUNDING: f64 = 1e-12;
/// Entries below this share of their row's largest are taken for rounding error.
const LEAST_PIVOT: f64 = 1e-9;
/// Ties are broken by shifting costs by about this share of the largest.
const COST_SHIFT: f64 = 1e-11;
/// Stands in for a missing bound that the cost pushes a variable towards.
const FAR: f64 = 1e9;
/// The rows are checked for drift once the pivots' error growth adds up to this.
const WEAR_LIMIT: f64 = 200.0;
/// A solve is given up once its basis has turned singular about this often.
const MOST_REBUILDS: usize = 4;

/// Or once an ending has failed this often to hold on a fresh tableau.
const MOST_REFRESHES: usize = 30;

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
    /// Working space.
    breakpoints: Vec<Reverse<(u64, usize)>>,
    spelt_out: Vec<f64>,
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
        self.tableau.basis.add_column();
        self.columns() - 1
    }

    /// Adds a row with a coefficient for each column, and returns its index.
    pub fn add_row(&mut self, coefficients: &[f64], lower: f64, upper: f64) -> usize {
        assert_eq!(coefficients.len(), self.columns());
        if self.is_sparse() {
            return self.add_sparse_row(&nonzeros(coefficients, 0.0), lower, upper);
        }
        let scale = 1.0 / largest_size(coefficients).max(1.0);
        self.tableau.dense.add_row(&self.tableau.basis, coefficients.iter().map(|a| a * scale));
        self.add_activity(dot(coefficients, &self.value), scale, [lower, upper])
    }

    /// Adds a row from (column, coefficient) pairs. Repeated columns add up.
    pub fn add_sparse_row(&mut self, terms: &[(usize, f64)], lower: f64, upper: f64) -> usize {
        let Some(factored) = &mut self.tableau.factored else {
            let mut coefficients = std::mem::take(&mut self.spelt_out);
            coefficients.clear();
            coefficients.resize(self.columns(), 0.0);
            add_sparse_multiple(&mut coefficients, 1.0, terms);
            let row = self.add_row(&coefficients, lower, upper);
            self.spelt_out = coefficients;
            return row;
        };
        let own = terms.iter().filter(|term| term.0 < self.cost.len());
        let scale = 1.0 / own.fold(1.0, |most: f64, term| most.max(term.1.abs()));
        factored.add_row(terms, scale);
        // The next solve works out its activity.
        self.add_activity(0.0, scale, [lower, upper])
    }

    fn add_activity(&mut self, activity: f64, scale: f64, bounds: [f64; 2]) -> usize {
        self.tableau.basis.add_row();
        self.row_scale.push(scale);
        self.bounds.push(bounds.map(|bound| bound * scale));
        self.value.push(scale * activity);
        self.rows() - 1
    }

    /// Goes on with sparse factors, whose size follows the coefficients that are not zero.
    ///
    /// Rows that are dense in the columns may be sparse in variables that the columns imply. Each
    /// definition is a sum that is zero, and together they fix as many such variables, which terms
    /// number from [`Self::columns`] on. `restated` gives earlier rows again in such terms.
    pub fn make_sparse(&mut self, definitions: &[Terms], restated: Vec<(usize, Terms)>) {
        let mut rows = vec![(Vec::new(), 1.0); self.rows()];
        restated.into_iter().for_each(|(row, terms)| rows[row] = (terms, self.row_scale[row]));
        for (row, (terms, _)) in rows.iter_mut().enumerate().filter(|(_, (terms, _))| terms.is_empty()) {
            *terms = self.tableau.dense.given_terms(row);
        }
        self.tableau.thin(definitions, &rows);
    }

    pub fn is_sparse(&self) -> bool {
        self.tableau.factored.is_some()
    }

    pub fn set_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        self.bounds[column] = [lower, upper];
    }

    pub(crate) fn bounds(&self, column: usize) -> [f64; 2] {
        self.bounds[column]
    }

    /// Gives a column another first value, before there are rows.
    pub(crate) fn set_value(&mut self, column: usize, value: f64) {
        self.value[column] = within(value, self.bounds[column]);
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

    /// The value of each column.
    pub fn values(&self) -> &[f64] {
        &self.value[..self.columns()]
    }

    pub fn objective(&self) -> f64 {
        dot(&self.cost, &self.value)
    }

    /// By row: how the last optimum changes as its binding bound rises. Zero for a slack row.
    pub fn duals(&self) -> Vec<f64> {
        let mut reduced = Vec::new();
        self.tableau.price(&self.cost, &mut reduced);
        let dual = |(place, scale): (&Place, &f64)| match *place {
            Place::Nonbasic(slot) => scale * reduced[slot],
            Place::Basic(_) => 0.0,
        };
        self.tableau.basis.place[self.columns()..].iter().zip(&self.row_scale).map(dual).collect()
    }

    /// Solves from the last basis.
    pub fn solve(&mut self) -> LpStatus {
        if self.bounds.iter().any(|[lower, upper]| lower - upper > FEASIBILITY) {
            return LpStatus::Infeasible;
        }
        if !self.tableau.is_stale() {
            self.restore_dual_feasibility();
        }
        let (mut refreshes, mut rebuilds) = (0, 0);
        for _ in 0..1000 + 50 * (self.rows() + self.columns()) {
            if self.tableau.is_stale() {
                rebuilds += 1;
                if rebuilds > MOST_REBUILDS || !self.refresh() {
                    break;
                }
            }
            let ending = match self.leaving_row() {
                Some(row) if self.step(row) => continue,
                Some(_) => LpStatus::Infeasible,
                None if self.rests_far_away() => LpStatus::Unbounded,
                None => LpStatus::Optimal,
            };
            let wear = self.wear;
            // Any other ending is trusted only once it has come again on a fresh tableau.
            if wear == 0.0 || wear < WEAR_LIMIT && (ending == LpStatus::Optimal || refreshes > 0) {
                return ending;
            }
            self.wear = 0.0;
            if ending == LpStatus::Optimal && self.tableau.drift(&self.value) < FEASIBILITY {
                return ending;
            }
            self.reduced.clear();
            refreshes += 1;
            if refreshes > MOST_REFRESHES || !self.refresh() {
                break;
            }
        }
        LpStatus::Stalled
    }

    /// Puts each nonbasic variable at the bound that its reduced cost asks for.
    fn restore_dual_feasibility(&mut self) {
        if self.reduced.is_empty() {
            self.price();
        }
        for slot in 0..self.columns() {
            let variable = self.tableau.basis.nonbasic[slot];
            let ([lower, upper], reduced) = (self.bounds[variable], self.reduced[slot]);
            let (wanted, value) = (if reduced > 0.0 { lower } else { upper }, self.value[variable]);
            // A cost that is only a tie-break is no reason to leave for a bound that does not exist.
            let indifferent = reduced.abs() <= self.shift * if wanted.is_finite() { 4.0 } else { 1e3 };
            let target = if indifferent { within(value, [lower, upper]) } else { wanted.clamp(-FAR, FAR) };
            self.move_nonbasic(slot, target);
        }
        self.tableau.follow(&mut self.value);
    }

    fn price(&mut self) {
        let largest = largest_size(&self.cost);
        self.shift = COST_SHIFT * if largest > 0.0 { largest } else { 1.0 };
        self.tableau.price(&self.cost, &mut self.reduced);
    }

    fn move_nonbasic(&mut self, slot: usize, target: f64) {
        let change = target - std::mem::replace(&mut self.value[self.tableau.basis.nonbasic[slot]], target);
        if change != 0.0 {
            self.wear += change.abs() * 1e-3;
            self.tableau.push(slot, change, &mut self.value);
        }
    }

    /// How far a variable must rise to be within its bounds; negative if it must fall.
    fn shortfall(&self, variable: usize) -> f64 {
        within(self.value[variable], self.bounds[variable]) - self.value[variable]
    }

    /// The row that is furthest from its bounds, for the length of its edge.
    fn leaving_row(&mut self) -> Option<usize> {
        let mut best = (0.0, None);
        for row in 0..self.rows() {
            let gap = self.shortfall(self.tableau.basis.basic[row]);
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
        let leaving = self.tableau.basis.basic[row];
        let direction = self.shortfall(leaving).signum();
        let bound = self.bounds[leaving][usize::from(direction < 0.0)];
        let largest = self.tableau.find_row(row);
        let mut breakpoints = self.breakpoints(row, direction, LEAST_PIVOT * largest.max(1e-2));
        let (mut reached, mut entering) = (self.value[leaving], None);
        let slack = FEASIBILITY / 2.0 + ROUNDING * (bound - reached).abs();
        while let Some(Reverse((_, slot))) = breakpoints.pop() {
            let (variable, entry) = (self.tableau.basis.nonbasic[slot], self.tableau.entry(row, slot));
            let limit = self.bounds[variable][usize::from(entry * direction > 0.0)];
            let (value, needed) = (self.value[variable], bound - reached);
            if ((limit - value) * entry).abs() >= needed.abs() - slack {
                self.value[variable] += needed / entry;
                entering = Some((slot, entry, self.value[variable] - value));
                break;
            }
            self.move_nonbasic(slot, limit);
            reached += (limit - value) * entry;
        }
        self.tableau.follow(&mut self.value);
        self.breakpoints = breakpoints.into_vec();
        let Some((slot, entry, change)) = entering else { return false };
        self.tableau.pivot(row, slot, change, &mut self.value);
        self.value[leaving] = bound;
        let reduced = std::mem::take(&mut self.reduced[slot]);
        self.tableau.add_row_to(&mut self.reduced, reduced, row);
        self.wear += change.abs() * 1e-3 + 1.0 + 1e-2 * largest.max(1.0) / entry.abs();
        self.pivots += 1;
        true
    }

    /// The nonbasic variables that can move a row in a direction, by cost for each unit of its movement.
    fn breakpoints(&mut self, row: usize, direction: f64, least: f64) -> BinaryHeap<Reverse<(u64, usize)>> {
        let mut found = std::mem::take(&mut self.breakpoints);
        found.clear();
        self.tableau.for_entries(
            row,
            least,
            #[inline(always)]
            |slot, entry| {
                let (variable, sense) = (self.tableau.basis.nonbasic[slot], (entry * direction).signum());
                if (self.bounds[variable][usize::from(sense > 0.0)] - self.value[variable]) * sense <= 0.0 {
                    return;
                }
                // Unequal shifts make every step gain something, so that the method cannot cycle.
                if self.reduced[slot] * sense < self.shift / 2.0 {
                    let spread = ((variable + self.pivots).wrapping_mul(157) % 256) as f64 / 512.0;
                    self.reduced[slot] = sense * self.shift * (1.0 + spread);
                }
                // Positive floats are ordered like their bits.
                found.push(Reverse(((self.reduced[slot] / entry).abs().to_bits(), slot)));
            },
        );
        BinaryHeap::from(found)
    }

    fn rests_far_away(&self) -> bool {
        let mut nonbasic = self.tableau.basis.nonbasic.iter().zip(&self.reduced);
        nonbasic
            .any(|(&variable, reduced)| self.value[variable].abs() >= FAR && reduced.abs() > 1e3 * self.shift)
    }

    /// Rebuilds the tableau and the values. False if no basis can be factored.
    fn refresh(&mut self) -> bool {
        if !self.tableau.rebuild() {
            self.reduced.clear();
        }
        if self.tableau.is_stale() {
            return false;
        }
        self.restore_dual_feasibility();
        self.tableau.set_basic(&mut self.value);
        self.wear = 0.0;
        true
    }
}
