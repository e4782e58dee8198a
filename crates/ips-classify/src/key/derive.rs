//! What the code of `#[derive(RadixKey)]` calls.

pub use super::{KeyFamily, KeyPart};
use super::{KeyWidth, RadixKey};
use core::marker::PhantomData;

/// The family of a key that borrows nothing from the element.
pub struct Owned<K>(PhantomData<K>);

/// The rank of an enum's variant, in `BITS` bits.
pub struct Tag<const BITS: usize>(pub u32);

impl<const BITS: usize> RadixKey for Tag<BITS> {
    const WIDTH: KeyWidth = KeyWidth::Bits(BITS);

    #[inline(always)]
    fn word(&self, _: usize) -> u64 {
        u64::from(self.0).unbounded_shl(64 - BITS as u32)
    }
}

/// The width of an enum whose variants, each with its tag, have `widths`.
pub const fn widest(mut widths: &[KeyWidth]) -> KeyWidth {
    let mut most = 0;
    while let [first, rest @ ..] = widths {
        match *first {
            KeyWidth::Variable => return KeyWidth::Variable,
            KeyWidth::Bits(bits) if bits > most => most = bits,
            KeyWidth::Bits(_) => {}
        }
        widths = rest;
    }
    KeyWidth::Bits(most)
}

/// The rank of each of `discriminants` among them. If they ascend, it takes linear time.
pub const fn ranks<const N: usize>(discriminants: [i128; N]) -> [u32; N] {
    let mut order = [0; N];
    let mut ranks = [0; N];
    let mut next = 0;
    while next < N {
        let mut place = next;
        while place > 0 && discriminants[next] < discriminants[order[place - 1]] {
            order[place] = order[place - 1];
            place -= 1;
        }
        order[place] = next;
        next += 1;
    }
    while next > 0 {
        next -= 1;
        ranks[order[next]] = next as u32;
    }
    ranks
}

/// Word `index` of a variant, which may be shorter than its enum.
#[inline(always)]
pub fn padded_word(variant: &impl RadixKey, index: usize) -> u64 {
    if index < variant.num_words() { variant.word(index) } else { 0 }
}
