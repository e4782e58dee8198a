//! Advice to the system about pages. Outside Linux, and under Miri, no page is ever released.

use std::mem::MaybeUninit;

/// The pages that a first touch is to get.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum PageSize {
    /// Small ones only, because a huge page would put 512 of them on the node that touches the first.
    Small,
    /// Huge ones, if the system gives those.
    Any,
}

/// Unmaps the whole pages of `memory`, and has `place` touch them anew. It gets the pages and their size.
#[cfg(all(target_os = "linux", not(miri)))]
pub(crate) fn place_anew(
    memory: &mut [MaybeUninit<u8>],
    size: PageSize,
    place: impl FnOnce(&mut [MaybeUninit<u8>], usize),
) {
    // SAFETY: it takes only a number.
    let Ok(page) = usize::try_from(unsafe { libc::sysconf(libc::_SC_PAGESIZE) }) else { return };
    let start = (memory.as_ptr().addr().wrapping_neg() % page).min(memory.len());
    let len = (memory.len() - start) / page * page;
    let pages = &mut memory[start..][..len];
    let advise = |pages: &mut [MaybeUninit<u8>], advice| {
        // SAFETY: the pages are borrowed exclusively. Their contents do not matter before they are
        // placed, and only the advice that unmaps them changes any.
        unsafe { libc::madvise(pages.as_mut_ptr().cast(), len, advice) };
    };
    // The advice would outlive the allocation, so it is given only where its opposite restores the default.
    let forbids_huge = size == PageSize::Small && huge_pages_are_the_default();
    if forbids_huge {
        advise(pages, libc::MADV_NOHUGEPAGE);
    }
    advise(pages, libc::MADV_DONTNEED);
    place(pages, page);
    if forbids_huge {
        advise(pages, libc::MADV_HUGEPAGE);
    }
}

#[cfg(all(target_os = "linux", not(miri)))]
fn huge_pages_are_the_default() -> bool {
    static ANSWER: crate::per_process::PerProcess<bool> = crate::per_process::PerProcess::new();
    let setting = || std::fs::read_to_string("/sys/kernel/mm/transparent_hugepage/enabled");
    *ANSWER.get(|| setting().is_ok_and(|setting| setting.contains("[always]")))
}

#[cfg(not(all(target_os = "linux", not(miri))))]
pub(crate) fn place_anew(
    _: &mut [MaybeUninit<u8>],
    _: PageSize,
    _: impl FnOnce(&mut [MaybeUninit<u8>], usize),
) {
}

/// Has the system provide `page`, on the node of this thread.
pub(crate) fn touch(page: &mut [MaybeUninit<u8>]) {
    // SAFETY: it is a valid reference. The write is volatile as it is never read.
    unsafe { page[0].as_mut_ptr().write_volatile(0) };
}

/// Asks the system for huge pages behind `memory`, if that is at least 4 MiB long. Call it before the first write.
///
/// A sort touches all of a large buffer, and in no useful order. With huge pages that takes fewer page faults and misses
/// in the TLB. It changes no contents, and does nothing outside Linux.
///
/// ```
/// let mut keys = vec![0_u64; 1 << 20];
/// ips_sched::prefer_huge_pages(&mut keys);
/// ```
pub fn prefer_huge_pages<T>(memory: &mut [T]) {
    #[cfg(all(target_os = "linux", not(miri)))]
    {
        const HUGE_PAGE_BYTES: usize = 2 << 20;
        let bytes = size_of_val(memory);
        if bytes >= 2 * HUGE_PAGE_BYTES {
            let skipped = memory.as_ptr().addr().wrapping_neg() % HUGE_PAGE_BYTES;
            let start = memory.as_mut_ptr().wrapping_byte_add(skipped);
            // SAFETY: the range lies within `memory`, and this advice changes none of its contents.
            unsafe {
                libc::madvise(
                    start.cast(),
                    (bytes - skipped) / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES,
                    libc::MADV_HUGEPAGE,
                )
            };
        }
    }
    let _ = memory;
}
