//! Slices with the element type erased, so that the engine is compiled once.

use core::ops::Range;
use core::ptr;

/// Where the items of one array start, and their layout.
#[derive(Clone, Copy, Debug)]
struct Column {
    base: *mut u8,
    size: usize,
    align: usize,
}

impl Column {
    const NONE: Self = Self { base: ptr::dangling_mut(), size: 0, align: 1 };

    #[inline]
    fn skip(self, items: usize) -> Self {
        Self { base: self.base.wrapping_add(items * self.size), ..self }
    }
}

/// A row of elements known only by size and alignment. It owns and borrows nothing.
///
/// Each element may have a value in a second array. Whatever cuts or copies the elements does the
/// same to their values. Addresses and [`size`](Self::size) are those of the elements.
#[derive(Clone, Copy, Debug)]
pub struct RawSlice {
    len: usize,
    elements: Column,
    values: Column,
}

// SAFETY: it is only an address. Every access through it is unsafe and has its own reason.
unsafe impl Send for RawSlice {}
// SAFETY: as for `Send`.
unsafe impl Sync for RawSlice {}

impl RawSlice {
    /// The memory of `items`.
    #[inline]
    pub fn new<T>(items: &mut [T]) -> Self {
        Self::at_pointer(items)
    }

    #[inline]
    pub(crate) fn at_pointer<T>(items: *mut [T]) -> Self {
        let base = items.cast();
        let elements = Column { base, size: size_of::<T>(), align: align_of::<T>() };
        Self { len: items.len(), elements, values: Column::NONE }
    }

    /// The memory of `bytes`, as records of `width` bytes. It is not 0.
    #[inline]
    pub fn of_records(bytes: &mut [u8], width: usize) -> Self {
        let elements = Column { base: bytes.as_mut_ptr(), size: width, align: 1 };
        Self { len: bytes.len() / width, elements, values: Column::NONE }
    }

    /// Gives each element the item of `values` at its position.
    #[inline]
    pub fn with_values(self, values: Self) -> Self {
        assert!(values.len == self.len);
        Self { values: values.elements, ..self }
    }

    /// The elements alone, and then their values if they have any.
    #[inline]
    pub fn columns(self) -> (Self, Option<Self>) {
        let alone = |elements| Self { elements, values: Column::NONE, ..self };
        (alone(self.elements), (self.values.size > 0).then(|| alone(self.values)))
    }

    /// Room for `len` of the same elements and values. `take` gets a size and an alignment, and
    /// finds room for `len` such items.
    #[inline]
    pub(crate) fn like(
        self,
        len: usize,
        mut take: impl FnMut(usize, usize) -> Option<*mut u8>,
    ) -> Option<Self> {
        let mut place =
            |column: Column| Some(Column { base: take(column.size, column.align)?, ..column });
        let elements = place(self.elements)?;
        let values = if self.values.size > 0 { place(self.values)? } else { Column::NONE };
        Some(Self { len, elements, values })
    }

    /// The number of elements.
    #[inline]
    pub fn len(self) -> usize {
        self.len
    }

    /// Whether there are no elements.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.len == 0
    }

    /// Bytes per element.
    #[inline]
    pub fn size(self) -> usize {
        self.elements.size
    }

    /// Bytes per element with its value.
    #[inline]
    pub fn row_size(self) -> usize {
        self.elements.size + self.values.size
    }

    /// The alignment of an element or of its value, whichever is greater.
    #[inline]
    pub fn align(self) -> usize {
        self.elements.align.max(self.values.align)
    }

    /// The address of element `index`, which may be the end.
    #[inline]
    pub fn at(self, index: usize) -> *mut u8 {
        debug_assert!(index <= self.len, "element {index} is outside a slice of {}", self.len);
        self.elements.skip(index).base
    }

    /// The elements in `range`.
    #[inline]
    pub fn part(self, Range { start, end }: Range<usize>) -> Self {
        assert!(start <= end && end <= self.len);
        let elements = self.elements.skip(start);
        let values = self.values.skip(start);
        Self { len: end - start, elements, values }
    }

    /// Copies the elements bitwise to `target`, from its element `index` on.
    ///
    /// # Safety
    /// Both ranges must be valid, disjoint, of the same types, and not in use by another thread.
    #[inline]
    pub unsafe fn copy_to(self, target: Self, index: usize) {
        let target = target.part(index..index + self.len);
        debug_assert_eq!(self.values.size, target.values.size);
        // SAFETY: both columns have `self.len` items of one type, and the caller keeps them apart.
        let copy = |from: Column, to: Column| unsafe {
            ptr::copy_nonoverlapping(from.base, to.base, self.len * from.size)
        };
        copy(self.elements, target.elements);
        if self.values.size > 0 {
            copy(self.values, target.values);
        }
    }
}

/// Calls `$function::<SIZE>` with the element size as a constant if it is a common one, so that a
/// move is a few instructions, and with 0 otherwise. See [`element_size`].
#[doc(hidden)]
#[macro_export]
macro_rules! with_element_size {
    ($size:expr, $($function:ident)::+($($argument:expr),*)) => {
        match $size {
            1 => $($function)::+::<1>($($argument),*),
            2 => $($function)::+::<2>($($argument),*),
            4 => $($function)::+::<4>($($argument),*),
            8 => $($function)::+::<8>($($argument),*),
            12 => $($function)::+::<12>($($argument),*),
            16 => $($function)::+::<16>($($argument),*),
            24 => $($function)::+::<24>($($argument),*),
            32 => $($function)::+::<32>($($argument),*),
            _ => $($function)::+::<0>($($argument),*),
        }
    };
}

/// The element size inside a function that `with_element_size!` called.
#[inline(always)]
pub fn element_size<const SIZE: usize>(slice: RawSlice) -> usize {
    if SIZE == 0 { slice.size() } else { SIZE }
}

/// Copies one element inside a function that `with_element_size!` called. An element of up to two cache lines takes two
/// moves that may overlap, which is several times faster than a call of `memcpy`.
///
/// # Safety
/// As for [`ptr::copy_nonoverlapping`] of `size` bytes.
#[inline(always)]
pub unsafe fn copy_element<const SIZE: usize>(from: *const u8, to: *mut u8, size: usize) {
    /// # Safety
    /// The same, and `size` must be at least `HALF`.
    #[inline(always)]
    unsafe fn copy_ends<const HALF: usize>(from: *const u8, to: *mut u8, size: usize) {
        // SAFETY: both ends lie within the element.
        unsafe {
            ptr::copy_nonoverlapping(from, to, HALF);
            ptr::copy_nonoverlapping(from.add(size - HALF), to.add(size - HALF), HALF);
        }
    }
    // SAFETY: the caller promises the copy, and each half is shorter than the sizes of its arm.
    unsafe {
        match size {
            5..=8 if SIZE == 0 => copy_ends::<4>(from, to, size),
            9..=16 if SIZE == 0 => copy_ends::<8>(from, to, size),
            17..=32 if SIZE == 0 => copy_ends::<16>(from, to, size),
            33..=64 if SIZE == 0 => copy_ends::<32>(from, to, size),
            65..=128 if SIZE == 0 => copy_ends::<64>(from, to, size),
            _ => ptr::copy_nonoverlapping(from, to, size),
        }
    }
}

/// The largest element that is ever copied to the stack.
pub const MAX_STACKED_BYTES: usize = 256;

/// Swaps two elements without ever putting a large one on the stack.
#[inline(always)]
pub fn swap_elements<T>(items: &mut [T], a: usize, b: usize) {
    // `swap` lets the two overlap, so beyond a cache line the compiler would call `memmove` for it.
    if const { size_of::<T>() <= crate::cache::LINE_BYTES } {
        items.swap(a, b);
    } else if a != b {
        let a = ptr::from_mut(&mut items[a]).addr();
        let b = ptr::from_mut(&mut items[b]).addr();
        let base = items.as_mut_ptr().cast::<core::mem::MaybeUninit<u8>>();
        // SAFETY: two different elements of `items`, exchanged whole.
        unsafe { ptr::swap_nonoverlapping(base.with_addr(a), base.with_addr(b), size_of::<T>()) }
    }
}
