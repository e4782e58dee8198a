//! The allocator of the native module. As NumPy does for its arrays, it asks for huge pages behind large buffers.
//!
//! A call allocates several buffers as long as its input, and first touching their small pages can take a quarter of its time.

use std::alloc::{GlobalAlloc, Layout, System};
use std::mem::MaybeUninit;

struct WithHugePages;

#[global_allocator]
static ALLOCATOR: WithHugePages = WithHugePages;

/// # Safety
/// `memory` must be null, or a new allocation of `bytes`.
unsafe fn advised(memory: *mut u8, bytes: usize) -> *mut u8 {
    if !memory.is_null() {
        // SAFETY: nothing else knows of the allocation yet, and its bytes need not be initialised.
        let bytes =
            unsafe { std::slice::from_raw_parts_mut(memory.cast::<MaybeUninit<u8>>(), bytes) };
        ips2ra::prefer_huge_pages(bytes);
    }
    memory
}

// SAFETY: the system's allocator does all the work, and the advice neither allocates nor changes any contents.
unsafe impl GlobalAlloc for WithHugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on, and the result is a new allocation of this size.
        unsafe { advised(System.alloc(layout), layout.size()) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on, and the result is a new allocation of this size.
        unsafe { advised(System.alloc_zeroed(layout), layout.size()) }
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        // SAFETY: the memory came from the system's allocator with this layout.
        unsafe { System.realloc(memory, layout, new_size) }
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: the memory came from the system's allocator with this layout.
        unsafe { System.dealloc(memory, layout) }
    }
}
