//! The memory of a NumPy array.
//!
//! The borrow guards of rust-numpy keep two of our calls from using an array while one of them writes it. Nothing stops
//! other Python code from writing to it. So its elements are only ever seen as numbers or bytes, for which any bits are
//! valid, and the sorts do not trust an element to keep its value.

use numpy::prelude::*;
use numpy::{BorrowError, PyArrayDyn, PyReadonlyArrayDyn, PyReadwriteArrayDyn, PyUntypedArray};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use std::sync::atomic::AtomicU64;

pub type Array<'py> = Bound<'py, PyUntypedArray>;

/// What the bits of an element mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Unsigned,
    Signed,
    Float,
    /// A signed number whose least value is NaT.
    Time,
    /// Text of a fixed length, or anything that is only moved.
    Bytes,
}

/// A type for which any bits are valid.
pub trait Plain: Copy + Send + Sync {}

macro_rules! plain {
    ($($type:ty),*) => { $(impl Plain for $type {})* };
}
plain!(u8, u16, u32, u64, usize, i8, i16, i32, i64, f32, f64);

/// A contiguous array, as rows along its last axis. `Guard` says whether it may be written.
pub struct Rows<Guard> {
    pub kind: Kind,
    /// The bytes of an element.
    pub width: usize,
    pub len: usize,
    pub row_len: usize,
    address: *mut u8,
    _guard: Guard,
}

pub type Input<'py> = Rows<PyReadonlyArrayDyn<'py, u8>>;
pub type Output<'py> = Rows<PyReadwriteArrayDyn<'py, u8>>;

impl<Guard> Rows<Guard> {
    fn new<'py>(
        array: &Array<'py>,
        borrow: impl FnOnce(&Bound<'py, PyArrayDyn<u8>>) -> Result<Guard, BorrowError>,
    ) -> PyResult<Self> {
        let dtype = array.dtype();
        let kind = match dtype.kind() {
            _ if !array.is_c_contiguous()
                || dtype.is_native_byteorder() == Some(false)
                || dtype.has_object() =>
            {
                None
            }
            b'b' | b'u' => Some(Kind::Unsigned),
            b'i' => Some(Kind::Signed),
            b'f' if [4, 8].contains(&dtype.itemsize()) => Some(Kind::Float),
            b'm' | b'M' => Some(Kind::Time),
            b'S' | b'V' => Some(Kind::Bytes),
            _ => None,
        };
        let kind = kind.ok_or_else(|| {
            PyValueError::new_err("the array has not been prepared for the native sort")
        })?;
        // SAFETY: the type of element serves only to get a guard and the address. A guard takes the extent of the array
        // from its own dtype, and no element is ever reached through it.
        let bytes = unsafe { array.cast_unchecked::<PyArrayDyn<u8>>() };
        let guard = borrow(bytes).map_err(|error| match error {
            BorrowError::NotWriteable => PyValueError::new_err("sort array is read-only"),
            _ => PyRuntimeError::new_err("the array is sorted in place while another call uses it"),
        })?;
        let row_len = array.shape().last().copied().unwrap_or(1).max(1);
        Ok(Self {
            kind,
            width: dtype.itemsize(),
            len: array.len(),
            row_len,
            address: bytes.data(),
            _guard: guard,
        })
    }

    fn parts<T>(&self) -> PyResult<(*mut T, usize)> {
        match (self.address.cast::<T>(), self.len * self.width / size_of::<T>()) {
            (_, 0) => Ok((std::ptr::dangling_mut(), 0)),
            (address, len) if address.is_aligned() => Ok((address, len)),
            _ => Err(PyValueError::new_err("the array is not aligned")),
        }
    }
}

impl<'py> Input<'py> {
    pub fn of(array: &Array<'py>) -> PyResult<Self> {
        Self::new(array, |array| array.try_readonly())
    }

    pub fn read<T: Plain>(&self) -> PyResult<&[T]> {
        // SAFETY: the memory is contiguous and aligned, and the guard keeps it alive and keeps our writers out.
        self.parts().map(|(address, len)| unsafe { std::slice::from_raw_parts(address, len) })
    }
}

impl<'py> Output<'py> {
    pub fn of(array: &Array<'py>) -> PyResult<Self> {
        Self::new(array, |array| array.try_readwrite())
    }

    pub fn write<T: Plain>(&mut self) -> PyResult<&mut [T]> {
        // SAFETY: the memory is contiguous, aligned and writable, and the guard keeps it alive and all other calls out.
        self.parts().map(|(address, len)| unsafe { std::slice::from_raw_parts_mut(address, len) })
    }

    /// The elements, for several threads that write all over them.
    pub fn write_shared(&mut self) -> PyResult<&[AtomicU64]> {
        // SAFETY: as for `write`, and any bits are an atomic integer.
        self.parts().map(|(address, len)| unsafe { std::slice::from_raw_parts(address, len) })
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
            #[allow(clippy::useless_conversion)]
            _ => {
                type $bits = u64;
                $body
            }
        }
    };
}
pub(crate) use with_bits;
