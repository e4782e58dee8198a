//! A quick look at how often the elements of a slice repeat.

use crate::merge_sort::merge_sort;
use ips_core::internal::Rng;

/// The longest sample. It shows repeats among up to about a hundred distinct values.
const MAX_SAMPLE_LEN: usize = 32;

/// What a sample shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Census {
    /// The length of the sample.
    pub len: usize,
    /// How many of its elements equal an earlier one.
    pub repeats: usize,
    /// How many equal its most frequent one.
    pub most_frequent: usize,
    /// The positions of its least and of its greatest element.
    pub extremes: [usize; 2],
}

impl Census {
    /// Samples a slice of `len` elements, which is not empty. `is_less` compares by position.
    pub fn take(len: usize, is_less: &dyn Fn(usize, usize) -> bool) -> Self {
        let positions = Rng::positions(len, (len / 32).clamp(6, MAX_SAMPLE_LEN));
        let (count, mut sample) = (positions.len(), [0; MAX_SAMPLE_LEN]);
        sample.iter_mut().zip(positions).for_each(|(entry, position)| *entry = position);
        let mut spare = sample;
        merge_sort(&mut sample[..count], &mut spare[..count], &is_less);
        let (mut repeats, mut most_frequent, mut run) = (0, 1, 1);
        for &[a, b] in sample[..count].array_windows() {
            let repeat = usize::from(!is_less(a, b));
            run = run * repeat + 1;
            (repeats, most_frequent) = (repeats + repeat, most_frequent.max(run));
        }
        Self { len: count, repeats, most_frequent, extremes: [sample[0], sample[count - 1]] }
    }
}

#[test]
fn a_census_counts_what_its_sample_holds() {
    let census = |key: fn(usize) -> usize| Census::take(3200, &|a, b| key(a) < key(b));
    let [distinct, quarters] = [census(|position| position), census(|position| position / 800)];
    assert_eq!((distinct.len, distinct.repeats, distinct.most_frequent), (32, 0, 1));
    assert_eq!(
        (quarters.repeats, quarters.most_frequent, quarters.extremes.map(|at| at / 100)),
        (28, 8, [0, 31])
    );
}
