use super::*;
use crate::formats::builtin;
use crate::numeric::random;
use crate::study::{CompensationType, Stage, StorageOffer, Study};
use rand::seq::IndexedRandom;

/// Garver in two stages, with three types of compensation.
fn staged(corridors: usize) -> Study {
    let mut study = builtin("garver").unwrap();
    study.network.corridors.truncate(corridors);
    study.operation.stages = [0.0, 5.0].map(|year| Stage { year, ..Stage::default() }).into();
    study.equipment.compensation = vec![CompensationType { reactance_share: 0.3, cost_share: 0.1 }; 3];
    study
}

#[test]
fn additions_with_no_effect_are_dropped() {
    assert_eq!(canonical(&Model::new(&staged(1)).unwrap().space, vec![3, 1, 3, 2]), [3, 1, 1, 0]);
}

/// The genes are circuits and compensation in the first stage, and the same in the second.
#[test]
fn a_type_is_one_device() {
    let study = staged(1);
    let model = Model::new(&study).unwrap();
    let (space, random) = (&model.space, &mut random::stream(1, 0));
    let mut choice = vec![2, 3, 0, 0];
    assert_eq!(devices(space, &choice), 3);
    assert_eq!(retyped(space, &choice, 1).collect::<Vec<_>>(), [[2, 1, 0, 0], [2, 2, 0, 0]]);
    assert_eq!(retyped(space, &choice, 0).count(), 0);
    reschedule(space, &mut choice, 0, 2);
    reschedule(space, &mut choice, 1, 3);
    assert_eq!(choice, [1, 0, 1, 3]);
    remove(space, &mut choice, 3);
    assert_eq!(choice, [1, 0, 1, 0]);
    unite(&model, &mut choice, &[0, 0, 3, 1], random);
    assert_eq!(choice, [1, 0, 2, 1]);
    assert!(has_room(&model, &choice, 0) && !has_room(&model, &choice, 1));
    unite(&model, &mut choice, &[2, 3, 0, 0], random);
    assert_eq!(choice, [2, 1, 1, 0]);
    assert_eq!(fullest(space), [4, 0, 0, 0]);
}

#[test]
fn no_run_of_moves_passes_a_limit() {
    let mut study = staged(3);
    let storage = builtin("beasley-garver-v").unwrap().equipment.storage.unwrap();
    study.equipment.storage = Some(StorageOffer { max_sites: Some(2), buses: None, ..storage });
    let model = Model::new(&study).unwrap();
    let (space, random) = (&model.space, &mut random::stream(1, 0));
    let (mut choice, mut most_sites) = (space.empty(), 0);
    for _ in 0..2000 {
        let (before, gene) = (devices(space, &choice), random.random_range(0..space.genes()));
        match (random.random_range(0..5), built(&choice).choose(random)) {
            (0 | 1, Some(&gene)) => {
                remove(space, &mut choice, gene);
                assert_eq!(devices(space, &choice), before - 1);
            }
            (2, Some(&gene)) => {
                let other = (gene + space.candidates.len()) % space.genes();
                reschedule(space, &mut choice, gene, other);
                assert_eq!(devices(space, &choice), before);
            }
            _ => _ = add(&model, &mut choice, gene, random),
        }
        assert_eq!(canonical(space, choice.clone()), choice);
        let standing = space.standing(&choice, 1);
        most_sites = most_sites.max(space.built(&standing).filter(|(own, _)| own.is_store()).count());
    }
    assert_eq!(most_sites, 2);
}
