//! Reading an environment variable without allocating.
//!
//! `std::env::var_os` returns an owned string, but the first sort of a program may be one that
//! promises not to allocate.

use core::ffi::CStr;

/// Calls `read` with the value of the variable `name`, if it is set.
#[cfg(all(feature = "std", any(unix, target_os = "wasi")))]
pub(crate) fn with_variable<R>(name: &CStr, read: impl FnOnce(&[u8]) -> Option<R>) -> Option<R> {
    use core::ffi::c_char;
    unsafe extern "C" {
        fn getenv(name: *const c_char) -> *const c_char;
    }
    // SAFETY: `name` is a C string, and so is a result that is not null. It stays valid, because
    // whoever changes the environment must make sure that no other thread is reading it.
    let value = unsafe {
        let value = getenv(name.as_ptr());
        (!value.is_null()).then(|| CStr::from_ptr(value))
    };
    read(value?.to_bytes())
}

/// Calls `read` with the value of the variable `name`, if it is set and short.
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
#[cfg(not(all(feature = "std", any(unix, windows, target_os = "wasi"))))]
pub(crate) fn with_variable<R>(_: &CStr, _: impl FnOnce(&[u8]) -> Option<R>) -> Option<R> {
    None
}
