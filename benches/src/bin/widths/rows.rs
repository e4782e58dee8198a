//! The elements of the report, and what is done to them.

use crate::{Bench, Times};
use anyhow::Result;
use bytemuck::{Pod, Zeroable};
use ips_testkit::{Distribution, mix};
use ips2ra::RadixKey;

/// An element that a peer in another process can sort too.
pub trait Element: Pod + Send + Sync {
    /// Its name for the peers.
    const DTYPE: &str;
    const IS_IN_NUMPY: bool = true;

    fn generate(keys: Distribution, len: usize, seed: u64) -> Vec<Self>;

    /// A hash of the multiset of `v`.
    fn digest(v: &[Self]) -> u64 {
        let add = |hash: u64, &word: &u16| hash.rotate_left(16).wrapping_add(word.into());
        v.iter().fold(0, |sum: u64, item| {
            sum.wrapping_add(mix(bytemuck::cast_slice(std::slice::from_ref(item))
                .iter()
                .fold(0, add)))
        })
    }
}

/// A value with its key, in the layout of Highway.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
struct Keyed<K>([K; 2]);

/// Each is made from the keys for a type of its width. A signed one takes the same bits, so wide keys have both signs.
macro_rules! elements {
    ($($type:ty: $dtype:literal, $is_in_numpy:literal, $source:ty, $make:expr;)*) => {$(
        impl Element for $type {
            const DTYPE: &str = $dtype;
            const IS_IN_NUMPY: bool = $is_in_numpy;

            fn generate(keys: Distribution, len: usize, seed: u64) -> Vec<Self> {
                let make: fn(($source, u32)) -> Self = $make;
                keys.generate::<$source>(len, seed).into_iter().zip(0..).map(make).collect()
            }
        }
    )*};
}
elements! {
    u16: "u2", true, u16, |(key, _)| key;
    i16: "i2", true, u16, |(key, _)| key.cast_signed();
    u32: "u4", true, u32, |(key, _)| key;
    i32: "i4", true, u32, |(key, _)| key.cast_signed();
    f32: "f4", true, f64, |(key, _)| key as f32;
    u64: "u8", true, u64, |(key, _)| key;
    i64: "i8", true, u64, |(key, _)| key.cast_signed();
    f64: "f8", true, f64, |(key, _)| key;
    u128: "u16", false, u64, |(key, _)| u128::from(key) << 64 | u128::from(mix(key));
    Keyed<u32>: "kv4", false, u32, |(key, at)| Keyed([at, key]);
    Keyed<u64>: "kv8", false, u64, |(key, at)| Keyed([at.into(), key]);
}

/// An operation on one type.
pub struct Row<E> {
    /// Its name for the peers.
    pub operation: &'static str,
    pub ours: fn(&mut [E]),
    pub in_parallel: fn(&mut [E]),
    pub is_done: fn(&[E]) -> bool,
}

fn sort<E: Element + RadixKey + PartialOrd>(
    bench: &mut Bench,
    keys: Distribution,
    len: usize,
) -> Result<Times> {
    let row = Row::<E> {
        operation: "sort",
        ours: ips2ra::sort_unstable,
        in_parallel: ips2ra::par_sort_unstable,
        is_done: <[E]>::is_sorted,
    };
    bench.measure(row, keys, len)
}

fn by_key<K: Pod + RadixKey + Ord>(
    bench: &mut Bench,
    keys: Distribution,
    len: usize,
) -> Result<Times>
where
    Keyed<K>: Element,
{
    fn key<K: Copy>(pair: &Keyed<K>) -> K {
        pair.0[1]
    }
    let row = Row::<Keyed<K>> {
        operation: "sort",
        ours: |v| ips2ra::sort_unstable_by_key(v, key),
        in_parallel: |v| ips2ra::par_sort_unstable_by_key(v, key),
        is_done: |v| v.is_sorted_by_key(key),
    };
    bench.measure(row, keys, len)
}

fn median(bench: &mut Bench, keys: Distribution, len: usize) -> Result<Times> {
    let row = Row::<u64> {
        operation: "select",
        ours: |v| _ = ips2ra::select_nth_unstable(v, v.len() / 2),
        in_parallel: |v| _ = ips2ra::par_select_nth_unstable(v, v.len() / 2),
        is_done: |v| {
            let (low, high) = v.split_at(v.len() / 2);
            low.iter().max() <= high.first() && high.iter().min() == high.first()
        },
    };
    bench.measure(row, keys, len)
}

type Measure = fn(&mut Bench, Distribution, usize) -> Result<Times>;

pub const ROWS: [(&str, Measure); 12] = [
    ("u16", sort::<u16>),
    ("i16", sort::<i16>),
    ("u32", sort::<u32>),
    ("i32", sort::<i32>),
    ("f32", sort::<f32>),
    ("u64", sort::<u64>),
    ("i64", sort::<i64>),
    ("f64", sort::<f64>),
    ("u128", sort::<u128>),
    ("u32+value", by_key::<u32>),
    ("u64+value", by_key::<u64>),
    ("u64-median", median),
];
