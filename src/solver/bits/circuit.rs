//! Boolean circuits with one kind of gate. Equal gates are stored once.

use std::ops::Not;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::contract::Bit;

/// A gate's value, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Wire(u32);

impl Wire {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn constant(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    /// The number of its gate.
    pub fn index(self) -> usize {
        self.0 as usize >> 1
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// The gate's own value.
    pub fn plain(self) -> Self {
        Self(self.0 & !1)
    }
}

impl Not for Wire {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Gate {
    True,
    Pin(Bit),
    /// If, then, else.
    Ite([Wire; 3]),
}

pub struct Circuit {
    gates: IndexSet<Gate, FxBuildHasher>,
}

impl Default for Circuit {
    fn default() -> Self {
        Self {
            gates: [Gate::True].into_iter().collect(),
        }
    }
}

impl Circuit {
    pub fn size(&self) -> usize {
        self.gates.len()
    }

    pub fn gate(&self, wire: Wire) -> Gate {
        self.gates[wire.index()]
    }

    pub fn operands(&self, wire: Wire) -> &[Wire] {
        match &self.gates[wire.index()] {
            Gate::Ite(operands) => operands,
            _ => &[],
        }
    }

    /// The gates that `roots` are made of, depth first, without entering the `known` ones.
    pub fn cone(&self, roots: &[Wire], known: impl Fn(Wire) -> bool) -> Vec<Wire> {
        let mut pending: Vec<_> = roots.iter().rev().map(|w| (w.plain(), false)).collect();
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        while let Some((gate, has_operands)) = pending.pop() {
            if has_operands {
                found.push(gate);
            } else if !known(gate) && seen.insert(gate) {
                pending.push((gate, true));
                pending.extend(self.operands(gate).iter().map(|w| (w.plain(), false)));
            }
        }
        found
    }

    /// Wires whose conjunction is that of `roots`.
    pub fn conjuncts(&self, roots: &[Wire]) -> Vec<Wire> {
        let mut pending: Vec<Wire> = roots.iter().rev().copied().collect();
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        while let Some(wire) = pending.pop() {
            let signed = |branch: Wire| if wire.is_negated() { !branch } else { branch };
            match *self.operands(wire) {
                _ if wire == Wire::TRUE || !seen.insert(wire) => {}
                [c, a, b] if signed(b) == Wire::FALSE => pending.extend([signed(a), c]),
                [c, a, b] if signed(a) == Wire::FALSE => pending.extend([signed(b), !c]),
                _ => found.push(wire),
            }
        }
        found
    }

    fn intern(&mut self, gate: Gate) -> Wire {
        Wire((self.gates.insert_full(gate).0 as u32) << 1)
    }

    pub fn pin(&mut self, bit: Bit) -> Wire {
        self.intern(Gate::Pin(bit))
    }

    pub fn ite(&mut self, c: Wire, a: Wire, b: Wire) -> Wire {
        if c.is_negated() {
            return self.ite(!c, b, a);
        }
        let a = if a.plain() == c {
            Wire::constant(a == c)
        } else {
            a
        };
        let b = if b.plain() == c {
            Wire::constant(b != c)
        } else {
            b
        };
        match (a, b) {
            _ if c == Wire::TRUE || a == b => a,
            (Wire::TRUE, Wire::FALSE) => c,
            (Wire::FALSE, Wire::TRUE) => !c,
            _ if a.is_negated() => !self.intern(Gate::Ite([c, !a, !b])),
            _ => self.intern(Gate::Ite([c, a, b])),
        }
    }

    pub fn and(&mut self, a: Wire, b: Wire) -> Wire {
        self.ite(a.min(b), a.max(b), Wire::FALSE)
    }

    pub fn or(&mut self, a: Wire, b: Wire) -> Wire {
        !self.and(!a, !b)
    }

    pub fn xor(&mut self, a: Wire, b: Wire) -> Wire {
        self.ite(a.min(b), !a.max(b), a.max(b))
    }

    pub fn all(&mut self, wires: impl IntoIterator<Item = Wire>) -> Wire {
        (wires.into_iter()).fold(Wire::TRUE, |all, wire| self.and(all, wire))
    }

    pub fn any(&mut self, wires: impl IntoIterator<Item = Wire>) -> Wire {
        !self.all(wires.into_iter().map(Wire::not))
    }
}
