//! The PV curve, traced through its nose by pseudo-arclength continuation.
//!
//! Along the curve `power(x) = target + factor * growth`, so `J dx = growth d(factor)`. Each step goes
//! along that tangent in the voltages, then returns to the curve at right angles to it. The factor is
//! an unknown like any other, which is why the nose, where it turns back, is no obstacle.

use crate::analysis::flow::AcFlow;
use crate::analysis::flow::newton::TOLERANCE;
use crate::numeric::linear::Pair;

/// A step's length is its largest change in a magnitude, or this share of its largest in an angle.
const ANGLE_WEIGHT: f64 = 0.25;
const LONGEST_STEP: f64 = 0.015;
/// The nose and each reactive limit are pinned down to within this length.
const SHORTEST_STEP: f64 = 1e-7;
const MOST_CORRECTIONS: usize = 8;
const MOST_POINTS: usize = 2000;
/// The lower branch is followed until a voltage falls to this.
const LOWEST_VOLTAGE: f64 = 0.2;
/// A voltage this high means that growth is lifting it without end.
const HIGHEST_VOLTAGE: f64 = 3.0;

/// A solution on the curve.
#[derive(Clone, Debug)]
pub(super) struct Sample {
    pub factor: f64,
    pub vm: Vec<f64>,
}

#[derive(Clone, Debug)]
pub(super) struct Curve {
    pub samples: Vec<Sample>,
    /// The sample at which the factor first turns back.
    pub nose: Option<usize>,
}

/// A place on the curve and the way ahead.
#[derive(Clone)]
struct Continuation<'a> {
    flow: AcFlow,
    /// By node: how its injection grows with the factor.
    growth: &'a [Pair],
    factor: f64,
    /// The tangent, of length 1, and the factor's slope along it.
    tangent: Vec<Pair>,
    slope: f64,
}

/// Traces the curve from a solved flow.
pub(super) fn trace(flow: AcFlow, growth: &[Pair]) -> Curve {
    let mut here = Continuation { flow, growth, factor: 0.0, tangent: Vec::new(), slope: 0.0 };
    let mut curve = Curve { samples: vec![here.sample()], nose: None };
    if here.aim(|_| true).is_none() {
        return curve;
    }
    let (mut length, mut is_closing_in) = (LONGEST_STEP, false);
    while curve.samples.len() < MOST_POINTS {
        let is_shortest = length < SHORTEST_STEP;
        let Some(mut next) = here.step(length) else {
            if is_shortest {
                break;
            }
            length /= 2.0;
            continue;
        };
        let switched = next.flow.switch_controls();
        let has_event = switched || curve.nose.is_none() && next.slope <= 0.0;
        if has_event && !is_shortest {
            (length, is_closing_in) = (length / 2.0, true);
            continue;
        }
        if switched && next.turn_corner(&here).is_none() {
            break;
        }
        here = next;
        if is_closing_in && !has_event {
            continue;
        }
        if curve.nose.is_some() && (here.factor < 0.0 || here.slope > 0.0) {
            break;
        }
        if curve.nose.is_none() && here.slope <= 0.0 {
            curve.nose = Some(curve.samples.len());
        }
        curve.samples.push(here.sample());
        let mut live = here.flow.newton.nodes.iter().map(|node| node.vm).filter(|&vm| vm > 0.0);
        if live.any(|vm| vm > HIGHEST_VOLTAGE || curve.nose.is_some() && vm < LOWEST_VOLTAGE) {
            break;
        }
        length = if has_event { LONGEST_STEP } else { LONGEST_STEP.min(length * 2.0) };
        is_closing_in = false;
    }
    curve
}

impl Continuation<'_> {
    fn sample(&self) -> Sample {
        Sample { factor: self.factor, vm: self.flow.newton.nodes.iter().map(|node| node.vm).collect() }
    }

    /// The place one step ahead, if it can be reached.
    fn step(&self, length: f64) -> Option<Self> {
        let mut next = self.clone();
        next.flow
            .newton
            .step
            .iter_mut()
            .zip(&self.tangent)
            .for_each(|(step, &t)| *step = t * Pair::splat(length));
        next.advance(length * self.slope)?;
        next.correct()?;
        next.aim(|rising| dot(rising, &self.tangent) > 0.0)?;
        Some(next)
    }

    /// Finds the way on after a reactive limit was met or left since `before`.
    ///
    /// A node that has just met its upper limit must lose voltage from here on. If that takes a
    /// falling factor, the limit itself is the nose.
    fn turn_corner(&mut self, before: &Self) -> Option<()> {
        let sides =
            self.flow.controls.iter().zip(&before.flow.controls).map(|(now, was)| (now.side, was.side));
        let met = sides.enumerate().filter(|&(_, (now, was))| now != 0 && was == 0);
        let met = met.filter_map(|(node, (side, _))| Some((self.flow.let_go_by(node)?, side))).next();
        self.flow.newton.load_voltages();
        self.aim(|rising| match met {
            Some((node, side)) => f64::from(side) * rising[node].get()[1] < 0.0,
            None => before.slope > 0.0,
        })?;
        self.correct()
    }

    /// Sets the tangent. `rises` says, of the direction in which the factor rises, whether it leads on.
    fn aim(&mut self, rises: impl Fn(&[Pair]) -> bool) -> Option<()> {
        self.flow.newton.evaluate();
        let rising = self.response()?;
        let size =
            rising.iter().map(|change| change.get()).map(|[va, vm]| vm.abs().max(ANGLE_WEIGHT * va.abs()));
        self.slope = if rises(&rising) { 1.0 } else { -1.0 } / size.fold(0.0, f64::max);
        self.tangent = rising.into_iter().map(|change| change * Pair::splat(self.slope)).collect();
        self.slope.is_finite().then_some(())
    }

    /// Newton's method, with the factor free and each step at right angles to the tangent.
    fn correct(&mut self) -> Option<()> {
        for _ in 0..MOST_CORRECTIONS {
            if self.flow.newton.evaluate().1 <= TOLERANCE {
                return Some(());
            }
            let (rising, newton) = (self.response()?, &mut self.flow.newton);
            newton.jacobian.solve(&mut newton.step);
            let change = -dot(&self.tangent, &newton.step) / dot(&self.tangent, &rising);
            newton
                .step
                .iter_mut()
                .zip(rising)
                .for_each(|(step, rising)| *step = *step + rising * Pair::splat(change));
            self.advance(change)?;
        }
        None
    }

    /// Factors the Jacobian, and returns `dx / d(factor)`.
    fn response(&mut self) -> Option<Vec<Pair>> {
        let newton = &mut self.flow.newton;
        newton.jacobian.factor().ok()?;
        let mut response: Vec<_> =
            self.growth.iter().zip(&newton.nodes).map(|(&g, node)| g * node.applies).collect();
        newton.jacobian.solve(&mut response);
        Some(response)
    }

    /// Takes the step in the voltages, and this change in the factor.
    fn advance(&mut self, change: f64) -> Option<()> {
        self.factor += change;
        let nodes = self.flow.newton.nodes.iter_mut().zip(&mut self.flow.controls);
        for ((node, control), &growth) in nodes.zip(self.growth) {
            let grown = growth * Pair::splat(change);
            node.target = node.target + grown;
            control.unaided += grown.get()[1];
            control.qmin += grown.get()[1];
            control.qmax += grown.get()[1];
        }
        self.flow.newton.advance().then_some(())
    }
}

fn dot(a: &[Pair], b: &[Pair]) -> f64 {
    a.iter().zip(b).fold(Pair::default(), |sum, (&a, &b)| sum + a * b).get().iter().sum()
}
