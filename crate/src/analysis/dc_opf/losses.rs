//! A circuit's loss as straight pieces over its angle.

use crate::network::Line;
use std::f64::consts::FRAC_PI_4;

/// Where a line has no rating, the pieces span this flow in p.u., or an angle of pi/4 if that is less.
const UNRATED_FLOW: f64 = 10.0;

/// `g a^2` for an angle `a` across the series branch, with `g = r / ((r^2 + x^2) tap)`, replaced by
/// chords of equal width up to the rating. The last chord runs on. Half the loss falls at each end.
#[derive(Clone, Copy, Debug, Default)]
pub struct LossCurve {
    conductance: f64,
    width: f64,
    segments: u32,
}

impl LossCurve {
    /// None for a line that loses nothing.
    pub fn of(line: &Line, segments: u32) -> Option<Self> {
        (segments > 0 && line.r > 0.0).then(|| {
            let b = line.susceptance().abs();
            let span =
                if line.rating.is_finite() { line.rating / b } else { FRAC_PI_4.min(UNRATED_FLOW / b) };
            let conductance = line.r / ((line.r * line.r + line.x * line.x) * line.tap);
            Self { conductance, width: span / f64::from(segments), segments }
        })
    }

    /// Slope and intercept of each chord, over the size of the angle.
    pub fn chords(self) -> impl Iterator<Item = (f64, f64)> {
        (0..self.segments).map(move |segment| self.chord(f64::from(segment)))
    }

    /// The chord under an angle.
    pub fn chord_at(self, angle: f64) -> (f64, f64) {
        self.chord((angle.abs() / self.width).floor().min(f64::from(self.segments - 1)))
    }

    pub fn at(self, angle: f64) -> f64 {
        let (slope, intercept) = self.chord_at(angle);
        slope * angle.abs() + intercept
    }

    /// The angle at which flow plus half the loss reaches the rating.
    pub fn largest_angle(self, line: &Line) -> f64 {
        let b = line.susceptance().abs();
        let limits =
            self.chords().map(|(slope, intercept)| (line.rating - intercept / 2.0) / (b + slope / 2.0));
        limits.fold(f64::INFINITY, f64::min)
    }

    fn chord(self, k: f64) -> (f64, f64) {
        let scale = self.conductance * self.width;
        (scale * (2.0 * k + 1.0), -scale * self.width * k * (k + 1.0))
    }
}
