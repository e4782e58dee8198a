//! The base cases, on all inputs of a kind.

use ips_core::internal::Rng;
use ips_leaf::{sort, sort_stable};

/// A network that sorts all strings of zeros and ones sorts anything.
#[test]
fn networks_sort_zeros_and_ones() {
    for pattern in 0..=u16::MAX {
        let bits: [u32; 16] = core::array::from_fn(|bit| (pattern >> bit & 1).into());
        let mut expected = bits;
        let mut narrow = bits;
        let mut wide = bits.map(u128::from);
        expected.sort_unstable();
        sort(&mut narrow, &u32::lt);
        sort(&mut wide, &u128::lt);
        assert!(narrow == expected && wide == expected.map(u128::from));
    }
}

#[test]
fn a_short_stable_sort_keeps_ties_and_survives_random_answers() {
    let mut memory = ips_core::internal::Arena::new();
    for (len, seed) in (0..100).flat_map(|len| (0..50).map(move |seed| (len, seed))) {
        let rng = std::cell::RefCell::new(Rng::for_len(seed));
        let input: Vec<_> =
            (0..len).map(|at| (rng.borrow_mut().below(2 + seed * seed), at)).collect();
        let [mut honest, mut random, mut sorted] = [(); 3].map(|()| input.clone());
        sort_stable(&mut honest, memory.scratch(1 << 12), &|a, b| a.0 < b.0).unwrap();
        let lie = |a: &_, b: &_| {
            assert_ne!(a, b);
            rng.borrow_mut().below(2) == 0
        };
        sort_stable(&mut random, memory.scratch(1 << 12), &lie).unwrap();
        random.sort();
        sorted.sort();
        assert!(honest == sorted && random == sorted);
    }
}
