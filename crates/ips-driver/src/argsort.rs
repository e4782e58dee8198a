//! The order of a slice as indices, with ties in index order.

use crate::order::{Compared, Order, keyed};
use crate::presorted::Effort;
use crate::strategy::{ByKey, Keys};
use alloc::{vec, vec::Vec};
use ips_classify::KeyWidth;
use ips_partition::internal::Call;

/// The values `make(0)` to `make(len - 1)`. Fresh zeroed pages are first touched by the thread that
/// fills them.
fn build<X: Clone + Default + Send>(
    call: &mut Call<'_>,
    len: usize,
    make: impl Fn(usize) -> X + Sync,
) -> Vec<X> {
    let mut values = vec![X::default(); len];
    call.scope(call.threads_for(len, Effort::KEYS.grain), &mut |scope| {
        scope.team.for_parts(&mut values, |_, first, part| {
            (first..).zip(part).for_each(|(index, value)| *value = make(index))
        });
    });
    values
}

/// Makes a total order of `is_less` on positions with one comparison: on a tie, the earlier is
/// less.
#[inline(always)]
fn with_ties_in_order(a: usize, b: usize, is_less: impl Fn(usize, usize) -> bool) -> bool {
    let (earlier, later) = core::hint::select_unpredictable(a < b, (a, b), (b, a));
    is_less(later, earlier) != (a < b)
}

pub(crate) fn by_comparison<'v, T: Sync>(
    call: &mut Call<'_>,
    v: &'v [T],
    is_less: impl Fn(&'v T, &'v T) -> bool + Sync,
) -> Vec<usize> {
    let mut indices = build(call, v.len(), |index| index);
    Compared(|&a: &usize, &b: &usize| with_ties_in_order(a, b, |a, b| is_less(&v[a], &v[b])))
        .sort(call, &mut indices);
    indices
}

/// The first word of a key, and its index.
type Entry = [u64; 2];

/// `keys` gives the key of each index below `len`.
pub(crate) fn by_keys<K: Keys<usize>>(call: &mut Call<'_>, len: usize, keys: &K) -> Vec<usize> {
    let first_word = |index| if K::WIDTH == KeyWidth::Bits(0) { 0 } else { keys.word(&index, 0) };
    let mut entries = build(call, len, |index| [first_word(index), index as u64]);
    if const { matches!(K::WIDTH, KeyWidth::Bits(..=64)) } {
        sort_entries(call, &mut entries);
    } else {
        keyed(&LongKeys(keys)).sort(call, &mut entries);
    }
    build(call, len, |rank| entries[rank][1] as usize)
}

fn sort_entries(call: &mut Call<'_>, entries: &mut [Entry]) {
    keyed(&ByKey(|entry: &Entry| *entry)).sort(call, entries);
}

/// The words of an entry's key, followed by its index.
struct LongKeys<'a, K>(&'a K);

impl<K: Keys<usize>> Keys<Entry> for LongKeys<'_, K> {
    const WIDTH: KeyWidth = KeyWidth::Variable;

    #[inline]
    fn word(&self, &[first, position]: &Entry, index: usize) -> u64 {
        match index {
            0 => first,
            _ if index < self.0.num_words(&(position as usize)) => {
                self.0.word(&(position as usize), index)
            }
            _ => position,
        }
    }

    fn num_words(&self, entry: &Entry) -> usize {
        self.0.num_words(&(entry[1] as usize)).saturating_add(1)
    }

    fn is_less(&self, a: &Entry, b: &Entry) -> bool {
        if a[0] != b[0] {
            return a[0] < b[0];
        }
        with_ties_in_order(a[1] as usize, b[1] as usize, |a, b| self.0.is_less(&a, &b))
    }
}
