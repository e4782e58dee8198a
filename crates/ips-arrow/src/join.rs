//! Making one array of the chunks of a column, where arrow's `concat` would fail.

use arrow_array::cast::AsArray;
use arrow_array::types::{
    ArrowDictionaryKeyType, BinaryType, BinaryViewType, ByteArrayType, ByteViewType,
    StringViewType, UInt32Type, Utf8Type,
};
use arrow_array::{
    Array, ArrayRef, DictionaryArray, GenericByteViewArray, PrimitiveArray, UInt32Array,
    downcast_integer,
};
use arrow_buffer::{ArrowNativeType, NullBuffer, NullBufferBuilder};
use arrow_schema::{ArrowError, DataType, SortOptions};
use arrow_select::dictionary::garbage_collect_dictionary;
use arrow_select::take::take;
use std::sync::Arc;

/// The ranks of the rows of some chunks. Equal rows have the same one, from 1 to the number of rows.
pub(crate) type Rank = fn(&[ArrayRef], SortOptions) -> Vec<u32>;

pub(crate) fn len_of(chunks: &[ArrayRef]) -> usize {
    chunks.iter().map(|chunk| chunk.len()).sum()
}

pub(crate) fn concat(chunks: &[ArrayRef]) -> Result<ArrayRef, ArrowError> {
    arrow_select::concat::concat(&Vec::from_iter(chunks.iter().map(|chunk| &**chunk)))
}

/// Which rows of `chunks` are null, if any is.
pub(crate) fn logical_nulls(chunks: &[ArrayRef]) -> Option<NullBuffer> {
    let mut nulls = NullBufferBuilder::new(len_of(chunks));
    for chunk in chunks {
        match chunk.logical_nulls().filter(|own| own.null_count() > 0) {
            Some(own) => nulls.append_buffer(&own),
            None => nulls.append_n_non_nulls(chunk.len()),
        }
    }
    nulls.finish()
}

/// One array with the values of `chunks`, whose type is flat. Strings become views, which copy no text and have no limit
/// of 2 GiB.
pub(crate) fn flat(chunks: &[ArrayRef]) -> ArrayRef {
    fn views<T: ByteArrayType<Offset = i32>, V: ByteViewType<Native = T::Native>>(
        chunks: &[ArrayRef],
    ) -> Vec<ArrayRef> {
        let view = |chunk: &ArrayRef| {
            Arc::new(GenericByteViewArray::<V>::from(chunk.as_bytes::<T>())) as ArrayRef
        };
        chunks.iter().map(view).collect()
    }
    let joined = match chunks[0].data_type() {
        _ if chunks.len() == 1 => Ok(chunks[0].clone()),
        DataType::Utf8 => concat(&views::<Utf8Type, StringViewType>(chunks)),
        DataType::Binary => concat(&views::<BinaryType, BinaryViewType>(chunks)),
        _ => concat(chunks),
    };
    joined.expect("no offset of these types can overflow")
}

/// The dictionaries of a column, one after another.
pub(crate) struct Dictionaries {
    /// Each is there once, even if many chunks share it. The longest is the first.
    pub(crate) values: Vec<ArrayRef>,
    /// For each row, the position of its value among all. That of a null row is 0.
    pub(crate) keys: Vec<u32>,
}

impl Dictionaries {
    pub(crate) fn of(chunks: &[ArrayRef]) -> Self {
        let values_of = |chunk: &ArrayRef| chunk.as_any_dictionary().values().clone();
        let longest = chunks.iter().rev().map(values_of).max_by_key(|values| values.len());
        let mut values = Vec::from_iter(longest);
        let mut keys = Vec::with_capacity(len_of(chunks));
        let mut end = len_of(&values);
        for chunk in chunks.iter().map(|chunk| chunk.as_any_dictionary()) {
            let own = chunk.values();
            let is_same = |other: &ArrayRef| other.to_data().ptr_eq(&own.to_data());
            let start = if is_same(&values[0]) {
                0
            } else if values.last().is_some_and(is_same) {
                end - own.len()
            } else {
                values.push(own.clone());
                end += own.len();
                end - own.len()
            };
            if own.is_empty() {
                keys.resize(keys.len() + chunk.len(), 0);
            } else {
                keys.extend(chunk.normalized_keys().into_iter().map(|key| (start + key) as u32));
            }
        }
        Self { values, keys }
    }

    /// The same rows with one dictionary, in which each value stands once. Values keep their first order.
    pub(crate) fn unify(
        self,
        nulls: Option<NullBuffer>,
        rank: Rank,
    ) -> Result<DictionaryArray<UInt32Type>, ArrowError> {
        let ranks = rank(&self.values, SortOptions::default());
        let mut key_of_rank = vec![None; ranks.len() + 1];
        let mut firsts = Vec::new();
        let mut new_key = |(position, rank): (u32, u32)| {
            *key_of_rank[rank as usize].get_or_insert_with(|| {
                firsts.push(position);
                firsts.len() as u32 - 1
            })
        };
        let new_keys: Vec<u32> = (0..).zip(ranks).map(&mut new_key).collect();
        let keys = self.keys.iter().map(|&key| new_keys.get(key as usize).copied().unwrap_or(0));
        let values = take(&concat(&self.values)?, &UInt32Array::from(firsts), None)?;
        DictionaryArray::try_new(UInt32Array::new(keys.collect(), nulls), values)
    }
}

/// `wide` with keys of this type. Values that no row has are dropped only if they would not fit.
pub(crate) fn narrow(
    wide: &DictionaryArray<UInt32Type>,
    key_type: &DataType,
) -> Result<ArrayRef, ArrowError> {
    fn with_keys<K: ArrowDictionaryKeyType>(
        wide: &DictionaryArray<UInt32Type>,
    ) -> Result<ArrayRef, ArrowError> {
        let fits = K::Native::from_usize(wide.values().len().saturating_sub(1)).is_some();
        let wide = if fits { wide.clone() } else { garbage_collect_dictionary(wide)? };
        let key = |key: u32| {
            K::Native::from_usize(key as usize).ok_or(ArrowError::DictionaryKeyOverflowError)
        };
        let keys: PrimitiveArray<K> = wide.keys().try_unary(key)?;
        Ok(Arc::new(DictionaryArray::try_new(keys, wide.values().clone())?))
    }
    macro_rules! of_type {
        ($key:ty) => {
            with_keys::<$key>(wide)
        };
    }
    downcast_integer! {
        key_type => (of_type),
        other => Err(ArrowError::InvalidArgumentError(format!("{other} is no type for the keys of a dictionary"))),
    }
}
