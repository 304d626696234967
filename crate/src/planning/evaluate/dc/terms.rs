//! The terms on which a study runs its states. The assessment and the exact model both read them here.

use crate::analysis::dc_opf::{self, Failure, Losses, Piece, Programme, Weights};
use crate::network::{GeneratorKind, Grid, Node};
use crate::planning::problem::{Allowance, Model, OutputFloor, PlannedStage, Purpose, StateKey, tolerance};
use crate::study::{Physics, Shortcut};

/// Straight pieces in a curved generation cost.
const COST_CHORDS: u32 = 10;

/// Those pieces cover outputs up to this multiple of the stage's demand.
const USUAL_OUTPUT: f64 = 1.2;

/// To move a generator costs this share of shedding as much, where the least move is sought.
const MOVE_SHARE: f64 = 1e-4;

/// Where limits give way, an overload counts for this share of as much shedding, which is the last resort.
pub const EXCESS_WEIGHT: f64 = 1e-3;

/// Today's grid sheds load or spills output sooner than it starves a link or leaves a fixed dispatch.
const EXISTING_IMBALANCE: Weights = Weights { violation: 0.5, cost: 0.0 };

#[derive(Clone, Copy, Debug)]
pub struct Terms {
    /// Zero under lossless physics.
    pub loss_segments: u32,
    pub counts_running: bool,
    /// Dollars for each p.u. hour, if shedding is a cost instead of a failure.
    pub shed_price: Option<f64>,
    /// In p.u.
    pub tolerance: f64,
    /// Whether distribution factors may stand in for solving a contingency.
    pub screens: bool,
    pub purpose: Purpose,
}

/// One period: its grid, and what each generator may make.
#[derive(Clone, Debug)]
pub struct Conditions {
    pub grid: Grid,
    pub ranges: Vec<[f64; 2]>,
    pub floors: Vec<OutputFloor>,
    pub allowances: Vec<Allowance>,
    /// By generator: outputs at which its pieces must end, for the cuts on them. May be empty.
    pub kinks: Vec<[f64; 2]>,
    usual_output: f64,
}

impl Terms {
    pub fn of(model: &Model) -> Self {
        let (study, base) = (model.study, model.grid().base_mva);
        let shed_price = study.economics.shedding_dollars_per_mwh.map(|price| price * base);
        Self {
            loss_segments: if study.physics == Physics::DcLosses { study.operation.loss_segments } else { 0 },
            counts_running: study.economics.operating_cost,
            shed_price,
            tolerance: tolerance::DC_IMBALANCE_MW / base,
            screens: study.physics != Physics::DcLosses && study.search.uses(Shortcut::Screening),
            purpose: model.purpose,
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

    pub fn conditions(&self, planned: &PlannedStage, key: StateKey) -> Conditions {
        let (grid, floors) = (planned.dispatched(key), planned.output_floors(key));
        let mut ranges = dc_opf::output_ranges(&grid);
        // The balance implies this output. Holding it shows each island's own surplus or lack.
        if let Some(unit) = planned.sole_free_unit().filter(|_| self.loss_segments == 0 && floors.is_empty())
        {
            let others: f64 =
                (0..ranges.len()).filter(|&other| other != unit).map(|other| ranges[other][0]).sum();
            ranges[unit] =
                [(dc_opf::demand(&grid).sum::<f64>() - others).clamp(ranges[unit][0], ranges[unit][1]); 2];
        }
        let usual_output = USUAL_OUTPUT * planned.grid.nodes.iter().map(|node| node.pd.max(0.0)).sum::<f64>();
        Conditions {
            allowances: planned.allowances(key, &grid),
            kinks: Vec::new(),
            grid,
            ranges,
            floors,
            usual_output,
        }
    }

    /// Adds a state with its generators and its shedding, but not storage that a day must schedule. Its costs count
    /// `weight` times, and its generators begin at `start`.
    pub fn add_state(
        &self,
        programme: &mut Programme,
        conditions: &Conditions,
        pricing: Pricing,
        start: &[f64],
    ) -> Result<(), Failure> {
        let Conditions { grid, ranges, floors, allowances, kinks, .. } = conditions;
        programme.add_state(grid, pricing.losses)?;
        for (index, &[low, high]) in ranges.iter().enumerate() {
            if grid.generators[index].kind == GeneratorKind::Storage && self.purpose != Purpose::Dispatch {
                continue;
            }
            let start = start.get(index).copied().unwrap_or(0.0);
            if pricing.running && self.purpose == Purpose::Dispatch {
                programme.add_priced_generator(grid, index, [low, high], pricing.weight, start);
                continue;
            }
            let (price, start) =
                (MOVE_SHARE * self.shed_price.unwrap_or(1.0 / MOVE_SHARE), start.clamp(low, high));
            let (only, mut own);
            let pieces: &[Piece] = if pricing.running || pricing.stays {
                own = match pricing.running {
                    true => conditions
                        .pieces(index)
                        .into_iter()
                        .map(|own| Piece { price: own.price * pricing.weight, ..own })
                        .collect(),
                    false => vec![Piece { end: start, price: -price }, Piece { end: high, price }],
                };
                for &kink in kinks.get(index).into_iter().flatten().filter(|&&kink| low < kink && kink < high)
                {
                    let at = own.partition_point(|piece| piece.end < kink);
                    own.insert(at, Piece { end: kink, ..own[at] });
                }
                &own
            } else {
                only = [Piece { end: high, price: 0.0 }];
                &only
            };
            programme.add_generator(grid, index, low, pieces, start);
        }
        let imbalance = if self.purpose == Purpose::Excess { EXISTING_IMBALANCE } else { Weights::VIOLATION };
        let shed = self.shed_price.map_or(imbalance, |price| Weights::cost(price * pricing.weight));
        allowances.iter().for_each(|own| programme.add_allowance(own.node, [own.shed, own.spill]));
        let own = |node: usize| (sheddable(&grid.nodes[node]) - conditions.excused(node)).max(0.0);
        programme.add_slack_within(own, shed, imbalance);
        if self.purpose == Purpose::Excess {
            programme.soften_limits(EXCESS_WEIGHT);
        }
        for floor in floors {
            programme.add_floor(
                floor.generators(grid),
                floor.least,
                self.shed_price.is_some(),
                floor.counts_new,
            );
        }
        Ok(())
    }
}

/// How one state enters a programme.
#[derive(Clone, Copy, Debug)]
pub struct Pricing {
    pub losses: Losses,
    /// Whether generation is paid for.
    pub running: bool,
    /// Whether, if not, generators move as little as they can from their start.
    pub stays: bool,
    pub weight: f64,
}

impl Conditions {
    /// What a node may do without at no price.
    pub fn excused(&self, node: usize) -> f64 {
        self.allowances.binary_search_by_key(&node, |own| own.node).map_or(0.0, |at| self.allowances[at].shed)
    }

    pub fn pieces(&self, generator: usize) -> Vec<Piece> {
        let curve = self.grid.generators[generator].cost.as_ref();
        dc_opf::pieces_within(curve, self.ranges[generator], COST_CHORDS, self.usual_output)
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

    /// Every generator at its own set point, with what they lack of demand shared by their room.
    pub fn own_outputs(&self) -> Vec<f64> {
        let generators = self.grid.generators.iter().zip(&self.ranges);
        let mut outputs: Vec<f64> = generators.map(|(own, &[low, high])| own.p.clamp(low, high)).collect();
        let units = (0..outputs.len()).filter(|&own| self.grid.generators[own].is_unit());
        let lack =
            dc_opf::demand(&self.grid).sum::<f64>() - units.clone().map(|own| outputs[own]).sum::<f64>();
        self.grid.share_by_room(&mut outputs, units, lack);
        outputs
    }

    /// Every generator at the same share of its range, so that together they meet demand.
    pub fn even_outputs(&self) -> Vec<f64> {
        let [low, high] = self.ranges.iter().fold([0.0; 2], |[a, b], [low, high]| [a + low, b + high]);
        let share =
            if high > low { (dc_opf::demand(&self.grid).sum::<f64>() - low) / (high - low) } else { 0.0 };
        self.ranges.iter().map(|[low, high]| low + share * (high - low)).collect()
    }
}

/// A bus sheds no more than its own demand.
pub fn sheddable(node: &Node) -> f64 {
    (node.pd + node.gs).max(0.0)
}
