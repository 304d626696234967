//! Fast forward selection, after Heitsch and Roemisch.
//!
//! Paths are kept one at a time, each the one that most lowers the mean distance from every path to
//! its nearest kept path. A kept path then takes the probability of all those nearest to it.

/// The table of distances holds at most this many, and takes at most this many multiplications.
const MOST_DISTANCES: usize = 2_500_000;
const MOST_WORK: usize = 100_000_000;

/// The index and probability of each kept path, of equally likely `paths` laid end to end.
///
/// In a large sample only an evenly spaced part may be kept, though all count in the distances.
/// Fewer than `count` are kept if they already stand for every path exactly.
pub(super) fn fast_forward(paths: &[f32], width: usize, count: usize) -> Vec<(usize, f64)> {
    let size = paths.len() / width;
    let candidates = (MOST_DISTANCES / size).min(MOST_WORK / paths.len()).max(2 * count).min(size);
    let index_of = |candidate: usize| candidate * size / candidates;
    let mut table = Vec::with_capacity(candidates * size);
    for candidate in 0..candidates {
        let own = &paths[index_of(candidate) * width..][..width];
        table.extend(paths.chunks_exact(width).map(|other| distance(own, other)));
    }

    // By path: the distance to its nearest kept path, and that path's place among the kept.
    let mut nearest = vec![(f32::INFINITY, 0); size];
    let (mut kept, mut remaining) = (Vec::new(), f64::INFINITY);
    while kept.len() < count {
        let left =
            |row: &[f32]| row.iter().zip(&nearest).map(|(&new, old)| f64::from(new.min(old.0))).sum::<f64>();
        let best = table.chunks_exact(size).map(left).enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
        let Some((candidate, left)) = best.filter(|&(_, left)| left < remaining) else { break };
        for (old, &new) in
            nearest.iter_mut().zip(&table[candidate * size..]).filter(|(old, new)| **new < old.0)
        {
            *old = (new, kept.len());
        }
        kept.push(index_of(candidate));
        remaining = left;
    }
    let share = |place: usize| nearest.iter().filter(|path| path.1 == place).count() as f64 / size as f64;
    kept.into_iter().enumerate().map(|(place, index)| (index, share(place))).collect()
}

/// Euclidean, summed in four lanes so that it compiles to simd128.
fn distance(a: &[f32], b: &[f32]) -> f32 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|lane| sums[lane] + (a[lane] - b[lane]).powi(2));
    }
    let rest: f32 = a_rest.iter().zip(b_rest).map(|(a, b)| (a - b).powi(2)).sum();
    (rest + sums.iter().sum::<f32>()).sqrt()
}
