//! When garbage is collected, when the variables are reordered, and how far the nodes may grow.

use oxidd_core::util::AllocResult;
use oxidd_core::{Manager, ManagerRef};

use super::meter::Limit;
use super::room::Room;
use super::sift::sift;
use super::store::{self, Store, Tables};
use crate::solver::Attempt;

/// The ceiling is how many nodes there may be, dead ones included. It starts low, so that a bad
/// order shows early, and then doubles with each collection up to the second number.
const FIRST_CEILING: usize = 1 << 14;
const USUAL_CEILING: usize = 100_000;
/// The ceiling is at least this many times the live nodes.
const HEADROOM: usize = 3;
const LARGEST_CACHE: usize = 1 << 21;
/// All sifting may take this many times the work of the operations, and that much more.
const SIFTING_SHARE: u64 = 4;
const SIFTING_ADVANCE: u64 = 2_000_000;
/// After this much work for each live node, a sifting costs little in comparison.
const STALE_WORK: u64 = 20;

pub struct Upkeep {
    room: Room,
    /// The order is kept up to this many live nodes.
    pub unsifted: usize,
    /// After the last sifting: the live nodes, the room that an operation needed, and all work.
    sifted: (usize, usize, u64),
    sifting_work: u64,
}

impl Upkeep {
    pub fn new(store: &Store, unsifted: usize) -> Self {
        let mut upkeep = Self {
            room: Room::default(),
            unsifted,
            sifted: (0, 0, 0),
            sifting_work: 0,
        };
        store.with_manager_exclusive(|tables| upkeep.set_ceiling(tables, FIRST_CEILING));
        upkeep
    }

    /// Runs `operation`, and starts it again with more room or a better order if it needs that.
    pub fn run<T>(
        &mut self,
        store: &Store,
        is_next: &dyn Fn(u32) -> bool,
        operation: impl Fn() -> AllocResult<T>,
    ) -> Attempt<T> {
        let mut is_retry = false;
        loop {
            let result = operation();
            let limit = store.with_manager_shared(|tables| store::cache(tables).meter.resume());
            match (limit, result) {
                (None, Ok(result)) => return Ok(result),
                (Some(limit @ (Limit::Work | Limit::Time)), _) => return Err(limit.stop()),
                (_, unfinished) => drop(unfinished),
            }
            let made =
                store.with_manager_exclusive(|tables| self.make_room(tables, is_next, is_retry));
            made.map_err(Limit::stop)?;
            is_retry = true;
        }
    }

    /// `is_large` says that one operation has filled the room by itself.
    fn make_room(
        &mut self,
        tables: &mut Tables,
        is_next: &dyn Fn(u32) -> bool,
        is_large: bool,
    ) -> Result<(), Limit> {
        tables.gc();
        let meter = &store::cache(tables).meter;
        let (ceiling, began) = (meter.most_nodes.get(), meter.work.get());
        let needed = if is_large { ceiling / 2 } else { 0 };
        if self.is_worth_sifting(tables.num_inner_nodes(), needed, began) {
            let earned = (began - self.sifting_work) * SIFTING_SHARE + SIFTING_ADVANCE;
            sift(tables, is_next, earned.saturating_sub(self.sifting_work));
            let ended = store::cache(tables).meter.work.get();
            self.sifting_work += ended - began;
            self.sifted = (tables.num_inner_nodes(), needed.max(self.sifted.1), ended);
        }
        let live = tables.num_inner_nodes();
        let grows = is_large || ceiling < self.unsifted.saturating_mul(HEADROOM).max(USUAL_CEILING);
        let wanted = if grows { 2 * ceiling } else { ceiling };
        let granted = self.set_ceiling(tables, wanted.max(HEADROOM * live));
        let is_full = granted < live + live / 4 || is_large && granted <= ceiling;
        let stopped = store::cache(tables).meter.resume();
        stopped
            .or(is_full.then_some(Limit::Nodes))
            .map_or(Ok(()), Err)
    }

    /// It is once the nodes have doubled, or have grown by a quarter and been worked on for long.
    fn is_worth_sifting(&self, live: usize, needed: usize, work: u64) -> bool {
        let (old_live, old_needed, old_work) = self.sifted;
        let is_stale = live > old_live + old_live / 4 && work - old_work > STALE_WORK * live as u64;
        live.max(needed) > self.unsifted
            && (is_stale || live.max(needed) > 2 * old_live.max(old_needed))
    }

    fn set_ceiling(&mut self, tables: &mut Tables, nodes: usize) -> usize {
        let granted = self.room.widen(nodes);
        store::cache(tables).meter.most_nodes.set(granted);
        store::grow_cache(tables, granted.min(LARGEST_CACHE));
        granted
    }
}
