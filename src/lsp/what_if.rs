//! `viable/whatIf`: a stuck trace, played again with the user's own outputs.
//!
//! Nothing is kept between two requests. Each has all the choices so far, which are played in the
//! order of their steps.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde_json::json;

use super::errand::Errands;
use super::extensions::WhatIfParams;
use super::handlers::traces;
use super::view::View;
use crate::contract::{Contract, Value};
use crate::ide::Stuck;
use crate::outcome::{Answer, Options, Outcome, Trace, Verdict, WhatIf};
use crate::report::{self, neutralise, read_value};

pub struct Replay {
    contract: Arc<Contract>,
    guarantees: Vec<usize>,
    trace: Trace,
    /// By step, each signal with its value.
    choices: BTreeMap<usize, Vec<(usize, Value)>>,
    options: Options,
}

impl Replay {
    pub fn new(view: &View, asked: &WhatIfParams, options: Options) -> Result<Self, String> {
        let stuck = traces::find(view, asked)?;
        let (contract, mut choices) = (stuck.contract, BTreeMap::<_, Vec<_>>::new());
        for choice in &asked.choices {
            let (name, text) = (&choice.signal, &choice.value);
            let (at, signal) = (contract.signals.iter().enumerate())
                .find(|(_, one)| one.name == *name && traces::is_chosen_output(contract, one))
                .ok_or(format!("`{name}` is no output that the component picks."))?;
            let value = read_value(contract, signal, text)
                .ok_or(format!("`{text}` is no value of `{name}`."))?;
            let at_step = choices.entry(choice.step).or_default();
            at_step.retain(|&(other, _)| other != at);
            at_step.push((at, value));
        }
        Ok(Self {
            contract: Arc::clone(contract),
            guarantees: stuck.guarantees.iter().map(|&(at, _)| at).collect(),
            trace: stuck.trace.clone(),
            choices,
            options,
        })
    }

    /// Waits for a worker of its own. It stops at the first outputs that break a guarantee.
    pub fn play(&self, is_cancelled: impl Fn() -> bool) -> Result<Answer, String> {
        let mut errands = Errands::new();
        let mut answer = Answer {
            trace: self.trace.clone(),
            broken: None,
        };
        for (&step, choices) in &self.choices {
            let asked = WhatIf::new(&self.guarantees, &answer.trace, step, choices.clone()).ok_or(
                format!("The trace cannot be played again from step {step}."),
            )?;
            let options = Options {
                what_if: Some(asked),
                ..self.options.clone()
            };
            let mut outcome = errands.run(&self.contract, options, &is_cancelled)?;
            answer = outcome
                .answer
                .take()
                .ok_or_else(|| why_unanswered(&outcome))?;
            if answer.broken.is_some() {
                break;
            }
        }
        Ok(answer)
    }

    /// As an element of `viable/traces`, with the names of the guarantees that are `broken`.
    pub fn describe(
        &self,
        view: &View,
        asked: &WhatIfParams,
        answer: &Answer,
    ) -> Result<serde_json::Value, String> {
        let stuck = traces::find(view, asked)?;
        if !Arc::ptr_eq(stuck.contract, &self.contract) {
            return Err("The text has changed meanwhile.".into());
        }
        let trace = &answer.trace;
        let mut described = traces::describe(view, &Stuck { trace, ..stuck });
        let name = |&at: &usize| neutralise(&self.contract.guarantees[at].name);
        let broken = (answer.broken.as_ref()).map(|all| Vec::from_iter(all.iter().map(name)));
        described["broken"] = json!(broken);
        Ok(described)
    }
}

fn why_unanswered(outcome: &Outcome) -> String {
    let why = match (outcome.notes.first(), &outcome.verdict) {
        (Some(note), _) => note,
        (None, Some(Verdict::Unknown(reason))) => report::reason(reason),
        _ => "the worker gave none",
    };
    format!("There is no answer: {why}")
}
