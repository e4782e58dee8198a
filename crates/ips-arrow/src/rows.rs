//! Some rows of a table.

use std::ops::Range;

/// So many rows are read at a time. Their words stay in the L1 cache, and their strings in the L2 cache.
pub(crate) const BLOCK_LEN: usize = 2048;

/// Some rows of a table.
#[derive(Clone)]
pub(crate) enum Rows<'a> {
    Span(Range<usize>),
    List(&'a [u32]),
}

impl Rows<'_> {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Span(span) => span.len(),
            Self::List(list) => list.len(),
        }
    }

    #[inline(always)]
    pub(crate) fn get(&self, place: usize) -> u32 {
        match self {
            Self::Span(span) => (span.start + place) as u32,
            Self::List(list) => list[place],
        }
    }

    pub(crate) fn part(&self, places: Range<usize>) -> Self {
        match self {
            Self::Span(span) => Self::Span(span.start + places.start..span.start + places.end),
            Self::List(list) => Self::List(&list[places]),
        }
    }

    pub(crate) fn chunks(&self, len: usize) -> impl Iterator<Item = Self> + Send {
        (0..self.len()).step_by(len).map(move |start| self.part(start..self.len().min(start + len)))
    }

    /// Calls `visit` with each row and its word.
    #[inline(always)]
    pub(crate) fn zip(&self, words: &mut [u64], mut visit: impl FnMut(usize, &mut u64)) {
        match self {
            Self::Span(span) => span.clone().zip(words).for_each(|(row, word)| visit(row, word)),
            Self::List(list) => {
                list.iter().zip(words).for_each(|(&row, word)| visit(row as usize, word))
            }
        }
    }

    /// Sets the word of each row from its value.
    #[inline(always)]
    pub(crate) fn gather<T: Copy>(
        &self,
        values: &[T],
        words: &mut [u64],
        mut word_of: impl FnMut(T) -> u64,
    ) {
        match self {
            Self::Span(span) => values[span.clone()]
                .iter()
                .zip(words)
                .for_each(|(&value, word)| *word = word_of(value)),
            Self::List(_) => self.zip(words, |row, word| *word = word_of(values[row])),
        }
    }
}
