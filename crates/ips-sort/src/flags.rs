//! The command line.

use clap::{ArgAction, CommandFactory, Parser, ValueEnum};
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

const ABOUT: &str = "Sorts the lines of all FILEs, or the records of a CSV file, to standard output.

With the flags of GNU sort, the output and the exit status are those of `LC_ALL=C sort`. The order is by bytes in every locale.";

const KEYS: &str = "KEYDEF is F[.C][LETTERS][,F[.C][LETTERS]], the start and the end of a key. F is a field and C a byte in it, both counted from 1. Without an end, the key runs to the end of the line. Without -t, a field starts with the blanks before it. LETTERS are some of bdfghiMnrV, and replace the flags of those names for this key.

COLUMN is a name or a number, and then any of :text (the default), :number, :date, :natural, :nocase and :desc, as in --by price:number:desc. Empty cells go last. A record may have up to 2 MiB.

The exit status is 0 on success, 1 if -c or -C finds disorder, and 2 after an error.";

#[derive(Parser)]
#[command(name = "ips-sort", version, about = ABOUT, after_help = KEYS, max_term_width = 100)]
#[command(
    disable_help_flag = true,
    disable_version_flag = true,
    infer_long_args = true,
    args_override_self = true
)]
pub struct Flags {
    /// The inputs; `-` or none is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Write to FILE, which is replaced only once the result is complete. It may be an input
    #[arg(short, long, value_name = "FILE", allow_hyphen_values = true)]
    pub output: Vec<PathBuf>,
    /// End fields at the byte SEP
    #[arg(short = 't', long, value_name = "SEP", allow_hyphen_values = true)]
    pub field_separator: Vec<OsString>,
    /// Use this much memory, at least 4M. The unit is b, K (the default), M, G, T or % [default: 25%]
    #[arg(short = 'S', long, value_name = "SIZE", value_parser = size)]
    pub buffer_size: Vec<usize>,
    /// Keep what does not fit in memory in DIR [default: $TMPDIR or /tmp]
    #[arg(short = 'T', long, value_name = "DIR", allow_hyphen_values = true)]
    pub temporary_directory: Option<PathBuf>,
    /// Sort on at most N threads [default: all]
    #[arg(long, value_name = "N")]
    pub parallel: Option<NonZeroUsize>,
    /// Read the names of the inputs from F, each ended by a zero byte
    #[arg(long, value_name = "F", conflicts_with = "files")]
    pub files0_from: Option<PathBuf>,
    /// Print the completions for a shell
    #[arg(long, value_name = "SHELL")]
    pub completions: Option<clap_complete::Shell>,
    /// Print the man page
    #[arg(long)]
    pub man: bool,
    /// Print this help
    #[arg(long, action = ArgAction::Help)]
    help: (),
    /// Print the version
    #[arg(long, action = ArgAction::Version)]
    version: (),
    #[command(flatten)]
    pub lines: LineFlags,
    /// Sort the records of one CSV file stably, and keep its header on top
    #[arg(long, help_heading = "CSV", requires = "by", conflicts_with = "LineFlags")]
    pub csv: bool,
    #[command(flatten)]
    pub table: TableFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Lines")]
pub struct LineFlags {
    /// Sort by a key; further keys decide ties
    #[arg(short, long, value_name = "KEYDEF")]
    pub key: Vec<String>,
    /// Skip the blanks at the start of a key
    #[arg(short = 'b', long)]
    pub ignore_leading_blanks: bool,
    /// Look only at blanks, letters and digits
    #[arg(short, long)]
    pub dictionary_order: bool,
    /// Read lower case as upper case
    #[arg(short = 'f', long)]
    pub ignore_case: bool,
    /// Look only at printable bytes
    #[arg(short, long)]
    pub ignore_nonprinting: bool,
    /// Compare numbers of any length, such as -12.5
    #[arg(short, long)]
    pub numeric_sort: bool,
    /// Compare floating-point numbers, such as +1e-3
    #[arg(short, long)]
    pub general_numeric_sort: bool,
    /// Compare sizes, such as 2K and 1G
    #[arg(short, long)]
    pub human_numeric_sort: bool,
    /// Compare months, JAN to DEC
    #[arg(short = 'M', long)]
    pub month_sort: bool,
    /// Compare versions, such as 1.9 and 1.10
    #[arg(short = 'V', long)]
    pub version_sort: bool,
    /// The same as one of the five flags above
    #[arg(long, value_name = "WORD")]
    pub sort: Vec<Word>,
    /// Put the greatest first
    #[arg(short, long)]
    pub reverse: bool,
    /// Keep lines with equal keys in their order, and do not compare them as a whole
    #[arg(short, long)]
    pub stable: bool,
    /// Keep the first of the lines with equal keys; with -c, allow no equal ones
    #[arg(short, long)]
    pub unique: bool,
    /// End lines with a zero byte
    #[arg(short, long)]
    pub zero_terminated: bool,
    /// Merge inputs that are sorted already
    #[arg(short, long)]
    pub merge: bool,
    /// Only check the order, and name the first line that is out of it
    #[arg(short = 'c')]
    pub check_aloud: bool,
    /// Only check the order, and print nothing
    #[arg(short = 'C')]
    pub check_quietly: bool,
    /// The same as -c or -C
    #[arg(long, value_name = "HOW", num_args = 0..=1, require_equals = true, default_missing_value = "diagnose-first")]
    pub check: Vec<Check>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "CSV")]
#[group(requires = "csv")]
pub struct TableFlags {
    /// Sort by a column; further columns decide ties
    #[arg(long, value_name = "COLUMN")]
    pub by: Vec<String>,
    /// The line of the header, or 0 if there is none [default: found from the names and the cells]
    #[arg(long, value_name = "N")]
    pub header_line: Option<u64>,
    /// The decimal mark of numbers [default: found from the cells]
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<DecimalMark>,
    /// What comes first in a date such as 01/02/2024 [default: found from the cells]
    #[arg(long, value_name = "ORDER")]
    pub dates: Option<DateOrder>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Word {
    GeneralNumeric,
    HumanNumeric,
    Month,
    Numeric,
    Version,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Check {
    DiagnoseFirst,
    #[value(alias = "silent")]
    Quiet,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum DecimalMark {
    #[value(alias = ".")]
    Point,
    #[value(alias = ",")]
    Comma,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

fn size(text: &str) -> Result<usize, String> {
    let (digits, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let unit_bytes = match unit.as_bytes() {
        b"" => Some(1 << 10),
        b"b" => Some(1),
        b"%" => Some(ips_sort::memory::total() as u64 / 100),
        [letter] => b"KMGTPE"
            .iter()
            .position(|unit| unit.eq_ignore_ascii_case(letter))
            .map(|power| 1 << (10 * power + 10)),
        _ => None,
    };
    let bytes = digits
        .parse::<u64>()
        .ok()
        .zip(unit_bytes)
        .and_then(|(count, unit)| count.checked_mul(unit));
    bytes
        .map(|bytes| bytes.try_into().unwrap_or(usize::MAX))
        .ok_or_else(|| "it is no size such as 500K, 2G or 50%".into())
}

pub fn command() -> clap::Command {
    Flags::command()
}

/// Reads the command line, or ends the program. In `-t=`, the `=` is the value, but clap would drop it.
pub fn parse() -> Flags {
    let (mut words, mut has_ended) = (Vec::new(), false);
    for word in std::env::args_os() {
        has_ended |= word == "--";
        let cluster = word
            .to_str()
            .filter(|text| !has_ended && text.starts_with('-') && !text.starts_with("--"));
        match cluster
            .and_then(|text| text.split_at_checked(text.find(['k', 'o', 't', 'S', 'T'])? + 1))
        {
            Some((letters, value)) if value.starts_with('=') => {
                words.extend([letters, value].map(OsString::from))
            }
            _ => words.push(word),
        }
    }
    Flags::parse_from(words)
}
