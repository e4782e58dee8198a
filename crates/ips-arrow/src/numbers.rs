//! Columns of numbers are sorted themselves, which saves the indices.

use crate::threads::Threads;
use crate::{join, types};
use arrow_array::{Array, ArrayRef, make_array};
use arrow_buffer::{ArrowNativeType, BooleanBufferBuilder, NullBuffer};
use arrow_schema::{ArrowError, DataType, SortOptions};

/// Copies the valid values of `array` to `output`, which has just the room for them.
fn copy_valid<T: ArrowNativeType>(array: &dyn Array, output: &mut [T]) {
    let values = types::values::<T>(array);
    match array.nulls().filter(|nulls| nulls.null_count() > 0) {
        Some(nulls) => output
            .iter_mut()
            .zip(nulls.valid_indices())
            .for_each(|(place, row)| *place = values[row]),
        None => output.copy_from_slice(&values),
    }
}

fn sort_as<T: ArrowNativeType + ips2ra::RadixKey>(
    chunks: &[ArrayRef],
    options: SortOptions,
    threads: Threads,
) -> Result<ArrayRef, ArrowError> {
    let len = join::len_of(chunks);
    let nulls = chunks.iter().map(|chunk| chunk.null_count()).sum::<usize>();
    let leading = if options.nulls_first { nulls } else { 0 };
    let mut sorted = vec![T::default(); len];
    let valid = &mut sorted[leading..][..len - nulls];

    let copiers = threads.for_rows(len);
    let stripe_len = copiers.stripe_len(len);
    let stripes = chunks.iter().flat_map(|chunk| {
        (0..chunk.len())
            .step_by(stripe_len)
            .map(move |start| chunk.slice(start, stripe_len.min(chunk.len() - start)))
    });
    let mut rest = &mut *valid;
    let places = stripes.map(|stripe| {
        let place = rest.split_off_mut(..stripe.len() - stripe.null_count());
        (stripe, place.expect("the valid rows were counted"))
    });
    copiers.map(places, |(stripe, place)| copy_valid(&stripe, place));

    let mut sorter =
        if options.descending { threads.sorter().descending() } else { threads.sorter() };
    sorter.par_sort_unstable(valid);
    let validity = (nulls > 0).then(|| {
        let mut bits = BooleanBufferBuilder::new(len);
        bits.append_n(leading, false);
        bits.append_n(len - nulls, true);
        bits.append_n(nulls - leading, false);
        NullBuffer::new(bits.finish())
    });
    let data = chunks[0].to_data().into_builder().offset(0).len(len).buffers(vec![sorted.into()]);
    data.nulls(validity).build().map(make_array)
}

/// The sorted values of `chunks`, if those are numbers.
pub(crate) fn sort(
    chunks: &[ArrayRef],
    options: SortOptions,
    threads: Threads,
) -> Option<Result<ArrayRef, ArrowError>> {
    let sort = match types::stored_type(chunks[0].data_type()) {
        DataType::Int8 => sort_as::<i8>,
        DataType::Int16 => sort_as::<i16>,
        DataType::Int32 => sort_as::<i32>,
        DataType::Int64 => sort_as::<i64>,
        DataType::UInt8 => sort_as::<u8>,
        DataType::UInt16 => sort_as::<u16>,
        DataType::UInt32 => sort_as::<u32>,
        DataType::UInt64 => sort_as::<u64>,
        DataType::Float32 => sort_as::<f32>,
        DataType::Float64 => sort_as::<f64>,
        _ => return None,
    };
    Some(sort(chunks, options, threads))
}
