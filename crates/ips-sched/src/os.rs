//! CPU affinity and page advice. Outside Linux they do nothing.

pub(crate) use system::{Pinned, allowed_cpus, release_pages};

#[cfg(target_os = "linux")]
mod system {
    use rustix::mm::{Advice, madvise};
    use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};
    use std::mem::MaybeUninit;
    use std::slice::ChunksMut;

    /// The CPUs that the calling thread may use, if known.
    pub(crate) fn allowed_cpus() -> Option<Vec<usize>> {
        let mask = sched_getaffinity(None).ok()?;
        Some((0..CpuSet::MAX_CPU).filter(|&cpu| mask.is_set(cpu)).collect())
    }

    fn pin(cpus: impl Iterator<Item = usize>) -> Option<()> {
        let mut mask = CpuSet::new();
        cpus.for_each(|cpu| mask.set(cpu));
        sched_setaffinity(None, &mask).ok()
    }

    fn in_mask_range(cpus: &[usize]) -> impl Iterator<Item = usize> {
        cpus.iter().copied().filter(|&cpu| cpu < CpuSet::MAX_CPU)
    }

    /// Gives the thread its former affinity back when dropped.
    pub(crate) struct Pinned(CpuSet);

    impl Pinned {
        /// Keeps the calling thread to `cpus`. A refusal only costs locality.
        pub(crate) fn for_good(cpus: &[usize]) {
            pin(in_mask_range(cpus));
        }

        /// Keeps the calling thread to those of `cpus` that it may use now, if there are any.
        pub(crate) fn within_own(cpus: &[usize]) -> Option<Self> {
            let former = sched_getaffinity(None).ok()?;
            pin(in_mask_range(cpus).filter(|&cpu| former.is_set(cpu))).map(|()| Self(former))
        }
    }

    impl Drop for Pinned {
        fn drop(&mut self) {
            let _ = sched_setaffinity(None, &self.0);
        }
    }

    /// Unmaps the whole pages of `memory`, so that the next touch places each anew, and returns
    /// them.
    pub(crate) fn release_pages(memory: &mut [MaybeUninit<u8>]) -> ChunksMut<'_, MaybeUninit<u8>> {
        let page = rustix::param::page_size();
        let start = (memory.as_ptr().addr().wrapping_neg() % page).min(memory.len());
        let len = (memory.len() - start) / page * page;
        let pages = &mut memory[start..][..len];
        // A huge page would put 512 small ones on the node that touches the first.
        for advice in [Advice::LinuxNoHugepage, Advice::LinuxDontNeed] {
            // SAFETY: the pages are borrowed exclusively, and their contents do not matter.
            let _ = unsafe { madvise(pages.as_mut_ptr().cast(), len, advice) };
        }
        pages.chunks_mut(page)
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    use std::mem::MaybeUninit;
    use std::slice::ChunksMut;

    pub(crate) fn allowed_cpus() -> Option<Vec<usize>> {
        None
    }

    pub(crate) struct Pinned;

    impl Pinned {
        pub(crate) fn for_good(_: &[usize]) {}

        pub(crate) fn within_own(_: &[usize]) -> Option<Self> {
            None
        }
    }

    pub(crate) fn release_pages(memory: &mut [MaybeUninit<u8>]) -> ChunksMut<'_, MaybeUninit<u8>> {
        memory[..0].chunks_mut(1)
    }
}
