//! A table in a random dialect comes out right or is refused, and with named columns is hardly ever refused.

use crate::Folder;
use fastrand::Rng;

const NAMES: [&str; 4] = ["name", "price", "day", "note"];
const TEXTS: [&str; 12] = [
    "Abe",
    "bar",
    "Doe, J",
    "a;b",
    "5\" nail",
    "x|y",
    "two\nlines",
    "É",
    "say \"hi\"",
    "zoo",
    "name",
    "#1 hit",
];
const TITLES: [&str; 4] = ["Report", "# made by x, on y", "Sales; 2024", "\"Best\" of May"];

struct Dialect {
    separator: char,
    ending: &'static str,
    quotes_all: bool,
    has_decimal_comma: bool,
    missing: &'static str,
}

/// The text of a cell, and what it sorts by. A missing one has no rank.
type Cell = (String, Option<(i64, String)>);

impl Dialect {
    fn random(rng: &mut Rng) -> Self {
        Self {
            separator: rng.choice([',', ';', '\t', '|']).unwrap(),
            ending: rng.choice(["\n", "\r\n", "\r"]).unwrap(),
            quotes_all: rng.u8(..4) == 0,
            has_decimal_comma: rng.u8(..3) == 0,
            missing: rng.choice(["", "NA", "NULL", "\\N", "-"]).unwrap(),
        }
    }

    fn line<'a>(&self, cells: impl Iterator<Item = &'a str>) -> String {
        let write = |cell: &str| match self.quotes_all || cell.contains([self.separator, '"', '\n'])
        {
            true => format!("\"{}\"", cell.replace('"', "\"\"")),
            false => cell.into(),
        };
        Vec::from_iter(cells.map(write)).join(&self.separator.to_string()) + self.ending
    }

    fn cell(&self, name: &str, rng: &mut Rng) -> Cell {
        let is_text = !["price", "day"].contains(&name);
        if rng.u8(..8) == 0 {
            return (if is_text { "" } else { self.missing }.into(), None);
        }
        let number = rng.i64(0..3000);
        let text = match name {
            "price" => format!(
                "{}{}{}",
                number / 10,
                if self.has_decimal_comma { ',' } else { '.' },
                number % 10
            ),
            "day" => format!(
                "{}-{:02}-{:02}",
                2000 + number / 300,
                number % 300 / 25 + 1,
                number % 25 + 1
            ),
            _ => rng.choice(TEXTS).unwrap().into(),
        };
        let rank = if is_text { (0, text.clone()) } else { (number, String::new()) };
        (text, Some(rank))
    }
}

struct Case {
    input: String,
    expected: String,
    flags: String,
    is_named: bool,
}

fn case(rng: &mut Rng) -> Case {
    let dialect = Dialect::random(rng);
    let mut names = NAMES;
    rng.shuffle(&mut names);
    let names = &names[..rng.usize(1..=NAMES.len())];
    let has_header = rng.u8(..4) > 0;
    let mut top = String::new();
    if has_header && rng.u8(..3) == 0 {
        top = rng.choice(TITLES).unwrap().to_owned() + &dialect.ending.repeat(rng.usize(1..3));
    }
    if has_header {
        top += &dialect.line(names.iter().copied());
    }

    let key = rng.usize(..names.len());
    let mut rows = Vec::new();
    for _ in 0..rng.usize(2..40) {
        let cells: Vec<_> = names.iter().map(|name| dialect.cell(name, rng)).collect();
        rows.push((dialect.line(cells.iter().map(|cell| &*cell.0)), cells[key].1.clone()));
    }
    let text = |rows: &[(String, _)]| rows.iter().fold(top.clone(), |text, row| text + &row.0);
    let input = text(&rows);
    rows.sort_by_key(|row| (row.1.is_none(), row.1.clone()));

    let is_named = has_header && rng.bool();
    let column = if is_named { names[key].into() } else { (key + 1).to_string() };
    let mut flags = format!("--csv --by {column}");
    if names[key] == "price" && rng.bool() {
        flags += ":number";
    }
    // Without them, a column of such numbers is also a table of two columns.
    if dialect.has_decimal_comma && (names.len() == 1 || rng.bool()) {
        flags += " --decimal comma";
    }
    if !has_header && names.len() > 1 && rng.bool() {
        flags += " --header-line 0";
    }
    Case { expected: text(&rows), input, flags, is_named }
}

#[test]
fn a_random_table_is_sorted_rightly_or_refused() {
    let folder = Folder::new();
    let mut named = 0;
    let mut named_refusals = Vec::new();
    for seed in 0..std::env::var("IPS_CASES").map_or(1500, |count| count.parse().unwrap()) {
        let Case { input, expected, flags, is_named } = case(&mut Rng::with_seed(seed));
        let ending = folder.write("a", &input).sort(&flags);
        named += usize::from(is_named);
        if ending.code == Some(0) {
            assert_eq!(
                String::from_utf8(ending.stdout).unwrap(),
                expected,
                "seed {seed}: {flags} on {input:?}"
            );
        } else {
            ending.assert_refusal(&[]);
            named_refusals.extend(is_named.then(|| format!("seed {seed}: {}", ending.stderr)));
        }
    }
    assert!(named_refusals.len() <= named / 100, "of {named}: {named_refusals:#?}");
}
