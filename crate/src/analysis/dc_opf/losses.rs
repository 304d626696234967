//! A circuit's loss as straight pieces over its angle.

use crate::network::Line;
use std::sync::OnceLock;

/// The end of the first chord, in radians. Up to here a circuit loses at most 0.05% of its flow.
const FIRST_CORNER: f64 = 1e-3;
/// The corners rise tenfold this many times, to 10 radians.
const DECADES: u32 = 4;
const MOST_SEGMENTS: u32 = 100;

/// `g a^2` for an angle `a` across the series branch, with `g = r / ((r^2 + x^2) tap)`, replaced by
/// chords. The last chord runs on. Half the loss falls at each end.
///
/// The corners are 0 and `0.001 * 10^(k / segments)`. A chord from `a` to `q a` is at most
/// `(q - 1)^2 / 4q` too high, so the error is the same share at any flow: 1.3% with ten segments.
#[derive(Clone, Copy, Debug, Default)]
pub struct LossCurve {
    conductance: f64,
    corners: &'static [f64],
    /// By [`bucket`]: the chord under its least angle.
    first_chords: &'static [usize],
}

impl LossCurve {
    /// None for a line that loses nothing. It has `segments` chords for each tenfold rise of the angle.
    pub fn of(line: &Line, segments: u32) -> Option<Self> {
        (segments > 0 && line.r > 0.0).then(|| {
            let (corners, first_chords) = tables(segments.min(MOST_SEGMENTS));
            Self {
                conductance: line.r / ((line.r * line.r + line.x * line.x) * line.tap),
                corners,
                first_chords,
            }
        })
    }

    /// Slope and intercept of each chord, over the size of the angle.
    pub fn chords(self) -> impl Iterator<Item = (f64, f64)> {
        self.chords_up_to(f64::INFINITY)
    }

    /// The chords that angles up to this size lie under.
    pub(crate) fn chords_up_to(self, angle: f64) -> impl Iterator<Item = (f64, f64)> {
        let reached = self.corners.windows(2).take_while(move |ends| ends[0] <= angle);
        reached.map(move |ends| self.chord(ends[0], ends[1]))
    }

    /// The chord under an angle.
    #[inline]
    pub fn chord_at(self, angle: f64) -> (f64, f64) {
        let Some(mut index) = self.first_chords.get(bucket(angle.abs())).copied() else { return (0.0, 0.0) };
        while index + 2 < self.corners.len() && self.corners[index + 1] <= angle.abs() {
            index += 1;
        }
        self.chord(self.corners[index], self.corners[index + 1])
    }

    #[inline]
    pub fn at(self, angle: f64) -> f64 {
        let (slope, intercept) = self.chord_at(angle);
        slope * angle.abs() + intercept
    }

    /// The angle at which flow plus half the loss reaches the rating.
    pub fn largest_angle(self, line: &Line) -> f64 {
        if line.rating.is_infinite() {
            return f64::INFINITY;
        }
        // The chords meet the parabola at the corners, so both reach the rating between the same two.
        let b = line.susceptance().abs();
        let on_parabola = 2.0 * line.rating / (b + (b * b + 2.0 * self.conductance * line.rating).sqrt());
        let (slope, intercept) = self.chord_at(on_parabola);
        (line.rating - intercept / 2.0) / (b + slope / 2.0)
    }

    fn chord(self, start: f64, end: f64) -> (f64, f64) {
        (self.conductance * (start + end), -self.conductance * start * end)
    }
}

/// A float's leading bits grow with its logarithm. They part each doubling of the angle into 16 buckets,
/// from 2^-10 to 2^4 radians.
const BUCKET_SHIFT: u32 = 48;
const FIRST_BUCKET: u64 = (1.0f64 / 1024.0).to_bits() >> BUCKET_SHIFT;
const BUCKETS: u64 = 14 * 16;

#[inline]
fn bucket(angle: f64) -> usize {
    (angle.to_bits() >> BUCKET_SHIFT).saturating_sub(FIRST_BUCKET).min(BUCKETS - 1) as usize
}

/// The corners, and the first chord of each bucket. A search looks chords up millions of times.
fn tables(segments: u32) -> &'static Tables {
    static TABLES: [OnceLock<Tables>; MOST_SEGMENTS as usize] =
        [const { OnceLock::new() }; MOST_SEGMENTS as usize];
    TABLES[segments as usize - 1].get_or_init(|| {
        let corner = |k| FIRST_CORNER * 10f64.powf(f64::from(k) / f64::from(segments));
        let corners: Vec<f64> = std::iter::once(0.0).chain((0..=DECADES * segments).map(corner)).collect();
        let first_chord = |bucket: u64| {
            let least = f64::from_bits((FIRST_BUCKET + bucket) << BUCKET_SHIFT);
            corners[1..corners.len() - 1].partition_point(|&corner| corner <= least)
        };
        let first_chords = (0..BUCKETS).map(first_chord).collect();
        (corners, first_chords)
    })
}

type Tables = (Vec<f64>, Vec<usize>);

#[cfg(test)]
mod tests {
    use super::*;
    use rand::RngExt;

    #[test]
    fn the_loss_is_near_the_true_one_at_any_flow_and_any_rating() {
        let random = &mut crate::numeric::random::stream(1, 0);
        for _ in 0..2000 {
            let mut between = |low: f64, high: f64| 10f64.powf(random.random_range(low..high));
            let (r, x, rating, angle) =
                (between(-4.0, -1.0), between(-3.0, 0.0), between(-1.0, 2.0), between(-3.0, 1.0));
            let line = Line { r, rating, ..Line::unlimited(0, 1, x) };
            let curve = LossCurve::of(&line, 10).unwrap();
            let share = curve.at(-angle) / (r / (r * r + x * x) * angle * angle);
            assert!((1.0 - 1e-12..1.014).contains(&share), "{share} for {line:?} at {angle}");
            let unrated = LossCurve::of(&Line { rating: f64::INFINITY, ..line }, 10).unwrap();
            assert_eq!(unrated.at(angle), curve.at(angle));

            let highest = curve.chords_up_to(angle).map(|(slope, intercept)| slope * angle + intercept);
            assert_eq!(highest.fold(0.0, f64::max), curve.at(angle));
            assert_eq!(curve.chord_at(0.99 * FIRST_CORNER * angle.min(1.0)), curve.chords().next().unwrap());
            assert_eq!(curve.chord_at(10.0 + 100.0 * angle), curve.chords().last().unwrap());
            let largest = curve.largest_angle(&line);
            assert!((largest / x + curve.at(largest) / 2.0 - rating).abs() < 1e-9 * rating, "{line:?}");
        }
    }
}
