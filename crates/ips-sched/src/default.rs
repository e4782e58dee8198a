//! The executor of calls that name none.

use crate::layout::PoolSize;
use crate::per_process::PerProcess;
use crate::{Pinning, Pool};
use ips_core::Executor;
use ips_core::internal::MAX_THREADS;
use std::env;
use std::num::NonZeroUsize;

/// The rayon pool of the calling thread with the feature `rayon`, and otherwise a pool of ours.
pub fn default_executor() -> &'static dyn Executor {
    #[cfg(feature = "rayon")]
    if rayon_pool::has_threads() {
        return &rayon_pool::CurrentRayonPool;
    }
    static POOL: PerProcess<Pool> = PerProcess::new();
    POOL.get(|| {
        let cap = env::var("IPS_NUM_THREADS").ok().and_then(|cap| cap.trim().parse().ok());
        // Miri reports a thread that outlives `main` as an error, and this pool is never dropped.
        let at_most = if cfg!(miri) { 1 } else { cap.map_or(MAX_THREADS, NonZeroUsize::get) };
        let off = env::var_os("IPS_PINNING").is_some_and(|value| value == "off");
        let pinning = if off { Pinning::Off } else { Pinning::ByNode };
        Pool::of_size(PoolSize::AllowedCpus { at_most }, pinning)
    })
}

#[cfg(feature = "rayon")]
mod rayon_pool {
    use crate::per_process::process_id;
    use ips_core::{Executor, Helper};
    use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

    /// Rayon's global pool does not survive a `fork`, so it counts only in the process that first
    /// asked. A pool that the caller is running in has threads in any case.
    pub(super) fn has_threads() -> bool {
        static FIRST_PROCESS: AtomicU32 = AtomicU32::new(0);
        let process = process_id();
        let first = FIRST_PROCESS.compare_exchange(0, process, Relaxed, Relaxed).err();
        rayon_core::current_thread_index().is_some() || first.is_none_or(|first| first == process)
    }

    pub(super) struct CurrentRayonPool;

    impl Executor for CurrentRayonPool {
        fn num_threads(&self) -> usize {
            rayon_core::current_num_threads()
        }

        // Not `scope` or `join`: a thread that waits in those runs other jobs, and one of them may
        // want a lock that the caller of the sort holds.
        fn spawn(&self, helper: Helper) {
            rayon_core::spawn(|| helper.run());
        }
    }
}
