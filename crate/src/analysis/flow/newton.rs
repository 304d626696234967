//! Newton's method on the power balance, in polar form, with one 2x2 block for each pair of nodes.
//!
//! A node's unknowns are its angle and the logarithm of its magnitude; its equations are for P and
//! Q. Where an unknown is held, a row of the identity takes the place of its equation, so the
//! pattern is the same whatever is held.

use super::remote::{self, Regulation};
use super::{Admittance, Diverged};
use crate::network::Grid;
use crate::numeric::linear::{Block, Pair, SparseLu};
use num_complex::Complex64;

/// The largest mismatch of a solution, in p.u.
pub const TOLERANCE: f64 = 1e-8;
const MOST_ITERATIONS: u32 = 20;
/// After a step that shrinks the mismatch to this share, the same factors serve for the next.
const FAST_SHRINKING: f64 = 4e-3;
/// A mismatch this many times the least so far is running away.
const RUNAWAY: f64 = 1e5;
/// Zero volts balance any node without load, so a magnitude below this is a collapse.
const LEAST_MAGNITUDE: f64 = 1e-3;

/// One node's equations and unknowns.
#[derive(Clone, Copy, Debug, Default)]
pub struct Balance {
    /// The P and Q that it must inject.
    pub target: Pair,
    /// For P and the angle, then Q and the magnitude: 1 if the equation applies, 0 if the unknown is held.
    pub applies: Pair,
    /// The P and Q that it injects, as last evaluated.
    pub power: Pair,
    pub vm: f64,
    pub va: f64,
}

#[derive(Clone, Debug)]
pub struct Newton {
    pub admittance: Admittance,
    pub jacobian: SparseLu<Block>,
    pub nodes: Vec<Balance>,
    /// `vm e^(j va)`, kept in step with the nodes.
    voltages: Vec<Complex64>,
    /// Target less power; after a solve with the Jacobian, the step.
    pub step: Vec<Pair>,
    /// Steps taken since this was last cleared.
    pub iterations: u32,
    pub regulations: Vec<Regulation>,
    /// Each plant's node and the other node that it may regulate.
    pub remote_pairs: Vec<(usize, usize)>,
}

impl Newton {
    pub fn new(grid: &Grid) -> Self {
        let remote_pairs = remote::pairs(grid);
        let (admittance, size) = (Admittance::with_room_for(grid, &remote_pairs), grid.nodes.len());
        Self {
            jacobian: SparseLu::new(admittance.pattern.clone()),
            admittance,
            nodes: vec![Balance::default(); size],
            voltages: vec![Complex64::ZERO; size],
            step: vec![Pair::default(); size],
            iterations: 0,
            regulations: Vec::new(),
            remote_pairs,
        }
    }

    /// Iterates from the nodes' voltages until they balance.
    pub fn converge(&mut self) -> Result<(), Diverged> {
        self.load_voltages();
        let (mut previous, mut least, mut least_at) = (0.0, f64::INFINITY, 0);
        for iteration in 0..=MOST_ITERATIONS {
            let (node, mismatch) = self.evaluate();
            if mismatch <= TOLERANCE {
                return Ok(());
            }
            if mismatch < least {
                (least, least_at) = (mismatch, node);
            }
            if iteration == MOST_ITERATIONS || mismatch >= RUNAWAY * least {
                break;
            }
            if mismatch > FAST_SHRINKING * previous {
                self.jacobian.factor()?;
            }
            previous = mismatch;
            self.jacobian.solve(&mut self.step);
            if !self.advance() {
                break;
            }
        }
        Err(Diverged::Mismatch { node: least_at, mismatch: least })
    }

    /// Call after writing the nodes' `vm` and `va`.
    pub fn load_voltages(&mut self) {
        // A flat start repeats one angle, whose sine need be taken only once.
        let (mut angle, mut phasor) = (0.0, Complex64::ONE);
        for (voltage, node) in self.voltages.iter_mut().zip(&self.nodes) {
            if node.va != angle {
                (angle, phasor) = (node.va, Complex64::cis(node.va));
            }
            *voltage = phasor * node.vm;
        }
    }

    /// Works out powers, mismatches and the Jacobian, and returns the worst node and its mismatch.
    ///
    /// With `t_ij = V_i conj(Y_ij V_j)` and `S_i` the sum of `t_ij` over `j`:
    ///
    /// ```text
    /// dS_i/dva_j = -j t_ij           dS_i/dln(vm_j) = t_ij
    /// dS_i/dva_i = j (S_i - t_ii)    dS_i/dln(vm_i) = S_i + t_ii
    /// ```
    pub fn evaluate(&mut self) -> (usize, f64) {
        let (values, voltages) = (&mut self.jacobian.values[..], &self.voltages[..]);
        let (mut worst_node, mut worst) = (0, 0.0);
        for &(plant, regulated) in &self.remote_pairs {
            values[self.admittance.pattern.slot(plant, regulated)] = Block::default();
        }
        for (i, (node, step)) in self.nodes.iter_mut().zip(&mut self.step).enumerate() {
            let (voltage, applies) = (voltages[i], node.applies);
            let mut others = Complex64::ZERO;
            for mutual in self.admittance.row(i) {
                let t = voltage * (mutual.y * voltages[mutual.column as usize]).conj();
                others += t;
                values[mutual.slot as usize] =
                    Block(Pair::new(t.im, -t.re) * applies, Pair::new(t.re, t.im) * applies);
            }
            let own = self.admittance.diagonal[i].conj() * (node.vm * node.vm);
            let (power, by_magnitude) = (others + own, others + own * 2.0);
            let held = Pair::splat(1.0) - applies;
            values[i] = Block(
                Pair::new(-others.im, others.re) * applies + held * Pair::new(1.0, 0.0),
                Pair::new(by_magnitude.re, by_magnitude.im) * applies + held * Pair::new(0.0, 1.0),
            );
            node.power = Pair::new(power.re, power.im);
            *step = (node.target - node.power) * applies;
            let [p, q] = step.get();
            let mismatch = p.abs() + q.abs();
            if mismatch > worst {
                (worst_node, worst) = (i, mismatch);
            } else if mismatch.is_nan() {
                return (i, f64::INFINITY);
            }
        }
        self.regulations.iter().for_each(|regulation| regulation.stamp(&self.admittance, values));
        (worst_node, worst)
    }

    /// Moves the voltages by `step`. False if one collapses.
    pub fn advance(&mut self) -> bool {
        self.iterations += 1;
        self.regulations
            .iter_mut()
            .for_each(|regulation| regulation.advance(&mut self.step, &mut self.nodes));
        for ((node, voltage), step) in self.nodes.iter_mut().zip(&mut self.voltages).zip(&self.step) {
            let [turn, growth] = (*step * node.applies).get();
            node.va += turn;
            node.vm *= 1.0 + growth;
            *voltage *= rotation(turn) * (1.0 + growth);
            if growth < 0.0 && node.vm < LEAST_MAGNITUDE {
                return false;
            }
        }
        true
    }
}

/// `e^(j angle)`. Most steps are so small that a short series is exact to rounding.
#[inline(always)]
fn rotation(angle: f64) -> Complex64 {
    if angle.abs() > 0.03 {
        return Complex64::cis(angle);
    }
    let square = angle * angle;
    let terms = |cosine: f64, sine: f64| Pair::new(1.0 / cosine, 1.0 / sine);
    let series = [terms(24.0, 120.0), terms(2.0, 6.0), terms(1.0, 1.0)];
    let sum = series.into_iter().fold(terms(720.0, 5040.0), |sum, term| term - sum * Pair::splat(square));
    let [cosine, sine_over_angle] = sum.get();
    Complex64::new(cosine, sine_over_angle * angle)
}
