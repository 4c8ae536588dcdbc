//! The scalars that the user has names for.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Lowerer, Lowering, Value};
use crate::contract::{Clause, Contract, Member, Role, Signal, Term, VariableKind};
use crate::source::{Code, Diagnostic, Span};
use crate::typing::types::Type;

impl Lowerer<'_> {
    pub fn add_signals(
        &mut self,
        name: String,
        value: &Value,
        role: Role,
        writable: bool,
    ) -> Lowering<()> {
        let member = |name: &str| Member {
            name: name.to_owned(),
            spelling: name.to_owned(),
        };
        let members: Vec<Member> = match &value.ty {
            Type::Enum(named) => named.members.iter().map(|name| member(name)).collect(),
            _ => Vec::new(),
        };
        self.spend(1 + members.len() + name.len() / 64)?;
        if value.ty.as_compound().is_some() {
            return (0..value.ty.count()).try_for_each(|at| {
                let name = format!("{name}{}", value.ty.selector(at));
                self.add_signals(name, &value.part(at), role, writable)
            });
        }
        self.contract.signals.push(Signal {
            name,
            term: value.term(),
            role,
            writable: writable && !matches!(value.ty, Type::Machine(_)),
            members,
        });
        Ok(())
    }
}

pub fn assumptions_on_outputs(contract: &Contract) -> Vec<Diagnostic> {
    // Operands come first in a cone, so one pass finds an output under each term.
    let mut outputs: Vec<Option<Term>> = vec![None; contract.terms.size()];
    for term in contract
        .terms
        .cone(contract.assumptions.iter().map(|clause| clause.term))
    {
        let is_output = contract
            .variable(term)
            .is_some_and(|v| v.kind == VariableKind::Output);
        let mut operands = contract.terms.operands(term).iter();
        outputs[term.index()] = is_output
            .then_some(term)
            .or_else(|| operands.find_map(|t| outputs[t.index()]));
    }
    let signals = contract
        .signals
        .iter()
        .filter(|signal| signal.role == Role::Output);
    let names: FxHashMap<Term, &str> = signals.map(|signal| (signal.term, &*signal.name)).collect();
    let mut seen: FxHashSet<Span> = FxHashSet::default();
    let warn = |clause: &Clause| {
        let name = names
            .get(&outputs[clause.term.index()]?)
            .filter(|_| seen.insert(clause.span))?;
        let message = format!("this assumption reads the output `{name}` in the current step");
        let hint = "an input is then legal if some output satisfies it, and the component must \
                    keep it true; `pre` reads the step before";
        Some(Diagnostic::warning(Code::AssumptionOnOutput, clause.span, message).with_hint(hint))
    };
    contract.assumptions.iter().filter_map(warn).collect()
}
