//! The user's locale, as far as POSIX lets it decide the order of lines.

/// How text is compared.
#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(not(unix), expect(dead_code, reason = "only Unix has other locales than `C`"))]
pub enum Collation {
    /// By its bytes, in the locale `C`.
    Bytes,
    /// By code points, in `C.UTF-8`. That is the order of the bytes too.
    CodePoints,
    /// By the rules of a language.
    Language,
}

/// What kind of character one byte is.
#[derive(Clone, Copy)]
pub struct Class {
    /// A line feed counts too, because it can lie inside a line that ends in a zero byte.
    pub is_blank: bool,
    pub is_printable: bool,
    pub is_alphanumeric: bool,
    pub upper_case: u8,
}

/// As in GNU `sort`, only collation knows characters of several bytes.
pub struct Locale {
    pub collation: Collation,
    pub decimal_point: u8,
    pub thousands_mark: Option<u8>,
    /// The short names from January on, in upper case and without blanks.
    pub months: Vec<Vec<u8>>,
    pub(super) classes: [Class; 256],
}

impl Locale {
    #[inline]
    pub fn class(&self, byte: u8) -> Class {
        self.classes[usize::from(byte)]
    }

    #[inline]
    pub fn skip_blanks<'a>(&self, text: &'a [u8]) -> &'a [u8] {
        &text[text.iter().take_while(|&&byte| self.class(byte).is_blank).count()..]
    }
}
