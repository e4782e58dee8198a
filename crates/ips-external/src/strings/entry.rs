//! What a batch knows of each of its strings.

/// The head of a string, and its place.
///
/// The head holds the first bytes and how many there are, so most of a sort reads no string. The
/// place holds the start in the buffer, and the length in its low [`LEN_BITS`].
pub type Entry = [u64; 2];

pub const HEAD_BYTES: usize = 7;
pub const LEN_BITS: u32 = 20;
/// A string of this length or more has its length in the eight bytes before it. The budget does not count those.
pub const HUGE: usize = (1 << LEN_BITS) - 1;

/// The last byte of the head of a string that goes on.
const GOES_ON: u64 = 0xff;

#[inline]
pub fn head(string: &[u8]) -> u64 {
    match string.first_chunk() {
        Some(&bytes) => u64::from_be_bytes(bytes) | GOES_ON,
        None => {
            let bytes = string.iter().zip((1..=HEAD_BYTES).rev());
            bytes.fold(string.len() as u64, |head, (&byte, at)| head | u64::from(byte) << (8 * at))
        }
    }
}

/// Whether strings with this `head` may still differ.
#[inline]
pub fn goes_on(head: u64) -> bool {
    head & GOES_ON == GOES_ON
}

#[inline]
pub fn entry(string: &[u8], start: usize) -> Entry {
    [head(string), (start as u64) << LEN_BITS | string.len().min(HUGE) as u64]
}

#[inline(always)]
pub fn string(text: &[u8], [_, place]: Entry) -> &[u8] {
    let (before, rest) = text.split_at((place >> LEN_BITS) as usize);
    match place as usize & HUGE {
        HUGE => &rest[..before.last_chunk().map_or(0, |&len| u64::from_le_bytes(len) as usize)],
        len => &rest[..len],
    }
}

/// Fetches the strings of `entries` into the cache.
///
/// Sorted strings lie all over the buffer. A loop that only touches them has many cache misses under way at once, which a
/// loop that copies or compares them has not.
pub fn fetch(text: &[u8], entries: &[Entry]) {
    let touch = |string: &[u8]| {
        [0, string.len() / 2, string.len().wrapping_sub(1)]
            .iter()
            .fold(0, |sum, &at| sum ^ string.get(at).unwrap_or(&0))
    };
    std::hint::black_box(entries.iter().fold(0, |sum, &entry| sum ^ touch(string(text, entry))));
}
