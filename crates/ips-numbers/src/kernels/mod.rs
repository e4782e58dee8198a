//! The vector kernels: sorting networks, a partition, and a quicksort made of the two.
//!
//! Each is written once, over the `Vector` trait. [`Kernels`] holds those of one back end, as safe functions.

#[cfg(x86_vectors)]
mod avx2;
#[cfg(x86_vectors)]
mod avx2_words;
#[cfg(x86_vectors)]
mod avx512;
#[cfg(neon)]
mod neon;
mod network;
mod partition;
mod portable;
mod quicksort;
mod vector;

pub(crate) use network::TABLE_ROWS;

use crate::codec::Codec;
use crate::unsigned::Unsigned;
use ips_simd::Isa;
#[cfg(any(x86_vectors, neon))]
use ips_simd::Level;
#[cfg(neon)]
use neon::Neon;
use partition::partition;
use portable::Portable;
use vector::Vector;
#[cfg(x86_vectors)]
use {avx2::Avx2, avx2_words::Avx2Words, avx512::Avx512};

/// The width of the table that [`Kernels::sort_columns`] takes is a multiple of this, so that it holds whole registers.
pub(crate) const TABLE_GROUP: usize = 16;

#[cfg(x86_vectors)]
cpufeatures::new!(compresses_words, "avx512vbmi2");

/// The kernels of one [`Isa`] for one key type. The CPU is known to run them.
#[derive(Clone, Copy, Debug)]
pub struct Kernels<K> {
    isa: Isa,
    network_len: usize,
    network: unsafe fn(*const K, *mut K, usize, Codec<K>),
    table: unsafe fn(&[K], &[u16], *mut K),
    partition: unsafe fn(&mut [K], K, K) -> usize,
}

/// Compiles each kernel for the back end `$vector`, and that of the table for `$narrower`, with the given attributes.
macro_rules! compile {
    ($isa:expr, $key:ty, $vector:ident | $narrower:ident::$new:ident, unroll = $unroll:literal $(, #[$features:meta])?) => {{
        /// # Safety
        /// As for `network::sort`, on a CPU with the features of the back end.
        // In one function, all networks together would take the optimiser several times as long.
        #[inline(never)]
        $(#[$features])?
        unsafe fn sort_in<const R: usize>(from: *const $key, to: *mut $key, len: usize, codec: Codec<$key>) {
            // SAFETY: the caller promises what `network::sort` asks for.
            unsafe { network::sort::<_, R>($vector::<$key>::$new(), from, to, len, codec) }
        }
        /// # Safety
        /// Both must be valid for `len` keys, which fit a network, and the CPU must have the features of the back end.
        unsafe fn sort(from: *const $key, to: *mut $key, len: usize, codec: Codec<$key>) {
            const IS_LONG: bool = <$vector<$key>>::REGISTERS > 16;
            // SAFETY: each network gets the lengths that it asks for.
            unsafe {
                match len.div_ceil(<$vector<$key>>::LANES) {
                    0 => {}
                    1 => sort_in::<1>(from, to, len, codec),
                    2 => sort_in::<2>(from, to, len, codec),
                    3..=4 => sort_in::<4>(from, to, len, codec),
                    5..=8 => sort_in::<8>(from, to, len, codec),
                    9..=12 => sort_in::<12>(from, to, len, codec),
                    17..=24 if IS_LONG => sort_in::<24>(from, to, len, codec),
                    25.. if IS_LONG => sort_in::<32>(from, to, len, codec),
                    _ => sort_in::<16>(from, to, len, codec),
                }
            }
        }
        /// # Safety
        /// As for `network::sort_table`, on a CPU with the features of the back end.
        $(#[$features])?
        unsafe fn table(table: &[$key], counts: &[u16], to: *mut $key) {
            // SAFETY: `sort_columns` checks what `network::sort_table` asks for.
            unsafe { network::sort_table($narrower::<$key>::$new(), table, counts, to) }
        }
        /// # Safety
        /// The CPU must have the features of the back end.
        $(#[$features])?
        fn split(keys: &mut [$key], pivot: $key, flip: $key) -> usize {
            partition::<_, $unroll>($vector::<$key>::$new(), keys, pivot, flip)
        }
        let network_len = <$vector<$key>>::REGISTERS * <$vector<$key>>::LANES;
        Kernels { isa: $isa, network_len, network: sort, table, partition: split }
    }};
}

/// An unsigned integer that fills a lane of a vector.
pub trait Lane: Unsigned {
    /// The one of half the width, as long as that has kernels.
    type Half: Lane;

    /// The kernels of `isa`.
    fn kernels_of(isa: Isa) -> Kernels<Self>;

    /// The best kernels of this CPU.
    #[inline]
    fn kernels() -> Kernels<Self> {
        Self::kernels_of(Isa::best())
    }
}

macro_rules! lane {
    (
        $key:ty, half: $half:ty, neon: $neon:ident, avx2: $avx2:ident,
        avx512_table: $table:ident, avx512_if: $has_avx512:expr, avx512_features: $features:literal
    ) => {
        impl Lane for $key {
            type Half = $half;

            #[inline]
            fn kernels_of(isa: Isa) -> Kernels<Self> {
                match isa.level() {
                    #[cfg(neon)]
                    Level::Neon => compile!(isa, $key, $neon | $neon::default, unroll = 4),
                    #[cfg(x86_vectors)]
                    Level::Avx512 if $has_avx512 => {
                        compile!(isa, $key, Avx512 | $table::new, unroll = 8, #[target_feature(enable = $features)])
                    }
                    #[cfg(x86_vectors)]
                    Level::Avx2 | Level::Avx512 => {
                        compile!(isa, $key, $avx2 | $avx2::new, unroll = 4, #[target_feature(enable = "avx2,bmi2,popcnt")])
                    }
                    _ => compile!(isa, $key, Portable | Portable::default, unroll = 4),
                }
            }
        }
    };
}
lane! {
    u16, half: u16, neon: Neon, avx2: Avx2Words,
    avx512_table: Avx2Words, avx512_if: compresses_words::get(),
    avx512_features: "avx512bw,avx512vl,avx512vbmi2,bmi2,popcnt"
}
lane! {
    u32, half: u16, neon: Neon, avx2: Avx2,
    avx512_table: Avx512, avx512_if: true, avx512_features: "avx512bw,avx512dq,bmi2,popcnt"
}
lane! {
    u64, half: u32, neon: Portable, avx2: Avx2,
    avx512_table: Avx512, avx512_if: true, avx512_features: "avx512bw,avx512dq,bmi2,popcnt"
}

impl<K: Unsigned> Kernels<K> {
    /// The instruction set.
    #[inline]
    pub fn isa(&self) -> Isa {
        self.isa
    }

    /// Whether a register holds a single key.
    #[inline]
    pub fn is_scalar(&self) -> bool {
        self.isa.lanes(size_of::<K>()) == 1
    }

    /// The most keys that one sorting network takes.
    #[inline]
    pub fn network_len(&self) -> usize {
        self.network_len
    }

    /// Whether one network of vectors takes `len` keys.
    #[inline]
    pub fn fits_network(&self, len: usize) -> bool {
        len <= self.network_len && !self.is_scalar()
    }

    #[inline]
    pub(crate) fn sort_short(&self, keys: &mut [K]) {
        self.sort_by_network(keys, Codec::identity());
    }

    /// Sorts numbers in the order of `codec`.
    ///
    /// # Panics
    /// If they are more than [`network_len`](Self::network_len).
    #[inline]
    pub fn sort_by_network(&self, keys: &mut [K], codec: Codec<K>) {
        assert!(keys.len() <= self.network_len);
        let start = keys.as_mut_ptr();
        // SAFETY: the `Isa` proves the CPU features, and the keys fit a network.
        unsafe { (self.network)(start, start, keys.len(), codec) }
    }

    /// Sorts each column of `table`, and writes the columns one after another to `keys`.
    ///
    /// The table has [`TABLE_ROWS`] rows, and its free places hold the greatest key. `counts` says how many
    /// places each column gets in `keys`. If that is more than it has rows, the rest get any keys.
    ///
    /// # Panics
    /// If the width is no multiple of [`TABLE_GROUP`] or not that of `counts`, or if those do not add up
    /// to the length of `keys`.
    pub(crate) fn sort_columns(&self, table: &[K], counts: &[u16], keys: &mut [K]) {
        let total =
            |counts: &[u16]| counts.iter().map(|&count| u32::from(count)).sum::<u32>() as usize;
        assert!(counts.len() <= 1 << 16 && counts.len().is_multiple_of(TABLE_GROUP));
        assert!(table.len() == TABLE_ROWS * counts.len() && total(counts) == keys.len());
        // The kernel writes past its last key, so the last columns are sorted one by one.
        let mut width = counts.len();
        let mut len = keys.len();
        while width > 0 && len + TABLE_ROWS > keys.len() {
            width -= TABLE_GROUP;
            len -= total(&counts[width..][..TABLE_GROUP]);
        }
        // SAFETY: the `Isa` proves the CPU features, and a whole column fits behind the `len` keys.
        unsafe { (self.table)(table, &counts[..width], keys.as_mut_ptr()) };
        for column in width..counts.len() {
            let kept = &mut keys[len..][..usize::from(counts[column]).min(TABLE_ROWS)];
            for (key, row) in kept.iter_mut().zip(table.chunks(counts.len())) {
                *key = row[column];
            }
            self.sort_short(kept);
            len += usize::from(counts[column]);
        }
    }

    /// Writes the keys of `from`, sorted, to `to`.
    ///
    /// # Panics
    /// If the lengths differ.
    #[inline]
    pub fn sort_into(&self, from: &[K], to: &mut [K]) {
        if from.len() <= self.network_len && from.len() == to.len() {
            // SAFETY: the `Isa` proves the CPU features, and the lengths were checked.
            unsafe { (self.network)(from.as_ptr(), to.as_mut_ptr(), from.len(), Codec::identity()) }
        } else {
            to.copy_from_slice(from);
            self.sort(to);
        }
    }

    /// Moves the keys below `pivot` to the front, and returns how many there are.
    #[inline]
    pub fn partition(&self, keys: &mut [K], pivot: K) -> usize {
        self.partition_encoded(keys, pivot, Codec::identity())
    }

    /// Moves the numbers that `codec` encodes as less than `pivot` to the front, and returns how many there are.
    #[inline]
    pub fn partition_encoded(&self, numbers: &mut [K], pivot: K, codec: Codec<K>) -> usize {
        // Numbers of the pivot's sign are encoded by the same flips as it is. For the others, the top bit decides.
        let flip = pivot ^ codec.decode(pivot);
        // SAFETY: the `Isa` proves the CPU features.
        unsafe { (self.partition)(numbers, pivot, flip) }
    }
}
