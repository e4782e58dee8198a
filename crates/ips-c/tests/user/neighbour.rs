//! Another static library in Rust, with a standard library of its own.

#[unsafe(no_mangle)]
extern "C" fn neighbour(len: usize) -> usize {
    std::panic::catch_unwind(|| "x".repeat(len).len()).unwrap_or(0)
}
