//! What a workflow sees of its host.

use super::Stop;
use super::task::{AnyTask, Event};
use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::task::Poll;

/// The shortest time between progress reports that are costly to make.
const REPORT_EVERY_MS: f64 = 80.0;

/// Tasks that are thought to take no longer than this in all, in one step, run on the workflow's own
/// thread: handing them to a worker would cost more than it saves.
const LIGHT_WORK_MS: f64 = 50.0;
/// What any task takes to set up.
const LEAST_TASK_MS: f64 = 1.0;

pub(crate) type Numbered<T> = (u32, T);

/// A workflow's only way to the outside, so that the same inputs always lead to the same tasks.
#[derive(Default)]
pub(crate) struct Context {
    /// How many tasks the host runs at once.
    pub workers: usize,
    /// The bytes of any files that the request speaks of.
    pub files: Vec<Vec<u8>>,
    pub(super) now_ms: Cell<f64>,
    pub(super) stop: Cell<Stop>,
    /// None is a tick: all the news of this step has been told.
    pub(super) inbox: RefCell<VecDeque<Option<Numbered<Event>>>>,
    pub(super) outbox: RefCell<Outbox>,
    tasks: Cell<u32>,
    reported_ms: Cell<f64>,
    noticed: RefCell<Vec<String>>,
}

/// What a workflow has asked for in this step.
#[derive(Default)]
pub(super) struct Outbox {
    pub start: Vec<Numbered<Box<dyn AnyTask>>>,
    pub light: VecDeque<Numbered<Box<dyn AnyTask>>>,
    light_ms: f64,
    pub cancel: Vec<u32>,
    pub notices: Vec<String>,
}

impl Context {
    pub(super) fn new(workers: usize, files: Vec<Vec<u8>>) -> Self {
        Self { workers: workers.max(1), files, ..Self::default() }
    }

    /// Since the run began.
    pub fn now_ms(&self) -> f64 {
        self.now_ms.get()
    }

    pub fn is_stopped(&self) -> bool {
        self.has_reached(Stop::Asked)
    }

    pub fn has_reached(&self, stop: Stop) -> bool {
        self.stop.get() >= stop
    }

    /// Whether it is time for another large progress report. A yes starts the wait for the next,
    /// but holds for the moment, since a workflow within another asks just before that one does.
    pub fn report_is_due(&self) -> bool {
        if self.now_ms() - self.reported_ms.get() >= REPORT_EVERY_MS {
            self.reported_ms.set(self.now_ms());
        }
        self.reported_ms.get() == self.now_ms()
    }

    /// Tells the user something that cannot wait for the result, once in a run.
    pub fn notify(&self, notice: &str) {
        let mut noticed = self.noticed.borrow_mut();
        if !noticed.iter().any(|earlier| earlier == notice) {
            noticed.push(notice.into());
            self.outbox.borrow_mut().notices.push(notice.into());
        }
    }

    pub(super) fn start(&self, task: Box<dyn AnyTask>, estimate_ms: f64) -> u32 {
        let (id, mut outbox) = (self.tasks.replace(self.tasks.get() + 1), self.outbox.borrow_mut());
        let light_ms = outbox.light_ms + estimate_ms.max(LEAST_TASK_MS);
        if light_ms <= LIGHT_WORK_MS {
            outbox.light_ms = light_ms;
            outbox.light.push_back((id, task));
        } else {
            outbox.start.push((id, task));
        }
        id
    }

    pub(super) fn cancel(&self, id: u32) {
        let mut outbox = self.outbox.borrow_mut();
        let waiting = outbox.start.len() + outbox.light.len();
        outbox.start.retain(|task| task.0 != id);
        outbox.light.retain(|task| task.0 != id);
        if outbox.start.len() + outbox.light.len() == waiting {
            outbox.cancel.push(id);
        }
    }

    /// The one place where a workflow waits.
    pub(super) async fn next(&self) -> Option<Numbered<Event>> {
        std::future::poll_fn(|_| self.inbox.borrow_mut().pop_front().map_or(Poll::Pending, Poll::Ready)).await
    }
}
