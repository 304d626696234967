//! The phase shift that a new corridor needs to run beside the network.

use super::{BusId, Corridor, Graph, Network};
use rustc_hash::FxHashMap;

/// Added to every length, so that a path gets shorter at each step back, even across a tie.
const LEAST_LENGTH: f64 = 1e-9;

impl Network {
    /// The degrees by which `from` leads `to` at no load, along the path of least reactance. Without
    /// it, a corridor across a transformer's vector group would be a short circuit.
    ///
    /// Candidates count only where no circuits join the two. Zero if nothing does.
    pub(crate) fn shift_between(&self, from: BusId, to: BusId) -> f64 {
        let over = |counts: fn(&Corridor) -> bool| {
            let corridors = self.corridors.iter().filter(|corridor| corridor.in_service && counts(corridor));
            self.shift_along(corridors, from, to)
        };
        over(|corridor| corridor.existing > 0)
            .or_else(|| over(|c| c.existing > 0 || c.max_new > 0))
            .unwrap_or(0.0)
    }

    fn shift_along<'a>(
        &self,
        corridors: impl Iterator<Item = &'a Corridor>,
        from: BusId,
        to: BusId,
    ) -> Option<f64> {
        let index: FxHashMap<BusId, usize> = self.buses.iter().map(|bus| bus.id).zip(0..).collect();
        let edge = |c: &Corridor| {
            Some((*index.get(&c.from)?, *index.get(&c.to)?, c.x_pu.abs() + LEAST_LENGTH, c.shift_deg))
        };
        let edges: Vec<_> = corridors.filter_map(edge).collect();
        let graph = Graph::new(self.buses.len(), edges.iter().map(|&(a, b, length, _)| (a, b, length)));
        let (mut here, end, mut sum) = (*index.get(&from)?, *index.get(&to)?, 0.0);
        let left = graph.distances(end);
        while here != end {
            let mut steps = edges
                .iter()
                .flat_map(|&(a, b, length, shift)| [(a, b, length, shift), (b, a, length, -shift)]);
            let (_, next, _, shift) = steps
                .find(|&(a, b, length, _)| a == here && left[b] < left[a] && left[b] + length == left[a])?;
            (here, sum) = (next, sum + shift);
        }
        Some(sum)
    }
}
