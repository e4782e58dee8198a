//! One worker thread and the helpers that wait for it.
//!
//! The thread starts with its first helper, sleeps while it has none, and ends when the mailbox is
//! dropped. Helpers that are never run do no harm: their callers do the work.

use crate::sync::{Arc, Monitor, thread};
use ips_core::Helper;
use std::collections::VecDeque;

#[derive(Default)]
struct Inbox {
    helpers: VecDeque<Helper>,
    thread: Option<thread::JoinHandle<()>>,
    closed: bool,
}

pub(crate) struct Mailbox(Arc<Monitor<Inbox>>);

impl Mailbox {
    pub(crate) fn new() -> Self {
        Self(Arc::new(Monitor::new(Inbox::default())))
    }

    /// Queues `helper`. If there is no thread yet, it starts one that first runs what `prepare`
    /// returns, or drops the helper if it cannot.
    pub(crate) fn post<F: FnOnce() + Send + 'static>(
        &self,
        helper: Helper,
        prepare: impl FnOnce() -> F,
    ) {
        self.0.update(|inbox| {
            if inbox.thread.is_none() {
                let (inbox_of_thread, prepare) = (self.0.clone(), prepare());
                let body = move || {
                    prepare();
                    serve(&inbox_of_thread);
                };
                inbox.thread = thread::Builder::new().name("ips-worker".into()).spawn(body).ok();
            }
            if inbox.thread.is_some() {
                // A busy worker must not collect the helpers of calls that are long over.
                inbox.helpers.retain(|helper| !helper.is_stale());
                inbox.helpers.push_back(helper);
            }
        });
    }
}

fn serve(inbox: &Monitor<Inbox>) {
    let next = |inbox: &mut Inbox| {
        if inbox.closed { Some(None) } else { inbox.helpers.pop_front().map(Some) }
    };
    while let Some(helper) = inbox.wait(next) {
        helper.run();
    }
}

impl Drop for Mailbox {
    fn drop(&mut self) {
        let mut thread = None;
        self.0.update(|inbox| (inbox.closed, thread) = (true, inbox.thread.take()));
        if let Some(thread) = thread.filter(|thread| thread.thread().id() != thread::current().id())
        {
            // A helper catches every panic, so there is none to pass on.
            let _ = thread.join();
        }
    }
}
