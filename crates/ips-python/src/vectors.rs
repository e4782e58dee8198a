//! Running our own loops with the widest vectors of the CPU. A wheel is built for the plainest CPU of its platform.

use multiversion::multiversion;

/// Runs `body`, which must be marked `#[inline(always)]` to be compiled for each kind of CPU.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512dq+avx512vl", "x86_64+avx2"))]
pub fn vectorized<R>(body: impl FnOnce() -> R) -> R {
    body()
}

/// The position of the first element that `is_wanted`. It is fast if those are rare.
#[inline]
pub fn find<T>(v: &[T], is_wanted: impl Fn(&T) -> bool + Copy) -> Option<usize> {
    /// So many elements are tested without a branch.
    const GROUP: usize = 64;
    if let Some(early) = v.iter().take(GROUP / 8).position(is_wanted) {
        return Some(early);
    }
    let (groups, _) = v.as_chunks::<GROUP>();
    let passed = vectorized(
        #[inline(always)]
        move || {
            let has_one =
                |group: &[T; GROUP]| group.iter().fold(false, |any, item| any | is_wanted(item));
            GROUP * groups.iter().position(has_one).unwrap_or(groups.len())
        },
    );
    v[passed..].iter().position(is_wanted).map(|offset| passed + offset)
}
