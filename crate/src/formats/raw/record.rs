//! RAW's lines, split into fields.

use crate::formats::draft::whole;
use crate::formats::error::{FormatError, Parsed, Place, quoted};
use crate::network::BusId;

/// More fields than any record has. The rest of a longer line is not looked at.
const MOST_FIELDS: usize = 100;

/// One line. A field that is blank or missing takes its default.
pub struct Record<'t> {
    line: usize,
    text: &'t str,
    /// Each field's offset in the line, and its text without quotes.
    fields: Vec<(usize, &'t str)>,
}

impl<'t> Record<'t> {
    /// Commas or blanks part the fields, and a slash outside quotes starts a comment.
    pub fn split(line: usize, text: &'t str) -> Parsed<Self> {
        let mut record = Self { line, text, fields: Vec::new() };
        let mut rest = text.trim_start();
        while !rest.is_empty() && !rest.starts_with('/') && record.fields.len() < MOST_FIELDS {
            let offset = text.len() - rest.len();
            let (field, after) = match rest.chars().next() {
                Some(quote @ ('\'' | '"')) => split_quoted(&rest[1..], quote)
                    .ok_or_else(|| record.at(offset).error("This quote is never closed."))?,
                _ => rest.split_at(
                    rest.find(|c: char| c.is_whitespace() || c == ',' || c == '/').unwrap_or(rest.len()),
                ),
            };
            record.fields.push((offset, field.trim()));
            let after = after.trim_start();
            rest = after.strip_prefix(',').unwrap_or(after).trim_start();
        }
        Ok(record)
    }

    pub fn place(&self) -> Place {
        Place::new(self.line, 0)
    }

    fn at(&self, offset: usize) -> Place {
        Place::new(self.line, self.text[..offset].chars().count() + 1)
    }

    pub fn len(&self) -> usize {
        self.fields.len()
    }

    /// A fault in a field. The cause follows the field's text.
    pub fn error(&self, index: usize, cause: impl std::fmt::Display) -> FormatError {
        match self.fields.get(index).filter(|field| !field.1.is_empty()) {
            Some(&(offset, text)) => self.at(offset).error(format!("{} {cause}.", quoted(text))),
            None => self.place().error(format!("Field {} is missing, and has no default.", index + 1)),
        }
    }

    pub fn text(&self, index: usize) -> &'t str {
        self.fields.get(index).map_or("", |field| field.1)
    }

    /// Text in which a doubled quote stands for one.
    pub fn name(&self, index: usize) -> String {
        self.text(index).replace("''", "'")
    }

    /// What tells a circuit or a machine from others at the same buses.
    pub fn id(&self, index: usize) -> String {
        Some(self.text(index)).filter(|id| !id.is_empty()).unwrap_or("1").into()
    }

    /// A `0` with no number after it closes a section.
    pub fn ends_section(&self) -> bool {
        self.text.trim_start().starts_with('0') && self.text(0) == "0" && self.text(1).parse::<f64>().is_err()
    }

    pub fn number(&self, index: usize) -> Parsed<f64> {
        let text = self.text(index);
        let number = text.parse().or_else(|_| text.replace(['d', 'D'], "e").parse::<f64>());
        number.ok().filter(|number| number.is_finite()).ok_or_else(|| self.error(index, "is not a number"))
    }

    pub fn or(&self, index: usize, default: f64) -> Parsed<f64> {
        if self.text(index).is_empty() { Ok(default) } else { self.number(index) }
    }

    /// The numbers from field `first` on, each 0 by default.
    pub fn numbers<const COUNT: usize>(&self, first: usize) -> Parsed<[f64; COUNT]> {
        let mut numbers = [0.0; COUNT];
        for (number, index) in numbers.iter_mut().zip(first..) {
            *number = self.or(index, 0.0)?;
        }
        Ok(numbers)
    }

    /// The MVAr for each MW at a power factor, which is 1 by default and negative if they are absorbed.
    pub fn mvar_per_mw(&self, index: usize) -> Parsed<f64> {
        let factor = self.nonzero_or(index, 1.0)?;
        let ratio = Some((1.0 - factor * factor).sqrt() / factor + 0.0).filter(|ratio| ratio.is_finite());
        ratio.ok_or_else(|| self.error(index, "is no power factor, which runs from -1 to 1"))
    }

    /// A number whose default also stands in for 0.
    pub fn nonzero_or(&self, index: usize, default: f64) -> Parsed<f64> {
        self.or(index, 0.0).map(|number| if number == 0.0 { default } else { number })
    }

    pub fn whole(&self, index: usize, default: u32) -> Parsed<u32> {
        whole(self.or(index, default.into())?)
            .ok_or_else(|| self.error(index, "must be a whole number, 0 or more"))
    }

    /// A code from 1 to `last`, which is 1 by default.
    pub fn code(&self, index: usize, name: &str, last: u32) -> Parsed<u32> {
        let code = self.whole(index, 1)?;
        (1..=last)
            .contains(&code)
            .then_some(code)
            .ok_or_else(|| self.error(index, format_args!("is no {name}, which runs from 1 to {last}")))
    }

    pub fn in_service(&self, index: usize) -> Parsed<bool> {
        Ok(self.or(index, 1.0)? > 0.0)
    }

    /// A minus sign only marks the metered end.
    pub fn bus(&self, index: usize) -> Parsed<BusId> {
        whole(self.number(index)?.abs()).map(BusId).ok_or_else(|| self.error(index, "is not a bus number"))
    }
}

/// The closing quote is the first that ends a field, so `'O'HARE'`, `'JAMES' PARK'` and `'JAMES'' 2'` stay whole.
fn split_quoted(text: &str, quote: char) -> Option<(&str, &str)> {
    let ends_field = |&at: &usize| {
        let (after, next) = (&text[at + 1..], text[at + 1..].trim_start());
        let is_doubled =
            text[..at].bytes().rev().take_while(|&byte| char::from(byte) == quote).count() % 2 == 1;
        let starts_field = next.starts_with(|c: char| c.is_ascii_digit() || "+-.'\"".contains(c));
        next.is_empty()
            || next.starts_with([',', '/'])
            || next.len() < after.len() && starts_field && !is_doubled
    };
    let mut quotes = text.match_indices(quote).map(|found| found.0).take(MOST_FIELDS);
    let at = quotes.find(ends_field).or(text.find(quote))?;
    Some((&text[..at], &text[at + 1..]))
}

/// The lines of a file, without its `@!` comments.
pub struct Lines<'t> {
    lines: std::iter::Peekable<Box<dyn Iterator<Item = (usize, &'t str)> + 't>>,
    /// Whether a `Q` has ended the data.
    pub quit: bool,
}

impl<'t> Lines<'t> {
    pub fn new(text: &'t str) -> Self {
        let numbered = (1..).zip(text.lines()).filter(|line| !line.1.trim_start().starts_with("@!"));
        let lines: Box<dyn Iterator<Item = _>> =
            Box::new(numbered.skip_while(|line| line.1.trim().is_empty()));
        Self { lines: lines.peekable(), quit: false }
    }

    /// The next line as it stands, even if blank.
    pub fn line(&mut self) -> Option<(usize, &'t str)> {
        self.lines.next()
    }

    /// The next line with a field on it, without moving past it.
    pub fn peek(&mut self) -> Parsed<Option<Record<'t>>> {
        while self
            .lines
            .next_if(|line| matches!(line.1.trim_start().chars().next(), None | Some('/')))
            .is_some()
        {}
        let record = self.lines.peek().map(|&(line, text)| Record::split(line, text)).transpose()?;
        self.quit |= record
            .as_ref()
            .is_some_and(|record| record.len() == 1 && record.text(0).eq_ignore_ascii_case("q"));
        Ok(record.filter(|_| !self.quit))
    }

    /// The next record, or none at the end of the data.
    pub fn record(&mut self) -> Parsed<Option<Record<'t>>> {
        let record = self.peek()?;
        self.lines.next();
        Ok(record)
    }

    /// A further line of the record that starts with `first`.
    pub fn continuation(&mut self, first: &Record) -> Parsed<Record<'t>> {
        let (line, text) =
            self.line().ok_or_else(|| first.place().error("The file ends in the middle of this record."))?;
        Record::split(line, text)
    }

    /// Steps over further lines of the record that starts with `first`.
    pub fn pass_over(&mut self, count: u32, first: &Record) -> Parsed<()> {
        (0..count).try_for_each(|_| self.continuation(first).map(drop))
    }
}
