//! Dropping the rows that cannot be among the first few, one field at a time.

use crate::column::{Column, Field};
use crate::pack::Cursor;
use crate::rows::{BLOCK_LEN, Rows};
use crate::threads::Threads;

/// Whether so many rows are worth a further scan for the first `wanted`.
pub(crate) fn are_many(rows: usize, wanted: usize) -> bool {
    rows / 4 > wanted.saturating_add(4)
}

/// Reads a word for each of `rows`, and shows them to `visit` a block at a time.
fn scan(rows: &Rows<'_>, cursor: Cursor<'_>, mut visit: impl FnMut(&Rows<'_>, &[u64])) {
    let mut words = Vec::new();
    for rows in rows.chunks(BLOCK_LEN) {
        words.resize(rows.len(), 0);
        match cursor.field {
            Field::Validity => cursor.columns[0].read_with_nulls(&rows, &mut words),
            field => _ = cursor.columns[0].read(&rows, field, &mut words),
        }
        visit(&rows, &words);
    }
}

/// Keeps the `wanted` least of `words`, and returns the greatest of those.
fn keep_least(words: &mut Vec<u64>, wanted: usize) -> u64 {
    let bar = *ips2ra::select_nth_unstable(words, wanted - 1).1;
    words.truncate(wanted);
    bar
}

/// Some of `rows` that include all whose word is at most the `wanted`-th least, and at least that many of the least words.
fn front_of(rows: &Rows<'_>, cursor: Cursor<'_>, wanted: usize) -> (Vec<u32>, Vec<u64>) {
    let mut kept = Vec::new();
    let mut least = Vec::new();
    let mut bar = None;
    scan(rows, cursor, |rows, words| {
        let limit = bar.unwrap_or(u64::MAX);
        // No branch depends on a word, because few-valued columns keep many rows.
        let mut places = [0_u16; BLOCK_LEN + 1];
        let mut count = 0;
        for (place, &word) in (0..).zip(words) {
            places[count] = place;
            count += usize::from(word <= limit);
        }
        let places = places[..count].iter().map(|&place| usize::from(place));
        kept.extend(places.clone().map(|place| rows.get(place)));
        least.extend(places.map(|place| words[place]).filter(|&word| Some(word) != bar));
        if least.len() >= 2 * wanted {
            bar = Some(keep_least(&mut least, wanted));
        }
    });
    (kept, least)
}

/// Some of `len` rows, which include the first `wanted` in the order of `columns`. Equal rows ascend.
pub(crate) fn candidates(
    columns: &[Column<'_>],
    len: usize,
    mut wanted: usize,
    threads: Threads,
) -> Vec<u32> {
    let mut ahead = Vec::new();
    let mut tied = None::<Vec<u32>>;
    let mut cursor = Cursor::new(columns);
    loop {
        let rows = tied.as_deref().map_or(Rows::Span(0..len), Rows::List);
        let threads = threads.for_rows(rows.len());
        let fronts = threads.map(rows.chunks(threads.stripe_len(rows.len())), |rows| {
            front_of(&rows, cursor, wanted)
        });
        let bar =
            keep_least(&mut fronts.iter().flat_map(|front| &front.1).copied().collect(), wanted);
        let split = |(kept, _): (Vec<u32>, _)| {
            let mut less = Vec::new();
            let mut equal = Vec::with_capacity(kept.len());
            scan(&Rows::List(&kept), cursor, |rows, words| {
                for (place, &word) in words.iter().enumerate().filter(|&(_, &word)| word <= bar) {
                    if word < bar { &mut less } else { &mut equal }.push(rows.get(place));
                }
            });
            (less, equal)
        };
        let kept = fronts.iter().map(|front| front.0.len()).sum();
        let (less, equal): (Vec<_>, Vec<_>) =
            threads.for_rows(kept).map(fronts, split).into_iter().unzip();
        let mut less = less.concat();
        let mut equal = equal.concat();
        let column = &cursor.columns[0];
        wanted -= less.len();
        ahead.append(&mut less);

        cursor = match cursor.field {
            // Nulls and values may share this word, so the validity has to tell them apart.
            Field::Validity if column.has_nulls() && (bar == 0 || bar == u64::MAX) => {
                let (mut first, last) = column.split_by_validity(&equal);
                if first.len() < wanted {
                    wanted -= first.len();
                    ahead.append(&mut first);
                    first = last;
                }
                equal = first;
                cursor.advance(Some(Field::Word(1)))
            }
            Field::Validity => cursor.advance(Some(Field::Word(1))),
            Field::Word(index) => cursor.advance(Some(Field::Word(index + 1))),
        };
        if !column.goes_on(equal[0], cursor.field) {
            cursor = cursor.advance(None);
        }
        if cursor.columns.is_empty() {
            equal.truncate(wanted);
        }
        if !are_many(equal.len(), wanted) {
            ahead.append(&mut equal);
            return ahead;
        }
        tied = Some(equal);
    }
}
