//! Plans as short text, such as `2-6x2 3-5 reactive:5=30`, and as a sentence.

use super::candidate::KINDS;
use crate::network::{BusId, Network};
use crate::planning::{Refusal, refusal};
use crate::study::Plan;

/// Reads a plan from words parted by spaces or commas. `#2` after a corridor picks the second one
/// between those buses, and `@2` at the end of a word builds it in the second stage.
pub fn parse_plan(text: &str, network: &Network) -> Result<Plan, Refusal> {
    let mut plan = Plan::default();
    for text in text.split(|c: char| c.is_whitespace() || c == ',').filter(|word| !word.is_empty()) {
        let plain = text.to_lowercase().replace('×', "x").replace('–', "-");
        let word = Word::new(&plain, network);
        word.and_then(|word| KINDS.iter().find_map(|kind| kind.parse(&word, &mut plan))).ok_or_else(
            || {
                let examples =
                    KINDS.iter().flat_map(|kind| kind.examples()).map(|example| example.to_string());
                let forms = listed(examples.collect(), "or").unwrap_or_default();
                refusal("plan", format!("Cannot read \"{text}\" in the plan. Write {forms}."))
            },
        )?;
    }
    Ok(plan)
}

/// One word, `keyword:rest@stage`. Without a keyword it is a circuit.
pub(super) struct Word<'a> {
    keyword: &'a str,
    rest: &'a str,
    pub stage: usize,
    network: &'a Network,
}

impl<'a> Word<'a> {
    fn new(text: &'a str, network: &'a Network) -> Option<Self> {
        let (text, stage) = text.split_once('@').unwrap_or((text, "1"));
        let (keyword, rest) = text.split_once(':').unwrap_or(("circuit", text));
        Some(Self { keyword, rest, stage: stage.parse::<usize>().ok()?.checked_sub(1)?, network })
    }

    /// Reads `keyword:placexcount`.
    pub fn counted(&self, keyword: &str) -> Option<(&'a str, u32)> {
        let (place, count) = self.rest.split_once('x').unwrap_or((self.rest, "1"));
        Some((place, count.parse().ok()?)).filter(|_| self.keyword == keyword)
    }

    /// Reads `keyword:place=size`.
    pub fn sized(&self, keyword: &str) -> Option<(&'a str, f64)> {
        let (place, size) = self.rest.split_once('=').filter(|_| self.keyword == keyword)?;
        Some((place, size.parse::<f64>().ok().filter(|size| size.is_finite())?))
    }

    pub fn bus(&self, place: &str) -> Option<BusId> {
        place.parse().ok().map(BusId)
    }

    pub fn corridor(&self, place: &str) -> Option<(BusId, BusId, Option<usize>)> {
        let (ends, ordinal) =
            place.split_once('#').map_or((place, None), |(ends, ordinal)| (ends, Some(ordinal)));
        let (from, to) = ends.split_once('-')?;
        let (from, to) = (self.bus(from)?, self.bus(to)?);
        let Some(ordinal) = ordinal else { return Some((from, to, None)) };
        let line = between(self.network, from, to).nth(ordinal.parse::<usize>().ok()?.checked_sub(1)?)?;
        Some((from, to, Some(line)))
    }
}

fn between(network: &Network, from: BusId, to: BusId) -> impl Iterator<Item = usize> {
    (0..network.corridors.len()).filter(move |&line| network.corridors[line].joins(from, to))
}

/// What a plan builds, such as "6 circuits and 44 MVAr". None if it builds nothing.
pub fn contents(plan: &Plan) -> Option<String> {
    listed(KINDS.iter().flat_map(|kind| kind.contents(plan)).collect(), "and")
}

fn listed(mut parts: Vec<String>, conjunction: &str) -> Option<String> {
    let last = parts.pop()?;
    Some(if parts.is_empty() { last } else { format!("{} {conjunction} {last}", parts.join(", ")) })
}
