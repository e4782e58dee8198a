//! One run of an entry point, and what must hold after it.

use super::{Entry, Promise, index};
use crate::{Element, Fault, Large, Owner, Referee, Small, Trigger};
use ips_partition::Config;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering::Relaxed;

/// What a run showed.
pub struct Report {
    pub(super) order: Vec<usize>,
    pub(super) calls: u64,
    /// The calls on an element outside the slice.
    pub calls_outside: u64,
}

/// Runs `X` once on `keys` as `Small` elements, and checks the contract.
pub fn check_small<X: Entry>(
    config: &Config,
    keys: &[u64],
    cue: Option<(Trigger, Fault)>,
) -> Report {
    check::<Small<'_>>(&Referee::new(keys.len(), cue), X::PROMISE, keys, cue, &|v| {
        X::call(config.clone(), v)
    })
}

/// Runs `X` once on `keys` as `Large` elements, and checks the contract.
pub fn check_large<X: Entry>(
    config: &Config,
    keys: &[u64],
    cue: Option<(Trigger, Fault)>,
) -> Report {
    check::<Large<'_>>(&Referee::new(keys.len(), cue), X::PROMISE, keys, cue, &|v| {
        X::call(config.clone(), v)
    })
}

/// Runs `X` once on `keys` as `Owner` elements, and checks the contract.
pub fn check_owner<X: Entry>(
    config: &Config,
    keys: &[u64],
    cue: Option<(Trigger, Fault)>,
) -> Report {
    check::<Owner<'_>>(&Referee::new(keys.len(), cue), X::PROMISE, keys, cue, &|v| {
        X::call(config.clone(), v)
    })
}

fn check<'r, E: Element<'r>>(
    referee: &'r Referee,
    promise: Promise,
    keys: &[u64],
    cue: Option<(Trigger, Fault)>,
    call: &dyn Fn(&mut [E]),
) -> Report {
    let mut v: Vec<_> =
        keys.iter().enumerate().map(|(id, &key)| E::new(referee, key, id)).collect();
    let context = format!("{} elements of {} bytes, {cue:?}", v.len(), size_of::<E>());
    referee.watch(v.as_ptr_range());
    let result = catch_unwind(AssertUnwindSafe(|| call(&mut v)));

    let order: Vec<_> = v.iter().map(E::id).collect();
    let mut seen = vec![false; v.len()];
    let whole = v.iter().all(|item| {
        item.rank() == keys[item.id()] && !std::mem::replace(&mut seen[item.id()], true)
    });
    if !whole {
        // Dropping them could free a box twice, and hide this message.
        std::mem::forget(v);
        panic!("an element is lost or doubled: {context}");
    }
    assert!(
        referee.drops.iter().all(|drops| drops.load(Relaxed) == 0),
        "an element was dropped: {context}"
    );
    assert!(v.iter().all(E::remembers_visits), "a change to an element is lost: {context}");
    assert!(!referee.self_compared.load(Relaxed), "an element was compared with itself: {context}");
    match (cue.filter(|_| referee.triggered()), result) {
        (None, Ok(())) => assert!(is_kept(promise, keys, &order), "not {promise:?}: {context}"),
        (None, Err(payload)) => std::panic::resume_unwind(payload),
        (Some((_, fault)), result) => assert_named(fault, result, &context),
    }
    drop(v);
    assert!(
        referee
            .drops
            .iter()
            .all(|drops| drops.load(Relaxed) == u32::from(std::mem::needs_drop::<E>())),
        "wrong drop counts: {context}"
    );
    Report { order, calls: referee.calls(), calls_outside: referee.calls_outside() }
}

/// Checks how a call has ended after `fault`. A panic must reach the caller, and a lie may cause only a panic
/// that names it.
pub fn assert_named(fault: Fault, result: std::thread::Result<()>, context: &str) {
    if let Fault::Panic | Fault::KeepPanicking = fault {
        let payload = result.err().and_then(|payload| payload.downcast().ok());
        assert_eq!(payload, Some(Box::new(fault)), "{context}");
    } else if let Err(payload) = result {
        let message = crate::message_in(&*payload);
        let causes = ["inconsistent", "bucket index", "ordered its buckets wrongly"];
        let is_named = causes.iter().any(|cause| message.contains(cause));
        assert!(is_named, "`{message}` names no cause: {context}");
    }
}

/// Whether the positions of `keys` are in an `order` that keeps the `promise`, as the standard library's stable
/// sort shows.
pub fn is_kept(promise: Promise, keys: &[u64], order: &[usize]) -> bool {
    let mut expected: Vec<_> = (0..keys.len()).collect();
    expected.sort_by_key(|&id| keys[id]);
    let ranks = |ids: &[usize]| ids.iter().map(|&id| keys[id]).collect::<Vec<_>>();
    let ours = ranks(order);
    let sorted = ranks(&expected);
    let index = index(keys);
    match promise {
        Promise::Sorted => ours == sorted,
        Promise::Stable => order == expected,
        Promise::Prefix => ours[..index] == sorted[..index],
        Promise::Least => order.starts_with(&expected[..keys.len() / 40]),
        Promise::Selected => ours.iter().enumerate().all(|(position, key)| {
            [position.cmp(&index), std::cmp::Ordering::Equal].contains(&key.cmp(&sorted[index]))
        }),
        Promise::Partitioned(k) => ours.is_sorted_by_key(|&key| key as usize % k),
    }
}
