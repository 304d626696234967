//! The boundary with JavaScript. Nothing else in the crate touches it.

use super::WorkflowRun;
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
    on_progress: &'a dyn Fn(&Value) -> Result<JsValue, JsValue>,
}

fn clock() -> Result<Performance, JsValue> {
    // Pages, workers and Node all have a global `performance`, but no one way to the global scope's type.
    Ok(Reflect::get(&js_sys::global(), &"performance".into())?.unchecked_into())
}

impl Host for JsHost<'_> {
    fn now_ms(&self) -> f64 {
        self.clock.now()
    }

    fn emit(&mut self, event: Value) {
        // A listener that throws must not end the work it listens to.
        if let Err(error) = (self.on_progress)(&event) {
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
    let on_progress = &|event: &Value| on_progress.call1(&JsValue::NULL, &write(event)?);
    let mut host = JsHost { solver, clock: clock()?, on_progress };
    write(&super::call(command, request, &bytes(&files), &mut host).map_err(input_error)?)
}

/// As `call`, for a workflow's task. Its request, progress and reply stay JSON text between the engines.
#[wasm_bindgen]
pub fn run_task(
    command: &str,
    request: String,
    on_progress: &Function,
    solver: Option<JsSolver>,
) -> Result<String, JsValue> {
    let parsed = serde_json::from_str(&request).map_err(input_error)?;
    drop(request);
    let on_progress = &|event: &Value| on_progress.call1(&JsValue::NULL, &event.to_string().into());
    let mut host = JsHost { solver, clock: clock()?, on_progress };
    Ok(super::call(command, parsed, &[], &mut host).map_err(input_error)?.to_string())
}

/// One run of a workflow.
#[wasm_bindgen]
pub struct Workflow(WorkflowRun);

#[wasm_bindgen]
impl Workflow {
    #[wasm_bindgen(constructor)]
    pub fn new(
        name: &str,
        request: JsValue,
        files: Vec<Uint8Array>,
        workers: usize,
        listens: bool,
    ) -> Result<Self, JsValue> {
        WorkflowRun::open(name, &read(&request)?, bytes(&files), workers, listens)
            .map(Self)
            .map_err(input_error)
    }

    /// Takes `WorkflowNews`, and gives a `WorkflowStep`.
    pub fn step(&mut self, news: JsValue) -> Result<JsValue, JsValue> {
        let mut host = JsHost { solver: None, clock: clock()?, on_progress: &|_| Ok(JsValue::NULL) };
        to_js(&self.0.step(serde_wasm_bindgen::from_value(news)?, &mut host).map_err(input_error)?)
    }
}

fn bytes(files: &[Uint8Array]) -> Vec<Vec<u8>> {
    files.iter().map(Uint8Array::to_vec).collect()
}
