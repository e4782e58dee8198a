//! The sizes of a cache line, and of the cache that a thread has to itself.

/// The size of a cache line. Each piece of scratch starts on one.
pub const LINE_BYTES: usize = 64;

/// The size that is assumed where the CPU does not tell.
const TYPICAL_BYTES: usize = 512 << 10;

/// The bytes of L2 cache that each core has.
pub(crate) fn private_cache_bytes() -> usize {
    #[cfg(all(target_arch = "x86_64", not(target_env = "sgx"), not(miri)))]
    {
        use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
        // In a virtual machine `cpuid` traps to the host, so it is asked only once.
        static BYTES: AtomicUsize = AtomicUsize::new(0);
        if BYTES.load(Relaxed) == 0 {
            let bytes = x86::second_level_bytes(|leaf, index| {
                #[allow(unused_unsafe)] // It is a safe function from Rust 1.94 on.
                // SAFETY: every x86-64 CPU has the instruction.
                let answer = unsafe { core::arch::x86_64::__cpuid_count(leaf, index) };
                [answer.eax, answer.ebx, answer.ecx]
            });
            BYTES.store(bytes.unwrap_or(TYPICAL_BYTES), Relaxed);
        }
        BYTES.load(Relaxed)
    }
    #[cfg(not(all(target_arch = "x86_64", not(target_env = "sgx"), not(miri))))]
    TYPICAL_BYTES
}

#[cfg(all(target_arch = "x86_64", not(target_env = "sgx"), not(miri)))]
mod x86 {
    /// Intel describes one cache in each sub-leaf of this leaf. AMD leaves it empty.
    const GEOMETRY_LEAF: u32 = 4;
    /// The first extended leaf, which gives the number of the last one.
    const EXTENDED_LEAF: u32 = 0x8000_0000;
    /// It has the size in KiB in the upper half of `ecx`. It is right on AMD, but Skylake-X reports
    /// 256 KiB here for a cache of 1 MiB, so it is only the second choice.
    const SUMMARY_LEAF: u32 = 0x8000_0006;
    /// No CPU has more caches, and a broken hypervisor must not keep us asking.
    const MAX_CACHES: u32 = 16;

    /// `cpuid` gives `eax`, `ebx` and `ecx` for a leaf and a sub-leaf.
    pub(super) fn second_level_bytes(cpuid: impl Fn(u32, u32) -> [u32; 3]) -> Option<usize> {
        let field =
            |register: u32, shift: u32, bits: u32| (register >> shift) as usize % (1 << bits);
        let caches = if cpuid(0, 0)[0] >= GEOMETRY_LEAF { MAX_CACHES } else { 0 };
        let described = (0..caches)
            .map(|index| cpuid(GEOMETRY_LEAF, index))
            .take_while(|&[eax, ..]| field(eax, 0, 5) != 0)
            .find(|&[eax, ..]| field(eax, 5, 3) == 2)
            .map(|[_, ebx, sets]| {
                let ways = field(ebx, 22, 10);
                let partitions = field(ebx, 12, 10);
                let line = field(ebx, 0, 12);
                ((ways + 1) * (partitions + 1) * (line + 1)).saturating_mul(sets as usize + 1)
            });
        described.or_else(|| {
            let exists = cpuid(EXTENDED_LEAF, 0)[0] >= SUMMARY_LEAF;
            exists
                .then(|| field(cpuid(SUMMARY_LEAF, 0)[2], 16, 16) << 10)
                .filter(|&bytes| bytes > 0)
        })
    }

    #[test]
    fn the_geometry_outranks_the_summary() {
        let cpu = |has_geometry: bool, last_extended: u32| {
            second_level_bytes(move |leaf, index| match (leaf, index) {
                (0, _) => [0x16, 0, 0],
                // The two L1 caches and the L2 cache of Skylake-X.
                (GEOMETRY_LEAF, 0) if has_geometry => [0x121, 0x01c0_003f, 63],
                (GEOMETRY_LEAF, 1) if has_geometry => [0x122, 0x01c0_003f, 63],
                (GEOMETRY_LEAF, 2) if has_geometry => [0x143, 0x03c0_003f, 1023],
                (EXTENDED_LEAF, _) => [last_extended, 0, 0],
                (SUMMARY_LEAF, _) => [0, 0, 0x0100_6040],
                _ => [0; 3],
            })
        };
        assert_eq!(cpu(true, SUMMARY_LEAF), Some(1 << 20));
        assert_eq!(cpu(false, SUMMARY_LEAF), Some(256 << 10));
        assert_eq!(cpu(false, EXTENDED_LEAF), None);
    }
}
