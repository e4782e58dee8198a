//! The choices of the strategies, seen through an engine that only takes notes.

use crate::{ByRef, Codec, Keys, NumberKeys, RadixSteps, TreeSteps};
use alloc::{format, string::String, vec::Vec};
use ips_core::internal::{Arena, Engine, Input, Rng, Space, Splitters, StepInfo, Values};
use ips_core::{BucketState, Scratch, Step, Strategy};
use ips_simd::Isa;

const CACHE_BYTES: usize = 16 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Chosen {
    Nothing,
    Leaf,
    RadixStep,
    TreeStep,
}

struct Notes(Arena, Chosen);

impl Engine for Notes {
    fn values_and_scratch(&mut self) -> (Values<'_>, Scratch<'_>) {
        (Values::NONE, self.0.scratch(1 << 20))
    }

    fn mark_sorted(&mut self) {
        self.1 = Chosen::Leaf;
    }

    fn partition(
        &mut self,
        _: Input<'_>,
        splitters: Splitters<'_>,
        _: &dyn Fn(usize) -> BucketState,
    ) {
        self.1 = if splitters.len > 0 { Chosen::TreeStep } else { Chosen::RadixStep };
    }
}

fn choice<T: Send>(strategy: &impl Strategy<T>, mut v: Vec<T>, threads: usize) -> Chosen {
    let mut notes = Notes(Arena::new(), Chosen::Nothing);
    let info = StepInfo {
        stability: ips_core::internal::Stability::Unstable,
        max_buckets: 256,
        prefix: 0,
        threads,
        cache_bytes: CACHE_BYTES,
    };
    strategy.step(Step::new(&mut v, &mut notes, info));
    assert!(notes.1 != Chosen::Leaf || v.is_sorted_by(|a, b| !strategy.is_less(b, a)));
    notes.1
}

fn random<T>(len: usize, make: impl Fn(u64) -> T) -> Vec<T> {
    let mut rng = Rng::for_len(len);
    (0..len).map(|_| make(rng.below(1 << 30) as u64)).collect()
}

#[test]
fn small_elements_take_the_tree_far_beyond_the_cache_or_on_many_threads() {
    let strategy = TreeSteps { is_less: &u64::lt, tree_use: Space::Logarithmic.into() };
    let limit = 512 * CACHE_BYTES / size_of::<u64>();
    assert_eq!(choice(&strategy, random(limit, |key| key), 1), Chosen::Nothing);
    assert_eq!(choice(&strategy, random(limit + 1, |key| key), 1), Chosen::TreeStep);
    assert_eq!(choice(&strategy, random(limit + 1, |key| key % 50), 1), Chosen::Nothing);
    assert_eq!(choice(&strategy, random(limit, |key| key % 50), 5), Chosen::TreeStep);
}

#[test]
fn skewed_numbers_stay_in_the_leaf_longer_than_even_ones() {
    let keys = NumberKeys { codec: Codec::<u64>::identity(), kernels: Isa::best().kernels_64() };
    let strategy = RadixSteps { keys: &keys, is_less: &u64::lt };
    let most = keys.leaf_len(0, CACHE_BYTES).most;
    assert_eq!(choice(&strategy, random(most, |key| key), 1), Chosen::Leaf);
    assert_eq!(choice(&strategy, random(most + 1, |key| key), 1), Chosen::RadixStep);
    assert_eq!(choice(&strategy, random(most + 1, |key| key << (key % 30)), 1), Chosen::Leaf);
}

#[test]
fn long_ties_make_a_radix_step_give_way_to_the_tree() {
    let keys = ByRef::new(String::as_str);
    let strategy = RadixSteps { keys: &keys, is_less: &String::lt };
    let with_prefix = |len: &dyn Fn(u64) -> u64| {
        random(5000, |key| format!("{}{key}", "a".repeat(len(key) as usize)))
    };
    assert_eq!(choice(&strategy, with_prefix(&|_| 100), 1), Chosen::RadixStep);
    assert_eq!(choice(&strategy, with_prefix(&|_| 1000), 1), Chosen::TreeStep);
    assert_eq!(
        choice(&strategy, with_prefix(&|key| if key % 10 == 0 { 0 } else { 100 }), 1),
        Chosen::TreeStep
    );
    assert_eq!(choice(&strategy, random(500, |key| format!("{key}")), 1), Chosen::Leaf);
}

#[test]
fn frequent_keys_are_compared_unless_they_can_be_counted() {
    let keys = ByRef::new(|key: &(u64, u64)| key);
    let compared = |key: fn(u64) -> (u64, u64)| keys.prefers_comparisons(&mut random(5000, key));
    assert!(!compared(|key| (key, key)) && !compared(|key| (7, key % 10)));
    assert!(compared(|key| (key % 10, key % 10)) && compared(|key| (7, u64::from(key % 50 == 0))));
}

#[test]
fn a_few_dozen_keys_skip_the_radix_step_on_a_few_threads() {
    let keys = ByRef::new(|key: &(u64, u64)| key);
    let strategy = RadixSteps { keys: &keys, is_less: &<(u64, u64)>::lt };
    let of = |distinct| random(100_000, |key| (key % distinct, key % distinct));
    assert_eq!(choice(&strategy, of(10), 1), Chosen::Nothing);
    assert_eq!(choice(&strategy, of(10), 5), Chosen::RadixStep);
    assert_eq!(choice(&strategy, of(1000), 1), Chosen::RadixStep);
}

#[test]
fn long_keys_are_compared_if_one_dominates_or_a_few_share_a_long_prefix() {
    let keys = ByRef::new(String::as_str);
    let compared = |len, key: fn(u64) -> String| keys.prefers_comparisons(&mut random(len, key));
    let prefixed = |key| format!("{key:040}");
    assert!(compared(100, prefixed) && !compared(5000, prefixed));
    assert!(!compared(100, |key| format!("{key}")));
    assert!(compared(5000, |key| if key % 20 == 0 { format!("{key}") } else { "same".into() }));
}

#[test]
fn numbers_that_are_mostly_one_value_skip_their_step() {
    let kernels = ips_simd::Isa::best().kernels_64();
    let keys = crate::NumberKeys { codec: crate::Codec::identity(), kernels };
    for (others_in_ten, threads, skips) in
        [(1, 1, true), (1, 4, true), (1, 5, false), (7, 1, false)]
    {
        let mut v: [u64; 2000] =
            core::array::from_fn(|at| if at % 10 < others_in_ten { at as u64 } else { 0 });
        assert_eq!(crate::Keys::skips_step(&keys, &mut v, threads), skips);
    }
}
