//! What a sparse matrix may hold: real numbers, complex numbers or 2x2 blocks.

use super::Pair;
use num_complex::Complex64;
use std::ops::{Mul, Sub};

/// One entry of a matrix. Its default is zero, and its product need not commute.
pub trait Entry: Copy + Default + Sub<Output = Self> + Mul<Output = Self> {
    /// The matching entry of a vector.
    type Vector: Copy + Sub<Output = Self::Vector>;
    /// The real unknowns in one [`Self::Vector`]: 1 or 2.
    const WIDTH: usize;

    /// Not finite if there is none.
    fn inverse(self) -> Self;
    fn apply(self, vector: Self::Vector) -> Self::Vector;
    /// A squared norm.
    fn size(self) -> f64;
    /// A vector's real unknowns, padded to two.
    fn to_reals(vector: Self::Vector) -> [f64; 2];
    fn from_reals(reals: [f64; 2]) -> Self::Vector;
}

impl Entry for f64 {
    type Vector = f64;
    const WIDTH: usize = 1;

    #[inline(always)]
    fn inverse(self) -> Self {
        self.recip()
    }

    #[inline(always)]
    fn apply(self, vector: f64) -> f64 {
        self * vector
    }

    #[inline(always)]
    fn size(self) -> f64 {
        self * self
    }

    fn to_reals(vector: f64) -> [f64; 2] {
        [vector, 0.0]
    }

    fn from_reals([value, _]: [f64; 2]) -> f64 {
        value
    }
}

impl Entry for Complex64 {
    type Vector = Complex64;
    const WIDTH: usize = 2;

    #[inline(always)]
    fn inverse(self) -> Self {
        self.inv()
    }

    #[inline(always)]
    fn apply(self, vector: Self) -> Self {
        self * vector
    }

    #[inline(always)]
    fn size(self) -> f64 {
        self.norm_sqr()
    }

    fn to_reals(vector: Self) -> [f64; 2] {
        [vector.re, vector.im]
    }

    fn from_reals([re, im]: [f64; 2]) -> Self {
        Self::new(re, im)
    }
}

/// A real 2x2 matrix, by columns.
#[derive(Clone, Copy, Debug, Default)]
pub struct Block(pub Pair, pub Pair);

impl Sub for Block {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1 - other.1)
    }
}

impl Mul for Block {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self(self.apply(other.0), self.apply(other.1))
    }
}

impl Entry for Block {
    type Vector = Pair;
    const WIDTH: usize = 2;

    #[inline(always)]
    fn inverse(self) -> Self {
        let ([a, c], [b, d]) = (self.0.get(), self.1.get());
        let scale = Pair::splat((a * d - b * c).recip());
        Self(Pair::new(d, -c) * scale, Pair::new(-b, a) * scale)
    }

    #[inline(always)]
    fn apply(self, vector: Pair) -> Pair {
        let [first, second] = vector.get();
        self.0 * Pair::splat(first) + self.1 * Pair::splat(second)
    }

    #[inline(always)]
    fn size(self) -> f64 {
        let [top, bottom] = (self.0 * self.0 + self.1 * self.1).get();
        top + bottom
    }

    fn to_reals(vector: Pair) -> [f64; 2] {
        vector.get()
    }

    fn from_reals([first, second]: [f64; 2]) -> Pair {
        Pair::new(first, second)
    }
}
