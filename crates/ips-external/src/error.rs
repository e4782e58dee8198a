//! Why a sort fails.

use std::path::PathBuf;
use std::sync::Arc;
use std::{error, fmt, io};

/// Why an external sort fails.
///
/// [`TooLarge`](Self::TooLarge) and [`RecordWidth`](Self::RecordWidth) refuse one element, and the
/// sorter can go on. After any other error, it gives that error again and no output.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Error {
    /// One element takes more memory than the whole budget.
    TooLarge {
        /// The memory that the element takes.
        bytes: usize,
        /// The budget.
        budget: usize,
    },
    /// A record has another width than the sorter was made for.
    RecordWidth {
        /// The length of the record.
        bytes: usize,
        /// The width of the sorter's records.
        width: usize,
    },
    /// A temporary file cannot be made, written or read, as on a full disk.
    Disk {
        /// Where the file is.
        folder: PathBuf,
        /// What the system said.
        cause: Arc<io::Error>,
    },
    /// A temporary file is shorter than what was written to it, or has other contents.
    Damaged {
        /// Where the file is.
        folder: PathBuf,
    },
    /// [`Encode::decode`](crate::Encode::decode) does not read back what `encode` wrote.
    Decode,
    /// The system refuses even the memory for one element, or for a merge.
    OutOfMemory {
        /// The size of the request.
        bytes: usize,
    },
    /// The sorter is used again after a panic in your code, which has already reached you.
    Panicked,
}

pub type Result<T> = std::result::Result<T, Error>;

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooLarge { bytes, budget } => write!(
                f,
                "an element takes {bytes} bytes, which is more than the memory budget of {budget}"
            ),
            Self::RecordWidth { bytes, width } => {
                write!(f, "a record has {bytes} bytes, but the record width is {width}")
            }
            Self::Disk { folder, cause } => {
                write!(f, "cannot use a temporary file in {}: {cause}", folder.display())
            }
            Self::Damaged { folder } => {
                write!(f, "a temporary file in {} is cut short or damaged", folder.display())
            }
            Self::Decode => write!(f, "`Encode::decode` does not read back what `encode` wrote"),
            Self::OutOfMemory { bytes } => {
                write!(f, "cannot allocate {bytes} bytes; a smaller memory budget may work")
            }
            Self::Panicked => write!(f, "the sort has ended in a panic"),
        }
    }
}

impl error::Error for Error {}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match &error {
            Error::Disk { cause, .. } => cause.kind(),
            Error::TooLarge { .. } | Error::RecordWidth { .. } => io::ErrorKind::InvalidInput,
            Error::Damaged { .. } | Error::Decode => io::ErrorKind::InvalidData,
            Error::OutOfMemory { .. } => io::ErrorKind::OutOfMemory,
            Error::Panicked => io::ErrorKind::Other,
        };
        Self::new(kind, error)
    }
}
