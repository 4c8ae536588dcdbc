//! The memory that all diagrams of a process share.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::store::CAPACITY;

/// A node, with its share of the tables and the cache.
const NODE_BYTES: usize = 48;

static MOST_NODES: AtomicUsize = AtomicUsize::new((200 << 20) / NODE_BYTES);
static RESERVED: AtomicUsize = AtomicUsize::new(0);

/// Keeps the diagrams of this process to about this much memory.
pub fn limit_memory(bytes: u64) {
    let bytes = usize::try_from(bytes).unwrap_or(usize::MAX);
    MOST_NODES.store(bytes / NODE_BYTES, Ordering::Relaxed);
}

/// The nodes that one store may have.
#[derive(Default)]
pub struct Room(usize);

impl Room {
    /// Grows towards `nodes`, and returns how many there is room for.
    pub fn widen(&mut self, nodes: usize) -> usize {
        let wanted = nodes.min(CAPACITY / 4 * 3).saturating_sub(self.0);
        let taken = RESERVED.fetch_add(wanted, Ordering::Relaxed);
        let granted = wanted.min(MOST_NODES.load(Ordering::Relaxed).saturating_sub(taken));
        RESERVED.fetch_sub(wanted - granted, Ordering::Relaxed);
        self.0 += granted;
        self.0.min(nodes)
    }
}

impl Drop for Room {
    fn drop(&mut self) {
        RESERVED.fetch_sub(self.0, Ordering::Relaxed);
    }
}
