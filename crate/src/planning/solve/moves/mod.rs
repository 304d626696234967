//! The small changes that searches make to a choice.
//!
//! A gene either counts devices or names a type. A type is built, removed and rescheduled whole.

use crate::numeric::random::Random;
use crate::planning::problem::{Choice, Model, Space};
use rand::RngExt;

/// The genes that build something.
pub fn built(choice: &[u8]) -> Vec<usize> {
    (0..choice.len()).filter(|&gene| choice[gene] > 0).collect()
}

/// How many devices a choice builds.
pub fn devices(space: &Space, choice: &[u8]) -> usize {
    let count = |gene: usize| if space.of(gene).is_type() { 1 } else { usize::from(choice[gene]) };
    built(choice).into_iter().map(count).sum()
}

/// All that can be counted, to its limit, from the first stage.
pub fn fullest(space: &Space) -> Choice {
    let mut choice = space.everything();
    choice.resize(space.genes(), 0);
    choice
}

/// The choice without additions that have no effect, so that one plan is remembered once.
pub fn canonical(space: &Space, mut choice: Choice) -> Choice {
    for (item, candidate) in space.candidates.iter().enumerate() {
        let mut room = candidate.most;
        for gene in genes_of(space, item) {
            choice[gene] = room.min(choice[gene]);
            room = if candidate.is_type() && choice[gene] > 0 { 0 } else { room - choice[gene] };
        }
    }
    choice
}

/// The genes of the same item as this one, in every stage.
fn genes_of(space: &Space, gene: usize) -> impl Iterator<Item = usize> + Clone + use<> {
    let items = space.candidates.len();
    (gene % items..space.genes()).step_by(items)
}

/// The same item in the next stage, if there is one.
pub fn next_stage(space: &Space, gene: usize) -> Option<usize> {
    genes_of(space, gene).find(|&other| other > gene)
}

/// The same item in the first later stage that builds it.
pub fn built_later(space: &Space, choice: &[u8], gene: usize) -> Option<usize> {
    genes_of(space, gene).find(|&other| other > gene && choice[other] > 0)
}

/// Whether a gene's item has room for one more device, in any stage.
pub fn has_room(model: &Model, choice: &[u8], gene: usize) -> bool {
    let (space, candidate) = (&model.space, model.space.of(gene));
    let total = |gene: usize| genes_of(space, gene).map(|own| usize::from(choice[own])).sum::<usize>();
    if total(gene) > 0 {
        return !candidate.is_type() && total(gene) < usize::from(candidate.most);
    }
    most_sites(model).filter(|_| candidate.is_store()).is_none_or(|most| {
        (0..space.candidates.len()).filter(|&item| space.of(item).is_store() && total(item) > 0).count()
            < most
    })
}

/// How many sites may have a store.
pub fn most_sites(model: &Model) -> Option<usize> {
    Some(model.study.equipment.storage.as_ref()?.max_sites? as usize)
}

/// One more device in a gene that [has room](has_room). A type is drawn at random.
pub fn add_new(space: &Space, choice: &mut [u8], gene: usize, random: &mut Random) {
    let candidate = space.of(gene);
    choice[gene] += if candidate.is_type() { random.random_range(1..=candidate.most) } else { 1 };
}

/// One more device from a gene's stage on: brought forward from a later stage, or else new. A type is drawn
/// at random, and replaces any other. False if that changes nothing.
pub fn add(model: &Model, choice: &mut [u8], gene: usize, random: &mut Random) -> bool {
    let space = &model.space;
    if space.of(gene).is_type() {
        let kind = random.random_range(1..=space.of(gene).most);
        let first = genes_of(space, gene).find(|&own| choice[own] > 0).map_or(gene, |own| own.min(gene));
        if choice[first] == kind {
            return false;
        }
        genes_of(space, gene).for_each(|own| choice[own] = 0);
        choice[first] = kind;
    } else if let Some(later) = built_later(space, choice, gene) {
        reschedule(space, choice, later, gene);
    } else if has_room(model, choice, gene) {
        add_new(space, choice, gene, random);
    } else {
        return false;
    }
    true
}

/// One device fewer in a gene that builds something.
pub fn remove(space: &Space, choice: &mut [u8], gene: usize) {
    choice[gene] = if space.of(gene).is_type() { 0 } else { choice[gene] - 1 };
}

/// Moves one device to the same item's gene in another stage.
pub fn reschedule(space: &Space, choice: &mut [u8], from: usize, to: usize) {
    let before = choice[from];
    remove(space, choice, from);
    choice[to] += before - choice[from];
}

/// The choice with each other type in place of a gene's. None if the gene counts devices.
pub fn retyped<'c>(space: &Space, choice: &'c [u8], gene: usize) -> impl Iterator<Item = Choice> + use<'c> {
    let types = if space.of(gene).is_type() { space.of(gene).most } else { 0 };
    (1..=types).filter(move |&kind| kind != choice[gene]).map(move |kind| {
        let mut other = choice.to_vec();
        other[gene] = kind;
        other
    })
}

/// Raises a choice until it has, in every stage, at least what another has. Where both have a type, its own stays.
pub fn unite(model: &Model, choice: &mut [u8], other: &[u8], random: &mut Random) {
    let (space, items) = (&model.space, model.space.candidates.len());
    for stage in 0..space.stages {
        let (has, wanted) = (space.standing(choice, stage), space.standing(other, stage));
        for item in 0..items {
            let gene = stage * items + item;
            if !space.of(item).is_type() {
                (has[item]..wanted[item]).for_each(|_| _ = add(model, choice, gene, random));
            } else if has[item] == 0 && wanted[item] > 0 {
                match built_later(space, choice, gene) {
                    Some(later) => reschedule(space, choice, later, gene),
                    None => choice[gene] = wanted[item],
                }
            }
        }
    }
}

#[cfg(test)]
mod tests;
