//! Reading arrays of `StringDType`. rust-numpy lacks the three functions for that, so they are taken from NumPy's table.

use crate::rows::Array;
use arrow_array::LargeBinaryArray;
use arrow_buffer::{NullBufferBuilder, OffsetBuffer};
use numpy::npyffi::{_PyArray_GET_ITEM_DATA, PyArray_Descr, npy_static_string};
use numpy::prelude::*;
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;
use std::ffi::{c_int, c_void};

type Load = unsafe extern "C" fn(*mut c_void, *const c_void, *mut npy_static_string) -> c_int;
type Acquire = unsafe extern "C" fn(*const PyArray_Descr) -> *mut c_void;
type Release = unsafe extern "C" fn(*mut c_void);

/// The places of `NpyString_load`, `NpyString_acquire_allocator` and `NpyString_release_allocator`, which are fixed for
/// all of NumPy 2.
const LOAD: usize = 313;
const ACQUIRE: usize = 316;
const RELEASE: usize = 318;

/// The lock on the strings of an array. While it is held, no other thread changes or frees one.
struct Allocator {
    pointer: *mut c_void,
    load: Load,
    release: Release,
}

impl Allocator {
    /// # Safety
    /// `dtype` must be a live `StringDType`, which outlives the result.
    unsafe fn lock(py: Python<'_>, dtype: *const PyArray_Descr) -> PyResult<Self> {
        let capsule =
            py.import("numpy._core.multiarray")?.getattr("_ARRAY_API")?.cast_into::<PyCapsule>()?;
        let table = capsule.pointer_checked(None)?.cast::<*const c_void>();
        // SAFETY: a `StringDType` exists only in NumPy 2, whose static table has these functions in these places.
        unsafe {
            let acquire = table.add(ACQUIRE).cast::<Acquire>().read();
            Ok(Self {
                pointer: acquire(dtype),
                load: table.add(LOAD).cast().read(),
                release: table.add(RELEASE).cast().read(),
            })
        }
    }

    /// The bytes of a string, or none for a missing one.
    ///
    /// # Safety
    /// `element` must be an element of the locked array.
    unsafe fn load(&self, element: *const c_void) -> PyResult<Option<&[u8]>> {
        let mut string = npy_static_string { size: 0, buf: std::ptr::null() };
        // SAFETY: the allocator is that of the element.
        match unsafe { (self.load)(self.pointer, element, &mut string) } {
            0 if string.size == 0 => Ok(Some(&[])),
            // SAFETY: NumPy has lent so many bytes, which stay until the lock is released.
            0 => Ok(Some(unsafe { std::slice::from_raw_parts(string.buf.cast(), string.size) })),
            1 => Ok(None),
            _ => Err(PyValueError::new_err("NumPy cannot load a string of the array")),
        }
    }
}

impl Drop for Allocator {
    fn drop(&mut self) {
        // SAFETY: it was acquired once, and is released once.
        unsafe { (self.release)(self.pointer) };
    }
}

/// A copy of the strings of a contiguous `array`, if it has the `StringDType`.
pub fn copy(array: &Array<'_>) -> PyResult<Option<LargeBinaryArray>> {
    let dtype = array.dtype();
    if dtype.kind() != b'T' || !array.is_c_contiguous() {
        return Ok(None);
    }
    let no_memory = |_| PyMemoryError::new_err("cannot allocate a copy of the strings");
    let len = array.len();
    let width = dtype.itemsize();
    let mut text = Vec::<u8>::new();
    let mut offsets = Vec::new();
    offsets.try_reserve_exact(len + 1).map_err(no_memory)?;
    offsets.push(0);
    let mut nulls = NullBufferBuilder::new(len);
    // SAFETY: the array is live, this thread is attached to the interpreter, and the kind has shown the dtype.
    let (first, allocator) = unsafe {
        (
            (*_PyArray_GET_ITEM_DATA(array.as_array_ptr())).data,
            Allocator::lock(array.py(), dtype.as_dtype_ptr())?,
        )
    };
    for index in 0..len {
        // SAFETY: the array is contiguous, so this is one of its elements.
        let string = unsafe { allocator.load(first.add(index * width).cast()) }?;
        nulls.append(string.is_some());
        let string = string.unwrap_or_default();
        text.try_reserve(string.len()).map_err(no_memory)?;
        text.extend_from_slice(string);
        offsets.push(text.len() as i64);
    }
    Ok(Some(LargeBinaryArray::new(OffsetBuffer::new(offsets.into()), text.into(), nulls.finish())))
}
