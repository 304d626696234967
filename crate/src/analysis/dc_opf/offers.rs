//! What each generator can make, and at what price.

use crate::network::{CostCurve, Grid};

/// A chord narrower than this share of its output would take its price from rounding errors.
const SLIVER: f64 = 1e-9;

/// A stretch of output at one price, in dollars an hour for each p.u.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Piece {
    /// It starts where the piece before it ends.
    pub end: f64,
    pub price: f64,
}

/// A cost curve over a finite range, as straight pieces. A curved one gets `chords` of equal width.
pub fn pieces(curve: Option<&CostCurve>, range: [f64; 2], chords: u32) -> Vec<Piece> {
    pieces_within(curve, range, chords, f64::INFINITY)
}

/// The same, with the equal chords spent on outputs within `usual` of zero. A limit far above any use
/// then does not coarsen them. Beyond that a chord spans the same share of the output reached, or of
/// the range if that is less.
pub(crate) fn pieces_within(
    curve: Option<&CostCurve>,
    [low, high]: [f64; 2],
    chords: u32,
    usual: f64,
) -> Vec<Piece> {
    let Some(curve) = curve.filter(|_| high > low) else { return vec![Piece { end: high, price: 0.0 }] };
    let inner: Vec<f64> = match curve {
        CostCurve::Piecewise(points) => {
            points.iter().map(|p| p[0]).filter(|&p| low < p && p < high).collect()
        }
        _ if is_curved(curve) => {
            let (usual, count) = (if usual > 0.0 { usual } else { f64::INFINITY }, f64::from(chords));
            let (from, to) = (low.max(-usual), high.min(usual));
            let equal = (1..chords).filter(|_| from < to).map(|k| from + (to - from) * f64::from(k) / count);
            let outwards = |start: f64, limit: f64| {
                let next = move |end: &f64| Some(end + (end.min(high - low) / count).max(end * SLIVER));
                std::iter::successors(Some(start.max(usual)), next)
                    .take_while(move |end| end * (1.0 + SLIVER) < limit)
            };
            let further = outwards(low, high).chain(outwards(-high, -low).map(|end| -end));
            let mut ends: Vec<f64> = equal.chain(further.filter(|&end| low < end && end < high)).collect();
            ends.sort_by(f64::total_cmp);
            ends
        }
        CostCurve::Polynomial(_) => return vec![Piece { end: high, price: curve.at(0.0)[1] }],
    };
    let mut start = low;
    let piece = |end: f64| {
        let start = std::mem::replace(&mut start, end);
        Piece { end, price: (curve.at(end)[0] - curve.at(start)[0]) / (end - start) }
    };
    inner.into_iter().chain([high]).map(piece).collect()
}

/// Whether a curve is a polynomial of more than the first degree.
pub(super) fn is_curved(curve: &CostCurve) -> bool {
    matches!(curve, CostCurve::Polynomial(terms) if terms.iter().rev().skip(2).any(|&term| term != 0.0))
}

/// By node: load, shunt conductance and the constant loss of any link that ends there.
pub fn demand(grid: &Grid) -> impl Iterator<Item = f64> {
    let link_loss = |node: usize| -> f64 {
        grid.links.iter().filter(|link| grid.generators[link.receiving].node == node).map(|l| l.loss).sum()
    };
    grid.nodes.iter().enumerate().map(move |(index, node)| node.pd + node.gs + link_loss(index))
}

/// The nodes that a generator feeds, each with its share of the output. A link's sending end stands
/// for both its ends, so the receiving end has none.
pub fn injections(grid: &Grid, generator: usize) -> Option<[(usize, f64); 2]> {
    let node = grid.generators[generator].node;
    match grid.links.iter().find(|link| link.sending == generator || link.receiving == generator) {
        Some(link) if link.receiving == generator => None,
        Some(link) => Some([(node, 1.0), (grid.generators[link.receiving].node, link.loss_share - 1.0)]),
        None => Some([(node, 1.0), (node, 0.0)]),
    }
}

/// Each generator's limits. A missing one becomes a figure beyond anything the grid could use.
pub fn output_ranges(grid: &Grid) -> Vec<[f64; 2]> {
    let mut ranges: Vec<[f64; 2]> = grid.generators.iter().map(|g| [g.pmin, g.pmax]).collect();
    if ranges.iter().flatten().any(|limit| limit.is_infinite()) {
        let finite = ranges.iter().flatten().copied().filter(|limit| limit.is_finite());
        let reach = 1.0 + 2.0 * finite.chain(demand(grid)).map(f64::abs).sum::<f64>();
        ranges.iter_mut().flatten().for_each(|limit| *limit = limit.clamp(-reach, reach));
    }
    ranges
}
