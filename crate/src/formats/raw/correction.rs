//! Tables that scale a transformer's impedance with its ratio or its phase shift.

use super::Reader;
use super::record::Record;
use crate::formats::error::Parsed;
use num_complex::Complex64;

/// Points (ratio or degrees, factor), in rising order.
pub(super) struct Correction(Vec<(f64, Complex64)>);

impl Correction {
    /// The factor between the points, and that of the nearest outside them. A table that reaches beyond
    /// ratios of 0.5 to 1.5 is by phase shift.
    pub fn factor(&self, ratio: f64, shift_deg: f64) -> Complex64 {
        let (Some(first), Some(last)) = (self.0.first(), self.0.last()) else { return Complex64::ONE };
        let at = if first.0 < 0.5 || last.0 > 1.5 { shift_deg } else { ratio };
        let between = self.0.windows(2).find(|pair| pair[0].0 <= at && at < pair[1].0);
        match between {
            Some(&[(low, below), (high, above)]) => below + (above - below) * (at - low) / (high - low),
            _ if at < first.0 => first.1,
            _ => last.1,
        }
    }
}

impl<'t> Reader<'t> {
    /// I, then T and F for each point. From version 34 F is complex, and the points run on, six to a line,
    /// until one of zeros.
    pub(super) fn read_correction(&mut self, head: &Record<'t>) -> Parsed<()> {
        let is_complex = self.version >= 34;
        let (mut points, mut next, mut field) = (Vec::new(), None, 1);
        loop {
            let record = next.as_ref().unwrap_or(head);
            let [at, real] = record.numbers(field)?;
            let factor = Complex64::new(real, if is_complex { record.or(field + 2, 0.0)? } else { 0.0 });
            if factor == Complex64::ZERO {
                break;
            }
            if points.last().is_some_and(|&(before, _)| at < before) {
                return Err(record.error(field, "is below the point before it in this correction table"));
            }
            points.push((at, factor));
            field += if is_complex { 3 } else { 2 };
            if is_complex && field >= record.len() && points.len() % 6 == 0 {
                (next, field) = (Some(self.lines.continuation(head)?), 0);
            }
        }
        self.corrections.insert(head.whole(0, 0)?, Correction(points));
        Ok(())
    }
}
