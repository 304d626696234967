//! Numbers as people write them: either decimal mark, thousands marks, currencies and per cent.

const SPACES_AND_APOSTROPHES: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
const CURRENCIES: [char; 4] = ['$', '€', '£', '¥'];
/// No number is written longer.
const MOST_BYTES: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}

/// What a text means under each decimal mark, where it is a finite number at all.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Reading {
    pub point: Option<f64>,
    pub comma: Option<f64>,
}

impl Reading {
    pub fn of(text: &str) -> Self {
        if text.len() > MOST_BYTES || !text.bytes().any(|byte| byte.is_ascii_digit()) {
            return Self::default();
        }
        if let Some(plain) = Self::of_plain(text) {
            return plain;
        }
        let (text, exponent) = text.strip_suffix('%').map_or((text, ""), |rest| (rest, "e-2"));
        let bracketed = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        let bare = |text| str::trim_matches(text, |c: char| c.is_whitespace() || CURRENCIES.contains(&c));
        let text = bare(bracketed.unwrap_or(text));
        let negated =
            text.strip_prefix(['-', '−', '–']).or(text.strip_suffix('-')).filter(|_| bracketed.is_none());
        let sign = if bracketed.or(negated).is_some() { -1.0 } else { 1.0 };
        let digits = bare(negated.or(text.strip_prefix('+')).unwrap_or(text));
        let read = |decimal, thousands| Some(sign * unsigned(digits, decimal, thousands, exponent)?);
        Self { point: read('.', ','), comma: read(',', '.') }
    }

    /// A number as a program writes it, unless its point could be a thousands mark. Most cells are such.
    fn of_plain(text: &str) -> Option<Self> {
        let point = text.parse::<f64>().ok().filter(|number| number.is_finite());
        let decimals = text.rsplit_once('.').map(|parts| parts.1.len());
        (point.is_some() && decimals != Some(3))
            .then_some(Self { point, comma: point.filter(|_| decimals.is_none()) })
    }

    pub fn is_number(self) -> bool {
        self.point.or(self.comma).is_some()
    }
}

fn unsigned(text: &str, decimal: char, thousands: char, exponent: &str) -> Option<f64> {
    let (whole, rest) = text.split_at(text.find([decimal, 'e', 'E']).unwrap_or(text.len()));
    let groups: Vec<&str> = whole.split(|c| c == thousands || SPACES_AND_APOSTROPHES.contains(&c)).collect();
    let grouped = match groups[..] {
        [first, ref middle @ .., last] => {
            // India groups in pairs above the thousands.
            let sizes = (1..=3).contains(&first.len()) && last.len() == 3;
            let scientific = rest.contains(['e', 'E']);
            sizes
                && !first.starts_with('0')
                && !scientific
                && middle.iter().all(|group| (2..=3).contains(&group.len()))
        }
        _ => true,
    };
    let digits = groups.concat();
    if !grouped || !digits.bytes().all(|byte| byte.is_ascii_digit()) || rest.contains(thousands) {
        return None;
    }
    format!("{digits}{}{exponent}", rest.replace(decimal, ".")).parse().ok().filter(|n: &f64| n.is_finite())
}

/// How many cells can be read under one mark alone.
#[derive(Clone, Copy, Debug, Default)]
pub struct Evidence {
    point: usize,
    comma: usize,
}

impl Evidence {
    pub fn add(&mut self, reading: Reading) {
        self.point += usize::from(reading.point.is_some() && reading.comma.is_none());
        self.comma += usize::from(reading.comma.is_some() && reading.point.is_none());
    }

    pub fn merged(self, other: &Self) -> Self {
        Self { point: self.point + other.point, comma: self.comma + other.comma }
    }

    /// The one mark that is shown, or `otherwise` if none is.
    pub fn agreed(self, otherwise: Option<DecimalMark>) -> Option<DecimalMark> {
        self.verdict().or(otherwise).filter(|_| self.point == 0 || self.comma == 0)
    }

    pub fn verdict(self) -> Option<DecimalMark> {
        let mark = if self.comma > self.point { DecimalMark::Comma } else { DecimalMark::Point };
        (self.point + self.comma > 0).then_some(mark)
    }
}
