//! The Newton system of the barrier problem:
//!
//! ```text
//! [ H + S   J' ] [ dx ]   [ top    ]
//! [ J       0  ] [ dy ] = [ bottom ]
//! ```
//!
//! `S` is the barrier's diagonal. Most variables lie in one row and nowhere else. They are
//! eliminated first, which only adds to that row's diagonal.

use super::iterate::{Evaluation, Pattern};
use super::ldl::{Ldl, Pair};
use super::programme::{Programme, Unknown};

/// Keep every pivot away from zero. They damp the step and do not move the solution.
const LEAST_CURVATURE: f64 = 1e-9;
const LEAST_GIVE: f64 = 1e-11;

const ABSENT: usize = usize::MAX;

/// A variable with one Jacobian entry and no cross derivative.
struct Singleton {
    variable: u32,
    /// Its row's place in the reduced system.
    row: u32,
    entry: u32,
    coefficient: f64,
    /// One over its diagonal entry.
    give: f64,
}

pub struct Kkt {
    /// Variables that cannot move.
    pub fixed: Vec<usize>,
    ldl: Ldl,
    singletons: Vec<Singleton>,
    /// Each other variable that is not fixed, and its place.
    kept: Vec<(usize, usize)>,
    /// The place of each row.
    rows: Vec<usize>,
    /// The places that only fill up a block.
    padding: Vec<usize>,
    diagonal: Vec<f64>,
    /// Entry and slot, for the Jacobian and for the Hessian off its diagonal.
    jacobian: Vec<(u32, u32)>,
    hessian: Vec<u32>,
    solution: Vec<Pair>,
    residual: Vec<Pair>,
}

impl Kkt {
    pub fn new(programme: &Programme, pattern: &Pattern) -> Self {
        let (variables, row_count) = (programme.cost.len(), programme.ranges.len());
        let index = |unknown: Unknown| match unknown {
            Unknown::Step(variable) => variable.0,
            Unknown::Multiplier(row) => variables + row.0,
        };
        let mut uses = vec![0u32; variables];
        pattern.jacobian.iter().for_each(|&(_, variable)| uses[variable as usize] += 1);
        for &(a, b) in &pattern.hessian {
            uses[a as usize] += 2;
            uses[b as usize] += 2;
        }
        let is_free = |unknown: usize| unknown >= variables || !programme.is_fixed(unknown);

        // Two places to a block: first the pairs, then each remaining unknown beside padding.
        let mut place = vec![ABSENT; variables + row_count];
        let mut blocks = 0;
        for pair in &programme.pairs {
            for (side, unknown) in
                pair.map(index).into_iter().enumerate().filter(|&(_, unknown)| is_free(unknown))
            {
                place[unknown] = 2 * blocks + side;
            }
            blocks += 1;
        }
        for (unknown, place) in place.iter_mut().enumerate() {
            if *place == ABSENT && is_free(unknown) && uses.get(unknown) != Some(&1) {
                *place = 2 * blocks;
                blocks += 1;
            }
        }
        let in_jacobian =
            || pattern.jacobian.iter().map(|&(row, variable)| (variables + row as usize, variable as usize));
        let in_hessian = || pattern.hessian.iter().map(|&(a, b)| (a as usize, b as usize));
        let entries = in_jacobian().chain(in_hessian()).map(|(a, b)| (place[a], place[b]));
        let edges = entries.filter(|&(a, b)| a != ABSENT && b != ABSENT && a / 2 != b / 2);
        let ldl = Ldl::new(blocks, &edges.map(|(a, b)| (a as u32 / 2, b as u32 / 2)).collect::<Vec<_>>());

        let mut is_padding = vec![true; 2 * blocks];
        for place in place.iter_mut().filter(|place| **place != ABSENT) {
            *place = 2 * ldl.place[*place / 2] + *place % 2;
            is_padding[*place] = false;
        }
        let (mut singletons, mut jacobian) = (Vec::new(), Vec::with_capacity(pattern.jacobian.len()));
        for (entry, (row, variable)) in
            in_jacobian().enumerate().filter(|&(_, (_, variable))| is_free(variable))
        {
            match place[variable] {
                ABSENT => singletons.push(Singleton {
                    variable: variable as u32,
                    row: place[row] as u32,
                    entry: entry as u32,
                    coefficient: 0.0,
                    give: 0.0,
                }),
                column => jacobian.push((entry as u32, ldl.slot(place[row], column) as u32)),
            }
        }
        let slot = |(a, b): (usize, usize)| match (place[a], place[b]) {
            (ABSENT, _) | (_, ABSENT) => ldl.discard() as u32,
            (a, b) => ldl.slot(a, b) as u32,
        };
        let kept = (0..variables).filter(|&variable| place[variable] != ABSENT);
        Self {
            kept: kept.map(|variable| (variable, place[variable])).collect(),
            rows: place[variables..].to_vec(),
            padding: (0..2 * blocks).filter(|&place| is_padding[place]).collect(),
            diagonal: vec![0.0; 2 * blocks],
            hessian: in_hessian().map(slot).collect(),
            fixed: (0..variables).filter(|&variable| !is_free(variable)).collect(),
            solution: vec![[0.0; 2]; blocks],
            residual: vec![[0.0; 2]; blocks],
            singletons,
            jacobian,
            ldl,
        }
    }

    /// Factors the system with `shift` added to `H`. True if `H + S` is then convex along the rows,
    /// which holds exactly when there is one negative eigenvalue for each row.
    pub fn factor(&mut self, at: &Evaluation, barrier: &[f64], shift: f64) -> bool {
        self.padding.iter().for_each(|&place| self.diagonal[place] = 1.0);
        self.rows.iter().for_each(|&place| self.diagonal[place] = -LEAST_GIVE);
        for &(variable, place) in &self.kept {
            self.diagonal[place] = at.curvature[variable] + barrier[variable] + shift + LEAST_CURVATURE;
        }
        for singleton in &mut self.singletons {
            let variable = singleton.variable as usize;
            singleton.coefficient = at.jacobian[singleton.entry as usize];
            singleton.give = 1.0 / (at.curvature[variable].max(0.0) + barrier[variable] + LEAST_CURVATURE);
            self.diagonal[singleton.row as usize] -=
                singleton.coefficient * singleton.coefficient * singleton.give;
        }
        let matrix = self.ldl.reset(&self.diagonal);
        for &(entry, slot) in &self.jacobian {
            matrix[slot as usize] += at.jacobian[entry as usize];
        }
        for (&slot, value) in self.hessian.iter().zip(&at.hessian) {
            matrix[slot as usize] += value;
        }
        self.ldl.factor() == Some(self.rows.len())
    }

    /// Solves for the step, with `refinements` rounds of iterative refinement. Fixed variables keep their `dx`.
    pub fn solve(&mut self, top: &[f64], bottom: &[f64], refinements: usize, dx: &mut [f64], dy: &mut [f64]) {
        let side = self.residual.as_flattened_mut();
        side.fill(0.0);
        self.kept.iter().for_each(|&(variable, place)| side[place] = top[variable]);
        self.rows.iter().zip(bottom).for_each(|(&place, &value)| side[place] = value);
        for singleton in &self.singletons {
            side[singleton.row as usize] -=
                singleton.coefficient * singleton.give * top[singleton.variable as usize];
        }
        self.solution.copy_from_slice(&self.residual);
        self.ldl.solve(&mut self.solution);
        for _ in 0..refinements {
            let mut correction = self.residual.clone();
            self.ldl.subtract_product(&self.solution, &mut correction);
            self.ldl.solve(&mut correction);
            let solution = self.solution.as_flattened_mut();
            solution.iter_mut().zip(correction.as_flattened()).for_each(|(value, more)| *value += more);
        }
        let solution = self.solution.as_flattened();
        self.kept.iter().for_each(|&(variable, place)| dx[variable] = solution[place]);
        self.rows.iter().zip(dy).for_each(|(&place, dy)| *dy = solution[place]);
        for singleton in &self.singletons {
            let variable = singleton.variable as usize;
            dx[variable] =
                singleton.give * (top[variable] - singleton.coefficient * solution[singleton.row as usize]);
        }
    }
}
