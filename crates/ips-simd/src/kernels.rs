//! The kernels of one back end, as safe functions.

#[cfg(neon)]
use crate::neon::Neon;
use crate::network::{self, MAX_REGISTERS};
use crate::vector::Vector;
use crate::{Codec, Isa, Unsigned, isa::Level, partition::partition, portable::Portable};

/// The rows of the table that [`Kernels::sort_columns`] takes.
pub const TABLE_ROWS: usize = MAX_REGISTERS;
/// Its width is a multiple of this, so that it holds whole registers of every back end.
pub const TABLE_GROUP: usize = 16;

/// The kernels of one [`Isa`] for one key type. The CPU is known to run them.
#[derive(Clone, Copy, Debug)]
pub struct Kernels<K> {
    isa: Isa,
    network_len: usize,
    network: unsafe fn(*const K, *mut K, usize),
    table: unsafe fn(&[K], &[u16], *mut K),
    partition: unsafe fn(&mut [K], K, K) -> usize,
}

/// Compiles each kernel for the back end `$vector`, with the given attributes.
macro_rules! compile {
    ($isa:expr, $key:ty, $vector:ident::$new:ident, unroll = $unroll:literal $(, #[$features:meta])?) => {{
        /// # Safety
        /// As for `network::sort`, on a CPU with the features of the back end.
        $(#[$features])?
        unsafe fn sort(from: *const $key, to: *mut $key, len: usize) {
            // SAFETY: the callers below check what `network::sort` asks for.
            unsafe { network::sort($vector::<$key>::$new(), from, to, len) }
        }
        /// # Safety
        /// As for `network::sort_table`, on a CPU with the features of the back end.
        $(#[$features])?
        unsafe fn table(table: &[$key], counts: &[u16], to: *mut $key) {
            // SAFETY: `sort_columns` checks what `network::sort_table` asks for.
            unsafe { network::sort_table($vector::<$key>::$new(), table, counts, to) }
        }
        /// # Safety
        /// The CPU must have the features of the back end.
        $(#[$features])?
        fn split(keys: &mut [$key], pivot: $key, flip: $key) -> usize {
            partition::<_, $unroll>($vector::<$key>::$new(), keys, pivot, flip)
        }
        let network_len = MAX_REGISTERS * <$vector<$key>>::LANES;
        Kernels { isa: $isa, network_len, network: sort, table, partition: split }
    }};
}

macro_rules! kernels_for {
    ($name:ident, $key:ty, $on_neon:ident) => {
        impl Isa {
            #[doc = concat!("The kernels for `", stringify!($key), "`.")]
            #[inline]
            pub fn $name(self) -> Kernels<$key> {
                #[cfg(x86_vectors)]
                use crate::{avx2::Avx2, avx512::Avx512};
                match self.level() {
                    Level::Portable => compile!(self, $key, Portable::default, unroll = 4),
                    #[cfg(neon)]
                    Level::Neon => compile!(self, $key, $on_neon::default, unroll = 4),
                    #[cfg(x86_vectors)]
                    Level::Avx2 => compile!(self, $key, Avx2::new, unroll = 4, #[target_feature(enable = "avx2,bmi2,popcnt")]),
                    #[cfg(x86_vectors)]
                    Level::Avx512 => {
                        compile!(self, $key, Avx512::new, unroll = 8, #[target_feature(enable = "avx512f,avx512dq,bmi2,popcnt")])
                    }
                }
            }
        }
    };
}
kernels_for!(kernels_32, u32, Neon);
kernels_for!(kernels_64, u64, Portable);

/// An unsigned integer that stands for all numbers of its width.
pub trait Width: Unsigned {
    /// The best kernels of this CPU.
    ///
    /// # Panics
    /// Unless the width is 32 or 64 bits.
    fn kernels() -> Kernels<Self> {
        unreachable!("narrow numbers have no kernels")
    }
}

impl Width for u8 {}
impl Width for u16 {}

impl Width for u32 {
    #[inline]
    fn kernels() -> Kernels<Self> {
        Isa::best().kernels_32()
    }
}

impl Width for u64 {
    #[inline]
    fn kernels() -> Kernels<Self> {
        Isa::best().kernels_64()
    }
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
        self.network_len == MAX_REGISTERS
    }

    /// The most keys that one sorting network takes.
    #[inline]
    pub fn network_len(&self) -> usize {
        self.network_len
    }

    #[inline]
    pub(crate) fn sort_short(&self, keys: &mut [K]) {
        assert!(keys.len() <= self.network_len);
        let start = keys.as_mut_ptr();
        // SAFETY: the `Isa` proves the CPU features, and the keys fit a network.
        unsafe { (self.network)(start, start, keys.len()) }
    }

    /// Sorts each column of `table`, and writes the columns one after another to `keys`.
    ///
    /// The table has [`TABLE_ROWS`] rows, and its free places hold the greatest key. `counts` says how many
    /// places each column gets in `keys`. If that is more than it has rows, the rest get any keys.
    ///
    /// # Panics
    /// If the width is no multiple of [`TABLE_GROUP`] or not that of `counts`, or if those do not add up
    /// to the length of `keys`.
    pub fn sort_columns(&self, table: &[K], counts: &[u16], keys: &mut [K]) {
        let total =
            |counts: &[u16]| counts.iter().map(|&count| u32::from(count)).sum::<u32>() as usize;
        assert!(counts.len() <= 1 << 16 && counts.len().is_multiple_of(TABLE_GROUP));
        assert!(table.len() == TABLE_ROWS * counts.len() && total(counts) == keys.len());
        // The kernel writes past its last key, so the last columns are sorted one by one.
        let (mut width, mut len) = (counts.len(), keys.len());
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
            unsafe { (self.network)(from.as_ptr(), to.as_mut_ptr(), from.len()) }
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
