//! What only the C library can do. All `unsafe` code of the command is below this module.

#[cfg_attr(unix, path = "system/locale_unix.rs")]
#[cfg_attr(not(unix), path = "system/locale_other.rs")]
mod c_locale;
mod locale;
mod standard;

pub use locale::{Collation, Locale};
pub use standard::Standard;

/// Has the allocator give large blocks back to the system when they are freed, so that the budget bounds the pages that
/// the process really has. By default, glibc keeps ever larger ones.
pub fn return_freed_memory() {
    // SAFETY: it takes only numbers.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 128 << 10)
    };
}
