//! What stops when it is cut off from every source. Neither is a violation.

use crate::network::{GeneratorKind, Grid};

/// Whether a grid has a link or a negative load.
pub(super) fn has_dependent_injections(grid: &Grid) -> bool {
    !grid.links.is_empty() || grid.nodes.iter().any(|node| node.pd < 0.0 || node.gs < 0.0)
}

/// Stops each link that has no source to draw on, whatever its minimum, and trips each negative
/// load in an island without one. A source is a unit or store that can make power, or a running link.
pub(super) fn stop_unsupplied(grid: &mut Grid) {
    let islands = grid.islands();
    let mut is_live = vec![false; islands.count];
    for unit in grid.generators.iter().filter(|unit| unit.kind != GeneratorKind::Converter && unit.pmax > 0.0)
    {
        is_live[islands.of_node[unit.node]] = true;
    }
    let mut stopped: Vec<usize> = (0..grid.links.len()).collect();
    loop {
        let before = stopped.len();
        stopped.retain(|&link| {
            let ends =
                [grid.links[link].sending, grid.links[link].receiving].map(|end| &grid.generators[end]);
            let [from, to] = ends.map(|end| islands.of_node[end.node]);
            // The sending end's output is below zero when power goes forward.
            let (may_reverse, may_send) = (ends[0].pmax > 0.0, ends[0].pmin < 0.0 || ends[0].pmax <= 0.0);
            let runs = may_send && is_live[from] || may_reverse && is_live[to];
            is_live[from] |= runs;
            is_live[to] |= runs;
            !runs
        });
        if stopped.len() == before {
            break;
        }
    }
    for link in stopped {
        grid.links[link].loss = 0.0;
        for end in [grid.links[link].sending, grid.links[link].receiving] {
            let converter = &mut grid.generators[end];
            (converter.p, converter.pmin, converter.pmax) = (0.0, 0.0, 0.0);
        }
    }
    for (node, _) in grid.nodes.iter_mut().zip(&islands.of_node).filter(|&(_, &island)| !is_live[island]) {
        (node.pd, node.gs) = (node.pd.max(0.0), node.gs.max(0.0));
    }
}
