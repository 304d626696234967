//! Tells one variant of one edition of an exercise from any other. It guards against mix-ups, not forgery.
//!
//! It covers every field of the study but those in [`BESIDE_THE_POINT`], so a new field counts without
//! a change here. A field at its default is left out, so a new field changes no earlier fingerprint.

use super::Exercise;
use crate::study::Study;
use serde_json::{Map, Value, json};

/// Marks a fingerprint of the whole study. One of the first kind has no prefix.
const PREFIX: &str = "2-";

/// Words, places on the diagram, the starting plan, and the settings of runs that judge no plan.
const BESIDE_THE_POINT: [&str; 18] = [
    ".name",
    ".description",
    ".assumptions",
    ".command",
    ".search",
    ".frontier",
    ".compare",
    ".sweep",
    ".plan",
    ".cascade.trip",
    ".forecast.history.name",
    ".forecast.history.unit",
    ".operation.days.name",
    ".operation.days.periods.name",
    ".network.name",
    ".network.provenance",
    ".network.buses.name",
    ".network.buses.position",
];

/// The fingerprints of an exercise's variants.
pub(crate) struct Fingerprints<'e> {
    exercise: &'e Exercise,
    study: Fnv,
}

impl<'e> Fingerprints<'e> {
    pub fn of(exercise: &'e Exercise) -> Self {
        let reread = |value: Value| crate::json::read::<Study>(&value).ok().map(|study| json!(study));
        let settings = Pruner::default().settings(&json!(exercise.study), "", &reread);
        Self { exercise, study: Fnv::START.value(&settings) }
    }

    pub fn of_variant(&self, number: u32) -> String {
        let Exercise { seed, load_spread, .. } = self.exercise;
        format!("{PREFIX}{:016x}", self.study.value(&json!([number, seed, load_spread])).0)
    }

    /// Whether a hand-in's fingerprint, of either kind, is that of a variant.
    pub fn fits(&self, fingerprint: &str, number: u32) -> bool {
        match fingerprint.starts_with(PREFIX) {
            true => fingerprint == self.of_variant(number),
            false => fingerprint == self.first_kind(number),
        }
    }

    /// What release 0.1 wrote, over named figures only. Its text must not change by a byte.
    fn first_kind(&self, number: u32) -> String {
        let Exercise { seed, load_spread, study, .. } = self.exercise;
        let Study { network, criteria, operation, physics, .. } = study;
        let buses: Vec<_> = network.buses.iter().map(|bus| (bus.id, bus.pd_mw, bus.qd_mvar)).collect();
        let units: Vec<_> = network.units.iter().map(|unit| (unit.bus, unit.pmax_mw)).collect();
        let corridors = network.corridors.iter();
        let corridors: Vec<_> =
            corridors.map(|c| (c.from, c.to, c.existing, c.max_new, c.cost, c.x_pu, c.rating_mva)).collect();
        let figures = json!([
            [number, seed, load_spread],
            [physics, criteria.security, operation.dispatch, operation.demand_scale],
            [criteria.budget, criteria.max_blackout_mw, criteria.max_fault_current_pu],
            [buses, units, corridors],
        ]);
        format!("{:016x}", Fnv::START.bytes(figures.to_string().as_bytes()).0)
    }
}

/// Puts a value at one place of an otherwise empty study, reads that, and gives what then stands there.
type Reread<'a> = &'a dyn Fn(Value) -> Option<Value>;

/// Leaves out defaults. It learns them from the reader of studies, so it keeps no list that could go stale.
#[derive(Default)]
struct Pruner {
    /// By place and keys of an object: the fields it cannot do without, and what the reader makes of those alone.
    known: Vec<(String, Map<String, Value>, Value)>,
}

impl Pruner {
    fn settings(&mut self, value: &Value, path: &str, reread: Reread) -> Value {
        match value {
            Value::Array(items) => {
                let reread = |item| Some(reread(Value::Array(vec![item]))?.get_mut(0)?.take());
                items.iter().map(|item| self.settings(item, path, &reread)).collect()
            }
            Value::Object(fields) => Value::Object(self.fields(fields, path, reread)),
            _ => value.clone(),
        }
    }

    fn fields(&mut self, fields: &Map<String, Value>, path: &str, reread: Reread) -> Map<String, Value> {
        let (required, defaults) = self.learn(fields, path, reread);
        let mut kept = Map::new();
        for (key, field) in fields {
            let default = defaults.get(key).filter(|_| !required.contains_key(key));
            let path = format!("{path}.{key}");
            if default == Some(field) || BESIDE_THE_POINT.contains(&path.as_str()) {
                continue;
            }
            let reread = |field| {
                let mut object = required.clone();
                object.insert(key.clone(), field);
                Some(reread(Value::Object(object))?.get_mut(key)?.take())
            };
            let field = self.settings(field, &path, &reread);
            if default.is_none_or(|default| self.settings(default, &path, &reread) != field) {
                kept.insert(key.clone(), field);
            }
        }
        kept
    }

    fn learn(
        &mut self,
        fields: &Map<String, Value>,
        path: &str,
        reread: Reread,
    ) -> (Map<String, Value>, Value) {
        let shape = fields.keys().fold(path.to_owned(), |shape, key| shape + " " + key);
        if let Some((_, required, defaults)) = self.known.iter().find(|known| known.0 == shape) {
            return (required.clone(), defaults.clone());
        }
        let read = |fields: &Map<String, Value>| reread(Value::Object(fields.clone()));
        let mut required = if read(&Map::new()).is_some() { Map::new() } else { fields.clone() };
        for key in fields.keys() {
            let mut fewer = required.clone();
            if fewer.remove(key).is_some() && read(&fewer).is_some() {
                required = fewer;
            }
        }
        let defaults = read(&required).unwrap_or_default();
        self.known.push((shape, required.clone(), defaults.clone()));
        (required, defaults)
    }
}

/// The 64-bit Fowler-Noll-Vo hash, which unlike the standard library's is the same everywhere.
#[derive(Clone, Copy)]
struct Fnv(u64);

impl Fnv {
    const START: Self = Self(0xcbf2_9ce4_8422_2325);

    fn bytes(self, bytes: &[u8]) -> Self {
        Self(bytes.iter().fold(self.0, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)))
    }

    /// Blind to the order of an object's fields, and to how a number is written.
    fn value(self, value: &Value) -> Self {
        match value {
            Value::Array(items) => items.iter().fold(self.bytes(b"["), Self::value).bytes(b"]"),
            Value::Object(fields) => {
                let each = fields.iter().map(|(key, field)| Self::START.bytes(key.as_bytes()).value(field).0);
                self.bytes(b"{")
                    .bytes(&each.fold(0, |sum: u64, hash| sum.wrapping_add(mixed(hash))).to_le_bytes())
            }
            // Adding zero turns -0 into 0.
            Value::Number(number) => {
                self.bytes(b"#").bytes(&(number.as_f64().unwrap_or_default() + 0.0).to_le_bytes())
            }
            _ => self.bytes(value.to_string().as_bytes()),
        }
    }
}

/// FNV is nearly linear in its last bytes, so a plain sum could miss two fields that swap their values.
fn mixed(hash: u64) -> u64 {
    Fnv::START.bytes(&hash.to_le_bytes()).bytes(&hash.to_be_bytes()).0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lessons::builtin_exercise;
    use serde::{Deserialize, Serialize};

    /// An exercise with something in every part of its study.
    fn rich() -> Exercise {
        let mut exercise = builtin_exercise("storage-for-a-line").unwrap();
        let mut study = json!(exercise.study);
        study["forecast"] = json!({ "history": { "first_year": 2000, "peaks": [1, 2, 3] } });
        study["operation"]["stages"] = json!([{}, { "year": 5 }]);
        study["operation"]["uncertainty"] = json!({ "given": [{ "probability": 1, "demand": [1, 1.1] }] });
        study["economics"]["annualise"] = json!({});
        study["equipment"]["units"] = json!([{ "bus": 1 }]);
        study["equipment"]["reactive"] = json!({});
        study["equipment"]["limiters"] = json!({ "cost_per_pu": 1, "max_pu": 1 });
        study["network"]["links"] = json!([{ "from": 1, "to": 2, "cost": { "polynomial": [2, 0] } }]);
        exercise.study = crate::json::read(&study).unwrap();
        exercise
    }

    fn leaves(value: &Value, pointer: String, found: &mut Vec<String>) {
        match value {
            Value::Array(items) => {
                items
                    .iter()
                    .enumerate()
                    .for_each(|(at, item)| leaves(item, format!("{pointer}/{at}"), found));
            }
            Value::Object(fields) => {
                fields.iter().for_each(|(key, field)| leaves(field, format!("{pointer}/{key}"), found));
            }
            _ => found.push(pointer),
        }
    }

    #[test]
    fn a_change_to_any_field_shows_unless_it_is_beside_the_point() {
        let exercise = rich();
        let (study, mut pointers) = (json!(exercise.study), Vec::new());
        leaves(&study, String::new(), &mut pointers);
        let (original, mut tried) = (Fingerprints::of(&exercise).of_variant(0), 0);
        for pointer in pointers {
            let mut other = study.clone();
            let leaf = other.pointer_mut(&pointer).unwrap();
            *leaf = match leaf.take() {
                Value::Bool(flag) => json!(!flag),
                Value::String(text) => json!(text + "s"),
                number => json!(number.as_f64().unwrap_or(0.0) + 1.0),
            };
            let Ok(study) = crate::json::read(&other) else { continue };
            let names = pointer.split('/').filter(|part| part.parse::<usize>().is_err());
            let path = names.collect::<Vec<_>>().join(".") + ".";
            let idle = BESIDE_THE_POINT.iter().any(|idle| path.starts_with(&format!("{idle}.")));
            let changed = Fingerprints::of(&Exercise { study, ..exercise.clone() }).of_variant(0) != original;
            assert_eq!(changed, !idle, "{pointer}");
            tried += 1;
        }
        assert!(tried > 200, "{tried}");
    }

    #[test]
    fn an_offer_on_its_default_terms_differs_from_no_offer() {
        let mut exercise = rich();
        let offered = Fingerprints::of(&exercise).of_variant(0);
        exercise.study.equipment.reactive = None;
        assert_ne!(Fingerprints::of(&exercise).of_variant(0), offered);
    }

    #[test]
    fn a_new_field_counts_only_once_it_leaves_its_default() {
        #[derive(Serialize, Deserialize)]
        struct Earlier {
            id: u32,
            mw: f64,
        }
        #[derive(Serialize, Deserialize)]
        struct Later {
            #[serde(default = "seven")]
            life: u32,
            mw: f64,
            note: Option<String>,
            id: u32,
        }
        fn seven() -> u32 {
            7
        }
        fn hash<T: Serialize + for<'de> Deserialize<'de>>(rows: Vec<T>) -> u64 {
            let reread = |value| serde_json::from_value::<Vec<T>>(value).ok().map(|rows| json!(rows));
            Fnv::START.value(&Pruner::default().settings(&json!(rows), "", &reread)).0
        }
        let later = |life| hash([1, 2].map(|id| Later { life, mw: 5.0, note: None, id }).into());
        assert_eq!(later(7), hash([1, 2].map(|id| Earlier { id, mw: 5.0 }).into()));
        assert_ne!(later(7), later(0));
    }
}
