//! Reads XLSX workbooks, and ZIP archives of CSV files.

use super::archive::{Archive, damaged};
use super::xml::{Element, walk};
use super::{Cell, Row, Sheet, check_cells, date, delimited};
use crate::formats::Source;
use crate::formats::error::{Parsed, quoted};
use rustc_hash::FxHashMap;

/// More than a workbook has of sheets, or of links between its parts.
const MOST_SHEETS: usize = 1000;

pub fn read(source: Source) -> Parsed<Vec<Sheet>> {
    let mut archive = Archive::open(source.bytes)?;
    let is_table = |name: &&String| name.ends_with(".csv") && !name.starts_with("__macosx");
    let tables: Vec<String> = archive.names.iter().filter(is_table).cloned().collect();
    if tables.is_empty() {
        return read_sheets(&mut archive, source.name);
    }
    let (mut sheets, mut cells) = (Vec::new(), 0);
    for part in tables {
        let (name, bytes) = (format!("{}, {part}", source.name), archive.unpack(&part)?);
        let sheet =
            delimited::read(Source { name: &name, bytes: &bytes }).map_err(|error| error.in_file(&name))?;
        cells += sheet.rows.iter().map(|row| row.cells.len()).sum::<usize>();
        check_cells(cells)?;
        sheets.push(sheet);
    }
    Ok(sheets)
}

/// One part's link to another.
struct Relation {
    id: String,
    /// The last word of its type, such as `worksheet`.
    kind: String,
    part: String,
}

fn relations(archive: &mut Archive, part: &str) -> Parsed<Vec<Relation>> {
    let (folder, file) = part.split_at(part.rfind('/').map_or(0, |slash| slash + 1));
    let mut relations = Vec::new();
    walk(&archive.unpack(&format!("{folder}_rels/{file}.rels"))?, &mut |element| {
        let target = element.attribute("Target").to_lowercase();
        relations.push(Relation {
            id: element.attribute("Id"),
            kind: element.attribute("Type").rsplit('/').next().unwrap_or_default().into(),
            part: target.strip_prefix('/').map_or(format!("{folder}{target}"), String::from),
        });
        check_sheets(relations.len())
    })?;
    Ok(relations)
}

fn check_sheets(count: usize) -> Parsed<()> {
    (count <= MOST_SHEETS)
        .then_some(())
        .ok_or_else(|| damaged(format_args!("it has over {MOST_SHEETS} sheets")))
}

/// The sheets that are not hidden.
fn read_sheets(archive: &mut Archive, file: &str) -> Parsed<Vec<Sheet>> {
    let root = relations(archive, "")?.into_iter().find(|relation| relation.kind == "officeDocument");
    let root = root.ok_or_else(|| damaged("it holds no document"))?.part;
    let (links, mut book, mut shown) = (relations(archive, &root)?, Book::default(), Vec::new());
    walk(&archive.unpack(&root)?, &mut |element| {
        if matches!(&*element.attribute("date1904"), "1" | "true") {
            book.first_day = date::EPOCH_1904;
        }
        if element.name() == "sheet" && matches!(&*element.attribute("state"), "" | "visible") {
            shown.push([element.attribute("name"), element.attribute("id")]);
        }
        check_sheets(shown.len())
    })?;
    for link in links.iter().filter(|link| matches!(&*link.kind, "sharedStrings" | "styles")) {
        if archive.names.contains(&link.part) {
            walk(&archive.unpack(&link.part)?, &mut |element| book.learn(element))?;
        }
    }
    let mut sheets = Vec::new();
    for [name, id] in shown {
        if let Some(link) = links.iter().find(|link| link.id == id && link.kind == "worksheet") {
            let name = format!("{file}, sheet {name}");
            let rows = book.rows(&archive.unpack(&link.part)?).map_err(|error| error.in_file(&name))?;
            sheets.push(Sheet { name, rows, ..Sheet::default() });
        }
    }
    Ok(sheets)
}

/// What a workbook's sheets share.
#[derive(Default)]
struct Book {
    strings: Vec<Cell>,
    /// Whether each of the workbook's own number formats, and each style, shows a date.
    date_formats: FxHashMap<u32, bool>,
    date_styles: Vec<bool>,
    first_day: f64,
    /// The memory taken so far, in cells.
    size: usize,
}

impl Book {
    fn learn(&mut self, element: Element) -> Parsed<()> {
        let format = || element.attribute("numFmtId").parse().unwrap_or(0);
        match (element.parent().as_ref().map(Element::name), element.name()) {
            (_, "si") => self.strings.push(text_cell(element.text)),
            (Some("numFmts"), "numFmt") => {
                self.date_formats.insert(format(), date::is_date_format(&element.attribute("formatCode")));
            }
            (Some("cellXfs"), "xf") => {
                let own = self.date_formats.get(&format()).copied();
                self.date_styles.push(own.unwrap_or(date::is_standard_date(format())));
            }
            _ => {}
        }
        check_cells(self.strings.len() + self.date_formats.len() + self.date_styles.len())
    }

    /// A row or a cell that gives no address follows the one before.
    fn rows(&mut self, xml: &[u8]) -> Parsed<Vec<Row>> {
        let (mut rows, mut cells) = (Vec::new(), Vec::new());
        let (mut line, mut column, mut has_formula) = (0_usize, 0_usize, false);
        walk(xml, &mut |element| {
            match element.name() {
                "f" => has_formula = true,
                "c" => {
                    column = column_number(&element.attribute("r")).unwrap_or(column + 1);
                    let cell = self.cell(element, std::mem::take(&mut has_formula))?;
                    if !cell.is_blank() {
                        let text =
                            if let Cell::Text(text) = &cell { text.len() / size_of::<Cell>() } else { 0 };
                        self.size += column.saturating_sub(cells.len()) + text;
                        check_cells(self.size)?;
                        cells.resize(cells.len().max(column), Cell::Text(String::new()));
                        cells[column - 1] = cell;
                    }
                }
                "row" => {
                    (line, column) = (element.attribute("r").parse().unwrap_or(line.saturating_add(1)), 0);
                    rows.extend(Row::new(line, std::mem::take(&mut cells)));
                }
                _ => {}
            }
            Ok(())
        })?;
        Ok(rows)
    }

    fn cell(&self, element: Element, has_formula: bool) -> Parsed<Cell> {
        let text = element.text.trim();
        let is_date = || {
            element
                .attribute("s")
                .parse()
                .is_ok_and(|style: usize| self.date_styles.get(style) == Some(&true))
        };
        Ok(match (&*element.attribute("t"), text.parse::<f64>()) {
            // Left blank, it would be read as a default.
            ("" | "n", _) if text.is_empty() && has_formula => Cell::Text("=formula never calculated".into()),
            ("s", _) if !text.is_empty() => {
                let shared = text.parse().ok().and_then(|index: usize| self.strings.get(index));
                shared.ok_or_else(|| damaged(format_args!("it has no shared text {}", quoted(text))))?.clone()
            }
            ("b", Ok(flag)) => Cell::Text((flag != 0.0).to_string()),
            ("" | "n", Ok(number)) if number.is_finite() => {
                let date = is_date().then(|| date::date_text(number + self.first_day)).flatten();
                date.map_or(Cell::Number(number), Cell::Text)
            }
            _ => text_cell(text),
        })
    }
}

/// Excel writes a carriage return in this way.
fn text_cell(text: &str) -> Cell {
    Cell::Text(text.replace("_x000D_", "").trim().into())
}

/// The column of an address such as `AB12`, counted from 1.
fn column_number(address: &str) -> Option<usize> {
    let letters = address.bytes().take_while(u8::is_ascii_alphabetic).take(4);
    let number =
        letters.fold(0, |number, letter| 26 * number + usize::from(letter.to_ascii_uppercase() - b'@'));
    (number > 0).then_some(number)
}
