//! The workflows under a simulated host, which speaks JSON as the real ones do and has a clock of its own.

mod limits;
mod results;

use crate::api::{self, WorkflowRun};
use crate::formats::builtin;
use crate::numeric::random;
use crate::planning::Host;
use crate::study::{Security, Study};
use rand::RngExt;
use serde_json::{Value, json};

/// Time stands still within a task, so its result depends on the request alone.
struct Timeless;

impl Host for Timeless {
    fn now_ms(&self) -> f64 {
        0.0
    }

    fn emit(&mut self, _: Value) {}
}

struct Pending {
    id: u64,
    command: String,
    request: Value,
}

struct Simulation {
    run: WorkflowRun,
    now_ms: f64,
    stop: &'static str,
    pending: Vec<Pending>,
    progress: Vec<Value>,
    notices: Vec<Value>,
    end: Value,
}

impl Simulation {
    fn new(name: &str, request: &Value, workers: usize) -> Self {
        Self::with_files(name, request, Vec::new(), workers)
    }

    fn with_files(name: &str, request: &Value, files: Vec<Vec<u8>>, workers: usize) -> Self {
        let run = WorkflowRun::open(name, request, files, workers, true).unwrap();
        let (pending, progress, notices) = Default::default();
        let mut simulation =
            Self { run, now_ms: 0.0, stop: "no", pending, progress, notices, end: Value::Null };
        simulation.step(json!([]));
        simulation
    }

    fn step(&mut self, events: Value) {
        let news = json!({ "now_ms": self.now_ms, "stop": self.stop, "events": events });
        let step = json!(self.run.step(serde_json::from_value(news).unwrap(), &mut Timeless).unwrap());
        let list = |key: &str| step[key].as_array().unwrap().iter();
        self.pending.retain(|task| !list("cancel").any(|id| *id == task.id));
        self.pending.extend(list("start").map(|order| Pending {
            id: order["id"].as_u64().unwrap(),
            command: order["command"].as_str().unwrap().into(),
            request: parsed(&order["request"]),
        }));
        self.progress.extend(list("progress").map(parsed));
        self.notices.extend(list("notices").cloned());
        self.end = step["end"].clone();
    }

    fn wait(&mut self, ms: f64) {
        self.now_ms += ms;
        self.step(json!([]));
    }

    fn stop(&mut self, stop: &'static str) {
        self.stop = stop;
        self.step(json!([]));
    }

    /// What a worker would answer to a pending task.
    fn reply(&self, place: usize) -> Value {
        let Pending { command, request, .. } = &self.pending[place];
        api::call(command, request.clone(), &[], &mut Timeless).unwrap()
    }

    fn tell(&mut self, place: usize, kind: &str, text: String) {
        let id = if kind == "progress" { self.pending[place].id } else { self.pending.remove(place).id };
        self.step(json!([{ "id": id, "kind": kind, "text": text }]));
    }

    fn complete(&mut self, place: usize) {
        self.tell(place, "done", self.reply(place).to_string());
    }

    fn kill(&mut self, place: usize) {
        self.tell(place, "crashed", "A worker failed.".into());
    }

    fn complete_until(&mut self, command: &str) {
        while self.pending[0].command != command {
            self.complete(0);
        }
    }

    /// Completes the tasks in an order that the seed picks.
    fn finish(&mut self, seed: u32) -> Value {
        let mut random = random::stream(seed, 0);
        while self.end.is_null() {
            self.complete(random.random_range(0..self.pending.len()));
        }
        self.result()
    }

    fn result(&self) -> Value {
        assert_eq!(self.end["kind"], "done", "{}", self.end);
        assert!(self.pending.is_empty());
        parsed(&self.end["text"])
    }
}

fn parsed(text: &Value) -> Value {
    serde_json::from_str(text.as_str().unwrap()).unwrap()
}

fn garver(security: Security) -> Study {
    let mut study = builtin("garver").unwrap();
    (study.criteria.security, study.search.evaluations, study.search.prove) = (security, Some(150), false);
    study
}

fn planning(study: &Study) -> Value {
    json!({ "study": study, "fresh_paths": true })
}
