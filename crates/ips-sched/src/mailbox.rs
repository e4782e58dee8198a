//! One worker thread and the helpers that wait for it.
//!
//! The thread starts with its first helper, sleeps while it has none, and ends when the mailbox is
//! dropped. Helpers that are never run do no harm: their callers do the work.

use crate::conditions::{Conditions, Fitness};
use crate::signals::with_signals_blocked;
use crate::sync::{Arc, Monitor, thread};
use ips_core::Helper;
use std::collections::VecDeque;

#[derive(Default)]
struct Inbox {
    helpers: VecDeque<(Helper, Conditions)>,
    thread: Option<thread::JoinHandle<()>>,
    closed: bool,
}

pub(crate) struct Mailbox {
    inbox: Arc<Monitor<Inbox>>,
    stack_bytes: Option<usize>,
}

impl Mailbox {
    pub(crate) fn new(stack_bytes: Option<usize>) -> Self {
        Self { inbox: Arc::new(Monitor::new(Inbox::default())), stack_bytes }
    }

    /// Queues `helper`, to be run under `conditions`. If there is no thread yet, it starts one, or
    /// drops the helper if it cannot.
    pub(crate) fn post(&self, helper: Helper, conditions: Conditions) {
        self.inbox.update(|inbox| {
            if inbox.thread.is_none() {
                let shared = self.inbox.clone();
                let mut worker = thread::Builder::new().name("ips-worker".into());
                if let Some(bytes) = self.stack_bytes {
                    worker = worker.stack_size(bytes);
                }
                inbox.thread = with_signals_blocked(|| worker.spawn(move || serve(&shared))).ok();
            }
            if inbox.thread.is_some() {
                // A busy worker must not collect the helpers of calls that are long over.
                inbox.helpers.retain(|(helper, _)| !helper.is_stale());
                inbox.helpers.push_back((helper, conditions));
            }
        });
    }
}

fn serve(inbox: &Monitor<Inbox>) {
    let next = |inbox: &mut Inbox| {
        if inbox.closed { Some(None) } else { inbox.helpers.pop_front().map(Some) }
    };
    let mut adopted = None;
    while let Some((helper, conditions)) = inbox.wait(next) {
        let is_new = adopted.replace(conditions) != Some(conditions);
        if is_new && conditions.adopt() == Fitness::Replace {
            // The next helper that is posted starts a new thread.
            inbox.lock().thread = None;
            return helper.run();
        }
        helper.run();
    }
}

impl Drop for Mailbox {
    fn drop(&mut self) {
        let mut thread = None;
        self.inbox.update(|inbox| (inbox.closed, thread) = (true, inbox.thread.take()));
        if let Some(thread) = thread.filter(|thread| thread.thread().id() != thread::current().id())
        {
            // A helper catches every panic, so there is none to pass on.
            let _ = thread.join();
        }
    }
}
