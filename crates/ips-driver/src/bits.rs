//! The vector quicksort of unsigned integers. It shows each part to the plan, with the sample that it has drawn for
//! the pivot, and the plan may name a faster way to finish that part.

use core::mem::MaybeUninit;
use ips_classify::internal::Words;
use ips_core::Scratch;
use ips_core::internal::{Attempt, OutOfScratch, RawSlice, Stability};
use ips_leaf::{SortEntries, sort_by_words};
use ips_plan::{Cost, Key, Plan, Profile, SHORT_NUMBERS_LEN, Task, plan};
use ips_simd::{Isa, Kernels, Unsigned, Width, with_halves};

#[inline(always)]
fn task<K>(len: usize, key: Key, scratch_bytes: usize) -> Task {
    Task::alone(len, Cost::of::<K>(key, Stability::Unstable), scratch_bytes)
}

/// Runs the packed leaf on keys that agree before word `prefix`. Without enough `scratch` it does nothing.
///
/// # Safety
/// Nothing but `words` may use the elements and their values.
pub(crate) unsafe fn sort_packed(
    slice: RawSlice,
    words: &dyn Words,
    prefix: usize,
    stability: Stability,
    scratch: Scratch<'_>,
) -> Attempt {
    let sort: SortEntries =
        |v, ignored, scratch| sort_with(&u64::kernels(), v, ignored, scratch, None);
    // SAFETY: the caller leaves the elements to the words.
    let result = unsafe { sort_by_words(slice, words, prefix, stability, sort, scratch) };
    result.map_or(Attempt::Declined, |()| Attempt::Done)
}

/// Sorts up to [`SHORT_NUMBERS_LEN`] keys without allocating.
#[inline]
pub(crate) fn sort_short<K: Width>(kernels: &Kernels<K>, keys: &mut [K]) {
    /// The table of the column leaf takes a little over twice as much as the keys.
    const SCRATCH_BYTES: usize = 5 * size_of::<u64>() * SHORT_NUMBERS_LEN / 2;
    #[inline(never)]
    fn with_scratch<K: Width>(kernels: &Kernels<K>, keys: &mut [K]) {
        sort(kernels, keys, Scratch::new(&mut [MaybeUninit::uninit(); SCRATCH_BYTES]));
    }
    match plan(task::<K>(keys.len(), Key::Bits, SCRATCH_BYTES), None).0 {
        Plan::Halve => kernels.sort(keys),
        Plan::Quicksort => ips_leaf::sort(keys, &K::lt),
        _ => with_scratch(kernels, keys),
    }
}

/// Sorts `keys`.
pub(crate) fn sort<K: Width>(kernels: &Kernels<K>, keys: &mut [K], scratch: Scratch<'_>) {
    sort_with(kernels, keys, K::zero(), scratch, Some(sort_narrowed));
}

type Narrow<K> = fn(Isa, &mut [K], Scratch<'_>) -> Attempt;

/// Keys that differ only in the low bits `ignored` may end in any order.
#[inline(never)]
fn sort_with<K: Width>(
    kernels: &Kernels<K>,
    keys: &mut [K],
    ignored: K,
    mut scratch: Scratch<'_>,
    narrow: Option<Narrow<K>>,
) {
    let key = if narrow.is_some() { Key::Bits } else { Key::Entries };
    let whole = task::<K>(keys.len(), key, scratch.remaining());
    kernels.sort_with(keys, ignored, &mut |keys, sample| {
        let (len, sample) = (keys.len(), sample.map(|key| (key & !ignored).widen()));
        match (Task { len, ..whole }).decide(|| Profile::of_numbers(len, &sample)) {
            Plan::Narrow => {
                narrow.expect("only bits are narrowed")(kernels.isa(), keys, scratch.reborrow())
            }
            Plan::Halve => Attempt::Declined,
            Plan::Quicksort => (ips_leaf::sort(keys, &K::lt), Attempt::Done).1,
            pass => {
                let sampled_range = sample[sample.len() - 1] - sample[0];
                run_pass(kernels, keys, pass, sampled_range, scratch.reborrow())
                    .unwrap_or(Attempt::Declined)
            }
        }
    });
}

/// Sorts `keys` as numbers of half the width, unless their range is wider than the sample has shown.
#[inline(never)]
fn sort_narrowed<K: Width>(isa: Isa, keys: &mut [K], scratch: Scratch<'_>) -> Attempt {
    let (low, high) = ips_leaf::key_range(isa, keys, |key| key);
    if (high - low).widen() >> K::Half::BITS != 0 {
        return Attempt::Declined;
    }
    with_halves(isa, keys, low, |halves| sort(&K::Half::kernels(), halves, scratch));
    Attempt::Done
}

/// Sorts `keys` in linear time. The sample may have misled the `plan`, so each pass falls back on the next.
#[inline(never)]
fn run_pass<K: Width>(
    kernels: &Kernels<K>,
    keys: &mut [K],
    plan: Plan,
    sampled_range: u64,
    mut scratch: Scratch<'_>,
) -> Result<Attempt, OutOfScratch> {
    if matches!(plan, Plan::Columns | Plan::ColumnsOrScatter) {
        let attempt = ips_leaf::sort_by_columns(kernels, keys, scratch.reborrow());
        if attempt == Ok(Attempt::Done) || plan == Plan::Columns {
            return attempt;
        }
    }
    let (low, high) = ips_leaf::key_range(kernels.isa(), keys, |key| key);
    let range = (high - low).widen();
    if range / 2 < keys.len() as u64
        && ips_leaf::sort_by_counting(kernels.isa(), keys, (low, high), scratch.reborrow()).is_ok()
    {
        Ok(Attempt::Done)
    } else if range / 8 > sampled_range || (plan == Plan::Count && !kernels.is_scalar()) {
        // Outliers would leave most buckets empty, and keys that lie close together are better narrowed.
        Ok(Attempt::Declined)
    } else if kernels.is_scalar() {
        // A cluster spans at least a digit less than its part, which bounds the depth.
        let sort_cluster = |cluster: &mut [K], scratch: Scratch<'_>| {
            sort_with(kernels, cluster, K::zero(), scratch, None)
        };
        ips_leaf::sort_by_leading_bits(keys, low, range.max(1), scratch, &sort_cluster)
            .map(|()| Attempt::Done)
    } else {
        ips_leaf::sort_by_scatter(kernels, keys, (low, high), scratch)
    }
}
