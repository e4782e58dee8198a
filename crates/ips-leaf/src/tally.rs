//! A hash table that counts frequent numbers, so that they need not be sorted.
//!
//! Each key has one slot, and a key that finds another there is simply not counted. So a lookup takes the same few
//! instructions for any input.

use ips_core::Scratch;
use ips_core::internal::{OutOfScratch, read_ahead_of};
use ips_simd::Unsigned;

/// A number, and how often it came.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tallied<K> {
    /// The number.
    pub key: K,
    /// How often it came.
    pub count: K,
}

/// The keys that are counted. It must see at most `K::MAX` keys between two calls of [`restart`](Self::restart).
pub struct Tally<'a, K>(&'a mut [Tallied<K>]);

/// The slot of `key` among `len`, which is a power of two from 2 on.
#[inline(always)]
fn slot_of<K: Unsigned>(key: K, len: usize) -> usize {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    (key.widen().wrapping_mul(GOLDEN_RATIO) >> (u64::BITS - len.trailing_zeros())) as usize
}

impl<'a, K: Unsigned> Tally<'a, K> {
    /// A table of `2^bits` slots, and at least two. It counts nothing but zero yet.
    pub fn new(bits: u32, scratch: &mut Scratch<'a>) -> Result<Self, OutOfScratch> {
        let unused = Tallied { key: K::zero(), count: K::zero() };
        scratch.take_with(1 << bits.max(1), |_| unused).map(Self).ok_or(OutOfScratch)
    }

    /// A table with the same keys and counts.
    pub fn copy<'b>(&self, scratch: &mut Scratch<'b>) -> Result<Tally<'b, K>, OutOfScratch> {
        scratch.take_with(self.0.len(), |slot| self.0[slot]).map(Tally).ok_or(OutOfScratch)
    }

    /// Lets the keys of a `sample` vote for their slots, so that one with a majority wins, as in the algorithm of
    /// Boyer and Moore. Returns how many found their key in the lead.
    pub fn elect(&mut self, sample: impl Iterator<Item = K>) -> usize {
        let mut repeats = 0;
        for key in sample {
            let slot = &mut self.0[slot_of(key, self.0.len())];
            repeats += usize::from(slot.key == key);
            slot.key = core::hint::select_unpredictable(slot.count.is_zero(), key, slot.key);
            slot.count = slot.count + K::truncate(2 * u64::from(slot.key == key)) - K::one();
        }
        repeats
    }

    /// Sets all counts to zero, and keeps the keys.
    pub fn restart(&mut self) {
        self.0.iter_mut().for_each(|slot| slot.count = K::zero());
    }

    /// Counts `key` if it is one of the table's, and returns whether it is.
    #[inline(always)]
    pub fn count(&mut self, key: K) -> bool {
        let slot = &mut self.0[slot_of(key, self.0.len())];
        let is_known = slot.key == key;
        slot.count = slot.count + K::truncate(is_known.into());
        is_known
    }

    /// Counts the table's keys in `keys`, and moves all others to the front. Returns how many others there are.
    #[inline(never)]
    pub fn take_from(&mut self, keys: &mut [K]) -> usize {
        const GROUP_LEN: usize = 8;
        let (mut tally, mut kept, whole) =
            (Tally(&mut *self.0), 0, keys.len() / GROUP_LEN * GROUP_LEN);
        for start in (0..whole).step_by(GROUP_LEN) {
            let group: [K; GROUP_LEN] = *keys[start..].first_chunk().expect("a whole group");
            read_ahead_of(&keys[start..start + GROUP_LEN]);
            for key in group {
                // SAFETY: no more keys have been kept than came before this one.
                unsafe { *keys.get_unchecked_mut(kept) = key };
                kept += usize::from(!tally.count(key));
            }
        }
        for position in whole..keys.len() {
            keys[kept] = keys[position];
            kept += usize::from(!tally.count(keys[position]));
        }
        kept
    }

    /// Adds the counts of a [`copy`](Self::copy).
    pub fn add(&mut self, copy: &Tally<'_, K>) {
        self.0
            .iter_mut()
            .zip(&*copy.0)
            .for_each(|(slot, other)| slot.count = slot.count + other.count);
    }

    /// All slots, in no useful order. Those with a count have different keys.
    pub fn slots(&self) -> &[Tallied<K>] {
        self.0
    }
}

#[test]
fn each_key_is_either_counted_or_kept() {
    let mut memory = [core::mem::MaybeUninit::uninit(); 1024];
    for len in [0, 7, 8, 500, 1003] {
        let mut rng = ips_core::internal::Rng::for_len(len);
        let input: [u32; 1003] = core::array::from_fn(|_| match rng.below(4) {
            0 => 0,
            1 => u32::MAX,
            _ => rng.below(300) as u32,
        });
        let (mut keys, mut tally) = (input, Tally::new(4, &mut Scratch::new(&mut memory)).unwrap());
        assert!(tally.elect(input.into_iter()) > 400);
        tally.restart();
        let kept = tally.take_from(&mut keys[..len]);
        let counted = |key: u32| tally.slots().iter().any(|slot| slot.key == key && slot.count > 0);
        assert!(len < 500 || (counted(0) && counted(u32::MAX)));
        assert!(keys[..kept].iter().eq(input[..len].iter().filter(|&&key| !counted(key))));
        for slot in tally.slots().iter().filter(|slot| slot.count > 0) {
            let count = input[..len].iter().filter(|&&key| key == slot.key).count();
            assert_eq!(slot.count as usize, count);
        }
    }
}
