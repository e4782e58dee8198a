//! The sizes of a cache line, and of the cache that a thread has to itself.

/// A cache line. Each piece of scratch starts on one.
pub const LINE_BYTES: usize = 64;

/// Assumed where the CPU does not tell.
const TYPICAL_BYTES: usize = 512 << 10;

/// Bytes of second-level cache per core.
#[cfg(all(target_arch = "x86_64", not(target_env = "sgx")))]
pub(crate) fn private_cache_bytes() -> usize {
    use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
    /// Intel and AMD both give the size in KiB in the upper half of `ecx`.
    const CACHE_LEAF: u32 = 0x8000_0006;
    // In a virtual machine `cpuid` traps, so ask once.
    static BYTES: AtomicUsize = AtomicUsize::new(0);
    if BYTES.load(Relaxed) == 0 {
        let kib = core::arch::x86_64::__cpuid(CACHE_LEAF).ecx as usize >> 16;
        BYTES.store(if kib == 0 { TYPICAL_BYTES } else { kib << 10 }, Relaxed);
    }
    BYTES.load(Relaxed)
}

/// Bytes of second-level cache per core.
#[cfg(not(all(target_arch = "x86_64", not(target_env = "sgx"))))]
pub(crate) fn private_cache_bytes() -> usize {
    TYPICAL_BYTES
}
