//! Loops over vectors.

use super::Terms;

/// `target += factor * source`.
pub(super) fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    if factor != 0.0 {
        target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
    }
}

/// A dot product in four running sums, so that it vectorises.
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b[..a.len()].as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a.iter().zip(b) {
        sums = [sums[0] + a[0] * b[0], sums[1] + a[1] * b[1], sums[2] + a[2] * b[2], sums[3] + a[3] * b[3]];
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// The largest size among some numbers. In WebAssembly `f64::max` is a call, and a comparison is not.
pub(super) fn largest_size(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| if value.abs() > most { value.abs() } else { most })
}

pub(super) fn largest_term(terms: &[(usize, f64)]) -> f64 {
    terms.iter().fold(0.0, |most, term| if term.1.abs() > most { term.1.abs() } else { most })
}

/// The nearest value within bounds, by comparisons for the same reason. The lower bound wins.
pub(super) fn within(value: f64, [lower, upper]: [f64; 2]) -> f64 {
    let value = if value > upper { upper } else { value };
    if value < lower { lower } else { value }
}

/// The entries that are larger than `least`.
pub(super) fn nonzeros(values: &[f64], least: f64) -> Terms {
    values.iter().copied().enumerate().filter(|(_, value)| value.abs() > least).collect()
}

pub(super) fn add_sparse_multiple(target: &mut [f64], factor: f64, source: &[(usize, f64)]) {
    for &(index, value) in source {
        target[index] += factor * value;
    }
}

pub(super) fn sparse_dot(terms: &[(usize, f64)], values: &[f64]) -> f64 {
    terms.iter().map(|&(index, value)| value * values[index]).sum()
}
