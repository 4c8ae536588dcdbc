//! A new Z3 context writes to some 17 MB of tables. In small pages, the page faults for that are
//! a third of the time of an easy check.

/// Has the next 30 MB that this thread allocates come in huge pages, where the system allows.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn prepare() {
    /// Just under the largest block that glibc can be told to take from a thread's own heap.
    const BYTES: usize = 31 << 20;
    /// A multiple of every page size.
    const ALIGNMENT: usize = 64 << 10;
    thread_local!(static PREPARED: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });
    if PREPARED.replace(true) {
        return;
    }
    // SAFETY: the advice covers only the block, and changes no content. The block is never touched,
    // and once it is freed the heap keeps its place, advice and all.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 32 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 64 << 20);
        let block = libc::memalign(ALIGNMENT, BYTES);
        if !block.is_null() {
            libc::madvise(block, BYTES, libc::MADV_HUGEPAGE);
            libc::free(block);
        }
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn prepare() {}
