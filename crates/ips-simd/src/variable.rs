//! Reading an environment variable in the first sort of a program, which may be one that promises not to allocate.

use core::ffi::CStr;

/// Calls `read` with the value of the variable `name`, if it is set. Only then does it allocate.
///
/// The C library's `getenv` would not allocate at all, but it bypasses the lock that guards `std::env::set_var`.
#[cfg(all(feature = "std", not(windows)))]
pub(crate) fn with_variable<R>(name: &CStr, read: impl FnOnce(&[u8]) -> Option<R>) -> Option<R> {
    extern crate std;
    read(std::env::var_os(name.to_str().ok()?)?.as_encoded_bytes())
}

/// Calls `read` with the value of the variable `name`, if it is set and short.
///
/// Here `std` would allocate for the name, and the system has a lock of its own.
#[cfg(all(feature = "std", windows))]
pub(crate) fn with_variable<R>(name: &CStr, read: impl FnOnce(&[u8]) -> Option<R>) -> Option<R> {
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetEnvironmentVariableA(name: *const u8, buffer: *mut u8, size: u32) -> u32;
    }
    let mut buffer = [0; 32];
    // SAFETY: `name` is a C string, and the call writes no more than the size that it is given.
    let len = unsafe {
        GetEnvironmentVariableA(name.as_ptr().cast(), buffer.as_mut_ptr(), buffer.len() as u32)
    };
    read(buffer.get(..len as usize)?)
}

/// This target has no environment.
#[cfg(not(feature = "std"))]
pub(crate) fn with_variable<R>(_: &CStr, _: impl FnOnce(&[u8]) -> Option<R>) -> Option<R> {
    None
}
