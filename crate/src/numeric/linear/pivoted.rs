//! The fallback for a matrix that the fixed order cannot factor: LU with partial pivoting.

use super::{Entry, Pattern, Singular};
use rsparse::data::{Nmrc, Trpl};

/// The factors of a matrix spelt out in real numbers.
#[derive(Clone, Debug)]
pub(super) struct Pivoted {
    factors: Nmrc<f64>,
    column_order: Option<Vec<isize>>,
}

impl Pivoted {
    pub fn new<E: Entry>(pattern: &Pattern, values: &[E]) -> Result<Self, Singular> {
        /// rsparse's name for the order that suits LU.
        const COLUMN_ORDER: i8 = 1;
        /// rsparse cannot order the smallest matrices, which need no order.
        const NATURAL_ORDER: i8 = -1;
        let mut triplets = Trpl::new();
        for (row, column, slot) in pattern.entries() {
            if !values[slot].size().is_finite() {
                return Err(Singular);
            }
            for (j, unit) in [[1.0, 0.0], [0.0, 1.0]].into_iter().enumerate().take(E::WIDTH) {
                let reals = E::to_reals(values[slot].apply(E::from_reals(unit)));
                for (i, &value) in reals[..E::WIDTH].iter().enumerate() {
                    triplets.append(row * E::WIDTH + i, column * E::WIDTH + j, value);
                }
            }
        }
        let matrix = triplets.to_sprs();
        let order = if pattern.size() > 16 { COLUMN_ORDER } else { NATURAL_ORDER };
        let mut symbolic = rsparse::sqr(&matrix, order, false);
        let factors = rsparse::lu(&matrix, &mut symbolic, 1.0).map_err(|_| Singular)?;
        Ok(Self { factors, column_order: symbolic.q })
    }

    pub fn solve<E: Entry>(&self, x: &mut [E::Vector]) {
        let mut reals: Vec<f64> = x.iter().flat_map(|&b| E::to_reals(b).into_iter().take(E::WIDTH)).collect();
        reals = scatter(&reals, self.factors.pinv.as_deref());
        rsparse::lsolve(&self.factors.l, &mut reals);
        rsparse::usolve(&self.factors.u, &mut reals);
        reals = scatter(&reals, self.column_order.as_deref());
        for (x, reals) in x.iter_mut().zip(reals.chunks(E::WIDTH)) {
            *x = E::from_reals([reals[0], reals[E::WIDTH - 1]]);
        }
    }
}

fn scatter(values: &[f64], places: Option<&[isize]>) -> Vec<f64> {
    let mut moved = values.to_vec();
    values.iter().zip(places.unwrap_or_default()).for_each(|(&value, &place)| moved[place as usize] = value);
    moved
}
