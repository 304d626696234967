//! What a unit costs to run.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// Dollars an hour as a function of output.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum CostCurve {
    /// Coefficients, highest power first.
    Polynomial(Vec<f64>),
    /// Points (output, cost) with rising output. The end segments extend outwards.
    Piecewise(Vec<[f64; 2]>),
}

impl CostCurve {
    /// A constant price for each unit of output.
    pub fn linear(price: f64) -> Self {
        Self::Polynomial(vec![price, 0.0])
    }

    /// The cost at output `p`, with its first and second derivatives.
    pub fn at(&self, p: f64) -> [f64; 3] {
        match self {
            Self::Polynomial(coefficients) => coefficients
                .iter()
                .fold([0.0; 3], |[f, d1, d2], c| [f * p + c, d1 * p + f, d2 * p + 2.0 * d1]),
            Self::Piecewise(points) => {
                let passed = points.iter().skip(1).take_while(|point| point[0] < p).count();
                let segment = self.segments().take(passed + 1).last();
                segment.map_or([0.0; 3], |(slope, intercept)| [slope * p + intercept, slope, 0.0])
            }
        }
    }

    /// Slope and intercept of each piece of a piecewise curve. A polynomial has none.
    pub fn segments(&self) -> impl Iterator<Item = (f64, f64)> {
        let points = match self {
            Self::Polynomial(_) => &[][..],
            Self::Piecewise(points) => points,
        };
        points.windows(2).map(|pair| {
            let slope = (pair[1][1] - pair[0][1]) / (pair[1][0] - pair[0][0]);
            (slope, pair[0][1] - slope * pair[0][0])
        })
    }

    /// Whether its price never falls over a range, beyond the rounding of a file's figures.
    pub fn is_convex_on(&self, [low, high]: [f64; 2]) -> bool {
        const ROUNDING: f64 = 1e-5;
        let prices: Vec<f64> = match self {
            _ if low >= high => return true,
            Self::Polynomial(_) => samples([low, high]).map(|p| self.at(p)[1]).collect(),
            Self::Piecewise(points) => {
                let inner = points.iter().map(|point| point[0]).filter(|&p| low < p && p < high);
                inner.chain([high]).map(|end| self.at(end)[1]).collect()
            }
        };
        prices.windows(2).all(|pair| pair[1] >= pair[0] - ROUNDING * pair[0].abs())
    }

    /// A cost that the curve never falls below over a finite range, if it is convex there.
    pub fn least_on(&self, [low, high]: [f64; 2]) -> f64 {
        let (mut falling, mut rising) = (low, high);
        for _ in 0..f64::MANTISSA_DIGITS {
            let middle = (falling + rising) / 2.0;
            *if self.at(middle)[1] < 0.0 { &mut falling } else { &mut rising } = middle;
        }
        [low, falling, rising, high].map(|p| self.at(p)[0]).into_iter().fold(f64::INFINITY, f64::min)
    }

    /// The same curve over a new variable `u`, where the old one is `factor * u`.
    pub fn rescaled(&self, factor: f64) -> Self {
        match self {
            Self::Polynomial(coefficients) => {
                let powers = (0..coefficients.len() as i32).rev();
                Self::Polynomial(coefficients.iter().zip(powers).map(|(c, k)| c * factor.powi(k)).collect())
            }
            Self::Piecewise(points) => {
                let mut points: Vec<_> = points.iter().map(|&[p, cost]| [p / factor, cost]).collect();
                points.sort_by(|a, b| a[0].total_cmp(&b[0]));
                Self::Piecewise(points)
            }
        }
    }
}

/// Evenly spaced outputs over a range. An end without a limit is taken far beyond any unit's.
fn samples([low, high]: [f64; 2]) -> impl Iterator<Item = f64> {
    const STEPS: u32 = 256;
    const FAR: f64 = 1e4;
    let low = if low.is_finite() { low } else { high.min(0.0) - FAR };
    let high = if high.is_finite() { high } else { low.max(0.0) + FAR };
    (0..=STEPS).map(move |step| low + (high - low) * f64::from(step) / f64::from(STEPS))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn polynomial_and_its_derivatives() {
        let curve = CostCurve::Polynomial(vec![2.0, 0.0, 3.0, 5.0]);
        assert_eq!(curve.at(2.0), [27.0, 27.0, 24.0]);
        assert_eq!(curve.rescaled(4.0).at(0.5)[0], 27.0);
    }

    #[test]
    fn convexity_and_least_cost_hold_over_the_range_alone() {
        let kinked = CostCurve::Piecewise(vec![[0.0, 0.0], [50.0, 5000.0], [100.0, 5050.0]]);
        assert!(kinked.is_convex_on([0.0, 50.0]) && !kinked.is_convex_on([0.0, f64::INFINITY]));
        let cubic = CostCurve::Polynomial(vec![1.0, 0.0, -3.0, 0.0]);
        assert!(cubic.is_convex_on([0.0, 5.0]) && !cubic.is_convex_on([-1.0, 5.0]));
        assert!((cubic.least_on([0.0, 5.0]) + 2.0).abs() < 1e-12);
    }

    #[test]
    fn piecewise_extends_its_end_segments() {
        let curve = CostCurve::Piecewise(vec![[10.0, 100.0], [20.0, 200.0], [30.0, 500.0]]);
        assert_eq!([0.0, 15.0, 25.0, 40.0].map(|p| curve.at(p)[0]), [0.0, 150.0, 350.0, 800.0]);
        assert_eq!(curve.rescaled(-10.0).at(-2.5)[0], 350.0);
    }
}
