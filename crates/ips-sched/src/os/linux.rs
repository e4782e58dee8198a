//! The system calls of Linux. They go through the C library, which is where tools such as Valgrind expect them.

use super::{Policy, Thread};
use libc::{c_int, c_ulong, pid_t};

fn id(thread: Thread) -> pid_t {
    match thread {
        Thread::Current => 0,
        Thread::Main => std::process::id().cast_signed(),
    }
}

const WORD_BITS: usize = c_ulong::BITS as usize;

/// The CPUs that a thread may run on, in the layout of `cpu_set_t`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct CpuMask([c_ulong; size_of::<libc::cpu_set_t>() / size_of::<c_ulong>()]);

impl CpuMask {
    pub(crate) fn of(thread: Thread) -> Option<Self> {
        let mut words = [0; _];
        // SAFETY: the call writes at most as many bytes as it is told the words have.
        let status = unsafe {
            libc::sched_getaffinity(id(thread), size_of_val(&words), words.as_mut_ptr().cast())
        };
        (status == 0).then_some(Self(words))
    }

    fn contains(&self, cpu: usize) -> bool {
        self.0.get(cpu / WORD_BITS).is_some_and(|word| word >> (cpu % WORD_BITS) & 1 == 1)
    }

    pub(crate) fn cpus(&self) -> Vec<usize> {
        (0..self.0.len() * WORD_BITS).filter(|&cpu| self.contains(cpu)).collect()
    }

    pub(super) fn union(self, other: &Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }

    pub(crate) fn restricted_to(&self, cpus: &[usize]) -> Self {
        let mut mask = Self([0; _]);
        for &cpu in cpus.iter().filter(|&&cpu| self.contains(cpu)) {
            mask.0[cpu / WORD_BITS] |= 1 << (cpu % WORD_BITS);
        }
        mask
    }

    pub(super) fn set(&self) -> bool {
        // SAFETY: the call reads at most as many bytes as it is told the words have.
        unsafe { libc::sched_setaffinity(0, size_of_val(&self.0), self.0.as_ptr().cast()) == 0 }
    }
}

/// A nice value. A thread with a greater one gets less CPU time.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Nice(c_int);

impl Nice {
    pub(crate) fn of(thread: Thread) -> Self {
        // The C library's wrapper returns -1 both for that value and for a failure. The bare call
        // returns 20 less the value, which is always positive.
        // SAFETY: it takes only numbers.
        let answer =
            unsafe { libc::syscall(libc::SYS_getpriority, libc::PRIO_PROCESS, id(thread)) };
        Self(if answer > 0 { 20 - answer as c_int } else { 0 })
    }

    /// Gives it to the calling thread. Without privileges, only a greater one is accepted.
    pub(crate) fn set(self) {
        // SAFETY: it takes only numbers.
        unsafe { libc::setpriority(libc::PRIO_PROCESS, 0, self.0) };
    }
}

// These make bare system calls, because musl's wrappers always fail.
impl Policy {
    pub(crate) fn of(thread: Thread) -> Self {
        // SAFETY: it takes only a number.
        let answer = unsafe { libc::syscall(libc::SYS_sched_getscheduler, id(thread)) };
        match answer as c_int & !libc::SCHED_RESET_ON_FORK {
            libc::SCHED_IDLE => Self::Idle,
            libc::SCHED_BATCH => Self::Batch,
            libc::SCHED_FIFO | libc::SCHED_RR => Self::RealTime,
            _ => Self::Normal,
        }
    }

    /// Gives it to the calling thread, if the system allows. A real-time policy counts as the normal one.
    pub(crate) fn set(self) {
        const NORMAL: c_int = 0;
        let policy = match self {
            Self::Idle => libc::SCHED_IDLE,
            Self::Batch => libc::SCHED_BATCH,
            Self::Normal | Self::RealTime => NORMAL,
        };
        let priority: c_int = 0;
        // SAFETY: the kernel's `sched_param` is one `int`, which it only reads.
        unsafe { libc::syscall(libc::SYS_sched_setscheduler, 0, policy, &raw const priority) };
    }
}

pub(super) fn is_main_thread() -> bool {
    // SAFETY: it takes nothing.
    unsafe { libc::syscall(libc::SYS_gettid) as pid_t == id(Thread::Main) }
}

/// The CPU that this thread is running on.
pub(crate) fn current_cpu() -> usize {
    // SAFETY: it takes nothing.
    usize::try_from(unsafe { libc::sched_getcpu() }).unwrap_or(0)
}
