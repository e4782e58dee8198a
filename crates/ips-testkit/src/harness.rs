//! Running a test's body under a condition.

use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// The formatted message that `body` must panic with.
pub fn message_of<R: Debug>(body: impl FnOnce() -> R) -> String {
    *catch_unwind(AssertUnwindSafe(body)).unwrap_err().downcast().unwrap()
}

/// Runs `body` on the 128 KiB of stack that the contract allows.
pub fn on_small_stack(body: impl FnOnce() + Send) {
    // The sanitizers put red zones around every local.
    let bytes = if std::env::var_os("IPS_SANITIZER").is_some() { 1 << 20 } else { 128 << 10 };
    std::thread::scope(|scope| {
        std::thread::Builder::new()
            .stack_size(bytes)
            .spawn_scoped(scope, body)
            .unwrap()
            .join()
            .unwrap()
    });
}
