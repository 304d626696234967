//! A point of the iteration, and the programme's values and derivatives there.

use super::programme::{Programme, Row, Sink, Terms, Variable};

/// Where the derivatives lie. The Jacobian's linear entries come first. The Hessian's diagonal is kept apart.
#[derive(Default)]
pub struct Pattern {
    pub jacobian: Vec<(u32, u32)>,
    pub hessian: Vec<(u32, u32)>,
}

impl Pattern {
    pub fn new(programme: &Programme, terms: &impl Terms) -> Self {
        let jacobian = programme.linear.iter().map(|&(row, variable, _)| (row, variable)).collect();
        let mut pattern = Self { jacobian, hessian: Vec::new() };
        terms.evaluate(&programme.start, &vec![0.0; programme.ranges.len()], &mut pattern);
        pattern
    }
}

impl Sink for Pattern {
    fn objective(&mut self, _: f64) {}
    fn gradient(&mut self, _: Variable, _: f64) {}
    fn row(&mut self, _: Row, _: f64) {}

    fn jacobian(&mut self, row: Row, variable: Variable, _: f64) {
        self.jacobian.push((row.0 as u32, variable.0 as u32));
    }

    fn hessian(&mut self, a: Variable, b: Variable, _: f64) {
        if a != b {
            self.hessian.push((a.0 as u32, b.0 as u32));
        }
    }
}

/// Values in the order of a [`Pattern`].
#[derive(Default)]
pub struct Evaluation {
    pub objective: f64,
    pub gradient: Vec<f64>,
    /// Each row as an equation: zero where it holds.
    pub residual: Vec<f64>,
    pub jacobian: Vec<f64>,
    pub hessian: Vec<f64>,
    /// The Hessian's diagonal.
    pub curvature: Vec<f64>,
}

impl Evaluation {
    pub fn new(programme: &Programme) -> Self {
        Self {
            gradient: programme.cost.clone(),
            residual: vec![0.0; programme.ranges.len()],
            jacobian: programme.linear.iter().map(|entry| entry.2).collect(),
            curvature: vec![0.0; programme.cost.len()],
            ..Self::default()
        }
    }

    pub fn update(&mut self, programme: &Programme, terms: &impl Terms, x: &[f64], y: &[f64]) {
        self.objective =
            programme.cost.iter().zip(x).fold(programme.constant, |sum, (cost, x)| sum + cost * x);
        self.gradient.copy_from_slice(&programme.cost);
        for (residual, &[low, high]) in self.residual.iter_mut().zip(&programme.ranges) {
            *residual = if low < high { 0.0 } else { -low };
        }
        for &(row, variable, coefficient) in &programme.linear {
            self.residual[row as usize] += coefficient * x[variable as usize];
        }
        self.jacobian.truncate(programme.linear.len());
        self.hessian.clear();
        self.curvature.fill(0.0);
        terms.evaluate(x, y, self);
    }

    /// By row: how far it lies above its range, or below it if negative, with no help from its elastic parts.
    pub fn excess(&self, programme: &Programme, x: &[f64], excess: &mut Vec<f64>) {
        excess.clone_from(&self.residual);
        for auxiliary in &programme.auxiliaries {
            excess[auxiliary.row] -= auxiliary.sign * x[auxiliary.variable];
        }
        for (value, &[low, high]) in excess.iter_mut().zip(&programme.ranges) {
            if low < high {
                *value -= value.clamp(low, high);
            }
        }
    }
}

impl Sink for Evaluation {
    fn objective(&mut self, value: f64) {
        self.objective += value;
    }

    fn gradient(&mut self, variable: Variable, value: f64) {
        self.gradient[variable.0] += value;
    }

    fn row(&mut self, row: Row, value: f64) {
        self.residual[row.0] += value;
    }

    fn jacobian(&mut self, _: Row, _: Variable, value: f64) {
        self.jacobian.push(value);
    }

    fn hessian(&mut self, a: Variable, b: Variable, value: f64) {
        if a == b { self.curvature[a.0] += value } else { self.hessian.push(value) }
    }
}

/// One finite bound: `gap = sign (x - bound) > 0`, its multiplier `z > 0`, and the step in both.
#[derive(Clone, Copy, Default)]
pub struct Bound {
    pub variable: usize,
    pub sign: f64,
    pub gap: f64,
    pub z: f64,
    pub d_gap: f64,
    pub d_z: f64,
    /// What the step aims `gap z` at, over the gap.
    pub pull: f64,
    /// One over the gap.
    pub nearness: f64,
}

/// A start strictly inside the bounds, with every `gap z` equal to `barrier`.
pub fn start(
    programme: &Programme,
    terms: &impl Terms,
    at: &mut Evaluation,
    barrier: f64,
) -> (Vec<f64>, Vec<Bound>) {
    let inside = |value: f64, [lower, upper]: [f64; 2]| {
        let margin = (0.25 * (upper - lower)).clamp(0.0, 0.1);
        value.min(upper - margin).max(lower + margin)
    };
    let mut x: Vec<f64> =
        programme.start.iter().zip(&programme.bounds).map(|(&x, &bounds)| inside(x, bounds)).collect();
    programme.auxiliaries.iter().for_each(|auxiliary| x[auxiliary.variable] = 0.0);
    at.update(programme, terms, &x, &vec![0.0; programme.ranges.len()]);
    for auxiliary in &programme.auxiliaries {
        let variable = auxiliary.variable;
        x[variable] = match auxiliary.elastic {
            true => barrier / programme.cost[variable],
            false => inside(at.residual[auxiliary.row], programme.bounds[variable]),
        };
    }
    let mut bounds = Vec::with_capacity(2 * x.len());
    for variable in (0..x.len()).filter(|&variable| !programme.is_fixed(variable)) {
        for (limit, sign) in programme.bounds[variable].into_iter().zip([1.0, -1.0]) {
            if limit.is_finite() {
                let gap = sign * (x[variable] - limit);
                bounds.push(Bound { variable, sign, gap, z: barrier / gap, ..Bound::default() });
            }
        }
    }
    (x, bounds)
}
