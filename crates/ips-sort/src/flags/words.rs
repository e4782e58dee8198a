//! The two forms of GNU's command line that clap cannot read: `-t=`, and the keys `+POS1 [-POS2]`.

use clap::{Arg, Command};
use std::ffi::OsString;

/// A position in the older form, in which fields and bytes count from 0.
struct OldPosition<'a> {
    field: usize,
    byte: usize,
    letters: &'a str,
}

impl<'a> OldPosition<'a> {
    fn parse(text: &'a str) -> Option<Self> {
        let (numbers, letters) =
            text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
        let (field, byte) = numbers.split_once('.').unwrap_or((numbers, "0"));
        let position = Self { field: field.parse().ok()?, byte: byte.parse().ok()?, letters };
        letters.chars().all(|letter| "bdfghiMnRrV".contains(letter)).then_some(position)
    }

    fn as_start(&self) -> String {
        format!("{}.{}{}", self.field.saturating_add(1), self.byte.saturating_add(1), self.letters)
    }

    /// An old end names what comes after the key.
    fn as_end(&self) -> String {
        match self.byte {
            0 => format!("{}{}", self.field.max(1), self.letters),
            byte => format!("{}.{byte}{}", self.field.saturating_add(1), self.letters),
        }
    }
}

fn takes_value(flag: &Arg) -> bool {
    flag.get_action().takes_values() && !flag.is_require_equals_set()
}

/// Whether the word after `--name` is its value.
fn long_takes_value(name: &str, command: &Command) -> bool {
    let named = |is_match: &dyn Fn(&str) -> bool| {
        command.get_arguments().find(|flag| flag.get_long().is_some_and(is_match))
    };
    named(&|long| long == name)
        .or_else(|| named(&|long| long.starts_with(name)))
        .is_some_and(takes_value)
}

/// Splits a word such as `-nt,` behind the first letter that takes a value.
fn split_cluster<'a>(cluster: &'a str, command: &Command) -> Option<(&'a str, &'a str)> {
    let has_value = |letter| {
        command.get_arguments().any(|flag| flag.get_short() == Some(letter) && takes_value(flag))
    };
    Some(cluster.split_at(cluster.find(has_value)? + 1))
}

/// The same command line in words that clap reads as GNU `sort` would.
pub fn for_clap(words: impl Iterator<Item = OsString>, command: &Command) -> Vec<OsString> {
    let mut words = words.peekable();
    let mut result = Vec::from_iter(words.next());
    while let Some(word) = words.next() {
        let text = word.to_str().unwrap_or_default();
        if text == "--" {
            result.push(word);
            break;
        } else if let Some(name) = text.strip_prefix("--") {
            let value = words.next_if(|_| long_takes_value(name, command));
            result.extend([word].into_iter().chain(value));
        } else if let Some(start) = text.strip_prefix('+').and_then(OldPosition::parse) {
            let end =
                words.peek().and_then(|next| OldPosition::parse(next.to_str()?.strip_prefix('-')?));
            let end = end.map(|end| format!(",{}", end.as_end()));
            words.next_if(|_| end.is_some());
            result.push(format!("--key={}{}", start.as_start(), end.unwrap_or_default()).into());
        } else if text.starts_with('-')
            && let Some((letters, value)) = split_cluster(text, command)
        {
            match value {
                "" => result.extend([word].into_iter().chain(words.next())),
                // clap would drop the equals sign.
                _ if value.starts_with('=') => result.extend([letters.into(), value.into()]),
                _ => result.push(word),
            }
        } else {
            result.push(word);
        }
    }
    result.extend(words);
    result
}
