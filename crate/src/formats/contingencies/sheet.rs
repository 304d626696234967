//! A list as a table. A row gives elements as a study file writes them, or one element by its buses and id.

use super::index::{Element, Found, Index};
use crate::formats::Source;
use crate::formats::error::{FormatError, Parsed, Place, quoted};
use crate::formats::table::{Cell, MOST_ROWS_ABOVE, Sheet, read_sheets, split_title, write_csv};
use crate::study::{ElementFinder, NamedContingency, Study};
use rustc_hash::{FxHashMap, FxHashSet};

/// The titles of each column, without case or punctuation. `elements` may be followed by a number.
const COLUMNS: [&str; 7] = [
    "name contingency contingencyname label",
    "elements element outage outages",
    "kind type elementtype",
    "frombus from fbus bus busi",
    "tobus to tbus busj",
    "thirdbus tertiarybus busk",
    "id circuit ckt circuitid unitid machine",
];
const NAME: usize = 0;
const ELEMENTS: usize = 1;
const KIND: usize = 2;
const FROM: usize = 3;
const TO: usize = 4;
const THIRD: usize = 5;
const ID: usize = 6;

/// By column of a header: which of [`COLUMNS`] it is.
fn meanings(titles: &[String]) -> Vec<Option<usize>> {
    let meaning = |title: &String| {
        let key = split_title(title).key;
        let key = if key.starts_with("element") {
            key.trim_end_matches(|c: char| c.is_ascii_digit())
        } else {
            &key
        };
        COLUMNS.iter().position(|names| names.split(' ').any(|name| name == key))
    };
    titles.iter().map(meaning).collect()
}

fn header_of(sheet: &Sheet) -> Option<usize> {
    sheet.rows.iter().take(MOST_ROWS_ABOVE).position(|row| {
        let meanings = meanings(&row.texts());
        // A title of one word may stand above the header.
        (meanings.len() > 1 || sheet.rows.iter().all(|row| row.texts().len() == 1))
            && meanings.iter().any(|meaning| matches!(meaning, Some(ELEMENTS | FROM)))
    })
}

pub fn read(source: Source, study: &Study, index: &mut Index) -> Parsed<Vec<NamedContingency>> {
    let sheets = read_sheets(source)?;
    let mut lists: Vec<_> = sheets.iter().filter_map(|sheet| Some((sheet, header_of(sheet)?))).collect();
    if lists.len() > 1 {
        lists.retain(|(sheet, _)| {
            sheet.name.strip_prefix(source.name).unwrap_or_default().to_lowercase().contains("contingenc")
        });
    }
    let [(sheet, header)] = lists[..] else {
        return Err(FormatError::new(
            "There is no one table of contingencies. It needs the columns name and elements, or name, from_bus and \
             to_bus. Among several sheets, name it \"contingencies\".",
        ));
    };
    let titles = sheet.rows[header].texts();
    let (meanings, finder) = (meanings(&titles), ElementFinder::new(study));
    let unused =
        titles.iter().zip(&meanings).filter(|(title, meaning)| meaning.is_none() && !title.is_empty());
    let unused: Vec<_> = unused.map(|(title, _)| quoted(title)).collect();
    index.assumed.extend(
        (!unused.is_empty())
            .then(|| format!("Columns of the contingency list that are not used: {}.", unused.join(", "))),
    );

    // Each with its elements by id, and those in words.
    let mut groups: Vec<(String, Vec<Element>, Vec<String>)> = Vec::new();
    let (mut named, mut above) = (FxHashMap::default(), None);
    for row in sheet.rows[header + 1..].iter().filter(|row| row.texts() != titles) {
        let (texts, error) =
            (row.texts(), |cause| Place::new(row.line(), 0).error(cause).in_file(&sheet.name));
        // A list of elements may run on past the last column.
        let meaning = |at: usize| {
            meanings.get(at).or(meanings.last().filter(|&&last| last == Some(ELEMENTS))).copied().flatten()
        };
        let cells = |wanted: usize| {
            texts
                .iter()
                .enumerate()
                .filter(move |&(at, text)| meaning(at) == Some(wanted) && !text.is_empty())
        };
        let cell = |wanted: usize| cells(wanted).next().map_or("", |(_, text)| text);
        let words = cells(ELEMENTS)
            .flat_map(|(_, text)| text.split(|c: char| c.is_whitespace() || ",;+".contains(c)));
        let words: Vec<String> = words.filter(|word| !word.is_empty()).map(String::from).collect();
        let element = if cell(FROM).is_empty() { None } else { Some(element(&cell, index).map_err(error)?) };
        if element.is_none() && words.is_empty() {
            if texts.first().is_some_and(|text| text.starts_with('#')) {
                continue;
            }
            return Err(error("This row names no element.".into()));
        }
        if !words.is_empty() {
            finder.find(&words).map_err(|cause| error(cause + date_advice(&words)))?;
        }
        // A row with no name belongs to the named one above it.
        let group = match cell(NAME) {
            "" => above.unwrap_or(groups.len()),
            name => *above.insert(*named.entry(name.to_string()).or_insert(groups.len())),
        };
        groups.extend((group == groups.len()).then(|| (cell(NAME).into(), Vec::new(), Vec::new())));
        groups[group].1.extend(element);
        groups[group].2.extend(words);
    }
    let whole = |(name, elements, words): (String, Vec<Element>, Vec<String>)| {
        let mut contingency = index.contingency(name, &elements);
        contingency.elements.extend(words);
        contingency
    };
    Ok(groups.into_iter().map(whole).collect())
}

fn element<'t>(cell: &dyn Fn(usize) -> &'t str, index: &mut Index) -> Found<Element> {
    let (from, id) = (index.bus(cell(FROM))?, cell(ID));
    match (&*cell(KIND).to_lowercase(), cell(TO), cell(THIRD)) {
        ("unit" | "generator" | "gen" | "machine", "", "") => index.unit(from, id),
        ("bus", "", "") => Ok(Element::Bus(from)),
        (_, "", _) => Err("With one bus, the kind must be unit or bus.".into()),
        ("link" | "dcline" | "hvdc", to, "") => index.link([from, index.bus(to)?], id),
        ("" | "circuit" | "line" | "branch" | "transformer" | "breaker", to, "" | "0") => {
            index.circuit([from, index.bus(to)?], id)
        }
        ("" | "transformer", to, third) => {
            index.leg([from, index.bus(to)?, index.bus(third)?], id).map(Element::Transformer)
        }
        _ => Err(format!(
            "{} is no kind of element with these buses. Write circuit, transformer, link, unit or bus.",
            quoted(cell(KIND))
        )),
    }
}

fn date_advice(words: &[String]) -> &'static str {
    let is_date = |word: &String| {
        word.matches(['-', '/']).count() == 2
            || word
                .rsplit('-')
                .next()
                .is_some_and(|end| end.len() == 3 && end.chars().all(char::is_alphabetic))
    };
    if words.iter().any(is_date) {
        " A spreadsheet turns 2-6 into a date unless its cell is formatted as text."
    } else {
        ""
    }
}

/// A list as CSV, with one contingency on each row. Rows of one name would be read as one, so a repeated name is numbered.
pub fn write_contingencies(list: &[NamedContingency]) -> Result<String, FormatError> {
    let (mut rows, mut taken) = (vec![["name", "elements"].map(String::from)], FxHashSet::default());
    for (index, contingency) in list.iter().enumerate() {
        let mut name = contingency.title(index);
        while !taken.insert(name.clone()) {
            name += &format!(" ({})", index + 1);
        }
        rows.push([name, contingency.elements.join(" ")]);
    }
    write_csv(&rows.into_iter().map(|row| row.map(Cell::Text).into()).collect::<Vec<_>>())
}
