//! Seeds, and settings under which small inputs reach every phase.

use ips_partition::{Config, Pool};
use quickcheck::{Gen, QuickCheck};
use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex};

/// The seed of a test: the variable `IPS_SEED`, or a fixed one. A failure prints it.
#[derive(Debug)]
pub struct Seed(pub u64);

impl Seed {
    /// Reads the seed.
    pub fn from_env() -> Self {
        Self(
            std::env::var("IPS_SEED").map_or(1, |seed| seed.parse().expect("IPS_SEED is a number")),
        )
    }
}

impl Drop for Seed {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("replay with IPS_SEED={}", self.0);
        }
    }
}

/// Checks `property` on seeded inputs of up to `size` elements.
pub fn quickcheck(size: usize, property: impl quickcheck::Testable) {
    let seed = Seed::from_env();
    QuickCheck::new().rng(Gen::from_size_and_seed(size, seed.0)).tests(60).quickcheck(property);
}

/// The shipped settings, on a pool of `threads` threads that all tests share.
pub fn on_threads(threads: usize) -> Config {
    static POOLS: LazyLock<Mutex<HashMap<usize, Arc<Pool>>>> = LazyLock::new(Mutex::default);
    let pool = POOLS
        .lock()
        .unwrap()
        .entry(threads)
        .or_insert_with(|| Arc::new(Pool::new(threads).unwrap()))
        .clone();
    Config::new().executor(pool)
}

/// Blocks of `block_bytes`, few buckets, next to no cache, and a thread for every few elements.
pub fn tiny(threads: usize, block_bytes: usize) -> Config {
    let config =
        on_threads(threads).block_bytes(block_bytes).and_then(|config| config.max_buckets(16));
    config.and_then(|config| config.cache_bytes(1024)?.min_stripe_len(1)).unwrap()
}
