//! The order of lines, as *records* that compare as bytes.
//!
//! Without keys, a record is its line. With keys, it is their encodings, the line's number if ties keep their order,
//! the byte that ends a line, and the line. No line holds that byte, so the line can be found again.

use crate::encode::{self, NUMBER_BYTES};
use crate::flags::{LineFlags, Word};
use crate::key::{Key, Letters};
use std::cmp::Ordering;
use std::io;

pub struct Order {
    keys: Vec<Key>,
    /// The byte that ends a line.
    pub end: u8,
    /// Whether lines with equal keys are equal. Otherwise their bytes decide.
    keeps_ties: bool,
    /// Whether greater records come first.
    pub descends: bool,
}

impl Order {
    pub fn new(flags: &LineFlags, separator: Option<u8>) -> io::Result<Self> {
        let switches = [
            (b'b', flags.ignore_leading_blanks),
            (b'd', flags.dictionary_order),
            (b'f', flags.ignore_case),
            (b'g', flags.general_numeric_sort),
            (b'h', flags.human_numeric_sort),
            (b'i', flags.ignore_nonprinting),
            (b'M', flags.month_sort),
            (b'n', flags.numeric_sort),
            (b'r', flags.reverse),
            (b'V', flags.version_sort),
        ];
        let words = flags.sort.iter().map(|word| match word {
            Word::GeneralNumeric => b'g',
            Word::HumanNumeric => b'h',
            Word::Month => b'M',
            Word::Numeric => b'n',
            Word::Version => b'V',
        });
        let given =
            switches.into_iter().filter_map(|(letter, is_given)| is_given.then_some(letter));
        let global = Letters::of(given.chain(words)).map_err(io::Error::other)?;
        let parse = |text: &String| {
            Key::parse(text, global, separator)
                .map_err(|cause| format!("cannot sort by the key {text}: {cause}"))
        };
        let keys = match flags.key[..] {
            [] if global.make_a_key() => {
                Key::parse("1", global, separator).map(|whole_line| vec![whole_line])
            }
            _ => flags.key.iter().map(parse).collect(),
        };
        let keys = keys.map_err(io::Error::other)?;
        let keeps_ties = !keys.is_empty() && (flags.stable || flags.unique);
        let end = if flags.zero_terminated { 0 } else { b'\n' };
        Ok(Self { keys, end, keeps_ties, descends: flags.reverse && !keeps_ties })
    }

    pub fn has_keys(&self) -> bool {
        !self.keys.is_empty()
    }

    /// Replaces `record` by that of `line`. `spare` is room to work in.
    #[inline]
    pub fn encode(&self, line: &[u8], number: u64, spare: &mut Vec<u8>, record: &mut Vec<u8>) {
        record.clear();
        for key in &self.keys {
            let start = record.len();
            key.encode(line, spare, record);
            if key.is_reversed() != self.descends {
                encode::reverse(record, start);
            }
        }
        if self.keeps_ties {
            encode::line_number(number, record);
        }
        if self.has_keys() {
            record.push(self.end);
        }
        record.extend_from_slice(line);
    }

    #[inline]
    pub fn line<'a>(&self, record: &'a [u8]) -> &'a [u8] {
        if self.has_keys() {
            &record[memchr::memrchr(self.end, record).map_or(0, |end| end + 1)..]
        } else {
            record
        }
    }

    /// The part of `record` in which equal lines agree.
    #[inline]
    pub fn identity<'a>(&self, record: &'a [u8]) -> &'a [u8] {
        if self.keeps_ties {
            &record[..record.len() - self.line(record).len() - 1 - NUMBER_BYTES]
        } else {
            record
        }
    }

    pub fn compare(&self, a: &[u8], b: &[u8]) -> Ordering {
        let order = self.identity(a).cmp(self.identity(b));
        if self.descends { order.reverse() } else { order }
    }
}
