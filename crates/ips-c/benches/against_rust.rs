//! Times the C entry point in turn with the Rust call that it stands for.

use ips_c::{IPS4O_F32, IPS4O_PARALLEL, IPS4O_U64, ips4o_sort, ips4o_type};
use std::time::Instant;

fn compare<T: ips2ra::RadixKey + Copy + Send + Sync>(code: ips4o_type, make: fn(u64) -> T) {
    const TOTAL: u64 = 1 << 22;
    let scramble = |word: u64| (word ^ word >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let input: Vec<_> = (0..TOTAL).map(scramble).map(scramble).map(make).collect();
    for (len, flags) in [(100, 0), (1 << 12, 0), (1 << 22, 0), (1 << 22, IPS4O_PARALLEL)] {
        let rust = if flags == 0 { ips2ra::sort_unstable::<T> } else { ips2ra::par_sort_unstable };
        let c = |v: &mut [T]| {
            // SAFETY: the slice holds so many numbers of that type.
            unsafe { ips4o_sort(code, v.as_mut_ptr().cast(), v.len(), flags) };
        };
        let time = |sort: &dyn Fn(&mut [T])| {
            let mut v = input.clone();
            let start = Instant::now();
            v.chunks_mut(len).for_each(sort);
            start.elapsed().as_secs_f64()
        };
        let mut ratios = [(); 21].map(|()| time(&rust) / time(&c));
        ratios.sort_by(f64::total_cmp);
        println!("| {len} {}, flags {flags} | {:.2}x |", std::any::type_name::<T>(), ratios[10]);
    }
}

fn main() {
    compare(IPS4O_U64, |word| word);
    compare(IPS4O_F32, |word| word as i64 as f32);
}
