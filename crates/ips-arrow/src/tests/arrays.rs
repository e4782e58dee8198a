//! Random arrays of every type, sliced, and with garbage under their nulls.

use arrow_array::types::*;
use arrow_array::*;
use arrow_buffer::{Buffer, NullBuffer, OffsetBuffer};
use arrow_schema::{DataType, Field, IntervalUnit, TimeUnit};
use fastrand::Rng;
use std::sync::Arc;

/// Values are drawn from a pool of some, so that they tie.
fn pooled<T: Clone>(rng: &mut Rng, len: usize, mut make: impl FnMut(&mut Rng) -> T) -> Vec<T> {
    let pool: Vec<_> = (0..[1, 2, 9, len + 1][rng.usize(..4)]).map(|_| make(rng)).collect();
    (0..len).map(|_| pool[rng.usize(..pool.len())].clone()).collect()
}

fn nulls(rng: &mut Rng, len: usize) -> Option<NullBuffer> {
    let share = [0.0, 0.0, 0.1, 0.5, 1.0][rng.usize(..5)];
    (share > 0.0).then(|| (0..len).map(|_| rng.f64() >= share).collect())
}

/// Each byte pattern is a value. Some are small of either sign, and some lie at the ends of the range.
fn primitive(rng: &mut Rng, len: usize) -> ArrayRef {
    use DataType::*;
    let types = [
        Int8,
        Int16,
        Int32,
        Int64,
        UInt8,
        UInt16,
        UInt32,
        UInt64,
        Float16,
        Float32,
        Float64,
        Date32,
        Date64,
        Decimal32(9, 2),
        Decimal64(18, 2),
        Decimal128(38, 2),
        Decimal256(76, 2),
        Time32(TimeUnit::Second),
        Timestamp(TimeUnit::Nanosecond, Some("+01:00".into())),
        Duration(TimeUnit::Second),
        Interval(IntervalUnit::YearMonth),
        Interval(IntervalUnit::DayTime),
        Interval(IntervalUnit::MonthDayNano),
        FixedSizeBinary(13),
    ];
    let data_type = rng.choice(types).unwrap();
    let width = data_type.primitive_width().unwrap_or(13);
    let random_bytes = rng.usize(..=width);
    let values = pooled(rng, len, |rng| {
        let mut bytes = vec![[0, 255][rng.usize(..2)]; width];
        rng.fill(&mut bytes[..random_bytes]);
        bytes[[width - 1, 7 % width][rng.usize(..2)]] ^= if rng.u8(..8) == 0 { 128 } else { 0 };
        bytes
    });
    let data = new_empty_array(&data_type).to_data().into_builder().len(len);
    make_array(
        data.buffers(vec![Buffer::from_slice_ref(values.concat())])
            .nulls(nulls(rng, len))
            .align_buffers(true)
            .build()
            .unwrap(),
    )
}

fn strings(rng: &mut Rng, len: usize) -> ArrayRef {
    let prefix = "p".repeat([0, 0, 5, 40][rng.usize(..4)]);
    let longest = [2, 8, 30][rng.usize(..3)];
    let values = pooled(rng, len, |rng| {
        let tail: String =
            (0..rng.usize(..=longest)).map(|_| ['\0', 'a', 'b', 'é'][rng.usize(..4)]).collect();
        if rng.u8(..20) == 0 { tail } else { prefix.clone() + &tail }
    });
    let array: ArrayRef = match rng.u8(..6) {
        0 => Arc::new(StringArray::from_iter_values(values)),
        1 => Arc::new(LargeStringArray::from_iter_values(values)),
        2 => Arc::new(StringViewArray::from_iter_values(values)),
        3 => Arc::new(BinaryArray::from_iter_values(values)),
        4 => Arc::new(LargeBinaryArray::from_iter_values(values)),
        _ => Arc::new(BinaryViewArray::from_iter_values(values)),
    };
    make_array(array.to_data().into_builder().nulls(nulls(rng, len)).build().unwrap())
}

fn dictionary(rng: &mut Rng, len: usize, depth: u32) -> ArrayRef {
    let count = [1, 7, 3 * len + 1][rng.usize(..3)];
    let values = array(rng, count, depth);
    let nulls = nulls(rng, len);
    let key = |row| {
        if nulls.as_ref().is_some_and(|nulls| nulls.is_null(row)) {
            rng.i32(..)
        } else {
            rng.i32(0..count as i32)
        }
    };
    Arc::new(DictionaryArray::new(Int32Array::new((0..len).map(key).collect(), nulls), values))
}

fn field(values: &ArrayRef) -> Arc<Field> {
    Arc::new(Field::new("item", values.data_type().clone(), true))
}

fn unsliced(rng: &mut Rng, len: usize, depth: u32) -> ArrayRef {
    match rng.u8(..if depth == 0 { 8 } else { 15 }) {
        0..4 => primitive(rng, len),
        4..7 => strings(rng, len),
        7 => Arc::new(BooleanArray::new(pooled(rng, len, Rng::bool).into(), nulls(rng, len))),
        8 | 9 => dictionary(rng, len, depth - 1),
        10 => {
            let ends: Vec<_> =
                (1..=len as i32).filter(|&end| rng.u8(..4) == 0 || end == len as i32).collect();
            let values = array(rng, ends.len(), 0);
            Arc::new(RunArray::<Int32Type>::try_new(&ends.into(), &values).unwrap())
        }
        11 => {
            let offsets = OffsetBuffer::from_lengths((0..len).map(|_| rng.usize(..4)));
            let values = array(rng, offsets[len] as usize, 0);
            Arc::new(ListArray::new(field(&values), offsets, values, nulls(rng, len)))
        }
        12 => {
            let values = array(rng, 2 * len, 0);
            Arc::new(FixedSizeListArray::new(field(&values), 2, values, nulls(rng, len)))
        }
        13 => {
            let children = vec![array(rng, len, depth - 1), array(rng, len, 0)];
            Arc::new(StructArray::new(
                children.iter().map(field).collect(),
                children,
                nulls(rng, len),
            ))
        }
        _ => Arc::new(NullArray::new(len)),
    }
}

/// An array whose type is nested at most `depth` deep.
pub(super) fn array(rng: &mut Rng, len: usize, depth: u32) -> ArrayRef {
    let offset = rng.usize(..11);
    unsliced(rng, offset + len + 2, depth).slice(offset, len)
}
