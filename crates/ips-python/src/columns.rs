//! Rewriting a column so that arrow's order of it is the one that Python users expect.
//!
//! Arrow has floats in their total order, and dictionaries in the order of their values. Here the two zeros are equal, all
//! NaN go to one end, and an ordered dictionary has the order that it declares. That holds at any depth of a nested type.

use arrow_array::cast::AsArray;
use arrow_array::types::{ArrowPrimitiveType, Float16Type, Float32Type, Float64Type};
use arrow_array::{Array, ArrayRef, ArrowNativeTypeOp, UInt32Array, make_array};
use arrow_schema::{ArrowError, DataType, Field, FieldRef, SortOptions};
use std::sync::Arc;

/// The end of the ascending order to which NaN goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NanPlace {
    Least,
    Greatest,
}

fn is_nan<N: PartialOrd>(value: N) -> bool {
    value.partial_cmp(&value).is_none()
}

/// `None` if all floats order rightly as they are. `quiet` is the usual NaN, which is positive.
fn with_plain_floats<T: ArrowPrimitiveType>(
    chunks: &[ArrayRef],
    quiet: T::Native,
    place: NanPlace,
) -> Option<Vec<ArrayRef>> {
    // In the total order, the sign of a NaN names its end.
    let nan = if place == NanPlace::Least { quiet.neg_wrapping() } else { quiet };
    let plain =
        |value: T::Native| if is_nan(value) { nan } else { value.add_wrapping(T::Native::ZERO) };
    let is_odd = |chunk: &ArrayRef| {
        chunk
            .as_primitive::<T>()
            .values()
            .iter()
            .fold(false, |any, &value| any | plain(value).is_ne(value))
    };
    let rewritten =
        |chunk: &ArrayRef| Arc::new(chunk.as_primitive::<T>().unary::<_, T>(plain)) as ArrayRef;
    chunks.iter().any(is_odd).then(|| chunks.iter().map(rewritten).collect())
}

/// Whether any float of `chunks` is -0.0, which ties with a value that it differs from.
pub fn has_negative_zero(chunks: &[ArrayRef]) -> bool {
    fn any<T: ArrowPrimitiveType>(chunk: &ArrayRef) -> bool {
        let negative_zero = T::Native::ZERO.neg_wrapping();
        chunk
            .as_primitive::<T>()
            .values()
            .iter()
            .fold(false, |any, value| any | value.is_eq(negative_zero))
    }
    chunks.iter().any(|chunk| match chunk.data_type() {
        DataType::Float16 => any::<Float16Type>(chunk),
        DataType::Float32 => any::<Float32Type>(chunk),
        DataType::Float64 => any::<Float64Type>(chunk),
        _ => false,
    })
}

/// The position of each row's value in the declared order, which is that of the longest dictionary. Any other one may
/// only leave values out.
fn declared_positions(chunks: &[ArrayRef]) -> Result<Vec<ArrayRef>, ArrowError> {
    let dictionaries = chunks.iter().map(|chunk| chunk.as_any_dictionary());
    let declared =
        dictionaries.clone().map(|chunk| chunk.values()).max_by_key(|values| values.len());
    let declared = declared.expect("a column has a chunk");
    let positions_of = |(chunk, dictionary): (&ArrayRef, &dyn arrow_array::AnyDictionaryArray)| {
        let values = dictionary.values();
        let compare = arrow_ord::ord::make_comparator(values, declared, SortOptions::default())?;
        let mut candidates = 0..declared.len();
        let find = |value| candidates.find(|&candidate| compare(value, candidate).is_eq());
        let positions: Option<Vec<_>> = (0..values.len()).map(find).collect();
        let positions = positions.ok_or_else(|| {
            ArrowError::InvalidArgumentError(
                "the chunks of an ordered dictionary declare different orders".into(),
            )
        })?;
        let rows = if values.is_empty() {
            vec![0; chunk.len()]
        } else {
            dictionary.normalized_keys().into_iter().map(|key| positions[key] as u32).collect()
        };
        Ok(Arc::new(UInt32Array::new(rows.into(), chunk.logical_nulls())) as ArrayRef)
    };
    chunks.iter().zip(dictionaries).map(positions_of).collect()
}

/// The fields of the children of an array.
fn children(data_type: &DataType) -> Vec<FieldRef> {
    use DataType::*;
    match data_type {
        List(item)
        | LargeList(item)
        | ListView(item)
        | LargeListView(item)
        | FixedSizeList(item, _)
        | Map(item, _) => {
            vec![item.clone()]
        }
        Struct(fields) => fields.to_vec(),
        Union(fields, _) => fields.iter().map(|(_, field)| field.clone()).collect(),
        RunEndEncoded(ends, values) => vec![ends.clone(), values.clone()],
        Dictionary(_, values) => vec![Field::new("values", (**values).clone(), true).into()],
        _ => Vec::new(),
    }
}

fn with_children(data_type: &DataType, children: &[FieldRef]) -> DataType {
    use DataType::*;
    let first = children[0].clone();
    match data_type {
        List(_) => List(first),
        LargeList(_) => LargeList(first),
        ListView(_) => ListView(first),
        LargeListView(_) => LargeListView(first),
        FixedSizeList(_, len) => FixedSizeList(first, *len),
        Map(_, is_sorted) => Map(first, *is_sorted),
        Struct(_) => Struct(children.into()),
        Union(fields, mode) => {
            Union(fields.iter().map(|(id, _)| id).zip(children.iter().cloned()).collect(), *mode)
        }
        RunEndEncoded(..) => RunEndEncoded(first, children[1].clone()),
        Dictionary(keys, _) => Dictionary(keys.clone(), first.data_type().clone().into()),
        flat => flat.clone(),
    }
}

fn with_rewritten_children(
    chunks: &[ArrayRef],
    place: NanPlace,
) -> Result<Option<Vec<ArrayRef>>, ArrowError> {
    let data_type = chunks[0].data_type();
    let mut fields = children(data_type);
    let parents: Vec<_> = chunks.iter().map(|chunk| chunk.to_data()).collect();
    let mut child_data: Vec<_> =
        parents.iter().map(|parent| parent.child_data().to_vec()).collect();
    let mut has_changed = false;
    for (number, field) in fields.iter_mut().enumerate() {
        let child: Vec<_> =
            child_data.iter().map(|children| make_array(children[number].clone())).collect();
        let Some(child) = rewritten(field, &child, place)? else { continue };
        *field = Field::new(field.name(), child[0].data_type().clone(), field.is_nullable()).into();
        child_data
            .iter_mut()
            .zip(child)
            .for_each(|(children, child)| children[number] = child.to_data());
        has_changed = true;
    }
    let rebuild = |(parent, children): (arrow_data::ArrayData, _)| {
        parent
            .into_builder()
            .data_type(with_children(data_type, &fields))
            .child_data(children)
            .build()
            .map(make_array)
    };
    has_changed.then(|| parents.into_iter().zip(child_data).map(rebuild).collect()).transpose()
}

/// The chunks of a column with this `field`, rewritten. It is `None` if they need no change.
pub fn rewritten(
    field: &Field,
    chunks: &[ArrayRef],
    place: NanPlace,
) -> Result<Option<Vec<ArrayRef>>, ArrowError> {
    match field.data_type() {
        DataType::Float16 => Ok(with_plain_floats::<Float16Type>(
            chunks,
            <Float16Type as ArrowPrimitiveType>::Native::NAN,
            place,
        )),
        DataType::Float32 => Ok(with_plain_floats::<Float32Type>(chunks, f32::NAN, place)),
        DataType::Float64 => Ok(with_plain_floats::<Float64Type>(chunks, f64::NAN, place)),
        DataType::Dictionary(..) if field.dict_is_ordered() == Some(true) => {
            declared_positions(chunks).map(Some)
        }
        _ => with_rewritten_children(chunks, place),
    }
}
