use super::*;
use crate::analysis::cascade::{Trigger, triggers};
use crate::study::TriggerSet;

fn count(grid: &Grid, set: TriggerSet) -> u32 {
    triggers(grid, set, &[]).map(|trigger| trigger.ways).sum()
}

/// IEEE 24 has 38 circuits in 34 corridors.
#[test]
fn the_sets_of_ieee_24() {
    let grid = Grid::new(&crate::formats::builtin("ieee24").unwrap().network).unwrap();
    let sets = [TriggerSet::Circuit, TriggerSet::Corridor, TriggerSet::BusPairs, TriggerSet::AllPairs];
    assert_eq!(sets.map(|set| count(&grid, set)), [38, 34, 96, 38 * 37 / 2]);
}

#[test]
fn a_bus_of_n_circuits_has_n_choose_two_pairs() {
    for seed in 0..30 {
        let grid = Grid::new(&random_network(seed)).unwrap();
        let at = |node| {
            grid.lines
                .iter()
                .filter(|line| line.from == node || line.to == node)
                .map(|line| line.circuits)
                .sum()
        };
        let pairs: u32 =
            (0..grid.nodes.len()).map(at).map(|circuits: u32| circuits * (circuits - 1) / 2).sum();
        assert_eq!(count(&grid, TriggerSet::BusPairs), pairs);
    }
}

#[test]
fn a_corridor_takes_unlike_circuits_and_a_list_only_what_stands() {
    let mut network = network(&[0.0; 3], &[(1, 2, 0.0), (2, 3, 0.0), (2, 1, 0.0)], &[]);
    (network.corridors[0].existing, network.corridors[1].existing) = (2, 0);
    let grid = Grid::new(&network).unwrap();
    let trigger = |openings: &[(usize, u32)]| Trigger {
        openings: openings.iter().map(|&(line, count)| Opening { line, count }).collect(),
        ways: 1,
    };
    assert!(triggers(&grid, TriggerSet::Corridor, &[]).eq([trigger(&[(0, 2), (2, 1)])]));
    let list = [trigger(&[(1, 1)]), trigger(&[(1, 1), (0, 3)])];
    assert!(triggers(&grid, TriggerSet::List, &list).eq([trigger(&[(0, 2)])]));
}
