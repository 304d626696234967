//! Two numbers worked on at once: one simd128 register in WebAssembly, an array elsewhere.

use std::ops::{Add, Mul, Sub};

#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
mod lanes {
    use core::arch::wasm32::{f64x2, f64x2_extract_lane, v128};
    pub use core::arch::wasm32::{f64x2_add as add, f64x2_mul as mul, f64x2_sub as sub};

    pub type Lanes = v128;

    #[inline(always)]
    pub fn pack(first: f64, second: f64) -> Lanes {
        f64x2(first, second)
    }

    #[inline(always)]
    pub fn unpack(lanes: Lanes) -> [f64; 2] {
        [f64x2_extract_lane::<0>(lanes), f64x2_extract_lane::<1>(lanes)]
    }
}

#[cfg(not(all(target_arch = "wasm32", target_feature = "simd128")))]
mod lanes {
    pub type Lanes = [f64; 2];

    #[inline(always)]
    pub fn pack(first: f64, second: f64) -> Lanes {
        [first, second]
    }

    #[inline(always)]
    pub fn unpack(lanes: Lanes) -> [f64; 2] {
        lanes
    }

    #[inline(always)]
    pub fn add(a: Lanes, b: Lanes) -> Lanes {
        [a[0] + b[0], a[1] + b[1]]
    }

    #[inline(always)]
    pub fn sub(a: Lanes, b: Lanes) -> Lanes {
        [a[0] - b[0], a[1] - b[1]]
    }

    #[inline(always)]
    pub fn mul(a: Lanes, b: Lanes) -> Lanes {
        [a[0] * b[0], a[1] * b[1]]
    }
}

/// A vector of two numbers. Its arithmetic is lane by lane.
#[derive(Clone, Copy, Debug)]
pub struct Pair(lanes::Lanes);

impl Pair {
    #[inline(always)]
    pub fn new(first: f64, second: f64) -> Self {
        Self(lanes::pack(first, second))
    }

    #[inline(always)]
    pub fn splat(value: f64) -> Self {
        Self::new(value, value)
    }

    #[inline(always)]
    pub fn get(self) -> [f64; 2] {
        lanes::unpack(self.0)
    }
}

impl Default for Pair {
    #[inline(always)]
    fn default() -> Self {
        Self::splat(0.0)
    }
}

impl Add for Pair {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(lanes::add(self.0, other.0))
    }
}

impl Sub for Pair {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(lanes::sub(self.0, other.0))
    }
}

impl Mul for Pair {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self(lanes::mul(self.0, other.0))
    }
}
