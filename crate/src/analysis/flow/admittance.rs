//! The bus admittance matrix, on a pattern that holds every usable line.

use crate::network::{BranchAdmittance, Grid, Line};
use crate::numeric::linear::Pattern;
use num_complex::Complex64;
use std::rc::Rc;

/// The pattern of any matrix that couples the ends of the grid's usable lines.
pub fn pattern_of(grid: &Grid) -> Rc<Pattern> {
    pattern_with(grid, &[])
}

fn pattern_with(grid: &Grid, pairs: &[(usize, usize)]) -> Rc<Pattern> {
    let lines = grid.lines.iter().filter(|line| line.usable).map(|line| (line.from, line.to));
    Rc::new(Pattern::new(grid.nodes.len(), lines.chain(pairs.iter().copied())))
}

/// By line: the slots of `(from, to)` and `(to, from)`. They mean nothing for a line that is not usable.
pub fn line_slots(grid: &Grid, pattern: &Pattern) -> Vec<[usize; 2]> {
    let slots = |line: &Line| [pattern.slot(line.from, line.to), pattern.slot(line.to, line.from)];
    grid.lines.iter().map(|line| if line.usable { slots(line) } else { [0; 2] }).collect()
}

/// An entry off the diagonal.
#[derive(Clone, Copy, Debug)]
pub struct Mutual {
    pub column: u32,
    /// Its slot in the pattern.
    pub slot: u32,
    pub y: Complex64,
}

/// One usable line's share of the matrix.
#[derive(Clone, Debug)]
struct Stamp {
    line: usize,
    /// The parameters that `y` was worked out for.
    parameters: [f64; 9],
    y: BranchAdmittance,
    /// The indices of its two mutual entries. None if ties have merged its ends.
    mutuals: Option<[usize; 2]>,
}

/// `I = Y V`, by rows.
#[derive(Clone, Debug)]
pub struct Admittance {
    pub pattern: Rc<Pattern>,
    pub diagonal: Vec<Complex64>,
    starts: Vec<usize>,
    mutuals: Vec<Mutual>,
    stamps: Vec<Stamp>,
}

impl Admittance {
    pub fn new(grid: &Grid) -> Self {
        Self::with_room_for(grid, &[])
    }

    /// On a pattern that couples these pairs of nodes too.
    pub(super) fn with_room_for(grid: &Grid, pairs: &[(usize, usize)]) -> Self {
        let pattern = pattern_with(grid, pairs);
        let usable = || grid.lines.iter().enumerate().filter(|(_, line)| line.usable);
        let ends = usable().flat_map(|(_, line)| [(line.from, line.to), (line.to, line.from)]);
        let mut places: Vec<_> = ends.filter(|(row, column)| row != column).collect();
        places.sort_unstable();
        places.dedup();
        let index = |row, column| places.binary_search(&(row, column)).ok();
        let stamp = |(number, line): (usize, &Line)| Stamp {
            line: number,
            parameters: parameters(line),
            y: line.admittance(),
            mutuals: index(line.from, line.to).zip(index(line.to, line.from)).map(Into::into),
        };
        let mutual = |&(row, column): &(usize, usize)| Mutual {
            column: column as u32,
            slot: pattern.slot(row, column) as u32,
            y: Complex64::ZERO,
        };
        let mut admittance = Self {
            diagonal: vec![Complex64::ZERO; grid.nodes.len()],
            starts: (0..=grid.nodes.len()).map(|row| places.partition_point(|place| place.0 < row)).collect(),
            mutuals: places.iter().map(mutual).collect(),
            stamps: usable().map(stamp).collect(),
            pattern,
        };
        admittance.update(grid);
        admittance
    }

    /// Takes up the grid's circuits, impedances and shunts as they are now.
    pub fn update(&mut self, grid: &Grid) {
        for (y, node) in self.diagonal.iter_mut().zip(&grid.nodes) {
            *y = node.shunt();
        }
        self.mutuals.iter_mut().for_each(|mutual| mutual.y = Complex64::ZERO);
        for stamp in &mut self.stamps {
            let line = &grid.lines[stamp.line];
            if stamp.parameters != parameters(line) {
                (stamp.parameters, stamp.y) = (parameters(line), line.admittance());
            }
            let (y, circuits) = (&stamp.y, f64::from(line.circuits));
            self.diagonal[line.from] += y.ff * circuits;
            self.diagonal[line.to] += y.tt * circuits;
            match stamp.mutuals {
                Some([ft, tf]) => {
                    self.mutuals[ft].y += y.ft * circuits;
                    self.mutuals[tf].y += y.tf * circuits;
                }
                None => self.diagonal[line.from] += (y.ft + y.tf) * circuits,
            }
        }
    }

    /// A row's entries off the diagonal. Those of open lines are zero.
    #[inline(always)]
    pub fn row(&self, node: usize) -> &[Mutual] {
        &self.mutuals[self.starts[node]..self.starts[node + 1]]
    }
}

fn parameters(line: &Line) -> [f64; 9] {
    let [from, to] = line.shunts;
    [line.r, line.x, line.b, line.tap, line.shift, from.re, from.im, to.re, to.im]
}
