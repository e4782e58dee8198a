//! The inputs, the output and the temporary files.

#[cfg(target_os = "linux")]
mod access;
mod compression;
mod errors;
mod input;
mod output;
mod place;
mod replace;
mod temporary;

pub use errors::{about, reading};
pub use input::{STANDARD_INPUT, names_in, open};
pub use output::{Output, Target};
pub use temporary::TemporaryFile;
