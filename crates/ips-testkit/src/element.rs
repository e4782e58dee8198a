//! Elements that change when they are looked at, and that ask a [`Referee`] what to answer.

use crate::Referee;
use ips_partition::{KeyWidth, RadixKey};
use std::cmp::Ordering;
use std::ptr;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

const FIELD_BITS: u32 = 20;
const FIELD_MASK: u64 = (1 << FIELD_BITS) - 1;

/// The small element: 16 bytes that own nothing, moved directly.
#[derive(Debug)]
pub struct Small<'r> {
    referee: &'r Referee,
    /// From the top: how often it was visited, its number, and its key.
    state: AtomicU64,
}

/// The large element: sorted through references, with a box that visits replace, and counted drops.
#[derive(Debug)]
pub struct Large<'r> {
    owner: Owner<'r>,
    boxed: Mutex<Box<usize>>,
}

/// Like [`Small`], with counted drops, so that it is taken for a `Box`.
#[derive(Debug)]
pub struct Owner<'r>(Small<'r>);

impl Small<'_> {
    fn field(&self, index: u32) -> u64 {
        self.state.load(Relaxed) >> (index * FIELD_BITS) & FIELD_MASK
    }
}

impl Drop for Owner<'_> {
    fn drop(&mut self) {
        self.0.referee.drops[self.id()].fetch_add(1, Relaxed);
    }
}

/// What the conformance suite sorts. `Ord`, `RadixKey`, `key` and `bucket` are its user code.
pub trait Element<'r>: Ord + RadixKey + Send + Sync + Sized {
    /// Keys and numbers are below this.
    const LIMIT: u64 = 1 << FIELD_BITS;

    /// Element number `id`.
    fn new(referee: &'r Referee, key: u64, id: usize) -> Self;
    #[doc(hidden)]
    fn small(&self) -> &Small<'r>;
    /// Changes the element, and books that.
    fn visit(&self);

    /// The true key, read without a visit.
    fn rank(&self) -> u64 {
        self.small().field(0)
    }

    /// The position in the input.
    fn id(&self) -> usize {
        self.small().field(1) as usize
    }

    /// Whether the element shows every visit that was booked.
    fn remembers_visits(&self) -> bool {
        self.small().field(2)
            == u64::from(self.small().referee.visits[self.id()].load(Relaxed)) & FIELD_MASK
    }

    /// The key, as a key function gives it.
    fn key(&self) -> u64 {
        self.visit();
        let lie = self.small().referee.call(&[ptr::from_ref(self).addr()]);
        lie.map_or(self.rank(), |(lie, random)| lie.key(self.rank(), random))
    }

    /// The bucket among `k`, as a classifier gives it.
    fn bucket(&self, k: usize) -> usize {
        Some(self.key()).filter(|&key| key < Self::LIMIT).map_or(k, |key| key as usize % k)
    }
}

impl<'r> Element<'r> for Small<'r> {
    fn new(referee: &'r Referee, key: u64, id: usize) -> Self {
        assert!(key.max(id as u64) < Self::LIMIT);
        Self { referee, state: AtomicU64::new((id as u64) << FIELD_BITS | key) }
    }

    fn small(&self) -> &Self {
        self
    }

    fn visit(&self) {
        self.state.fetch_add(1 << (2 * FIELD_BITS), Relaxed);
        self.referee.visits[self.id()].fetch_add(1, Relaxed);
    }
}

impl<'r> Element<'r> for Owner<'r> {
    fn new(referee: &'r Referee, key: u64, id: usize) -> Self {
        Self(Small::new(referee, key, id))
    }

    fn small(&self) -> &Small<'r> {
        &self.0
    }

    fn visit(&self) {
        self.0.visit();
    }
}

impl<'r> Element<'r> for Large<'r> {
    fn new(referee: &'r Referee, key: u64, id: usize) -> Self {
        Self { owner: Owner::new(referee, key, id), boxed: Mutex::new(Box::new(id)) }
    }

    fn small(&self) -> &Small<'r> {
        &self.owner.0
    }

    fn visit(&self) {
        self.owner.visit();
        // A stale copy would free the old box twice. Every fourth visit is often enough to tell.
        if self.small().field(2) % 4 == 1 {
            let mut boxed = self.boxed.lock().unwrap();
            *boxed = std::hint::black_box(Box::new(**boxed));
        }
    }
}

fn compare<'r, E: Element<'r>>(a: &E, b: &E) -> Ordering {
    let referee = a.small().referee;
    if a.id() == b.id() {
        referee.self_compared.store(true, Relaxed);
    }
    a.visit();
    b.visit();
    let honest = a.rank().cmp(&b.rank());
    let lie = referee.call(&[ptr::from_ref(a).addr(), ptr::from_ref(b).addr()]);
    lie.map_or(honest, |(lie, random)| lie.order(honest, random))
}

macro_rules! user_code {
    ($($type:ident),*) => {$(
        impl Ord for $type<'_> {
            #[inline(never)]
            fn cmp(&self, other: &Self) -> Ordering {
                compare(self, other)
            }
        }

        impl PartialOrd for $type<'_> {
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                Some(self.cmp(other))
            }
        }

        impl PartialEq for $type<'_> {
            fn eq(&self, other: &Self) -> bool {
                self.cmp(other).is_eq()
            }
        }

        impl Eq for $type<'_> {}

        /// Three words: a nearly constant one, one with many ties, and the rest.
        impl RadixKey for $type<'_> {
            const WIDTH: KeyWidth = KeyWidth::Bits(192);

            #[inline(never)]
            fn word(&self, index: usize) -> u64 {
                let key = self.key();
                [u64::from(key >= Self::LIMIT - 2000), key >> 16, key & 0xffff][index]
            }
        }
    )*};
}
user_code!(Small, Owner, Large);
