//! The nonlinear terms of AC optimal power flow in polar form, with their first and second derivatives.

use super::ties::TieTerm;
use crate::network::{CostCurve, Line};
use crate::numeric::interior::{Quadratic, Row, Sink, Terms, Variable};
use num_complex::Complex64;

/// Past 90 degrees a branch carries less as its angle grows. A point this far past, in radians, can be
/// a local optimum only because the sine turns back: it says nothing of what the grid can do.
const OUT_OF_STEP: f64 = 2.0;

/// The most that a line search turns the angle across a branch in one step, in radians.
const MOST_TURN: f64 = 0.3;

/// A live node in one state: its voltage, and its active and reactive balance.
#[derive(Clone, Copy, Debug)]
pub struct Terminal {
    pub angle: Variable,
    pub magnitude: Variable,
    pub balance: [Row; 2],
}

#[derive(Clone, Debug, Default)]
pub(super) struct PowerTerms {
    pub anchors: Quadratic,
    pub branches: Vec<BranchTerm>,
    pub ties: Vec<TieTerm>,
    /// A terminal, and the power drawn there at 1 p.u.
    pub shunts: Vec<(Terminal, Complex64)>,
    /// A variable, its polynomial cost, and that cost's weight.
    pub costs: Vec<(Variable, CostCurve, f64)>,
    pub indices: Vec<IndexTerm>,
}

impl Terms for PowerTerms {
    fn evaluate(&self, x: &[f64], y: &[f64], sink: &mut impl Sink) {
        self.anchors.evaluate(x, y, sink);
        self.branches.iter().for_each(|branch| branch.evaluate(x, y, sink));
        self.ties.iter().for_each(|tie| tie.evaluate(x, y, sink));
        self.indices.iter().for_each(|index| index.evaluate(x, y, sink));
        for &(Terminal { magnitude, balance, .. }, drawn) in &self.shunts {
            let v = x[magnitude.0];
            for (row, drawn) in balance.into_iter().zip([drawn.re, drawn.im]) {
                sink.row(row, drawn * v * v);
                sink.jacobian(row, magnitude, 2.0 * drawn * v);
                sink.hessian(magnitude, magnitude, 2.0 * drawn * y[row.0]);
            }
        }
        for (variable, curve, weight) in &self.costs {
            let [cost, slope, bend] = curve.at(x[variable.0]).map(|value| value * weight);
            sink.objective(cost);
            sink.gradient(*variable, slope);
            sink.hessian(*variable, *variable, bend);
        }
    }

    fn trusted_share(&self, step: &[f64]) -> f64 {
        MOST_TURN / self.branches.iter().map(|branch| branch.across(step).abs()).fold(0.0, f64::max)
    }

    fn is_spurious(&self, x: &[f64]) -> bool {
        self.branches.iter().any(|branch| (branch.across(x) - branch.shift).abs() > OUT_OF_STEP)
    }
}

/// A line's flows, and at each end `(P^2 + Q^2) / 2 rating`, which near the rating grows as the flow does.
///
/// With `d` the angle of `from` less that of `to`, P and Q into one circuit at either end have one form:
///
/// ```text
/// F = own v_end^2 + v_from v_to (c cos d + s sin d)
/// ```
#[derive(Clone, Debug)]
pub(super) struct BranchTerm {
    ends: [Terminal; 2],
    /// `[own, c, s]`, by end and then for P and Q.
    shapes: [[[f64; 3]; 2]; 2],
    circuits: f64,
    shift: f64,
    limits: Option<[Row; 2]>,
    per_rating: f64,
}

impl BranchTerm {
    pub fn new(line: &Line, ends: [Terminal; 2], limits: Option<[Row; 2]>) -> Self {
        let y = line.admittance();
        let shapes = [
            [[y.ff.re, y.ft.re, y.ft.im], [-y.ff.im, -y.ft.im, y.ft.re]],
            [[y.tt.re, y.tf.re, -y.tf.im], [-y.tt.im, -y.tf.im, -y.tf.re]],
        ];
        Self {
            ends,
            shapes,
            circuits: line.circuits.into(),
            shift: line.shift,
            limits,
            per_rating: 1.0 / line.rating,
        }
    }

    fn across(&self, x: &[f64]) -> f64 {
        x[self.ends[0].angle.0] - x[self.ends[1].angle.0]
    }

    fn evaluate(&self, x: &[f64], y: &[f64], sink: &mut impl Sink) {
        let [from, to] = self.ends;
        let v = [x[from.magnitude.0], x[to.magnitude.0]];
        let (sin, cos) = (x[from.angle.0] - x[to.angle.0]).sin_cos();
        // Derivatives are by (d, v_from, v_to). `bend` is the upper triangle of the weighted second ones.
        let mut bend = [[0.0; 3]; 3];
        for end in 0..2 {
            let price = self.limits.map_or(0.0, |rows| y[rows[end].0] * self.per_rating);
            let (mut load, mut load_slope) = (0.0, [0.0; 3]);
            for (row, [own, c, s]) in self.ends[end].balance.into_iter().zip(self.shapes[end]) {
                let (along, across) = (c * cos + s * sin, s * cos - c * sin);
                let flow = own * v[end] * v[end] + v[0] * v[1] * along;
                let mut slope = [v[0] * v[1] * across, v[1] * along, v[0] * along];
                slope[1 + end] += 2.0 * own * v[end];
                self.give(sink, row, self.circuits, flow, slope);

                let weight = self.circuits * y[row.0] + price * flow;
                bend[0][0] -= weight * v[0] * v[1] * along;
                bend[0][1] += weight * v[1] * across;
                bend[0][2] += weight * v[0] * across;
                bend[1][2] += weight * along;
                bend[1 + end][1 + end] += weight * 2.0 * own;
                load += 0.5 * flow * flow;
                for a in 0..3 {
                    load_slope[a] += flow * slope[a];
                    (a..3).for_each(|b| bend[a][b] += price * slope[a] * slope[b]);
                }
            }
            if let Some(rows) = self.limits {
                self.give(sink, rows[end], self.per_rating, load, load_slope);
            }
        }
        // Beside a tie both ends have the same variables, and a cross derivative falls twice on the diagonal.
        let times = if from.angle == to.angle { 2.0 } else { 1.0 };
        sink.hessian(from.angle, to.angle, -times * bend[0][0]);
        sink.hessian(from.magnitude, to.magnitude, times * bend[1][2]);
        for (end, sign) in [(0, 1.0), (1, -1.0)] {
            let Terminal { angle, magnitude, .. } = self.ends[end];
            sink.hessian(angle, angle, bend[0][0]);
            sink.hessian(angle, from.magnitude, sign * bend[0][1]);
            sink.hessian(angle, to.magnitude, sign * bend[0][2]);
            sink.hessian(magnitude, magnitude, bend[1 + end][1 + end]);
        }
    }

    #[inline(always)]
    fn give(&self, sink: &mut impl Sink, row: Row, scale: f64, value: f64, slope: [f64; 3]) {
        let [from, to] = self.ends;
        sink.row(row, scale * value);
        sink.jacobian(row, from.angle, scale * slope[0]);
        sink.jacobian(row, to.angle, -scale * slope[0]);
        sink.jacobian(row, from.magnitude, scale * slope[1]);
        sink.jacobian(row, to.magnitude, scale * slope[2]);
    }
}

/// `(|U|^2 - limit^2 v_j^2) / 2 limit`, where `U = V_j - sum F_jk V_k` over the generator nodes `k`.
/// It is negative exactly when the L-index of node `j`, `|U| / v_j`, is under the limit.
#[derive(Clone, Debug)]
pub(super) struct IndexTerm {
    pub row: Row,
    pub limit: f64,
    /// The coefficient of each voltage in `U`. The first is node `j`'s.
    pub voltages: Vec<(Terminal, Complex64)>,
}

impl IndexTerm {
    fn evaluate(&self, x: &[f64], y: &[f64], sink: &mut impl Sink) {
        // Each variable, with the derivative of U by it.
        let mut slopes = Vec::with_capacity(2 * self.voltages.len());
        let mut sum = Complex64::ZERO;
        for &(Terminal { angle, magnitude, .. }, coefficient) in &self.voltages {
            let turned = coefficient * Complex64::cis(x[angle.0]);
            sum += turned * x[magnitude.0];
            slopes.extend([(angle, Complex64::I * turned * x[magnitude.0]), (magnitude, turned)]);
        }
        let dot = |a: Complex64, b: Complex64| (a.re * b.re + a.im * b.im) / self.limit;
        let (own, weight) = (self.voltages[0].0.magnitude, y[self.row.0]);
        sink.row(self.row, 0.5 * (dot(sum, sum) - self.limit * x[own.0] * x[own.0]));
        sink.jacobian(self.row, own, -self.limit * x[own.0]);
        sink.hessian(own, own, -self.limit * weight);
        for (index, &(variable, slope)) in slopes.iter().enumerate() {
            sink.jacobian(self.row, variable, dot(sum, slope));
            // A further derivative by a voltage's own angle turns its slopes a quarter turn.
            sink.hessian(slopes[index & !1].0, variable, weight * dot(sum, Complex64::I * slope));
            for &(other, other_slope) in &slopes[..=index] {
                sink.hessian(variable, other, weight * dot(slope, other_slope));
            }
        }
    }
}
