//! How a slice is cut into blocks, stripes and buckets.

use core::ops::Range;

/// A slice seen as a row of block-sized slots. The last slot may reach past the slice.
#[derive(Clone, Copy, Debug)]
pub struct Geometry {
    len: usize,
    block_log: u32,
}

impl Geometry {
    /// Slot numbers must fit one half of a pointer pair.
    const MAX_SLOTS: usize = (u32::MAX >> 1) as usize;

    /// Blocks of the largest power of two up to `block_len` elements, or longer ones if the slice
    /// would otherwise have too many.
    pub fn new(len: usize, block_len: usize) -> Self {
        Self { len, block_log: block_len.max(Self::least_block_len(len)).ilog2() }
    }

    /// The shortest blocks whose numbers fit a pointer pair. It is 1 up to 2^31 elements.
    pub(crate) fn least_block_len(len: usize) -> usize {
        len.div_ceil(Self::MAX_SLOTS).next_power_of_two()
    }

    /// Elements in a block, a power of two.
    #[inline]
    pub fn block_len(self) -> usize {
        1 << self.block_log
    }

    /// The first slot that starts at or after element `position`.
    #[inline]
    pub fn slot_from(self, position: usize) -> usize {
        (position + self.block_len() - 1) >> self.block_log
    }

    /// The first element of `slot`.
    #[inline]
    pub fn start_of(self, slot: usize) -> usize {
        slot << self.block_log
    }

    /// Whether `slot` reaches past the slice, so that the overflow block stands in for it.
    #[inline]
    pub fn overflows(self, slot: usize) -> bool {
        self.start_of(slot + 1) > self.len
    }

    /// The number of slots.
    #[inline]
    pub fn slots(self) -> usize {
        self.slot_from(self.len)
    }

    /// The elements of the slice that lie in `slots`.
    #[inline]
    pub fn elements(self, slots: Range<usize>) -> Range<usize> {
        self.start_of(slots.start).min(self.len)..self.start_of(slots.end).min(self.len)
    }
}

/// Where the buckets go, known once every element is classified.
#[derive(Clone, Copy)]
pub struct Layout<'a> {
    /// The slots.
    pub geometry: Geometry,
    /// Bucket `i` ends up in `bounds[i]..bounds[i + 1]`.
    pub bounds: &'a [usize],
    /// The number of full blocks of each bucket.
    pub quotas: &'a [usize],
}

impl Layout<'_> {
    /// The slots that start inside `bucket`. Its full blocks go to the first of them.
    #[inline]
    pub fn slots(&self, bucket: usize) -> Range<usize> {
        self.geometry.slot_from(self.bounds[bucket])
            ..self.geometry.slot_from(self.bounds[bucket + 1])
    }

    /// The positions that the full blocks of `bucket` cover after the permutation.
    #[inline]
    pub fn body(&self, bucket: usize) -> Range<usize> {
        let first = self.slots(bucket).start;
        self.geometry.start_of(first)..self.geometry.start_of(first + self.quotas[bucket])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_that_ends_with_the_slice_does_not_overflow() {
        assert!(!Geometry::new(16, 8).overflows(1));
        assert!(Geometry::new(15, 8).overflows(1));
    }

    #[test]
    fn stripes_tile_the_slice() {
        for (len, stripes) in [(0, 3), (5, 7), (64, 2), (65, 64), (1000, 7)] {
            let geometry = Geometry::new(len, 4);
            let end = (0..stripes).fold(0, |end, stripe| {
                let range =
                    geometry.elements(crate::team::even_part(geometry.slots(), stripes, stripe));
                assert_eq!(range.start, end);
                range.end
            });
            assert_eq!(end, len);
        }
    }

    #[test]
    fn slot_numbers_fit_32_bits() {
        let len = isize::MAX as usize;
        assert!(u32::try_from(Geometry::new(len, 1).slot_from(len)).is_ok());
    }
}
