//! Triggers as users write them, such as `9-12,12-13`, `15-21x2`, `4-5#2` or `unit:3`.

use crate::analysis::cascade::{Disturbance, Opening, Trigger};
use crate::analysis::{elements_named, word_for};
use crate::network::{Element, Grid, Network};
use crate::planning::problem::parse_plan;
use crate::planning::{Refusal, refusal};
use crate::study::{NewCircuits, Plan, Study};

/// The name of each corridor: its buses, and its ordinal where others run between them.
pub(super) struct Names(Vec<String>);

impl Names {
    pub fn new(network: &Network) -> Self {
        Self(network.corridor_names())
    }

    pub fn line(&self, line: usize) -> &str {
        &self.0[line]
    }

    /// Text that [`read_trigger`] reads back as the same.
    pub fn trigger(&self, disturbance: &Disturbance, network: &Network, grid: &Grid) -> String {
        let word = |&Opening { line, count }: &Opening| match count {
            1 => self.0[line].clone(),
            _ => format!("{}x{count}", self.0[line]),
        };
        let Disturbance { trigger, others } = disturbance;
        let openings =
            trigger.openings.iter().filter(|own| others.iter().all(|other| other.takes(grid, own.line) == 0));
        openings
            .map(word)
            .chain(others.iter().filter_map(|&own| word_for(own, network, grid)))
            .collect::<Vec<_>>()
            .join(",")
    }
}

/// What to do about a circuit that a trigger names and the grid lacks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unbuilt {
    Refuse,
    /// Leave it out, so long as its corridor exists: another plan may build it.
    Skip,
}

/// Reads a trigger. `a-b` opens one circuit: of the first corridor between those buses that has one left.
/// A word with a colon is an element as in a named contingency.
pub(super) fn read_trigger(
    text: &str,
    path: &str,
    study: &Study,
    grid: &Grid,
    unbuilt: Unbuilt,
) -> Result<Disturbance, Refusal> {
    let (network, mut openings, mut others) = (&study.network, Vec::new(), Vec::new());
    for word in text.split(|c: char| c.is_whitespace() || c == ',').filter(|word| !word.is_empty()) {
        let refuse = |cause: String| refusal(path, format!("Cannot trip \"{word}\": {cause}."));
        if word.contains(':') && !word.starts_with("circuit:") {
            let elements = elements_named(study, grid, word)
                .map_err(|cause| refusal(path, format!("Cannot trip that: {cause}")))?;
            if unbuilt == Unbuilt::Refuse && !elements.iter().any(|own| own.stands_in(grid)) {
                return Err(refuse("it is not in service".into()));
            }
            for element in elements {
                match element {
                    Element::Circuits { line, count } => _ = open(&mut openings, grid, line, count),
                    other => others.push(other),
                }
            }
            continue;
        }
        let named = read_word(word, network).map_err(refuse)?;
        let (from, to) = (named.from, named.to);
        let is_named = |&line: &usize| {
            network.corridors[line].joins(from, to) && named.corridor.is_none_or(|only| only == line)
        };
        let lines: Vec<usize> = (0..network.corridors.len()).filter(is_named).collect();
        if lines.is_empty() {
            return Err(refuse(format!("there is no line {from}-{to}")));
        }
        let missing =
            lines.iter().fold(named.count, |left, &line| left - open(&mut openings, grid, line, left));
        if missing > 0 && unbuilt == Unbuilt::Refuse {
            return Err(refuse(match lines.iter().map(|&line| grid.lines[line].circuits).sum() {
                0 => format!("{from}-{to} has no circuit in service"),
                1 => format!("{from}-{to} has only one circuit in service"),
                circuits => format!("{from}-{to} has only {circuits} circuits in service"),
            }));
        }
    }
    Ok(Disturbance { trigger: Trigger { openings, ways: 1 }, others }.standing_in(grid))
}

fn read_word(word: &str, network: &Network) -> Result<NewCircuits, String> {
    match parse_plan(word, network) {
        Ok(Plan { mut circuits, .. }) if circuits.iter().any(|new| new.count > 0 && new.stage == 0) => {
            Ok(circuits.remove(0))
        }
        _ if word.contains('#') => Err("there is no such line, counting those between its buses".into()),
        _ => Err("write a line as its two buses, such as 9-12, or 9-12x2 for two circuits".into()),
    }
}

/// Opens as many of `wanted` circuits as the line has left, and says how many that was.
fn open(openings: &mut Vec<Opening>, grid: &Grid, line: usize, wanted: u32) -> u32 {
    let known = openings.iter().position(|opening| opening.line == line);
    let count = wanted.min(grid.lines[line].circuits - known.map_or(0, |index| openings[index].count));
    match known {
        Some(index) => openings[index].count += count,
        None if count > 0 => openings.push(Opening { line, count }),
        None => {}
    }
    count
}

/// "a", "a and b" or "a, b and c", with the tail of a long list counted instead.
pub(super) fn listed(items: Vec<String>) -> String {
    const MOST_NAMED: usize = 5;
    match &items[..] {
        [] => String::new(),
        [only] => only.clone(),
        [first @ .., last] if items.len() <= MOST_NAMED => format!("{} and {last}", first.join(", ")),
        _ => format!("{} and {} others", items[..MOST_NAMED - 1].join(", "), items.len() + 1 - MOST_NAMED),
    }
}

/// Such as "1,982 MW" or "7.9 MW".
pub(super) fn megawatts(mw: f64) -> String {
    format!("{} MW", crate::wording::rounded(mw))
}
