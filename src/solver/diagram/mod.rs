//! Binary decision diagrams over the pins of a circuit, which reorder themselves as they grow.

mod build;
mod meter;
mod room;
mod sift;
mod sketch;
mod store;
#[cfg(test)]
mod tests;
mod transition;
mod upkeep;
mod walk;

use std::marker::PhantomData;
use std::ops::Not;

use indexmap::IndexSet;
use oxidd_core::function::{
    BooleanFunction, BooleanFunctionQuant, BooleanOperator, Function as _, FunctionSubst,
};
use oxidd_core::util::AllocResult;
use oxidd_core::{Manager, ManagerRef};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::bits::{Circuit, Wire};
use super::{Attempt, Prover};
use crate::contract::Bit;
pub use build::Built;
use meter::Meter;
pub use room::limit_memory;
use store::{Function, Store};
pub use transition::{Product, Transition};
use upkeep::Upkeep;

/// Equal functions have equal diagrams. A diagram stays on the thread that made it.
#[derive(Clone, PartialEq, Eq)]
pub struct Diagram(Function, PhantomData<*const ()>);

impl Diagram {
    fn new(function: Function) -> Self {
        Self(function, PhantomData)
    }

    pub fn is_false(&self) -> bool {
        !self.0.satisfiable()
    }

    pub fn size(&self) -> usize {
        self.0.node_count()
    }
}

impl Not for &Diagram {
    type Output = Diagram;

    fn not(self) -> Diagram {
        Diagram::new(BooleanFunction::not(&self.0).expect("a negation takes no node"))
    }
}

pub struct Diagrams {
    store: Store,
    /// By the store's numbers for them.
    bits: IndexSet<Bit, FxBuildHasher>,
    upkeep: Upkeep,
    substitutions: u32,
    stays_on_its_thread: PhantomData<*const ()>,
}

impl Diagrams {
    /// Starts with the bits in `order`, and keeps to it up to `unsifted` nodes. Other bits are
    /// added at the bottom.
    pub fn new(p: &Prover, order: &[Bit], unsifted: usize) -> Self {
        let bits: IndexSet<Bit, _> = order.iter().copied().collect();
        let store = store::create(Meter::new(p));
        store.with_manager_exclusive(|tables| _ = tables.add_vars(bits.len() as u32));
        Self {
            upkeep: Upkeep::new(&store, unsifted),
            store,
            bits,
            substitutions: 0,
            stays_on_its_thread: PhantomData,
        }
    }

    fn meter<T>(&self, read: impl FnOnce(&Meter) -> T) -> T {
        (self.store).with_manager_shared(|tables| read(&store::cache(tables).meter))
    }

    /// Visits to nodes so far. Some seven million take a second.
    pub fn work(&self) -> u64 {
        self.meter(|meter| meter.work.get())
    }

    /// Operations fail once [`Self::work`] exceeds this.
    pub fn limit_work(&mut self, work: u64) {
        self.meter(|meter| meter.most_work.set(work));
    }

    pub fn keep_order_up_to(&mut self, nodes: usize) {
        self.upkeep.unsifted = nodes;
    }

    /// From the top level down.
    pub fn order(&self) -> Vec<Bit> {
        self.store.with_manager_shared(|tables| {
            let levels = 0..tables.num_levels();
            Vec::from_iter(levels.map(|level| self.bits[tables.level_to_var(level) as usize]))
        })
    }

    fn run(&mut self, operation: impl Fn() -> AllocResult<Function>) -> Attempt<Diagram> {
        let is_next = |number| self.bits[number as usize].is_next;
        self.upkeep
            .run(&self.store, &is_next, operation)
            .map(Diagram::new)
    }

    pub fn constant(&self, value: bool) -> Diagram {
        Diagram::new(self.store.with_manager_shared(|tables| match value {
            true => Function::t(tables),
            false => Function::f(tables),
        }))
    }

    fn number(&mut self, bit: Bit) -> u32 {
        let (number, is_new) = self.bits.insert_full(bit);
        if is_new {
            (self.store).with_manager_exclusive(|tables| _ = tables.add_vars(1));
        }
        number as u32
    }

    pub fn bit(&mut self, bit: Bit) -> Attempt<Diagram> {
        let (number, store) = (self.number(bit), self.store.clone());
        self.run(|| store.with_manager_shared(|tables| Function::var(tables, number)))
    }

    /// The conjunction of `bits`, which is how the quantifiers take a set.
    pub fn set(&mut self, bits: &[Bit]) -> Attempt<Diagram> {
        let mut set = self.constant(true);
        for &bit in bits.iter().rev() {
            let bit = self.bit(bit)?;
            set = self.and(&set, &bit)?;
        }
        Ok(set)
    }

    pub fn and(&mut self, a: &Diagram, b: &Diagram) -> Attempt<Diagram> {
        self.run(|| a.0.and(&b.0))
    }

    pub fn or(&mut self, a: &Diagram, b: &Diagram) -> Attempt<Diagram> {
        self.run(|| a.0.or(&b.0))
    }

    pub fn ite(&mut self, condition: &Diagram, a: &Diagram, b: &Diagram) -> Attempt<Diagram> {
        self.run(|| condition.0.ite(&a.0, &b.0))
    }

    pub fn exists(&mut self, set: &Diagram, f: &Diagram) -> Attempt<Diagram> {
        self.run(|| f.0.exists(&set.0))
    }

    pub fn forall(&mut self, set: &Diagram, f: &Diagram) -> Attempt<Diagram> {
        self.run(|| f.0.forall(&set.0))
    }

    /// Never builds the conjunction itself.
    pub fn exists_both(&mut self, set: &Diagram, a: &Diagram, b: &Diagram) -> Attempt<Diagram> {
        self.run(|| a.0.apply_exists(BooleanOperator::And, &b.0, &set.0))
    }

    /// `f` where the conjunction of `literals` holds.
    pub fn cofactor(&mut self, f: &Diagram, literals: &Diagram) -> Attempt<Diagram> {
        self.run(|| f.0.restrict(&literals.0))
    }

    /// Replaces bits by diagrams, all at once.
    pub fn compose(&mut self, f: &Diagram, images: &[(Bit, Diagram)]) -> Attempt<Diagram> {
        self.substitutions += 1;
        let images = Images {
            id: self.substitutions,
            pairs: (images.iter().map(|(bit, f)| (self.number(*bit), &f.0))).collect(),
        };
        self.run(|| f.0.substitute(&images))
    }

    pub fn rename(
        &mut self,
        f: &Diagram,
        pairs: impl Iterator<Item = (Bit, Bit)>,
    ) -> Attempt<Diagram> {
        let images = pairs.map(|(old, new)| Ok((old, self.bit(new)?)));
        let images = images.collect::<Attempt<Vec<_>>>()?;
        self.compose(f, &images)
    }

    /// Agrees with `f` wherever `care` holds, and is no larger.
    pub fn simplify(&mut self, f: &Diagram, care: &Diagram) -> Attempt<Diagram> {
        let simpler = self.run(|| {
            f.0.with_manager_shared(|tables, edge| {
                let edge = walk::simplify(tables, edge, care.0.as_edge(tables))?;
                Ok(Function::from_edge(tables, edge))
            })
        })?;
        Ok(if simpler.size() < f.size() {
            simpler
        } else {
            f.clone()
        })
    }

    /// The bits that `f` depends on, from the top level down.
    pub fn support(&self, f: &Diagram) -> Vec<Bit> {
        let mut is_read = vec![false; self.bits.len()];
        f.0.with_manager_shared(|tables, edge| {
            walk::levels(tables, edge, |level| is_read[level as usize] = true);
        });
        let bits = self.order().into_iter().zip(is_read);
        bits.filter_map(|(bit, is_read)| is_read.then_some(bit))
            .collect()
    }

    /// Copies `f` into `circuit`, where it takes less room and does not slow reordering.
    pub fn to_wire(&self, f: &Diagram, circuit: &mut Circuit) -> Wire {
        let mut pins = vec![None; self.bits.len()];
        f.0.with_manager_shared(|tables, edge| {
            let mut gate = |level, [high, low]: [Wire; 2]| {
                let number = tables.level_to_var(level) as usize;
                let pin = *pins[number].get_or_insert_with(|| circuit.pin(self.bits[number]));
                circuit.ite(pin, high, low)
            };
            walk::fold(
                tables,
                edge,
                Wire::TRUE,
                &mut gate,
                &mut FxHashMap::default(),
            )
        })
    }
}

/// OxiDD's own kind is numbered across threads, which would make the work differ between runs.
struct Images<'a> {
    id: u32,
    pairs: Vec<(u32, &'a Function)>,
}

impl<'a> oxidd_core::util::Substitution for Images<'a> {
    type Replacement = &'a Function;

    fn id(&self) -> u32 {
        self.id
    }

    fn pairs(&self) -> impl ExactSizeIterator<Item = (u32, &'a Function)> {
        self.pairs.iter().copied()
    }
}
