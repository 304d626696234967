//! Sets of elements that are lost at once.

use super::{BusKind, GeneratorKind, Grid, Network};
use std::collections::BTreeMap;

/// A part of a grid that can be lost. It keeps its meaning from one plan to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Element {
    /// So many of a line's circuits, or as many as stand.
    Circuits {
        line: usize,
        count: u32,
    },
    /// One of the network's own.
    Generator(usize),
    /// The store, or one of the units, that a plan builds at a node.
    New {
        node: usize,
        kind: GeneratorKind,
    },
    Link(usize),
    /// With all that is on it.
    Node(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Contingency {
    /// It reads well before "is out".
    pub name: String,
    pub elements: Vec<Element>,
}

/// What a grid can lose besides single circuits and corridors.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Contingencies {
    /// The first `transformers` stand in for the outages of their legs. The rest are a study's.
    pub listed: Vec<Contingency>,
    pub transformers: usize,
    /// Lines, in rising order.
    breakers: Vec<usize>,
    legs: Vec<usize>,
}

impl Contingencies {
    /// What the network itself implies.
    pub(super) fn of(network: &Network) -> Self {
        let mut transformers: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
        let (mut breakers, mut legs) = (Vec::new(), Vec::new());
        for (line, corridor) in network.corridors.iter().enumerate() {
            corridor.transformer.into_iter().for_each(|own| transformers.entry(own).or_default().push(line));
            breakers.extend(corridor.breaker.then_some(line));
            legs.extend(corridor.transformer.map(|_| line));
        }
        let whole = |legs: Vec<usize>| {
            let names: Vec<String> = legs.iter().map(|&leg| network.corridors[leg].label()).collect();
            Contingency {
                name: format!("the transformer of {}", names.join(", ")),
                elements: legs.into_iter().map(|line| Element::Circuits { line, count: 1 }).collect(),
            }
        };
        Self {
            transformers: transformers.len(),
            listed: transformers.into_values().map(whole).collect(),
            breakers,
            legs,
        }
    }

    /// Whether a security level loses this line's circuits by themselves.
    pub(crate) fn fails_alone(&self, line: usize) -> bool {
        !self.is_breaker(line) && self.legs.binary_search(&line).is_err()
    }

    pub(crate) fn is_breaker(&self, line: usize) -> bool {
        self.breakers.binary_search(&line).is_ok()
    }
}

impl Element {
    /// The most circuits that it takes from a line, however many stand.
    pub(crate) fn takes(self, grid: &Grid, line: usize) -> u32 {
        match self {
            Self::Circuits { line: own, count } if own == line => count,
            Self::Node(node) if [grid.lines[line].from, grid.lines[line].to].contains(&node) => u32::MAX,
            _ => 0,
        }
    }

    /// The share of a generator that it takes. A link's ends go together.
    pub(crate) fn share_of(self, grid: &Grid, generator: usize) -> f64 {
        let own = &grid.generators[generator];
        let link = || grid.links.iter().position(|link| [link.sending, link.receiving].contains(&generator));
        let is_lost = match self {
            Self::Circuits { .. } => false,
            Self::Generator(lost) => lost == generator,
            Self::New { node, kind } if (own.node, own.kind, own.unit) == (node, kind, None) => {
                return if kind == GeneratorKind::Storage { 1.0 } else { 1.0 / f64::from(own.count) };
            }
            Self::New { .. } => false,
            Self::Link(lost) => own.kind == GeneratorKind::Converter && link() == Some(lost),
            Self::Node(node) if own.kind == GeneratorKind::Converter => link().is_some_and(|link| {
                let link = &grid.links[link];
                [link.sending, link.receiving].iter().any(|&end| grid.generators[end].node == node)
            }),
            Self::Node(node) => own.node == node,
        };
        f64::from(is_lost)
    }

    /// Whether the grid has it in service.
    pub(crate) fn stands_in(self, grid: &Grid) -> bool {
        match self {
            Self::Circuits { line, .. } => grid.lines[line].is_closed(),
            Self::New { .. } => (0..grid.generators.len()).any(|own| self.share_of(grid, own) > 0.0),
            Self::Generator(_) | Self::Link(_) | Self::Node(_) => true,
        }
    }
}

impl Contingency {
    /// Its name for a table, without any quotes.
    pub(crate) fn title(&self) -> &str {
        self.name.strip_prefix('"').and_then(|name| name.strip_suffix('"')).unwrap_or(&self.name)
    }

    /// Each generator that it takes some of, with that share.
    pub(crate) fn lost_generators(&self, grid: &Grid) -> Vec<(usize, f64)> {
        if self.takes_only_circuits() {
            return Vec::new();
        }
        let share =
            |own: usize| self.elements.iter().map(|lost| lost.share_of(grid, own)).fold(0.0, f64::max);
        (0..grid.generators.len()).map(|own| (own, share(own))).filter(|lost| lost.1 > 0.0).collect()
    }

    pub(crate) fn lost_nodes(&self) -> impl Iterator<Item = usize> {
        self.elements
            .iter()
            .filter_map(|lost| if let Element::Node(node) = lost { Some(*node) } else { None })
    }

    pub(crate) fn takes_only_circuits(&self) -> bool {
        self.elements.iter().all(|lost| matches!(lost, Element::Circuits { .. }))
    }

    /// Takes out all but its circuits.
    pub(crate) fn stop_injections(&self, grid: &mut Grid) {
        let lost = self.lost_generators(grid);
        for &(generator, share) in &lost {
            grid.keep_of_generator(generator, 1.0 - share);
        }
        let gone: Vec<usize> = lost.iter().filter(|lost| lost.1 == 1.0).map(|lost| lost.0).collect();
        grid.release_nodes_of(&gone);
        self.lost_nodes().for_each(|node| grid.darken(node));
    }
}

impl Grid {
    /// Scales a generator down. A link whose end is gone loses nothing.
    pub(crate) fn keep_of_generator(&mut self, generator: usize, share: f64) {
        let own = &mut self.generators[generator];
        for value in [&mut own.p, &mut own.pmin, &mut own.pmax, &mut own.q, &mut own.qmin, &mut own.qmax] {
            *value = if share == 0.0 { 0.0 } else { *value * share };
        }
        self.links.iter_mut().filter(|link| link.receiving == generator).for_each(|link| link.loss *= share);
    }

    /// Makes a load bus of each node that has no generator but these.
    pub(crate) fn release_nodes_of(&mut self, gone: &[usize]) {
        for &generator in gone {
            let node = self.generators[generator].node;
            let mut others = self.generators.iter().enumerate().filter(|(_, other)| other.node == node);
            if others.all(|(index, _)| gone.contains(&index)) {
                self.nodes[node].kind = BusKind::Load;
            }
        }
    }

    /// Takes away a node's load and shunt.
    pub(crate) fn darken(&mut self, node: usize) {
        let node = &mut self.nodes[node];
        [node.pd, node.qd, node.gs, node.circuit_gs, node.bs] = [0.0; 5];
    }
}
