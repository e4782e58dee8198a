//! A column of the order, with its nulls.

use crate::join::{self, Rank};
use crate::rows::Rows;
use crate::types;
use crate::words::Words;
use arrow_array::ArrayRef;
use arrow_buffer::NullBuffer;
use arrow_schema::SortOptions;
use std::sync::OnceLock;

/// A column of the order. Nothing is prepared until a tie needs it.
pub(crate) struct Column<'a> {
    chunks: &'a [ArrayRef],
    options: SortOptions,
    rank: Rank,
    contents: OnceLock<Contents>,
}

struct Contents {
    words: Box<dyn Words>,
    nulls: Option<NullBuffer>,
    /// Null rows take the words of this row, so that they tie and do not widen the range.
    stand_in: usize,
}

/// One word of each row of a column.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Field {
    /// It says whether the row is null.
    Validity,
    /// It is this word of the value.
    Word(usize),
}

impl<'a> Column<'a> {
    /// The type must be [ordered](types::is_ordered).
    pub(crate) fn new(chunks: &'a [ArrayRef], options: SortOptions, rank: Rank) -> Self {
        Self { chunks, options, rank, contents: OnceLock::new() }
    }

    fn contents(&self) -> &Contents {
        self.contents.get_or_init(|| {
            let nulls = join::logical_nulls(self.chunks);
            let stand_in =
                nulls.as_ref().and_then(|nulls| nulls.valid_indices().next()).unwrap_or(0);
            Contents { words: types::words(self.chunks, self.options, self.rank), nulls, stand_in }
        })
    }

    pub(crate) fn has_nulls(&self) -> bool {
        self.contents().nulls.is_some()
    }

    /// Writes `field` of each of `rows`, and returns the next field that any of them has.
    pub(crate) fn read(&self, rows: &Rows<'_>, field: Field, words: &mut [u64]) -> Option<Field> {
        let Contents { words: values, nulls, stand_in } = self.contents();
        let Field::Word(index) = field else {
            words.fill(self.options.nulls_first.into());
            self.set_nulls(rows, words, (!self.options.nulls_first).into());
            return Some(Field::Word(0));
        };
        let has_more = values.read(rows, index, words);
        if nulls.is_some() {
            let mut word = [0];
            values.read(&Rows::Span(*stand_in..stand_in + 1), index, &mut word);
            self.set_nulls(rows, words, word[0]);
        }
        has_more.then_some(Field::Word(index + 1))
    }

    /// Writes the first word of each value, and for a null the least or the greatest word. Those two may be values too.
    pub(crate) fn read_with_nulls(&self, rows: &Rows<'_>, words: &mut [u64]) {
        self.contents().words.read(rows, 0, words);
        self.set_nulls(rows, words, if self.options.nulls_first { 0 } else { u64::MAX });
    }

    /// Splits `rows` into the null and the valid ones, with those that go first in front.
    pub(crate) fn split_by_validity(&self, rows: &[u32]) -> (Vec<u32>, Vec<u32>) {
        let nulls = self.contents().nulls.as_ref();
        rows.iter().partition(|&&row| {
            nulls.is_some_and(|nulls| nulls.is_null(row as usize)) == self.options.nulls_first
        })
    }

    fn set_nulls(&self, rows: &Rows<'_>, words: &mut [u64], of_null: u64) {
        match (&self.contents().nulls, rows) {
            (None, _) => {}
            (Some(nulls), Rows::Span(span)) => {
                (!&nulls.inner().slice(span.start, span.len()))
                    .set_indices()
                    .for_each(|place| words[place] = of_null);
            }
            (Some(nulls), _) => rows
                .zip(words, |row, word| *word = if nulls.is_null(row) { of_null } else { *word }),
        }
    }

    /// Whether the rows that have agreed with `row` before `field` may still differ in this column.
    pub(crate) fn goes_on(&self, row: u32, field: Field) -> bool {
        let (Field::Word(index @ 1..), Contents { words, nulls, .. }) = (field, self.contents())
        else {
            return true;
        };
        nulls.as_ref().is_none_or(|nulls| nulls.is_valid(row as usize))
            && words.read(&Rows::List(&[row]), index - 1, &mut [0])
    }
}
