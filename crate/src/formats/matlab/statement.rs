//! Statements and blocks.

use super::expression::Setting;
use super::value::{Matrix, Value};
use super::{Script, functions};
use crate::formats::error::{FormatError, Parsed};
use std::rc::Rc;

const MOST_SKIPPED: usize = 200;
/// The deepest field that may be assigned, as in `mpc.reserves.zones`.
const MOST_FIELDS: usize = 6;
/// Commands that leave the variables alone, or whose names are always defined here.
const HARMLESS: &[&str] =
    &["define_constants", "clc", "close", "format", "tic", "toc", "disp", "fprintf", "warning", "more"];
/// Calls that can change a variable without naming it.
const UNSAFE_CALLS: &[&str] = &["eval", "evalc", "evalin", "assignin", "load", "run", "source", "error"];
const BLOCK_ENDS: &[&str] =
    &["end", "endif", "endfor", "endwhile", "endswitch", "endfunction", "end_try_catch"];

/// How the statements of a block are treated.
#[derive(Clone, Copy)]
enum Mode<'e> {
    Run,
    Skip,
    /// They may or may not run, for this cause, so whatever they assign is unknown.
    Doubt(&'e FormatError),
}

/// What closed a block.
#[derive(Clone, Copy, PartialEq)]
enum Closer {
    End,
    Else,
    ElseIf,
    /// A `return`, a second function or the end of the file.
    Stop,
}

impl<'t> Script<'t> {
    pub(super) fn program(&mut self) -> Parsed<()> {
        let closer = self.block(Mode::Run)?;
        self.skip_separators();
        if closer == Closer::Stop
            || ["", "function"].contains(&self.cursor.peek_name()) && closer == Closer::End
        {
            return Ok(());
        }
        Err(self.here("This follows an \"end\" or \"else\" that closes no block."))
    }

    fn skip_separators(&mut self) {
        while self.cursor.take("\n") || self.cursor.eat(";") || self.cursor.eat(",") {}
    }

    fn block(&mut self, mode: Mode) -> Parsed<Closer> {
        loop {
            self.skip_separators();
            let start = self.cursor.offset;
            let closer = match self.cursor.name() {
                "" if self.cursor.peek(0) == 0 => Closer::Stop,
                "function" if self.signature.is_some() => Closer::Stop,
                "function" => self.header().map(|()| Closer::End)?,
                word if BLOCK_ENDS.contains(&word) => return Ok(Closer::End),
                "else" => return Ok(Closer::Else),
                "elseif" => return Ok(Closer::ElseIf),
                "if" => self.nested(|script| script.conditional(mode))?,
                "for" => self.nested(|script| script.repetition(mode))?,
                word @ ("while" | "switch" | "try" | "parfor") => {
                    let cause = self.cursor.error_at(start, format!("\"{word}\" blocks cannot be run."));
                    self.cursor.skip_statement()?;
                    self.nested(|script| script.block(mode.doubting(&cause)))?
                }
                "case" | "otherwise" | "catch" => self.cursor.skip_statement().map(|_| Closer::End)?,
                "return" | "break" | "continue" if matches!(mode, Mode::Skip) => continue,
                "return" if matches!(mode, Mode::Run) => Closer::Stop,
                word @ ("return" | "break" | "continue") => {
                    return Err(self.cursor.error_at(start, format!("This \"{word}\" cannot be followed.")));
                }
                _ => {
                    self.cursor.offset = start;
                    self.statement(mode).map(|()| Closer::End)?
                }
            };
            if closer == Closer::Stop {
                return Ok(closer);
            }
        }
    }

    /// `function mpc = name` or `function [baseMVA, bus, ...] = name`.
    fn header(&mut self) -> Parsed<()> {
        let line = self.cursor.rest();
        let start = self.cursor.offset;
        self.cursor.skip_statement()?;
        let line = &line[..self.cursor.offset - start];
        let first_word = |text: &'t str| {
            text.split(|c: char| !c.is_alphanumeric() && c != '_')
                .find(|word| !word.is_empty())
                .unwrap_or_default()
        };
        let (outputs, name) = line.split_once('=').unwrap_or(("", line));
        self.signature = Some((first_word(outputs), first_word(name)));
        Ok(())
    }

    fn conditional(&mut self, mode: Mode) -> Parsed<Closer> {
        let start = self.cursor.offset;
        let condition = match mode {
            Mode::Run => {
                self.expression(Setting::default()).map(|value| value.numbers().is_ok_and(Matrix::is_true))
            }
            _ => self.cursor.skip_statement().map(|_| false),
        };
        let (taken, otherwise) = match &condition {
            Ok(true) => (mode, Mode::Skip),
            Ok(false) if matches!(mode, Mode::Run) => (Mode::Skip, mode),
            Ok(false) => (mode, mode),
            Err(cause) => {
                self.cursor.offset = start;
                self.cursor.skip_statement()?;
                (mode.doubting(cause), mode.doubting(cause))
            }
        };
        match self.block(taken)? {
            Closer::ElseIf => self.nested(|script| script.conditional(otherwise)),
            Closer::Else => self.block(otherwise),
            closer => Ok(closer),
        }
    }

    fn repetition(&mut self, mode: Mode) -> Parsed<Closer> {
        let start = self.cursor.offset;
        let (name, values) = match matches!(mode, Mode::Run).then(|| self.loop_header()) {
            Some(Ok(header)) => header,
            failed => {
                self.cursor.offset = start;
                self.cursor.skip_statement()?;
                let cause = failed.and_then(Result::err);
                return self.block(cause.as_ref().map_or(mode, Mode::Doubt));
            }
        };
        let body = self.cursor.offset;
        for &value in &values {
            self.variables.insert(name.into(), value.into());
            if self.block(Mode::Run)? == Closer::Stop {
                return Ok(Closer::Stop);
            }
            self.work += self.cursor.offset - body;
            self.check_work()?;
            self.cursor.offset = body;
        }
        self.block(Mode::Skip)
    }

    fn loop_header(&mut self) -> Parsed<(&'t str, Vec<f64>)> {
        self.cursor.skip_blanks();
        let name = self.cursor.name();
        self.cursor.expect("=")?;
        match self.expression(Setting::default())? {
            Value::Numbers(values) if values.rows <= 1 => Ok((name, values.cells.clone())),
            _ => Err(self.here("A loop must run over a row of numbers.")),
        }
    }

    fn statement(&mut self, mode: Mode) -> Parsed<()> {
        let start = self.cursor.offset;
        let column_names = self.cursor.column_names.take();
        let cause = match mode {
            Mode::Skip => return self.cursor.skip_statement().map(drop),
            Mode::Doubt(cause) => {
                let message =
                    format!("This runs only as line {} decides: {}", cause.place.line, cause.message);
                self.cursor.error_at(start, message)
            }
            Mode::Run => match self.assignment(column_names) {
                Ok(()) => return Ok(()),
                Err(cause) => cause,
            },
        };
        self.check_work()?;
        self.cursor.offset = start;
        self.pass_over(cause)
    }

    fn assignment(&mut self, column_names: Option<&'t str>) -> Parsed<()> {
        if self.cursor.eat("[") {
            return self.multiple_assignment();
        }
        let start = self.cursor.offset;
        let path = self.cursor.path();
        let field = path[path.len() - 1];
        if field.is_empty() {
            return Err(self.cursor.unexpected());
        }
        if HARMLESS.contains(&field) && !self.cursor.take("=")
            || field == "clear" && self.variables.is_empty()
        {
            return self.cursor.skip_statement().map(drop);
        }
        self.cursor.offset = start;
        self.cursor.path();
        let subscripts = match self.cursor.take("(").then(|| self.lookup(&path)) {
            Some(Some(Value::Numbers(matrix))) => Some(self.subscripts(&matrix)?),
            Some(None) => Some(self.subscripts(&Matrix::default())?),
            Some(Some(_)) => return Err(self.cursor.error_at(start, "Only numbers can be indexed.")),
            None => None,
        };
        self.cursor.expect("=")?;
        // A cost row has its own count column, so a short one is not ambiguous.
        let value = self.expression(Setting::allowing_ragged(field.ends_with("cost")))?;
        self.end_statement()?;
        if path.len() > MOST_FIELDS || path.len() > 1 && matches!(value, Value::Struct(_)) {
            return Err(self.cursor.error_at(start, "Structures cannot be nested like this."));
        }
        self.column_names.extend(column_names.map(|names| (field, names)));
        let Some(slot) = self.slot(&path) else { return Ok(()) };
        match (subscripts, slot) {
            (Some(subscripts), Value::Numbers(matrix)) => {
                let shared = if Rc::strong_count(matrix) > 1 { matrix.cells.len() } else { 0 };
                let matrix = Rc::make_mut(matrix);
                let (before, size) = ([matrix.rows, matrix.columns], matrix.cells.len());
                let done = value.numbers().and_then(|source| matrix.assign(&subscripts, source));
                let lengths =
                    subscripts.iter().zip(before).map(|(picked, all)| picked.as_ref().map_or(all, Vec::len));
                let reshaped = matrix.columns != before[1] || matrix.rows < before[0];
                let moved = if reshaped { size.max(matrix.cells.len()) } else { matrix.cells.len() - size };
                self.work = self
                    .work
                    .saturating_add(lengths.fold(1, usize::saturating_mul))
                    .saturating_add(shared + moved);
                done.map_err(|cause| self.cursor.error_at(start, cause))
            }
            (_, slot) => {
                *slot = value;
                Ok(())
            }
        }
    }

    /// What follows the `[` of `[PQ, PV, ...] = idx_bus` or `[rows, columns] = size(table)`.
    fn multiple_assignment(&mut self) -> Parsed<()> {
        let mut names = Vec::new();
        while !self.cursor.take("]") {
            match self.cursor.name() {
                "" if self.cursor.eat(",") => {}
                "" if self.cursor.eat("~") => names.push("~"),
                "" => return Err(self.cursor.unexpected()),
                name => names.push(name),
            }
        }
        self.cursor.expect("=")?;
        self.cursor.skip_blanks();
        let (at, function) = (self.cursor.offset, self.cursor.peek_name());
        let values: Vec<f64> = if function == "size" {
            self.expression(Setting::default())?.numbers().map(|size| size.cells.clone()).unwrap_or_default()
        } else {
            self.cursor.name();
            self.cursor.eat("()");
            functions::column_numbers(Some(function)).map(|column| column.1).collect()
        };
        if values.len() < names.len() {
            return Err(self
                .cursor
                .error_at(at, format!("\"{function}\" cannot give {} values.", names.len())));
        }
        self.end_statement()?;
        self.variables.extend(names.into_iter().zip(values).map(|(name, value)| (name.into(), value.into())));
        Ok(())
    }

    fn end_statement(&mut self) -> Parsed<()> {
        self.cursor.skip_blanks();
        let ends = self.cursor.at_statement_end() || BLOCK_ENDS.contains(&self.cursor.peek_name());
        if ends { Ok(()) } else { Err(self.cursor.unexpected()) }
    }

    /// Steps over a statement that cannot be run, and marks what it may have changed.
    fn pass_over(&mut self, cause: FormatError) -> Parsed<()> {
        let start = self.cursor.offset;
        let assigns = self.cursor.skip_statement().map_err(|_| cause.clone())?;
        let end = std::mem::replace(&mut self.cursor.offset, start);
        let mut targets = Vec::new();
        if assigns && self.cursor.eat("[") {
            while self.cursor.offset < end && !self.cursor.take("]") {
                match self.cursor.peek_name() {
                    "" => self.cursor.offset += self.cursor.rest().chars().next().map_or(0, char::len_utf8),
                    _ => targets.push(self.cursor.path()),
                }
            }
        } else {
            let path = self.cursor.path();
            self.cursor.skip_blanks();
            let (bare, is_variable) = (self.cursor.offset >= end, self.variables.contains_key(path[0]));
            if path[0].is_empty() {
                return Err(cause);
            } else if assigns || is_variable && !bare {
                targets.push(path);
            } else if !is_variable
                && (bare && !HARMLESS.contains(&path[0]) || UNSAFE_CALLS.contains(&path[0]))
            {
                let message = format!("\"{}\" could change the tables, and cannot be run here.", path[0]);
                return Err(self.cursor.error_at(start, message));
            }
        }
        self.cursor.offset = end;
        self.skipped_lines.push(self.cursor.line_of(start));
        if self.skipped_lines.len() > MOST_SKIPPED {
            return Err(cause);
        }
        let cause = Rc::new(cause);
        for path in targets {
            // The first cause is the one to report.
            let slot = self.slot(&path[..path.len().min(MOST_FIELDS)]);
            if let Some(slot) = slot.filter(|slot| !matches!(slot, Value::Unknown(_))) {
                *slot = Value::Unknown(cause.clone());
            }
        }
        Ok(())
    }
}

impl<'e> Mode<'e> {
    fn doubting(self, cause: &'e FormatError) -> Self {
        if matches!(self, Self::Run) { Self::Doubt(cause) } else { self }
    }
}
