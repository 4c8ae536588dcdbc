//! Runs an implementation beside its contract, with no solver.
//!
//! Values are put into terms, which fold. What only the environment has stays a variable, so an
//! assumption counts as broken only if it is false whatever that is.

use dashu_base::BitTest;
use dashu_int::IBig;

use super::plan::at_step;
use super::sight::is_visible;
use crate::contract::{
    Assignment, Bounds, Contract, Interval, Port, PortKind, Sort, Term, Terms, Value, VariableKind,
};
use crate::outcome::Machine;
use crate::syntax::limits::NUMBER_BITS;

#[derive(Clone)]
pub struct Simulation<'a> {
    contract: &'a Contract,
    machine: &'a Machine,
    terms: Terms,
    /// The registers whose values are known. `None` before the first step.
    state: Option<Assignment>,
}

/// What one step gives.
pub struct Played {
    /// For [`Simulation::outputs`]. One is `None` if it rests on a division by zero.
    pub outputs: Vec<Option<Value>>,
    /// The numbers of the assumptions, and of the guarantees, that are false.
    pub broken_assumptions: Vec<usize>,
    pub broken_guarantees: Vec<usize>,
}

fn signals(contract: &Contract, is_wanted: fn(&Port) -> bool) -> Vec<usize> {
    let ports = contract
        .interface
        .ports
        .iter()
        .filter(|port| is_wanted(port));
    ports.flat_map(|port| port.signals.clone()).collect()
}

impl<'a> Simulation<'a> {
    pub fn new(contract: &'a Contract, machine: &'a Machine) -> Self {
        Self {
            contract,
            machine,
            terms: machine.terms.clone(),
            state: None,
        }
    }

    /// The signals that a step needs values for. A constant takes its value at the first step.
    pub fn inputs(&self) -> Vec<usize> {
        signals(self.contract, is_visible)
    }

    pub fn outputs(&self) -> Vec<usize> {
        signals(self.contract, |port| port.kind == PortKind::Output)
    }

    /// `false` or 0 for each, or the nearest integer within the bounds that are assumed of it.
    pub fn first_inputs(&self) -> Vec<Value> {
        let Contract { terms, signals, .. } = self.contract;
        let assumed = self.contract.assumptions.iter().map(|one| one.term);
        let mut bounds = Bounds::new(terms, [], &Vec::from_iter(assumed));
        let value = |at: usize| match terms.sort(signals[at].term) {
            Sort::Int if signals[at].members.is_empty() && signals[at].cast.is_none() => {
                let Interval { low, high } = bounds.of(terms, signals[at].term);
                let above = low.unwrap_or_default().max(IBig::ZERO);
                Value::Number(high.into_iter().fold(above, Ord::min).into())
            }
            sort => Value::simplest(sort),
        };
        self.inputs().into_iter().map(value).collect()
    }

    /// `None` if a number has grown too long to go on with.
    pub fn step(&mut self, inputs: &[Value]) -> Option<Played> {
        let (contract, own_inputs, outputs) = (self.contract, self.inputs(), self.outputs());
        let (terms, mut now) = (&mut self.terms, at_step(self.state.is_none()));
        for (signal, value) in own_inputs.into_iter().zip(inputs) {
            let leaf = contract.signals[signal].term;
            now.insert(leaf, terms.constant(value.clone(), terms.sort(leaf)));
        }
        for &(register, value) in self.state.iter().flatten() {
            now.insert(register, value);
        }
        for &(output, value) in &self.machine.outputs {
            let value = now.apply(terms, value);
            now.insert(output, value);
        }
        let registers = (contract.variables.iter()).filter_map(|variable| match variable.kind {
            VariableKind::Register { next } => Some((variable.term, next)),
            _ => None,
        });
        let registers = registers.chain(self.machine.memory.iter().copied());
        let mut state: Assignment = registers.map(|(r, t)| (r, now.apply(terms, t))).collect();
        state.retain(|&(_, value)| terms.as_constant(value).is_some());
        let mut numbers = state
            .iter()
            .filter_map(|&(_, value)| terms.as_number(value));
        if numbers.any(|n| n.numerator().bit_len().max(n.denominator().bit_len()) > NUMBER_BITS) {
            return None;
        }
        self.state = Some(state);
        let [broken_assumptions, broken_guarantees] = [&contract.assumptions, &contract.guarantees]
            .map(|all| {
                let is_broken = |&at: &usize| now.apply(terms, all[at].term) == Term::FALSE;
                (0..all.len()).filter(is_broken).collect()
            });
        let output = |signal: usize| {
            let value = now.apply(terms, contract.signals[signal].term);
            terms.as_constant(value).cloned()
        };
        Some(Played {
            outputs: outputs.into_iter().map(output).collect(),
            broken_assumptions,
            broken_guarantees,
        })
    }
}
