//! A run of an implementation, as a panel draws it. Each request has all the inputs so far.

use std::collections::BTreeMap;

use serde_json::json;

use super::traces::shape;
use crate::contract::{Clause, Contract, Value};
use crate::lsp::view::View;
use crate::outcome::Machine;
use crate::report::{neutralise, read_value, show_value};
use crate::synthesis::{Played, Simulation};

const MOST_STEPS: usize = 1000;

pub struct Run {
    inputs: Vec<usize>,
    outputs: Vec<usize>,
    steps: Vec<(Vec<Value>, Played)>,
}

/// An input that a step does not set keeps its value.
pub fn play(
    contract: &Contract,
    machine: &Machine,
    steps: &[BTreeMap<String, String>],
) -> Result<Run, String> {
    if steps.len() > MOST_STEPS {
        return Err(format!("A simulation has at most {MOST_STEPS} steps."));
    }
    let mut simulation = Simulation::new(contract, machine);
    let (inputs, outputs) = (simulation.inputs(), simulation.outputs());
    let (mut values, mut played) = (simulation.first_inputs(), Vec::new());
    for (step, settings) in steps.iter().enumerate() {
        for (name, text) in settings {
            let at = (inputs
                .iter()
                .position(|&at| contract.signals[at].name == *name))
            .ok_or(format!("`{name}` is no input."))?;
            let signal = &contract.signals[inputs[at]];
            let value = read_value(contract, signal, text)
                .ok_or(format!("`{text}` is no value of `{name}`."))?;
            if step > 0 && contract.is_constant(signal.term) && value != values[at] {
                return Err(format!("`{name}` is a constant: set it at step 0."));
            }
            values[at] = value;
        }
        let result = (simulation.step(&values)).ok_or(format!(
            "At step {step}, a number grows too long to go on with."
        ))?;
        played.push((values.clone(), result));
    }
    Ok(Run {
        inputs,
        outputs,
        steps: played,
    })
}

pub fn describe(view: &View, contract: &Contract, run: &Run) -> serde_json::Value {
    let row = |signal: usize, role: &str, values: Vec<Option<&Value>>| {
        let signal = &contract.signals[signal];
        let values = (values.into_iter()).map(|value| Some(show_value(contract, signal, value?)));
        json!({
            "name": signal.name,
            "role": role,
            "shape": shape(contract, signal),
            "members": Vec::from_iter(signal.members.iter().map(|member| &member.name)),
            "constant": contract.is_constant(signal.term),
            "values": Vec::from_iter(values),
        })
    };
    let steps = || run.steps.iter();
    let inputs = (run.inputs.iter().enumerate())
        .map(|(at, &signal)| row(signal, "input", steps().map(|s| s.0.get(at)).collect()));
    let outputs = run.outputs.iter().enumerate().map(|(at, &signal)| {
        let values = steps().map(|step| step.1.outputs[at].as_ref());
        row(signal, "output", values.collect())
    });
    let mut locator = view.locator();
    let mut named = |clauses: &[Clause], chosen: &[usize]| {
        Vec::from_iter(chosen.iter().map(|&at| {
            let Clause { name, span, .. } = &clauses[at];
            json!({"name": neutralise(name), "location": locator.location(*span)})
        }))
    };
    let broken = steps().map(|(_, played)| {
        json!({
            "assumptions": named(&contract.assumptions, &played.broken_assumptions),
            "guarantees": named(&contract.guarantees, &played.broken_guarantees),
        })
    });
    json!({
        "contract": neutralise(&contract.name),
        "broken": Vec::from_iter(broken),
        "signals": Vec::from_iter(inputs.chain(outputs)),
    })
}
