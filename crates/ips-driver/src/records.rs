//! Sorting records whose width is known only at run time.

use crate::sort::{Borders, recurse};
use core::fmt;
use core::mem::MaybeUninit;
use core::ops::{Bound, Range};
use ips_core::Scratch;
use ips_core::internal::{NO_ALLOC_LEN, StepInfo};
use ips_partition::internal::{Call, Grain, Resources};
use ips_recursion::{Job, Outcome, Rows, record_step};
use ips_strategy::Records;
use ips_strategy::thresholds::RADIX_SHORT_LEN;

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
    let job = RecordJob(layout(bytes.len(), width, key).map_err(RecordError)?);
    let (records, len) = (&job.0, bytes.len() / width);
    let keys = || (0..len).map(|index| records.key(bytes, index));
    let (ascends, descends) = (|| keys().is_sorted(), || keys().rev().is_sorted());
    if records.key.is_empty() || if call.descends() { descends() } else { ascends() } {
        return Ok(());
    }
    let is_backwards = if call.descends() { ascends() } else { descends() };
    if is_backwards {
    } else if len <= NO_ALLOC_LEN {
        job.finish(
            bytes.into(),
            Scratch::new(&mut [MaybeUninit::uninit(); 2 * ips_leaf::PACKED_BYTES * NO_ALLOC_LEN]),
        );
    } else {
        recurse(&mut call, &job, bytes.into(), Grain::KEYS, Borders::Unknown);
    }
    if is_backwards || call.descends() {
        (0..len / 2).for_each(|index| records.swap(bytes, index, len - 1 - index));
    }
    Ok(())
}

struct RecordJob(Records);

impl Job for RecordJob {
    type Element = u8;
    const SHORT_LEN: usize = RADIX_SHORT_LEN;

    fn stride(&self) -> usize {
        self.0.width
    }

    fn is_less(&self, _: &u8, _: &u8) -> bool {
        unreachable!(
            "only a recursion in constant space compares, and records are not sorted in that"
        )
    }

    fn step<'a>(
        &self,
        rows: Rows<'_, u8>,
        info: StepInfo,
        resources: &mut Resources<'a>,
    ) -> Outcome<'a> {
        // SAFETY: `Records::step` partitions all of the bytes that it gets, as records of this width.
        unsafe {
            record_step(rows.elements, self.0.width, info, resources, |bytes, engine| {
                self.0.step(bytes, engine, info)
            })
        }
    }

    fn finish(&self, rows: Rows<'_, u8>, scratch: Scratch<'_>) {
        let (records, bytes) = (&self.0, rows.elements);
        if records.sort_leaf(bytes, 0, scratch).is_err() {
            let is_less = |bytes: &[u8], a, b| records.key(bytes, a) < records.key(bytes, b);
            ips_leaf::heapsort_by_position(
                bytes.len() / records.width,
                bytes,
                is_less,
                |bytes, a, b| records.swap(bytes, a, b),
            );
        }
    }
}
