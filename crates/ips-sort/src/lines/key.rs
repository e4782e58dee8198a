//! One key of a line, as GNU `sort` defines it.

use crate::encode::{self, Decimal};

/// A set of the letters that say how a key is compared.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Letters(u16);

impl Letters {
    const ALL: &[u8] = b"bdfghiMnrV";

    #[inline(always)]
    fn bit(letter: u8) -> Option<u16> {
        Self::ALL.iter().position(|&known| known == letter).map(|at| 1 << at)
    }

    pub fn of(letters: impl IntoIterator<Item = u8>) -> Result<Self, String> {
        let add = |Self(bits), letter: u8| match Self::bit(letter) {
            Some(bit) => Ok(Self(bits | bit)),
            None => Err(format!(
                "`{}` is not one of the letters {}",
                letter.escape_ascii(),
                Self::ALL.escape_ascii()
            )),
        };
        letters.into_iter().try_fold(Self(0), add)
    }

    #[inline(always)]
    pub fn has(self, letter: u8) -> bool {
        Self::bit(letter).is_some_and(|bit| self.0 & bit != 0)
    }

    /// Whether they change more than the direction.
    pub fn make_a_key(self) -> bool {
        Self::ALL.iter().any(|&letter| letter != b'r' && self.has(letter))
    }
}

/// A start or an end of a key.
#[derive(Clone, Copy)]
struct Position {
    /// The fields before it.
    fields: usize,
    /// The bytes of its field before it. An end without those is the end of its field.
    bytes: Option<usize>,
    letters: Letters,
}

impl Position {
    fn parse(text: &str) -> Result<Self, String> {
        let number = |digits: &[u8]| match digits {
            [] => Err("a number is missing"),
            _ => Ok(digits.iter().fold(0_usize, |value, digit| {
                value.saturating_mul(10).saturating_add((digit - b'0').into())
            })),
        };
        let mut rest = text.as_bytes();
        let fields =
            number(encode::digits(&mut rest))?.checked_sub(1).ok_or("fields count from 1")?;
        let bytes = match rest.strip_prefix(b".") {
            Some(after) => {
                rest = after;
                Some(number(encode::digits(&mut rest))?)
            }
            None => None,
        };
        Ok(Self { fields, bytes, letters: Letters::of(rest.iter().copied())? })
    }
}

pub struct Key {
    start: Position,
    end: Option<Position>,
    letters: Letters,
    separator: Option<u8>,
}

fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n')
}

fn skip_blanks(text: &[u8]) -> &[u8] {
    &text[text.iter().take_while(|byte| is_blank(byte)).count()..]
}

impl Key {
    /// Reads a definition such as `2.3b,4n`. Without letters, it takes the `global` ones.
    pub fn parse(text: &str, global: Letters, separator: Option<u8>) -> Result<Self, String> {
        let (start, end) =
            text.split_once(',').map_or((text, None), |(start, end)| (start, Some(end)));
        let (mut start, mut end) = (Position::parse(start)?, end.map(Position::parse).transpose()?);
        start.bytes = Some(start.bytes.unwrap_or(1).checked_sub(1).ok_or("bytes count from 1")?);
        let mut letters = Letters(start.letters.0 | end.map_or(0, |end| end.letters.0));
        if letters == Letters::default() {
            (letters, start.letters) = (global, global);
            end.iter_mut().for_each(|end| end.letters = global);
        }
        if let Some(end) = &mut end {
            end.bytes = end.bytes.filter(|&bytes| bytes > 0);
        }
        let kinds = [&b"n"[..], b"g", b"h", b"M", b"Vdi"]
            .map(|kind| kind.iter().find(|&&letter| letters.has(letter)));
        if let [a, b, ..] = Vec::from_iter(kinds.into_iter().flatten())[..] {
            return Err(format!(
                "-{} and -{} contradict each other",
                a.escape_ascii(),
                b.escape_ascii()
            ));
        }
        Ok(Self { start, end, letters, separator })
    }

    pub fn is_reversed(&self) -> bool {
        self.letters.has(b'r')
    }

    /// What follows the first field of `text`, with the separator.
    #[inline]
    fn after_field<'a>(&self, text: &'a [u8]) -> &'a [u8] {
        let text = if self.separator.is_none() { skip_blanks(text) } else { text };
        let len = match self.separator {
            Some(separator) => text.iter().position(|&byte| byte == separator),
            None => text.iter().position(is_blank),
        };
        &text[len.unwrap_or(text.len())..]
    }

    #[inline]
    fn skip_fields<'a>(&self, mut text: &'a [u8], count: usize) -> &'a [u8] {
        for _ in 0..count.min(text.len()) {
            text =
                self.after_field(text).get(self.separator.is_some().into()..).unwrap_or_default();
        }
        text
    }

    #[inline]
    fn find<'a>(&self, line: &'a [u8]) -> &'a [u8] {
        let offset = |field: &[u8], position: Position| {
            let rest = match position.bytes {
                None => self.after_field(field).len(),
                Some(bytes) if position.letters.has(b'b') => {
                    skip_blanks(field).len().saturating_sub(bytes)
                }
                Some(bytes) => field.len().saturating_sub(bytes),
            };
            line.len() - rest
        };
        let field = self.skip_fields(line, self.start.fields);
        let end =
            self.end.map_or(line.len(), |end| match end.fields.checked_sub(self.start.fields) {
                Some(more) => offset(self.skip_fields(field, more), end),
                None => offset(self.skip_fields(line, end.fields), end),
            });
        line.get(offset(field, self.start)..end).unwrap_or_default()
    }

    /// Appends the key of `line` in ascending order. `spare` is room for a filtered copy.
    #[inline]
    pub fn encode(&self, line: &[u8], spare: &mut Vec<u8>, output: &mut Vec<u8>) {
        let (mut text, letters) = (self.find(line), self.letters);
        if letters.has(b'd') || letters.has(b'i') || letters.has(b'f') {
            text.clone_into(spare);
            if letters.has(b'd') {
                spare.retain(|byte| byte.is_ascii_alphanumeric() || is_blank(byte));
            } else if letters.has(b'i') {
                spare.retain(|byte| matches!(byte, b' '..=b'~'));
            }
            if letters.has(b'f') {
                spare.make_ascii_uppercase();
            }
            text = spare;
        }
        match () {
            () if letters.has(b'n') => Decimal::take(&mut skip_blanks(text)).encode(output),
            () if letters.has(b'h') => size(skip_blanks(text), output),
            () if letters.has(b'M') => output.push(month(skip_blanks(text))),
            () if letters.has(b'g') => encode::float(text, output),
            () if letters.has(b'V') => encode::version(text, output),
            () => encode::text(text, output),
        }
    }
}

/// The unit decides before the number does, so `2000K` comes before `1M`.
fn size(mut text: &[u8], output: &mut Vec<u8>) {
    let number = Decimal::take(&mut text);
    let power = text
        .first()
        .filter(|_| !number.is_zero())
        .and_then(|&unit| memchr::memchr(if unit == b'k' { b'K' } else { unit }, b"KMGTPEZYRQ"));
    let power = power.map_or(0, |power| power as u8 + 1);
    output.push(if number.is_negative { 0x80 - power } else { 0x80 + power });
    number.encode(output);
}

/// The number of the month whose first three letters start `text`, or 0.
fn month(text: &[u8]) -> u8 {
    let is_named =
        |name: &[u8]| text.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(name));
    b"JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC"
        .chunks(3)
        .position(is_named)
        .map_or(0, |index| index as u8 + 1)
}
