//! Keeping the signals of the host program away from our workers.
//!
//! The system hands a signal to any thread that has not blocked it. A program that blocks one in all of its own threads,
//! to wait for it there, would be killed through a worker. A new thread inherits the mask of its parent, so blocking them
//! around the start leaves no moment in which a worker could take one.

/// Runs `start` while this thread blocks all signals, but for those that report a fault of the thread itself.
#[cfg(all(unix, not(any(miri, loom))))]
pub(crate) fn with_signals_blocked<R>(start: impl FnOnce() -> R) -> R {
    use libc::{SIG_BLOCK, SIG_SETMASK, sigset_t};
    use std::mem::MaybeUninit;

    /// Blocking one of these would end the process without its handler, such as the one that reports a stack overflow.
    const FAULTS: [libc::c_int; 6] =
        [libc::SIGSEGV, libc::SIGBUS, libc::SIGFPE, libc::SIGILL, libc::SIGTRAP, libc::SIGSYS];

    struct Restore(sigset_t);

    impl Drop for Restore {
        fn drop(&mut self) {
            // SAFETY: it only reads the set.
            unsafe { libc::pthread_sigmask(SIG_SETMASK, &self.0, std::ptr::null_mut()) };
        }
    }

    let mut blocked = MaybeUninit::<sigset_t>::zeroed();
    let mut former = MaybeUninit::<sigset_t>::zeroed();
    // SAFETY: both pointers lead to sets, which are plain integers and so are valid when zeroed.
    let _restore = unsafe {
        libc::sigfillset(blocked.as_mut_ptr());
        for signal in FAULTS {
            libc::sigdelset(blocked.as_mut_ptr(), signal);
        }
        let status = libc::pthread_sigmask(SIG_BLOCK, blocked.as_ptr(), former.as_mut_ptr());
        (status == 0).then(|| Restore(former.assume_init()))
    };
    start()
}

/// Runs `start`. This system has no signals that a worker could take.
#[cfg(not(all(unix, not(any(miri, loom)))))]
pub(crate) fn with_signals_blocked<R>(start: impl FnOnce() -> R) -> R {
    start()
}
