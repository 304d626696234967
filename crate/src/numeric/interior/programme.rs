//! Minimise `cost x + f(x)` over `lower <= x <= upper`, with each row `a x + g(x)` in its range.

/// A column of a programme.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable(pub usize);

/// A constraint of a programme.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Row(pub usize);

/// Receives the nonlinear part at one point. Entries at the same place add up.
pub trait Sink {
    fn objective(&mut self, value: f64);
    fn gradient(&mut self, variable: Variable, value: f64);
    fn row(&mut self, row: Row, value: f64);
    fn jacobian(&mut self, row: Row, variable: Variable, value: f64);
    /// A second derivative of `f + y g`, given once for each unordered pair.
    fn hessian(&mut self, a: Variable, b: Variable, value: f64);
}

/// The nonlinear part of a programme: `f` and `g`.
pub trait Terms {
    /// Must give the same derivatives in the same order at every point, zeros included.
    fn evaluate(&self, x: &[f64], y: &[f64], sink: &mut impl Sink);

    /// The largest share of a step over which their derivatives can be trusted.
    fn trusted_share(&self, _step: &[f64]) -> f64 {
        f64::INFINITY
    }

    /// Whether a point lies where the local optima are artefacts of the equations.
    fn is_spurious(&self, _x: &[f64]) -> bool {
        false
    }
}

/// An objective of `weight x^2` for each variable listed.
#[derive(Clone, Debug, Default)]
pub struct Quadratic(pub Vec<(Variable, f64)>);

impl Terms for Quadratic {
    fn evaluate(&self, x: &[f64], _: &[f64], sink: &mut impl Sink) {
        for &(variable, weight) in &self.0 {
            let value = x[variable.0];
            sink.objective(weight * value * value);
            sink.gradient(variable, 2.0 * weight * value);
            sink.hessian(variable, variable, 2.0 * weight);
        }
    }
}

/// An unknown of the Newton system.
#[derive(Clone, Copy, Debug)]
pub(super) enum Unknown {
    Step(Variable),
    Multiplier(Row),
}

/// A variable that only serves to make a row an equation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Auxiliary {
    pub row: usize,
    pub variable: usize,
    pub sign: f64,
    /// Whether it pays for leaving the row's range, rather than moving within it.
    pub elastic: bool,
}

/// The linear part of a programme. Inside, every row is an equation.
#[derive(Clone, Debug, Default)]
pub struct Programme {
    pub(super) bounds: Vec<[f64; 2]>,
    pub(super) start: Vec<f64>,
    pub(super) cost: Vec<f64>,
    pub(super) constant: f64,
    pub(super) ranges: Vec<[f64; 2]>,
    /// Row, variable and coefficient.
    pub(super) linear: Vec<(u32, u32, f64)>,
    pub(super) auxiliaries: Vec<Auxiliary>,
    pub(super) pairs: Vec<[Unknown; 2]>,
}

impl Programme {
    /// Adds a variable. Either bound may be infinite, and equal bounds fix it.
    pub fn variable(&mut self, bounds: [f64; 2], start: f64, cost: f64) -> Variable {
        self.bounds.push(bounds);
        self.start.push(start);
        self.cost.push(cost);
        Variable(self.cost.len() - 1)
    }

    /// Adds a row that must stay in `range`. Equal ends make it an equation.
    pub fn row(&mut self, range: [f64; 2]) -> Row {
        let row = Row(self.ranges.len());
        self.ranges.push(range);
        if range[0] < range[1] {
            self.auxiliary(row, range, -1.0, None);
        }
        row
    }

    /// Adds a row with these coefficients.
    pub fn constrain(&mut self, range: [f64; 2], coefficients: &[(Variable, f64)]) -> Row {
        let row = self.row(range);
        coefficients.iter().for_each(|&(variable, coefficient)| self.add(row, variable, coefficient));
        row
    }

    pub fn add(&mut self, row: Row, variable: Variable, coefficient: f64) {
        self.linear.push((row.0 as u32, variable.0 as u32, coefficient));
    }

    pub fn add_constant(&mut self, cost: f64) {
        self.constant += cost;
    }

    pub fn bounds_of(&self, variable: Variable) -> [f64; 2] {
        self.bounds[variable.0]
    }

    pub fn set_bounds(&mut self, variable: Variable, bounds: [f64; 2]) {
        self.bounds[variable.0] = bounds;
    }

    pub(crate) fn set_start(&mut self, variable: Variable, start: f64) {
        self.start[variable.0] = start;
    }

    /// Lets a row fall below its range and rise above it, each at a price for one unit.
    pub fn soften(&mut self, row: Row, prices: [f64; 2]) {
        for (end, sign) in [(0, 1.0), (1, -1.0)] {
            if self.ranges[row.0][end].is_finite() {
                self.auxiliary(row, [0.0, f64::INFINITY], sign, Some(prices[end]));
            }
        }
    }

    /// Says that a row depends strongly on a variable. The two are eliminated together, which keeps
    /// the factorisation stable without a search for pivots. Each may be in one pair.
    pub fn pair(&mut self, variable: Variable, row: Row) {
        self.pairs.push([Unknown::Step(variable), Unknown::Multiplier(row)]);
    }

    /// Says that two rows hold the same variables, so that one block can serve both.
    pub fn twin(&mut self, a: Row, b: Row) {
        self.pairs.push([Unknown::Multiplier(a), Unknown::Multiplier(b)]);
    }

    pub(super) fn is_fixed(&self, variable: usize) -> bool {
        const NARROWEST: f64 = 1e-10;
        let [lower, upper] = self.bounds[variable];
        upper - lower < NARROWEST
    }

    fn auxiliary(&mut self, row: Row, bounds: [f64; 2], sign: f64, price: Option<f64>) {
        let variable = self.variable(bounds, 0.0, price.unwrap_or(0.0));
        self.add(row, variable, sign);
        self.auxiliaries.push(Auxiliary { row: row.0, variable: variable.0, sign, elastic: price.is_some() });
    }
}
