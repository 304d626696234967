//! Tasks of one type, side by side.

use super::{Completion, Context, Event, Halt, Task};
use std::collections::BTreeMap;
use std::marker::PhantomData;

/// As an estimate of time: never run it on the workflow's own thread.
pub(crate) const ON_WORKERS: f64 = f64::INFINITY;

/// A task that is waiting in the host's queue starts without a round trip to the workflow.
const TASKS_PER_WORKER: usize = 2;

/// The tasks under way, each under an index of the workflow's choosing. Dropping it cancels them.
pub(crate) struct Batch<'c, T> {
    context: &'c Context,
    /// The task's id and its index.
    running: Vec<(u32, usize)>,
    task: PhantomData<T>,
}

pub(crate) enum Update<T: Task> {
    Progress(usize, T::Progress),
    Done(usize, T::Reply),
    /// Its worker died.
    Lost(usize, String),
    /// All news is in, so nothing is lost by cancelling now. It comes several times a second.
    Tick,
}

impl<'c, T: Task> Batch<'c, T> {
    pub fn new(context: &'c Context) -> Self {
        Self { context, running: Vec::new(), task: PhantomData }
    }

    pub fn is_empty(&self) -> bool {
        self.running.is_empty()
    }

    pub fn has_idle_worker(&self) -> bool {
        self.running.len() < self.context.workers
    }

    pub fn start(&mut self, index: usize, task: T, estimate_ms: f64) {
        self.running.push((self.context.start(Box::new(task), estimate_ms), index));
    }

    /// Cancels the tasks from this index on.
    pub fn cancel_from(&mut self, first: usize) {
        for (id, _) in self.running.extract_if(.., |&mut (_, index)| index >= first) {
            self.context.cancel(id);
        }
    }

    /// Waits for news. A task that is refused halts the workflow.
    pub async fn next(&mut self) -> Result<Update<T>, Halt> {
        loop {
            let Some((id, event)) = self.context.next().await else { return Ok(Update::Tick) };
            // News may still arrive of a task that has been cancelled.
            let Some(place) = self.running.iter().position(|task| task.0 == id) else { continue };
            let index = self.running[place].1;
            if !matches!(event, Event::Progress(_)) {
                self.running.remove(place);
            }
            return match event {
                Event::Progress(progress) => Ok(Update::Progress(index, progress.read()?)),
                Event::Done(reply) => Ok(Update::Done(index, reply.read()?)),
                Event::Refused(refusal) => Err(refusal.into()),
                Event::Lost(cause) => Ok(Update::Lost(index, cause)),
            };
        }
    }
}

impl<T> Drop for Batch<'_, T> {
    fn drop(&mut self) {
        self.running.iter().for_each(|&(id, _)| self.context.cancel(id));
    }
}

/// What has come of a fixed number of tasks, by index.
pub(crate) struct Spread<T: Task> {
    pub replies: BTreeMap<usize, T::Reply>,
    /// The last report of each task that is under way.
    pub progress: BTreeMap<usize, T::Progress>,
    /// Why a task was given up: it lost its worker twice.
    pub losses: Vec<String>,
    total: usize,
}

impl<T: Task> Spread<T> {
    pub fn completion(&self) -> Completion {
        Completion { done: self.replies.len() + self.losses.len(), total: self.total }
    }

    /// Every reply in order, or why one is missing.
    pub fn all(mut self) -> Result<Vec<T::Reply>, Halt> {
        if self.replies.len() < self.total {
            return Err(self.losses.pop().map_or(Halt::Stopped, Halt::Crashed));
        }
        Ok(self.replies.into_values().collect())
    }
}

impl Context {
    /// Runs tasks 0 to `total`, each thought to take `estimate_ms`, for as long as `goes_on` says so.
    /// It is asked at the start and at every tick. A task whose worker dies is run once more.
    pub async fn spread<T: Task>(
        &self,
        total: usize,
        estimate_ms: f64,
        task: impl Fn(usize) -> T,
        mut goes_on: impl FnMut(&Spread<T>) -> bool,
    ) -> Result<Spread<T>, Halt> {
        let mut spread =
            Spread { replies: BTreeMap::new(), progress: BTreeMap::new(), losses: Vec::new(), total };
        let (mut batch, mut next, mut repeated) = (Batch::new(self), 0, Vec::new());
        let mut wanted = goes_on(&spread);
        while wanted {
            while next < total && batch.running.len() < TASKS_PER_WORKER * self.workers {
                batch.start(next, task(next), estimate_ms);
                next += 1;
            }
            if batch.is_empty() {
                goes_on(&spread);
                break;
            }
            match batch.next().await? {
                Update::Progress(index, progress) => drop(spread.progress.insert(index, progress)),
                Update::Done(index, reply) => {
                    spread.progress.remove(&index);
                    spread.replies.insert(index, reply);
                }
                Update::Lost(index, cause) if repeated.contains(&index) => spread.losses.push(cause),
                Update::Lost(index, _) => {
                    repeated.push(index);
                    batch.start(index, task(index), ON_WORKERS);
                }
                Update::Tick => wanted = goes_on(&spread),
            }
        }
        Ok(spread)
    }

    /// Runs one task, unless the run is stopped. `on_tick` keeps the progress reports coming.
    pub async fn call<T: Task + Clone>(
        &self,
        task: T,
        estimate_ms: f64,
        on_tick: impl Fn(),
    ) -> Result<T::Reply, Halt> {
        let goes_on = |_: &Spread<T>| {
            on_tick();
            !self.is_stopped()
        };
        self.spread(1, estimate_ms, |_| task.clone(), goes_on).await?.all()?.pop().ok_or(Halt::Stopped)
    }
}
