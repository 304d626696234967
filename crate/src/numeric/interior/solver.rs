//! The iteration. Mehrotra's predictor and corrector run first, because they need few steps. If they
//! stall, it starts again with a barrier that falls slowly and a line search (after Wächter and Biegler).

use super::iterate::{self, Bound, Evaluation, Pattern};
use super::kkt::Kkt;
use super::programme::{Programme, Row, Terms, Variable};

/// When to stop. The programme should be scaled so that its costs are near 1.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// On the rows' residuals, and on the duality gap as a share of one plus the objective.
    pub tolerance: f64,
    /// The first barrier weight.
    pub barrier: f64,
    /// Stop once the optimum, with the price of soft rows, is clearly above this.
    pub cutoff: f64,
    /// Stop at the first point whose rows leave their ranges by less than this in all.
    pub acceptable_excess: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { tolerance: 1e-8, barrier: 1.0, cutoff: f64::INFINITY, acceptable_excess: 0.0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// A local optimum, or an acceptable point if one was asked for.
    Solved,
    AboveCutoff,
    /// No convergence, or only to a spurious optimum. It shows nothing about the programme.
    Unsolved,
}

#[derive(Clone, Debug)]
pub struct Solution {
    pub status: Status,
    /// With the price of soft rows.
    pub objective: f64,
    pub iterations: u32,
    x: Vec<f64>,
    y: Vec<f64>,
    excess: Vec<f64>,
}

impl Solution {
    pub fn value(&self, variable: Variable) -> f64 {
        self.x[variable.0]
    }

    /// What the objective gains for each unit added to the row's terms.
    pub fn multiplier(&self, row: Row) -> f64 {
        self.y[row.0]
    }

    /// How far the row lies above its range, or below it if negative.
    pub fn excess(&self, row: Row) -> f64 {
        self.excess[row.0]
    }

    pub fn total_excess(&self) -> f64 {
        norm(&self.excess)
    }
}

/// Finds a local optimum.
pub fn solve(programme: &Programme, terms: &impl Terms, settings: Settings) -> Solution {
    let pattern = Pattern::new(programme, terms);
    let mut kkt = Kkt::new(programme, &pattern);
    let mut attempt = |strategy, barrier| {
        Solver::new(programme, terms, &pattern, &mut kkt, Settings { barrier, ..settings }).run(strategy)
    };
    let mut solution = attempt(Strategy::PredictorCorrector, settings.barrier);
    for scale in [1.0, 100.0] {
        if solution.status == Status::Unsolved || terms.is_spurious(&solution.x) {
            let again = attempt(Strategy::LineSearch, settings.barrier * scale);
            let iterations = solution.iterations + again.iterations;
            let is_no_better = again.status == Status::Unsolved && solution.status != Status::Unsolved;
            solution = Solution { iterations, ..if is_no_better { solution } else { again } };
        }
    }
    solution
}

#[derive(Clone, Copy, PartialEq)]
enum Strategy {
    PredictorCorrector,
    LineSearch,
}

/// How far a point is from the optimality conditions.
#[derive(Clone, Copy)]
struct Errors {
    /// The largest residual of a row.
    primal: f64,
    /// The largest entry of the Lagrangian's gradient, relative to the multipliers.
    dual: f64,
    /// The sum of `gap z`.
    gap: f64,
}

struct Solver<'a, T> {
    programme: &'a Programme,
    terms: &'a T,
    pattern: &'a Pattern,
    kkt: &'a mut Kkt,
    settings: Settings,
    x: Vec<f64>,
    y: Vec<f64>,
    bounds: Vec<Bound>,
    at: Evaluation,
    /// Minus the gradient of `f + y g`, and minus the rows' residuals.
    descent: Vec<f64>,
    shortfall: Vec<f64>,
    dx: Vec<f64>,
    dy: Vec<f64>,
    scratch: Vec<f64>,
    excess: Vec<f64>,
    barrier: f64,
    /// The last shift that made the Hessian convex.
    shift: f64,
    /// The last damping, and the rows' largest residual before it.
    damping: f64,
    last_residual: f64,
    /// Pairs of residual and barrier objective that a line search must improve on.
    filter: Vec<(f64, f64)>,
}

impl<'a, T: Terms> Solver<'a, T> {
    fn new(
        programme: &'a Programme,
        terms: &'a T,
        pattern: &'a Pattern,
        kkt: &'a mut Kkt,
        settings: Settings,
    ) -> Self {
        let mut at = Evaluation::new(programme);
        let (x, bounds) = iterate::start(programme, terms, &mut at, settings.barrier);
        let (by_variable, by_row) = (vec![0.0; x.len()], vec![0.0; programme.ranges.len()]);
        Self {
            programme,
            terms,
            pattern,
            kkt,
            settings,
            x,
            y: by_row.clone(),
            bounds,
            at,
            descent: by_variable.clone(),
            shortfall: by_row.clone(),
            dx: by_variable.clone(),
            dy: by_row,
            scratch: by_variable,
            excess: Vec::new(),
            barrier: settings.barrier,
            shift: 0.0,
            damping: 0.0,
            last_residual: f64::INFINITY,
            filter: Vec::new(),
        }
    }

    fn run(mut self, strategy: Strategy) -> Solution {
        let most = if strategy == Strategy::PredictorCorrector { 80 } else { 400 };
        let mut iterations = 0;
        let status = loop {
            let errors = self.measure();
            if let Some(status) = self.verdict(errors) {
                break status;
            }
            if iterations == most || !self.factor(errors) {
                break Status::Unsolved;
            }
            match strategy {
                Strategy::PredictorCorrector => self.predictor_corrector_step(errors),
                Strategy::LineSearch => self.line_search_step(errors),
            }
            iterations += 1;
        };
        self.at.excess(self.programme, &self.x, &mut self.excess);
        // A spurious point may keep every row, but one that does not is no measure of how far they fail.
        let keeps_rows = status == Status::Solved && largest(&self.excess) <= 100.0 * self.settings.tolerance;
        Solution {
            status: if !keeps_rows && self.terms.is_spurious(&self.x) { Status::Unsolved } else { status },
            objective: self.at.objective,
            iterations,
            x: self.x,
            y: self.y,
            excess: self.excess,
        }
    }

    fn measure(&mut self) -> Errors {
        self.at.update(self.programme, self.terms, &self.x, &self.y);
        self.descent.iter_mut().zip(&self.at.gradient).for_each(|(descent, gradient)| *descent = -gradient);
        self.shortfall.iter_mut().zip(&self.at.residual).for_each(|(short, residual)| *short = -residual);
        for (&(row, variable), value) in self.pattern.jacobian.iter().zip(&self.at.jacobian) {
            self.descent[variable as usize] -= value * self.y[row as usize];
        }
        self.kkt.fixed.iter().for_each(|&variable| self.descent[variable] = 0.0);
        self.scratch.copy_from_slice(&self.descent);
        let mut gap = 0.0;
        for bound in &self.bounds {
            self.scratch[bound.variable] += bound.sign * bound.z;
            gap += bound.gap * bound.z;
        }
        Errors {
            primal: largest(&self.at.residual),
            dual: largest(&self.scratch) / (1.0 + largest(&self.y)),
            gap,
        }
    }

    fn verdict(&mut self, Errors { primal, dual, gap }: Errors) -> Option<Status> {
        let Settings { tolerance, cutoff, acceptable_excess, .. } = self.settings;
        if !(self.at.objective + norm(&self.at.residual) + gap).is_finite() {
            return Some(Status::Unsolved);
        }
        if primal <= tolerance && dual <= 100.0 * tolerance && gap <= self.gap_tolerance() {
            return Some(Status::Solved);
        }
        if acceptable_excess > 0.0 && primal <= acceptable_excess {
            self.at.excess(self.programme, &self.x, &mut self.excess);
            if norm(&self.excess) <= acceptable_excess {
                return Some(Status::Solved);
            }
        }
        // Near a central point the objective less the gap bounds the optimum. Each error counts double.
        if self.at.objective > cutoff && primal < 1e-2 && dual < 1e-2 {
            let priced: f64 =
                self.y.iter().zip(&self.at.residual).map(|(y, residual)| (y * residual).abs()).sum();
            let doubt = gap + priced + 0.05 * norm(&self.scratch);
            return (self.at.objective - 2.0 * doubt > cutoff).then_some(Status::AboveCutoff);
        }
        None
    }

    /// Once the gap has closed, only the rows are left to meet. Where the optimum is not unique, the point
    /// then drifts along it, and the curvature of the rows breaks them anew at each step. Damping stops
    /// that, and grows for as long as their residual fails to fall.
    fn damping(&mut self, Errors { primal, dual, gap }: Errors) -> f64 {
        const DAMPING: [f64; 2] = [1e-5, 1.0];
        let is_stalled = primal > self.settings.tolerance.max(0.5 * self.last_residual)
            && dual <= 100.0 * self.settings.tolerance;
        self.last_residual = primal;
        self.damping = match gap <= self.gap_tolerance() {
            true if is_stalled => (10.0 * self.damping).clamp(DAMPING[0], DAMPING[1]),
            true => self.damping.max(DAMPING[0]),
            false => 0.0,
        };
        self.damping
    }

    /// Factors the Newton system, shifting the Hessian as little as makes it convex.
    fn factor(&mut self, errors: Errors) -> bool {
        let damping = self.damping(errors);
        self.scratch.fill(0.0);
        for bound in &mut self.bounds {
            bound.nearness = 1.0 / bound.gap;
            self.scratch[bound.variable] += bound.z * bound.nearness;
        }
        if self.kkt.factor(&self.at, &self.scratch, damping) {
            return true;
        }
        self.shift = if self.shift == 0.0 { 1e-3 } else { (self.shift / 4.0).max(1e-8) };
        while !self.kkt.factor(&self.at, &self.scratch, self.shift.max(damping)) {
            self.shift *= 8.0;
            if self.shift > 1e14 {
                return false;
            }
        }
        true
    }

    /// The Newton step towards `gap z = aim`, and the longest primal and dual steps that stay within the bounds.
    fn direction(&mut self, refinements: usize, aim: impl Fn(&Bound) -> f64) -> [f64; 2] {
        self.scratch.copy_from_slice(&self.descent);
        for bound in &mut self.bounds {
            bound.pull = aim(bound) * bound.nearness;
            self.scratch[bound.variable] += bound.sign * bound.pull;
        }
        self.kkt.solve(&self.scratch, &self.shortfall, refinements, &mut self.dx, &mut self.dy);
        let (mut primal, mut dual) = (2.0, 2.0);
        for bound in &mut self.bounds {
            bound.d_gap = bound.sign * self.dx[bound.variable];
            bound.d_z = bound.pull - bound.z * (1.0 + bound.d_gap * bound.nearness);
            if bound.gap + primal * bound.d_gap < 0.0 {
                primal = -bound.gap / bound.d_gap;
            }
            if bound.z + dual * bound.d_z < 0.0 {
                dual = -bound.z / bound.d_z;
            }
        }
        [primal, dual]
    }

    fn advance(&mut self, primal: f64, dual: f64, multipliers: f64) {
        self.x.iter_mut().zip(&self.dx).for_each(|(x, dx)| *x += primal * dx);
        self.y.iter_mut().zip(&self.dy).for_each(|(y, dy)| *y += multipliers * dy);
        for bound in &mut self.bounds {
            bound.gap += primal * bound.d_gap;
            bound.z += dual * bound.d_z;
        }
    }

    fn gap_tolerance(&self) -> f64 {
        self.settings.tolerance * (1.0 + self.at.objective.abs())
    }

    /// There is no gain in a barrier far below what the tolerance asks, and it spoils the conditioning.
    fn least_barrier(&self) -> f64 {
        0.1 * self.gap_tolerance() / self.bounds.len().max(1) as f64
    }

    fn predictor_corrector_step(&mut self, errors: Errors) {
        let [primal, dual] = self.direction(0, |_| 0.0).map(|step| step.min(1.0));
        let predicted: f64 =
            self.bounds.iter().map(|b| (b.gap + primal * b.d_gap) * (b.z + dual * b.d_z)).sum();
        let mean = errors.gap / self.bounds.len().max(1) as f64;
        let centring = (predicted / errors.gap).powi(2).clamp(1e-3, 0.5);
        let barrier = (centring * mean).max(self.least_barrier());
        // The second-order term is trusted only as far as the predictor got.
        let trust = (primal * dual).powf(0.5);
        let steps =
            self.direction(usize::from(mean < 1e-5), |bound| barrier - trust * bound.d_gap * bound.d_z);
        let [primal, dual] = steps.map(|step| (0.995 * step).min(1.0));
        self.barrier = barrier;
        self.advance(primal, dual, dual);
    }

    fn line_search_step(&mut self, errors: Errors) {
        let off_centre = self.bounds.iter().fold(0.0, |most, b| (b.gap * b.z - self.barrier).abs().max(most));
        // A drift along the optimum must not hold the barrier up, since only a closed gap ends it.
        let primal_error = if errors.dual <= self.settings.tolerance { 0.0 } else { errors.primal };
        if primal_error.max(errors.dual).max(off_centre) <= 10.0 * self.barrier {
            self.barrier = (0.2 * self.barrier).min(self.barrier.powf(1.3)).max(self.least_barrier());
            self.filter.clear();
        }
        let barrier = self.barrier;
        let [longest, dual] = self.direction(2, |_| barrier).map(|step| (0.99 * step).min(1.0));
        let primal = self.line_search(longest.min(self.terms.trusted_share(&self.dx)));
        self.advance(primal, dual, primal);
        for bound in &mut self.bounds {
            bound.z = bound.z.clamp(1e-8 * barrier / bound.gap, 1e8 * barrier / bound.gap);
        }
    }

    /// Halves the step until it improves the residual or the barrier objective on every point in the filter.
    fn line_search(&mut self, longest: f64) -> f64 {
        const HALVINGS: i32 = 8;
        const NEGLIGIBLE_RESIDUAL: f64 = 1e-4;
        let merit = |solver: &Self, step: f64| {
            let logs: f64 = solver.bounds.iter().map(|bound| (bound.gap + step * bound.d_gap).ln()).sum();
            (norm(&solver.at.residual), solver.at.objective - solver.barrier * logs)
        };
        let now = merit(self, 0.0);
        for step in (0..HALVINGS).map(|halvings| longest * 0.5f64.powi(halvings)) {
            self.scratch
                .iter_mut()
                .zip(self.x.iter().zip(&self.dx))
                .for_each(|(to, (x, dx))| *to = x + step * dx);
            self.at.update(self.programme, self.terms, &self.scratch, &self.y);
            let (residual, objective) = merit(self, step);
            let improves = |&(other, bar): &(f64, f64)| {
                residual < other * (1.0 - 1e-5) || objective < bar - 1e-5 * other
            };
            let bounded = residual <= 10.0 * now.0.max(1.0);
            if residual < NEGLIGIBLE_RESIDUAL || bounded && improves(&now) && self.filter.iter().all(improves)
            {
                if objective >= now.1 {
                    self.filter.push(now);
                }
                return step;
            }
        }
        self.filter.clear();
        longest * 0.5f64.powi(HALVINGS / 2)
    }
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| if value.abs() > most { value.abs() } else { most })
}

fn norm(values: &[f64]) -> f64 {
    values.iter().map(|value| value.abs()).sum()
}
