//! `L D L'` of a sparse symmetric indefinite matrix of 2x2 blocks, in a fixed order.

use crate::numeric::linear::Pair as Lanes;

/// Column by column: `[m00, m10, m01, m11]`.
type Block = [f64; 4];
pub type Pair = [f64; 2];

const NO_PARENT: u32 = u32::MAX;

fn apply(m: &Block, v: Pair) -> Pair {
    (Lanes::new(m[0], m[1]) * Lanes::splat(v[0]) + Lanes::new(m[2], m[3]) * Lanes::splat(v[1])).get()
}

fn transpose(m: &Block) -> Block {
    [m[0], m[2], m[1], m[3]]
}

fn product(a: &Block, b: &Block) -> Block {
    let (left, right) = (apply(a, [b[0], b[1]]), apply(a, [b[2], b[3]]));
    [left[0], left[1], right[0], right[1]]
}

fn subtract<const N: usize>(from: &mut [f64; N], amount: [f64; N]) {
    for at in (0..N / 2).map(|pair| 2 * pair) {
        [from[at], from[at + 1]] =
            (Lanes::new(from[at], from[at + 1]) - Lanes::new(amount[at], amount[at + 1])).get();
    }
}

/// A matrix with its factors. Blocks are numbered in the order of elimination.
pub struct Ldl {
    /// Where each of the caller's blocks comes in that order.
    pub place: Vec<usize>,
    /// The lower triangle on the pattern of `L`. Each column starts with its diagonal block.
    matrix: Vec<Block>,
    starts: Vec<u32>,
    rows: Vec<u32>,
    /// For each row of `L`: the columns it crosses, and where.
    row_starts: Vec<u32>,
    crossings: Vec<(u32, u32)>,
    /// `L` below the diagonal, and the inverse of `D` on it.
    factor: Vec<Block>,
    pivots: Vec<Block>,
    work: Vec<Block>,
}

impl Ldl {
    /// Orders and analyses a matrix of `size` block rows. Edges may repeat.
    pub fn new(size: usize, edges: &[(u32, u32)]) -> Self {
        let (offsets, neighbours) = adjacency(size, edges);
        let natural = || ((0..size as i32).collect(), (0..size as i32).collect());
        let (order, place): (Vec<i32>, Vec<i32>) =
            amd::order(size as i32, &offsets, &neighbours, &amd::Control::default())
                .map_or_else(|_| natural(), |(order, place, _)| (order, place));

        // Row i of L holds every column on the elimination tree's paths from its neighbours up to i.
        let (mut parent, mut seen) = (vec![NO_PARENT; size], vec![usize::MAX; size]);
        let (mut starts, mut row_starts) = (vec![0u32; size + 1], vec![0u32; size + 1]);
        let mut crossings = Vec::with_capacity(neighbours.len());
        for (row, &original) in order.iter().enumerate() {
            let around = offsets[original as usize] as usize..offsets[original as usize + 1] as usize;
            for &neighbour in &neighbours[around] {
                let mut column = place[neighbour as usize] as usize;
                while column < row && seen[column] != row {
                    seen[column] = row;
                    parent[column] = parent[column].min(row as u32);
                    starts[column + 1] += 1;
                    crossings.push((column as u32, starts[column + 1]));
                    column = parent[column] as usize;
                }
            }
            row_starts[row + 1] = crossings.len() as u32;
        }
        (0..size).for_each(|column| starts[column + 1] += starts[column] + 1);
        let mut rows = vec![0; starts[size] as usize];
        for row in 0..size {
            rows[starts[row] as usize] = row as u32;
            for (column, at) in &mut crossings[row_starts[row] as usize..row_starts[row + 1] as usize] {
                *at += starts[*column as usize];
                rows[*at as usize] = row as u32;
            }
        }
        let blocks = |count| vec![[0.0; 4]; count];
        Self {
            place: place.into_iter().map(|place| place as usize).collect(),
            // One more block takes whatever the caller wants dropped.
            matrix: blocks(rows.len() + 1),
            factor: blocks(rows.len()),
            pivots: blocks(size),
            work: blocks(size),
            starts,
            rows,
            row_starts,
            crossings,
        }
    }

    /// Where the entry of two scalar unknowns lies in the flattened matrix.
    pub fn slot(&self, a: usize, b: usize) -> usize {
        let (row, column) = (a.max(b), a.min(b));
        let span = self.span(column / 2);
        let at = span.start + self.rows[span].partition_point(|&other| (other as usize) < row / 2);
        4 * at + 2 * (column % 2) + row % 2
    }

    /// Makes the matrix diagonal, and returns its slots for the caller to add to.
    pub fn reset(&mut self, diagonal: &[f64]) -> &mut [f64] {
        self.matrix.fill([0.0; 4]);
        for (&start, pair) in self.starts.iter().zip(diagonal.chunks_exact(2)) {
            self.matrix[start as usize] = [pair[0], 0.0, 0.0, pair[1]];
        }
        self.matrix.as_flattened_mut()
    }

    /// A slot that no factorisation reads.
    pub fn discard(&self) -> usize {
        4 * self.rows.len()
    }

    /// Factors the matrix, and counts its negative eigenvalues. None if a pivot is singular.
    pub fn factor(&mut self) -> Option<usize> {
        let mut negatives = 0;
        for column in 0..self.pivots.len() {
            let span = self.span(column);
            for (&row, block) in self.rows[span.clone()].iter().zip(&self.matrix[span.clone()]) {
                self.work[row as usize] = *block;
            }
            for &(earlier, at) in
                &self.crossings[self.row_starts[column] as usize..self.row_starts[column + 1] as usize]
            {
                let below = at as usize..self.starts[earlier as usize + 1] as usize;
                let scaled = product(&self.pivots[earlier as usize], &transpose(&self.factor[at as usize]));
                for (&row, block) in self.rows[below.clone()].iter().zip(&self.factor[below]) {
                    subtract(&mut self.work[row as usize], product(block, &scaled));
                }
            }
            let [a, b, _, d] = self.work[column];
            let determinant = a * d - b * b;
            let reciprocal = 1.0 / determinant;
            if !(determinant.is_finite() && reciprocal.is_finite()) {
                return None;
            }
            negatives += if determinant < 0.0 { 1 } else { 2 * usize::from(a < 0.0) };
            let inverse = [d, -b, -b, a].map(|entry| entry * reciprocal);
            self.pivots[column] = [a, b, b, d];
            for (&row, block) in self.rows[span.clone()].iter().zip(&mut self.factor[span.clone()]) {
                *block = product(&self.work[row as usize], &inverse);
            }
            self.factor[span.start] = inverse;
        }
        Some(negatives)
    }

    /// Overwrites a right-hand side with the solution.
    pub fn solve(&self, x: &mut [Pair]) {
        for column in 0..x.len() {
            let known = x[column];
            for (row, block) in self.below(column, &self.factor) {
                subtract(&mut x[row], apply(block, known));
            }
            x[column] = apply(&self.factor[self.starts[column] as usize], known);
        }
        for column in (0..x.len()).rev() {
            let mut value = x[column];
            for (row, block) in self.below(column, &self.factor) {
                subtract(&mut value, apply(&transpose(block), x[row]));
            }
            x[column] = value;
        }
    }

    /// `residual -= matrix x`.
    pub fn subtract_product(&self, x: &[Pair], residual: &mut [Pair]) {
        for column in 0..x.len() {
            let [a, b, _, d] = self.matrix[self.starts[column] as usize];
            subtract(&mut residual[column], apply(&[a, b, b, d], x[column]));
            for (row, block) in self.below(column, &self.matrix) {
                subtract(&mut residual[row], apply(block, x[column]));
                subtract(&mut residual[column], apply(&transpose(block), x[row]));
            }
        }
    }

    fn span(&self, column: usize) -> std::ops::Range<usize> {
        self.starts[column] as usize..self.starts[column + 1] as usize
    }

    fn below<'a>(&'a self, column: usize, blocks: &'a [Block]) -> impl Iterator<Item = (usize, &'a Block)> {
        let span = self.starts[column] as usize + 1..self.starts[column + 1] as usize;
        self.rows[span.clone()].iter().map(|&row| row as usize).zip(&blocks[span])
    }
}

/// The sorted neighbours of each block, itself included, in compressed form.
fn adjacency(size: usize, edges: &[(u32, u32)]) -> (Vec<i32>, Vec<i32>) {
    let both_ways = || {
        let edges = edges.iter().flat_map(|&(a, b)| [(a as usize, b as usize), (b as usize, a as usize)]);
        edges.chain((0..size).map(|block| (block, block)))
    };
    let mut ends = vec![0; size + 1];
    both_ways().for_each(|(a, _)| ends[a + 1] += 1);
    (0..size).for_each(|block| ends[block + 1] += ends[block]);
    let mut lists = vec![0; ends[size]];
    for (a, b) in both_ways() {
        lists[ends[a]] = b as i32;
        ends[a] += 1;
    }
    let (mut offsets, mut neighbours, mut seen) = (vec![0], Vec::new(), vec![usize::MAX; size]);
    let mut start = 0;
    for (block, &end) in ends[..size].iter().enumerate() {
        let first = neighbours.len();
        let list = lists[std::mem::replace(&mut start, end)..end].iter();
        neighbours
            .extend(list.filter(|&&other| std::mem::replace(&mut seen[other as usize], block) != block));
        neighbours[first..].sort_unstable();
        offsets.push(neighbours.len() as i32);
    }
    (offsets, neighbours)
}
