//! Elements without pointers, under closures that capture nothing.
//!
//! Only for those do comparisons look cheap, so only they reach the sorting networks and the vector partitions.
//! Such a closure can find its referee only in a static, so the runs take turns.

use ips_partition::Config;
use ips_testkit::conformance::{FAULTS, Promise, apply, assert_named, index, is_kept};
use ips_testkit::{Distribution, Fault, Referee, Seed, Trigger, mix, on_threads, tiny};
use std::cmp::Ordering;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicI64, AtomicU8, AtomicU16, AtomicU32, AtomicU64};
use std::sync::{Mutex, PoisonError, RwLock};

static TURN: Mutex<()> = Mutex::new(());
static REFEREE: RwLock<Option<Referee>> = RwLock::new(None);
/// How many elements must have their mark set.
static MARKS: AtomicI64 = AtomicI64::new(0);

/// An element of a few bits. From the top they are its number, its key, and a mark that each look at it flips.
trait Plain: Send + Sync + Sized {
    const KEY_BITS: u32;

    fn new(bits: u64) -> Self;
    /// Flips the bits of `mask`, and returns all as they were.
    fn flip(&self, mask: u8) -> u64;

    /// The element for `key` and as much of `id` as fits.
    fn with(key: u64, id: usize) -> Self {
        Self::new(((id as u64) << Self::KEY_BITS | key) << 1)
    }

    /// The key, as user code reads it.
    fn look(&self) -> u64 {
        let bits = self.flip(1);
        MARKS.fetch_add(if bits & 1 == 0 { 1 } else { -1 }, Relaxed);
        (bits >> 1) % (1 << Self::KEY_BITS)
    }
}

struct Padded(AtomicU32, u8);
struct Wide(AtomicU64, u64);
/// It is sorted through references, and never copied to the stack.
struct Huge(AtomicU64, [u64; 40]);

macro_rules! plain {
    ($($type:ty: $key_bits:literal, |$bits:ident| $new:expr, |$item:ident| $word:expr;)*) => {$(
        impl Plain for $type {
            const KEY_BITS: u32 = $key_bits;

            fn new($bits: u64) -> Self {
                $new
            }

            fn flip(&self, mask: u8) -> u64 {
                let $item = self;
                $word.fetch_xor(mask.into(), Relaxed).into()
            }
        }
    )*};
}
plain! {
    AtomicU8: 5, |bits| Self::new(bits as u8), |item| item;
    AtomicU16: 8, |bits| Self::new(bits as u16), |item| item;
    AtomicU32: 14, |bits| Self::new(bits as u32), |item| item;
    AtomicU64: 20, |bits| Self::new(bits), |item| item;
    Padded: 14, |bits| Self(AtomicU32::new(bits as u32), 7), |item| { assert_eq!(item.1, 7); &item.0 };
    Huge: 20, |bits| Self(AtomicU64::new(bits), [bits >> 1; 40]), |item| { assert_eq!(item.1[39], item.0.load(Relaxed) >> 1); &item.0 };
    Wide: 20, |bits| Self(AtomicU64::new(bits), bits >> 1), |item| { assert_eq!(item.1, item.0.load(Relaxed) >> 1); &item.0 };
}

fn ask(addresses: &[usize]) -> Option<(Fault, u64)> {
    REFEREE.read().unwrap().as_ref().unwrap().call(addresses)
}

#[inline(never)]
fn compare<P: Plain>(a: &P, b: &P) -> Ordering {
    assert!(!ptr::eq(a, b), "an element was compared with itself");
    let honest = a.look().cmp(&b.look());
    ask(&[a, b].map(|item| ptr::from_ref(item).addr()))
        .map_or(honest, |(lie, random)| lie.order(honest, random))
}

#[inline(never)]
fn key<P: Plain>(item: &P) -> u32 {
    let honest = item.look();
    ask(&[ptr::from_ref(item).addr()]).map_or(honest, |(lie, random)| lie.key(honest, random))
        as u32
}

type Call<P> = fn(Config, &mut [P]);

/// Runs `call` once and checks the contract. Returns how often user code was called.
fn check<P: Plain>(
    (promise, call): (Promise, Call<P>),
    config: &Config,
    keys: &[u64],
    cue: Option<(Trigger, Fault)>,
) -> u64 {
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    let mut v: Vec<_> = keys.iter().enumerate().map(|(id, &key)| P::with(key, id)).collect();
    let values = |v: &[P]| v.iter().map(|item| item.flip(0) >> 1).collect::<Vec<_>>();
    let input = values(&v);
    let context = format!("{promise:?} on {} elements, {cue:?}", v.len());
    *REFEREE.write().unwrap() = Some(Referee::new(0, cue));
    MARKS.store(0, Relaxed);
    let result = catch_unwind(AssertUnwindSafe(|| call(config.clone(), &mut v)));
    let referee = REFEREE.write().unwrap().take().unwrap();

    // Elements with the same bits are taken to have kept their order.
    let positions = |values: &[u64]| {
        let mut positions: Vec<_> = (0..values.len()).collect();
        positions.sort_by_key(|&position| values[position]);
        positions
    };
    let output = values(&v);
    let mut order = vec![0; v.len()];
    for (from, to) in positions(&input).into_iter().zip(positions(&output)) {
        assert_eq!(input[from], output[to], "an element is lost or doubled: {context}");
        order[to] = from;
    }
    let marks = v.iter().filter(|item| item.flip(0) & 1 == 1).count();
    assert_eq!(marks as i64, MARKS.load(Relaxed), "a change to an element is lost: {context}");
    match cue.filter(|_| referee.triggered()) {
        None => assert!(result.is_ok() && is_kept(promise, keys, &order), "{context}"),
        Some((_, fault)) => assert_named(fault, result, &context),
    }
    referee.calls()
}

fn check_all<P: Plain>() {
    check_calls::<P>(&[
        (Promise::Sorted, |c, v| ips4o::Sorter::with_config(c).par_sort_unstable_by(v, compare)),
        (Promise::Prefix, |c, v| {
            ips4o::Sorter::with_config(c).par_partial_sort_unstable_by(v, index(v), compare)
        }),
        (Promise::Stable, |c, v| ps4o::Sorter::with_config(c).par_sort_by(v, compare)),
        (Promise::Sorted, |c, v| ips2ra::Sorter::with_config(c).par_sort_unstable_by_key(v, key)),
    ]);
}

fn check_calls<P: Plain>(calls: &[(Promise, Call<P>)]) {
    use Distribution::*;
    let seed = Seed::from_env();
    let alone = on_threads(1);
    let together = tiny(3, 64);
    let inputs = [
        (Uniform, 2),
        (Uniform, 13),
        (Uniform, 21),
        (Uniform, 27),
        (Uniform, 100),
        (RootDup, 700),
        (FewRuns, 600),
    ];
    let inputs = inputs.map(|input| (input, &alone)).into_iter();
    // The longest slice overflows the buffer of a vector partition.
    for ((distribution, len), config) in
        inputs.chain([((Uniform, 4000), &alone), ((Uniform, 900), &together)])
    {
        let keys = distribution.generate::<u64>(len, seed.0);
        let bits = keys.iter().max().map_or(0, |most| u64::BITS - most.leading_zeros());
        let keys: Vec<_> = keys.iter().map(|key| key >> bits.saturating_sub(P::KEY_BITS)).collect();
        calls.iter().for_each(|&call| check_faults(call, config, &keys));
    }
}

/// Runs `call` without a fault, and then with each at three points.
fn check_faults<P: Plain>(call: (Promise, Call<P>), config: &Config, keys: &[u64]) {
    let seed = Seed::from_env();
    let count = check(call, config, keys, None).max(1);
    for (salt, fault) in (0..).zip(FAULTS) {
        // The first point lies in the first pass.
        for (point, span) in (0..).zip([count.min(keys.len() as u64), count, count]) {
            let trigger = Trigger::Call(mix(seed.0 ^ mix(3 * salt + point)) % span);
            check(call, config, keys, Some((trigger, fault)));
        }
    }
}

#[test]
fn faults_while_threads_split_off_a_dominant_value() {
    let call: Call<Wide> = |c, v| ips4o::Sorter::with_config(c).par_sort_unstable_by(v, compare);
    // The other keys lie above it, on both sides, and below it.
    for dominant in [0, 500, 1000] {
        let key = |index| if mix(index).is_multiple_of(16) { mix(!index) % 1000 } else { dominant };
        let keys: Vec<_> = (0..1500).map(key).collect();
        for threads in [2, 7] {
            check_faults((Promise::Sorted, call), &tiny(threads, 64), &keys);
        }
    }
}

#[test]
fn faults_of_one_byte() {
    check_all::<AtomicU8>();
}

#[test]
fn faults_of_two_bytes() {
    check_all::<AtomicU16>();
}

#[test]
fn faults_of_four_bytes() {
    check_all::<AtomicU32>();
}

#[test]
fn faults_of_eight_bytes() {
    check_all::<AtomicU64>();
}

#[test]
fn faults_with_padding() {
    check_all::<Padded>();
}

#[test]
fn faults_of_sixteen_bytes() {
    check_all::<Wide>();
}

#[test]
fn faults_of_huge_elements() {
    check_all::<Huge>();
}

#[test]
fn faults_of_cached_keys_that_are_no_numbers() {
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    #[repr(align(32))]
    struct Aligned(u32);
    check_calls::<AtomicU64>(&[
        (Promise::Stable, |c, v| ps4o::Sorter::with_config(c).sort_by_cached_key(v, key)),
        (Promise::Stable, |c, v| {
            ps4o::Sorter::with_config(c).sort_by_cached_key(v, |item| Box::new(key(item)))
        }),
        (Promise::Stable, |c, v| {
            ps4o::Sorter::with_config(c).par_sort_by_cached_key(v, |item| Aligned(key(item)))
        }),
    ]);
}

#[test]
fn faults_of_a_long_argsort() {
    let call: Call<AtomicU64> = |_, v| apply(ips4o::argsort_by(v, compare), v);
    let keys: Vec<_> = (0..140_000).map(|index| mix(index) % 4).collect();
    for fault in [Fault::Panic, Fault::Random] {
        check(
            (Promise::Stable, call),
            &on_threads(1),
            &keys,
            Some((Trigger::Call(300_000), fault)),
        );
    }
}

/// A key that ties for so many words that keys and values are left to comparisons.
struct LongKey(AtomicU64);

impl ips2ra::RadixKey for LongKey {
    const WIDTH: ips2ra::KeyWidth = ips2ra::KeyWidth::Bits(64 * 50);

    fn word(&self, index: usize) -> u64 {
        if index == 49 { key(&self.0).into() } else { 0 }
    }
}

#[test]
fn faults_of_long_keys_with_values() {
    check_calls::<AtomicU64>(&[(Promise::Sorted, |c, v| {
        let mut keys: Vec<_> = v.iter_mut().map(|item| LongKey(std::mem::take(item))).collect();
        let mut values: Vec<_> = keys.iter().map(|key| key.0.flip(0) >> 1).collect();
        let sort = || ips2ra::Sorter::with_config(c).par_sort_keys_values(&mut keys, &mut values);
        let result = catch_unwind(AssertUnwindSafe(sort));
        v.iter_mut().zip(keys).for_each(|(item, key)| *item = key.0);
        assert!(v.iter().map(|item| item.flip(0) >> 1).eq(values), "a value left its key");
        result.unwrap_or_else(|payload| std::panic::resume_unwind(payload));
    })]);
}

#[test]
fn faults_of_a_partition_by_splitters() {
    check_calls::<AtomicU64>(&[(Promise::Sorted, |c, v| {
        let splitters = ips_partition::Splitters::new(vec![9, 999, 99_999]).unwrap().by_key(key);
        let buckets = ips_partition::Partitioner::with_config(c).par_partition(v, &splitters);
        let true_key = |item: &AtomicU64| (item.flip(0) >> 1) % (1 << AtomicU64::KEY_BITS);
        buckets.split_mut(v).for_each(|bucket| bucket.sort_by_key(true_key));
    })]);
}

#[test]
fn faults_of_a_partition_without_a_size() {
    for fault in [|| std::panic::resume_unwind(Box::new(())), || 3] {
        assert!(
            catch_unwind(|| ips_partition::partition_by(&mut [(); 9], 3, |()| fault())).is_err()
        );
    }
}
