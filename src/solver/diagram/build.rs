//! From the wires of a circuit to diagrams.

use rustc_hash::FxHashMap;

use super::{Diagram, Diagrams};
use crate::solver::Attempt;
use crate::solver::bits::{Circuit, Gate, Wire};

/// For how many calls a diagram is remembered after its last use.
const MEMORY: u32 = 12;

/// The diagrams that the next calls are likely to need: those of the latest roots, and those at
/// which new gates join older ones.
#[derive(Default)]
pub struct Built {
    kept: FxHashMap<Wire, (Diagram, u32)>,
    was_built: Vec<bool>,
    calls: u32,
}

impl Diagrams {
    pub fn of_wire(&mut self, circuit: &Circuit, root: Wire) -> Attempt<Diagram> {
        Ok(self
            .of_wires(circuit, &[root], &mut Built::default())?
            .remove(0))
    }

    /// A gate's diagram is dropped as soon as its last reader is built.
    pub fn of_wires(
        &mut self,
        circuit: &Circuit,
        roots: &[Wire],
        built: &mut Built,
    ) -> Attempt<Vec<Diagram>> {
        built.calls += 1;
        built.was_built.resize(circuit.size(), false);
        let cone = circuit.cone(roots, |gate| built.kept.contains_key(&gate));
        let mut readers: FxHashMap<Wire, u32> = FxHashMap::default();
        let operands = cone.iter().flat_map(|&gate| circuit.operands(gate));
        for wire in operands.chain(roots) {
            *readers.entry(wire.plain()).or_default() += 1;
        }
        let mut values = FxHashMap::default();
        for (gate, (value, used)) in &mut built.kept {
            if readers.contains_key(gate) {
                values.insert(*gate, value.clone());
                *used = built.calls;
            }
        }
        built
            .kept
            .retain(|_, (_, used)| built.calls - *used < MEMORY);
        let read = |values: &FxHashMap<Wire, Diagram>, wire: Wire| match wire.is_negated() {
            true => !&values[&wire.plain()],
            false => values[&wire].clone(),
        };
        for &gate in &cone {
            let value = match circuit.gate(gate) {
                Gate::True => self.constant(true),
                Gate::Pin(bit) => self.bit(bit)?,
                Gate::Ite(operands) => {
                    let [condition, a, b] = operands.map(|wire| read(&values, wire));
                    self.ite(&condition, &a, &b)?
                }
            };
            values.insert(gate, value);
            for operand in circuit.operands(gate).iter().map(|wire| wire.plain()) {
                if built.was_built[operand.index()] && !built.was_built[gate.index()] {
                    (built.kept).insert(operand, (values[&operand].clone(), built.calls));
                }
                let left = readers.entry(operand).and_modify(|count| *count -= 1);
                if *left.or_default() == 0 {
                    values.remove(&operand);
                }
            }
        }
        cone.iter()
            .for_each(|gate| built.was_built[gate.index()] = true);
        for root in roots.iter().map(|root| root.plain()) {
            built
                .kept
                .insert(root, (values[&root].clone(), built.calls));
        }
        Ok(roots.iter().map(|&root| read(&values, root)).collect())
    }
}
