//! The command line.

mod values;
mod words;

use clap::parser::ValueSource;
use clap::{ArgAction, ArgMatches, CommandFactory, FromArgMatches, Parser, ValueEnum};
use std::ffi::OsString;
use std::io;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use values::{Abbreviated, batch_size, size};

const ABOUT: &str = "Sorts the lines of all FILEs, or the records of CSV files, to standard output.

With the flags of GNU sort, the output and the exit status are those of GNU sort, in your locale. LC_ALL=C sorts by bytes, and fastest. Files that end in .gz or .zst are read and written as such.";

const KEYS: &str = "KEYDEF is F[.C][LETTERS][,F[.C][LETTERS]], the start and the end of a key. F is a field and C a byte in it, both counted from 1. Without an end, the key runs to the end of the line. Without -t, a field starts with the blanks before it. LETTERS are some of bdfghiMnRrV, and replace the flags of those names for this key. The older form +POS1 [-POS2] counts from 0.

COLUMN is a name or a number, and then any of :text, :number, :date, :natural, :nocase and :desc, as in --by price:number:desc. Without a type, a column of numbers or dates sorts as such. :name and :position say what a number means. Missing cells go last. A record may have up to 2 MiB.

The exit status is 0 on success, 1 if -c or -C finds disorder, and 2 after an error.";

const LINES: &str = "Lines";
const CSV: &str = "CSV";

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
    /// Write to FILE, which changes only once the result is complete. It may be an input
    #[arg(short, long, value_name = "FILE", allow_hyphen_values = true)]
    pub output: Vec<PathBuf>,
    /// Put the greatest first
    #[arg(short, long)]
    pub reverse: bool,
    /// Keep lines with equal keys in their order, and do not compare them as a whole
    #[arg(short, long)]
    pub stable: bool,
    /// Keep the first of the lines with equal keys; with -c, allow no equal ones
    #[arg(short, long)]
    pub unique: bool,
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
    #[arg(value_parser = Abbreviated::<Check>::new())]
    pub check: Vec<Check>,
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
    /// Merge at most N inputs at once [default: 64, or as many as can be open]
    #[arg(long, value_name = "N", value_parser = batch_size)]
    pub batch_size: Option<usize>,
    /// Compress the temporary files. That is done with LZ4, and PROG is not run
    #[arg(long, value_name = "PROG")]
    pub compress_program: Vec<OsString>,
    /// Sort records of N bytes by all of their bytes, and not lines
    #[arg(long, value_name = "N", conflicts_with_all = ["csv", "field_separator"])]
    pub record_size: Option<NonZeroUsize>,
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
    /// Sort the records of CSV files stably, and keep their header on top
    #[arg(long, help_heading = CSV)]
    pub csv: bool,
    #[command(flatten)]
    pub table: TableFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = LINES)]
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
    /// Shuffle, but keep equal keys together
    #[arg(short = 'R', long)]
    pub random_sort: bool,
    /// Take the order of -R from the first bytes of FILE
    #[arg(long, value_name = "FILE")]
    pub random_source: Vec<PathBuf>,
    /// The same as one of -g, -h, -M, -n, -R and -V
    #[arg(long, value_name = "WORD", value_parser = Abbreviated::<Word>::new())]
    pub sort: Vec<Word>,
    /// End lines with a zero byte
    #[arg(short, long)]
    pub zero_terminated: bool,
    /// Keep the first N lines on top
    #[arg(long, value_name = "N")]
    pub header: Option<u64>,
    /// Keep the leading lines that start with PREFIX on top, such as the # lines of BED, VCF and GFF
    #[arg(long, value_name = "PREFIX", allow_hyphen_values = true)]
    pub header_prefix: Option<OsString>,
}

#[derive(clap::Args)]
#[command(next_help_heading = CSV)]
pub struct TableFlags {
    /// Sort by a column; further columns decide ties
    #[arg(long, value_name = "COLUMN")]
    pub by: Vec<String>,
    /// The line of the header, or 0 if there is none [default: found from the names and the cells]
    #[arg(long, value_name = "N")]
    pub header_line: Option<u64>,
    /// Read each record as one cell, whatever separators it has
    #[arg(long, conflicts_with = "field_separator")]
    pub one_column: bool,
    /// The decimal mark of numbers [default: found from the cells]
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<DecimalMark>,
    /// What comes first in a date such as 01/02/2024 [default: found from the cells]
    #[arg(long, value_name = "ORDER")]
    pub dates: Option<DateOrder>,
    /// Read a year of two digits as YEAR or one of the 99 after it. Excel has 1930, and POSIX 1969
    #[arg(long, value_name = "YEAR")]
    pub years_from: Option<u16>,
    /// Whether quotes enclose cells, or are plain characters [default: found from the cells]
    #[arg(long, value_name = "KIND")]
    pub quotes: Option<Quotes>,
}

/// Each has the value of its letter.
#[derive(Clone, Copy, ValueEnum)]
#[repr(u8)]
pub enum Word {
    GeneralNumeric = b'g',
    HumanNumeric = b'h',
    Month = b'M',
    Numeric = b'n',
    Random = b'R',
    Version = b'V',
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
#[expect(clippy::enum_variant_names, reason = "they are the words of the flag")]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
    YearFirst,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Quotes {
    Enclosing,
    Plain,
}

impl LineFlags {
    /// The letters of the flags that say how keys are compared.
    pub fn letters(&self) -> impl Iterator<Item = u8> {
        let switches = [
            (b'b', self.ignore_leading_blanks),
            (b'd', self.dictionary_order),
            (b'f', self.ignore_case),
            (b'g', self.general_numeric_sort),
            (b'h', self.human_numeric_sort),
            (b'i', self.ignore_nonprinting),
            (b'M', self.month_sort),
            (b'n', self.numeric_sort),
            (b'R', self.random_sort),
            (b'V', self.version_sort),
        ];
        let given =
            switches.into_iter().filter_map(|(letter, is_given)| is_given.then_some(letter));
        given.chain(self.sort.iter().map(|&word| word as u8))
    }
}

pub fn command() -> clap::Command {
    Flags::command()
}

/// Names the first flag that belongs to another kind of input. The error of clap would list all flags of that kind.
fn check_kind(flags: &Flags, command: &clap::Command, matches: &ArgMatches) -> Result<(), String> {
    let first_given = |heading| {
        let mut of_kind =
            command.get_arguments().filter(|flag| flag.get_help_heading() == Some(heading));
        let flag = of_kind.find(|flag| {
            matches.value_source(flag.get_id().as_str()) == Some(ValueSource::CommandLine)
        })?;
        flag.get_short()
            .map(|letter| format!("-{letter}"))
            .or(flag.get_long().map(|name| format!("--{name}")))
    };
    match (first_given(LINES), first_given(CSV)) {
        (Some(flag), _) if flags.csv => {
            Err(format!("{flag} is for lines, and does not go with --csv"))
        }
        (Some(flag), _) if flags.record_size.is_some() => {
            Err(format!("{flag} is for lines, and does not go with --record-size"))
        }
        (_, Some(flag)) if !flags.csv => Err(format!("{flag} needs --csv")),
        _ if flags.csv && flags.table.by.is_empty() => Err("--csv needs --by with a column".into()),
        _ => Ok(()),
    }
}

/// Reads the command line. If clap finds a fault in it, or a request for help, that ends the program.
pub fn parse() -> io::Result<Flags> {
    let mut command = command();
    let words = words::for_clap(std::env::args_os(), &command);
    let matches = command.try_get_matches_from_mut(words).unwrap_or_else(|error| error.exit());
    let flags = Flags::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    check_kind(&flags, &command, &matches).map_err(io::Error::other)?;
    Ok(flags)
}
