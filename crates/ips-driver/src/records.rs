//! Sorting records whose width is known only at run time.

use crate::keyed::SHORT_PACKED_BYTES;
use crate::record_job::Records;
use crate::recurse::{Borders, recurse};
use core::fmt;
use core::mem::MaybeUninit;
use core::ops::{Bound, Range};
use ips_core::Scratch;
use ips_core::internal::{Grain, NO_ALLOC_LEN};
use ips_partition::internal::Call;
use ips_recursion::Job;

/// The bytes, the width and the key's range do not describe records. The message names what does not fit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RecordError(Misfit);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Misfit {
    NoWidth,
    Length { bytes: usize, width: usize },
    Key { key: Range<usize>, width: usize },
}

impl fmt::Display for RecordError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Misfit::NoWidth => write!(f, "the record width is 0, but must be at least 1"),
            Misfit::Length { bytes, width } => write!(
                f,
                "the length of {bytes} bytes is not a multiple of the record width {width}"
            ),
            Misfit::Key { key, width } => {
                write!(f, "the key range {key:?} does not lie within a record of {width} bytes")
            }
        }
    }
}

impl core::error::Error for RecordError {}

fn layout(
    bytes: usize,
    width: usize,
    (start, end): (Bound<&usize>, Bound<&usize>),
) -> Result<Records, Misfit> {
    let start = match start {
        Bound::Included(&start) => start,
        Bound::Excluded(before) => before.saturating_add(1),
        Bound::Unbounded => 0,
    };
    let key = start..match end {
        Bound::Included(last) => last.saturating_add(1),
        Bound::Excluded(&end) => end,
        Bound::Unbounded => width,
    };
    match width {
        0 => Err(Misfit::NoWidth),
        _ if key.start > key.end || key.end > width => Err(Misfit::Key { key, width }),
        _ if !bytes.is_multiple_of(width) => Err(Misfit::Length { bytes, width }),
        _ => Ok(Records { width, key }),
    }
}

/// Sorts the records of `width` in `bytes` by their bytes in the range `key`.
pub fn sort_records(
    mut call: Call<'_>,
    bytes: &mut [u8],
    width: usize,
    key: (Bound<&usize>, Bound<&usize>),
) -> Result<(), RecordError> {
    let records = &layout(bytes.len(), width, key).map_err(RecordError)?;
    let len = bytes.len() / width;
    let keys = || (0..len).map(|index| records.key(bytes, index));
    let (ascends, descends) = (|| keys().is_sorted(), || keys().rev().is_sorted());
    if records.key.is_empty() || if call.descends() { descends() } else { ascends() } {
        return Ok(());
    }
    let is_backwards = if call.descends() { ascends() } else { descends() };
    if !is_backwards && len <= NO_ALLOC_LEN {
        records
            .finish(bytes.into(), Scratch::new(&mut [MaybeUninit::uninit(); SHORT_PACKED_BYTES]));
    } else if !is_backwards {
        recurse(&mut call, records, bytes.into(), Grain::KEYS, Borders::Unknown);
    }
    if is_backwards || call.descends() {
        (0..len / 2).for_each(|index| records.swap(bytes, index, len - 1 - index));
    }
    Ok(())
}
