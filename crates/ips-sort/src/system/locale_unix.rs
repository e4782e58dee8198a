//! The locale functions of the C library.

use super::locale::{Class, Collation, Locale};
use std::cmp::Ordering;
use std::ffi::{CStr, c_char, c_int};

/// # Safety
/// `text` must be a C string or null.
unsafe fn copy(text: *const c_char) -> Vec<u8> {
    // SAFETY: the caller promises a C string.
    if text.is_null() { Vec::new() } else { unsafe { CStr::from_ptr(text) }.to_bytes().into() }
}

fn fact(item: libc::nl_item) -> Vec<u8> {
    // SAFETY: it returns a C string, which stays valid while no other thread uses the locale.
    unsafe { copy(libc::nl_langinfo(item)) }
}

fn single_byte(item: libc::nl_item) -> Option<u8> {
    <[u8; 1]>::try_from(fact(item)).ok().map(|[byte]| byte)
}

fn class(byte: u8) -> Class {
    let code = c_int::from(byte);
    // SAFETY: these take any value of an `unsigned char`.
    unsafe {
        Class {
            is_blank: libc::isblank(code) != 0 || byte == b'\n',
            is_printable: libc::isprint(code) != 0,
            is_alphanumeric: libc::isalnum(code) != 0,
            upper_case: libc::toupper(code) as u8,
        }
    }
}

impl Locale {
    /// Makes the locale that the environment names that of the process. Call it once, before any thread starts.
    pub fn adopt() -> Self {
        // SAFETY: no other thread exists. A null name only asks for the current one, which is a C string.
        let collation = unsafe {
            libc::setlocale(libc::LC_ALL, c"".as_ptr());
            copy(libc::setlocale(libc::LC_COLLATE, std::ptr::null()))
        };
        let month = |index| {
            let classes = fact(libc::ABMON_1 + index).into_iter().map(class);
            classes.filter(|class| !class.is_blank).map(|class| class.upper_case).collect()
        };
        Self {
            collation: match &collation[..] {
                b"C" | b"POSIX" => Collation::Bytes,
                [b'C', b'.', ..] => Collation::CodePoints,
                _ => Collation::Language,
            },
            decimal_point: single_byte(libc::RADIXCHAR).unwrap_or(b'.'),
            thousands_mark: single_byte(libc::THOUSEP),
            months: (0..12).map(month).collect(),
            classes: std::array::from_fn(|byte| class(byte as u8)),
        }
    }

    /// The order of two texts in the locale that was adopted.
    pub fn collate(a: &CStr, b: &CStr) -> Ordering {
        // SAFETY: both are C strings, and the locale does not change any more.
        unsafe { libc::strcoll(a.as_ptr(), b.as_ptr()) }.cmp(&0)
    }

    /// Bytes that order as `text` collates, and that end in their only zero. They lie in `buffer`.
    pub fn transform<'a>(&self, text: &CStr, buffer: &'a mut Vec<u8>) -> &'a [u8] {
        /// A guess that is too short costs a second call.
        const USUAL_GROWTH: usize = 10;
        let mut needed = text.count_bytes().saturating_mul(USUAL_GROWTH) + 1;
        loop {
            if buffer.len() < needed {
                // Zeroed pages cost nothing until they are written.
                *buffer = vec![0; needed];
            }
            // SAFETY: `text` is a C string, the call writes no more than the length that it is given, and the locale
            // does not change any more.
            needed = 1 + unsafe {
                libc::strxfrm(buffer.as_mut_ptr().cast(), text.as_ptr(), buffer.len())
            };
            if needed <= buffer.len() {
                return &buffer[..needed];
            }
        }
    }
}
