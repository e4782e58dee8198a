//! Text in which runs of digits count as numbers.

use super::{Decimal, digits};

/// Writes each stretch without digits by `encode_word`, and then the number after it. A missing number is zero.
fn alternate(mut text: &[u8], encode_word: fn(&[u8], &mut Vec<u8>), output: &mut Vec<u8>) {
    loop {
        let word;
        (word, text) = text.split_at(text.iter().take_while(|byte| !byte.is_ascii_digit()).count());
        encode_word(word, output);
        Decimal { whole: digits(&mut text), ..Decimal::default() }.encode(output);
        if text.is_empty() {
            return encode_word(&[], output);
        }
    }
}

/// `file9` comes before `file10`.
pub fn natural(text: &[u8], output: &mut Vec<u8>) {
    alternate(text, super::text, output);
}

/// In a version, a tilde comes before the end of a word, then letters follow, and then all else.
fn version_word(word: &[u8], output: &mut Vec<u8>) {
    for &byte in word {
        match byte {
            b'~' => output.push(0),
            _ if byte.is_ascii_alphabetic() => output.push(byte),
            _ => output.extend([u8::MAX, byte]),
        }
    }
    output.push(1);
}

/// `name` without its suffixes, such as `.tar.gz`.
fn stem(mut name: &[u8]) -> &[u8] {
    while let Some(dot) = memchr::memrchr(b'.', name)
        && let suffix @ [first, ..] = &name[dot + 1..]
        && !first.is_ascii_digit()
        && suffix.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'~')
    {
        name = &name[..dot];
    }
    name
}

/// The order of `sort -V`, which the manual of GNU coreutils describes under "Version sort ordering".
pub fn version(name: &[u8], output: &mut Vec<u8>) {
    output.push(match name {
        b"" => 0,
        b"." => 1,
        b".." => 2,
        [b'.', ..] => 3,
        _ => 4,
    });
    alternate(stem(name), version_word, output);
    alternate(name, version_word, output);
}
