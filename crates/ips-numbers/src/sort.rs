//! The vector quicksort of unsigned integers, with the methods that finish a part early.

use crate::columns::sort_by_columns;
use crate::histogram::{key_range, sort_by_counting};
use crate::kernels::{Kernels, Lane};
use crate::method::{Method, Narrowing, Shape};
use crate::narrow::{Grid, with_halves};
use crate::scalar::sort_by_leading_bits;
use crate::scatter::sort_by_scatter;
use crate::unsigned::Unsigned;
use core::mem::MaybeUninit;
use ips_classify::internal::Profile;
use ips_core::Scratch;
use ips_core::internal::{Attempt, OutOfScratch, SHORT_NUMBERS_LEN};
use ips_simd::Isa;

/// Sorts a part as numbers of half the width, or declines.
type SortNarrowed<K> = fn(Isa, &mut [K], Scratch<'_>) -> Attempt;

/// Sorts `keys`.
pub(crate) fn sort<K: Lane>(keys: &mut [K], scratch: Scratch<'_>) {
    quicksort(&K::kernels(), keys, K::zero(), scratch, Some(sort_narrowed));
}

/// Sorts up to [`SHORT_NUMBERS_LEN`] keys without allocating.
#[inline]
pub(crate) fn sort_short<K: Lane>(kernels: &Kernels<K>, keys: &mut [K]) {
    /// The table of the column sort takes a little over twice as much as the keys.
    const SCRATCH_BYTES: usize = 5 * size_of::<u64>() * SHORT_NUMBERS_LEN / 2;
    #[inline(never)]
    fn with_scratch<K: Lane>(keys: &mut [K]) {
        sort(keys, Scratch::new(&mut [MaybeUninit::uninit(); SCRATCH_BYTES]));
    }
    match Shape::of::<K>().short_method(keys.len()) {
        Some(_) => kernels.sort(keys),
        None => with_scratch(keys),
    }
}

/// Whether a good comparison sort beats this crate on a whole slice of `len` numbers as wide as `K`. That holds for a
/// few dozen, on a CPU without vectors for them.
#[inline]
pub fn is_best_compared<K: Unsigned>(len: usize) -> bool {
    Shape::of::<K>().short_method(len) == Some(Method::Compare)
}

/// Sorts the entries of the packed leaf, each a key with a position below it. It only permutes them. Those that differ
/// only in the low bits `ignored` may end in any order.
pub fn sort_entries(entries: &mut [u64], ignored: u64, scratch: Scratch<'_>) {
    quicksort(&u64::kernels(), entries, ignored, scratch, None);
}

/// Sorts a sample, without scratch.
pub fn sort_sample(sample: &mut [u64]) {
    u64::kernels().sort(sample);
}

#[inline(never)]
fn quicksort<K: Lane>(
    kernels: &Kernels<K>,
    keys: &mut [K],
    ignored: K,
    mut scratch: Scratch<'_>,
    sort_narrowed: Option<SortNarrowed<K>>,
) {
    let shape = Shape::of::<K>();
    let narrowing = if sort_narrowed.is_some() { Narrowing::Allowed } else { Narrowing::Never };
    kernels.sort_with(keys, ignored, &mut |part, sample| {
        let sample = sample.map(|key| (key & !ignored).widen());
        let sampled_range = sample[sample.len() - 1] - sample[0];
        let method = shape.short_method(part.len()).unwrap_or_else(|| {
            let profile = Profile::of_numbers(part.len(), &sample);
            let varying = sample.iter().fold(0, |bits, key| bits | (key ^ sample[0]));
            let steps = sampled_range.unbounded_shr(varying.trailing_zeros());
            shape.method(part.len(), profile, steps, scratch.remaining(), narrowing)
        });
        let mut scratch = scratch.reborrow();
        // The sample may have misled the choice. The method then declines, and the part is halved.
        let attempt = match method {
            Method::Halve => Ok(Attempt::Declined),
            Method::Compare => {
                part.sort_unstable();
                Ok(Attempt::Done)
            }
            Method::Narrow => {
                Ok(sort_narrowed.expect("narrowing is allowed")(kernels.isa(), part, scratch))
            }
            Method::Count => {
                let range = key_range(kernels.isa(), part, |key| key);
                Ok(sort_by_counting(kernels.isa(), part, range, scratch))
            }
            Method::Columns => sort_by_columns(kernels, part, scratch),
            Method::Scatter => scatter(kernels, part, sampled_range, scratch),
            Method::ColumnsOrScatter => match sort_by_columns(kernels, part, scratch.reborrow()) {
                Ok(Attempt::Done) => Ok(Attempt::Done),
                _ => scatter(kernels, part, sampled_range, scratch),
            },
        };
        attempt.unwrap_or(Attempt::Declined)
    });
}

/// Sorts `keys` as numbers of half the width, unless their range is wider than the sample has shown. Those are not
/// narrowed again, because that would link the kernels of a third width.
#[inline(never)]
fn sort_narrowed<K: Lane>(isa: Isa, keys: &mut [K], scratch: Scratch<'_>) -> Attempt {
    let Some(grid) = Grid::of(isa, keys) else { return Attempt::Declined };
    with_halves(isa, keys, grid, |halves| {
        quicksort(&K::Half::kernels(), halves, K::Half::truncate(0), scratch, None);
    });
    Attempt::Done
}

/// Sorts `keys` by counting passes, unless they have outliers that the sample has missed.
#[inline(never)]
fn scatter<K: Lane>(
    kernels: &Kernels<K>,
    keys: &mut [K],
    sampled_range: u64,
    mut scratch: Scratch<'_>,
) -> Result<Attempt, OutOfScratch> {
    /// If the range is this many times that of the sample, most buckets would stay empty.
    const OUTLIER_FACTOR: u64 = 8;
    let (low, high) = key_range(kernels.isa(), keys, |key| key);
    let range = (high - low).widen();
    if sort_by_counting(kernels.isa(), keys, (low, high), scratch.reborrow()) == Attempt::Done {
        return Ok(Attempt::Done);
    }
    if range / OUTLIER_FACTOR > sampled_range {
        return Ok(Attempt::Declined);
    }
    if !kernels.is_scalar() {
        return sort_by_scatter(kernels, keys, (low, high), scratch);
    }
    // A cluster spans at least a digit less than its part, which bounds the depth.
    let sort_cluster = |cluster: &mut [K], scratch: Scratch<'_>| {
        quicksort(kernels, cluster, K::zero(), scratch, None);
    };
    sort_by_leading_bits(keys, low, range.max(1), scratch, &sort_cluster)?;
    Ok(Attempt::Done)
}
