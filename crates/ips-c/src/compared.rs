//! Sorting elements of any size by a C comparator.

use crate::abi::Settings;
use std::cmp::Ordering;
use std::ffi::{c_int, c_void};
use std::mem::MaybeUninit;

type Byte = MaybeUninit<u8>;
type Function = unsafe extern "C" fn(*const c_void, *const c_void, *mut c_void) -> c_int;

#[derive(Clone, Copy)]
struct Comparator(Function, *mut c_void);

// SAFETY: whoever asks for a parallel sort promises that several threads may call the comparator.
unsafe impl Sync for Comparator {}

impl Comparator {
    /// Within this module, it is given only whole elements.
    #[inline(always)]
    fn compare<T: ?Sized>(self, a: &T, b: &T) -> Ordering {
        // SAFETY: both are elements, at least as aligned as in their array.
        unsafe { self.0(std::ptr::from_ref(a).cast(), std::ptr::from_ref(b).cast(), self.1) }
            .cmp(&0)
    }
}

/// An element of `SIZE` bytes, which is as aligned as any type of that size can be.
#[repr(C)]
struct Element<Alignment, const SIZE: usize>([Alignment; 0], [Byte; SIZE]);

#[repr(align(16))]
struct Align16;

/// Sorts `bytes` as elements of a fixed size, if they are aligned for that.
fn sort_as<A: Send + Sync, const SIZE: usize>(
    bytes: &mut [Byte],
    comparator: Comparator,
    settings: Settings,
) -> Result<(), Settings> {
    // SAFETY: any bytes are an `Element`.
    let ([], v, []) = (unsafe { bytes.align_to_mut::<Element<A, SIZE>>() }) else {
        return Err(settings);
    };
    settings
        .by_comparison()
        .par_sort_unstable_by(v, move |a, b| Comparator::compare(comparator, a, b));
    Ok(())
}

fn swap(bytes: &mut [Byte], size: usize, a: usize, b: usize) {
    let (front, back) = bytes.split_at_mut(a.max(b) * size);
    front[a.min(b) * size..][..size].swap_with_slice(&mut back[..size]);
}

/// Sorts the positions in `order`, and then moves the elements along its cycles.
fn sort_indirectly(
    bytes: &mut [Byte],
    size: usize,
    mut order: Vec<usize>,
    comparator: Comparator,
    settings: Settings,
) {
    let elements = &*bytes;
    settings.by_comparison().par_sort_unstable_by(&mut order, move |a, b| {
        Comparator::compare(comparator, &elements[a * size..], &elements[b * size..])
    });
    for first in 0..order.len() {
        let mut position = first;
        while order[position] != first {
            swap(bytes, size, position, order[position]);
            position = std::mem::replace(&mut order[position], position);
        }
        order[position] = position;
    }
}

/// It needs no memory, so that a sort with the signature of `qsort_r` cannot fail.
fn heapsort(bytes: &mut [Byte], size: usize, comparator: Comparator, precedes: Ordering) {
    let is_before = |bytes: &[Byte], a: usize, b: usize| {
        comparator.compare(&bytes[a * size..], &bytes[b * size..]) == precedes
    };
    let sift_down = |bytes: &mut [Byte], mut node: usize, len: usize| {
        while 2 * node + 1 < len {
            let left = 2 * node + 1;
            let child = left + usize::from(left + 1 < len && is_before(bytes, left, left + 1));
            if !is_before(bytes, node, child) {
                break;
            }
            swap(bytes, size, node, child);
            node = child;
        }
    };
    let len = bytes.len() / size;
    (0..len / 2).rev().for_each(|node| sift_down(bytes, node, len));
    for end in (1..len).rev() {
        swap(bytes, size, 0, end);
        sift_down(bytes, 0, end);
    }
}

/// # Safety
/// `function` must take any two elements of `size` in `bytes` or copies of them, and `context`.
pub unsafe fn sort(
    bytes: &mut [Byte],
    size: usize,
    function: Function,
    context: *mut c_void,
    settings: Settings,
) {
    let comparator = Comparator(function, context);
    let declined = match size {
        _ if bytes.is_empty() => Ok(()),
        4 => sort_as::<u32, 4>(bytes, comparator, settings),
        8 => sort_as::<u64, 8>(bytes, comparator, settings),
        12 => sort_as::<u32, 12>(bytes, comparator, settings),
        16 => sort_as::<Align16, 16>(bytes, comparator, settings),
        24 => sort_as::<u64, 24>(bytes, comparator, settings),
        _ => Err(settings),
    };
    let (Err(settings), mut order) = (declined, Vec::new()) else { return };
    if order.try_reserve_exact(bytes.len() / size).is_ok() {
        order.extend(0..bytes.len() / size);
        sort_indirectly(bytes, size, order, comparator, settings);
    } else {
        heapsort(
            bytes,
            size,
            comparator,
            if settings.descends { Ordering::Greater } else { Ordering::Less },
        );
    }
}
