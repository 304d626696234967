//! The terms on which a study runs its states. The assessment and the exact model both read them here.

use crate::analysis::dc_opf::{self, Failure, Losses, Piece, Programme, Weights};
use crate::network::{GeneratorKind, Grid};
use crate::planning::problem::{Dispatch, Model, PlannedStage, StateKey, tolerance};
use crate::study::Physics;

/// Straight pieces in a curved generation cost.
const COST_CHORDS: u32 = 10;

#[derive(Clone, Copy, Debug)]
pub struct Terms {
    /// Zero under lossless physics.
    pub loss_segments: u32,
    pub counts_running: bool,
    /// Dollars for each p.u. hour, if shedding is a cost instead of a failure.
    pub shed_price: Option<f64>,
    /// Whether held units may back down as load is shed, at no cost.
    pub may_back_down: bool,
    /// In p.u.
    pub tolerance: f64,
}

/// One period: its grid, and what each generator may make.
#[derive(Clone, Debug)]
pub struct Conditions {
    pub grid: Grid,
    pub ranges: Vec<[f64; 2]>,
}

impl Terms {
    pub fn of(model: &Model) -> Self {
        let (study, base) = (model.study, model.grid().base_mva);
        let shed_price = study.economics.shedding_dollars_per_mwh.map(|price| price * base);
        Self {
            loss_segments: if study.physics == Physics::DcLosses { study.operation.loss_segments } else { 0 },
            counts_running: study.economics.operating_cost,
            shed_price,
            may_back_down: shed_price.is_some() && model.dispatch != Dispatch::Free,
            tolerance: tolerance::DC_IMBALANCE_MW / base,
        }
    }

    /// Losses as a first solve takes them.
    pub fn losses(&self) -> Losses {
        if self.loss_segments == 0 { Losses::None } else { Losses::Settled { segments: self.loss_segments } }
    }

    /// Whether a state's generation is paid for.
    pub fn pays_running(&self, key: StateKey) -> bool {
        self.counts_running && key.outage.is_none()
    }

    /// Under a fixed dispatch the balancing unit takes up, within its limits, whatever the others
    /// leave: a constant without losses, and a matter for each state with them.
    pub fn conditions(&self, planned: &PlannedStage, key: StateKey) -> Conditions {
        let grid = planned.state(key);
        let mut ranges = dc_opf::output_ranges(&grid);
        if let Dispatch::Fixed { balancing: Some(balancing) } = planned.model.dispatch {
            let ([low, high], own) = (ranges[balancing], grid.generators[balancing].p);
            let mut missing: f64 = dc_opf::demand(&grid).sum();
            for (index, generator) in grid.generators.iter().enumerate().filter(|&(g, _)| planned.is_held(g))
            {
                ranges[index] = [generator.p; 2];
                missing -= generator.p;
            }
            let [low, high] = [low.min(own), high.max(own)];
            let lossy = self.loss_segments > 0 || grid.links.iter().any(|link| link.loss_share != 0.0);
            ranges[balancing] = if lossy { [low, high] } else { [(own + missing).clamp(low, high); 2] };
        }
        Conditions { grid, ranges }
    }

    /// Adds a state with its generators and its shedding, but not its storage. Its costs count
    /// `weight` times, and its generators begin at `start`.
    pub fn add_state(
        &self,
        programme: &mut Programme,
        conditions: &Conditions,
        pricing: Pricing,
        start: &[f64],
    ) -> Result<(), Failure> {
        let Conditions { grid, ranges } = conditions;
        programme.add_state(grid, pricing.losses)?;
        for (index, &[low, high]) in ranges.iter().enumerate() {
            if grid.generators[index].kind == GeneratorKind::Storage {
                continue;
            }
            let start = start.get(index).copied().unwrap_or(0.0);
            if pricing.running {
                let mut pieces = conditions.pieces(index);
                pieces.iter_mut().for_each(|piece| piece.price *= pricing.weight);
                programme.add_generator(grid, index, low, &pieces, start);
            } else {
                programme.add_generator(grid, index, low, &[Piece { end: high, price: 0.0 }], start);
            }
        }
        let shed = self.shed_price.map_or(Weights::VIOLATION, |price| Weights::cost(price * pricing.weight));
        programme.add_slack(shed, if self.may_back_down { Weights::default() } else { Weights::VIOLATION });
        Ok(())
    }
}

/// How one state enters a programme.
#[derive(Clone, Copy, Debug)]
pub struct Pricing {
    pub losses: Losses,
    /// Whether generation is paid for.
    pub running: bool,
    pub weight: f64,
}

impl Conditions {
    pub fn pieces(&self, generator: usize) -> Vec<Piece> {
        dc_opf::pieces(self.grid.generators[generator].cost.as_ref(), self.ranges[generator], COST_CHORDS)
    }

    /// Dollars an hour with a generator at the bottom of its range.
    pub fn least_running(&self, generator: usize) -> f64 {
        self.grid.generators[generator]
            .cost
            .as_ref()
            .map_or(0.0, |cost| cost.at(self.ranges[generator][0])[0])
    }

    /// Dollars an hour at these outputs, along the pieces.
    pub fn running(&self, outputs: &[f64]) -> f64 {
        let cost = |(generator, &output): (usize, &f64)| {
            let mut from = self.ranges[generator][0];
            let part = |piece: &Piece| {
                let from = std::mem::replace(&mut from, piece.end);
                piece.price * (output.min(piece.end) - from).max(0.0)
            };
            self.least_running(generator) + self.pieces(generator).iter().map(part).sum::<f64>()
        };
        outputs.iter().enumerate().map(cost).sum()
    }

    /// Every generator at the same share of its range, so that together they meet demand.
    pub fn even_outputs(&self) -> Vec<f64> {
        let [low, high] = self.ranges.iter().fold([0.0; 2], |[a, b], [low, high]| [a + low, b + high]);
        let share =
            if high > low { (dc_opf::demand(&self.grid).sum::<f64>() - low) / (high - low) } else { 0.0 };
        self.ranges.iter().map(|[low, high]| low + share * (high - low)).collect()
    }
}

/// The hours in a year that a state is expected to last.
pub fn hours(planned: &PlannedStage, key: StateKey) -> f64 {
    let share = key.outage.map_or(1.0, |outage| planned.outage_share(outage));
    planned.days()[key.day].weight * planned.period(key).hours * share
}
