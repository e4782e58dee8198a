//! Panics that nobody will see.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Drops `payload`. Its `Drop` is user code, and a panic in it would abort a thread that is already
/// unwinding, so such a panic ends here. The payload of that second panic is leaked, because it
/// could do the same again.
pub(crate) fn discard(payload: Box<dyn Any + Send>) {
    if let Err(second) = catch_unwind(AssertUnwindSafe(|| drop(payload))) {
        std::mem::forget(second);
    }
}

/// Calls a method of an executor, which is user code. Some phases must not stop halfway, and all
/// can do without the answer, so a panic ends here.
pub(crate) fn ask<R>(method: impl FnOnce() -> R) -> Option<R> {
    catch_unwind(AssertUnwindSafe(method)).map_err(discard).ok()
}
