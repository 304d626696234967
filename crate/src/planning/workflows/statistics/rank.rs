//! The Wilcoxon rank-sum (Mann-Whitney) test between every two samples of costs.

use crate::planning::problem::tolerance;
use serde::Serialize;
use ts_rs::TS;

const SIGNIFICANCE: f64 = 0.05;
/// Up to this many trials in the two samples together, p is exact. Beyond, the rank sum is near normal.
const MOST_EXACT: usize = 100;

/// Whether one entrant's trials tend to cost less than another's.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, TS)]
pub struct RankTest {
    /// Indices among the standings.
    pub first: usize,
    pub second: usize,
    /// The chance that a trial of the first beats one of the second, ties counting half.
    pub win_chance: f64,
    /// Two-sided.
    pub p_value: f64,
    /// The same after Holm's correction for testing many pairs.
    pub adjusted_p_value: f64,
    /// The better of the two, if the adjusted p is below 0.05.
    pub better: Option<usize>,
}

pub(super) fn same_cost(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() <= tolerance::SAME_RESULT * a.abs().min(b.abs())
}

/// A trial with no plan has an infinite cost, and so ranks last.
pub(super) fn all_pairs(samples: &[Vec<f64>]) -> Vec<RankTest> {
    let pairs =
        (0..samples.len()).flat_map(|first| (first + 1..samples.len()).map(move |second| (first, second)));
    let test = |(first, second): (usize, usize)| {
        let (win_chance, p_value) = rank_sum(&samples[first], &samples[second]);
        RankTest { first, second, win_chance, p_value, adjusted_p_value: p_value, better: None }
    };
    let mut tests: Vec<RankTest> = pairs.map(test).collect();
    let mut ascending: Vec<&mut RankTest> = tests.iter_mut().collect();
    ascending.sort_by(|a, b| a.p_value.total_cmp(&b.p_value));
    let (count, mut adjusted) = (ascending.len(), 0.0);
    for (place, test) in ascending.into_iter().enumerate() {
        adjusted = (test.p_value * (count - place) as f64).clamp(adjusted, 1.0);
        test.adjusted_p_value = adjusted;
        let ahead = if test.win_chance > 0.5 { test.first } else { test.second };
        test.better = (adjusted < SIGNIFICANCE).then_some(ahead);
    }
    tests
}

/// The first sample's chance of winning, and the two-sided p.
fn rank_sum(first: &[f64], second: &[f64]) -> (f64, f64) {
    let ranks = doubled_ranks(&[first, second].concat());
    let (m, n, all) = (first.len(), second.len(), ranks.len());
    let (sum, expected) = (ranks[..m].iter().sum::<usize>(), m * (all + 1));
    let win_chance = 0.5 - (sum as f64 - expected as f64) / (2 * m * n) as f64;
    let distance = sum.abs_diff(expected);
    if all <= MOST_EXACT {
        let ways = subset_sums(&ranks, m);
        let extreme = ways.iter().enumerate().filter(|(sum, _)| sum.abs_diff(expected) >= distance);
        return (win_chance, extreme.map(|(_, ways)| ways).sum::<f64>() / ways.iter().sum::<f64>());
    }
    let spread: f64 = ranks.iter().map(|&rank| (rank as f64 - (all + 1) as f64).powi(2)).sum();
    let deviation = (spread * (m * n) as f64 / (all * (all - 1)) as f64).sqrt();
    // One doubled rank is the continuity correction of half a rank.
    (win_chance, if distance <= 1 { 1.0 } else { normal_tails((distance - 1) as f64 / deviation) })
}

/// Twice each value's rank, so that the mean rank of a tie is whole.
fn doubled_ranks(values: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    let (mut ranks, mut before) = (vec![0; values.len()], 0);
    for tie in order.chunk_by(|&a, &b| same_cost(values[a], values[b])) {
        tie.iter().for_each(|&index| ranks[index] = 2 * before + tie.len() + 1);
        before += tie.len();
    }
    ranks
}

/// By sum: the number of ways to choose `size` of the ranks.
fn subset_sums(ranks: &[usize], size: usize) -> Vec<f64> {
    let mut ways = vec![vec![0.0; 2 * ranks.len() * size + 1]; size + 1];
    ways[0][0] = 1.0;
    for &rank in ranks {
        for chosen in (1..=size).rev() {
            let (fewer, own) = ways.split_at_mut(chosen);
            own[0][rank..].iter_mut().zip(&fewer[chosen - 1]).for_each(|(with, without)| *with += without);
        }
    }
    ways.swap_remove(size)
}

/// `P(|Z| > z)`, by formula 26.2.17 of Abramowitz and Stegun, which is good to 2e-7.
fn normal_tails(z: f64) -> f64 {
    let t = 1.0 / (1.0 + 0.231_641_9 * z);
    let terms = [1.330_274_429, -1.821_255_978, 1.781_477_937, -0.356_563_782, 0.319_381_530];
    let density = (-z * z / 2.0).exp() / std::f64::consts::TAU.sqrt();
    2.0 * density * terms.iter().fold(0.0, |sum, term| (sum + term) * t)
}
