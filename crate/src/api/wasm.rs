//! The boundary with JavaScript. Nothing else in the crate touches it.

use crate::planning::Host;
use js_sys::{Function, Reflect, Uint8Array};
use serde::Serialize;
use serde_json::Value;
use wasm_bindgen::prelude::*;
use web_sys::Performance;

struct JsHost<'a> {
    clock: Performance,
    on_progress: &'a Function,
}

impl Host for JsHost<'_> {
    fn now_ms(&self) -> f64 {
        self.clock.now()
    }

    fn emit(&mut self, event: Value) {
        // A listener that throws must not end the work it listens to.
        if let Err(error) = to_js(&event).and_then(|event| self.on_progress.call1(&JsValue::NULL, &event)) {
            web_sys::console::error_1(&error);
        }
    }
}

fn to_js(value: &Value) -> Result<JsValue, JsValue> {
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
) -> Result<JsValue, JsValue> {
    let request = serde_wasm_bindgen::from_value(request).map_err(input_error)?;
    let files: Vec<Vec<u8>> = files.iter().map(Uint8Array::to_vec).collect();
    // Pages, workers and Node all have a global `performance`, but no one way to the global scope's type.
    let clock = Reflect::get(&js_sys::global(), &"performance".into())?.unchecked_into();
    let response = super::call(command, request, &files, &mut JsHost { clock, on_progress });
    to_js(&response.map_err(input_error)?)
}
