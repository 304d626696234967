//! Corridors by the names that plans and triggers use.

use super::{BusId, Network};
use rustc_hash::FxHashMap;

impl Network {
    /// By corridor: its buses, and its ordinal where others run between them, such as `1-2#2`.
    pub(crate) fn corridor_names(&self) -> Vec<String> {
        let mut between: FxHashMap<[BusId; 2], Vec<usize>> = FxHashMap::default();
        for (index, corridor) in self.corridors.iter().enumerate() {
            let ends = [corridor.from.min(corridor.to), corridor.from.max(corridor.to)];
            between.entry(ends).or_default().push(index);
        }
        let mut names: Vec<String> = self.corridors.iter().map(|corridor| corridor.label()).collect();
        for parallel in between.values().filter(|parallel| parallel.len() > 1) {
            for (ordinal, &index) in parallel.iter().enumerate() {
                names[index] += &format!("#{}", ordinal + 1);
            }
        }
        names
    }

    /// One of [`Self::corridor_names`].
    pub(crate) fn corridor_name(&self, index: usize) -> String {
        let own = &self.corridors[index];
        let among =
            |end: usize| self.corridors[..end].iter().filter(|other| other.joins(own.from, own.to)).count();
        match among(self.corridors.len()) {
            1 => own.label(),
            _ => format!("{}#{}", own.label(), among(index + 1)),
        }
    }
}
