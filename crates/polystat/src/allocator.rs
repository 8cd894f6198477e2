//! The global allocator.

use std::alloc::{GlobalAlloc, Layout};

use libmimalloc_sys::{mi_free, mi_malloc, mi_malloc_aligned, mi_realloc, mi_zalloc_aligned};

#[global_allocator]
static ALLOCATOR: Shrinking = Shrinking;

/// Every block has this alignment, and mimalloc's plain functions are faster than those that take one.
const PLAIN: usize = size_of::<usize>();

/// mimalloc leaves a block as it is unless it shrinks to under half, so `shrink_to_fit` would free nothing of a
/// vector that grew by doubling. Most of a run's memory is in such vectors.
struct Shrinking;

// SAFETY: every block comes from mimalloc and goes back to it, under the caller's own guarantees.
unsafe impl GlobalAlloc for Shrinking {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let (size, align) = (layout.size(), layout.align());
        unsafe { if align <= PLAIN { mi_malloc(size) } else { mi_malloc_aligned(size, align) } }.cast()
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        unsafe { mi_zalloc_aligned(layout.size(), layout.align()) }.cast()
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, _: Layout) {
        unsafe { mi_free(block.cast()) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if size >= layout.size() && layout.align() <= PLAIN {
            return unsafe { mi_realloc(block.cast(), size) }.cast();
        }
        // SAFETY: the caller vouches for `size` as a layout, and both blocks hold what is copied.
        unsafe {
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                self.dealloc(block, layout);
            }
            moved
        }
    }
}
