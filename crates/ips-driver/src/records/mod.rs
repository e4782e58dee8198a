//! Sorting records whose width is known only at run time.

mod compared;
mod keyed;

use crate::call::SortCall;
use crate::orders::keyed::SHORT_PACKED_BYTES;
use crate::steps::recurse::{Borders, recurse};
use compared::ComparedRecords;
use core::cmp::Ordering;
use core::fmt;
use core::mem::MaybeUninit;
use core::ops::{Bound, Range};
use ips_classify::internal::{common_prefix_len, padded_word};
use ips_classify::{RecordKey, RecordOrder};
use ips_core::Scratch;
use ips_core::internal::NO_ALLOC_LEN;
use ips_leaf::Records;
use ips_plan::Grain;
use ips_recursion::Job;
use keyed::KeyedRecords;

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

fn check_width(bytes: &[u8], width: usize) -> Result<(), RecordError> {
    match width {
        0 => Err(RecordError(Misfit::NoWidth)),
        _ if bytes.len().is_multiple_of(width) => Ok(()),
        _ => Err(RecordError(Misfit::Length { bytes: bytes.len(), width })),
    }
}

/// The bytes of a record that lie in a range. It reads no others, because those may be padding that was never written.
struct ByteRange(Range<usize>);

impl RecordKey for ByteRange {
    fn bits(&self) -> usize {
        self.0.len().saturating_mul(8)
    }

    #[inline(always)]
    fn word(&self, record: &[u8], index: usize) -> u64 {
        padded_word(&record[self.0.clone()], 8 * index)
    }

    fn first_differing_word(&self, a: &[u8], b: &[u8], start: usize) -> Option<(usize, Ordering)> {
        let [a, b] =
            [a, b].map(|record| record[self.0.clone()].get(8 * start..).unwrap_or_default());
        let common = common_prefix_len(a, b);
        Some((start + common / 8, a.get(common)?.cmp(&b[common])))
    }
}

/// Sorts the records of `width` in `bytes` by their bytes in the range `key`.
pub fn sort_records(
    call: SortCall<'_>,
    bytes: &mut [u8],
    width: usize,
    key: (Bound<&usize>, Bound<&usize>),
) -> Result<(), RecordError> {
    let start = match key.0 {
        Bound::Included(&start) => start,
        Bound::Excluded(before) => before.saturating_add(1),
        Bound::Unbounded => 0,
    };
    let end = match key.1 {
        Bound::Included(last) => last.saturating_add(1),
        Bound::Excluded(&end) => end,
        Bound::Unbounded => width,
    };
    if width > 0 && (start > end || end > width) {
        return Err(RecordError(Misfit::Key { key: start..end, width }));
    }
    sort_records_by_key(call, bytes, width, &ByteRange(start..end))
}

/// Sorts the records of `width` in `bytes` by their `key`.
pub fn sort_records_by_key(
    mut call: SortCall<'_>,
    bytes: &mut [u8],
    width: usize,
    key: &impl RecordKey,
) -> Result<(), RecordError> {
    let job = &KeyedRecords { width, key };
    sort_unless_ordered(call.descends(), bytes, width, job, &mut |bytes| {
        if bytes.len() / width <= NO_ALLOC_LEN {
            let mut memory = [MaybeUninit::uninit(); SHORT_PACKED_BYTES];
            job.finish(bytes.into(), Scratch::new(&mut memory));
        } else {
            recurse(&mut call, job, bytes.into(), Grain::KEYS, Borders::Unknown);
        }
    })
}

/// Sorts the records of `width` in `bytes` by comparisons.
pub fn sort_records_by(
    mut call: SortCall<'_>,
    bytes: &mut [u8],
    width: usize,
    order: &dyn RecordOrder,
) -> Result<(), RecordError> {
    sort_unless_ordered(call.descends(), bytes, width, order, &mut |bytes| {
        if bytes.len() / width <= NO_ALLOC_LEN || !order.accepts_copies() {
            Records::new(bytes, width).sort(order);
        } else {
            let job = &ComparedRecords { width, order };
            recurse(&mut call, job, bytes.into(), job.cost().grain(), Borders::Unknown);
        }
    })
}

/// Has `sort` put the records in ascending `order` unless they are in that or its reverse, and then turns them as asked.
fn sort_unless_ordered(
    descends: bool,
    bytes: &mut [u8],
    width: usize,
    order: &dyn RecordOrder,
    sort: &mut dyn FnMut(&mut [u8]),
) -> Result<(), RecordError> {
    check_width(bytes, width)?;
    let is_sorted = |downwards: bool| {
        let is_in_order = |a: &&[u8], b: &&[u8]| {
            !if downwards { order.is_less(a, b) } else { order.is_less(b, a) }
        };
        bytes.chunks_exact(width).is_sorted_by(is_in_order)
    };
    if is_sorted(descends) {
        return Ok(());
    }
    let is_backwards = is_sorted(!descends);
    if !is_backwards {
        sort(bytes);
    }
    if is_backwards || descends {
        let mut records = Records::new(bytes, width);
        let len = records.count();
        (0..len / 2).for_each(|position| records.swap(position, len - 1 - position));
    }
    Ok(())
}
