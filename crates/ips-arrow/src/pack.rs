//! Packing the next fields of some rows into one integer each, by the range that those rows really have.

use crate::column::{Column, Field};
use crate::distinct::DistinctWords;
use crate::rows::{BLOCK_LEN, Rows};
use crate::threads::Threads;

/// How far some rows are known to be equal.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a> {
    /// The columns that are left. The rows are equal if there are none.
    pub(crate) columns: &'a [Column<'a>],
    /// The next field of the first of them.
    pub(crate) field: Field,
    /// What is left of that field, if its leading bits have been used.
    rest: Option<Rest>,
}

/// The bits `(word - low) & mask` of a field, and the field that follows it.
#[derive(Clone, Copy)]
struct Rest {
    low: u64,
    mask: u64,
    next: Option<Field>,
}

impl<'a> Cursor<'a> {
    pub(crate) fn new(columns: &'a [Column<'a>]) -> Self {
        Self { columns, field: Field::Validity, rest: None }
    }

    /// Goes on to the `next` field, or without one to the next column.
    pub(crate) fn advance(self, next: Option<Field>) -> Self {
        next.map_or_else(
            || Self::new(&self.columns[1..]),
            |field| Self { field, rest: None, ..self },
        )
    }

    fn read(self, rows: &Rows<'_>, words: &mut [u64]) -> Option<Field> {
        let next = self.columns[0].read(rows, self.field, words);
        let Some(Rest { low, mask, next: promised }) = self.rest else { return next };
        words.iter_mut().for_each(|word| *word = word.wrapping_sub(low) & mask);
        next.and(promised)
    }
}

/// What the words of a field are like.
#[derive(Clone, Copy)]
struct Spread {
    low: u64,
    high: u64,
    /// The bits in which they differ.
    varying: u64,
    next: Option<Field>,
}

impl Spread {
    fn of(words: &[u64], next: Option<Field>) -> Self {
        let mut low = words[0];
        let mut high = words[0];
        let mut varying = 0;
        for &word in words {
            low = low.min(word);
            high = high.max(word);
            varying |= word ^ words[0];
        }
        Self { low, high, varying, next }
    }

    fn join(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
            varying: self.varying | other.varying | (self.low ^ other.low),
            next: self.next.or(other.next),
        }
    }

    /// The digits that tell the words apart, the most significant first. Numbers take one, which spans their range.
    /// Text has bits in each byte that do not vary, and takes a digit for each stretch between those.
    fn digits(self) -> Vec<Digit> {
        /// A smaller saving is not worth the further digits.
        const SAVED_BITS: u32 = 4;
        let Self { low, high, mut varying, .. } = self;
        let shift = varying.trailing_zeros();
        let bits = (u64::BITS - (high - low).leading_zeros()).saturating_sub(shift);
        if varying != 0 && bits < varying.count_ones() + SAVED_BITS {
            return vec![Digit { low, shift, bits }];
        }
        let next_stretch = || {
            let top = varying.checked_ilog2()? + 1;
            let bits = (varying << (u64::BITS - top)).leading_ones();
            varying &= (1 << (top - bits)) - 1;
            Some(Digit { low: 0, shift: top - bits, bits })
        };
        std::iter::from_fn(next_stretch).collect()
    }
}

/// The part of a key that holds so many low bits of `(word - low) >> shift`.
#[derive(Clone, Copy)]
struct Digit {
    low: u64,
    shift: u32,
    bits: u32,
}

impl Digit {
    fn append(self, words: &[u64], keys: &mut [u64]) {
        let mask = (1 << self.bits) - 1;
        keys.iter_mut().zip(words).for_each(|(key, word)| {
            *key = *key << self.bits | (word - self.low) >> self.shift & mask
        });
    }
}

/// How the words of one field go into the keys.
enum Code {
    Digits(Vec<Digit>),
    Ranks(DistinctWords),
}

impl Code {
    fn bits(&self) -> u32 {
        match self {
            Self::Digits(digits) => digits.iter().map(|digit| digit.bits).sum(),
            Self::Ranks(distinct) => distinct.bits(),
        }
    }

    fn append(&self, words: &[u64], keys: &mut [u64]) {
        match self {
            Self::Digits(digits) => digits.iter().for_each(|digit| digit.append(words, keys)),
            Self::Ranks(distinct) => distinct.append(words, keys),
        }
    }
}

/// The code of the field at `cursor` in up to `free_bits`, and how far equal codes make `rows` equal.
fn encode_field<'a>(
    rows: &Rows<'_>,
    cursor: Cursor<'a>,
    spread: Spread,
    mut free_bits: u32,
    threads: Threads,
) -> (Code, Cursor<'a>) {
    let mut digits = spread.digits();
    let behind_field = cursor.advance(spread.next);
    if digits.iter().map(|digit| digit.bits).sum::<u32>() <= free_bits {
        return (Code::Digits(digits), behind_field);
    }
    // A further round of a single block finds its rows in the cache.
    if rows.len() > BLOCK_LEN
        && let Some(distinct) =
            DistinctWords::of(rows, &|rows, words| _ = cursor.read(rows, words), free_bits, threads)
    {
        return (Code::Ranks(distinct), behind_field);
    }
    let mut rest = None;
    digits.retain_mut(|digit| {
        let bits = digit.bits.min(free_bits);
        if bits < digit.bits && rest.is_none() {
            digit.shift += digit.bits - bits;
            let low = cursor.rest.map_or(0, |rest| rest.low).wrapping_add(digit.low);
            rest = Some(Rest { low, mask: (1 << digit.shift) - 1, next: spread.next });
        }
        digit.bits = bits;
        free_bits -= bits;
        bits > 0
    });
    (Code::Digits(digits), Cursor { rest, ..cursor })
}

/// The low bits of an entry, which hold its place among `len` rows.
pub(crate) fn place_mask(len: usize) -> u64 {
    (len as u64).next_power_of_two() - 1
}

/// Fills `entries` with a key and the place of each of at least two `rows`, and returns how far equal keys make
/// rows equal.
pub(crate) fn pack<'a>(
    rows: &Rows<'_>,
    mut cursor: Cursor<'a>,
    entries: &mut [u64],
    threads: Threads,
) -> Cursor<'a> {
    /// With this many more bits than the places have, keys may well be distinct, so no further field is read.
    const AMPLE_BITS: u32 = 8;
    let len = rows.len();
    let place_bits = place_mask(rows.len()).count_ones();
    let stripe_len = threads.stripe_len(len);
    let mut used = 0;
    let mut pending = Vec::new();
    let mut block = Vec::new();
    // A single block is read once. Keeping the words of more rows would cost more than reading them again.
    let is_one_block = len <= BLOCK_LEN;
    if is_one_block {
        entries.fill(0);
        block.resize(len, 0);
    }
    while !cursor.columns.is_empty() && used < (place_bits + AMPLE_BITS).min(u64::BITS - place_bits)
    {
        if cursor.field == Field::Validity && !cursor.columns[0].has_nulls() {
            cursor.field = Field::Word(0);
        }
        let spread_of = |words: &mut Vec<u64>, rows: Rows<'_>| {
            words.resize(rows.len(), 0);
            let next = cursor.read(&rows, words);
            Spread::of(words, next)
        };
        let spread = if is_one_block {
            spread_of(&mut block, rows.clone())
        } else {
            let of_stripe = |words: &mut _, stripe: Rows<'_>| {
                stripe.chunks(BLOCK_LEN).map(|rows| spread_of(words, rows)).reduce(Spread::join)
            };
            threads
                .map_with(rows.chunks(stripe_len), of_stripe)
                .into_iter()
                .flatten()
                .reduce(Spread::join)
                .expect("there are rows")
        };
        let free_bits = u64::BITS - place_bits - used;
        let (code, next) = encode_field(rows, cursor, spread, free_bits, threads);
        used += code.bits();
        if is_one_block {
            code.append(&block, entries);
        } else if code.bits() > 0 {
            pending.push((cursor, code));
        }
        cursor = next;
    }
    let stripes =
        rows.chunks(stripe_len).zip(entries.chunks_mut(stripe_len)).zip((0..).step_by(stripe_len));
    threads.map_with(stripes, |words: &mut Vec<u64>, ((rows, entries), mut place)| {
        for (rows, keys) in rows.chunks(BLOCK_LEN).zip(entries.chunks_mut(BLOCK_LEN)) {
            if !is_one_block {
                keys.fill(0);
                words.resize(keys.len(), 0);
            }
            for (cursor, code) in &pending {
                cursor.read(&rows, words);
                code.append(words, keys);
            }
            keys.iter_mut().zip(place..).for_each(|(key, place)| *key = *key << place_bits | place);
            place += keys.len() as u64;
        }
    });
    cursor
}
