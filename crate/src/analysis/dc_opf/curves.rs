//! Curved costs, followed exactly by chords that close in on each output.

use super::offers::is_curved;
use super::{Failure, Piece, Programme, pieces};
use crate::network::{CostCurve, Grid};

/// A curved cost is refined until its chords are this share of its range.
const FINEST_CHORD: f64 = 1e-9;
const MOST_REFINEMENTS: usize = 200;

/// A generator with a curved cost. Its four columns are two short chords around `centre`, and the
/// rest of its range on either side.
#[derive(Clone, Debug)]
pub(super) struct Curved {
    curve: CostCurve,
    weight: f64,
    first: usize,
    range: [f64; 2],
    centre: f64,
}

impl Curved {
    fn pieces(&self, share: f64) -> [Piece; 4] {
        let [low, high] = self.range;
        let (reach, centre, mut start) = (share * (high - low), self.centre.clamp(low, high), low);
        [(centre - reach).max(low), centre, (centre + reach).min(high), high].map(|end| {
            let middle = (std::mem::replace(&mut start, end) + end) / 2.0;
            Piece { end, price: self.weight * self.curve.at(middle)[1] }
        })
    }
}

impl Programme {
    /// Adds a generator at `weight` times its own cost curve.
    pub(crate) fn add_priced_generator(
        &mut self,
        grid: &Grid,
        index: usize,
        range: [f64; 2],
        weight: f64,
        start: f64,
    ) {
        let (first, centre) = (self.lp.columns(), (range[0] + range[1]) / 2.0);
        let pieces = match grid.generators[index].cost.as_ref() {
            Some(curve) if is_curved(curve) && range[0] < range[1] => {
                self.curved.push(Curved { curve: curve.clone(), weight, first, range, centre });
                self.curved[self.curved.len() - 1].pieces(0.25).to_vec()
            }
            curve => pieces(curve, range, 1)
                .into_iter()
                .map(|own| Piece { price: weight * own.price, ..own })
                .collect(),
        };
        self.add_generator(grid, index, range[0], &pieces, start);
    }

    /// A column's upper bound, unless refining a curve will move it.
    pub(crate) fn settled_end(&self, column: usize) -> Option<f64> {
        let before = self.curved.partition_point(|own| own.first <= column).checked_sub(1);
        before.is_none_or(|own| column >= self.curved[own].first + 4).then(|| self.lp.bounds(column)[1])
    }

    /// Moves each curve's short chords to its output, and shortens them all once every output
    /// stays inside them. The cost falls at each step, and converges on the curves' own optimum.
    pub(super) fn refine(&mut self) -> Result<(), Failure> {
        let mut share = 0.25;
        for _ in 0..MOST_REFINEMENTS {
            if self.curved.is_empty() || share < FINEST_CHORD {
                break;
            }
            let (lp, mut inside) = (&mut self.lp, true);
            for unit in &mut self.curved {
                let output: f64 = lp.values()[unit.first..][..4].iter().sum();
                inside &= (output - unit.centre).abs() < 1.001 * share * (unit.range[1] - unit.range[0]);
                unit.centre = output;
            }
            share *= if inside { 0.5 } else { 1.0 };
            for unit in &self.curved {
                let (mut from, mut origin) = (unit.range[0], 0.0);
                for (column, piece) in (unit.first..).zip(unit.pieces(share)) {
                    lp.set_bounds(column, from - origin, piece.end - origin);
                    lp.set_cost(column, piece.price);
                    (from, origin) = (piece.end, piece.end);
                }
            }
            self.settle()?;
        }
        Ok(())
    }
}
