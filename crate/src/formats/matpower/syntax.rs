//! MATLAB text. Everything is written from values, so nothing that a user wrote can run.

use crate::formats::matlab::{Matrix, Value};
use crate::formats::text::number_text;

const COMMENT_WIDTH: usize = 90;
/// MATLAB's longest name.
const MOST_NAME_LETTERS: usize = 63;

#[derive(Default)]
pub struct File(pub String);

impl File {
    /// Each line starts with `% `, so the user's text can neither run nor open a block comment.
    pub fn comment(&mut self, text: &str) {
        let mut line = String::new();
        for word in words(text) {
            if !line.is_empty() && line.len() + word.len() > COMMENT_WIDTH {
                self.0 += &format!("%{}\n", std::mem::take(&mut line));
            }
            line += &format!(" {word}");
        }
        if !line.is_empty() {
            self.0 += &format!("%{line}\n");
        }
    }

    /// A field of `mpc` under a line of titles. Short rows are filled with zeros.
    pub fn table(&mut self, name: &str, titles: &str, rows: &[Vec<f64>]) {
        // PowerModels needs the columns of any table beyond MATPOWER's own to be named.
        let mark = if name.contains('_') { "%column_names%" } else { "%" };
        self.0 += &format!("\n{mark}\t{}\nmpc.{name} = ", titles.replace(' ', "\t"));
        self.rows(&matrix_of(rows));
    }

    /// Assigns any value but an unknown one. `titles` gives the column names of a field that has them.
    pub fn assign<'t>(&mut self, path: &str, value: &Value, titles: &dyn Fn(&str) -> Option<&'t str>) {
        if let Value::Struct(fields) = value {
            return fields.iter().for_each(|(name, value)| {
                self.assign(&format!("{path}.{}", identifier(name)), value, titles);
            });
        }
        if matches!(value, Value::Unknown(_)) {
            return;
        }
        if let Some(titles) = path.rsplit('.').next().and_then(titles) {
            self.0 += &format!("%column_names%\t{}\n", words(titles).collect::<Vec<_>>().join("\t"));
        }
        self.0 += &format!("{path} = ");
        match value {
            Value::Numbers(matrix)
                if matrix.cells.len() != 1 || path.rsplit('.').next().and_then(titles).is_some() =>
            {
                self.rows(matrix);
            }
            Value::Cells(rows) => {
                let line = |row: &Vec<Value>| {
                    format!("\t{};\n", row.iter().map(inline).collect::<Vec<_>>().join("\t"))
                };
                self.0 += &format!("{{\n{}}};\n", rows.iter().map(line).collect::<String>());
            }
            _ => self.0 += &format!("{};\n", inline(value)),
        }
    }

    fn rows(&mut self, matrix: &Matrix) {
        self.0 += "[\n";
        for row in (0..matrix.rows).filter(|_| matrix.columns > 0) {
            matrix.cells_of(row).iter().for_each(|&cell| self.0.extend(["\t", &number_text(cell)]));
            self.0 += ";\n";
        }
        self.0 += "];\n";
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty())
}

/// Short rows are filled with zeros.
pub fn matrix_of(rows: &[Vec<f64>]) -> Matrix {
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    let cells =
        rows.iter().flat_map(|row| (0..columns).map(|column| row.get(column).copied().unwrap_or(0.0)));
    Matrix { rows: rows.len(), columns, cells: cells.collect(), ..Matrix::default() }
}

fn inline(value: &Value) -> String {
    match value {
        Value::Text(text) => literal(text),
        Value::Numbers(matrix) if matrix.cells.len() == 1 => number_text(matrix.cells[0]),
        Value::Numbers(matrix) => {
            let row = |row| {
                matrix.cells_of(row).iter().map(|&cell| number_text(cell)).collect::<Vec<_>>().join(" ")
            };
            format!("[{}]", (0..matrix.rows).map(row).collect::<Vec<_>>().join("; "))
        }
        _ => "[]".into(),
    }
}

pub fn identifier(text: &str) -> String {
    let letters = text.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' });
    let prefix = if text.starts_with(|c: char| c.is_ascii_alphabetic()) { "" } else { "case_" };
    prefix.chars().chain(letters).take(MOST_NAME_LETTERS).collect()
}

pub fn literal(text: &str) -> String {
    format!("'{}'", text.replace(char::is_control, " ").replace('\'', "''"))
}
