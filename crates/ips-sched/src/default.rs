//! The executor of calls that name none.

use ips_core::Executor;

/// The rayon pool of the calling thread.
#[cfg(feature = "rayon")]
pub fn default_executor() -> &'static dyn Executor {
    struct CurrentRayonPool;

    impl Executor for CurrentRayonPool {
        fn num_threads(&self) -> usize {
            rayon_core::current_num_threads()
        }

        // Not `scope` or `join`: a thread that waits in those runs other jobs, and one of them may
        // want a lock that the caller of the sort holds.
        fn spawn(&self, helper: ips_core::Helper) {
            rayon_core::spawn(|| helper.run());
        }
    }
    &CurrentRayonPool
}

/// One pool for the process, with a thread for each CPU that its affinity mask and its cgroup quota
/// allow, or fewer if `IPS_NUM_THREADS` says so. `IPS_PINNING=off` switches pinning off.
#[cfg(not(feature = "rayon"))]
pub fn default_executor() -> &'static dyn Executor {
    use crate::{Pinning, Pool, topology::Topology};
    use std::{env, num::NonZeroUsize, sync::LazyLock, thread};

    static POOL: LazyLock<Pool> = LazyLock::new(|| {
        let cpus = thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
        let cap = env::var("IPS_NUM_THREADS").ok().and_then(|cap| cap.trim().parse().ok());
        let off = env::var_os("IPS_PINNING").is_some_and(|value| value == "off");
        let pinning = if off { Pinning::Off } else { Pinning::ByNode };
        Pool::on(Topology::of_machine().clone(), cpus.min(cap.unwrap_or(cpus)).get(), pinning)
    });
    &*POOL
}
