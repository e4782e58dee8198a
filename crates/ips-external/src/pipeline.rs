//! Two steps of work on a thread each, so that they overlap with each other and with the caller.
//!
//! The jobs travel in boxes without their type. Channels and threads take long to compile, and so they are compiled
//! once, and not for each type of element.

use crate::error::{Error, Result};
use std::any::Any;
use std::marker::PhantomData;
use std::sync::mpsc::{Sender, channel};
use std::thread::{self, JoinHandle};

type Job = Box<dyn Any + Send>;
type Step = Box<dyn FnMut(Job) -> Result<Job> + Send>;
type Results = Box<dyn Iterator<Item = Result<Job>> + Send>;

/// What is sent comes back in the same order, after both steps.
pub struct Pipeline<In, Out> {
    untyped: Untyped,
    types: PhantomData<fn(In) -> Out>,
}

impl<In: Send + 'static, Out: Send + 'static> Pipeline<In, Out> {
    pub fn start<Between: Send + 'static>(
        first: impl FnMut(In) -> Result<Between> + Send + 'static,
        second: impl FnMut(Between) -> Result<Out> + Send + 'static,
    ) -> Self {
        Self { untyped: Untyped::start(boxed(first), boxed(second)), types: PhantomData }
    }

    pub fn send(&self, job: In) {
        self.untyped.send(Box::new(job));
    }

    /// Waits for the oldest job. A panic in a step goes on here.
    pub fn receive(&mut self) -> Result<Out> {
        self.untyped.receive().map(unboxed)
    }
}

fn boxed<In: 'static, Out: Send + 'static>(
    mut step: impl FnMut(In) -> Result<Out> + Send + 'static,
) -> Step {
    Box::new(move |job| Ok(Box::new(step(unboxed(job))?)))
}

fn unboxed<T: 'static>(job: Job) -> T {
    *job.downcast().expect("each step gets the type that the one before it makes")
}

struct Untyped {
    // The channels are dropped first, which tells the threads to end.
    input: Sender<Job>,
    output: Results,
    threads: Threads,
}

impl Untyped {
    fn start(first: Step, mut second: Step) -> Self {
        let mut threads = Threads(Vec::new());
        let (input, jobs) = channel();
        let between = threads.work_ahead(Box::new(jobs.into_iter().map(first)));
        let output = threads.work_ahead(Box::new(between.map(move |job| second(job?))));
        Self { input, output, threads }
    }

    fn send(&self, job: Job) {
        // If a thread has ended, `receive` says why.
        let _ = self.input.send(job);
    }

    fn receive(&mut self) -> Result<Job> {
        self.output.next().unwrap_or_else(|| {
            self.input = channel().0;
            while let Some(thread) = self.threads.0.pop() {
                thread.join().unwrap_or_else(|payload| std::panic::resume_unwind(payload));
            }
            Err(Error::Panicked)
        })
    }
}

struct Threads(Vec<JoinHandle<()>>);

impl Threads {
    /// Has a new thread compute `results` ahead of need, up to the first error. If no thread can start, each is
    /// computed by whoever asks for it.
    fn work_ahead(&mut self, results: Results) -> Results {
        let (hand_over, take_over) = channel::<Results>();
        let (sender, output) = channel();
        let work = move || {
            for result in take_over.recv().into_iter().flatten() {
                let has_failed = result.is_err();
                if sender.send(result).is_err() || has_failed {
                    break;
                }
            }
        };
        self.0.extend(thread::Builder::new().name("ips-external".into()).spawn(work));
        match hand_over.send(results) {
            Ok(()) => Box::new(output.into_iter()),
            Err(refused) => refused.0,
        }
    }
}

impl Drop for Threads {
    fn drop(&mut self) {
        self.0.drain(..).for_each(|thread| drop(thread.join()));
    }
}
