//! The two usual ways to partition by the bits above `shift`.

use std::time::{Duration, Instant};

/// Where each bucket starts, and the end.
fn bounds(v: &[u64], shift: usize) -> Vec<usize> {
    let mut bounds = vec![0; (1 << (64 - shift)) + 1];
    v.iter().for_each(|key| bounds[(key >> shift) as usize + 1] += 1);
    (1..bounds.len()).for_each(|bucket| bounds[bucket] += bounds[bucket - 1]);
    bounds
}

/// Counts, then scatters into a fresh `Vec`. Copying back for the check, and freeing, are not
/// timed.
pub fn time_scatter(all: &mut [u64], len: usize, shift: usize) -> Duration {
    let time = |v: &mut [u64]| {
        let start = Instant::now();
        let mut next = bounds(v, shift);
        let mut output = vec![0; v.len()];
        for &key in &*v {
            let next = &mut next[(key >> shift) as usize];
            output[*next] = key;
            *next += 1;
        }
        let time = start.elapsed();
        v.copy_from_slice(&output);
        time
    };
    all.chunks_mut(len).map(time).sum()
}

/// Counts, then carries each misplaced key to its bucket, cycle by cycle.
pub fn american_flag(v: &mut [u64], shift: usize) {
    let bounds = bounds(v, shift);
    let mut next = bounds.clone();
    for (bucket, &end) in bounds[1..].iter().enumerate() {
        for position in next[bucket]..end {
            let mut key = v[position];
            while (key >> shift) as usize != bucket {
                let next = &mut next[(key >> shift) as usize];
                key = std::mem::replace(&mut v[*next], key);
                *next += 1;
            }
            v[position] = key;
        }
    }
}
