//! Places buses for the diagram: near those they are joined to, and clear of each other.

mod clearance;
mod stress;

use super::{Bus, Graph, Islands, Network};
use crate::numeric::random::stream;
use num_complex::Complex64;
use rand::RngExt;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// The length of an ordinary corridor on the diagram.
const SPACING: f64 = 100.0;

/// With more buses than this, a network is looked at a part at a time, and is laid out as a map is.
const MOST_SEEN_WHOLE: usize = 130;

/// A place on the plane, in corridor lengths.
type Point = Complex64;

impl Network {
    /// A position for every bus. Where most buses have one already, they keep its shape, at the
    /// usual scale and moved only off each other; `afresh` ignores them.
    pub fn layout(&self, afresh: bool) -> Vec<[f64; 2]> {
        let index: FxHashMap<_, _> =
            self.buses.iter().enumerate().map(|(index, bus)| (bus.id, index)).collect();
        let ends =
            self.corridors.iter().map(|c| [c.from, c.to]).chain(self.links.iter().map(|l| [l.from, l.to]));
        let ends = ends.filter_map(|[a, b]| Some((*index.get(&a)?, *index.get(&b)?))).filter(|(a, b)| a != b);
        let mut edges: Vec<(usize, usize)> = ends.map(|(a, b)| (a.min(b), a.max(b))).collect();
        edges.sort_unstable();
        edges.dedup();

        let graph = connected_graph(&self.buses, &edges);
        let given = self
            .buses
            .iter()
            .map(|bus| bus.position.map(|[x, y]| Point::new(x, y)).filter(|at| at.norm_sqr().is_finite()));
        let kept = (!afresh).then(|| complete(given.collect(), &edges, &graph)).flatten();
        let drawn = kept.is_none();
        let mut points = kept.unwrap_or_else(|| stress::embed(&graph));
        clearance::spread(&mut points, if drawn { &edges } else { &[] });
        points.iter().map(|at| [at.re, at.im].map(|value| (value * SPACING).round())).collect()
    }
}

/// Corridors between busy buses are longer, to leave them room. Islands hang from each other by
/// unseen corridors, three to a parent, so that they lie side by side.
fn connected_graph(buses: &[Bus], edges: &[(usize, usize)]) -> Graph {
    let (nodes, reach) = (buses.len(), reach_of(buses, edges));
    let mut degree = vec![0.0_f64; nodes];
    edges.iter().flat_map(|&(a, b)| [a, b]).for_each(|node| degree[node] += 1.0);
    let islands = Islands::of_graph(nodes, edges.iter().copied());
    let mut anchors = vec![0; islands.count];
    (0..nodes).for_each(|node| anchors[islands.of_node[node]] = node);
    let unseen = (1..islands.count).map(|island| (anchors[island], anchors[(island - 1) / 3], 2.0));
    let seen =
        edges.iter().map(|&(a, b)| (a, b, reach(a, b) * (0.6 + 0.22 * (degree[a] + degree[b]).sqrt())));
    Graph::new(nodes, seen.chain(unseen))
}

/// In a large network a line's length goes with its voltage, and a transformer is short. Were they all alike,
/// the backbone would draw every region into the middle. All are longer, to leave room for dense regions.
fn reach_of<'b>(buses: &'b [Bus], edges: &[(usize, usize)]) -> impl Fn(usize, usize) -> f64 + use<'b> {
    const LINE: f64 = 2.5;
    const TRANSFORMER: f64 = 1.5;
    let kv = |node: usize| buses[node].base_kv;
    let mut of_lines: Vec<f64> =
        edges.iter().filter(|&&(a, b)| kv(a) == kv(b)).map(|&(a, _)| kv(a)).collect();
    of_lines.sort_by(f64::total_cmp);
    let usual = of_lines.get(of_lines.len() / 2).copied().filter(|&usual| usual > 0.0);
    move |a, b| match usual {
        _ if buses.len() <= MOST_SEEN_WHOLE => 1.0,
        _ if kv(a) != kv(b) => TRANSFORMER,
        Some(usual) => LINE * (kv(a) / usual).clamp(0.5, 5.0),
        None => LINE,
    }
}

/// Rescales the given points, and puts each missing one beside its placed neighbours. None if too
/// few are given to show a shape.
fn complete(mut given: Vec<Option<Point>>, edges: &[(usize, usize)], graph: &Graph) -> Option<Vec<Point>> {
    let mut queue: VecDeque<usize> = (0..given.len()).filter(|&node| given[node].is_some()).collect();
    let lengths = edges.iter().filter_map(|&(a, b)| Some((given[a]? - given[b]?).norm()));
    let mut lengths: Vec<f64> = lengths.filter(|&length| length > 1e-9).collect();
    lengths.sort_by(f64::total_cmp);
    let usual = *lengths.get(lengths.len() / 2).filter(|_| 2 * queue.len() > given.len())?;
    given.iter_mut().flatten().for_each(|point| *point /= usual);

    let mut random = stream(0, 0);
    while let Some(placed) = queue.pop_front() {
        for &(node, _) in &graph.0[placed] {
            if given[node].is_none() {
                let around: Vec<Point> =
                    graph.0[node].iter().filter_map(|&(other, _)| given[other]).collect();
                let aside = Point::from_polar(
                    1.0 / around.len() as f64,
                    random.random_range(0.0..std::f64::consts::TAU),
                );
                given[node] = Some(around.iter().sum::<Point>() / around.len() as f64 + aside);
                queue.push_back(node);
            }
        }
    }
    given.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use crate::network::{Bus, BusId, Corridor, Network};

    fn lattice(side: u32) -> Network {
        let join = |from, to| Corridor { from: BusId(from), to: BusId(to), x_pu: 0.1, ..Corridor::default() };
        let across = (0..side * side).filter(|id| id % side > 0).map(|id| join(id - 1, id));
        let down = (side..side * side).map(|id| join(id - side, id));
        let buses = (0..side * side).map(|id| Bus { id: BusId(id), ..Bus::default() }).collect();
        Network { buses, corridors: across.chain(down).collect(), ..Network::default() }
    }

    fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
        (a[0] - b[0]).hypot(a[1] - b[1])
    }

    fn closest(points: &[[f64; 2]]) -> f64 {
        let pairs = (0..points.len()).flat_map(|a| (0..a).map(move |b| distance(points[a], points[b])));
        pairs.fold(f64::INFINITY, f64::min)
    }

    #[test]
    fn a_lattice_unfolds_with_even_corridors() {
        // A large network is drawn 2.5 times as far apart.
        for (side, longest) in [(5, 250.0), (30, 625.0)] {
            let network = lattice(side);
            let points = network.layout(false);
            let lengths = network
                .corridors
                .iter()
                .map(|c| distance(points[c.from.0 as usize], points[c.to.0 as usize]));
            assert!(lengths.fold(0.0, f64::max) < longest);
            assert!(closest(&points) > 60.0);
            assert_eq!(points, network.layout(false));
        }
    }

    #[test]
    fn a_backbone_spans_the_grid_beneath_it_without_folding_it() {
        // Every fifth bus of every fifth row has a transformer to a mesh at four times the voltage.
        let (mut network, upper) = (lattice(20), lattice(4));
        network.buses.iter_mut().for_each(|bus| bus.base_kv = 100.0);
        let above = |id: BusId| BusId(400 + id.0);
        for bus in upper.buses {
            let (from, to) = (above(bus.id), BusId((bus.id.0 / 4 * 5 + 2) * 20 + bus.id.0 % 4 * 5 + 2));
            network.buses.push(Bus { id: from, base_kv: 400.0, ..bus });
            network.corridors.push(Corridor { from, to, ..Corridor::default() });
        }
        let raised = |c: Corridor| Corridor { from: above(c.from), to: above(c.to), ..c };
        network.corridors.extend(upper.corridors.into_iter().map(raised));
        let points = network.layout(false);
        let turn = |at: usize| {
            let [a, b, c] = [at, at + 1, at + 20].map(|node| points[node]);
            (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0])
        };
        assert!((0..380).filter(|at| at % 20 < 19).all(|at| turn(at) == turn(0)));
        assert!(distance(points[400], points[401]) > 3.0 * distance(points[0], points[1]));
    }

    #[test]
    fn islands_and_lone_buses_do_not_overlap() {
        let mut network = lattice(6);
        network.corridors.truncate(12);
        assert!(closest(&network.layout(false)) > 60.0);
        assert_eq!(lattice(1).layout(false).len(), 1);
        assert!(lattice(0).layout(false).is_empty());
    }

    #[test]
    fn coordinates_keep_their_shape_and_gaps_are_filled() {
        let mut network = lattice(4);
        for bus in &mut network.buses {
            bus.position = Some([bus.id.0 % 4, bus.id.0 / 4].map(|step| 0.01 * f64::from(step)));
        }
        assert_eq!(network.layout(false)[7], [300.0, 100.0]);
        network.buses[5].position = None;
        network.buses[15].position = network.buses[14].position;
        let points = network.layout(false);
        assert!(distance(points[5], [100.0, 100.0]) < 50.0 && closest(&points) > 60.0);
    }
}
