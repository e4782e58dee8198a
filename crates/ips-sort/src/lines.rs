//! Lines, in the order of GNU `sort`.

mod comparison;
mod key;
mod letters;

use crate::collation;
use crate::encode::{Direction, Sink};
use crate::entry::{KeyOrder, Layout, Shape};
use crate::files::reading;
use crate::flags::Flags;
use crate::format::{Format, Obstacle, Record, Top};
use crate::job::single;
use crate::system::{Collation, Locale};
use crate::window::{Text, Window};
use comparison::{Buffers, Salt};
use key::{Fields, Key};
use letters::Letters;
use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;

pub struct Lines {
    keys: Vec<Key>,
    shape: Shape,
    /// The byte that ends a line.
    end: u8,
    separator: Option<u8>,
    locale: Locale,
    salt: Salt,
    /// How many leading lines stay on top, and the start of those that stay there after them.
    header_len: u64,
    header_prefix: Option<Vec<u8>>,
}

/// The buffers of one thread.
#[derive(Default)]
pub struct Scratch {
    buffers: Buffers,
    /// A key beside collated text, before its zeros are replaced.
    plain: Vec<u8>,
}

fn salt(flags: &Flags) -> io::Result<Salt> {
    let mut salt = fastrand::u128(..).to_ne_bytes();
    if let Some(path) = single(&flags.lines.random_source, "the values of --random-source")? {
        let read = File::open(path).and_then(|mut file| file.read_exact(&mut salt));
        read.map_err(|error| reading(path, error))?;
    }
    Ok(salt)
}

fn keys(flags: &Flags) -> Result<Vec<Key>, String> {
    let global = Letters::of(flags.lines.letters().chain(flags.reverse.then_some(b'r')))?;
    if flags.lines.key.is_empty() && global.make_a_key() {
        return Ok(vec![Key::parse("1", global)?]);
    }
    let parse = |text: &String| {
        Key::parse(text, global).map_err(|cause| format!("cannot sort by the key {text}: {cause}"))
    };
    flags.lines.key.iter().map(parse).collect()
}

impl Lines {
    pub fn new(flags: &Flags, separator: Option<u8>, locale: Locale) -> io::Result<Self> {
        let mut keys = keys(flags).map_err(io::Error::other)?;
        let end = if flags.lines.zero_terminated { 0 } else { b'\n' };
        let whole_line_decides = keys.is_empty() || !(flags.stable || flags.unique);
        let collates = locale.collation == Collation::Language;
        let direction = Direction::reversed_if(flags.reverse);
        if whole_line_decides && collates {
            let mut whole_line = Key::parse("1", Letters::default()).map_err(io::Error::other)?;
            whole_line.direction = direction;
            keys.push(whole_line);
        }
        // Lines that collate alike can differ, and then keep their order.
        let (layout, direction) = if collates || !whole_line_decides {
            (Layout::Stable, Direction::Ascending)
        } else if keys.is_empty() {
            (Layout::Bare, direction)
        } else {
            (Layout::Keyed { mark: end }, direction)
        };
        // A sort that runs downwards reverses all keys with the lines.
        for key in &mut keys {
            key.direction = Direction::reversed_if(key.direction != direction);
        }
        let is_random = keys.iter().any(|key| key.comparison.is_random());
        let has_collated_text = keys.iter().any(|key| key.comparison.collates(&locale));
        let order = if has_collated_text { KeyOrder::Collated } else { KeyOrder::Bytes };
        Ok(Self {
            keys,
            shape: Shape { layout, order, direction, terminator: Some(end) },
            end,
            separator,
            locale,
            salt: if is_random { salt(flags)? } else { Salt::default() },
            header_len: flags.lines.header.unwrap_or(0),
            header_prefix: flags
                .lines
                .header_prefix
                .as_ref()
                .map(|prefix| prefix.as_encoded_bytes().into()),
        })
    }

    #[inline(never)]
    fn encode_keys(&self, line: &[u8], scratch: &mut Scratch, keys: &mut Sink<'_>) {
        let fields = Fields { separator: self.separator, locale: &self.locale };
        for key in &self.keys {
            let text = key.find(line, fields);
            let Key { comparison, direction, .. } = *key;
            let Scratch { buffers, plain } = scratch;
            if comparison.collates(&self.locale) {
                comparison.encode_collated(text, &self.locale, direction, buffers, plain, keys);
                continue;
            }
            let write = |key: &mut Sink<'_>| {
                comparison.encode(text, &self.locale, &self.salt, buffers, key)
            };
            match self.shape.order {
                KeyOrder::Bytes => keys.directed(direction, write),
                KeyOrder::Collated => collation::encode_bytes(direction, plain, keys, write),
            }
        }
    }

    /// Whether the line that starts `window` stays on top.
    fn is_on_top(&self, window: &mut Window) -> io::Result<bool> {
        let prefix = match &self.header_prefix {
            _ if window.line <= self.header_len => &[][..],
            Some(prefix) => prefix,
            None => return Ok(false),
        };
        window.fill(prefix.len() + 1)?;
        let bytes = window.text().bytes;
        Ok(!bytes.is_empty() && bytes.starts_with(prefix))
    }
}

impl Format for Lines {
    type Dialect = ();
    type Scratch = Scratch;

    fn shape(&self) -> Shape {
        self.shape
    }

    fn open(&mut self, window: &mut Window, top: &mut Top) -> io::Result<()> {
        let mut lines = Vec::new();
        while self.is_on_top(window)? {
            let len = window.find(|bytes| memchr::memchr(self.end, bytes))?;
            let bytes = window.text().bytes;
            lines.extend_from_slice(&bytes[..len]);
            lines.push(self.end);
            window.advance(bytes.len().min(len + 1), 1);
        }
        top.add_title(&lines);
        Ok(())
    }

    fn guess_start(&self, (): &(), text: Text<'_>, range: Range<usize>) -> Option<usize> {
        let before = text.bytes.get(range.start - 1..range.end.checked_sub(1)?)?;
        memchr::memchr(self.end, before).map(|at| range.start + at)
    }

    // Without keys, a call for each line would take as long as finding its end.
    #[inline(always)]
    fn encode(
        &self,
        (): &(),
        text: Text<'_>,
        start: usize,
        scratch: &mut Scratch,
        keys: &mut Sink<'_>,
    ) -> Result<Record, Obstacle> {
        let (stop, next) = match memchr::memchr(self.end, &text.bytes[start..]) {
            Some(len) => (start + len, start + len + 1),
            None if text.is_last => (text.bytes.len(), text.bytes.len()),
            None => return Err(Obstacle::Incomplete),
        };
        if !self.keys.is_empty() {
            self.encode_keys(&text.bytes[start..stop], scratch, keys);
        }
        Ok(Record { bytes: start..stop, ending: b"", next })
    }

    fn resolve(&mut self, (): &mut (), _: Text<'_>, _: usize, _: u64) -> io::Result<()> {
        unreachable!("any bytes are a line")
    }

    fn count_lines(&self, bytes: &[u8]) -> u64 {
        memchr::memchr_iter(self.end, bytes).count() as u64
    }

    fn footprint(&self) -> usize {
        /// The line, its copy as a C string, its key, and the work of the C library.
        const COLLATED: usize = 16;
        if self.locale.collation == Collation::Language { COLLATED } else { 1 }
    }
}
