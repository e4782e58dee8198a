//! The name of one measurement.

use super::calls::Call;
use super::elements::Element;
use super::layout::{Keys, Order};
use anyhow::{Context, Error, Result};
use std::fmt;
use std::str::FromStr;

/// The back end that the CPU would get by itself.
pub const NATIVE: &str = "native";

#[derive(Clone, Debug, PartialEq)]
pub struct Mix {
    pub call: Call,
    pub element: Element,
    pub keys: Keys,
    pub order: Order,
    /// The length of each slice. With 0, they have all lengths from 3 to 5,000.
    pub len: usize,
    /// A value of `IPS_SIMD`.
    pub back_end: String,
}

impl fmt::Display for Mix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { call, element, keys, order, len, back_end } = self;
        write!(f, "{call}/{element}/{keys}/{order}/{len}/{back_end}")
    }
}

impl FromStr for Mix {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        fn part<P: FromStr>(text: &str, index: usize, name: &str) -> Result<P> {
            let part = text.split('/').nth(index).and_then(|part| part.parse().ok());
            part.with_context(|| {
                format!(
                    "`{text}` has no known {name}; a mix is call/element/keys/order/length/back-end"
                )
            })
        }
        Ok(Self {
            call: part(text, 0, "call")?,
            element: part(text, 1, "element")?,
            keys: part(text, 2, "kind of keys")?,
            order: part(text, 3, "order")?,
            len: part(text, 4, "length")?,
            back_end: part(text, 5, "back end")?,
        })
    }
}
