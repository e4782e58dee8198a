//! A system without POSIX locales, where the locale is always `C`.

use super::locale::{Class, Collation, Locale};
use std::cmp::Ordering;
use std::ffi::CStr;

impl Locale {
    pub fn adopt() -> Self {
        let class = |byte: u8| Class {
            is_blank: matches!(byte, b' ' | b'\t' | b'\n'),
            is_printable: matches!(byte, b' '..=b'~'),
            is_alphanumeric: byte.is_ascii_alphanumeric(),
            upper_case: byte.to_ascii_uppercase(),
        };
        Self {
            collation: Collation::Bytes,
            decimal_point: b'.',
            thousands_mark: None,
            months: b"JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC".chunks(3).map(Vec::from).collect(),
            classes: std::array::from_fn(|byte| class(byte as u8)),
        }
    }

    pub fn collate(a: &CStr, b: &CStr) -> Ordering {
        a.cmp(b)
    }

    pub fn transform<'a>(&self, text: &'a CStr, _: &'a mut Vec<u8>) -> &'a [u8] {
        text.to_bytes_with_nul()
    }
}
