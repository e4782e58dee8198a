//! Two steps of work on a thread each, so that they overlap with each other and with the caller.

use crate::error::{Error, Result};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, JoinHandle};

/// What is sent comes back in the same order, after both steps.
pub struct Pipeline<In, Out> {
    // The channels are dropped first, which tells the threads to end.
    input: Sender<Result<In>>,
    output: Receiver<Result<Out>>,
    threads: Threads,
}

struct Threads(Vec<JoinHandle<()>>);

impl Threads {
    /// Starts a thread that puts all of `input` through `step`, and ends after the first error.
    fn start<A: Send + 'static, B: Send + 'static>(
        &mut self,
        input: Receiver<Result<A>>,
        mut step: impl FnMut(A) -> Result<B> + Send + 'static,
    ) -> Result<Receiver<Result<B>>> {
        let (sender, output) = channel();
        let work = move || {
            for result in input.into_iter().map(|job| job.and_then(&mut step)) {
                let has_failed = result.is_err();
                if sender.send(result).is_err() || has_failed {
                    break;
                }
            }
        };
        let thread = thread::Builder::new().name("ips-external".into()).spawn(work);
        self.0.push(thread.map_err(|cause| Error::Thread(cause.into()))?);
        Ok(output)
    }
}

impl Drop for Threads {
    fn drop(&mut self) {
        self.0.drain(..).for_each(|thread| drop(thread.join()));
    }
}

impl<In: Send + 'static, Out: Send + 'static> Pipeline<In, Out> {
    pub fn start<Between: Send + 'static>(
        first: impl FnMut(In) -> Result<Between> + Send + 'static,
        second: impl FnMut(Between) -> Result<Out> + Send + 'static,
    ) -> Result<Self> {
        let mut threads = Threads(Vec::new());
        let (input, jobs) = channel();
        let between = threads.start(jobs, first)?;
        let output = threads.start(between, second)?;
        Ok(Self { input, output, threads })
    }

    pub fn send(&self, job: In) {
        // If a thread has ended, `receive` says why.
        let _ = self.input.send(Ok(job));
    }

    /// Waits for the oldest job. A panic in a step goes on here.
    pub fn receive(&mut self) -> Result<Out> {
        self.output.recv().unwrap_or_else(|_| {
            self.input = channel().0;
            while let Some(thread) = self.threads.0.pop() {
                thread.join().unwrap_or_else(|payload| std::panic::resume_unwind(payload));
            }
            Err(Error::Panicked)
        })
    }
}
