//! Running a test's body under a condition.

use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// The message that `body` must panic with.
pub fn message_of<R: Debug>(body: impl FnOnce() -> R) -> String {
    message_in(&*catch_unwind(AssertUnwindSafe(body)).unwrap_err()).into()
}

/// The message in the payload of a panic, or nothing if it has none.
pub fn message_in(payload: &(dyn std::any::Any + Send)) -> &str {
    let formatted = payload.downcast_ref::<String>().map(String::as_str);
    formatted.or(payload.downcast_ref::<&str>().copied()).unwrap_or_default()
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
