//! What all reports share: timing in turn, and printing ratios.

pub mod foreign;

use std::time::Instant;

/// Debian's `wamerican-insane`, made from Kevin Atkinson's SCOWL.
const WORD_LIST: &str = "/usr/share/dict/american-english-insane";

/// The word list, a word to a line.
pub fn word_list() -> anyhow::Result<String> {
    let missing = "the word list is not installed (apt install wamerican-insane)";
    anyhow::Context::context(std::fs::read_to_string(WORD_LIST), missing)
}

/// Some work on a slice.
pub type Work<'a, T> = &'a mut dyn FnMut(&mut [T]);

/// The median seconds of each of `works`, which run in turn on a copy of `input`. `is_right` checks each
/// output.
pub fn in_turn<T: Clone, const N: usize>(
    input: &[T],
    rounds: usize,
    mut works: [Work<'_, T>; N],
    is_right: impl Fn(&[T]) -> bool,
) -> [f64; N] {
    let mut times = [const { Vec::new() }; N];
    let mut v = input.to_vec();
    for _ in 0..rounds {
        for (work, times) in works.iter_mut().zip(&mut times) {
            if std::mem::needs_drop::<T>() {
                // A new copy has its parts on the heap in the same order each time.
                v = input.to_vec();
            } else {
                v.clone_from_slice(input);
            }
            let start = Instant::now();
            work(std::hint::black_box(&mut v));
            times.push(start.elapsed());
            assert!(is_right(&v), "an output is wrong");
        }
    }
    times.map(|mut times| times.select_nth_unstable(rounds / 2).1.as_secs_f64())
}

/// A row of a table: `label`, and the geometric mean and the least of `ratios`.
pub fn mean_and_worst(label: impl Into<String>, ratios: &[f64]) -> Vec<String> {
    let worst = ratios.iter().copied().reduce(f64::min);
    vec![label.into(), ratio(geometric_mean(ratios.iter().copied())), ratio(worst)]
}

/// `None` if there are no values.
pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) =
        values.into_iter().fold((0.0, 0), |(sum, count), value| (sum + value.ln(), count + 1));
    (count > 0).then(|| (sum / f64::from(count)).exp())
}

/// Prints a Markdown table.
pub fn table(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) {
    let mut rows: Vec<_> =
        [header.iter().map(|&cell| cell.to_owned()).collect()].into_iter().chain(rows).collect();
    let widths: Vec<_> = (0..header.len())
        .map(|column| rows.iter().map(|row| row[column].len()).fold(3, usize::max))
        .collect();
    rows.insert(1, widths.iter().map(|&width| "-".repeat(width)).collect());
    for row in rows {
        let cells: Vec<_> =
            row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}")).collect();
        println!("| {} |", cells.join(" | "));
    }
    println!();
}

/// A ratio as the tables show it.
pub fn ratio(value: Option<f64>) -> String {
    value.map_or(String::new(), |value| format!("{value:.2}x"))
}
