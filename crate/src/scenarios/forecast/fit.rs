//! Fits `P(Y) = H(Y) φ` to yearly peaks, where `H = [Y 1]` or `[Y² Y 1]` and `Y = 1, 2, ...`.

use crate::network::Problem;
use crate::numeric::lp::{Lp, LpStatus};
use crate::numeric::random;
use crate::search::{Landscape, Over, Parameters, Swarm};
use crate::study::FitMethod;
use nalgebra::{DMatrix, DVector};

/// Positions that each search may judge.
const EVALUATIONS: u32 = 20_000;

pub(super) struct Trend {
    /// Highest power first.
    pub coefficients: Vec<f64>,
}

impl Trend {
    pub fn fit(peaks: &[f64], terms: usize, method: FitMethod, seed: u32) -> Result<Self, Problem> {
        let largest = peaks.iter().copied().fold(0.0, f64::max);
        let peaks = DVector::from_iterator(peaks.len(), peaks.iter().map(|peak| peak / largest));
        let powers = DMatrix::from_fn(peaks.len(), terms, |row, term| {
            (row as f64 + 1.0).powi((terms - 1 - term) as i32)
        });
        let relative = || Errors::new(&powers, &peaks);
        let coefficients = match method {
            FitMethod::LeastSquares => {
                let (q, r) = powers.clone().qr().unpack();
                r.solve_upper_triangular(&q.tr_mul(&peaks))
            }
            FitMethod::Exact => relative().least(),
            FitMethod::So => relative().search(Swarm::Snake, seed),
            FitMethod::Sca => relative().search(Swarm::SineCosine, seed),
            FitMethod::SoScaParallel => relative().search(Swarm::ParallelHybrid, seed),
            FitMethod::SoScaSeries => relative().search(Swarm::SeriesHybrid, seed),
            FitMethod::Pso => relative().search(Swarm::Particles, seed),
        };
        let coefficients = coefficients.map(|scaled| scaled * largest);
        let Some(coefficients) = coefficients.filter(|all| all.iter().all(|value| value.is_finite())) else {
            let message = "The peaks differ by too many powers of ten to be fitted.".into();
            return Err(Problem { path: "forecast.history.peaks".into(), message });
        };
        Ok(Self { coefficients: coefficients.as_slice().to_vec() })
    }

    /// The trend `index` years after the first.
    pub fn at(&self, index: usize) -> f64 {
        self.coefficients.iter().fold(0.0, |sum, coefficient| sum * (index as f64 + 1.0) + coefficient)
    }

    /// The mean absolute percentage error on the peaks from index `from` on.
    pub fn error_percent(&self, peaks: &[f64], from: usize) -> f64 {
        let errors = (from..peaks.len()).map(|index| (1.0 - self.at(index) / peaks[index]).abs());
        100.0 * errors.sum::<f64>() / (peaks.len() - from) as f64
    }
}

/// The relative errors `1 - H φ / P`, in coordinates that suit a history of any scale.
///
/// With `H / P = Q R` and `R φ = Qᵀ 1 + radius u`, the errors are `radius (residual - Q u)`. The
/// radius is the error sum at `u = 0`. The optimum's is no larger, and the residual is orthogonal
/// to Q, so the optimum has `|u| <= 1`.
struct Errors {
    q: DMatrix<f64>,
    r: DMatrix<f64>,
    residual: DVector<f64>,
    radius: f64,
}

impl Errors {
    fn new(powers: &DMatrix<f64>, peaks: &DVector<f64>) -> Self {
        let (q, r) = powers.map_with_location(|row, _, power| power / peaks[row]).qr().unpack();
        let residual = (&q * q.row_sum_tr()).map(|fitted| 1.0 - fitted);
        let radius = residual.abs().sum().max(f64::MIN_POSITIVE);
        Self { residual: residual / radius, q, r, radius }
    }

    fn coefficients(&self, u: impl Iterator<Item = f64>) -> Option<DVector<f64>> {
        let u = DVector::from_iterator(self.q.ncols(), u);
        self.r.solve_upper_triangular(&(self.q.row_sum_tr() + u * self.radius))
    }

    /// The linear programme `min Σ (over + under)` such that `Q u + over - under = residual`.
    fn least(&self) -> Option<DVector<f64>> {
        let (years, terms) = self.q.shape();
        let mut lp = Lp::default();
        for column in 0..terms + 2 * years {
            let (cost, lower) = if column < terms { (0.0, -1.0) } else { (1.0, 0.0) };
            lp.add_column(cost, lower, 1.0);
        }
        for (year, &residual) in self.residual.iter().enumerate() {
            let mut row: Vec<(usize, f64)> = self.q.row(year).iter().copied().enumerate().collect();
            row.extend([(terms + 2 * year, 1.0), (terms + 2 * year + 1, -1.0)]);
            lp.add_sparse_row(&row, residual, residual);
        }
        (lp.solve() == LpStatus::Optimal).then(|| self.coefficients(lp.values()[..terms].iter().copied()))?
    }

    fn search(mut self, swarm: Swarm, seed: u32) -> Option<DVector<f64>> {
        let found =
            swarm.minimise(&mut self, &Parameters::default(), EVALUATIONS, &mut random::stream(seed, 0));
        self.coefficients(found.best.position.into_iter())
    }
}

impl Landscape for Errors {
    fn bounds(&self) -> Vec<[f64; 2]> {
        vec![[-1.0, 1.0]; self.q.ncols()]
    }

    fn fitness(&mut self, u: &[f64], _bar: f64) -> Result<f64, Over> {
        let (q, years) = (self.q.as_slice(), self.residual.len());
        let error = |(year, residual): (usize, &f64)| {
            u.iter().enumerate().fold(*residual, |left, (term, u)| left - q[term * years + year] * u).abs()
        };
        Ok(self.residual.as_slice().iter().enumerate().map(error).sum())
    }
}
