//! What the programs `ips-sort` and `sort_file` share. It is internal to them, and may change in any release.
#![doc(hidden)]
#![forbid(unsafe_code)]
#![allow(missing_docs, clippy::len_without_is_empty)]

#[cfg(unix)]
mod access;
pub mod input;
pub mod memory;
pub mod meter;
pub mod output;
pub mod place;
pub mod replace;

use std::io::{self, Write};
use std::path::Path;

/// Tells the user something about the file at `path` that does not stop the sort.
fn warn(path: &Path, text: &str) {
    let _ = writeln!(io::stderr(), "warning: {}: {text}", path.display());
}

/// Says that `error` concerns the output at `path`, and not the input.
pub fn writing(path: &Path, error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display()))
}
