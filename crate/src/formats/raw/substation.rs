//! Node-breaker data. Open switches may split a bus into sections, and closed ones may couple two buses.

use super::Reader;
use super::record::Record;
use crate::formats::error::{FormatError, Parsed, Place};
use crate::network::{Bus, BusId, BusKind, Corridor, Islands};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// One end of a piece of equipment.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Terminal {
    bus: BusId,
    kind: char,
    /// The buses at its other ends, in order of number.
    others: Vec<BusId>,
    id: String,
}

/// The nodes of every substation, and what joins them.
#[derive(Default)]
pub(super) struct Topology {
    /// By node.
    buses: Vec<BusId>,
    closed: Vec<(usize, usize)>,
    /// Closed switches between nodes of different buses.
    couplers: Vec<(usize, usize, String, Place)>,
    terminals: Vec<(Terminal, usize)>,
}

/// The buses that open switches split off others.
#[derive(Default)]
pub(super) struct Sections {
    /// Each with the bus that it is a part of, and whether it has a machine.
    added: BTreeMap<BusId, (BusId, bool)>,
    moved: FxHashMap<Terminal, BusId>,
    /// By node, where there are any sections: the bus or section that it belongs to.
    of_node: Vec<BusId>,
}

impl Terminal {
    pub fn new(record: &Record, field: usize, kind: char, id: &str, others: &[usize]) -> Parsed<Self> {
        let mut others = others.iter().map(|&other| record.bus(other)).collect::<Parsed<Vec<_>>>()?;
        others.sort_unstable();
        Ok(Self {
            bus: record.bus(field)?,
            kind,
            others,
            id: if id.is_empty() { "1" } else { id }.to_uppercase(),
        })
    }
}

impl Sections {
    pub fn is_empty(&self) -> bool {
        self.added.is_empty()
    }

    pub fn of(&self, terminal: &Terminal) -> Option<BusId> {
        self.moved.get(terminal).copied()
    }

    /// The bus that a section is a part of. Any other bus is its own.
    pub fn whole_of(&self, bus: BusId) -> BusId {
        self.added.get(&bus).map_or(bus, |section| section.0)
    }
}

impl<'t> Reader<'t> {
    /// IS, NAME; then three lists, each closed by a 0. Nodes: NI, NAME, I, STATUS. Switches: NI, NJ, CKT,
    /// NAME, TYPE, STATUS, NSTAT, X, three ratings. Terminals: I, NI, TYPE, any other buses, ID.
    pub(super) fn read_substation(&mut self, head: &Record<'t>) -> Parsed<()> {
        let mut nodes: FxHashMap<u32, (usize, bool)> = FxHashMap::default();
        while let Some(record) = self.next_in_list(head)? {
            nodes.insert(record.whole(0, 0)?, (self.topology.buses.len(), record.in_service(3)?));
            let bus = self.bus(&record, 2)?.id;
            self.topology.buses.push(bus);
        }
        let node = |record: &Record, field: usize| -> Parsed<(usize, bool)> {
            let found = nodes.get(&record.whole(field, 0)?).copied();
            found.ok_or_else(|| record.error(field, "is not a node of this substation"))
        };
        while let Some(record) = self.next_in_list(head)? {
            let ((from, from_is_live), (to, to_is_live)) = (node(&record, 0)?, node(&record, 1)?);
            if !(from_is_live && to_is_live && record.in_service(5)?) {
                continue;
            }
            let topology = &mut self.topology;
            let bus = topology.buses[from];
            match bus == topology.buses[to] {
                true => topology.closed.push((from, to)),
                false => topology.couplers.push((from, to, record.id(2), record.place())),
            }
            if record.numbers(8)? != [0.0; 3] {
                self.assume("The ratings of the switches within a substation are not checked", bus);
            }
        }
        while let Some(record) = self.next_in_list(head)? {
            let (kind, others): (char, &[usize]) = match record.text(2).to_uppercase().chars().next() {
                Some('B' | '2') => ('B', &[3]),
                Some('3') => ('B', &[3, 4]),
                letter => (letter.unwrap_or(' '), &[]),
            };
            let terminal = Terminal::new(&record, 0, kind, record.text(3 + others.len()), others)?;
            self.topology.terminals.push((terminal, node(&record, 1)?.0));
        }
        Ok(())
    }

    fn next_in_list(&mut self, head: &Record) -> Parsed<Option<Record<'t>>> {
        let record = self.lines.record()?;
        let record =
            record.ok_or_else(|| head.place().error("The file ends in the middle of this substation."))?;
        Ok(Some(record).filter(|record| !record.ends_section()))
    }

    /// None if every bus is in one piece. A bus keeps its number for the piece with most equipment, and a
    /// slack bus for one with a machine. The other pieces are numbered on from the highest bus.
    pub(super) fn find_sections(&self) -> Parsed<Option<Sections>> {
        let Topology { buses, closed, couplers, terminals } = &self.topology;
        let pieces = Islands::of_graph(buses.len(), closed.iter().copied());
        // By bus and then piece: whether it has a machine, and how much equipment.
        let mut sizes: BTreeMap<BusId, BTreeMap<usize, (bool, usize)>> = BTreeMap::new();
        let coupled = couplers.iter().flat_map(|coupler| [(' ', coupler.0), (' ', coupler.1)]);
        for (kind, node) in terminals.iter().map(|(terminal, node)| (terminal.kind, *node)).chain(coupled) {
            let size = sizes.entry(buses[node]).or_default().entry(pieces.of_node[node]).or_default();
            *size = (size.0 || kind == 'M', size.1 + 1);
        }
        let (mut sections, mut numbers, mut last) =
            (Sections::default(), FxHashMap::default(), self.last_bus);
        for (bus, own) in sizes {
            let is_slack = self.draft.network.buses[self.index_of[&bus]].kind == BusKind::Slack;
            let main =
                own.iter().rev().max_by_key(|(_, size)| (is_slack && size.0, size.1)).map(|piece| *piece.0);
            for (piece, (has_machine, _)) in own.into_iter().filter(|piece| Some(piece.0) != main) {
                last = last
                    .checked_add(1)
                    .ok_or_else(|| FormatError::new("No bus number is left for a bus section."))?;
                sections.added.insert(BusId(last), (bus, has_machine));
                numbers.insert(piece, BusId(last));
            }
        }
        let section = |node: usize| numbers.get(&pieces.of_node[node]).copied();
        sections.of_node = (0..buses.len()).map(|node| section(node).unwrap_or(buses[node])).collect();
        sections.moved.extend(
            terminals.iter().filter_map(|(terminal, node)| Some((terminal.clone(), section(*node)?))),
        );
        Ok(Some(sections).filter(|sections| !sections.is_empty()))
    }

    pub(super) fn add_sections(&mut self) -> Parsed<()> {
        for (id, (whole, has_machine)) in self.sections.added.clone() {
            let bus = &self.draft.network.buses[self.index_of[&whole]];
            let kind = bus.kind.min(if has_machine { BusKind::Voltage } else { BusKind::Load });
            self.add_bus(
                Bus { id, name: format!("Section of {whole}"), kind, ..bus.clone() },
                Place::default(),
            )?;
            self.assume("Open switches split a bus, so its other sections are added as new buses", whole);
        }
        Ok(())
    }

    pub(super) fn add_couplers(&mut self) -> Parsed<()> {
        for (from, to, id, place) in std::mem::take(&mut self.topology.couplers) {
            let [from, to] =
                [from, to].map(|node| *self.sections.of_node.get(node).unwrap_or(&self.topology.buses[node]));
            let coupler = Corridor { from, to, breaker: true, circuit_ids: vec![id], ..Corridor::default() };
            self.draft.add_branch(coupler, place)?;
        }
        Ok(())
    }
}
