//! The thresholds of the sorts by radix key.

use super::buckets_for;
use super::comparisons::MAX_QUICKSORT_THREADS;
use crate::Codec;
use ips_classify::internal::{Lookup, WordMap};
use ips_core::internal::{NO_ALLOC_LEN, Rng, Space, Tuning, looks_indirect, neighbours};
use ips_leaf::{Census, PACKED_BYTES, Tallied, Words};
use ips_simd::{Kernels, Unsigned};

/// Buckets of up to this length are compared, because packing their keys costs more than it saves.
///
/// Shown by `--type Pair --dist HeavyTail --sorter ips2ra,std --size 20`.
pub const RADIX_SHORT_LEN: usize = 8;

/// The fewest ranges of a step. Fewer have smaller buffers, but make consecutive elements wait for the
/// same counter.
///
/// Shown by `--type Pair --sorter ips2ra,std --size 16-18`.
const MIN_RANGES: usize = 16;

/// Up to this many ranges, a pass is about as fast as with few. More are taken only to save a pass.
///
/// Shown by `--task partition-256,partition-512,partition-1024`.
const FAST_RANGES: usize = 512;

/// The most words that a step checks one by one because its whole sample shares them. With more, the
/// comparisons of a tree step are faster, as they read at the speed of `memcmp`.
///
/// Shown by `workloads --only prefix`.
pub(crate) const MAX_SHARED_WORDS: usize = 32;

/// If most of the sample ties for this many words past the first that varies, a tree step takes the
/// place of the radix steps. It costs about as much as that many of them.
///
/// Shown by `workloads --only prefix`.
pub(crate) const LOOK_AHEAD_WORDS: usize = 5;

/// What elements own tends to lie on a page each, and ties come back to it. Leaves of this length keep
/// those pages translated, at the price of more buckets per step.
///
/// Shown by `--type String --dist Words,Uniform --sorter ips2ra,std --size 20`.
const OWNED_PAGES: usize = 1024;

/// Keys of this many words take threads as early as costly comparisons do. A few thousand shorter ones
/// are sorted faster by one thread, which needs no step for them.
///
/// Shown by `hunt --only /par-key/,/reads/`, and by the same with `/words/`.
pub const COSTLY_KEY_WORDS: usize = 8;

/// Up to this many numbers, the vector quicksort ends before an allocation would pay.
///
/// Shown by `--sorter ips2ra,std --size 8-12`.
pub const NUMBER_QUICKSORT_LEN: usize = 4 * NO_ALLOC_LEN;

/// Numbers are counted if each counter gets this many. With fewer, clearing and reading the counters
/// costs more than the partitions that they replace.
///
/// Shown by `--type u32 --dist TwoDup,RootDup --sorter ips2ra,std --size 12-18`.
const KEYS_PER_COUNTER: usize = 2;

/// The most counters for each of the stripes of `stripe_len` numbers. They must stay in cache.
pub fn max_counters(stripe_len: usize, cache_bytes: usize) -> usize {
    (stripe_len / KEYS_PER_COUNTER).min(cache_bytes / size_of::<u64>())
}

/// How to look for frequent numbers, and when to count them.
///
/// Shown by `--type u32,u64 --dist scattered --sorter ips2ra,par-ips2ra,numpy --size 15-24`.
#[derive(Clone, Copy, Debug)]
pub struct TallyPlan {
    /// The table has `2^bits` slots. A larger one catches more keys, but needs a larger sample, and must stay in cache.
    pub bits: u32,
    /// Counting must spare the slice this many levels of partitions. The wider the vectors, the cheaper a level is.
    pub min_levels: usize,
    /// Whether even a few values would otherwise take a whole step.
    pub spares_step: bool,
}

impl TallyPlan {
    /// The plan for `len` numbers, if they are worth a look. One thread puts the counted ones back, which would
    /// hold up many `threads`.
    pub fn new<K: Unsigned>(
        kernels: &Kernels<K>,
        codec: Codec<K>,
        len: usize,
        threads: usize,
        tuning: &Tuning,
    ) -> Option<Self> {
        const KEYS_PER_SLOT: usize = 128;
        const MIN_SLOTS: usize = 256;
        let slots = (len / KEYS_PER_SLOT).min(tuning.cache_bytes() / 2 / size_of::<Tallied<K>>());
        let counts_fit = (len as u64) < K::max_value().widen();
        let is_halved = codec.is_identity() && halved_len(kernels, len, threads, tuning).is_some();
        (slots >= MIN_SLOTS && threads <= MAX_QUICKSORT_THREADS && counts_fit).then(|| Self {
            bits: slots.ilog2(),
            min_levels: 2 + kernels.network_len() / 24,
            spares_step: threads > 1 && !is_halved,
        })
    }
}

/// The scratch of a leaf of numbers. The keys and their copy get half of the cache each, and the
/// counters a sixteenth on top. With more, a counting pass would start on keys that leave the cache.
///
/// Shown by `--sorter ips2ra,std --size 14-18`.
pub(crate) fn number_scratch_bytes(cache_bytes: usize) -> usize {
    cache_bytes / 2 + cache_bytes / 16
}

/// The time of a radix sort of records, in quarters of that of one level of merging. Existing runs
/// are merged if that takes fewer levels.
///
/// Shown by `workloads --only runs`.
pub const RECORD_SORT_COST: u32 = 18;

/// The same for the stable radix sort, whose steps move each element twice.
///
/// Shown by `--task stable --type Pair --dist FewRuns,UnsortedTail --sorter ips2ra,std --size 16,22`.
pub const STABLE_RECORD_SORT_COST: u32 = 26;

/// The same for numbers, which vectors sort so fast that only about three runs are worth merging.
///
/// Shown by `--dist FewRuns,UnsortedTail --sorter ips2ra,std --size 16,22`.
pub fn number_sort_cost() -> u32 {
    if ips_simd::Isa::best().kernels_64().is_scalar() { 12 } else { 6 }
}

/// The shortest run among a few hundred numbers that is kept. The faster the `kernels`, the less may be
/// left to merge into it.
///
/// Shown by `hunt --only stable-key,/u64/,new-`.
#[inline]
pub fn kept_run_len<K: Unsigned>(kernels: &Kernels<K>, len: usize) -> usize {
    if kernels.is_scalar() { len / 3 } else { len - len / 8 }
}

/// The sizes of the tasks that are sorted without a step.
#[derive(Clone, Copy, Debug)]
pub struct LeafLen {
    /// What steps aim for.
    pub(crate) ideal: usize,
    /// Beyond it, a step that computes its buckets is faster.
    pub(crate) most: usize,
    /// The same for a step that looks its buckets up in a table.
    most_before_table: usize,
    /// The same for a step that descends a tree.
    most_before_tree: usize,
}

impl LeafLen {
    /// For elements that are sorted through packed entries. Ideally the elements and the entries take
    /// half of the cache. A longer leaf misses the cache as it moves its elements, but saves a step.
    ///
    /// Shown by `--type Pair,100B --sorter ips2ra,std --size 13-18`.
    pub(crate) fn of_records<T>(value_size: usize, cache_bytes: usize) -> Self {
        let size = size_of::<T>() + value_size;
        let ideal = cache_bytes / 2 / (size + PACKED_BYTES);
        let ideal = if looks_indirect::<T>() { ideal.min(OWNED_PAGES) } else { ideal };
        let most = cache_bytes / (PACKED_BYTES + size / 4);
        Self { ideal, most, most_before_table: most, most_before_tree: most }
    }

    /// For numbers. A step costs as much as a number of two-way partitions that grows with the lanes,
    /// so a leaf may be far larger than the cache. A table adds the time of two more partitions, and
    /// a tree that of six.
    ///
    /// Shown by `--dist Uniform,Normal,PackedIds --sorter ips2ra,numpy --size 21-26`.
    pub(crate) fn of_numbers<K: Unsigned>(kernels: &Kernels<K>, cache_bytes: usize) -> Self {
        let in_cache = cache_bytes / 4 / size_of::<K>();
        let most = in_cache.saturating_mul(kernels.network_len());
        Self {
            ideal: in_cache / 2,
            most,
            most_before_table: most.saturating_mul(1 << 2),
            most_before_tree: most.saturating_mul(1 << 6),
        }
    }

    /// The longest leaf that is faster than a step by `lookup`.
    pub(crate) fn most_before(self, lookup: Lookup) -> usize {
        match lookup {
            Lookup::Arithmetic => self.most,
            Lookup::Table => self.most_before_table,
            Lookup::Tree => self.most_before_tree,
        }
    }
}

/// The length of the pieces into which a few `threads` halve `len` numbers, if that beats a step.
///
/// Shown by `scale`, and by `--dist scattered --sorter par-ips2ra,ips2ra --size 20-25`.
pub fn halved_len<K: Unsigned>(
    kernels: &Kernels<K>,
    len: usize,
    threads: usize,
    tuning: &Tuning,
) -> Option<usize> {
    /// As many as the recursion leaves to thieves.
    const PIECES_PER_THREAD: usize = 8;
    let most = LeafLen::of_numbers(kernels, tuning.cache_bytes()).most;
    let suits =
        (2..=MAX_QUICKSORT_THREADS).contains(&threads) && len <= most && !kernels.is_scalar();
    (suits && tuning.space == Space::Logarithmic).then_some(len / threads / PIECES_PER_THREAD)
}

/// The number of even buckets to aim for: leaves in one step if they fit, or else two alike steps.
pub(crate) fn radix_ranges(len: usize, leaf: LeafLen, threads: usize) -> usize {
    let wanted = len.div_ceil(leaf.ideal.max(1));
    // An eighth is left free for buckets that turn out larger than the mean.
    let needed = len.div_ceil((leaf.most - leaf.most / 8).max(1));
    let ranges = if needed <= WordMap::MAX_RANGES {
        wanted.min(FAST_RANGES).max(needed)
    } else {
        (2 * wanted.isqrt()).min(FAST_RANGES)
    };
    ranges.max(MIN_RANGES).max(if threads > 1 { buckets_for(threads) } else { 0 })
}

/// Up to this length, keys of a few words are compared. Packing them pays later without vectors.
///
/// Shown by `--type Pair,Quartet --sorter ips2ra,std --size 4.5-8`, also with `IPS_SIMD=portable`.
fn compared_len() -> usize {
    if ips_simd::Isa::best().kernels_64().is_scalar() { 160 } else { 40 }
}

/// Keys are frequent if one in this many of the longest sample repeats another. A quicksort then needs only a
/// few levels, which cost less than the rounds of a packed leaf. The wider the vectors, the cheaper those rounds are.
///
/// Shown by `hunt --only /key/,/few/`.
fn frequent_share() -> usize {
    // The longest network grows with the lanes.
    match ips_simd::Isa::best().kernels_64().network_len() {
        ..64 => 8,
        64..128 => 4,
        _ => 2,
    }
}

/// Whether one key is so frequent that two partitions beat any pass that reads and moves every element.
///
/// Shown by `hunt --only key/,mostly-one`.
fn is_dominated(census: Census) -> bool {
    census.most_frequent > census.len * 2 / 3
}

/// Whether a quicksort of elements that are too many for a leaf beats a radix step. It does if a few dozen
/// keys make up most of them, unless its partitions move much or miss the cache.
///
/// Shown by `hunt --only key/,/few/`.
pub(crate) fn skips_step<T>(threads: usize, census: impl FnOnce() -> Census) -> bool {
    !looks_indirect::<T>() && threads <= MAX_QUICKSORT_THREADS && {
        let census = census();
        is_dominated(census)
            || (census.repeats > census.len / 3 && !census.is_dense && !ips_leaf::is_bulky::<T>())
    }
}

/// The same for numbers, of which a few dozen frequent ones have been counted and taken out before.
///
/// Shown by `hunt --only key/u,mostly-one`.
pub(crate) fn numbers_skip_step(threads: usize, census: impl FnOnce() -> Census) -> bool {
    threads <= MAX_QUICKSORT_THREADS && is_dominated(census())
}

/// Whether a comparison sort of `len` elements beats a radix sort by their keys.
pub(crate) fn prefers_comparisons(len: usize, keys: &dyn Words) -> bool {
    // On a short slice, one tie among three keys says enough, and a census would take a third of the time.
    let ties = |a, b| !(keys.is_less(a, b) | keys.is_less(b, a));
    let (early, middle, late) = (len / 6, len / 2, len - len / 6);
    let has_tie = || ties(early, middle) || ties(middle, late) || ties(early, late);
    len <= compared_len() || (len <= NO_ALLOC_LEN && has_tie()) || {
        // Frequent keys that lie close together are counted, which is faster still.
        let census @ Census { len, repeats, is_dense, .. } = Census::of_words(len, keys);
        // Repeats grow with the square of the sample.
        let are_frequent = repeats * frequent_share() * Census::MAX_LEN > len * len;
        is_dominated(census) || (are_frequent && !is_dense)
    }
}

/// The same for long `keys`. Comparisons win on a short slice whose keys start alike, because finding the end
/// of a prefix costs several of them. They also win if one key dominates.
///
/// Shown by `hunt --only key/,mostly-one`, and by `hunt --only key/,urls`.
pub(crate) fn prefers_comparisons_of_long_keys(len: usize, keys: &dyn Words) -> bool {
    /// A prefix that ends before this word is passed faster by rounds.
    const PROBED_WORD: usize = 2;
    /// Up to here even a prefix of one word is not.
    const FEW_LEN: usize = 64;
    /// Up to here a comparison sort needs no partition, and gains from any order that is there.
    const COMPARED_LEN: usize = 32;
    if len <= COMPARED_LEN {
        return true;
    }
    let (probes, mut words) = ([1, 3, 5, 7].map(|eighths| (len / 8 * eighths) as u64), [0; 4]);
    let fewest =
        probes.iter().fold(usize::MAX, |fewest, &at| fewest.min(keys.num_words(at as usize)));
    let Some(last) = fewest.checked_sub(1) else { return false };
    keys.read(
        if len <= FEW_LEN { 0 } else { last.min(PROBED_WORD) },
        &probes,
        u64::MAX,
        &mut words,
    );
    let alike = neighbours(&words).filter(|[a, b]| a == b).count();
    if len <= NO_ALLOC_LEN {
        return alike > 1;
    }
    let is_less = |a, b| keys.is_less(a, b);
    let ties = |[a, b]: [usize; 2]| !is_less(a, b) && !is_less(b, a);
    alike > 0
        && neighbours(&probes).any(|pair| ties(pair.map(|position| position as usize)))
        && is_dominated(Census::of_order(len, &is_less))
}

/// Whether one of the `len` words that `word` gives is so frequent that an argsort had better compare. On a short
/// slice, a census would take a fifth of that time.
///
/// Shown by `hunt --only argsort-key/,mostly-one`.
#[inline]
pub fn has_dominant_word(len: usize, word: impl Fn(usize) -> u64) -> bool {
    let words @ [a, b, c, ..]: [u64; 8] = Rng::small_sample(len, word);
    let candidate = if a == b { a } else { c };
    words.iter().filter(|&&word| word == candidate).count() > words.len() * 2 / 3
}

/// Whether an argsort on so many `threads` tries to count its keys, which one thread does alone.
///
/// Shown by `hunt --only par-argsort-key/,/few/`.
pub fn counts_groups(threads: usize) -> bool {
    threads <= MAX_QUICKSORT_THREADS
}

/// From this length on, numbers are selected with vector partitions. Shorter parts are too short to
/// fill the registers that those hold back.
///
/// Shown by `--task select --sorter ips2ra,ips4o,std --size 6-11`.
pub const NUMBER_SELECT_LEN: usize = 512;

/// Without vectors, shorter slices of numbers are sorted by insertion. They do not fill the unrolled
/// network, and the one that is read from a table loses on nearly sorted input.
///
/// Shown by `--dist Uniform,AlmostSorted --sorter ips2ra,std --size 2.5-5.5` with `IPS_SIMD=portable`.
pub const MIN_SCALAR_NETWORK_LEN: usize = 16;

/// Up to this length, numbers are checked for being sorted before any call, which would take as long as the check.
///
/// Shown by `--dist Sorted --sorter ips2ra,std --size 4-6` with `IPS_SIMD=portable`.
pub const INLINE_SCAN_LEN: usize = 40;

/// Up to this length, keys with values are sorted by insertion if they are nearly in order.
///
/// Shown by `hunt --only keys-values/,/swapped/`.
pub const INSERTED_ROWS_LEN: usize = 64;
