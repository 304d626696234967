//! One list of PyPSA's components, with the time series that override its attributes.

use crate::formats::dialect::frame::{Bundle, Entry, Frame, among};
use crate::formats::dialect::notes::Notes;
use crate::formats::draft::Draft;
use crate::formats::error::{FormatError, Parsed, quoted};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::Cell;

/// Series that PyPSA's solvers write.
const RESULTS: &str = "p q p0 p1 p2 p3 p4 q0 q1 v_mag_pu v_ang marginal_price status start_up shut_down e \
    p_dispatch p_store state_of_charge spill loss";
/// Attributes that are labels or results, or that PyPSA derives from others.
const IDLE: &str = "type carrier unit location country control generator sub_network length terrain_factor \
    num_parallel build_year lifetime weight efficiency v_nom x_pu r_pu g_pu b_pu x_pu_eff r_pu_eff s_nom_opt \
    p_nom_opt e_nom_opt capital_cost overnight_cost discount_rate fom_cost tap_position geometry tags \
    s_nom_min s_nom_max s_nom_mod p_nom_min p_nom_max p_nom_mod x r g b s_nom tap_ratio tap_side phase_shift";

/// The points in time, each with the hours that it weighs.
pub struct Snapshots {
    pub weights: Vec<f64>,
    /// By each label that a series may use for it.
    numbers: FxHashMap<String, usize>,
}

impl Snapshots {
    pub fn read(bundle: &mut Bundle) -> Parsed<Self> {
        let frame = bundle.take("snapshots", "objective")?;
        let (mut weights, mut numbers) = (Vec::new(), FxHashMap::default());
        for entry in frame.rows() {
            if !entry.text("period").is_empty() {
                let cause = "is an investment period, and those are not read. Save the network of one period";
                return Err(entry.error("period", &cause));
            }
            let key = if frame.has("objective") { "objective" } else { "weightings" };
            weights.push(entry.positive(key, Some(1.0))?);
            numbers.entry(entry.text("snapshot")).or_insert(entry.row);
        }
        numbers.extend(frame.rows().map(|entry| (frame.table.text(entry.row, 0), entry.row)));
        if weights.is_empty() {
            let series = bundle.sheets.iter().filter(|sheet| sheet.title.contains('-'));
            weights = vec![1.0; series.map(|sheet| sheet.rows.len() - 1).max().unwrap_or(1).max(1)];
        }
        Ok(Self { weights, numbers })
    }

    /// By snapshot: its row in a series.
    fn rows_in(&self, frame: &Frame) -> Parsed<Vec<usize>> {
        let (table, mut rows) = (&frame.table, vec![None; self.weights.len()]);
        for row in 0..table.len() {
            let label = table.text(row, 0);
            let number = if self.numbers.is_empty() { Some(&row) } else { self.numbers.get(&label) };
            let cause = match number.and_then(|&number| rows.get_mut(number)).map(|own| own.replace(row)) {
                Some(None) => continue,
                Some(Some(_)) => "appears twice",
                None => "is not in the table of snapshots",
            };
            return Err(table.error(row, 0, format!("The snapshot {} {cause}.", quoted(&label))));
        }
        let missing = format!("The series has {} of the {} snapshots.", table.len(), rows.len());
        rows.into_iter().collect::<Option<_>>().ok_or_else(|| FormatError::new(missing).in_file(&table.name))
    }
}

struct Series {
    attribute: String,
    frame: Frame,
    rows: Vec<usize>,
    columns: FxHashMap<String, usize>,
    /// Whether a cell may be blank, as a set point may in the hours that have none.
    may_be_blank: bool,
    is_asked: Cell<bool>,
}

pub struct Components {
    pub frame: Frame,
    series: Vec<Series>,
}

/// One component.
pub struct Component<'c> {
    pub entry: Entry<'c>,
    pub name: String,
    series: &'c [Series],
}

/// An attribute by snapshot. One value stands for all.
pub struct Values(pub Vec<f64>);

impl Values {
    pub fn at(&self, hour: usize) -> f64 {
        self.0[hour.min(self.0.len() - 1)]
    }

    pub fn varies(&self) -> bool {
        self.0.len() > 1
    }

    pub fn least(&self) -> f64 {
        self.0.iter().copied().fold(f64::INFINITY, f64::min)
    }

    pub fn most(&self) -> f64 {
        self.0.iter().copied().fold(f64::NEG_INFINITY, f64::max)
    }
}

impl Components {
    pub fn take(bundle: &mut Bundle, list: &str, snapshots: &Snapshots) -> Parsed<Self> {
        let frame = bundle.take(list, "name")?;
        let mut names = FxHashSet::default();
        for entry in frame.rows() {
            if frame.has("scenario") {
                return Err(entry.error("scenario", &"is a scenario, and those are not read. Save one alone"));
            }
            let name = name_of(entry);
            if name.is_empty() || !names.insert(name) {
                return Err(entry.error("name", &"must be a name that no other row has"));
            }
        }
        let attribute_of = |title: &str| Some(title.strip_prefix(list)?.strip_prefix('-')?.to_string());
        bundle.discard(&|title| {
            attribute_of(title).is_some_and(|own| among(RESULTS, &own) || own.starts_with("mu_"))
        });
        let attributes: Vec<String> =
            bundle.sheets.iter().filter_map(|own| attribute_of(&own.title)).collect();
        let mut series = Vec::new();
        for attribute in attributes {
            let frame = bundle.take(&format!("{list}-{attribute}"), "snapshot")?;
            let mut columns = FxHashMap::default();
            for (column, title) in (1..frame.table.width()).map(|at| (at, frame.table.title(at))) {
                if !names.contains(title) || columns.insert(title.to_string(), column).is_some() {
                    let message = format!("The column {} must name one of the {list}, once.", quoted(title));
                    return Err(FormatError::new(message).in_file(&frame.table.name));
                }
            }
            if !columns.is_empty() {
                let rows = snapshots.rows_in(&frame)?;
                let may_be_blank = list != "loads" && attribute.ends_with("_set");
                series.push(Series {
                    attribute,
                    frame,
                    rows,
                    columns,
                    may_be_blank,
                    is_asked: Cell::new(false),
                });
            }
        }
        Ok(Self { frame, series })
    }

    pub fn all(&self) -> impl Iterator<Item = Component<'_>> {
        self.frame.rows().map(|entry| Component { entry, name: name_of(entry), series: &self.series })
    }

    /// PyPSA writes only what differs from its defaults, so whatever was not asked for means something.
    pub fn report_unused(&self, draft: &mut Draft) {
        draft.report.left_out.extend(self.frame.unused(&|key| !among(IDLE, key)));
        draft.harmless.extend(self.frame.unused(&|key| among(IDLE, key)));
        for series in self.series.iter().filter(|series| !series.is_asked.get()) {
            draft
                .report
                .warnings
                .push(format!("The time series {} is not modelled.", series.frame.table.name));
        }
    }
}

/// An index without a title is the first column.
fn name_of(entry: Entry) -> String {
    if entry.frame.has("name") { entry.text("name") } else { entry.frame.table.text(entry.row, 0) }
}

impl Component<'_> {
    /// Its series if it has one, else its static value.
    pub fn values(&self, attribute: &str, default: f64) -> Parsed<Values> {
        let fixed = self.entry.or(attribute, default)?;
        let series = self.series.iter().find(|series| series.attribute == attribute);
        series.inspect(|series| series.is_asked.set(true));
        let Some((series, &column)) = series.and_then(|own| Some((own, own.columns.get(&self.name)?))) else {
            return Ok(Values(vec![fixed]));
        };
        let value = |&row: &usize| match series.frame.value(row, column)? {
            None if !series.may_be_blank => series.frame.table.required_number(row, column),
            number => Ok(number.unwrap_or(default)),
        };
        let mut values: Vec<f64> = series.rows.iter().map(value).collect::<Parsed<_>>()?;
        if values.iter().all(|&value| value == values[0]) {
            values.truncate(1);
        }
        Ok(Values(values))
    }

    /// An attribute that cannot vary here: its value in one hour.
    pub fn steady(&self, attribute: &str, default: f64, hour: usize, notes: &mut Notes) -> Parsed<f64> {
        let values = self.values(attribute, default)?;
        if values.varies() {
            let sentence =
                format!("A {attribute} that varies is not modelled, so that of the peak holds throughout");
            notes.warn(&sentence, &self.name);
        }
        Ok(values.at(hour))
    }

    /// A limit that cannot vary here: its tightest value.
    pub fn tightest(&self, attribute: &str, default: f64, notes: &mut Notes) -> Parsed<f64> {
        let values = self.values(attribute, default)?;
        if values.varies() {
            let sentence =
                format!("A {attribute} that varies is not modelled, so its tightest holds throughout");
            notes.warn(&sentence, &self.name);
        }
        Ok(if attribute.contains("min") { values.most() } else { values.least() })
    }
}
