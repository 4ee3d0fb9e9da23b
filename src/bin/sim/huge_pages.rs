//! The binary's allocator on Linux: the system's, with large arrays on huge pages.
//!
//! A large session reads its arrays at random, and on ordinary pages spends about a third of its
//! time translating addresses.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};

const HUGE_PAGE: usize = 2 << 20;
const LARGE: usize = HUGE_PAGE / 4;

struct HugePages;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages;

/// Whole huge pages for a large block.
fn widened(layout: Layout) -> Layout {
    let aligned = layout
        .align_to(HUGE_PAGE)
        .ok()
        .filter(|_| layout.size() >= LARGE);
    aligned.map_or(layout, |layout| layout.pad_to_align())
}

// SAFETY: every block comes from `System` and goes back to it with the same widened layout, which
// is at least as large and as aligned as the one asked for.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let block = unsafe { System.alloc(widened(layout)) };
        if layout.size() >= LARGE && !block.is_null() {
            // Only advice: where it is refused, the block stays on ordinary pages.
            unsafe { libc::madvise(block.cast(), widened(layout).size(), libc::MADV_HUGEPAGE) };
        }
        block
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, widened(layout)) }
    }
}
