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
}

impl LossCurve {
    /// None for a line that loses nothing. It has `segments` chords for each tenfold rise of the angle.
    pub fn of(line: &Line, segments: u32) -> Option<Self> {
        (segments > 0 && line.r > 0.0).then(|| Self {
            conductance: line.r / ((line.r * line.r + line.x * line.x) * line.tap),
            corners: corners(segments.min(MOST_SEGMENTS)),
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
    pub fn chord_at(self, angle: f64) -> (f64, f64) {
        let [_, inner @ .., _] = self.corners else { return (0.0, 0.0) };
        let index = inner.partition_point(|&corner| corner <= angle.abs());
        self.chord(self.corners[index], self.corners[index + 1])
    }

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

/// Kept in a table, since a search looks chords up millions of times.
fn corners(segments: u32) -> &'static [f64] {
    static TABLES: [OnceLock<Vec<f64>>; MOST_SEGMENTS as usize] =
        [const { OnceLock::new() }; MOST_SEGMENTS as usize];
    TABLES[segments as usize - 1].get_or_init(|| {
        let corner = |k| FIRST_CORNER * 10f64.powf(f64::from(k) / f64::from(segments));
        std::iter::once(0.0).chain((0..=DECADES * segments).map(corner)).collect()
    })
}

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
            let largest = curve.largest_angle(&line);
            assert!((largest / x + curve.at(largest) / 2.0 - rating).abs() < 1e-9 * rating, "{line:?}");
        }
    }
}
