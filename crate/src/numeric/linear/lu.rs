//! LU refactorisation on a fixed order and pattern.

use super::pivoted::Pivoted;
use super::{Entry, Pattern};
use std::rc::Rc;

/// Multipliers whose squares add up to more than this have cost too many digits.
const MOST_GROWTH: f64 = 1e14;

/// The matrix has no inverse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the matrix is singular")]
pub struct Singular;

/// A matrix and its factors. Write [`Self::values`], call [`Self::factor`], then solve at will.
#[derive(Clone, Debug)]
pub struct SparseLu<E> {
    pattern: Rc<Pattern>,
    /// The matrix, by [`Pattern::slot`]. Factoring leaves it as it is.
    pub values: Vec<E>,
    /// The inverse of each pivot, then `L` and `U` by link.
    factors: Vec<E>,
    /// Stands in for the factors when the fixed order met a bad pivot.
    pivoted: Option<Pivoted>,
}

impl<E: Entry> SparseLu<E> {
    /// A matrix of zeros.
    pub fn new(pattern: Rc<Pattern>) -> Self {
        let values = vec![E::default(); pattern.slots()];
        Self { pattern, factors: values.clone(), values, pivoted: None }
    }

    pub fn pattern(&self) -> &Pattern {
        &self.pattern
    }

    /// Factors the values. Only a matrix that needs pivoting allocates.
    pub fn factor(&mut self) -> Result<(), Singular> {
        self.pivoted = None;
        if !self.eliminate() {
            self.pivoted = Some(Pivoted::new(&self.pattern, &self.values)?);
        }
        Ok(())
    }

    /// Replaces `b` by the `x` of `A x = b`.
    pub fn solve(&self, x: &mut [E::Vector]) {
        if let Some(pivoted) = &self.pivoted {
            return pivoted.solve::<E>(x);
        }
        let (inverses, links) = self.split_factors();
        let later = &self.pattern.later[..];
        for (pivot, own) in self.pattern.pivots() {
            let known = x[pivot];
            for (&other, [lower, _]) in later[own.clone()].iter().zip(&links[own]) {
                x[other as usize] = x[other as usize] - lower.apply(known);
            }
        }
        for (pivot, own) in self.pattern.pivots().rev() {
            let mut rest = x[pivot];
            for (&other, [_, upper]) in later[own.clone()].iter().zip(&links[own]) {
                rest = rest - upper.apply(x[other as usize]);
            }
            x[pivot] = inverses[pivot].apply(rest);
        }
    }

    #[inline(always)]
    fn split_factors(&self) -> (&[E], &[[E; 2]]) {
        let (inverses, links) = self.factors.split_at(self.pattern.size());
        (inverses, links.as_chunks().0)
    }

    /// Right-looking elimination. Says whether every pivot was sound.
    fn eliminate(&mut self) -> bool {
        self.factors.copy_from_slice(&self.values);
        let (diagonal, links) = self.factors.split_at_mut(self.pattern.size());
        let links: &mut [[E; 2]] = links.as_chunks_mut().0;
        let (mut listed, mut found) = (&self.pattern.updates[..], Vec::new());
        let (mut growth, mut inverses) = (0.0, 0.0);
        for (pivot, own) in self.pattern.pivots() {
            let inverse = diagonal[pivot].inverse();
            diagonal[pivot] = inverse;
            inverses += inverse.size();
            // Updates fall on the links of later pivots only.
            let (done, ahead) = links.split_at_mut(own.end);
            let (column, later) = (&mut done[own.start..], &self.pattern.later[own.clone()]);
            let is_listed = Pattern::lists(&own);
            let mut updates = if is_listed { listed } else { self.pattern.unlisted(own.clone(), &mut found) };
            for (index, &other) in later.iter().enumerate() {
                let (lower, upper) = (column[index][0] * inverse, column[index][1]);
                column[index][0] = lower;
                growth += lower.size();
                diagonal[other as usize] = diagonal[other as usize] - lower * upper;
                let (targets, rest) = updates.split_at(index);
                updates = rest;
                for (&target, &[first_lower, first_upper]) in targets.iter().zip(&*column) {
                    let target = &mut ahead[target as usize - own.end];
                    *target = [target[0] - lower * first_upper, target[1] - first_lower * upper];
                }
            }
            if is_listed {
                listed = &listed[listed.len() - updates.len()..];
            }
        }
        growth <= MOST_GROWTH && f64::is_finite(inverses)
    }
}

impl<E: Entry<Vector = E>> SparseLu<E> {
    /// Writes the diagonal of the inverse to the start of `inverse`; the rest is working space.
    ///
    /// Takahashi's recurrence finds the inverse on the pattern alone, for the price of a factorisation:
    /// from the last pivot back, `Z_ak = -Z_ab L_b`, `Z_kb = -d U_a Z_ab` and `Z_kk = d - d U_a Z_ak`,
    /// summed over the pivot's links `a` and `b`, with `d` the pivot's inverse.
    pub fn inverse_diagonal(&self, inverse: &mut Vec<E>) {
        let size = self.pattern.size();
        inverse.clear();
        if self.pivoted.is_some() {
            return inverse.extend((0..size).map(|unknown| self.inverse_column(unknown)[unknown]));
        }
        inverse.resize(self.pattern.slots(), E::default());
        let (pivots, factors) = self.split_factors();
        let (diagonal, links) = inverse.split_at_mut(size);
        let links: &mut [[E; 2]] = links.as_chunks_mut().0;
        let (mut listed, mut found) = (&self.pattern.updates[..], Vec::new());
        for (pivot, own) in self.pattern.pivots().rev() {
            let (done, ahead) = links.split_at_mut(own.end);
            let (column, factors) = (&mut done[own.start..], &factors[own.clone()]);
            let is_listed = Pattern::lists(&own);
            let mut updates = if is_listed { listed } else { self.pattern.unlisted(own.clone(), &mut found) };
            for (second, &other) in self.pattern.later[own.clone()].iter().enumerate().rev() {
                let ([lower, upper], z) = (factors[second], diagonal[other as usize]);
                let mut sum = [column[second][0] - z * lower, column[second][1] - upper * z];
                let (rest, targets) = updates.split_at(updates.len() - second);
                updates = rest;
                for ((&target, first), &[first_lower, first_upper]) in
                    targets.iter().zip(&mut *column).zip(factors)
                {
                    let [below, above] = ahead[target as usize - own.end];
                    sum = [sum[0] - below * first_lower, sum[1] - first_upper * above];
                    *first = [first[0] - above * lower, first[1] - upper * below];
                }
                column[second] = [sum[0], pivots[pivot] * sum[1]];
            }
            if is_listed {
                listed = &listed[..updates.len()];
            }
            let less = |sum: E, (z, [_, upper]): (&[E; 2], &[E; 2])| sum - pivots[pivot] * *upper * z[0];
            diagonal[pivot] = column.iter().zip(factors).fold(pivots[pivot], less);
        }
    }

    /// One column of the inverse.
    pub fn inverse_column(&self, column: usize) -> Vec<E> {
        let mut x = vec![E::default(); self.pattern.size()];
        x[column] = E::from_reals([1.0, 0.0]);
        self.solve(&mut x);
        x
    }

    /// The transposed matrix, factored.
    pub fn transposed(&self) -> Result<Self, Singular> {
        let mut transposed = self.clone();
        transposed.values[self.pattern.size()..].chunks_exact_mut(2).for_each(<[E]>::reverse);
        transposed.factor().map(|()| transposed)
    }
}
