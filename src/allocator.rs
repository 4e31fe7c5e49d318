//! The command's allocator on Linux: mimalloc for small blocks, and mappings of their own for large
//! ones.
//!
//! mimalloc keeps what is freed for a while, which would add the tables of one stage of a huge mesh
//! to those of the next. A mapping is given back at once, and grows with no copy. A huge one also
//! asks for huge pages, since much of the time on a huge mesh is the first touch of its memory.

#![allow(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout};
use std::ptr::null_mut;

use libc::c_void;
use mimalloc::MiMalloc;

const LARGE: usize = 2 << 20;

/// From this size on, a huge page that is only partly used wastes little.
const HUGE: usize = 4 << 20;

/// The least that a mapping is aligned to.
const PAGE: usize = 4096;

pub struct BySize;

/// Has mimalloc give back free pages after 10 ms. Its own second is longer than most runs, which
/// then hold a tenth more than they use.
pub fn shorten_purge_delay() {
    /// `mi_option_purge_delay`, which the bindings do not name.
    const PURGE_DELAY: libmimalloc_sys::mi_option_t = 15;
    // SAFETY: it sets one number, and is called before other threads exist.
    unsafe { libmimalloc_sys::mi_option_set_default(PURGE_DELAY, 10) };
}

fn is_mapped(size: usize, layout: Layout) -> bool {
    size >= LARGE && layout.align() <= PAGE
}

/// The block that `mmap` or `mremap` has just returned, or null.
fn block_of(mapping: *mut c_void, size: usize) -> *mut u8 {
    if mapping == libc::MAP_FAILED {
        return null_mut();
    } else if size >= HUGE {
        // SAFETY: the range is one mapping of ours, and the advice changes none of its content.
        unsafe { libc::madvise(mapping, size, libc::MADV_HUGEPAGE) };
    }
    mapping.cast()
}

/// A new block of zeros, or null.
fn map(size: usize) -> *mut u8 {
    let access = libc::PROT_READ | libc::PROT_WRITE;
    let kind = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
    // SAFETY: the system chooses a place where nothing else is.
    block_of(
        unsafe { libc::mmap(null_mut(), size, access, kind, -1, 0) },
        size,
    )
}

// SAFETY: the layout of a block decides where it comes from, and callers must give that again.
unsafe impl GlobalAlloc for BySize {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match is_mapped(layout.size(), layout) {
            true => map(layout.size()),
            false => unsafe { MiMalloc.alloc(layout) },
        }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        match is_mapped(layout.size(), layout) {
            true => map(layout.size()),
            false => unsafe { MiMalloc.alloc_zeroed(layout) },
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match is_mapped(layout.size(), layout) {
            true => _ = unsafe { libc::munmap(block.cast(), layout.size()) },
            false => unsafe { MiMalloc.dealloc(block, layout) },
        }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let old = layout.size();
        match (is_mapped(old, layout), is_mapped(size, layout)) {
            (false, false) => unsafe { MiMalloc.realloc(block, layout, size) },
            (true, true) => {
                let moved = unsafe { libc::mremap(block.cast(), old, size, libc::MREMAP_MAYMOVE) };
                block_of(moved, size)
            }
            // SAFETY: the caller vouches for the new size, and two live blocks do not overlap.
            _ => unsafe {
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
