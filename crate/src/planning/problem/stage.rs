//! One stage's grid with a plan built on it: all that the physics needs to know.

use crate::analysis::Outage;
use crate::network::{CostCurve, Generator, GeneratorKind, Grid, Unit};
use crate::planning::problem::{Dispatch, Item, Model, OperatingDay, OperatingPeriod, Sizes, StateKey};
use crate::study::{StorageOffer, UnitOffer};

/// The energy side of a storage site, in p.u. hours. Its power side is a generator.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Store {
    pub generator: usize,
    pub units: u32,
    pub reserve: f64,
    pub capacity: f64,
}

/// A stage of a plan.
#[derive(Clone, Debug)]
pub struct PlannedStage<'m> {
    pub model: &'m Model<'m>,
    pub stage: usize,
    /// Intact, at the stage's full demand and wind. The plan's units and storage come after the
    /// network's generators; its reactive sources are not in it.
    pub grid: Grid,
    pub stores: Vec<Store>,
    pub outages: Vec<Outage>,
    /// Continuous sizes that already stand. They may only grow.
    pub installed: Sizes,
    /// False when the user gave the sizes, which must then do as they are.
    pub may_size_reactive: bool,
    pub may_size_limiters: bool,
}

impl<'m> PlannedStage<'m> {
    /// The stage with `standing` amounts of the space's items built.
    pub fn new(model: &'m Model<'m>, stage: usize, standing: &[u8]) -> Self {
        let equipment = &model.study.equipment;
        let mut grid = model.stages[stage].grid.clone();
        let mut stores = Vec::new();
        for (&item, &amount) in model.space.items.iter().zip(standing).filter(|&(_, &amount)| amount > 0) {
            match item {
                Item::Circuit { line } => grid.lines[line].circuits += u32::from(amount),
                Item::Compensation { line } => {
                    grid.lines[line].x *=
                        1.0 - equipment.compensation[usize::from(amount) - 1].reactance_share;
                }
                Item::Storage { node } => {
                    stores.extend(
                        equipment.storage.as_ref().map(|offer| add_storage(&mut grid, offer, node, amount)),
                    );
                }
                Item::Unit { offer, node } => add_units(&mut grid, &equipment.units[offer], node, amount),
            }
        }
        let mut outages = Outage::all(&grid, model.study.criteria.security);
        outages.retain(|outage| !model.stages[stage].firm_lines.contains(&outage.line()));
        Self {
            model,
            stage,
            outages,
            grid,
            stores,
            installed: Sizes::default(),
            may_size_reactive: true,
            may_size_limiters: true,
        }
    }

    pub fn days(&self) -> &'m [OperatingDay] {
        &self.model.stages[self.stage].days
    }

    pub fn period(&self, key: StateKey) -> &'m OperatingPeriod {
        &self.days()[key.day].periods[key.period]
    }

    /// The intact state of every period, in order.
    pub fn intact_states(&self) -> impl Iterator<Item = StateKey> + use<'m> {
        let days = self.days().iter().enumerate();
        days.flat_map(|(day, data)| {
            (0..data.periods.len()).map(move |period| StateKey { day, period, outage: None })
        })
    }

    /// The intact state with the most demand; the first, if several tie.
    pub fn peak(&self) -> StateKey {
        let states = self.intact_states();
        states
            .reduce(|peak, key| if self.demand(key) > self.demand(peak) { key } else { peak })
            .unwrap_or_default()
    }

    /// Total active demand in a state.
    pub fn demand(&self, key: StateKey) -> f64 {
        self.grid.nodes.iter().zip(&self.period(key).load).map(|(node, load)| node.pd * load).sum()
    }

    /// By line: the size of the limiter that already stands.
    pub fn limiters_by_line(&self) -> Vec<f64> {
        let mut sizes = vec![0.0; self.grid.lines.len()];
        self.installed.limiters.iter().for_each(|&(line, size)| sizes[line] = size);
        sizes
    }

    /// The share of the year that an outage lasts, which weighs what it sheds at a price.
    pub fn outage_share(&self, outage: Outage) -> f64 {
        const USUAL_OUTAGES_PER_YEAR: f64 = 0.4;
        const USUAL_OUTAGE_HOURS: f64 = 10.0;
        let corridor = &self.model.study.network.corridors[outage.line()];
        let hours = corridor.outages_per_year.unwrap_or(USUAL_OUTAGES_PER_YEAR)
            * corridor.outage_hours.unwrap_or(USUAL_OUTAGE_HOURS);
        let exposed = match outage {
            Outage::Circuit(line) => self.grid.lines[line].circuits,
            Outage::Corridor(_) => 1,
        };
        f64::from(exposed) * hours / 8760.0
    }

    /// Whether a generator must hold its `p`. What a plan adds is always free.
    pub fn is_held(&self, generator: usize) -> bool {
        self.model.dispatch != Dispatch::Free && self.grid.generators[generator].unit.is_some()
    }

    /// The grid in one state: the period's demand and wind, less the outage. A fixed dispatch
    /// follows total demand.
    pub fn state(&self, key: StateKey) -> Grid {
        let period = self.period(key);
        let mut grid = self.grid.clone();
        let full: f64 = grid.nodes.iter().map(|node| node.pd).sum();
        let follow = if full == 0.0 { 1.0 } else { self.demand(key) / full };
        for (node, load) in grid.nodes.iter_mut().zip(&period.load) {
            node.pd *= load;
            node.qd *= load;
        }
        for generator in
            grid.generators.iter_mut().filter(|generator| generator.kind != GeneratorKind::Converter)
        {
            generator.p *= follow;
            if generator.kind == GeneratorKind::Wind {
                generator.pmax = if period.wind == 0.0 { 0.0 } else { generator.pmax * period.wind };
                generator.pmin = generator.pmin.min(0.0);
                generator.p = generator.p.min(generator.pmax);
            }
        }
        if let Some(outage) = key.outage {
            outage.apply(&mut grid);
        }
        grid
    }
}

fn add_storage(grid: &mut Grid, offer: &StorageOffer, node: usize, units: u8) -> Store {
    let count = f64::from(units);
    let power = count * offer.unit_mw;
    let unit = Unit {
        pmin_mw: Some(-power),
        pmax_mw: Some(power),
        qmin_mvar: Some(0.0),
        qmax_mvar: Some(0.0),
        ..Unit::default()
    };
    grid.generators
        .push(Generator { kind: GeneratorKind::Storage, ..Generator::new(&unit, node, grid.base_mva) });
    Store {
        generator: grid.generators.len() - 1,
        units: units.into(),
        reserve: count * offer.reserve_mwh / grid.base_mva,
        capacity: count * offer.unit_mwh / grid.base_mva,
    }
}

fn add_units(grid: &mut Grid, offer: &UnitOffer, node: usize, units: u8) {
    let count = f64::from(units);
    let unit = Unit {
        kind: offer.kind,
        pmax_mw: Some(count * offer.unit_mw),
        qmin_mvar: Some(-count * offer.unit_mvar),
        qmax_mvar: Some(count * offer.unit_mvar),
        base_mva: Some(count * offer.subtransient_pu.map_or(offer.unit_mw, |_| grid.base_mva)),
        subtransient_pu: offer.subtransient_pu,
        cost: Some(CostCurve::linear(offer.dollars_per_mwh)),
        ..Unit::default()
    };
    grid.generators.push(Generator::new(&unit, node, grid.base_mva));
}
