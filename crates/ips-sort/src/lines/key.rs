//! One key of a line, as GNU `sort` defines it, and where it lies.

use super::comparison::Comparison;
use super::letters::Letters;
use crate::encode::Direction;
use crate::encode::digits;
use crate::system::Locale;

/// A start or an end of a key.
#[derive(Clone, Copy)]
struct Position {
    /// The fields before it.
    fields: usize,
    /// The bytes of its field before it. An end without those is the end of its field.
    bytes: Option<usize>,
    /// Whether those bytes count from behind the blanks that start the field.
    skips_blanks: bool,
}

fn take_number(text: &mut &[u8]) -> Result<usize, &'static str> {
    *text = text.trim_ascii_start();
    *text = text.strip_prefix(b"+").unwrap_or(text);
    let add_digit =
        |value: usize, digit: &u8| value.saturating_mul(10).saturating_add((digit - b'0').into());
    match digits(text) {
        [] => Err("a number is missing"),
        digits => Ok(digits.iter().fold(0, add_digit)),
    }
}

impl Position {
    /// Reads text such as `2.3b`, and leaves the number of the byte as it is written.
    fn parse(text: &str) -> Result<(Self, Letters), String> {
        let mut rest = text.as_bytes();
        let fields = take_number(&mut rest)?.checked_sub(1).ok_or("fields count from 1")?;
        let mut bytes = None;
        if let Some(after) = rest.strip_prefix(b".") {
            rest = after;
            bytes = Some(take_number(&mut rest)?);
        }
        let letters = Letters::of(rest.iter().copied())?;
        Ok((Self { fields, bytes, skips_blanks: letters.has(b'b') }, letters))
    }
}

pub struct Key {
    start: Position,
    end: Option<Position>,
    pub comparison: Comparison,
    pub direction: Direction,
}

impl Key {
    /// Reads a definition such as `2.3b,4n`. Without letters, it takes the `global` ones.
    pub fn parse(text: &str, global: Letters) -> Result<Self, String> {
        let (start, end) =
            text.split_once(',').map_or((text, None), |(start, end)| (start, Some(end)));
        let (mut start, mut letters) = Position::parse(start)?;
        start.bytes = Some(start.bytes.unwrap_or(1).checked_sub(1).ok_or("bytes count from 1")?);
        let mut end = end.map(Position::parse).transpose()?.map(|(end, more)| {
            letters = letters.union(more);
            Position { bytes: end.bytes.filter(|&bytes| bytes > 0), ..end }
        });
        if letters == Letters::default() {
            letters = global;
            for position in end.iter_mut().chain([&mut start]) {
                position.skips_blanks = global.has(b'b');
            }
        }
        letters.check()?;
        let direction = Direction::reversed_if(letters.has(b'r'));
        Ok(Self { start, end, comparison: Comparison::of(letters), direction })
    }

    /// The part of `line` that is this key.
    #[inline]
    pub fn find<'a>(&self, line: &'a [u8], fields: Fields<'_>) -> &'a [u8] {
        let offset = |field: &[u8], position: Position| {
            let rest = match position.bytes {
                None => fields.after_first(field).len(),
                Some(bytes) if position.skips_blanks => {
                    fields.locale.skip_blanks(field).len().saturating_sub(bytes)
                }
                Some(bytes) => field.len().saturating_sub(bytes),
            };
            line.len() - rest
        };
        let field = fields.skip(line, self.start.fields);
        let end =
            self.end.map_or(line.len(), |end| match end.fields.checked_sub(self.start.fields) {
                Some(more) => offset(fields.skip(field, more), end),
                None => offset(fields.skip(line, end.fields), end),
            });
        line.get(offset(field, self.start)..end).unwrap_or_default()
    }
}

/// How a line is cut into fields. Without a separator, a field starts with the blanks before it.
#[derive(Clone, Copy)]
pub struct Fields<'a> {
    pub separator: Option<u8>,
    pub locale: &'a Locale,
}

impl Fields<'_> {
    /// What follows the first field of `text`, with the separator.
    #[inline]
    fn after_first(self, mut text: &[u8]) -> &[u8] {
        let len = match self.separator {
            Some(separator) => text.iter().position(|&byte| byte == separator),
            None => {
                text = self.locale.skip_blanks(text);
                text.iter().position(|&byte| self.locale.class(byte).is_blank)
            }
        };
        &text[len.unwrap_or(text.len())..]
    }

    #[inline]
    fn skip(self, mut text: &[u8], count: usize) -> &[u8] {
        let separator_len = usize::from(self.separator.is_some());
        for _ in 0..count.min(text.len()) {
            text = self.after_first(text).get(separator_len..).unwrap_or_default();
        }
        text
    }
}
