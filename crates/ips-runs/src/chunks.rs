//! Input that rises as a whole and is unsorted in detail, such as times from several clocks.
//!
//! It has no long runs. But once its short chunks are sorted, those overlap so little that merging them all
//! takes few comparisons.

use crate::scan::Ties;
use crate::search::gallop;
use crate::sequence::Sequence;
use core::ops::Range;
use ips_core::Scratch;
use ips_core::internal::Rng;

/// The longest chunk.
const CHUNK_LEN: usize = 32;

/// Whether nearly all elements seem to lie within a chunk of their place, in a slice that rises as a whole.
pub(crate) fn disorder_is_local(sequence: &Sequence<'_>) -> bool {
    const PROBES: usize = 24;
    /// So many pairs must rise for each that falls. Pairs that tie say nothing.
    const RISES_PER_FALL: usize = 4;
    let Some(starts) = sequence.len().checked_sub(CHUNK_LEN) else { return false };
    let mut rises = 0;
    let mut falls = 0;
    for position in Rng::positions(starts, PROBES) {
        rises += usize::from(sequence.is_less(position, position + CHUNK_LEN));
        falls += usize::from(sequence.is_less(position + CHUNK_LEN, position));
    }
    // If nearly all pairs tie, an unstable quicksort needs few levels, so it takes more to rule that out.
    rises >= RISES_PER_FALL * (falls + usize::from(sequence.ties == Ties::Any))
}

/// Sorts `range` by chunks. That takes O(n log n) comparisons whatever its order is.
pub(crate) fn sort(sequence: &mut Sequence<'_>, range: Range<usize>, mut buffer: Scratch<'_>) {
    if range.len() <= CHUNK_LEN {
        return sequence.sort_chunk(range);
    }
    let Range { start, end } = range;
    let middle = start.midpoint(end);
    sort(sequence, start..middle, buffer.reborrow());
    sort(sequence, middle..end, buffer.reborrow());
    let early = gallop(middle - start, &|back| sequence.is_less(middle, middle - 1 - back));
    if early > 0 {
        let late = gallop(end - middle, &|ahead| sequence.is_less(middle + ahead, middle - 1));
        sequence.merge(middle - early..middle + late, middle, buffer);
    }
}
