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
    fn piecewise_extends_its_end_segments() {
        let curve = CostCurve::Piecewise(vec![[10.0, 100.0], [20.0, 200.0], [30.0, 500.0]]);
        assert_eq!([0.0, 15.0, 25.0, 40.0].map(|p| curve.at(p)[0]), [0.0, 150.0, 350.0, 800.0]);
        assert_eq!(curve.rescaled(-10.0).at(-2.5)[0], 350.0);
    }
}
