use super::*;
use crate::network::Corridor;
use crate::planning::{self, CheckStatus, Model, Quiet};
use crate::study::{Physics, Plan};
use serde_json::{Value, json};

fn exercise(name: &str) -> Exercise {
    builtin_exercise(name).unwrap()
}

fn with_variants(name: &str) -> Exercise {
    Exercise { variants: 30, ..exercise(name) }
}

fn plan(exercise: &Exercise, text: &str) -> Plan {
    planning::parse_plan(text, &exercise.study.network).unwrap()
}

fn graded(exercise: &Exercise, plan: &Plan) -> Grade {
    let host = Quiet::default();
    let Benchmark::Answer { cost, .. } = exercise.variant(0, &host).unwrap().benchmark else {
        panic!("{} has no answer", exercise.title)
    };
    grade(exercise, 0, plan, Some(cost), &host).unwrap()
}

fn attempt(name: &str, text: &str) -> Grade {
    let exercise = exercise(name);
    graded(&exercise, &plan(&exercise, text))
}

fn shed_mw(grade: &Grade) -> f64 {
    grade.check.states.iter().flat_map(|state| &state.snapshot).flat_map(|snapshot| &snapshot.shed_mw).sum()
}

fn loads(exercise: &Exercise, variant: u32) -> Vec<f64> {
    exercise.study_of(variant).unwrap().network.buses.iter().map(|bus| bus.pd_mw).collect()
}

fn hand_in(exercise: &Exercise, variant: u32) -> Value {
    HandIn::new(exercise, variant, "Student A", plan(exercise, "3-5 4-6x3")).unwrap().to_json()
}

fn refusal(exercise: &Exercise, class: &[&str], file: &impl ToString) -> Option<String> {
    let class: Vec<String> = class.iter().map(|name| name.to_string()).collect();
    receive(exercise, &class, file.to_string().as_bytes()).refusal
}

fn changed(mut file: Value, field: &str, value: Value) -> Value {
    file[field] = value;
    file
}

#[test]
fn every_exercise_starts_unsolved_and_its_answer_solves_it() {
    for (name, exercise) in builtin_exercises().unwrap() {
        assert!(exercise.hints.len() >= 2 && exercise.explanation.len() >= 2, "{name}");
        assert_ne!(graded(&exercise, &exercise.study.plan).verdict, Verdict::Solved, "{name}");
        let answer = plan(&exercise, exercise.answer.as_deref().unwrap());
        assert_eq!(graded(&exercise, &answer).points, 100.0, "{name}");
    }
}

#[test]
fn the_harmful_line_sheds_what_the_bridge_formula_says() {
    // With the bridge, 1-2 carries (0.4 + 0.1) / (0.1 + 0.4 + 2 * 0.1) = 5/7 of what is served.
    assert!((shed_mw(&attempt("harmful-line", "")) - 20.0).abs() < 1e-6);
    assert!((shed_mw(&attempt("harmful-line", "2-3")) - (240.0 - 110.0 * 7.0 / 5.0)).abs() < 1e-6);
}

#[test]
fn storage_must_have_the_energy_and_stand_beyond_the_bottleneck() {
    let verdict = |text| attempt("storage-for-a-line", text).verdict;
    assert_eq!(
        ["storage:3x2", "storage:2x4", "2-3", "storage:3x3"].map(verdict),
        [Verdict::Fails, Verdict::Fails, Verdict::Costly, Verdict::Solved]
    );
}

#[test]
fn the_plan_that_fails_in_ac_works_in_dc() {
    let mut study = exercise("dc-fails-in-ac").study;
    study.physics = Physics::Dc;
    let check = planning::check(&Model::new(&study).unwrap(), &study.plan, &Quiet::default()).unwrap();
    assert_eq!(check.status, CheckStatus::Feasible);
}

#[test]
fn fault_currents_match_the_hand_calculation() {
    let peak = |text| attempt("fault-current", text).check.max_fault_current_pu.unwrap();
    let parallel = |a: f64, b: f64| a * b / (a + b);
    for (text, between) in [("", 0.6), ("1-2", parallel(0.1, 0.6)), ("1-4", parallel(0.3, 0.4) + 0.2)] {
        assert!((peak(text) - (1.0 / 0.1 + 1.0 / (0.1 + between))).abs() < 1e-9, "{text}");
    }
}

#[test]
fn the_contained_cascade_loses_only_what_bus_6_must_supply() {
    let worst = |text| attempt("stop-a-cascade", text).check.worst_blackout_mw.unwrap();
    assert!((worst("2-3 3-5") - (760.0 - 150.0 - 360.0)).abs() < 1e-6);
    assert!(["", "2-6", "4-6"].map(worst).iter().all(|&lost| lost > 600.0));
}

/// Every set of circuits on these corridors that costs less than `limit`, as text.
fn plans_below(corridors: &[Corridor], limit: f64) -> Vec<String> {
    let Some((corridor, rest)) = corridors.split_first() else { return vec![String::new()] };
    let mut plans = Vec::new();
    for count in (0..=corridor.max_new).filter(|&count| f64::from(count) * corridor.cost < limit) {
        let own = format!("{}-{} ", corridor.from, corridor.to).repeat(count as usize);
        let others = plans_below(rest, limit - f64::from(count) * corridor.cost);
        plans.extend(others.into_iter().map(|other| other + &own));
    }
    plans
}

#[test]
fn every_plan_cheaper_than_the_answer_fails() {
    for name in ["connect-bus-6", "harmful-line", "stop-a-cascade", "fault-current"] {
        let exercise = exercise(name);
        let best = attempt(name, exercise.answer.as_deref().unwrap()).check.cost.total;
        let cheaper = plans_below(&exercise.study.network.corridors, best);
        assert!(cheaper.len() > 3, "{name}");
        for text in cheaper {
            let marked = grade(&exercise, 0, &plan(&exercise, &text), Some(best), &Quiet::default());
            assert_eq!(marked.unwrap().verdict, Verdict::Fails, "{name}: {text}");
        }
    }
}

#[test]
fn points_for_cost_fall_to_nothing_at_twice_the_best() {
    let share = |cost| Marking::default().share(cost, Some(100.0));
    assert_eq!([90.0, 100.5].map(share), [(Verdict::Solved, 1.0); 2]);
    assert_eq!([150.0, 200.0, 900.0].map(|cost| share(cost).1), [0.75, 0.5, 0.5]);
    assert_eq!(Marking::default().share(5.0, Some(0.0)), (Verdict::Costly, 0.5));
    assert_eq!(Marking::default().share(5.0, None), (Verdict::Solved, 1.0));
    // 50 + 50 * (2 - 200 / 110)
    assert_eq!(attempt("connect-bus-6", "2-6x4 3-5 4-6x2").points, 59.09);
    assert_eq!(attempt("connect-bus-6", "4-6x3").points, 0.0);
}

#[test]
fn variants_differ_within_the_spread_and_keep_the_power_factor() {
    let exercise = with_variants("connect-bus-6");
    let original = loads(&exercise, 0);
    assert_eq!(original, [80.0, 240.0, 40.0, 160.0, 240.0, 0.0]);
    for variant in 1..=30 {
        assert_ne!(loads(&exercise, variant), loads(&exercise, variant - 1));
        for (bus, before) in exercise.study_of(variant).unwrap().network.buses.iter().zip(&original) {
            assert!((bus.pd_mw - before).abs() <= 0.1 * before);
            assert!((bus.qd_mvar - 0.2 * bus.pd_mw).abs() < 1e-9);
        }
    }
    assert!(exercise.study_of(31).is_err());
}

#[test]
fn a_fixed_dispatch_keeps_its_total_demand() {
    let mut exercise = with_variants("connect-bus-6");
    exercise.study.operation.dispatch = "fixed".into();
    assert_ne!(loads(&exercise, 7), loads(&exercise, 0));
    assert!((loads(&exercise, 7).iter().sum::<f64>() - 760.0).abs() < 1e-9);
}

#[test]
fn an_exercise_survives_its_file() {
    for (_, exercise) in builtin_exercises().unwrap() {
        assert_eq!(Exercise::parse(&exercise.to_json().to_string()).unwrap(), exercise);
    }
}

#[test]
fn a_bad_exercise_is_refused_with_its_cause() {
    let file = exercise("connect-bus-6").to_json();
    for (field, value, cause) in [
        ("version", json!(2), "newer Gridwright"),
        ("format", json!("gridwright-study"), "not an exercise"),
        ("title", json!(" "), "needs a title"),
        ("variants", json!(5000), "from 0 to 1000"),
        ("hints", json!("one"), "hints"),
        ("answer", json!("1-9"), "no bus 9"),
        (
            "study",
            json!({"extends": "garver", "network": {"corridors": {"*": {"max_new": 0}}}}),
            "nothing to build",
        ),
    ] {
        let message = Exercise::parse(&changed(file.clone(), field, value).to_string()).unwrap_err().message;
        assert!(message.contains(cause), "{message}");
    }
    let wrong = Exercise { answer: Some("4-6".into()), ..exercise("connect-bus-6") };
    assert!(wrong.variant(0, &Quiet::default()).unwrap_err().message.contains("own answer does not work"));
}

#[test]
fn a_sound_hand_in_is_accepted_whatever_else_it_claims() {
    let exercise = with_variants("connect-bus-6");
    let file = changed(hand_in(&exercise, 2), "points", json!(100));
    assert_eq!(refusal(&exercise, &[], &file), None);
    assert_eq!(refusal(&exercise, &["Student B", " student  a"], &file), None);
    assert_eq!(refusal(&Exercise { title: "Renamed".into(), ..exercise }, &[], &file), None);
}

#[test]
fn each_bad_hand_in_gets_its_own_reason() {
    let set = with_variants("connect-bus-6");
    let file = hand_in(&set, 2);
    let too_many = json!({"circuits": [{"from": 2, "to": 6, "count": 9}]});
    for (bad, cause) in [
        (json!([]), "not a hand-in"),
        (set.to_json(), "not a hand-in"),
        (changed(file.clone(), "version", json!(9)), "newer Gridwright"),
        (changed(file.clone(), "plan", json!(3)), "damaged"),
        (changed(file.clone(), "plan", too_many), "room for 4"),
        (changed(file.clone(), "student", json!("")), "student's name"),
        (changed(file.clone(), "variant", json!(5)), "says variant 5, but was worked on variant 2"),
        (hand_in(&with_variants("n-1"), 2), "another exercise, \"Survive any one outage\""),
        (hand_in(&Exercise { seed: 2, ..set.clone() }, 2), "another edition"),
        (hand_in(&Exercise { variants: 40, ..set.clone() }, 35), "no variant 35"),
        (hand_in(&exercise("connect-bus-6"), 0), "not for a numbered variant"),
    ] {
        let reason = refusal(&set, &[], &bad).unwrap_or_default();
        assert!(reason.contains(cause), "{cause}: {reason}");
    }
    assert!(refusal(&set, &["Student A"], &file).unwrap().contains("Student A has variant 1"));
    assert!(refusal(&set, &["Student B"], &file).unwrap().contains("not on the class list"));
}

#[test]
fn a_hand_in_cut_short_or_garbled_anywhere_never_panics() {
    let exercise = with_variants("connect-bus-6");
    let bytes = hand_in(&exercise, 2).to_string().into_bytes();
    for at in 0..bytes.len() {
        assert!(receive(&exercise, &[], &bytes[..at]).refusal.is_some());
        let mut garbled = bytes.clone();
        garbled[at] = b"9\"}\xff"[at % 4];
        let Submission { hand_in, refusal } = receive(&exercise, &[], &garbled);
        assert!(hand_in.is_some() || refusal.is_some());
    }
}

#[test]
fn names_match_across_case_and_spacing() {
    let set = with_variants("connect-bus-6");
    for (written, listed) in
        [("studenta", "Student\u{a0}A\u{200b}"), ("GROSS", "Groß"), ("İLK", "ilk"), ("ΟΔΟΣ Α", "οδος α")]
    {
        let file = changed(hand_in(&set, 2), "student", json!(written));
        assert_eq!(refusal(&set, &["", listed], &file), None, "{written}");
    }
}

#[test]
fn a_tally_follows_aliases_and_tells_namesakes_apart() {
    use marking::{MarkRow, MarkVerdict::*};
    let marked = |student: &str, variant| MarkRow {
        student: Some(student.into()),
        variant: Some(variant),
        verdict: Solved,
        points: Some(100.0),
        ..MarkRow::default()
    };
    let class = ["Student A", "", "Student A", "Student B", "Student C", "Student A"].map(String::from);
    let rows = vec![marked("student a", 3), marked("Student A", 1), marked("Bee", 4), marked("Sea", 5)];
    let rows = tally(&with_variants("connect-bus-6"), &class, &[("BEE".into(), 4)], rows);
    let found: Vec<_> =
        rows.iter().map(|row| (row.listed_as.as_deref(), row.variant.unwrap(), row.verdict)).collect();
    let [a, b, c] = ["Student A", "Student B", "Student C"].map(Some);
    assert_eq!(
        found,
        [
            (a, 3, Solved),
            (a, 1, Solved),
            (b, 4, Solved),
            (None, 5, Refused),
            (c, 5, Missing),
            (a, 6, Missing)
        ]
    );
    assert_eq!(rows[0].remark, "");
    assert_eq!(rows[3].remark, "Sea is not on the class list. Variant 5 was given to Student C.");
}

/// Exercises as release 0.1 saved them, each with a hand-in that it wrote.
fn released() -> Vec<(Exercise, Value)> {
    let pairs: Vec<Value> =
        serde_json::from_str(include_str!("../../../tests/fixtures/classroom-v1.json")).unwrap();
    let open = |exercise: &Value| match exercise.as_str() {
        Some(name) => builtin_exercise(name).unwrap(),
        None => Exercise::parse(&exercise.to_string()).unwrap(),
    };
    pairs.iter().map(|pair| (open(&pair["exercise"]), pair["hand_in"].clone())).collect()
}

#[test]
fn hand_ins_of_the_first_release_are_accepted_for_their_own_exercise_alone() {
    let pairs = released();
    assert_eq!(pairs.len(), 10);
    for (own, (_, file)) in pairs.iter().enumerate() {
        for (index, (exercise, _)) in pairs.iter().enumerate() {
            assert_eq!(refusal(exercise, &[], file).is_none(), index == own, "{own} for {index}");
        }
    }
}

/// If this fails, a default or the name of a field has changed, and hand-ins already made no longer mark.
#[test]
fn a_fingerprint_stays_the_same_from_release_to_release() {
    let now = |(exercise, _): &(Exercise, Value)| fingerprint::Fingerprints::of(exercise).of_variant(2);
    assert_eq!(
        released()[8..].iter().map(now).collect::<Vec<_>>(),
        ["2-dbc2e125c739ca6a", "2-3743213821947658"]
    );
}
