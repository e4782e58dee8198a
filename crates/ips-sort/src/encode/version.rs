//! Text in which runs of digits count as numbers.

use super::decimal::{Sign, decimal};
use super::sink::Sink;
use super::text::text_part;

/// What ends a word of a version. Only a tilde comes before it.
const END_OF_VERSION_WORD: u8 = 1;

/// Writes each stretch without digits by `write_byte` and then `end`, and the number after it. A missing number is zero.
fn alternate(
    text: impl Iterator<Item = u8> + Clone,
    write_byte: impl Fn(u8, &mut Sink<'_>),
    end: u8,
    key: &mut Sink<'_>,
) {
    let mut text = text.peekable();
    loop {
        while let Some(byte) = text.next_if(|byte| !byte.is_ascii_digit()) {
            write_byte(byte, key);
        }
        key.push(end);
        decimal(Sign::Plus, text.clone().take_while(u8::is_ascii_digit), &[], 0, key);
        while text.next_if(u8::is_ascii_digit).is_some() {}
        if text.peek().is_none() {
            return key.push(end);
        }
    }
}

/// `file9` comes before `file10`.
pub fn natural(text: &[u8], key: &mut Sink<'_>) {
    alternate(text.iter().copied(), |byte, key| text_part(&[byte], key), 0, key);
}

/// In a version, a tilde comes before the end of a word, then letters follow, and then all else.
fn write_version_byte(byte: u8, key: &mut Sink<'_>) {
    match byte {
        b'~' => key.push(0),
        _ if byte.is_ascii_alphabetic() => key.push(byte),
        _ => key.extend(&[u8::MAX, byte]),
    }
}

/// The length of the suffixes of a name, such as `.tar.gz`. The dot that starts a hidden name starts no suffix.
fn suffixes_len(name: impl DoubleEndedIterator<Item = u8>) -> usize {
    let mut backwards = name.rev().peekable();
    let mut len = 0;
    let mut may_follow_dot = false;
    for seen in 1.. {
        match backwards.next() {
            Some(b'.') if may_follow_dot && backwards.peek().is_some() => {
                len = seen;
                may_follow_dot = false;
            }
            Some(byte) if byte.is_ascii_alphanumeric() || byte == b'~' => {
                may_follow_dot = !byte.is_ascii_digit()
            }
            _ => break,
        }
    }
    len
}

/// The order of `sort -V`, which the manual of GNU coreutils describes under "Version sort ordering".
pub fn version(name: impl DoubleEndedIterator<Item = u8> + Clone, key: &mut Sink<'_>) {
    let mut start = name.clone();
    key.push(match [start.next(), start.next(), start.next()] {
        [None, ..] => 0,
        [Some(b'.'), None, _] => 1,
        [Some(b'.'), Some(b'.'), None] => 2,
        [Some(b'.'), ..] => 3,
        _ => 4,
    });
    let stem_len = name.clone().count() - suffixes_len(name.clone());
    alternate(name.clone().take(stem_len), write_version_byte, END_OF_VERSION_WORD, key);
    alternate(name, write_version_byte, END_OF_VERSION_WORD, key);
}
