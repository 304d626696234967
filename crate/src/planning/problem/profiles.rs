//! The network's profiles, indexed by node and unit. Their hours are the periods of one long day.

use crate::network::{Grid, Network};
use crate::study::{Day, Period};

const HOURS_PER_YEAR: f64 = 8760.0;
const HOURS_PER_LEAP_YEAR: usize = 8784;

#[derive(Debug)]
pub(super) struct Profiles {
    shares: Vec<Vec<f64>>,
    /// Indices into `shares`.
    of_node: Vec<Option<usize>>,
    of_unit: Vec<Option<usize>>,
    /// The least and the greatest share of any node, and 1 between them.
    pub load_range: [f64; 2],
}

impl Profiles {
    /// None if the network has none.
    pub fn of(network: &Network, grid: &Grid) -> Option<Self> {
        let names: Vec<&String> = network.profiles.keys().collect();
        let index = |name: &Option<String>| names.binary_search(&name.as_ref()?).ok();
        let live = network.buses.iter().zip(&grid.node_of_bus).filter(|(_, node)| node.is_some());
        let of_node: Vec<_> = live.map(|(bus, _)| index(&bus.profile)).collect();
        let shares: Vec<Vec<f64>> = network.profiles.values().cloned().collect();
        let mut is_load = vec![false; shares.len()];
        of_node.iter().flatten().for_each(|&profile| is_load[profile] = true);
        let loads = shares.iter().zip(is_load).filter(|own| own.1).flat_map(|own| own.0);
        let load_range = loads.fold([1.0_f64; 2], |[low, high], &share| [low.min(share), high.max(share)]);
        let of_unit = network.units.iter().map(|unit| index(&unit.profile)).collect();
        (!shares.is_empty()).then_some(Self { shares, of_node, of_unit, load_range })
    }

    /// A period for each hour. Without weights, a series that is no year is scaled to one.
    pub fn day(network: &Network) -> Day {
        let (count, weights) = (network.hour_count(), &network.profile_weights);
        let is_whole = !weights.is_empty() || count == HOURS_PER_LEAP_YEAR;
        let period = |hour| Period { hours: weights.get(hour).copied().unwrap_or(1.0), ..Period::default() };
        Day {
            name: String::new(),
            days_per_year: if is_whole { 1.0 } else { HOURS_PER_YEAR / count as f64 },
            periods: (0..count).map(period).collect(),
        }
    }

    pub fn load(&self, node: usize, hour: usize) -> f64 {
        self.of_node[node].map_or(1.0, |profile| self.shares[profile][hour])
    }

    /// By hour: what multiplies the Pmax of one of the network's units.
    pub fn availability(&self, unit: usize) -> Option<&[f64]> {
        self.of_unit[unit].map(|profile| &self.shares[profile][..])
    }
}
