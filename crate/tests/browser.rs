//! The engine as WebAssembly in a real browser, through the boundary that the hosts use.
#![cfg(target_arch = "wasm32")]

use gridwright::api::wasm::call;
use js_sys::{Array, Error, Function, JSON, Uint8Array};
use serde_json::{Value, json};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_test::{wasm_bindgen_test, wasm_bindgen_test_configure};

wasm_bindgen_test_configure!(run_in_browser);

/// The response, and every progress event.
fn ask(command: &str, request: Value, files: &[&str]) -> Result<(Value, Vec<Value>), Error> {
    let events = Array::new();
    let listener = Function::new_with_args("event", "this.push(event)").bind0(&events);
    let files = files.iter().map(|text| Uint8Array::from(text.as_bytes())).collect();
    let request = JSON::parse(&request.to_string()).unwrap();
    let response = call(command, request, files, listener.unchecked_ref(), None).map_err(Error::from)?;
    let read =
        |value: JsValue| serde_json::from_str(&String::from(JSON::stringify(&value).unwrap())).unwrap();
    Ok((read(response), events.iter().map(read).collect()))
}

fn answer(command: &str, request: Value) -> Value {
    ask(command, request, &[]).unwrap().0
}

fn study(name: &str, security: &str) -> Value {
    let mut study = answer("open", json!({ "name": name }))["study"].take();
    study["criteria"]["security"] = security.into();
    study
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[wasm_bindgen_test]
fn a_file_is_read_and_solved() {
    let file = "mpc.baseMVA = 100;
        mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 100 0 0 0 1 1 0 230 1 1.1 0.9];
        mpc.gen = [1 0 0 99 -99 1 100 1 200 0];
        mpc.branch = [1 2 0 0.1 0 0 0 0 0 0 1 -360 360];";
    let (opened, _) = ask("open", json!({ "name": "two.m" }), &[file]).unwrap();
    let flow = answer("flow", json!({ "study": opened["study"] }));
    // At unit power factor P = sin(2d) / 2x, and the load's voltage is cos(d).
    assert!((number(&flow["buses"][1]["vm_pu"]) - (0.2f64.asin() / 2.0).cos()).abs() < 1e-8);
}

#[wasm_bindgen_test]
fn searches_report_progress_and_reach_the_reference_costs() {
    for (name, target) in [("garver", 180.0), ("garver-ac", 173.47)] {
        let mut study = study(name, "circuit");
        study["search"]["target"] = target.into();
        let request = json!({ "study": study, "trial": 0, "time_limit_ms": 1e9 });
        let (trial, events) = ask("trial", request, &[]).unwrap();
        assert_eq!(events.last().unwrap()["best"], trial["best"]);

        let result = answer("conclude", json!({ "study": study, "trials": [trial] }));
        assert_eq!(result["status"], "feasible");
        assert!((target - 0.01..=target).contains(&number(&result["cost"]["total"])));
    }
}

#[wasm_bindgen_test]
fn bad_input_is_an_input_error() {
    let mut garbled = study("garver", "none");
    garbled["network"]["buses"][2]["pd_mw"] = "many".into();
    for (command, request, cause) in [
        ("open", json!({ "name": "graver" }), "graver"),
        ("flow", json!({ "study": garbled }), "buses[2].pd_mw"),
        ("fly", json!({}), "fly"),
    ] {
        let error = ask(command, request, &[]).unwrap_err();
        assert_eq!(String::from(error.name()), "InputError");
        assert!(String::from(error.message()).contains(cause));
    }
}

#[wasm_bindgen_test]
fn seeds_come_from_the_browser() {
    let seeds: Vec<Value> = (0..4).map(|_| answer("fresh_seed", json!({}))).collect();
    assert!(seeds.iter().any(|seed| *seed != seeds[0]));
}
