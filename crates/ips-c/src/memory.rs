//! The caller's arrays as slices, after every check that is possible.

use crate::abi::Outcome;
use crate::abi::ips4o_status::{IPS4O_BAD_POINTER, IPS4O_BAD_SIZE};
use std::ffi::c_void;

fn bytes(len: usize, size: usize) -> Outcome<usize> {
    len.checked_mul(size).filter(|&bytes| bytes <= isize::MAX as usize).ok_or(IPS4O_BAD_SIZE)
}

/// An empty array may be at any address.
fn start<T>(address: *const c_void, len: usize) -> Outcome<*mut T> {
    match address.cast_mut().cast::<T>() {
        _ if bytes(len, size_of::<T>())? == 0 => Ok(std::ptr::dangling_mut()),
        start if start.is_null() || !start.is_aligned() => Err(IPS4O_BAD_POINTER),
        start => Ok(start),
    }
}

/// # Safety
/// `len` elements must be readable at `address`, and nothing may write to them meanwhile.
pub unsafe fn read<'a, T>(address: *const c_void, len: usize) -> Outcome<&'a [T]> {
    // SAFETY: the address is aligned and not null, and the caller promises the rest.
    start(address, len).map(|start| unsafe { std::slice::from_raw_parts(start, len) })
}

/// # Safety
/// `len` elements must be writable at `address`, and nothing else may use them meanwhile.
pub unsafe fn write<'a, T>(address: *mut c_void, len: usize) -> Outcome<&'a mut [T]> {
    // SAFETY: the address is aligned and not null, and the caller promises the rest.
    start(address, len).map(|start| unsafe { std::slice::from_raw_parts_mut(start, len) })
}

/// Checks that two arrays of `len` elements do not overlap. Each is given by its address and the size of an element.
pub fn check_apart(a: (*const c_void, usize), b: (*const c_void, usize), len: usize) -> Outcome {
    let [first, second] = if a.0 <= b.0 { [a, b] } else { [b, a] };
    bytes(len, second.1)?;
    if second.0.addr() - first.0.addr() < bytes(len, first.1)? {
        Err(IPS4O_BAD_POINTER)
    } else {
        Ok(())
    }
}
