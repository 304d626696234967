//! The boundary with JavaScript. Nothing else in the crate touches it.

use crate::numeric::milp::{Milp, MilpOptions, MilpSolution, MilpSolver, Watcher};
use crate::planning::Host;
use js_sys::{Function, JSON, Reflect, Uint8Array};
use serde::Serialize;
use serde_json::Value;
use std::rc::Rc;
use wasm_bindgen::prelude::*;
use web_sys::Performance;

#[wasm_bindgen]
extern "C" {
    /// A mixed-integer solver that lives in JavaScript.
    #[wasm_bindgen(typescript_type = "object")]
    #[derive(Clone)]
    pub type JsSolver;

    /// `watch` takes the bound and any new solution, and answers whether to stop.
    #[wasm_bindgen(method, catch, js_name = solve)]
    fn run(
        this: &JsSolver,
        model: JsValue,
        options: JsValue,
        watch: &mut dyn FnMut(f64, Vec<f64>) -> bool,
    ) -> Result<JsValue, JsValue>;
}

impl MilpSolver for JsSolver {
    fn solve(&self, model: &Milp, options: &MilpOptions, watcher: &mut Watcher) -> MilpSolution {
        let mut watch =
            |bound, values: Vec<f64>| watcher(bound, (!values.is_empty()).then_some(&values)).is_break();
        let mut attempt = || -> Result<MilpSolution, JsValue> {
            Ok(serde_wasm_bindgen::from_value(self.run(to_js(model)?, to_js(options)?, &mut watch)?)?)
        };
        attempt().inspect_err(web_sys::console::error_1).unwrap_or_default()
    }
}

struct JsHost<'a> {
    solver: Option<JsSolver>,
    clock: Performance,
    on_progress: &'a Function,
}

impl Host for JsHost<'_> {
    fn now_ms(&self) -> f64 {
        self.clock.now()
    }

    fn emit(&mut self, event: Value) {
        // A listener that throws must not end the work it listens to.
        if let Err(error) = write(&event).and_then(|event| self.on_progress.call1(&JsValue::NULL, &event)) {
            web_sys::console::error_1(&error);
        }
    }

    fn milp_solver(&self) -> Option<Rc<dyn MilpSolver>> {
        Some(Rc::new(self.solver.clone()?))
    }
}

/// Studies and results cross as JSON text, which is several times faster than field by field.
fn read(value: &JsValue) -> Result<Value, JsValue> {
    let text = JSON::stringify(value).ok().and_then(|text| text.as_string());
    serde_json::from_str(&text.ok_or_else(|| input_error("The request is not plain data."))?)
        .map_err(input_error)
}

fn write(value: &Value) -> Result<JsValue, JsValue> {
    JSON::parse(&value.to_string())
}

/// A model crosses directly, since JSON has no infinite bounds.
fn to_js(value: &impl Serialize) -> Result<JsValue, JsValue> {
    Ok(value.serialize(&serde_wasm_bindgen::Serializer::json_compatible())?)
}

/// An error that hosts can tell from a fault in the engine.
fn input_error(message: impl ToString) -> JsValue {
    let error = js_sys::Error::new(&message.to_string());
    error.set_name("InputError");
    error.into()
}

#[wasm_bindgen(start)]
fn start() {
    console_error_panic_hook::set_once();
}

/// Runs a command. Bad input throws an error named `InputError`.
#[wasm_bindgen]
pub fn call(
    command: &str,
    request: JsValue,
    files: Vec<Uint8Array>,
    on_progress: &Function,
    solver: Option<JsSolver>,
) -> Result<JsValue, JsValue> {
    let request = read(&request)?;
    let files: Vec<Vec<u8>> = files.iter().map(Uint8Array::to_vec).collect();
    // Pages, workers and Node all have a global `performance`, but no one way to the global scope's type.
    let clock = Reflect::get(&js_sys::global(), &"performance".into())?.unchecked_into();
    let response = super::call(command, request, &files, &mut JsHost { solver, clock, on_progress });
    write(&response.map_err(input_error)?)
}
