use super::{assert_refused, edited, open};
use crate::formats::{builtin, builtins, open_name, pack, write_link, write_study};
use crate::study::{Method, Physics, Security};
use serde_json::{Value, json};

/// Saved by the first release. It must open for ever, so never edit it.
pub const VERSION_1: &str = include_str!("../../../../tests/fixtures/study-v1.json");

#[test]
fn version_1_still_opens() {
    let opened = open(VERSION_1).unwrap();
    let study = opened.study;
    assert_eq!(study.problems(), []);
    assert_eq!((study.physics, study.criteria.security), (Physics::Dc, Security::Circuit));
    assert_eq!(
        (study.search.method, study.search.seed, study.operation.demand_scale),
        (Method::Auto, 42, 1.1)
    );
    assert_eq!((study.network.buses[2].pd_mw, study.network.corridors[2].existing), (220.0, 0));
    assert_eq!(opened.result.unwrap()["plan"]["circuits"][0]["from"], study.plan.circuits[0].from.0);
}

#[test]
fn every_builtin_survives_a_file_and_a_link() {
    let result = json!({ "cost": { "total": 0.1 }, "notes": ["</script>"] });
    for entry in builtins().unwrap() {
        let study = builtin(&entry.name).unwrap();
        let opened = open(write_study(&study, Some(&result))).unwrap();
        assert_eq!((&opened.study, opened.result.as_ref()), (&study, Some(&result)), "{}", entry.name);
        let link = format!("https://example.org/planner/{}", write_link(&study));
        assert_eq!(open_name(&link).unwrap().study, study, "{}", entry.name);
    }
}

#[test]
fn a_study_may_extend_a_builtin() {
    let text = r#"{"extends": "garver", "network": {"corridors": {"*": {"max_new": 1}, "2": {"cost": 7}}}}"#;
    let mut expected = builtin("garver").unwrap();
    expected.network.corridors.iter_mut().for_each(|corridor| corridor.max_new = 1);
    expected.network.corridors[2].cost = 7.0;
    assert_eq!(open(text).unwrap().study, expected);
}

#[test]
fn every_number_may_be_written_with_a_point() {
    fn add_points(value: &mut Value) {
        match value {
            Value::Number(number) => *value = json!(number.as_f64()),
            Value::Array(items) => items.iter_mut().for_each(add_points),
            Value::Object(fields) => fields.values_mut().for_each(add_points),
            _ => {}
        }
    }
    let mut document = serde_json::from_str(VERSION_1).unwrap();
    add_points(&mut document);
    assert_eq!(open(document.to_string()).unwrap().study, open(VERSION_1).unwrap().study);
}

#[test]
fn a_newer_version_is_refused_as_such() {
    let newer = edited(VERSION_1, "\"version\": 1,", "\"version\": 2, \"novelty\": true,");
    assert_refused(&newer, "saved by a newer Gridwright, in format version 2");
    assert_refused(format!("#study={}", pack(&newer)), "saved by a newer Gridwright");
}

#[test]
fn a_fault_is_refused_at_its_place() {
    assert_refused("{\n  \"network\": {\"buses\": [1.2.3]}}", "line 2, column 28");
    assert_refused(edited(VERSION_1, "\"pd_mw\": 220", "\"pd_mw\": \"220\""), "At network.buses[2].pd_mw");
    assert_refused(edited(VERSION_1, "\"pd_mw\": 220", "\"pd_kw\": 220"), "unknown field `pd_kw`");
    assert_refused(edited(VERSION_1, "\"id\": 3", "\"id\": 4"), "bus 3, which does not exist");
    assert_refused(format!("// Saved on Monday\n{VERSION_1}"), "must begin with \"{\"");
    assert_refused(r#"{"type": "FeatureCollection"}"#, "not a study");
    assert_refused(format!("{{\"result\": {}", "[".repeat(100_000)), "recursion limit");
}

#[test]
fn a_damaged_or_swollen_link_is_refused() {
    let link = write_link(&builtin("garver").unwrap());
    assert_refused(&link[..link.len() - 8], "damaged or cut short");
    assert_refused(format!("{}AAAA{}", &link[..200], &link[204..]), "damaged or cut short");
    assert_refused(format!("#study={}", pack(&" ".repeat(50_000_001))), "more than the limit of 50 MB");
}

#[test]
fn a_link_opens_with_the_punctuation_that_followed_it() {
    let study = builtin("garver").unwrap();
    for end in [".", ").", ",", "%3E", ". See you on Monday", "=="] {
        let link = format!("https://example.org/{}{end}", write_link(&study));
        assert_eq!(crate::formats::open_name(&link).unwrap().study, study, "{end}");
    }
}

#[test]
fn a_study_left_with_an_error_opens_for_mending() {
    let mut study = builtin("garver").unwrap();
    study.network.corridors[0].to = crate::network::BusId(9);
    for text in [crate::formats::write_study(&study, None), write_link(&study)] {
        assert_refused(&text, "bus 9");
        assert_eq!(crate::formats::open_unreviewed(text.as_bytes()).unwrap().study, study);
    }
}

#[test]
fn the_published_schema_is_current() {
    let published = include_str!("../../../../www/public/study.schema.json");
    let is_current = serde_json::from_str::<Value>(published).unwrap() == crate::formats::study_schema();
    assert!(is_current, "run `npm run schema`");
}
