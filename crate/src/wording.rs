//! Numbers as they stand in sentences.

/// "1 bus" or "3 buses".
pub fn counted(count: usize, noun: &str) -> String {
    let ending = if noun.ends_with('s') || noun.ends_with("ch") { "es" } else { "s" };
    format!("{} {noun}{}", figure(count as f64), if count == 1 { "" } else { ending })
}

/// Four significant digits, but every whole one, without trailing zeros: "173.5" or "14,559".
pub fn figure(value: f64) -> String {
    let decimals = if value == 0.0 { 0.0 } else { 3.0 - value.abs().log10().floor() };
    let text = format!("{:.1$}", value.abs(), decimals.clamp(0.0, 6.0) as usize);
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    let groups: Vec<_> = whole.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    let digits = format!("{}.{}", groups.join(","), fraction.trim_end_matches('0'));
    let digits = digits.trim_end_matches('.');
    format!("{}{digits}", if value < 0.0 && digits != "0" { "-" } else { "" })
}

/// Whole, or to one decimal below 100: "1,982" or "7.9".
pub fn rounded(value: f64) -> String {
    figure(if value < 100.0 { (value * 10.0).round() / 10.0 } else { value.round() })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_keep_their_whole_digits_and_their_sign() {
        let figures = [0.0, 173.47, 110.0, 14559.2, -1200.0, 0.012_345_6].map(figure);
        assert_eq!(figures, ["0", "173.5", "110", "14,559", "-1,200", "0.01235"]);
        assert_eq!([7.94, 99.96, 1981.6].map(rounded), ["7.9", "100", "1,982"]);
        assert_eq!([counted(1, "bus"), counted(2383, "bus")], ["1 bus", "2,383 buses"]);
    }
}
