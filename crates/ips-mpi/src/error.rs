//! Why a collective call fails.

use std::{error, fmt};

/// Why a collective call fails. Every rank gets the same one. If several ranks fail, it names the first.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A key, a comparator, a classifier or an encoding panics, or a local step gets no buffer.
    Panic {
        /// Where it happened.
        rank: usize,
        /// The message of the panic.
        message: String,
    },
    /// A rank cannot allocate the room for what it is to receive.
    OutOfMemory {
        /// Where it happened.
        rank: usize,
        /// The size of the request.
        bytes: u64,
    },
    /// The ranks differ in something that must be the same on all. No element has moved.
    Disagreement {
        /// What differs.
        setting: &'static str,
        /// Its least value on any rank.
        least: u64,
        /// Its greatest value on any rank.
        greatest: u64,
    },
    /// A setting is out of its range. No element has moved.
    Setting {
        /// Which one.
        setting: &'static str,
        /// Its value.
        value: u64,
        /// The values that work.
        range: std::ops::RangeInclusive<u64>,
    },
    /// The communicator joins two groups, which have no common order of ranks. No element has moved.
    InterCommunicator,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Panic { rank, message } => write!(f, "rank {rank} panicked: {message}"),
            Self::OutOfMemory { rank, bytes } => {
                write!(f, "rank {rank} cannot allocate {bytes} bytes")
            }
            Self::Disagreement { setting, least, greatest } => {
                write!(
                    f,
                    "the ranks disagree on {setting}: it is {least} on some and {greatest} on others"
                )
            }
            Self::InterCommunicator => {
                write!(f, "the ranks form an inter-communicator; merge its two groups first")
            }
            Self::Setting { setting, value, range } => {
                write!(
                    f,
                    "{setting} is {value}, but must be from {} to {}",
                    range.start(),
                    range.end()
                )
            }
        }
    }
}

impl error::Error for Error {}
