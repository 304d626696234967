use super::variance::Variance;
use super::*;
use crate::numeric::random::{Random, stream};

const SWARMS: [Swarm; 6] = [
    Swarm::Snake,
    Swarm::SineCosine,
    Swarm::ParallelHybrid,
    Swarm::SeriesHybrid,
    Swarm::Particles,
    Swarm::Bees,
];

/// A bowl whose bottom, at fitness 0, is away from both the origin and the centre of the box.
#[derive(Default)]
struct Bowl {
    bottom: Vec<f64>,
    /// Whether a position that misses its bar gets a wrong fitness, as the contract allows.
    stops_early: bool,
    visited: Vec<Vec<f64>>,
}

impl Bowl {
    fn new() -> Self {
        Self { bottom: vec![1.3, -2.1, 3.7], ..Self::default() }
    }
}

impl Landscape for Bowl {
    fn bounds(&self) -> Vec<[f64; 2]> {
        vec![[-5.0, 8.0]; self.bottom.len()]
    }

    fn fitness(&mut self, position: &[f64], bar: f64) -> Result<f64, Over> {
        self.visited.push(position.to_vec());
        let exact: f64 = position.iter().zip(&self.bottom).map(|(x, bottom)| (x - bottom).powi(2)).sum();
        Ok(if self.stops_early && exact >= bar { f64::INFINITY } else { exact })
    }
}

#[test]
fn every_swarm_finds_the_bottom_of_a_bowl_within_its_budget_and_bounds() {
    for swarm in SWARMS {
        let mut bowl = Bowl::new();
        let found = swarm.minimise(&mut bowl, &Parameters::default(), 6000, &mut stream(1, 0));
        // The best of 6,000 random points would be about 0.2.
        assert!(found.best.fitness < 0.03, "{swarm:?} ended at {}", found.best.fitness);
        assert_eq!(bowl.visited.len(), 6000);
        assert!(bowl.visited.iter().flatten().all(|x| (-5.0..=8.0).contains(x)));
    }
}

#[test]
fn stopping_at_the_bar_changes_no_decision() {
    for (swarm, seed) in SWARMS.into_iter().flat_map(|swarm| (0..5).map(move |seed| (swarm, seed))) {
        let [exact, early] = [false, true].map(|stops_early| {
            let mut bowl = Bowl { stops_early, ..Bowl::new() };
            swarm.minimise(&mut bowl, &Parameters::default(), 1500, &mut stream(seed, 0));
            bowl.visited
        });
        assert!(exact == early, "{swarm:?} took another path with seed {seed}");
    }
}

#[test]
fn the_smallest_populations_and_problems_run() {
    for (swarm, population) in SWARMS.into_iter().flat_map(|swarm| [(swarm, 4), (swarm, 5)]) {
        let parameters =
            Parameters { population: Some(population), switching_rate: 1.0, ..Default::default() };
        for bottom in [vec![], vec![-5.0]] {
            let mut bowl = Bowl { bottom, ..Bowl::default() };
            let found = swarm.minimise(&mut bowl, &parameters, 400, &mut stream(2, 0));
            assert!(found.best.fitness.is_finite() && found.variance.is_finite(), "{swarm:?}");
            assert!(bowl.visited.iter().flatten().all(|x| x.is_finite()), "{swarm:?}");
        }
    }
}

#[test]
fn variance_is_summed_over_axes_and_averaged_over_generations() {
    let mut variance = Variance::default();
    variance.observe([&[0u8, 1][..], &[2, 5]].into_iter());
    variance.observe([&[3u8, 3][..], &[3, 3]].into_iter());
    assert_eq!(variance.mean(), (1.0 + 4.0 + 0.0) / 2.0);
}

#[test]
fn a_parameter_is_set_by_name_or_refused_with_the_cause() {
    let set = |name, value| Parameters::default().with(name, value);
    assert_eq!(set("population", 12.0).unwrap().population, Some(12));
    assert_eq!(set("amplitude", 1.0).unwrap().amplitude, 1.0);
    assert!(!set("cost_filter", 0.0).unwrap().cost_filter);
    assert!(set("neighbours", 2.5).unwrap_err().contains("a whole number"));
    assert!(set("dc_start", 2.0).unwrap_err().contains("0 or 1"));
    assert!(set("mutation_rate", 2.0).unwrap_err().contains("from 0 to 1"));
    assert!(set("speed", 1.0).unwrap_err().contains("Unknown parameter \"speed\""));
}

/// Buy the cheapest items, at most two of each, whose sizes add up to the need.
struct Cover {
    evaluations_left: u32,
    cheapest: f64,
}

const ITEMS: [(f64, f64); 8] =
    [(7.0, 9.0), (11.0, 13.0), (4.0, 6.0), (15.0, 19.0), (9.0, 11.5), (3.0, 5.0), (13.0, 16.0), (6.0, 7.5)];
const NEED: f64 = 59.0;

fn cover_score(genes: &[u8]) -> Score {
    let total = |of: fn(&(f64, f64)) -> f64| -> f64 {
        genes.iter().zip(&ITEMS).map(|(&count, item)| f64::from(count) * of(item)).sum()
    };
    Score { unfitness: (NEED - total(|item| item.0)).max(0.0), cost: total(|item| item.1) }
}

impl Breeding for Cover {
    fn genes(&self) -> Vec<Gene> {
        let gene =
            |(locus, &(_, price))| Gene { most: 2, is_type: false, chromosome: 0, locus, price, later: None };
        ITEMS.iter().enumerate().map(gene).collect()
    }

    fn founder(&mut self, _: &mut Random) -> Vec<u8> {
        vec![0; ITEMS.len()]
    }

    fn score(&mut self, genes: &[u8], bar: Score) -> Result<Score, Over> {
        self.evaluations_left = self.evaluations_left.checked_sub(1).ok_or(Over)?;
        assert!(genes.iter().all(|&count| count <= 2));
        let score = cover_score(genes);
        if score.unfitness == 0.0 {
            self.cheapest = self.cheapest.min(score.cost);
        }
        Ok(if score > bar { Score::WORST } else { score })
    }

    fn remedy(&self, _: &[u8]) -> Option<usize> {
        None
    }
}

#[test]
fn the_genetic_algorithm_matches_brute_force_on_a_covering_problem() {
    let decode = |code: u32| (0..8).map(|place| (code / 3u32.pow(place) % 3) as u8).collect::<Vec<_>>();
    let feasible = (0..3u32.pow(8)).map(|code| cover_score(&decode(code))).filter(|s| s.unfitness == 0.0);
    let optimum = feasible.map(|score| score.cost).fold(f64::INFINITY, f64::min);
    for seed in 0..5 {
        let mut cover = Cover { evaluations_left: 3000, cheapest: f64::INFINITY };
        let variance = evolve(&mut cover, &Parameters::default(), &mut stream(seed, 0));
        assert_eq!(cover.cheapest, optimum, "seed {seed}");
        assert!(variance > 0.0);
    }
}
