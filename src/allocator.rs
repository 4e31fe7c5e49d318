//! The command's allocator: mimalloc for small blocks, and the system's for large ones.
//!
//! A model is a stream of small allocations on many threads, where mimalloc is much faster than
//! most system allocators. But it keeps what is freed for a while, which would add the tables of
//! one stage of a huge mesh to those of the next. The system gives a large block back at once, and
//! grows it with no copy. On Linux such a block also asks for huge pages, since much of the time on
//! a huge mesh is the first touch of its memory.

#![allow(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};

use mimalloc::MiMalloc;

/// From this size on, a huge page that is only partly used wastes little.
const LARGE: usize = 8 << 20;

pub struct BySize;

#[cfg(target_os = "linux")]
fn with_huge_pages(block: *mut u8, size: usize) -> *mut u8 {
    if !block.is_null() {
        // SAFETY: the range is the pages that the block lies in, and the advice changes no content.
        // Advice for only some of them would split the mapping, which could then not grow in place.
        unsafe {
            let before = block.addr() % libc::sysconf(libc::_SC_PAGESIZE) as usize;
            let start = block.wrapping_sub(before).cast();
            libc::madvise(start, before + size, libc::MADV_HUGEPAGE);
        }
    }
    block
}

#[cfg(not(target_os = "linux"))]
fn with_huge_pages(block: *mut u8, _: usize) -> *mut u8 {
    block
}

// SAFETY: the size of a block decides its allocator, and callers must give that size again.
unsafe impl GlobalAlloc for BySize {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match layout.size() {
            ..LARGE => unsafe { MiMalloc.alloc(layout) },
            size => with_huge_pages(unsafe { System.alloc(layout) }, size),
        }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        match layout.size() {
            ..LARGE => unsafe { MiMalloc.alloc_zeroed(layout) },
            size => with_huge_pages(unsafe { System.alloc_zeroed(layout) }, size),
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match layout.size() {
            ..LARGE => unsafe { MiMalloc.dealloc(block, layout) },
            _ => unsafe { System.dealloc(block, layout) },
        }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        match (layout.size(), size) {
            (..LARGE, ..LARGE) => unsafe { MiMalloc.realloc(block, layout, size) },
            (LARGE.., LARGE..) => {
                with_huge_pages(unsafe { System.realloc(block, layout, size) }, size)
            }
            // SAFETY: the caller vouches for the new size, and two live blocks do not overlap.
            (old, _) => unsafe {
                let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                if !moved.is_null() {
                    moved.copy_from_nonoverlapping(block, old.min(size));
                    self.dealloc(block, layout);
                }
                moved
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::LARGE;

    /// The tests of the command run on this allocator.
    #[test]
    fn a_block_keeps_its_content_as_it_moves_between_the_two() {
        let pattern = |count: usize| (0..count).map(|i| (i % 251) as u8);
        let mut block = Vec::from_iter(pattern(LARGE - 1));
        for size in [LARGE, 3 * LARGE, 2 * LARGE, LARGE - 1, 100] {
            block.truncate(size);
            block.reserve_exact(size - block.len());
            block.shrink_to(size);
            assert!(block.capacity() == size && pattern(block.len()).eq(block.iter().copied()));
        }
        assert!(vec![0u8; LARGE].iter().all(|&byte| byte == 0));
    }
}
