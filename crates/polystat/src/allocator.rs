//! The global allocator.

use std::alloc::{GlobalAlloc, Layout};

use mimalloc::MiMalloc;

#[global_allocator]
static ALLOCATOR: Shrinking = Shrinking;

/// mimalloc leaves a block as it is unless it shrinks to under half, so `shrink_to_fit` would free nothing of a
/// vector that grew by doubling. Most of a run's memory is in such vectors.
struct Shrinking;

// SAFETY: every block comes from mimalloc and goes back to it, under the caller's own guarantees.
unsafe impl GlobalAlloc for Shrinking {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        unsafe { MiMalloc.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        unsafe { MiMalloc.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { MiMalloc.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if size >= layout.size() {
            return unsafe { MiMalloc.realloc(block, layout, size) };
        }
        // SAFETY: `size` is not zero and is less than that of `block`, so the layout is valid and both hold `size` bytes.
        unsafe {
            let smaller = MiMalloc.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !smaller.is_null() {
                smaller.copy_from_nonoverlapping(block, size);
                MiMalloc.dealloc(block, layout);
            }
            smaller
        }
    }
}
