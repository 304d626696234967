//! Turns an operating case into a planning study: candidates, their prices, and growth.

use super::Study;
use crate::network::{BusId, Corridor, Graph, MOST_CIRCUITS, Network, Problem, Review};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// The base on which the price rule reads a reactance.
const PRICING_BASE_MVA: f64 = 100.0;
/// A direct line's reactance over that of the shortest path that it bypasses.
const SHORTCUT_SHARE: f64 = 0.8;

/// What to offer on a network that has no candidates of its own.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
#[serde(default, deny_unknown_fields)]
pub struct ExpansionRule {
    /// New circuits allowed on each standing corridor that offers none, and on each new corridor (at least 1).
    pub parallel_circuits: u32,
    /// A circuit costs this, and the next two for its reactance on 100 MVA and its rating.
    pub fixed_cost: f64,
    pub cost_per_pu: f64,
    pub cost_per_mva: f64,
    pub new_corridors: Vec<NewCorridor>,
    /// The rating of circuits that have none. Null leaves them unlimited.
    pub default_rating_mva: Option<f64>,
    pub demand_growth_percent: f64,
    pub capacity_growth_percent: f64,
}

impl Default for ExpansionRule {
    fn default() -> Self {
        Self {
            parallel_circuits: 2,
            fixed_cost: 1.0,
            cost_per_pu: 100.0,
            cost_per_mva: 0.02,
            new_corridors: Vec::new(),
            default_rating_mva: None,
            demand_growth_percent: 0.0,
            capacity_growth_percent: 0.0,
        }
    }
}

/// A right of way with no circuit yet. What is null is estimated from the network.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS)]
#[serde(default, deny_unknown_fields)]
pub struct NewCorridor {
    pub from: BusId,
    pub to: BusId,
    pub x_pu: Option<f64>,
    pub rating_mva: Option<f64>,
    pub cost: Option<f64>,
}

impl ExpansionRule {
    /// Changes the study, and returns what was assumed, which the study also keeps.
    pub fn apply(&self, study: &mut Study) -> Result<Vec<String>, Problem> {
        self.review(&study.network)?;
        let network = &mut study.network;
        let mut summary = Vec::new();
        let had_prices = network.corridors.iter().any(|corridor| corridor.cost > 0.0);
        if let Some(rating) = self.default_rating_mva {
            let unrated = network.corridors.iter_mut().filter(|c| c.rating_mva.is_none() && !c.is_tie());
            unrated.for_each(|corridor| corridor.rating_mva = Some(rating));
            summary.push(format!("A circuit with no rating of its own is rated {rating} MVA."));
        }
        let standing = self.offer_parallels(network);
        if standing > 0 {
            let circuits = self.parallel_circuits;
            summary.push(format!("Standing corridors that offered nothing ({standing}) may each take up to {circuits} more of their own circuits."));
        }
        for new in &self.new_corridors {
            let corridor = self.new_corridor(new, network);
            let rating = corridor.rating_mva.map_or("no rating".into(), |mva| format!("{mva} MVA"));
            let shift = match corridor.shift_deg {
                0.0 => String::new(),
                degrees => {
                    format!(" a phase shift of {} degrees as on the path beside it,", rounded(degrees))
                }
            };
            summary.push(format!(
                "New corridor {}: reactance {} p.u.,{shift} {rating}, {} a circuit.",
                corridor.label(),
                corridor.x_pu,
                corridor.cost
            ));
            network.corridors.push(corridor);
        }
        if standing > 0 || self.new_corridors.iter().any(|new| new.cost.is_none()) {
            if !had_prices && network.cost_unit.is_empty() {
                (network.cost_unit, network.dollars_per_cost_unit) = ("M$".into(), 1e6);
            }
            let Self { fixed_cost, cost_per_pu, cost_per_mva, .. } = self;
            let price = format!(
                "{fixed_cost} + {cost_per_pu} x reactance (p.u. on 100 MVA) + {cost_per_mva} x rating (MVA) {}",
                network.cost_unit
            );
            summary.push(format!("A circuit with no price of its own costs {}.", price.trim_end()));
        }
        for (what, percent, scale) in [
            ("Demand", self.demand_growth_percent, &mut study.operation.demand_scale),
            ("Generating capacity", self.capacity_growth_percent, &mut study.operation.capacity_scale),
        ] {
            *scale *= 1.0 + percent / 100.0;
            summary.extend((percent != 0.0).then(|| format!("{what} grows by {percent}% at every bus.")));
        }
        study.assumptions.extend(summary.iter().cloned());
        Ok(summary)
    }

    fn review(&self, network: &Network) -> Result<(), Problem> {
        let mut review = Review { problems: network.problems() };
        let most = MOST_CIRCUITS.into();
        review.within(
            self.parallel_circuits.into(),
            [0.0, most],
            "parallel_circuits",
            "The number of new circuits",
        );
        for (field, cost) in [
            ("fixed_cost", self.fixed_cost),
            ("cost_per_pu", self.cost_per_pu),
            ("cost_per_mva", self.cost_per_mva),
        ] {
            review.not_negative(cost, field, "Each part of a circuit's price");
        }
        review.positive(self.default_rating_mva.unwrap_or(1.0), "default_rating_mva", "The default rating");
        for (field, percent) in [
            ("demand_growth_percent", self.demand_growth_percent),
            ("capacity_growth_percent", self.capacity_growth_percent),
        ] {
            review.within(percent, [-99.0, 10_000.0], field, "Growth in per cent");
        }
        for (index, new) in self.new_corridors.iter().enumerate() {
            let (path, name) =
                (format!("new_corridors.{index}"), format!("new corridor {}-{}", new.from, new.to));
            for end in [new.from, new.to] {
                let message = format_args!("The {name} ends at bus {end}, which does not exist.");
                review.require(network.buses.iter().any(|bus| bus.id == end), &path, message);
            }
            review.require(new.from != new.to, &path, format_args!("The {name} joins a bus to itself."));
            review.positive(new.x_pu.unwrap_or(1.0), &path, format_args!("The reactance of the {name}"));
            review.positive(new.rating_mva.unwrap_or(1.0), &path, format_args!("The rating of the {name}"));
            review.not_negative(new.cost.unwrap_or(0.0), &path, format_args!("The cost of the {name}"));
        }
        review.problems.into_iter().next().map_or(Ok(()), Err)
    }

    fn price(&self, corridor: &Corridor, base_mva: f64) -> f64 {
        let reactance = corridor.x_pu.abs() * PRICING_BASE_MVA / base_mva;
        rounded(
            self.fixed_cost
                + self.cost_per_pu * reactance
                + self.cost_per_mva * corridor.rating_mva.unwrap_or(0.0),
        )
    }

    /// Returns the number of corridors that gained an offer.
    fn offer_parallels(&self, network: &mut Network) -> usize {
        let open = |c: &&mut Corridor| c.in_service && c.existing > 0 && c.max_new == 0 && !c.breaker;
        let mut count = 0;
        for corridor in network.corridors.iter_mut().filter(open).filter(|_| self.parallel_circuits > 0) {
            corridor.max_new = self.parallel_circuits.min(MOST_CIRCUITS - corridor.existing);
            if corridor.cost == 0.0 {
                corridor.cost = self.price(corridor, network.base_mva);
            }
            count += 1;
        }
        count
    }

    /// Its reactance and phase shift follow the path it bypasses, and the rest is the median of the standing lines.
    fn new_corridor(&self, new: &NewCorridor, network: &Network) -> Corridor {
        let standing = || network.corridors.iter().filter(|c| c.in_service && c.existing > 0);
        let median = |value: fn(&Corridor) -> Option<f64>| {
            let mut values: Vec<f64> = standing().filter(|c| c.x_pu > 0.0).filter_map(value).collect();
            values.sort_by(f64::total_cmp);
            values.get(values.len() / 2).copied()
        };
        let index: rustc_hash::FxHashMap<_, _> = network.buses.iter().map(|bus| bus.id).zip(0..).collect();
        let graph = Graph::new(index.len(), standing().map(|c| (index[&c.from], index[&c.to], c.x_pu.abs())));
        let path =
            Some(graph.distances(index[&new.from])[index[&new.to]]).filter(|&x| x > 0.0 && x.is_finite());
        let estimate = path.map(|x| SHORTCUT_SHARE * x).or(median(|c| Some(c.x_pu))).unwrap_or(0.1);
        let x_pu = new.x_pu.unwrap_or(rounded(estimate));
        let corridor = Corridor {
            from: new.from,
            to: new.to,
            existing: 0,
            max_new: self.parallel_circuits.max(1),
            r_pu: rounded(x_pu * median(|c| Some(c.r_pu / c.x_pu)).unwrap_or(0.0)),
            x_pu,
            shift_deg: network.shift_between(new.from, new.to),
            rating_mva: new.rating_mva.or(median(|c| c.rating_mva)).or(self.default_rating_mva),
            ..Corridor::default()
        };
        Corridor { cost: new.cost.unwrap_or(self.price(&corridor, network.base_mva)), ..corridor }
    }
}

/// To six significant digits, so that an estimate reads well in a file.
fn rounded(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::network::Bus;

    /// A line of buses 1, 2 and 3 on 50 MVA, with bus 4 apart.
    fn study() -> Study {
        let line = |from, to, x_pu, rating_mva| Corridor {
            from: BusId(from),
            to: BusId(to),
            r_pu: x_pu / 10.0,
            x_pu,
            rating_mva,
            ..Corridor::default()
        };
        let buses = (1..=4).map(|id| Bus { id: BusId(id), ..Bus::default() }).collect();
        let corridors = vec![line(1, 2, 0.1, Some(200.0)), line(2, 3, 0.15, None)];
        Study::of(Network { base_mva: 50.0, buses, corridors, ..Network::default() })
    }

    fn between(from: u32, to: u32) -> NewCorridor {
        NewCorridor { from: BusId(from), to: BusId(to), ..NewCorridor::default() }
    }

    #[test]
    fn circuits_are_priced_by_the_stated_rule() {
        let mut study = study();
        let rule = ExpansionRule {
            new_corridors: vec![between(1, 3), between(3, 4)],
            demand_growth_percent: 25.0,
            ..ExpansionRule::default()
        };
        let summary = rule.apply(&mut study).unwrap();
        let offers: Vec<_> =
            study.network.corridors.iter().map(|c| (c.existing, c.max_new, c.x_pu, c.cost)).collect();
        // 1 + 100 x (2 x reactance) + 0.02 x rating; 1-3 is 0.8 x 0.25, and 3-4 is the median line.
        assert_eq!(offers, [(1, 2, 0.1, 25.0), (1, 2, 0.15, 31.0), (0, 2, 0.2, 45.0), (0, 2, 0.15, 35.0)]);
        assert_eq!((study.operation.demand_scale, &*study.network.cost_unit), (1.25, "M$"));
        assert_eq!(study.assumptions, summary);
    }

    #[test]
    fn a_new_corridor_takes_the_phase_shift_of_the_path_beside_it() {
        let mut study = study();
        (study.network.corridors[0].shift_deg, study.network.corridors[1].shift_deg) = (-30.0, 150.0);
        study.network.corridors[0].x_pu = 0.0;
        // Bus 4 has no path at first, and then one through the candidate 3-4.
        let new_corridors = vec![between(1, 3), between(3, 2), between(3, 4), between(4, 2)];
        ExpansionRule { new_corridors, ..ExpansionRule::default() }.apply(&mut study).unwrap();
        let shifts: Vec<_> = study.network.corridors[2..].iter().map(|c| c.shift_deg).collect();
        assert_eq!(shifts, [120.0, -150.0, 0.0, -150.0]);
    }

    /// A tie can be lost, so a radial one needs another beside it to survive an outage.
    #[test]
    fn a_tie_is_offered_like_any_corridor() {
        let mut study = study();
        (study.network.corridors[0].r_pu, study.network.corridors[0].x_pu) = (0.0, 0.0);
        ExpansionRule::default().apply(&mut study).unwrap();
        assert_eq!((study.network.corridors[0].max_new, study.network.corridors[0].cost), (2, 5.0));
    }

    #[test]
    fn a_corridor_keeps_its_own_offer() {
        let mut study = study();
        (study.network.corridors[0].max_new, study.network.corridors[0].cost) = (1, 7.0);
        ExpansionRule::default().apply(&mut study).unwrap();
        assert_eq!((study.network.corridors[0].max_new, study.network.corridors[0].cost), (1, 7.0));
    }

    #[test]
    fn an_unknown_bus_is_named() {
        let rule = ExpansionRule { new_corridors: vec![between(1, 9)], ..ExpansionRule::default() };
        assert!(rule.apply(&mut study()).unwrap_err().message.contains("bus 9, which does not exist"));
    }
}
