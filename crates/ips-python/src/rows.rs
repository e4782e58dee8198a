//! The memory of a NumPy array. All `unsafe` code of the package is here.
//!
//! Python cannot stop another thread from writing to an array. So its elements are only ever seen as numbers or bytes,
//! for which any bits are valid, and the sorts do not trust an element to keep its value.

use numpy::PyUntypedArray;
use numpy::npyffi::{_PyArray_GET_ITEM_DATA, NPY_ARRAY_WRITEABLE};
use numpy::prelude::*;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::marker::PhantomData;

/// What the bits of an element mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Unsigned,
    Signed,
    Float,
    /// A signed number whose least value is NaT.
    Time,
    Bytes,
}

/// A type for which any bits are valid.
pub trait Plain: Copy + Send + Sync {}

macro_rules! plain {
    ($($type:ty),*) => { $(impl Plain for $type {})* };
}
plain!(u8, u16, u32, u64, usize, i8, i16, i32, i64, f32, f64);

/// A contiguous array, as rows along its last axis.
pub struct Rows<'a> {
    pub kind: Kind,
    /// The bytes of an element.
    pub width: usize,
    pub len: usize,
    pub row_len: usize,
    address: *mut u8,
    is_writable: bool,
    array: PhantomData<&'a ()>,
}

impl<'a> Rows<'a> {
    pub fn of(array: &'a Bound<'_, PyUntypedArray>) -> PyResult<Self> {
        let dtype = array.dtype();
        let kind = match dtype.kind() {
            _ if !array.is_c_contiguous() || dtype.is_native_byteorder() == Some(false) => None,
            b'b' | b'u' => Some(Kind::Unsigned),
            b'i' => Some(Kind::Signed),
            b'f' if [4, 8].contains(&dtype.itemsize()) => Some(Kind::Float),
            b'm' | b'M' => Some(Kind::Time),
            b'S' => Some(Kind::Bytes),
            _ => None,
        };
        let kind = kind.ok_or_else(|| {
            PyValueError::new_err("the array has not been prepared for the native sort")
        })?;
        // SAFETY: the pointer is that of a live array, and this thread is attached to the interpreter.
        let (address, flags) = unsafe {
            let fields = _PyArray_GET_ITEM_DATA(array.as_array_ptr());
            ((*fields).data.cast(), (*fields).flags)
        };
        let (len, row_len) = (array.len(), array.shape().last().copied().unwrap_or(1).max(1));
        Ok(Self {
            kind,
            width: dtype.itemsize(),
            len,
            row_len,
            address,
            is_writable: flags & NPY_ARRAY_WRITEABLE != 0,
            array: PhantomData,
        })
    }

    fn parts<T>(&self) -> PyResult<(*mut T, usize)> {
        match (self.address.cast::<T>(), self.len * self.width / size_of::<T>()) {
            (_, 0) => Ok((std::ptr::dangling_mut(), 0)),
            (address, len) if address.is_aligned() => Ok((address, len)),
            _ => Err(PyValueError::new_err("the array is not aligned")),
        }
    }

    pub fn read<T: Plain>(&self) -> PyResult<&'a [T]> {
        // SAFETY: the memory is contiguous and aligned, and NumPy does not free it while the array is referred to.
        self.parts().map(|(address, len)| unsafe { std::slice::from_raw_parts(address, len) })
    }

    pub fn write<T: Plain>(&mut self) -> PyResult<&mut [T]> {
        if !self.is_writable {
            return Err(PyValueError::new_err("sort array is read-only"));
        }
        // SAFETY: as for `read`. The Python half passes an array that is to be written as no other argument.
        self.parts().map(|(address, len)| unsafe { std::slice::from_raw_parts_mut(address, len) })
    }
}

/// Evaluates `$body` with `$bits` as the unsigned type that is as wide as an element of `$rows`.
macro_rules! with_bits {
    ($rows:expr, $bits:ident => $body:expr) => {
        match $rows.width {
            1 => {
                type $bits = u8;
                $body
            }
            2 => {
                type $bits = u16;
                $body
            }
            4 => {
                type $bits = u32;
                $body
            }
            _ => {
                type $bits = u64;
                $body
            }
        }
    };
}
pub(crate) use with_bits;
