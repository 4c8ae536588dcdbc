//! OxiDD's parts, put together round a cache that also counts work and can end an operation.

use std::cell::Cell;
use std::num::NonZeroU32;

use oxidd_core::util::{DropWith, Own, Ref};
use oxidd_core::{ApplyCache, Countable, Edge, HasApplyCache, Manager, ManagerEventSubscriber};
use oxidd_manager_index::manager::{self, DiagramRulesCons, InnerNodeCons, ManagerDataCons};
use oxidd_manager_index::node::fixed_arity::NodeWithLevelCons;
use oxidd_manager_index::terminal_manager::StaticTerminalManagerCons;
use oxidd_rules_bdd::complement_edge::{BCDDFunction, BCDDOp, BCDDRules, BCDDTerminal, EdgeTag};

use super::meter::Meter;

/// Only the nodes in use count as memory. At 95% of this OxiDD would collect garbage on a thread
/// of its own, and at 100% a swap of levels would abort the process, so callers stay well below.
pub const CAPACITY: usize = 1 << 23;
const FIRST_CACHE_SIZE: usize = 1 << 12;

type Nodes = NodeWithLevelCons<2>;
type Terminals = StaticTerminalManagerCons<BCDDTerminal>;
pub type Store = manager::ManagerRef<Nodes, EdgeTag, Terminals, Parts, Parts, 1>;
pub type Function = BCDDFunction<manager::Function<Nodes, EdgeTag, Terminals, Parts, Parts, 1>>;
pub type Tables<'id> = <Store as oxidd_core::ManagerRef>::Manager<'id>;
pub type Link<'id> = manager::Edge<'id, <Nodes as InnerNodeCons<EdgeTag>>::T<'id>, EdgeTag>;

pub struct Parts;

impl DiagramRulesCons<Nodes, EdgeTag, Terminals, Parts, 1> for Parts {
    type T<'id> = BCDDRules;
}

impl ManagerDataCons<Nodes, EdgeTag, Terminals, Parts, 1> for Parts {
    type T<'id> = Cache<Link<'id>>;
}

pub fn create(meter: Meter) -> Store {
    let entries = vec![Cell::new(None); FIRST_CACHE_SIZE];
    manager::new_manager(CAPACITY as u32, 1, 1, Cache { entries, meter })
}

pub fn cache<'a, 'id>(tables: &'a Tables<'id>) -> &'a Cache<Link<'id>> {
    HasApplyCache::<_, BCDDOp>::apply_cache(tables)
}

pub fn grow_cache(tables: &mut Tables, size: usize) {
    let entries = &mut HasApplyCache::<_, BCDDOp>::apply_cache_mut(tables).entries;
    if entries.len() < size {
        *entries = vec![Cell::new(None); size.next_power_of_two()];
    }
}

/// The latest result for each hash of an operation.
pub struct Cache<E: Copy> {
    entries: Vec<Cell<Option<(Key, E)>>>,
    pub meter: Meter,
}

// SAFETY: `Diagrams` and `Diagram` are not `Send`, and the store's own threads never get work:
// no operation is parallel, and the nodes stay below the mark that wakes its collector.
unsafe impl<E: Copy> Sync for Cache<E> {}

#[derive(Clone, Copy, PartialEq)]
struct Key(NonZeroU32, [u32; 2]);

impl Key {
    #[inline]
    fn new<E: Edge>(op: BCDDOp, (edges, numbers): (&[Ref<'_, E>], &[u32])) -> Self {
        let code = |edge: &Ref<'_, E>| (edge.node_id() << 1 | edge.tag().as_usize()) as u32;
        let mut codes = edges.iter().map(code).chain(numbers.iter().copied());
        let mut next = || codes.next().unwrap_or(0);
        // `CAPACITY` leaves room for the operator beside an edge.
        let head = NonZeroU32::MIN | next() << 6 | (op as u32) << 1;
        Self(head, [next(), next()])
    }
}

impl<E: Copy> Cache<E> {
    #[inline]
    fn entry(&self, Key(a, [b, c]): Key) -> &Cell<Option<(Key, E)>> {
        const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
        let mixed = (u64::from(a.get()) << 32 | u64::from(b)).wrapping_mul(ODD);
        let hash = (mixed.rotate_left(29) ^ u64::from(c)).wrapping_mul(ODD) >> 32;
        &self.entries[hash as usize & (self.entries.len() - 1)]
    }
}

impl<M: Manager<Terminal = BCDDTerminal>> ApplyCache<M, BCDDOp> for Cache<M::Edge> {
    /// Once the meter has stopped, every question gets a constant for an answer. So the operation
    /// returns at once, with a result that the caller throws away.
    #[inline]
    fn get_extended<const E: usize, const N: usize>(
        &self,
        tables: &M,
        op: BCDDOp,
        operands: (&[Ref<'_, M::Edge>], &[u32]),
    ) -> Option<([Own<M::Edge>; E], [u32; N])> {
        if !self.meter.tick(|| tables.num_inner_nodes()) {
            let constant = |_| (tables.get_terminal(BCDDTerminal)).expect("terminals are static");
            return Some((std::array::from_fn(constant), [0; N]));
        }
        let key = Key::new(op, operands);
        let (_, result) = self.entry(key).get().filter(|(held, _)| *held == key)?;
        // SAFETY: the cache is emptied before any node is removed.
        let result = unsafe { Ref::from_raw(result) };
        Some((std::array::from_fn(|_| tables.clone_edge(result)), [0; N]))
    }

    #[inline]
    fn add_extended(
        &self,
        _: &M,
        op: BCDDOp,
        operands: (&[Ref<'_, M::Edge>], &[u32]),
        values: (&[Ref<'_, M::Edge>], &[u32]),
    ) {
        if let (&[result], [], None) = (values.0, values.1, self.meter.stopped()) {
            let key = Key::new(op, operands);
            self.entry(key).set(Some((key, result.raw())));
        }
    }

    fn clear(&self, _: &M) {
        self.entries.iter().for_each(|entry| entry.set(None));
    }
}

impl<M: Manager<Terminal = BCDDTerminal>> HasApplyCache<M, BCDDOp> for Cache<M::Edge> {
    type ApplyCache = Self;

    fn apply_cache(&self) -> &Self {
        self
    }

    fn apply_cache_mut(&mut self) -> &mut Self {
        self
    }
}

impl<'id> ManagerEventSubscriber<Tables<'id>> for Cache<Link<'id>> {
    fn pre_gc(&self, _: &Tables<'id>) {
        self.entries.iter().for_each(|entry| entry.set(None));
    }
}

impl<E: Edge> DropWith<E> for Cache<E> {
    fn drop_with(self, _: impl Fn(Own<E>)) {}
}
