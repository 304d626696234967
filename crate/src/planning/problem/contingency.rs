//! The outages that a stage must survive: what each takes out, how long it lasts, and its name.

use crate::analysis::Outage;
use crate::network::Grid;
use crate::planning::problem::{Model, PlannedStage};

/// For all but a corridor that gives figures of its own.
const USUAL_OUTAGES_PER_YEAR: f64 = 0.4;
const USUAL_OUTAGE_HOURS: f64 = 10.0;

impl Model<'_> {
    /// The outages of a stage's grid with a plan built on it, in rising order.
    pub(super) fn contingencies(&self, stage: usize, grid: &Grid) -> Vec<Outage> {
        let mut outages = Outage::all(grid, self.security.level);
        outages.retain(|outage| !self.stages[stage].firm_lines.contains(&outage.number(grid)));
        outages
    }

    /// The circuits that an outage leaves on a line that has this many.
    pub(crate) fn circuits_left(&self, outage: Option<Outage>, line: usize, circuits: u32) -> u32 {
        circuits.saturating_sub(outage.map_or(0, |outage| outage.takes(self.grid(), line)))
    }

    /// One name for an outage under every plan. A corridor's is otherwise that of its first closed line.
    pub(crate) fn canonical(&self, outage: Outage) -> Outage {
        let Outage::Corridor(_) = outage else { return outage };
        self.lines_lost_whole(outage).next().map_or(outage, Outage::Corridor)
    }

    /// What is lost, such as "one circuit of 2-6".
    pub(crate) fn describe_outage(&self, outage: Outage) -> String {
        match outage {
            Outage::Circuit(line) => format!("one circuit of {}", self.study.network.corridor_name(line)),
            Outage::Corridor(line) => format!("all of {}", self.study.network.corridors[line].label()),
            Outage::Listed(index) => self.grid().contingencies.listed[index].name.clone(),
        }
    }

    /// The same in short, for a table: "2-6", or a listed contingency's own name.
    pub(crate) fn name_outage(&self, outage: Outage) -> String {
        match outage {
            Outage::Circuit(line) | Outage::Corridor(line) => self.study.network.corridors[line].label(),
            Outage::Listed(index) => self.grid().contingencies.listed[index].title().into(),
        }
    }

    fn lines_lost_whole(&self, outage: Outage) -> impl Iterator<Item = usize> {
        let grid = self.grid();
        (0..grid.lines.len()).filter(move |&line| grid.lines[line].usable && outage.bars(grid, line))
    }
}

impl PlannedStage<'_> {
    /// The share of the year that an outage lasts, which weighs what it sheds at a price.
    pub fn outage_share(&self, outage: Outage) -> f64 {
        let (line, exposed) = match outage {
            Outage::Circuit(line) => (Some(line), self.grid.lines[line].circuits),
            Outage::Corridor(line) => (Some(line), 1),
            Outage::Listed(_) => (None, outage.happens_in(&self.grid).into()),
        };
        let corridor = line.map(|line| &self.model.study.network.corridors[line]);
        let hours = corridor.and_then(|own| own.outages_per_year).unwrap_or(USUAL_OUTAGES_PER_YEAR)
            * corridor.and_then(|own| own.outage_hours).unwrap_or(USUAL_OUTAGE_HOURS);
        f64::from(exposed) * hours / 8760.0
    }

    /// The least of that share over the plans that add to this one. New circuits only add outages,
    /// but a corridor takes the figures of whichever of its lines is the first closed.
    pub(crate) fn least_outage_share(&self, outage: Outage) -> f64 {
        let Outage::Corridor(_) = outage else { return self.outage_share(outage) };
        let lost = || self.model.lines_lost_whole(outage);
        let least =
            lost().map(|line| self.outage_share(Outage::Corridor(line))).fold(f64::INFINITY, f64::min);
        if lost().any(|line| self.grid.lines[line].is_closed()) { least } else { 0.0 }
    }
}
