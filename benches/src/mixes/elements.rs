//! The kinds of element, each ordered as its users would write it.

use super::Times;
use super::calls::{all_by_itself, all_by_key, by_itself, by_key, race};
use super::mix::Mix;
use crate::inputs::Source;
use anyhow::Result;
use ips_testkit::mix as hash;
use std::cmp::Reverse;
use std::sync::OnceLock;
use strum::{Display, EnumString, VariantArray};

#[derive(Clone, Copy, Debug, PartialEq, Display, EnumString, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Element {
    U8,
    U32,
    U64,
    F64,
    /// A `u64` key with a payload.
    Pairs,
    /// `u128`.
    Ids,
    /// `[u8; 32]`.
    Hashes,
    /// `(u32, u32)`.
    Edges,
    /// `[u32; 3]`.
    Triples,
    /// `Option<i64>`, where key 0 is `None`.
    Options,
    /// A count that falls, and then an id.
    Ranking,
    /// Three floats, by one of them.
    Points,
    /// 128 bytes, by three columns in mixed directions.
    Rows,
    /// A name, and then a number.
    People,
    Boxes,
    /// Indices, by one column.
    Column,
    /// Indices, by three columns of few values in turn.
    Columns,
    /// The suffixes of a text with a long stretch of one letter.
    Suffixes,
    Words,
    Urls,
    /// Borrowed, unlike the other text.
    Paths,
    Logs,
    Decimals,
    /// Reads of 300 letters: copies of a few, each with up to two changes.
    Reads,
    /// Strings of 1 KiB.
    LongText,
    /// Strings that share their first 400 bytes.
    LongPrefix,
    /// Those of `LongText`, by `to_lowercase()`.
    Lowercased,
    /// `[&str; 256]`.
    Tables,
}

impl Element {
    /// The longest slice that the hunt draws, so that no mix takes more than about a second.
    pub fn max_len(self) -> usize {
        match self {
            Self::LongText | Self::Lowercased | Self::Tables => 1 << 13,
            Self::Suffixes | Self::Reads | Self::LongPrefix => 1 << 16,
            Self::U8 | Self::U32 | Self::U64 | Self::F64 | Self::Pairs | Self::Edges => 1 << 22,
            _ => 1 << 19,
        }
    }
}

#[derive(Clone, PartialEq)]
struct Row {
    region: u16,
    price: i64,
    id: u32,
    rest: [u64; 14],
}

/// Text that is read once, because it comes from a file.
fn text(source: Source) -> Result<&'static [String]> {
    static TEXTS: [OnceLock<Vec<String>>; 2] = [const { OnceLock::new() }; 2];
    let cell = &TEXTS[usize::from(source == Source::Urls)];
    Ok(match cell.get() {
        Some(text) => text,
        None => source.strings(1 << 20).map(|text| cell.get_or_init(|| text))?,
    })
}

fn letters(seed: u64, len: usize) -> String {
    (0..len as u64)
        .map(|index| ['A', 'C', 'G', 'T'][hash(seed ^ hash(index)) as usize % 4])
        .collect()
}

/// Folds the high bits of a key into the low ones, and leaves a small key as it is.
fn narrow(key: u64) -> u32 {
    (key ^ key >> 32) as u32
}

/// Times `mix`, unless its elements do not have its call.
pub fn measure(mix: &Mix, rounds: usize) -> Result<Option<Times>> {
    let call = mix.call;
    let batch_len = (mix.element.max_len() / 4).min(1 << 17);
    let pick = |text: &'static [String], key: u64| &*text[hash(key) as usize % text.len()];
    let mut next_id = 0;
    let mut id = || {
        next_id += 1;
        next_id
    };
    macro_rules! race {
        (with $rivals:ident: $type:ty, $make:expr) => {
            race!($make, <$type>::cmp, $rivals(call, |a: &$type, b: &$type| a.cmp(b)))
        };
        (keyed: $type:ty, by $key:expr, $make:expr) => {{
            let key = $key;
            let compare = move |a: &$type, b: &$type| key(a).cmp(&key(b));
            race!($make, compare, by_key(call, compare, key))
        }};
        ($make:expr, $compare:expr, $rivals:expr) => {
            race(mix, rounds, batch_len, &mut $make, &$compare, $rivals)
        };
    }
    // Every kind of owned text shares one instance of the sorts.
    let strings = |mut make: &mut dyn FnMut(u64) -> String| race!(with all_by_itself: String, make);
    let borrowed =
        |mut make: &mut dyn FnMut(u64) -> &'static str| race!(with by_itself: & str, make);
    let column = || mix.keys.draw(mix.len.max(batch_len), &mut fastrand::Rng::with_seed(1));
    match mix.element {
        Element::U8 => race!(with by_itself: u8, |key| (narrow(key) % 251) as u8),
        Element::U32 => race!(with all_by_itself: u32, narrow),
        Element::U64 => race!(with all_by_itself: u64, |key| key),
        Element::F64 => race!(
            |key: u64| key.cast_signed() as f64,
            f64::total_cmp,
            all_by_itself(call, f64::total_cmp)
        ),
        Element::Pairs => {
            let compare = |a: &(u64, u64), b: &(u64, u64)| a.0.cmp(&b.0);
            race!(|key| (key, id()), compare, all_by_key(call, |pair: &(u64, u64)| pair.0))
        }
        Element::Ids => {
            race!(with by_itself: u128, |key| u128::from(hash(key)) << 64 | u128::from(key))
        }
        Element::Hashes => {
            race!(with by_itself: [u8; 32], |key: u64| std::array::from_fn(|index| hash(key ^ hash(index as u64)) as u8))
        }
        Element::Edges => {
            race!(with by_itself: (u32, u32), |key| (narrow(key) >> 4, hash(key) as u32 >> 4))
        }
        Element::Triples => {
            race!(with by_itself: [u32; 3], |key| [narrow(key) % 64, narrow(key) / 64 % 64, narrow(key)])
        }
        Element::Options => {
            race!(with by_itself: Option<i64>, |key: u64| (key > 0).then_some(key.cast_signed()))
        }
        Element::Ranking => {
            race!(keyed: (u32, u32), by |row: &(u32, u32)| (Reverse(row.0), row.1), |key| (narrow(key), hash(id()) as u32))
        }
        Element::Points => {
            let compare = |a: &[f32; 3], b: &[f32; 3]| a[1].total_cmp(&b[1]);
            race!(
                |key| [id() as f32, narrow(key).cast_signed() as f32, 0.0],
                compare,
                by_key(call, compare, |point: &[f32; 3]| point[1])
            )
        }
        Element::Rows => {
            race!(keyed: Row, by |row: &Row| (row.region, Reverse(row.price), row.id), |key| {
                Row { region: (hash(key) % 20) as u16, price: i64::from(narrow(key) % 10_000), id: narrow(key), rest: [id(); 14] }
            })
        }
        Element::People => {
            let names = &text(Source::Words)?[..5000];
            race!(with by_itself: (String, u32), |key| (pick(names, key).to_owned(), narrow(key) % 100))
        }
        Element::Boxes => race!(with by_itself: Box<u64>, Box::new),
        Element::Column => {
            let column = &column()[..];
            race!(keyed: u32, by |&row: &u32| column[row as usize], |_| (id() as usize % column.len()) as u32)
        }
        Element::Columns => {
            let keys = column();
            let columns = [0, 8, 16].map(|shift| {
                keys.iter().map(|&key| (hash(key) >> shift) as u8 % 4).collect::<Vec<_>>()
            });
            let [a, b, c] = columns.each_ref().map(Vec::as_slice);
            let compare = |&x: &usize, &y: &usize| {
                a[x].cmp(&a[y]).then_with(|| b[x].cmp(&b[y])).then_with(|| c[x].cmp(&c[y]))
            };
            race!(
                |_| id() as usize % keys.len(),
                compare,
                by_key(call, compare, |&row: &usize| (a[row], b[row], c[row]))
            )
        }
        Element::Suffixes => {
            static GENOME: OnceLock<String> = OnceLock::new();
            let genome =
                GENOME.get_or_init(|| format!("{}T{}", "N".repeat(4000), letters(0, 16_000)));
            borrowed(&mut |key| &genome[key as usize % genome.len()..])
        }
        Element::Words => {
            text(Source::Words).and_then(|words| strings(&mut |key| pick(words, key).into()))
        }
        Element::Urls => {
            text(Source::Urls).and_then(|urls| strings(&mut |key| pick(urls, key).into()))
        }
        Element::Paths => {
            let words = text(Source::Words)?;
            let mut paths = Vec::new();
            let path = |key: u64| {
                format!(
                    "/usr/share/{}/{}/{}.txt",
                    pick(words, key % 7),
                    pick(words, key % 300),
                    pick(words, key)
                )
            };
            let times = borrowed(&mut |key| {
                paths.push(path(key));
                // SAFETY: the bytes of a string stay where they are, and `paths` outlives the race.
                unsafe { &*std::ptr::from_ref(paths[paths.len() - 1].as_str()) }
            });
            drop(paths);
            times
        }
        Element::Logs => strings(&mut |key| {
            let second = narrow(key) % 86_400;
            let level = ["INFO", "INFO", "WARN"][key as usize % 3];
            format!(
                "2024-03-09T{:02}:{:02}:{:02}Z {level} request {key} served",
                second / 3600,
                second / 60 % 60,
                second % 60
            )
        }),
        Element::Decimals => strings(&mut |key| key.to_string()),
        Element::Reads => {
            let reads = [1, 2, 3, 4, 5].map(|seed| letters(seed, 300));
            strings(&mut |key| {
                let mut read = reads[hash(key) as usize % reads.len()].clone();
                for change in 0..hash(!key) % 3 {
                    let place = hash(key ^ hash(change)) as usize % read.len();
                    read.replace_range(place..=place, "N");
                }
                read
            })
        }
        Element::LongText => strings(&mut |key| letters(key, 16).repeat(64)),
        Element::LongPrefix => strings(&mut |key| format!("{}{key}", "/directory".repeat(40))),
        Element::Lowercased => {
            race!(keyed: String, by |text: &String| text.to_lowercase(), |key| letters(key, 16).repeat(64))
        }
        Element::Tables => {
            let words = text(Source::Words)?;
            let cell = |key: u64, column: u64| {
                pick(words, if hash(key ^ column).is_multiple_of(200) { key } else { column })
            };
            race!(with by_itself: [&str; 256], |key| std::array::from_fn(|column| cell(key, column as u64)))
        }
    }
}
