//! Free lists by size, so that the solves of a control loop never call the system's allocator.
//!
//! A model keeps the blocks that its solves have freed, and its next solve takes them again. Each block is an ordinary
//! one of the system's, so it may outlive the lists or be freed on any thread. A byte after its end gives its class.
//!
//! The feature `free-lists` makes this the allocator of the C library. A Rust program chooses its own.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// A block of class c has 2ᶜ bytes. Class zero marks one of its exact size, which is never kept.
const SMALLEST: usize = 5;
const CLASSES: usize = 25;
const ALIGN: usize = 16;
/// The second solve holds the first one's solution and a workspace too. So the first doubles each list, and adds so many.
const SPARES: usize = 4;

#[derive(Default)]
pub struct FreeLists {
    /// Each free block begins with the address of the next.
    first: [Cell<*mut u8>; CLASSES],
    /// The blocks that have come from the system.
    made: [Cell<usize>; CLASSES],
    has_spares: bool,
}

// SAFETY: the blocks in the lists belong to nothing else.
unsafe impl Send for FreeLists {}

thread_local! {
    static IN_USE: Cell<*const FreeLists> = const { Cell::new(std::ptr::null()) };
}

/// Calls `work` with the lists that this thread is using, if any.
fn with_lists<T>(work: impl FnOnce(&FreeLists) -> T) -> Option<T> {
    // SAFETY: `FreeLists::serve` holds the lists for as long as their address is there.
    unsafe { IN_USE.get().as_ref() }.map(work)
}

impl FreeLists {
    /// Runs `work` with this thread's allocations served from the lists.
    pub fn serve<T>(&mut self, work: impl FnOnce() -> T) -> T {
        struct Restore(*const FreeLists);
        impl Drop for Restore {
            fn drop(&mut self) {
                IN_USE.set(self.0);
            }
        }
        let restore = Restore(IN_USE.replace(self));
        let result = work();
        drop(restore);
        if !std::mem::replace(&mut self.has_spares, true) {
            self.add_spares();
        }
        result
    }

    fn add_spares(&self) {
        let largest = self.made.iter().rposition(|made| made.get() > 0);
        for class in SMALLEST..largest.map_or(0, |largest| CLASSES.min(largest + 2)) {
            for block in (0..self.made[class].get() + SPARES).map(|_| self.make(class)).filter(|block| !block.is_null())
            {
                // SAFETY: it is a new block of this class.
                unsafe { self.push(block, class) };
            }
        }
    }

    fn make(&self, class: usize) -> *mut u8 {
        self.made[class].set(self.made[class].get() + 1);
        // SAFETY: the size is not zero.
        unsafe { System.alloc(block_layout(class, 0)) }
    }

    /// # Safety
    /// The block is of this class, and nothing else refers to it.
    unsafe fn push(&self, block: *mut u8, class: usize) {
        // SAFETY: every class has the room and the alignment for an address.
        unsafe { block.cast::<*mut u8>().write(self.first[class].replace(block)) };
    }

    fn pop(&self, class: usize) -> Option<*mut u8> {
        let block = Some(self.first[class].get()).filter(|block| !block.is_null())?;
        // SAFETY: `push` has written it.
        self.first[class].set(unsafe { block.cast::<*mut u8>().read() });
        Some(block)
    }

    /// A block with room for `size` bytes and the mark, and its class.
    fn take(&self, size: usize) -> (*mut u8, usize) {
        let least = SMALLEST.max((size + 1).next_power_of_two().ilog2() as usize);
        let free = (least..CLASSES).find_map(|class| Some((self.pop(class)?, class)));
        free.unwrap_or_else(|| (self.make(least), least))
    }
}

impl Drop for FreeLists {
    fn drop(&mut self) {
        for class in SMALLEST..CLASSES {
            while let Some(block) = self.pop(class) {
                // SAFETY: it was made with this layout.
                unsafe { System.dealloc(block, block_layout(class, 0)) };
            }
        }
    }
}

/// What the system knows a block by, whose owner has asked for `size` bytes.
fn block_layout(class: usize, size: usize) -> Layout {
    // SAFETY: only small sizes get here.
    unsafe { Layout::from_size_align_unchecked(if class == 0 { size + 1 } else { 1 << class }, ALIGN) }
}

/// Any other request goes to the system as it is.
fn has_mark(size: usize, align: usize) -> bool {
    size < 1 << (CLASSES - 1) && align <= ALIGN
}

/// # Safety
/// The block is NULL or longer than `size`.
unsafe fn marked(block: *mut u8, size: usize, class: usize) -> *mut u8 {
    if !block.is_null() {
        // SAFETY: the caller's promise.
        unsafe { block.add(size).write(class as u8) };
    }
    block
}

#[cfg_attr(feature = "free-lists", global_allocator)]
#[cfg_attr(not(feature = "free-lists"), allow(dead_code))]
static ALLOCATOR: Allocator = Allocator;

struct Allocator;

// SAFETY: a block has its owner's size and the mark, the alignment that `has_mark` admits, and one owner at a time.
// It goes back to the system with the layout that it came with.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let size = layout.size();
        // SAFETY: no size is zero, and either block has room for the mark.
        unsafe {
            if !has_mark(size, layout.align()) {
                return System.alloc(layout);
            }
            let (block, class) =
                with_lists(|lists| lists.take(size)).unwrap_or_else(|| (System.alloc(block_layout(0, size)), 0));
            marked(block, size, class)
        }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above. A zero is the mark of a block of its exact size.
        unsafe {
            if !has_mark(layout.size(), layout.align()) {
                return System.alloc_zeroed(layout);
            } else if IN_USE.get().is_null() {
                return System.alloc_zeroed(block_layout(0, layout.size()));
            }
            let block = self.alloc(layout);
            if !block.is_null() {
                block.write_bytes(0, layout.size());
            }
            block
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the block came from this allocator with this layout, so it has the mark if `has_mark` says so.
        unsafe {
            if !has_mark(layout.size(), layout.align()) {
                return System.dealloc(block, layout);
            }
            let class = usize::from(block.add(layout.size()).read());
            if class == 0 || with_lists(|lists| lists.push(block, class)).is_none() {
                System.dealloc(block, block_layout(class, layout.size()));
            }
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let (old, align) = (layout.size(), layout.align());
        // SAFETY: as for `dealloc`; and the caller promises that `size` makes a layout with this alignment.
        unsafe {
            match (has_mark(old, align), has_mark(size, align)) {
                (false, false) => System.realloc(block, layout, size),
                (true, true) if block.add(old).read() == 0 && IN_USE.get().is_null() => {
                    marked(System.realloc(block, block_layout(0, old), size + 1), size, 0)
                }
                _ => {
                    let moved = self.alloc(Layout::from_size_align_unchecked(size, align));
                    if !moved.is_null() {
                        moved.copy_from_nonoverlapping(block, old.min(size));
                        self.dealloc(block, layout);
                    }
                    moved
                }
            }
        }
    }
}
