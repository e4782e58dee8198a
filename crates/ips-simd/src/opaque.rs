//! Two-way partitions of any elements of one, two, four or eight bytes, by any comparator.
//!
//! The comparator is inlined into code for AVX2, where a simple one becomes one instruction for a whole register. Its
//! answers then pick a permutation that splits the register. The elements pass through that as opaque bytes, in
//! assembly, because Rust's vector types may hold neither padding nor pointers.
//!
//! An element is compared where it lies, before it is loaded, so what a comparator changes in it is kept.
#![cfg(x86_vectors)]

use crate::shuffles::{SPLIT_8_LANES, split_table};
use core::arch::{asm, x86_64::*};
use core::mem::{MaybeUninit, transmute};
use core::ptr;
use ips_core::internal::{Cached, LINE_BYTES, prefetch, read_ahead};

const _: () = assert!(usize::BITS == 64, "the assembly takes pointers in 64-bit registers");

const REGISTER_BYTES: usize = size_of::<__m256i>();
/// A larger frame must be probed page by page.
const BUFFER_BYTES: usize = 56 * LINE_BYTES;

/// [`split_table`] for four lanes, widened so that a load is all it takes.
static SPLIT_4_LANES: [__m256i; 16] = {
    let narrow = split_table::<4, 16>();
    let mut wide = [0_u32; 16 * 8];
    let mut index = 0;
    while index < wide.len() {
        wide[index] = narrow[index / 8][index % 8] as u32;
        index += 1;
    }
    // SAFETY: both are the same number of plain integers.
    unsafe { transmute(wide) }
};

/// The elements in a register. More than eight would need too large a table of permutations.
const fn lanes<T>() -> usize {
    if size_of::<T>() == 8 { 4 } else { 8 }
}

/// One bit for each lane, which is set if it `goes_left`.
///
/// # Safety
/// The CPU must have AVX2.
#[inline]
#[target_feature(enable = "avx2")]
fn answers<T>(goes_left: impl Fn(usize) -> bool) -> usize {
    // SAFETY: any bits make a vector, and the assembly is empty. It demands a vector of the answers, and only
    // for that does the compiler combine the comparisons.
    unsafe {
        let mut all: __m256 = if const { lanes::<T>() == 4 } {
            let mut all = [0; 4];
            (0..4).for_each(|lane| all[lane] = -i64::from(goes_left(lane)));
            transmute::<[i64; 4], __m256>(all)
        } else {
            let mut all = [0; 8];
            (0..8).for_each(|lane| all[lane] = -i32::from(goes_left(lane)));
            transmute::<[i32; 8], __m256>(all)
        };
        asm!("/* {} */", inout(ymm_reg) all, options(pure, nomem, nostack, preserves_flags));
        if const { lanes::<T>() == 4 } {
            _mm256_movemask_pd(_mm256_castps_pd(all)) as usize
        } else {
            _mm256_movemask_ps(all) as usize
        }
    }
}

/// The permutation that moves the lanes of `mask` before the others, and keeps the order of both.
///
/// # Safety
/// The CPU must have AVX2.
#[inline]
#[target_feature(enable = "avx2")]
fn order_of<T>(mask: usize) -> __m256i {
    let numbers = _mm_cvtsi64_si128(i64::from_le_bytes(SPLIT_8_LANES[mask % 256]));
    match const { size_of::<T>() } {
        1 => _mm256_zextsi128_si256(numbers),
        2 => {
            // Lane `i` consists of the bytes `2 * i` and `2 * i + 1`.
            let twice = _mm_unpacklo_epi8(numbers, numbers);
            _mm256_zextsi128_si256(_mm_add_epi8(_mm_add_epi8(twice, twice), _mm_set1_epi16(0x0100)))
        }
        4 => _mm256_cvtepu8_epi32(numbers),
        _ => SPLIT_4_LANES[mask % 16],
    }
}

/// The bytes of some elements, at its low end. Only assembly looks into it.
type Register = MaybeUninit<__m256i>;

/// The elements of a register at `from`, in `order`.
///
/// # Safety
/// The CPU must have AVX2, and so many elements must be readable at `from`.
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn load<T>(from: *const T, order: __m256i) -> Register {
    let lanes: Register;
    macro_rules! load {
        ($($line:literal),*) => {
            asm!(
                $($line,)*
                from = in(reg) from,
                order = in(ymm_reg) order,
                lanes = out(ymm_reg) lanes,
                options(readonly, nostack, preserves_flags),
            )
        };
    }
    // SAFETY: each arm reads only those elements.
    unsafe {
        match const { size_of::<T>() } {
            1 => load!("vmovq {lanes:x}, [{from}]", "vpshufb {lanes:x}, {lanes:x}, {order:x}"),
            2 => load!("vmovdqu {lanes:x}, [{from}]", "vpshufb {lanes:x}, {lanes:x}, {order:x}"),
            _ => load!("vpermd {lanes}, {order}, [{from}]"),
        }
    }
    lanes
}

/// # Safety
/// The CPU must have AVX2, and the elements of a register must be writable at `to`.
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn store<T>(to: *mut T, lanes: Register) {
    macro_rules! store {
        ($line:literal) => {
            asm!($line, to = in(reg) to, lanes = in(ymm_reg) lanes, options(nostack, preserves_flags))
        };
    }
    // SAFETY: each arm writes only those elements.
    unsafe {
        match const { size_of::<T>() } {
            1 => store!("vmovq [{to}], {lanes:x}"),
            2 => store!("vmovdqu [{to}], {lanes:x}"),
            _ => store!("vmovdqu [{to}], {lanes}"),
        }
    }
}

/// A hole in the slice at `front`, and the elements from `back` to `buffer_end`, which fill it exactly.
struct Hole<T> {
    front: *mut T,
    back: *mut T,
    buffer_end: *mut T,
}

impl<T> Hole<T> {
    #[inline(always)]
    fn bytes(&self) -> usize {
        self.buffer_end.addr() - self.back.addr()
    }
}

impl<T> Drop for Hole<T> {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: the invariant of the type. The buffer is accessed as bytes, so its alignment does not matter.
        unsafe { ptr::copy_nonoverlapping(self.back.cast::<u8>(), self.front.cast(), self.bytes()) }
    }
}

/// Moves the elements that `precede` the pivot to the front, and returns how many there are.
///
/// The front grows in the slice, and the back downwards in a small buffer. Once that may be full, it changes
/// places with unread elements from the end of the slice.
///
/// ```text
/// | front | hole | unread | back |        buffer: | free | as many as fit the hole |
/// ```
///
/// # Safety
/// The CPU must have the features that are enabled here, and `T` must have one, two, four or eight bytes.
// Not inlined: as arguments, the slice and the pivot are known not to overlap.
#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(crate) unsafe fn partition<T>(
    v: &mut [T],
    pivot: &T,
    precede: impl Fn(&T, &T) -> bool,
) -> usize {
    let lanes = lanes::<T>();
    let capacity = BUFFER_BYTES / size_of::<T>().max(1);
    assert!(v.len() >= lanes);
    let mut buffer = [MaybeUninit::<u8>::uninit(); BUFFER_BYTES + REGISTER_BYTES];
    let start = v.as_mut_ptr();
    let mut unread = v.len();
    let buffer_end = buffer.as_mut_ptr_range().end.cast::<T>();
    let mut hole = Hole { front: start, back: buffer_end, buffer_end };
    // SAFETY: a round starts without a hole, and takes no more elements than the buffer holds, with a register to
    // spare. The front never passes the register that is being read. The last register ends with the unread elements, and
    // starts in the slice, because a round leaves at least a register of them.
    unsafe {
        loop {
            let is_last = unread < capacity + lanes;
            let len = if is_last { (unread - 1) / lanes * lanes } else { capacity };
            let mut next = hole.front;
            let stop = hole.front.add(len);
            let end = hole.front.add(unread);
            let mut ahead = end.cast::<u8>().wrapping_sub(BUFFER_BYTES / 2);
            while next < stop {
                read_ahead(next);
                ahead = ahead.wrapping_sub(lanes * size_of::<T>());
                prefetch(ahead);
                let mask = answers::<T>(|lane| precede(&*next.add(lane), pivot));
                let left = mask.count_ones() as usize;
                let below = hole.back.sub(lanes);
                let register = load(next, order_of::<T>(mask));
                store(hole.front, register);
                store(below, register);
                hole.front = hole.front.add(left);
                hole.back = below.add(left);
                next = next.add(lanes);
            }
            unread -= len;
            if is_last {
                // A loop over the last few would be mispredicted. So the lanes before them repeat the first
                // answer, and all go to the buffer, where those lanes come first and are left out.
                let last = end.sub(lanes);
                let spent = lanes - unread;
                let mask = answers::<T>(|lane| precede(&*last.add(lane.max(spent)), pivot));
                let mask = mask | ((1 << spent) - 1);
                store(hole.back.sub(lanes), load(last, order_of::<T>(mask)));
                hole.back = hole.back.sub(unread);
                return hole.front.offset_from_unsigned(start) + mask.count_ones() as usize - spent;
            }
            let bytes = hole.bytes();
            let held = hole.bytes() / size_of::<T>().max(1);
            ptr::copy_nonoverlapping(end.sub(held.min(unread)), hole.front, held.min(unread));
            ptr::copy_nonoverlapping(hole.back.cast::<u8>(), end.sub(held).cast(), bytes);
            hole.back = buffer_end;
        }
    }
}

/// See [`Opaque::deal`](crate::Opaque::deal).
///
/// # Safety
/// As there. The CPU must have the features that are enabled here, and `T` must have one, two, four or eight bytes.
#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(crate) unsafe fn deal<T>(
    items: *mut [T],
    places: &mut [*mut T; 2],
    pivot: &T,
    precede: impl Fn(&T, &T) -> bool,
) -> usize {
    let lanes = lanes::<T>();
    let mut places = Cached::new(places);
    for first in (0..items.len() / lanes).map(|register| register * lanes) {
        // SAFETY: this register is the first that has not been moved. The front has not passed it, and the back has
        // room for all items that remain.
        unsafe {
            let next = items.cast::<T>().add(first);
            let [front, back] = *places;
            read_ahead(next);
            let mask = answers::<T>(|lane| precede(&*next.add(lane), pivot));
            let registers = [load(next, order_of::<T>(mask)), load(next, order_of::<T>(!mask))];
            store(front, registers[0]);
            store(back, registers[1]);
            let left = mask.count_ones() as usize;
            *places = [front.add(left), back.add(lanes - left)];
        }
    }
    items.len() / lanes * lanes
}
