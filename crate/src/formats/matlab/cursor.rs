//! Moves through MATLAB text: blanks, comments, numbers, names and strings.

use crate::formats::error::{FormatError, Parsed, Place, quoted};

const COLUMN_NAMES: &str = "%column_names%";

pub struct Cursor<'t> {
    text: &'t str,
    pub offset: usize,
    line_starts: Vec<usize>,
    /// What followed the last `%column_names%` comment.
    pub column_names: Option<&'t str>,
}

impl<'t> Cursor<'t> {
    pub fn new(text: &'t str) -> Self {
        let line_starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Self { text, offset: 0, line_starts, column_names: None }
    }

    pub fn rest(&self) -> &'t str {
        &self.text[self.offset..]
    }

    /// The byte `ahead` of the cursor, or 0 past the end.
    pub fn peek(&self, ahead: usize) -> u8 {
        self.text.as_bytes().get(self.offset + ahead).copied().unwrap_or(0)
    }

    pub fn eat(&mut self, token: &str) -> bool {
        let found = self.rest().starts_with(token);
        self.offset += if found { token.len() } else { 0 };
        found
    }

    /// Eats a token that may follow blanks.
    pub fn take(&mut self, token: &str) -> bool {
        self.skip_blanks();
        self.eat(token)
    }

    pub fn expect(&mut self, token: &str) -> Parsed<()> {
        if self.take(token) { Ok(()) } else { Err(self.unexpected()) }
    }

    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    pub fn place_of(&self, offset: usize) -> Place {
        let line = self.line_of(offset);
        Place::new(line, self.text[self.line_starts[line - 1]..offset].chars().count() + 1)
    }

    pub fn error_at(&self, offset: usize, message: impl Into<String>) -> FormatError {
        self.place_of(offset).error(message)
    }

    pub fn unexpected(&self) -> FormatError {
        let message = match self.peek(0) {
            0 => "The file ends in the middle of a statement.".into(),
            b'\n' => "The line ends in the middle of a statement.".into(),
            _ => format!(
                "{} is not a number, nor anything else that can stand here.",
                self.word_at(self.offset)
            ),
        };
        self.error_at(self.offset, message)
    }

    fn word_at(&self, offset: usize) -> String {
        let rest = &self.text[offset..];
        let ends = rest.char_indices().skip(1).find(|&(_, c)| c.is_whitespace() || ",;]".contains(c));
        quoted(&rest[..ends.map_or(rest.len(), |end| end.0)])
    }

    /// Skips spaces, comments and `...` continuations, but no line end. Says whether there were any.
    pub fn skip_blanks(&mut self) -> bool {
        let start = self.offset;
        loop {
            match self.peek(0) {
                b' ' | b'\t' | 0x0c => self.offset += 1,
                b'%' | b'#' => self.skip_comment(),
                b'.' if self.eat("...") => {
                    self.take_line();
                    self.eat("\n");
                }
                0xc2 if self.eat("\u{a0}") => {}
                _ => return self.offset > start,
            }
        }
    }

    fn skip_comment(&mut self) {
        let alone = |cursor: &Self, start: usize| {
            cursor.text[..start].trim_end_matches([' ', '\t']).bytes().next_back().is_none_or(|b| b == b'\n')
        };
        let start = self.offset;
        let line = self.take_line();
        self.column_names = line.strip_prefix(COLUMN_NAMES).or(self.column_names);
        let mut depth = usize::from(line.trim_end() == "%{" && alone(self, start));
        while depth > 0 && self.eat("\n") {
            match self.take_line().trim() {
                "%{" => depth += 1,
                "%}" => depth -= 1,
                _ => {}
            }
        }
    }

    fn take_line(&mut self) -> &'t str {
        let line = self.rest().split('\n').next().unwrap_or_default();
        self.offset += line.len();
        line
    }

    /// The name at the cursor, or nothing.
    pub fn peek_name(&self) -> &'t str {
        let rest = self.rest();
        let length = rest.bytes().take_while(|b| b.is_ascii_alphanumeric() || *b == b'_').count();
        if self.peek(0).is_ascii_alphabetic() { &rest[..length] } else { "" }
    }

    pub fn name(&mut self) -> &'t str {
        let name = self.peek_name();
        self.offset += name.len();
        name
    }

    /// A name and the fields after it, such as `mpc.bus`.
    pub fn path(&mut self) -> Vec<&'t str> {
        let mut path = vec![self.name()];
        while self.peek(1).is_ascii_alphabetic() && self.eat(".") {
            path.push(self.name());
        }
        path
    }

    pub fn at_number(&self) -> bool {
        self.peek(0).is_ascii_digit() || (self.peek(0) == b'.' && self.peek(1).is_ascii_digit())
    }

    pub fn number(&mut self) -> Parsed<f64> {
        let start = self.offset;
        loop {
            let after_exponent =
                self.offset > start && b"eEdD".contains(&self.text.as_bytes()[self.offset - 1]);
            match self.peek(0) {
                b'.' if b"*/^'".contains(&self.peek(1)) || self.rest().starts_with("...") => break,
                b'+' | b'-' if after_exponent => {}
                byte if byte.is_ascii_alphanumeric() || byte == b'.' || byte == b'_' => {}
                _ => break,
            }
            self.offset += 1;
        }
        let word = &self.text[start..self.offset];
        let number = word.parse().or_else(|_| word.replace(['d', 'D'], "e").parse());
        number.map_err(|_| self.error_at(start, format!("{} is not a number.", self.word_at(start))))
    }

    /// A string in either kind of quotes. A doubled quote stands for one.
    pub fn string(&mut self) -> Parsed<String> {
        let (start, quote) = (self.offset, if self.peek(0) == b'"' { "\"" } else { "'" });
        self.offset += 1;
        let mut text = String::new();
        loop {
            let length = self.rest().bytes().take_while(|&b| b != b'\n' && b != quote.as_bytes()[0]).count();
            text += &self.rest()[..length];
            self.offset += length;
            if !self.eat(quote) {
                return Err(self.error_at(start, "This quote is never closed."));
            }
            if !self.eat(quote) {
                return Ok(text);
            }
            text += quote;
        }
    }

    pub fn at_statement_end(&self) -> bool {
        matches!(self.peek(0), 0 | b'\n' | b';' | b',')
    }

    /// Moves to the end of a statement without understanding it. Says whether it assigns.
    pub fn skip_statement(&mut self) -> Parsed<bool> {
        let (start, mut depth, mut assigns) = (self.offset, 0_usize, false);
        loop {
            let spaced = self.skip_blanks();
            let before = self.text[..self.offset].bytes().next_back().unwrap_or(b' ');
            let transposes = !spaced && (before.is_ascii_alphanumeric() || b")]}.'_".contains(&before));
            match self.peek(0) {
                0 if depth > 0 => {
                    return Err(self.error_at(start, "A bracket in this statement is never closed."));
                }
                _ if depth == 0 && self.at_statement_end() => return Ok(assigns),
                quote @ (b'"' | b'\'') if quote == b'"' || !transposes => {
                    self.string()?;
                    continue;
                }
                b'(' | b'[' | b'{' => depth += 1,
                b')' | b']' | b'}' => depth = depth.checked_sub(1).ok_or_else(|| self.unexpected())?,
                b'=' => assigns |= depth == 0 && self.peek(1) != b'=' && !b"=<>~!".contains(&before),
                _ => {}
            }
            self.offset += self.rest().chars().next().map_or(0, char::len_utf8);
        }
    }
}
