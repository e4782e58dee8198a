//! The ways to compare a key, each as an encoding of its text.

use super::letters::Letters;
use crate::collation;
use crate::encode::{self, Direction, Sign, Sink, digits};
use crate::system::{Collation, Locale};
use md5::{Digest, Md5};
use std::ffi::CStr;

/// What makes the order of `-R` differ from run to run.
pub type Salt = [u8; 16];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Text,
    Number,
    Float,
    Size,
    Month,
    Random,
    Version,
}

/// The bytes of a key that count.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Filter {
    All,
    BlanksAndAlphanumerics,
    Printable,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Comparison {
    kind: Kind,
    filter: Filter,
    folds_case: bool,
}

/// A text as it is compared, and its key from the C library.
#[derive(Default)]
pub struct Buffers {
    text: Vec<u8>,
    transformed: Vec<u8>,
}

impl Comparison {
    const PLAIN: Self = Self { kind: Kind::Text, filter: Filter::All, folds_case: false };

    pub fn of(letters: Letters) -> Self {
        let kinds = [
            (b'n', Kind::Number),
            (b'g', Kind::Float),
            (b'h', Kind::Size),
            (b'M', Kind::Month),
            (b'R', Kind::Random),
            (b'V', Kind::Version),
        ];
        let filters = [(b'd', Filter::BlanksAndAlphanumerics), (b'i', Filter::Printable)];
        Self {
            kind: kinds.iter().find(|kind| letters.has(kind.0)).map_or(Kind::Text, |kind| kind.1),
            filter: filters
                .iter()
                .find(|filter| letters.has(filter.0))
                .map_or(Filter::All, |filter| filter.1),
            folds_case: letters.has(b'f'),
        }
    }

    pub fn is_random(self) -> bool {
        self.kind == Kind::Random
    }

    /// Whether its keys are written by [`encode_collated`](Self::encode_collated).
    #[inline]
    pub fn collates(self, locale: &Locale) -> bool {
        self.kind == Kind::Text && locale.collation == Collation::Language
    }

    /// The bytes of `text` as they are compared.
    fn bytes(self, text: &[u8], locale: &Locale) -> impl DoubleEndedIterator<Item = u8> + Clone {
        text.iter().filter_map(move |&byte| {
            let class = locale.class(byte);
            let counts = match self.filter {
                Filter::All => true,
                Filter::BlanksAndAlphanumerics => class.is_blank || class.is_alphanumeric,
                Filter::Printable => class.is_printable,
            };
            counts.then_some(if self.folds_case { class.upper_case } else { byte })
        })
    }

    /// Shows `visit` those bytes, a few at a time, so that a long key is not copied whole.
    fn for_each_part(
        self,
        text: &[u8],
        locale: &Locale,
        buffers: &mut Buffers,
        mut visit: impl FnMut(&[u8]),
    ) {
        for part in text.chunks(4096) {
            buffers.text.clear();
            buffers.text.extend(self.bytes(part, locale));
            visit(&buffers.text);
        }
    }

    /// Shows `visit` each stretch between zero bytes, which is as far as the C library reads, with its key from there. It
    /// also says whether the stretch is the last.
    fn for_each_collated(
        self,
        text: &[u8],
        locale: &Locale,
        buffers: &mut Buffers,
        mut visit: impl FnMut(&CStr, &[u8], bool),
    ) {
        buffers.text.clear();
        if self.filter == Filter::All && !self.folds_case {
            buffers.text.extend_from_slice(text);
        } else {
            buffers.text.extend(self.bytes(text, locale));
        }
        buffers.text.push(0);
        let mut rest = &buffers.text[..];
        while let Ok(stretch) = CStr::from_bytes_until_nul(rest) {
            rest = &rest[stretch.count_bytes() + 1..];
            visit(stretch, locale.transform(stretch, &mut buffers.transformed), rest.is_empty());
        }
    }

    /// Adds `text` to `keys`, in the collation of a language. What orders as bytes passes through `plain`.
    pub fn encode_collated(
        self,
        text: &[u8],
        locale: &Locale,
        direction: Direction,
        buffers: &mut Buffers,
        plain: &mut Vec<u8>,
        keys: &mut Sink<'_>,
    ) {
        /// Neither is zero in either direction.
        const ENDS: u8 = 2;
        const GOES_ON: u8 = 3;
        self.for_each_collated(text, locale, buffers, |stretch, transformed, is_last| {
            collation::encode_text(stretch, transformed, direction, plain, keys);
            keys.directed(direction, |keys| keys.push(if is_last { ENDS } else { GOES_ON }));
        });
    }

    /// Writes the key of `text` in ascending order, unless it [collates](Self::collates).
    #[inline]
    pub fn encode(
        self,
        text: &[u8],
        locale: &Locale,
        salt: &Salt,
        buffers: &mut Buffers,
        key: &mut Sink<'_>,
    ) {
        match self.kind {
            Kind::Text if self == Self::PLAIN => encode::text(text, key),
            Kind::Text => {
                self.for_each_part(text, locale, buffers, |part| encode::text_part(part, key));
                key.push(0);
            }
            Kind::Number => number(locale.skip_blanks(text), locale, key),
            Kind::Float => encode::float(text, locale.decimal_point, key),
            Kind::Size => self.size(locale.skip_blanks(text), locale, key),
            Kind::Month => key.push(month(locale.skip_blanks(text), locale)),
            Kind::Random => key.extend(&self.hash(text, locale, salt, buffers)),
            Kind::Version => encode::version(self.bytes(text, locale), key),
        }
    }

    /// With the same `--random-source`, this hash gives the order of GNU `sort`.
    fn hash(self, text: &[u8], locale: &Locale, salt: &Salt, buffers: &mut Buffers) -> [u8; 16] {
        let mut hash = Md5::new_with_prefix(salt);
        if locale.collation == Collation::Bytes {
            self.for_each_part(text, locale, buffers, |part| hash.update(part));
        } else {
            self.for_each_collated(text, locale, buffers, |stretch, transformed, is_last| {
                if !(is_last && stretch.is_empty()) {
                    hash.update(transformed);
                }
            });
        }
        hash.finalize().into()
    }

    /// The unit decides before the number does, so `2000K` comes before `1M`.
    fn size(self, text: &[u8], locale: &Locale, key: &mut Sink<'_>) {
        const NO_UNIT: u8 = 0x80;
        let mut rest = text;
        let sign = take_sign(&mut rest);
        let start = rest;
        // Here a thousands mark counts only between two digits.
        while !digits(&mut rest).is_empty()
            && let [mark, b'0'..=b'9', ..] = rest
            && Some(*mark) == locale.thousands_mark
        {
            rest = &rest[1..];
        }
        take_fraction(&mut rest, locale);
        let is_zero =
            !start[..start.len() - rest.len()].iter().any(|digit| matches!(digit, b'1'..=b'9'));
        let unit = self.bytes(rest, locale).next().filter(|_| !is_zero);
        let power = unit
            .and_then(|unit| memchr::memchr(if unit == b'k' { b'K' } else { unit }, b"KMGTPEZYRQ"));
        let power = power.map_or(0, |power| power as u8 + 1);
        key.push(if sign == Sign::Minus { NO_UNIT - power } else { NO_UNIT + power });
        number(text, locale, key);
    }
}

#[inline]
fn take_sign(text: &mut &[u8]) -> Sign {
    let Some(rest) = text.strip_prefix(b"-") else { return Sign::Plus };
    *text = rest;
    Sign::Minus
}

#[inline]
fn take_fraction<'a>(text: &mut &'a [u8], locale: &Locale) -> &'a [u8] {
    let Some(rest) = text.strip_prefix(&[locale.decimal_point]) else { return &[] };
    *text = rest;
    digits(text)
}

/// The longest start of `text` that is a number such as `-1,234.5`. Without one, it is zero.
#[inline]
fn number(mut text: &[u8], locale: &Locale, key: &mut Sink<'_>) {
    let sign = take_sign(&mut text);
    let is_in_whole = |byte: &&u8| byte.is_ascii_digit() || Some(**byte) == locale.thousands_mark;
    let (whole, mut rest) = text.split_at(text.iter().take_while(is_in_whole).count());
    let whole = whole.iter().copied().filter(u8::is_ascii_digit);
    encode::decimal(sign, whole, take_fraction(&mut rest, locale), 0, key);
}

/// The number of the month whose short name starts `text`, or 0.
fn month(text: &[u8], locale: &Locale) -> u8 {
    let upper_case = text.iter().map(|&byte| locale.class(byte).upper_case);
    let is_named = |name: &Vec<u8>| upper_case.clone().take(name.len()).eq(name.iter().copied());
    locale.months.iter().position(is_named).map_or(0, |index| index as u8 + 1)
}
