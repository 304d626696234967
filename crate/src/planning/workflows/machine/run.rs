//! One run of a workflow, a step at a time.

use super::context::Numbered;
use super::task::AnyTask;
use super::{Context, Event, Halt, Stop};
use crate::planning::Host;
use std::collections::VecDeque;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{self, Poll, Waker};

/// What has happened since the last step.
#[derive(Default)]
pub(crate) struct Input {
    /// Since the run began.
    pub now_ms: f64,
    pub stop: Stop,
    pub events: Vec<Numbered<Event>>,
}

/// What the host is to do next.
pub(crate) struct Step<T> {
    pub start: Vec<Numbered<Box<dyn AnyTask>>>,
    pub cancel: Vec<u32>,
    pub notices: Vec<String>,
    /// With it the run is over.
    pub outcome: Option<Result<T, Halt>>,
}

type Machine<'a, T> = Pin<Box<dyn Future<Output = Result<T, Halt>> + 'a>>;

pub(crate) struct Run<'a, T> {
    context: Rc<Context>,
    /// None once it has ended.
    machine: Option<Machine<'a, T>>,
}

impl<'a, T> Run<'a, T> {
    pub fn new(
        workers: usize,
        files: Vec<Vec<u8>>,
        workflow: impl AsyncFnOnce(&Context) -> Result<T, Halt> + 'a,
    ) -> Self {
        let context = Rc::new(Context::new(workers, files));
        let own = Rc::clone(&context);
        Self { context, machine: Some(Box::pin(async move { workflow(&own).await })) }
    }

    /// Tells the workflow the news, and lets it go on until it must wait. `host` serves its light tasks.
    pub fn step(&mut self, input: Input, host: &mut dyn Host) -> Step<T> {
        let (context, began_ms) = (&self.context, host.now_ms());
        context.stop.set(input.stop);
        context.now_ms.set(context.now_ms().max(input.now_ms));
        context.inbox.borrow_mut().extend(input.events.into_iter().map(Some));
        let (mut outcome, mut ticked) = (None, false);
        while let Some(machine) = &mut self.machine {
            if let Poll::Ready(end) = machine.as_mut().poll(&mut task::Context::from_waker(Waker::noop())) {
                (outcome, self.machine) = (Some(end), None);
                break;
            }
            let light = context.outbox.borrow_mut().light.pop_front();
            let news = light.map(|(id, task)| (id, task.run_here(host)));
            if news.is_some() {
                context.now_ms.set(context.now_ms().max(input.now_ms + host.now_ms() - began_ms));
            } else if std::mem::replace(&mut ticked, true) {
                break;
            }
            context.inbox.borrow_mut().push_back(news);
        }
        let outbox = context.outbox.take();
        Step { start: outbox.start, cancel: outbox.cancel, notices: outbox.notices, outcome }
    }

    /// Runs it to its end on this thread, one task after another. `host` hears the tasks' progress.
    pub fn finish(mut self, host: &mut dyn Host) -> Result<T, Halt> {
        let started_ms = host.now_ms();
        let (mut queue, mut events) = (VecDeque::new(), Vec::new());
        loop {
            let step = self.step(Input { now_ms: host.now_ms() - started_ms, stop: Stop::No, events }, host);
            if let Some(outcome) = step.outcome {
                return outcome;
            }
            queue.extend(step.start);
            queue.retain(|(id, _)| !step.cancel.contains(id));
            events = Vec::from_iter(queue.pop_front().map(|(id, task)| (id, task.run_here(host))));
        }
    }
}
