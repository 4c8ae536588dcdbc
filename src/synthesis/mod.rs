//! Turns the proof of a realizable contract into an implementation. `docs/synthesis.md` has the
//! steps.
//!
//! Nothing here needs trust up to the Lustre text, which is read back and checked like any proof.

mod blind;
mod c;
mod host;
mod listing;
mod lustre;
mod names;
mod plan;
mod polish;
mod read_back;
mod sight;
mod simulate;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use crate::contract::{Contract, Strategy};
use crate::engine::{Decider, Decision, Question, Rules};
use crate::outcome::{Implementation, Options, Order, Reason, Refusal, Target};
use crate::solver::{Prover, Stop};
use host::Surroundings;
pub use host::order;
use listing::Listing;
use plan::Plan;
use sight::Labels;
pub use simulate::{Played, Simulation};

/// The share of the time that may go into making the code plainer.
const POLISHING_SHARE: f64 = 0.4;
/// Of the rest, that which may go into checking the plainer code.
const FIRST_CHECK_SHARE: f64 = 0.6;

/// `strategy` must be a proof for `rules`, which are those of `contract`. The terms of `p` grow.
pub fn implement(
    p: &mut Prover,
    (contract, rules): (&Contract, &Rules),
    strategy: &Strategy,
    options: &Options,
    order: &Order,
) -> Result<Arc<Implementation>, Refusal> {
    let mut job = Job {
        contract,
        rules,
        options,
        labels: Labels::of(contract),
    };
    let surroundings = Surroundings::new(order.host.as_ref());
    let found = Plan::new(&mut p.terms, rules, strategy);
    let polished = job.polished(p, found.clone());
    // The proof may suit its own strategy so much better that only that one can be checked.
    let plans = match job.hidden_reads(&mut p.terms, &polished).is_empty() {
        true => [polished, found],
        false => {
            let blind = job.without_hidden_reads(p, &polished)?;
            [job.polished(p, blind.clone()), blind]
        }
    };
    let write = |p: &mut Prover, plan: &Plan| {
        let listing = Listing::new(&mut p.terms, contract, plan, &job.labels);
        let node = lustre::write(&listing, &surroundings);
        let machine = read_back::check(p, rules, &listing, &node, &surroundings)?;
        let (name, text) = match order.target {
            Target::Lustre => (node.name, node.text),
            Target::C => (node.name, c::write(&p.terms, &listing)),
        };
        Ok(Arc::new(Implementation {
            name,
            text,
            machine,
        }))
    };
    if plans[0].outputs == plans[1].outputs {
        return write(p, &plans[0]);
    }
    (p.sharing_time(FIRST_CHECK_SHARE, |p| write(p, &plans[0]))).or_else(|refusal: Refusal| {
        tracing::info!("the plainer implementation is dropped: {}", refusal.why);
        write(p, &plans[1])
    })
}

/// For a contract whose verdict rests on a game with other rules, for the sake of its open calls.
/// A component that never looks at their results is right whichever way those are picked.
pub fn implement_around_calls(
    p: &mut Prover,
    contract: &Contract,
    options: &Options,
    order: &Order,
) -> Result<Arc<Implementation>, Refusal> {
    let rules = Rules::new(&mut p.terms, contract);
    match decide(p, options, &rules) {
        Decision::Realizable(_, strategy) => {
            implement(p, (contract, &rules), &strategy, options, order)
        }
        Decision::Unrealizable(_) => Err(Refusal {
            why: "the strategy relies on what a callee without a body answers".into(),
            remedy: Some("give the callee a body, or make its results inputs".into()),
        }),
        Decision::Unknown { stop, .. } => Err(stop.into()),
    }
}

struct Job<'a> {
    contract: &'a Contract,
    rules: &'a Rules,
    options: &'a Options,
    labels: Labels,
}

impl Job<'_> {
    fn polished(&mut self, p: &mut Prover, plan: Plan) -> Plan {
        p.sharing_time(POLISHING_SHARE, |p| {
            polish::run(p, self.contract, &mut self.labels, plan)
        })
    }
}

/// The user's choice of an engine is for the verdict alone.
fn decide(p: &mut Prover, options: &Options, rules: &Rules) -> Decision {
    let mut decider = Decider::new(options);
    decider.use_portfolio();
    decider.decide(p, Question::new(rules, &rules.all_clauses()), &|_| {})
}

impl From<Stop> for Refusal {
    fn from(stop: Stop) -> Self {
        let (why, remedy) = match stop.into_reason() {
            Reason::Nonlinear => ("a nonlinear term kept it from being checked".into(), None),
            Reason::Solver(why) => (format!("its check failed: {why}"), None),
            _ => ("the time ran out".into(), Some("allow more time".into())),
        };
        Self { why, remedy }
    }
}
