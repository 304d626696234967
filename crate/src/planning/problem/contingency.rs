//! The outages that a stage must survive: what each takes out, how long it lasts, and its name.

use crate::analysis::Outage;
use crate::network::Grid;
use crate::planning::problem::{Model, PlannedStage};

/// For a corridor that gives no figures of its own.
const USUAL_OUTAGES_PER_YEAR: f64 = 0.4;
const USUAL_OUTAGE_HOURS: f64 = 10.0;

impl Model<'_> {
    /// The outages of a stage's grid with a plan built on it, in rising order.
    pub(super) fn contingencies(&self, stage: usize, grid: &Grid) -> Vec<Outage> {
        let mut outages = Outage::all(grid, self.study.criteria.security);
        outages.retain(|outage| !self.stages[stage].firm_lines.contains(&outage.line()));
        outages
    }

    /// The circuits that an outage leaves on a line that has this many.
    pub(crate) fn circuits_left(&self, outage: Option<Outage>, line: usize, circuits: u32) -> u32 {
        match outage {
            Some(Outage::Circuit(lost)) if lost == line => circuits.saturating_sub(1),
            Some(outage) if outage.bars(self.grid(), line) => 0,
            _ => circuits,
        }
    }

    /// One name for an outage under every plan. A corridor's is otherwise that of its first closed line.
    pub(crate) fn canonical(&self, outage: Outage) -> Outage {
        self.lines_lost_whole(outage).next().map_or(outage, Outage::Corridor)
    }

    /// What is lost, such as "one circuit of 2-6".
    pub(crate) fn describe_outage(&self, outage: Outage) -> String {
        match outage {
            Outage::Circuit(line) => format!("one circuit of {}", self.study.network.corridor_name(line)),
            Outage::Corridor(line) => format!("all of {}", self.study.network.corridors[line].label()),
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
        let corridor = &self.model.study.network.corridors[outage.line()];
        let hours = corridor.outages_per_year.unwrap_or(USUAL_OUTAGES_PER_YEAR)
            * corridor.outage_hours.unwrap_or(USUAL_OUTAGE_HOURS);
        let exposed = match outage {
            Outage::Circuit(line) => self.grid.lines[line].circuits,
            Outage::Corridor(_) => 1,
        };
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
