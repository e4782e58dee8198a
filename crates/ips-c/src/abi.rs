//! The constants of the interface, and what they mean.

use ips2ra::Config;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// How a call has ended. After any status but the last, a failed call has changed nothing.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum ips4o_status {
    IPS4O_OK,
    IPS4O_BAD_TYPE,
    IPS4O_BAD_POINTER,
    IPS4O_BAD_SIZE,
    IPS4O_BAD_FLAGS,
    IPS4O_NO_MEMORY,
    /// A callback has failed. The array still holds each of its elements.
    IPS4O_FAILED,
}

/// The type of a number. The low byte is its size.
pub type ips4o_type = u32;
pub const IPS4O_U8: ips4o_type = 0x1;
pub const IPS4O_U16: ips4o_type = 0x2;
pub const IPS4O_U32: ips4o_type = 0x4;
pub const IPS4O_U64: ips4o_type = 0x8;
pub const IPS4O_I8: ips4o_type = 0x101;
pub const IPS4O_I16: ips4o_type = 0x102;
pub const IPS4O_I32: ips4o_type = 0x104;
pub const IPS4O_I64: ips4o_type = 0x108;
pub const IPS4O_F32: ips4o_type = 0x204;
pub const IPS4O_F64: ips4o_type = 0x208;

/// Zero sorts upwards on the calling thread. Join others with `|`.
pub type ips4o_flags = u32;
/// Use all cores, or as many as `IPS4O_THREADS` says.
pub const IPS4O_PARALLEL: ips4o_flags = 1;
/// Put the greatest element first.
pub const IPS4O_DESCENDING: ips4o_flags = 2;

/// The flags above this bit hold the number of threads.
const THREADS_SHIFT: u32 = 16;

pub(crate) type Outcome<T = ()> = Result<T, ips4o_status>;

/// Runs `body`, and lets no panic out.
pub(crate) fn guarded(body: impl FnOnce() -> Outcome) -> ips4o_status {
    catch_unwind(AssertUnwindSafe(body))
        .unwrap_or(Err(ips4o_status::IPS4O_FAILED))
        .err()
        .unwrap_or(ips4o_status::IPS4O_OK)
}

pub(crate) struct Settings {
    config: Config,
    descends: bool,
}

impl Settings {
    /// The settings for a sort of `len` elements. If the heap is exhausted, it runs on one thread.
    pub(crate) fn of(flags: ips4o_flags, len: usize) -> Outcome<Self> {
        /// No shorter sort is worth a second thread, so it need not ask for the memory of one.
        const MIN_PARALLEL_LEN: usize = 1024;
        if flags % (1 << THREADS_SHIFT) > IPS4O_PARALLEL | IPS4O_DESCENDING {
            return Err(ips4o_status::IPS4O_BAD_FLAGS);
        }
        let alone = Config::new().max_threads(NonZeroUsize::MIN);
        let config = if flags & IPS4O_PARALLEL == 0 || len < MIN_PARALLEL_LEN {
            alone
        } else {
            let threads = NonZeroUsize::new((flags >> THREADS_SHIFT) as usize);
            let wanted = threads.map_or_else(Config::new, |count| Config::new().max_threads(count));
            wanted.fit_to_memory(0).unwrap_or(alone)
        };
        Ok(Self { config, descends: flags & IPS4O_DESCENDING != 0 })
    }

    /// The same for a sort that cannot do without so many further `bytes`.
    pub(crate) fn needing(self, bytes: usize) -> Outcome<Self> {
        let config = self.config.fit_to_memory(bytes).map_err(|_| ips4o_status::IPS4O_NO_MEMORY)?;
        Ok(Self { config, ..self })
    }

    pub(crate) fn radix(self) -> ips2ra::Sorter {
        let sorter = ips2ra::Sorter::with_config(self.config);
        if self.descends { sorter.descending() } else { sorter }
    }

    pub(crate) fn by_comparison(self) -> ips4o::Sorter {
        let sorter = ips4o::Sorter::with_config(self.config);
        if self.descends { sorter.descending() } else { sorter }
    }
}
