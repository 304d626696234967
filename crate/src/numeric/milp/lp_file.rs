//! The CPLEX LP text format, which every solver reads.

use super::Milp;
use std::fmt::{self, Write};

/// Some readers limit the length of a line.
const TERMS_PER_LINE: usize = 4;

impl Milp {
    /// The model as an LP file that opens with these comments.
    pub fn to_lp_file(&self, comments: &[String]) -> String {
        let mut text = String::new();
        self.write(&mut text, comments).expect("a string takes any text");
        text
    }

    fn write(&self, text: &mut String, comments: &[String]) -> fmt::Result {
        for line in comments.iter().flat_map(|comment| comment.split(char::is_control)) {
            writeln!(text, "\\ {line}")?;
        }
        write!(text, "Minimize\n cost:")?;
        let costs: Vec<_> = self.cost.iter().copied().enumerate().filter(|&(_, cost)| cost != 0.0).collect();
        self.write_sum(text, &costs)?;
        writeln!(text, "\nSubject To")?;
        let mut count = 0;
        for (terms, [lower, upper]) in self.rows() {
            let sides = if lower == upper { &[("=", lower)][..] } else { &[(">=", lower), ("<=", upper)] };
            for (relation, side) in sides.iter().filter(|(_, side)| side.is_finite()) {
                count += 1;
                write!(text, " r{count}:")?;
                self.write_sum(text, &terms)?;
                writeln!(text, " {relation} {:?}", side + 0.0)?;
            }
        }
        writeln!(text, "Bounds")?;
        for column in (0..self.cost.len()).filter(|&column| !self.integer[column]) {
            let (name, lower, upper) = (self.name(column), self.lower[column], self.upper[column]);
            match (lower.is_finite(), upper.is_finite()) {
                (false, false) => writeln!(text, " {name} free")?,
                (true, false) => writeln!(text, " {name} >= {lower:?}")?,
                _ => writeln!(text, " {lower:?} <= {name} <= {upper:?}")?,
            }
        }
        writeln!(text, "Binaries")?;
        for column in (0..self.cost.len()).filter(|&column| self.integer[column]) {
            writeln!(text, " {}", self.name(column))?;
        }
        writeln!(text, "End")
    }

    fn write_sum(&self, text: &mut String, terms: &[(usize, f64)]) -> fmt::Result {
        let terms = if terms.is_empty() { &[(0, 0.0)] } else { terms };
        for (index, &(column, weight)) in terms.iter().enumerate() {
            let gap = if index > 0 && index % TERMS_PER_LINE == 0 { "\n   " } else { " " };
            write!(
                text,
                "{gap}{} {:?} {}",
                if weight < 0.0 { '-' } else { '+' },
                weight.abs(),
                self.name(column)
            )?;
        }
        Ok(())
    }

    fn name(&self, column: usize) -> String {
        self.names.as_ref().map_or_else(|| format!("x{column}"), |names| names[column].clone())
    }
}

#[cfg(test)]
mod tests {
    use super::super::Sum;
    use super::*;

    #[test]
    fn a_ranged_row_becomes_two_and_comments_stay_comments() {
        let mut model = Milp::named();
        let (build, flow) = (
            model.add_binary(format_args!("build")),
            model.add_column(format_args!("flow"), 2.5, [-1.0, 1e-7]),
        );
        model.add_row(Sum::constant(1.0).with(flow, 1.0).with(build, -4.0).with(flow, 2.0), [0.0, 3.0]);
        assert_eq!(
            model.to_lp_file(&["A\nEnd".into()]),
            "\\ A\n\\ End\nMinimize\n cost: + 2.5 flow\nSubject To\n r1: - 4.0 build + 3.0 flow >= -1.0\n \
             r2: - 4.0 build + 3.0 flow <= 2.0\nBounds\n -1.0 <= flow <= 1e-7\nBinaries\n build\nEnd\n"
        );
    }
}
