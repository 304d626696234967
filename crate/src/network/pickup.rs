//! How units share a change in what they must make together.

use super::{Generator, GeneratorKind, Grid};

impl Generator {
    /// Whether it is neither a store nor the end of a link, which are controlled at once.
    pub(crate) fn is_unit(&self) -> bool {
        matches!(self.kind, GeneratorKind::Thermal | GeneratorKind::Wind)
    }
}

impl Grid {
    /// Adds `lack` to the outputs of some generators, by the room that each has, counted up to the whole lack.
    /// False if that is too little, and each is then at its limit.
    pub(crate) fn share_by_room(
        &self,
        outputs: &mut [f64],
        movers: impl Iterator<Item = usize> + Clone,
        lack: f64,
    ) -> bool {
        let room = |index: usize, p: f64| {
            let own = &self.generators[index];
            (if lack > 0.0 { own.pmax - p } else { p - own.pmin }).clamp(0.0, lack.abs())
        };
        let all: f64 = movers.clone().map(|own| room(own, outputs[own])).sum();
        if lack != 0.0 {
            movers.for_each(|own| outputs[own] += lack * room(own, outputs[own]) / all.max(lack.abs()));
        }
        all >= lack.abs()
    }
}
