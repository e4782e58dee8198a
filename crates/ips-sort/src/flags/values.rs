//! The values of flags, as GNU `sort` reads them.

use crate::budget::total_memory;
use clap::ValueEnum;
use clap::builder::{EnumValueParser, PossibleValue, TypedValueParser};
use std::ffi::OsStr;

/// A size such as `500K`, `G` or `50%`. Without a unit it is in KiB.
pub fn size(text: &str) -> Result<usize, &'static str> {
    let text = text.trim_start();
    let text = text.strip_prefix('+').unwrap_or(text);
    let (digits, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let count = || digits.parse::<u64>().ok();
    let bytes = match unit.as_bytes() {
        b"" => count().and_then(|count| count.checked_mul(1 << 10)),
        b"b" => count(),
        b"%" => count().and_then(|count| count.checked_mul(total_memory().ok()? as u64 / 100)),
        [letter] => {
            b"KMGTPE".iter().position(|unit| unit.eq_ignore_ascii_case(letter)).and_then(|power| {
                let count = if digits.is_empty() { 1 } else { count()? };
                count.checked_mul(1 << (10 * (power + 1)))
            })
        }
        _ => None,
    };
    bytes
        .map(|bytes| bytes.try_into().unwrap_or(usize::MAX))
        .ok_or("it is no size such as 500K, 2G or 50%")
}

pub fn batch_size(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|&inputs| inputs >= 2).ok_or("it must be a number from 2 on")
}

/// Takes a word of `E`, or any start that only one of them has.
#[derive(Clone)]
pub struct Abbreviated<E: ValueEnum + Send + Sync + 'static>(EnumValueParser<E>);

impl<E: ValueEnum + Send + Sync> Abbreviated<E> {
    pub fn new() -> Self {
        Self(EnumValueParser::new())
    }
}

impl<E: ValueEnum + Send + Sync> TypedValueParser for Abbreviated<E> {
    type Value = E;

    fn parse_ref(
        &self,
        command: &clap::Command,
        flag: Option<&clap::Arg>,
        word: &OsStr,
    ) -> Result<E, clap::Error> {
        let is_started = |name: &str| name.as_bytes().starts_with(word.as_encoded_bytes());
        let mut candidates = E::value_variants().iter().filter(|variant| {
            variant
                .to_possible_value()
                .is_some_and(|value| value.get_name_and_aliases().any(is_started))
        });
        match (candidates.next(), candidates.next()) {
            (Some(only), None) => Ok(only.clone()),
            _ => self.0.parse_ref(command, flag, word),
        }
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        self.0.possible_values()
    }
}
