//! Which words each data type has.

use crate::join::{self, Dictionaries, Rank};
use crate::rows::Rows;
use crate::words::{Bytes, Narrow, Wide, Words, of_float, of_integer};
use arrow_array::cast::AsArray;
use arrow_array::types::{
    ByteArrayType, ByteViewType, Int16Type, Int32Type, Int64Type, RunEndIndexType,
};
use arrow_array::{
    Array, ArrayRef, GenericByteArray, GenericByteViewArray, RunArray, downcast_dictionary_array,
};
use arrow_buffer::{ArrowNativeType, IntervalDayTime, IntervalMonthDayNano, ScalarBuffer, i256};
use arrow_ord::ord::make_comparator;
use arrow_row::{RowConverter, SortField};
use arrow_schema::{ArrowError, DataType, IntervalUnit, SortOptions};
use std::collections::HashMap;
use std::iter::repeat_n;

/// Whether arrow knows an order for the type of `array`.
pub(crate) fn is_ordered(array: &dyn Array) -> bool {
    let empty = || array.slice(0, 0);
    array.data_type().is_primitive()
        || make_comparator(&empty(), &empty(), SortOptions::default()).is_ok()
}

/// The values of a primitive array, as any type of their width.
pub(crate) fn values<T: ArrowNativeType>(array: &dyn Array) -> ScalarBuffer<T> {
    let data = array.to_data();
    ScalarBuffer::new(data.buffers()[0].clone(), data.offset(), data.len())
}

/// The integer type that a date, a time or a short decimal is stored as, and any other type itself.
pub(crate) fn stored_type(data_type: &DataType) -> &DataType {
    use DataType::*;
    match data_type {
        Date32 | Time32(_) | Decimal32(..) | Interval(IntervalUnit::YearMonth) => &Int32,
        Date64 | Time64(_) | Timestamp(..) | Duration(_) | Decimal64(..) => &Int64,
        other => other,
    }
}

fn integers<T: ArrowNativeType + Into<i64>>(values: ScalarBuffer<T>) -> Box<dyn Words> {
    Box::new(Narrow(values, |value: T| of_integer(value.into())))
}

fn floats<Bits: ArrowNativeType + Into<i64>>(array: &dyn Array) -> Box<dyn Words> {
    Box::new(Narrow(values(array), |bits: Bits| of_float(bits.into())))
}

fn limbs(value: i128) -> [i64; 2] {
    [(value >> 64) as i64, value as i64]
}

/// Two signed fields as one signed number that orders as they do.
fn pair(first: i32, second: i32) -> i64 {
    i64::from(first) << 32 | i64::from((second ^ i32::MIN).cast_unsigned())
}

fn strings<T: ByteArrayType>(array: &GenericByteArray<T>) -> Box<dyn Words> {
    Bytes::boxed((array.offsets().clone(), array.values().clone()), |(offsets, data), row| {
        let [start, end] = [offsets[row].as_usize(), offsets[row + 1].as_usize()];
        (end - start, &data[start..])
    })
}

fn views<T: ByteViewType>(array: &GenericByteViewArray<T>) -> Box<dyn Words> {
    /// A string of up to this many bytes lies in its view, behind the length.
    const INLINE_LEN: usize = 12;
    Bytes::boxed(
        (array.views().inner().clone(), array.data_buffers().to_vec()),
        |(views, buffers), row| {
            let view = &views[row * size_of::<u128>()..];
            let field = |at: usize| {
                u32::from_ne_bytes(std::array::from_fn(|byte| view[4 * at + byte])) as usize
            };
            // The view of a null row may point anywhere.
            match field(0) {
                len @ ..=INLINE_LEN => (len, &view[4..]),
                len => buffers
                    .get(field(2))
                    .and_then(|buffer| buffer.get(field(3)..))
                    .map_or((0, &[]), |memory| (len.min(memory.len()), memory)),
            }
        },
    )
}

/// The words of an array in ascending order, if its type is flat.
fn flat(array: &dyn Array) -> Option<Box<dyn Words>> {
    use DataType::*;
    Some(match stored_type(array.data_type()) {
        Boolean => Box::new(array.as_boolean().values().clone()),
        Int8 => integers::<i8>(values(array)),
        Int16 => integers::<i16>(values(array)),
        Int32 => integers::<i32>(values(array)),
        Int64 => integers::<i64>(values(array)),
        UInt8 => integers::<u8>(values(array)),
        UInt16 => integers::<u16>(values(array)),
        UInt32 => integers::<u32>(values(array)),
        UInt64 => Box::new(Narrow(values(array), |value: u64| value)),
        Float16 => floats::<i16>(array),
        Float32 => floats::<i32>(array),
        Float64 => floats::<i64>(array),
        Decimal128(..) => Box::new(Wide(values(array), limbs)),
        Decimal256(..) => Box::new(Wide(values(array), |value: i256| {
            let (low, high) = value.to_parts();
            let [[a, b], [c, d]] = [high, low.cast_signed()].map(limbs);
            [a, b, c, d]
        })),
        Interval(IntervalUnit::DayTime) => {
            Box::new(Narrow(values(array), |value: IntervalDayTime| {
                of_integer(pair(value.days, value.milliseconds))
            }))
        }
        Interval(IntervalUnit::MonthDayNano) => {
            Box::new(Wide(values(array), |value: IntervalMonthDayNano| {
                [pair(value.months, value.days), value.nanoseconds ^ i64::MIN]
            }))
        }
        Utf8 => strings(array.as_string::<i32>()),
        LargeUtf8 => strings(array.as_string::<i64>()),
        Binary => strings(array.as_binary::<i32>()),
        LargeBinary => strings(array.as_binary::<i64>()),
        Utf8View => views(array.as_string_view()),
        BinaryView => views(array.as_binary_view()),
        FixedSizeBinary(_) => Bytes::boxed(array.as_fixed_size_binary().clone(), |array, row| {
            let width = array.value_length() as usize;
            (width, &array.value_data()[row * width..])
        }),
        _ => return None,
    })
}

/// The words of a dictionary whose values are not ranked, because they are far more than the rows.
struct Decoded(Vec<u32>, Box<dyn Words>);

impl Words for Decoded {
    fn read(&self, rows: &Rows<'_>, index: usize, words: &mut [u64]) -> bool {
        let keys: Vec<_> = (0..rows.len()).map(|place| self.0[rows.get(place) as usize]).collect();
        self.1.read(&Rows::List(&keys), index, words)
    }
}

/// The same in the other direction.
struct Reversed(Box<dyn Words>);

impl Words for Reversed {
    fn read(&self, rows: &Rows<'_>, index: usize, words: &mut [u64]) -> bool {
        let has_more = self.0.read(rows, index, words);
        words.iter_mut().for_each(|word| *word = !*word);
        has_more
    }
}

fn runs<R: RunEndIndexType>(
    chunks: &[ArrayRef],
    options: SortOptions,
    rank: Rank,
) -> Box<dyn Words> {
    let arrays = || chunks.iter().map(|chunk| chunk.as_run::<R>());
    let mut ranks =
        rank(&Vec::from_iter(arrays().map(RunArray::values_slice)), options).into_iter();
    let mut expanded = Vec::with_capacity(join::len_of(chunks));
    for array in arrays() {
        let start = expanded.len();
        for (end, rank) in array.run_ends().sliced_values().zip(&mut ranks) {
            expanded.extend(repeat_n(rank, start + end.as_usize() - expanded.len()));
        }
    }
    integers::<u32>(expanded.into())
}

fn directed(words: Box<dyn Words>, options: SortOptions) -> Box<dyn Words> {
    if options.descending { Box::new(Reversed(words)) } else { words }
}

fn dictionary(chunks: &[ArrayRef], options: SortOptions, rank: Rank) -> Box<dyn Words> {
    let [array] = chunks else {
        let Dictionaries { values, keys } = Dictionaries::of(chunks);
        return ranked(keys.into(), rank(&values, options));
    };
    let array = &**array;
    downcast_dictionary_array! {
        array => {
            let keys = array.keys().values().clone();
            let len = array.values().len();
            if len / 2 > keys.len() && u32::try_from(len).is_ok() && let Some(words) = flat(array.values()) {
                // The key of a null row may be anything.
                let keys = keys.iter().map(|key| key.as_usize().min(len - 1) as u32).collect();
                return directed(Box::new(Decoded(keys, words)), options);
            }
            ranked(keys, rank(std::slice::from_ref(array.values()), options))
        },
        other => unreachable!("{other} is no dictionary"),
    }
}

/// The words of some chunks of an [ordered](is_ordered) type, in the direction of `options`.
pub(crate) fn words(chunks: &[ArrayRef], options: SortOptions, rank: Rank) -> Box<dyn Words> {
    if flat(&chunks[0].slice(0, 0)).is_some() {
        return directed(flat(&join::flat(chunks)).expect("the type is flat"), options);
    }
    match chunks[0].data_type() {
        DataType::Dictionary(..) => dictionary(chunks, options, rank),
        DataType::RunEndEncoded(ends, _) => match ends.data_type() {
            DataType::Int16 => runs::<Int16Type>(chunks, options, rank),
            DataType::Int32 => runs::<Int32Type>(chunks, options, rank),
            _ => runs::<Int64Type>(chunks, options, rank),
        },
        _ => by_row_format(chunks, options).unwrap_or_else(|_| by_comparator(chunks, options)),
    }
}

fn by_row_format(chunks: &[ArrayRef], options: SortOptions) -> Result<Box<dyn Words>, ArrowError> {
    let converter = RowConverter::new(vec![SortField::new_with_options(
        chunks[0].data_type().clone(),
        options,
    )])?;
    let mut rows = converter.empty_rows(join::len_of(chunks), 0);
    for chunk in chunks {
        converter.append(&mut rows, std::slice::from_ref(chunk))?;
    }
    Ok(Bytes::boxed(rows, |rows, row| {
        let bytes = rows.row(row).data();
        (bytes.len(), bytes)
    }))
}

/// The row format lacks a few nested types, such as a list of dictionaries of lists.
fn by_comparator(chunks: &[ArrayRef], options: SortOptions) -> Box<dyn Words> {
    // A comparator serves one pair of chunks, and is made when that pair first meets.
    let mut comparators = HashMap::new();
    let mut compare = |a: &(usize, usize), b: &(usize, usize)| {
        let make =
            || make_comparator(&chunks[a.0], &chunks[b.0], options).expect("the type is ordered");
        comparators.entry((a.0, b.0)).or_insert_with(make)(a.1, b.1)
    };
    let rows_of =
        |(chunk, array): (usize, &ArrayRef)| (0..array.len()).map(move |row| (chunk, row));
    let rows: Vec<_> = chunks.iter().enumerate().flat_map(rows_of).collect();
    let mut order = Vec::from_iter(0..rows.len());
    order.sort_unstable_by(|&a, &b| compare(&rows[a], &rows[b]));
    let mut ranks = vec![0; rows.len()];
    for (tie, rank) in order.chunk_by(|&a, &b| compare(&rows[a], &rows[b]).is_eq()).zip(0..) {
        tie.iter().for_each(|&row| ranks[row] = rank);
    }
    integers::<u32>(ranks.into())
}

fn ranked<K: ArrowNativeType>(keys: ScalarBuffer<K>, ranks: Vec<u32>) -> Box<dyn Words> {
    Box::new(Narrow(keys, move |key: K| {
        of_integer(ranks.get(key.as_usize()).map_or(0, |&rank| rank.into()))
    }))
}
