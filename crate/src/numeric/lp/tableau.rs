//! The condensed simplex tableau: each basic variable as a sum over the nonbasic ones.

/// Rows are scaled to entries of one at most, so an entry below this is rounding error. Taking it
/// for zero lets a pivot pass by the rows that it has nothing to do with.
const NOISE: f64 = 1e-13;

/// Where a variable stands in the tableau.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Basic(usize),
    Nonbasic(usize),
}

/// Variables are numbered columns first, then one for each row's activity. There are always as
/// many nonbasic variables as columns.
#[derive(Clone, Debug, Default)]
pub(super) struct Tableau {
    /// The rows as they were given, one after another.
    given: Vec<f64>,
    entries: Vec<f64>,
    /// By row: the sum of its squared entries, unless they have changed since it was asked for.
    squares: Vec<Option<f64>>,
    pub basic: Vec<usize>,
    pub nonbasic: Vec<usize>,
    pub place: Vec<Place>,
}

impl Tableau {
    pub fn clear(&mut self) {
        self.given.clear();
        self.entries.clear();
        self.squares.clear();
        self.basic.clear();
        self.nonbasic.clear();
        self.place.clear();
    }

    pub fn width(&self) -> usize {
        self.nonbasic.len()
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[f64] {
        &self.entries[row * self.width()..][..self.width()]
    }

    pub fn squared_length(&mut self, row: usize) -> f64 {
        let square = self.squares[row].unwrap_or_else(|| dot(self.row(row), self.row(row)));
        *self.squares[row].insert(square)
    }

    pub fn given_row(&self, row: usize) -> &[f64] {
        &self.given[row * self.width()..][..self.width()]
    }

    pub fn add_column(&mut self) -> usize {
        assert!(self.basic.is_empty(), "columns come before rows");
        let column = self.width();
        self.nonbasic.push(column);
        self.place.push(Place::Nonbasic(column));
        column
    }

    /// Adds a row, whose activity starts basic.
    pub fn add_row(&mut self, coefficients: impl Iterator<Item = f64>) -> usize {
        let (row, width) = (self.basic.len(), self.width());
        self.given.extend(coefficients);
        self.given.resize((row + 1) * width, 0.0);
        self.entries.resize((row + 1) * width, 0.0);
        let (earlier, new) = self.entries.split_at_mut(row * width);
        for (&coefficient, &place) in self.given[row * width..].iter().zip(&self.place) {
            match place {
                Place::Nonbasic(slot) => new[slot] += coefficient,
                Place::Basic(_) if coefficient.abs() < NOISE => {}
                Place::Basic(other) => add_multiple(new, coefficient, &earlier[other * width..][..width]),
            }
        }
        self.squares.push(None);
        self.basic.push(self.place.len());
        self.place.push(Place::Basic(row));
        row
    }

    /// Exchanges the basic variable of `row` with the nonbasic one in `slot`.
    pub fn pivot(&mut self, row: usize, slot: usize) {
        let width = self.width();
        let (before, rest) = self.entries.split_at_mut(row * width);
        let (own, after) = rest.split_at_mut(width);
        let inverse = 1.0 / own[slot];
        own.iter_mut().for_each(|entry| *entry *= -inverse);
        own[slot] = inverse;
        self.squares[row] = None;
        let others = before.chunks_exact_mut(width).chain(after.chunks_exact_mut(width));
        for (at, other) in others.enumerate() {
            let factor = std::mem::take(&mut other[slot]);
            if factor.abs() >= NOISE {
                add_multiple(other, factor, own);
                self.squares[at + usize::from(at >= row)] = None;
            }
        }
        std::mem::swap(&mut self.basic[row], &mut self.nonbasic[slot]);
        self.place[self.basic[row]] = Place::Basic(row);
        self.place[self.nonbasic[slot]] = Place::Nonbasic(slot);
    }

    /// Recomputes the tableau of the same basis from the given rows, which sheds rounding error.
    /// A column that has become dependent on the others is left nonbasic.
    pub fn rebuild(&mut self) {
        const LEAST_PIVOT: f64 = 1e-11;
        let width = self.width();
        let was_basic: Vec<bool> = self.place.iter().map(|place| matches!(place, Place::Basic(_))).collect();
        self.entries.clone_from(&self.given);
        self.squares.fill(None);
        self.nonbasic = (0..width).collect();
        self.basic = (width..self.place.len()).collect();
        self.place = (0..width).map(Place::Nonbasic).chain((0..self.basic.len()).map(Place::Basic)).collect();
        for column in (0..width).filter(|&column| was_basic[column]) {
            let size = |row: usize| self.row(row)[column].abs();
            let leaving = (0..self.basic.len()).filter(|&row| !was_basic[self.basic[row]]);
            let best = leaving.max_by(|&a, &b| size(a).total_cmp(&size(b)));
            if let Some(row) = best.filter(|&row| size(row) > LEAST_PIVOT) {
                self.pivot(row, column);
            }
        }
    }
}

/// `target += factor * source`.
#[inline]
pub(super) fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    if factor != 0.0 {
        target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
    }
}

/// A dot product in four running sums, so that it vectorises.
#[inline]
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b[..a.len()].as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a.iter().zip(b) {
        sums = [sums[0] + a[0] * b[0], sums[1] + a[1] * b[1], sums[2] + a[2] * b[2], sums[3] + a[3] * b[3]];
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// The largest size among some numbers. In WebAssembly `f64::max` is a call, and a comparison is not.
#[inline]
pub(super) fn largest_size(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| if value.abs() > most { value.abs() } else { most })
}

/// The nearest value within bounds, by comparisons for the same reason. The lower bound wins.
#[inline]
pub(super) fn within(value: f64, [lower, upper]: [f64; 2]) -> f64 {
    let value = if value > upper { upper } else { value };
    if value < lower { lower } else { value }
}
