//! The first order of the bits. A walk through the circuit puts each new bit beside the last one
//! that it met, so words that are added or compared end up interleaved.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::encoding::Encoding;
use crate::contract::{Bit, Term};
use crate::solver::bits::{Circuit, Gate, Wire};

struct Walk<'a> {
    circuit: &'a Circuit,
    encoding: &'a Encoding,
    order: Vec<Bit>,
    /// The last bit that the walk met under each gate.
    last_under: FxHashMap<Wire, Bit>,
    /// Bits whose next values have not been walked.
    placed: Vec<Bit>,
}

/// In a game with counters, each bit of the state is followed by its next value.
pub fn by_structure(encoding: &Encoding) -> Vec<Bit> {
    let mut walk = Walk {
        circuit: &encoding.circuit,
        encoding,
        order: Vec::new(),
        last_under: FxHashMap::default(),
        placed: Vec::new(),
    };
    for step in encoding.steps.iter().rev() {
        let clauses = [&step.meetings[..], &step.guarantees, &step.assumptions].concat();
        for root in clauses {
            walk.visit(root, None);
        }
        while let Some(bit) = walk.placed.pop() {
            if let Some(&next) = step.next.get(&bit) {
                walk.visit(next, Some(bit));
            }
        }
        for &next in step.next.values() {
            walk.visit(next, None);
        }
    }
    let mut order = most_significant_first(walk.order);
    let hubs = hubs(encoding);
    order.sort_by_key(|bit| !hubs.contains(&bit.of));
    let has_next = |bit: &Bit| encoding.has_counters() && encoding.steps[1].next.contains_key(bit);
    let with_next = |bit: Bit| [bit].into_iter().chain(has_next(&bit).then(|| bit.next()));
    order.into_iter().flat_map(with_next).collect()
}

/// The narrow variables that steer most of several counters, and the registers that follow them.
/// With these on top, each counter's step is a small matter of its own.
fn hubs(encoding: &Encoding) -> BTreeSet<Term> {
    let circuit = &encoding.circuit;
    let reads = |&register: &Term| {
        let next = encoding
            .bits(register)
            .into_iter()
            .map(|bit| encoding.steps[1].next[&bit]);
        let cone = circuit.cone(&Vec::from_iter(next), |_| false).into_iter();
        let pins = cone.filter_map(|gate| match circuit.gate(gate) {
            Gate::Pin(bit) => Some(bit.of).filter(|&leaf| leaf != register),
            _ => None,
        });
        (register, BTreeSet::from_iter(pins))
    };
    let counters = encoding
        .registers
        .iter()
        .filter(|&&register| encoding.bits(register).len() > 1);
    let counters: Vec<_> = counters.map(reads).collect();
    let mut readers: BTreeMap<Term, usize> = BTreeMap::new();
    for &leaf in counters.iter().flat_map(|(_, read)| read) {
        *readers.entry(leaf).or_default() += 1;
    }
    let is_narrow = |leaf: Term| !encoding.is_wide(leaf);
    readers.retain(|&leaf, &mut count| count > 2.max(counters.len() / 2) && is_narrow(leaf));
    let follows = |(register, read): &(Term, BTreeSet<Term>)| {
        let follows = read.len() == 1 && read.iter().all(|leaf| readers.contains_key(leaf));
        (follows && is_narrow(*register)).then_some(*register)
    };
    counters
        .iter()
        .filter_map(follows)
        .chain(readers.keys().copied())
        .collect()
}

impl Walk<'_> {
    fn visit(&mut self, root: Wire, mut last: Option<Bit>) {
        // New bits wait here until the walk has met an old one.
        let mut waiting: Vec<Bit> = Vec::new();
        let mut pending = vec![(root.plain(), false)];
        while let Some((gate, is_done)) = pending.pop() {
            if is_done {
                let own = match self.circuit.gate(gate) {
                    Gate::Pin(bit) => Some(bit),
                    _ => last.or(waiting.last().copied()),
                };
                self.last_under.extend(own.map(|bit| (gate, bit)));
            } else if let Some(&old) = self.last_under.get(&gate) {
                if waiting.contains(&old) {
                    continue;
                }
                last = Some(old);
                for bit in waiting.drain(..) {
                    last = last.map(|last| self.put_beside(last, bit));
                }
            } else if gate != Wire::TRUE {
                pending.push((gate, true));
                let operands = self.circuit.operands(gate).iter().rev();
                pending.extend(operands.map(|wire| (wire.plain(), false)));
                if let Gate::Pin(bit) = self.circuit.gate(gate) {
                    self.placed.push(bit);
                    match last {
                        Some(old) => last = Some(self.put_beside(old, bit)),
                        None => waiting.push(bit),
                    }
                }
            }
        }
        self.order.extend(waiting);
    }

    /// Only a wide variable goes between the bits of another. A narrow one goes above a wide one,
    /// since it is more likely to steer it.
    fn put_beside(&mut self, old: Bit, new: Bit) -> Bit {
        let is_wide = |bit: Bit| self.encoding.is_wide(bit.of);
        let mut order = self.order.iter();
        let at = match (is_wide(old), is_wide(new)) {
            (true, true) => order.position(|&bit| bit == old).map(|at| at + 1),
            (true, false) => order.position(|bit| bit.of == old.of),
            (false, _) => order.rposition(|bit| bit.of == old.of).map(|at| at + 1),
        };
        self.order.insert(at.unwrap_or(self.order.len()), new);
        if is_wide(old) && !is_wide(new) {
            old
        } else {
            new
        }
    }
}

/// Sorts the bits of each variable among the places that they have.
fn most_significant_first(order: Vec<Bit>) -> Vec<Bit> {
    let mut sorted = order.clone();
    sorted.sort_unstable();
    let mut words: BTreeMap<Term, Vec<Bit>> = BTreeMap::new();
    sorted
        .into_iter()
        .for_each(|bit| words.entry(bit.of).or_default().push(bit));
    (order.iter())
        .filter_map(|bit| words.get_mut(&bit.of)?.pop())
        .collect()
}
