//! Keys as bytes that order as the keys do.
//!
//! No encoding is the start of another one of its kind. So keys can follow each other, and flipping all bits of one
//! reverses its order.

mod decimal;
mod float;
mod sink;
mod text;
mod version;

pub use decimal::{Sign, decimal, digits};
pub use float::float;
pub use sink::{Direction, Sink};
pub use text::{text, text_part};
pub use version::{natural, version};
