//! The current of a three-phase fault at each node: `1 / |Z_ii|`, from 1 p.u. before the fault.
//!
//! `Z` is the inverse of the admittance matrix of the series branches and of the units, each a source
//! behind its subtransient reactance. Loads, shunts and line charging are left out.

use crate::analysis::flow::{line_slots, pattern_of};
use crate::network::{ASSUMED_SUBTRANSIENT, BranchAdmittance, Generator, GeneratorKind, Grid, Islands, Line};
use crate::numeric::linear::{Singular, SparseLu};
use num_complex::Complex64;

/// The impedance that a limiter of size 1 puts in series with its corridor.
const LIMITER: Complex64 = Complex64::new(0.1, 1.0);

/// Stands in for a tie without a limiter. Its own error and that of rounding are then about equal, near 1e-7.
const TIE: Complex64 = Complex64::new(0.0, 1e-9);

/// The current that a generator feeds into a fault at its own node. Storage and links feed none.
pub fn source_admittance(generator: &Generator) -> f64 {
    match generator.kind {
        GeneratorKind::Thermal | GeneratorKind::Wind => {
            generator.base / generator.subtransient.unwrap_or(ASSUMED_SUBTRANSIENT)
        }
        GeneratorKind::Storage | GeneratorKind::Converter => 0.0,
    }
}

/// Fault impedances, prepared for any grid with the same nodes and lines.
#[derive(Clone, Debug)]
pub struct Faults {
    matrix: SparseLu<Complex64>,
    /// Only phase shifters make it differ from the matrix.
    transposed: Option<SparseLu<Complex64>>,
    slots: Vec<[usize; 2]>,
    /// By line: all its circuits and its limiter together. None if no fault current can flow in it.
    corridors: Vec<Option<BranchAdmittance>>,
    islands: Islands,
    /// By island: whether it has a source.
    is_fed: Vec<bool>,
    /// Starts with `Z_ii` by node.
    impedances: Vec<Complex64>,
}

impl Faults {
    pub fn new(grid: &Grid) -> Self {
        let pattern = pattern_of(grid);
        Self {
            slots: line_slots(grid, &pattern),
            matrix: SparseLu::new(pattern),
            transposed: None,
            corridors: vec![None; grid.lines.len()],
            islands: Islands::default(),
            is_fed: Vec::new(),
            impedances: Vec::new(),
        }
    }

    /// Solves a grid with these limiter sizes, by line.
    pub fn solve(&mut self, grid: &Grid, limiters: &[f64]) -> Result<(), Singular> {
        let closed = grid.lines.iter().filter(|line| line.is_closed());
        self.islands.regroup(grid.nodes.len(), closed.map(|line| (line.from, line.to)));
        self.is_fed.clear();
        self.is_fed.resize(self.islands.count, false);
        let values = &mut self.matrix.values;
        values.fill(Complex64::ZERO);
        for generator in &grid.generators {
            values[generator.node].im -= source_admittance(generator);
            self.is_fed[self.islands.of_node[generator.node]] |= source_admittance(generator) > 0.0;
        }
        let is_fed = |node: usize| self.is_fed[self.islands.of_node[node]];
        (0..grid.nodes.len()).filter(|&node| !is_fed(node)).for_each(|node| values[node] = Complex64::ONE);
        for (index, line) in grid.lines.iter().enumerate() {
            self.corridors[index] = (line.is_closed() && is_fed(line.from)).then(|| {
                let z = Complex64::new(line.r, line.x) / f64::from(line.circuits) + LIMITER * limiters[index];
                let z = if z == Complex64::ZERO { TIE } else { z };
                Line { r: z.re, x: z.im, b: 0.0, shunts: [Complex64::ZERO; 2], ..*line }.admittance()
            });
            let (Some(y), [ft, tf]) = (self.corridors[index], self.slots[index]) else { continue };
            for (slot, y) in [(line.from, y.ff), (ft, y.ft), (tf, y.tf), (line.to, y.tt)] {
                values[slot] += y;
            }
        }
        self.transposed = None;
        self.matrix.factor()?;
        self.matrix.inverse_diagonal(&mut self.impedances);
        Ok(())
    }

    /// The current of a fault at a node, in p.u. Zero where no source reaches.
    pub fn current(&self, node: usize) -> f64 {
        if self.is_fed[self.islands.of_node[node]] {
            self.impedances[node].norm_sqr().sqrt().recip()
        } else {
            0.0
        }
    }

    /// By line: how fast `|Z_ii|` grows with its limiter.
    ///
    /// A limiter's growth `dz` scales its corridor's admittances by `1 - y LIMITER dz`, and
    /// `dZ = -Z dY Z`.
    pub fn sensitivity(&mut self, grid: &Grid, node: usize) -> Result<Vec<f64>, Singular> {
        if self.transposed.is_none() && grid.lines.iter().any(|line| line.shift != 0.0) {
            self.transposed = Some(self.matrix.transposed()?);
        }
        let column = self.matrix.inverse_column(node);
        let row = self.transposed.as_ref().map(|transposed| transposed.inverse_column(node));
        let row = row.as_ref().unwrap_or(&column);
        let outward = LIMITER * self.impedances[node].conj() * self.current(node);
        let slope = |(&Line { from, to, .. }, corridor): (&Line, &Option<BranchAdmittance>)| {
            let Some(y) = corridor else { return 0.0 };
            let currents = [y.ff * column[from] + y.ft * column[to], y.tf * column[from] + y.tt * column[to]];
            (outward * y.tt * (row[from] * currents[0] + row[to] * currents[1])).re
        };
        Ok(grid.lines.iter().zip(&self.corridors).map(slope).collect())
    }
}
