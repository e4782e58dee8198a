//! Sample positions. They depend on the length alone, so a sort repeats itself exactly.

use crate::raw::swap_elements;

/// A Weyl sequence through a multiplicative mixer.
#[derive(Clone)]
pub struct Rng(u64);

impl Rng {
    /// The sequence for a slice of `len` elements.
    #[inline]
    pub fn for_len(len: usize) -> Self {
        Self(len as u64)
    }

    /// A number below `bound`.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
        self.0 = self.0.wrapping_add(GOLDEN_RATIO);
        let mixed = (self.0 ^ (self.0 >> 31)).wrapping_mul(GOLDEN_RATIO);
        ((u128::from(mixed) * bound as u128) >> 64) as usize
    }

    /// `count` ascending positions below `len`, one from each of `count` equal stretches.
    #[inline]
    pub fn positions(len: usize, count: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        let count = count.min(len);
        let stride = len / count.max(1);
        let mut longer = len % count.max(1);
        let mut rng = Self::for_len(len);
        let mut start = 0;
        (0..count).map(move |_| {
            let width = stride + usize::from(longer > 0);
            longer = longer.saturating_sub(1);
            start += width;
            start - 1 - rng.below(width)
        })
    }

    /// What `read` gives at `N` such [`positions`](Self::positions), for a sample that is drawn so often that its
    /// cost counts. The random numbers are the same for every length, so the compiler works them out.
    #[inline(always)]
    pub fn small_sample<const N: usize, X: Copy>(len: usize, read: impl Fn(usize) -> X) -> [X; N] {
        // The compiler does not always inline `array::from_fn`, and would then mix the numbers at run time.
        let mut rng = Self::for_len(N);
        let stride = len / N;
        let mut sample = [read(rng.below(stride)); N];
        for (index, value) in sample.iter_mut().enumerate().skip(1) {
            *value = read(index * stride + rng.below(stride));
        }
        sample
    }

    /// Moves a sample of up to `count` elements to the front of `items`, and returns it.
    pub fn draw_sample<T>(items: &mut [T], count: usize) -> &mut [T] {
        /// The draw is compiled once, and only the swap for each type.
        #[inline(never)]
        fn draw(len: usize, count: usize, swap: &mut dyn FnMut(usize, usize)) {
            Rng::positions(len, count)
                .enumerate()
                .for_each(|(front, position)| swap(front, position));
        }
        let count = count.min(items.len());
        draw(items.len(), count, &mut |front, position| swap_elements(items, front, position));
        &mut items[..count]
    }
}
