//! Reads a node's text as any other source, and has the proof checker judge it.
//!
//! The contract gains the node's registers, and one guarantee for each output: that it has the
//! value which the node computes. The node is the only component that can keep those. So if that
//! contract is realizable, the node keeps the rest too. The plan only supplies the proof.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::host::Surroundings;
use super::listing::Listing;
use super::lustre::{Node, operand_key};
use super::plan::{Outputs, Plan, add_register, at_step, equations, in_order, inlined};
use super::sight::{is_visible, scalars};
use crate::contract::{
    self, Assignment, Choice, Contract, Number, Proof, Role, Strategy, Term, Terms, Variable,
    VariableKind,
};
use crate::outcome::{Machine, Refusal};
use crate::proof::{Checker, Rejection, Rules};
use crate::solver::Prover;

pub fn check(
    p: &mut Prover,
    rules: &Rules,
    listing: &Listing,
    node: &Node,
    surroundings: &Surroundings,
) -> Result<Machine, Refusal> {
    tracing::trace!("reading back:\n{}", node.text);
    let (contract, plan) = (listing.contract, listing.plan);
    let unreadable = |why: String| Refusal {
        why: format!("the node could not be read back: {why}"),
        remedy: None,
    };
    let (lowered, text) = surroundings.read(node).map_err(unreadable)?;
    let link = |terms: &mut Terms| {
        let linked = Linked::new(terms, contract, &lowered, &node.ports);
        linked.ok_or_else(|| unreadable("its inputs and outputs are not the contract's".into()))
    };
    let linked = link(&mut p.terms)?;

    let mut bound = rules.clone();
    for (register, next) in plan.registers().chain(linked.memory.clone()) {
        if !rules.variables.contains_key(&register) {
            add_register(&mut bound, register, next);
        }
    }
    (bound.variables).extend(linked.undefined.iter().map(|one| (one.term, one.clone())));
    (bound.guarantees).extend(equations(&mut p.terms, &linked.outputs));

    let mut strategy = strategy(&mut p.terms, plan);
    let twins = lowered.interface.delays.iter().filter_map(|(own, span)| {
        let twin = node.stored.get(&operand_key(text.slice(*span)))?;
        Some((*linked.images.get(own)?, *twin))
    });
    let twins = BTreeSet::from_iter(twins).into_iter().collect();
    strategy.basis.aliases.insert(0, twins);
    (strategy.basis.invariant).extend(taken_for_granted(&mut p.terms, listing));
    let proof = Proof::Realizable(strategy);
    match Checker::default().check(p, &bound, &bound.all_clauses(), &proof) {
        Ok(()) => {}
        Err(Rejection::Undecided(stop)) => return Err(stop.into()),
        Err(Rejection::Wrong(claim)) => {
            let why = format!("the node failed its check, which does not show that {claim}");
            return Err(Refusal { why, remedy: None });
        }
    }
    let mut terms = contract.terms.clone();
    let linked = link(&mut terms)?;
    Ok(Machine {
        terms,
        outputs: linked.outputs,
        memory: linked.memory,
    })
}

/// The node, over the contract's inputs.
#[derive(Default)]
struct Linked {
    /// What each term of the node has become.
    images: FxHashMap<Term, Term>,
    /// Each reads only those before it.
    outputs: Assignment,
    memory: Assignment,
    /// Results of a division by zero, which the environment picks.
    undefined: Vec<Variable>,
}

impl Linked {
    /// `names` are those that the contract's ports have in `node`.
    fn new(
        terms: &mut Terms,
        contract: &Contract,
        node: &Contract,
        names: &[String],
    ) -> Option<Self> {
        let mut linked = Self::default();
        let mut results = node.signals.iter().filter(|one| one.role == Role::Ghost);
        let mut outputs: FxHashMap<Term, Vec<Term>> = FxHashMap::default();
        let own_ports = node.interface.ports.iter();
        let own_ports: FxHashMap<_, _> = own_ports.map(|port| (&port.name, port)).collect();
        for (port, name) in contract.interface.ports.iter().zip(names) {
            let own = (own_ports.get(name)).map(|own| scalars(node, own));
            for (at, scalar) in scalars(contract, port).into_iter().enumerate() {
                let twin = match &own {
                    _ if port.kind == contract::PortKind::Output => {
                        let result = results.next()?.term;
                        outputs.entry(result).or_default().push(scalar);
                        result
                    }
                    Some(own) if is_visible(port) => {
                        linked.images.insert(*own.get(at)?, scalar);
                        own[at]
                    }
                    _ => continue,
                };
                (node.terms.sort(twin) == terms.sort(scalar)).then_some(())?;
            }
        }
        let own = node.variables.iter();
        let own = Vec::from_iter(own.filter(|one| !linked.images.contains_key(&one.term)));
        let mut stored = Assignment::new();
        for variable in own {
            let term = terms.fresh(node.terms.sort(variable.term));
            linked.images.insert(variable.term, term);
            match variable.kind {
                VariableKind::Register { next } => stored.push((term, next)),
                _ => linked.undefined.push(Variable {
                    term,
                    kind: VariableKind::Undefined,
                    domain: variable.domain.clone(),
                }),
            }
        }
        let roots = outputs.keys().copied().chain(stored.iter().map(|s| s.1));
        for term in node.terms.cone(roots) {
            let mut image = linked.image(terms, node, term);
            for &output in outputs.get(&term).into_iter().flatten() {
                linked.outputs.push((output, image));
                // What reads an output keeps doing so, as in the plan.
                image = terms.op(image).map_or(image, |_| output);
            }
            linked.images.insert(term, image);
        }
        let stored = stored.into_iter();
        linked.memory = (stored.map(|(register, next)| (register, linked.images[&next]))).collect();
        Some(linked)
    }

    fn image(&self, terms: &mut Terms, node: &Contract, term: Term) -> Term {
        match node.terms.node(term) {
            contract::Node::Constant(value, sort) => terms.constant(value.clone(), *sort),
            contract::Node::First => Term::FIRST,
            contract::Node::Variable(..) => self.images[&term],
            contract::Node::Apply(op, operands, _) => {
                let images = Vec::from_iter(operands.iter().map(|t| self.images[t]));
                terms.apply(*op, &images)
            }
        }
    }
}

/// Outputs are substituted, but for those that a diagram or a lemma speaks of.
fn strategy(terms: &mut Terms, plan: &Plan) -> Strategy {
    let mut strategy = Strategy {
        basis: plan.basis.clone(),
        ..Strategy::default()
    };
    for (step, lemmas) in plan.lemmas.iter().enumerate() {
        let mut now = at_step(step == 0);
        let values = plan.outputs.iter();
        let mut values: Outputs = values.map(|(&o, &v)| (o, now.apply(terms, v))).collect();
        let laid_out = (plan.basis.layouts.iter()).flat_map(|layout| layout.variables.clone());
        let spoken_of = lemmas.iter().flat_map(|lemma| [lemma.given, lemma.promise]);
        for output in in_order(terms, &values, laid_out.chain(spoken_of)).unwrap_or_default() {
            strategy.choices[step].extend(values.remove(&output).map(|value| Choice {
                given: Term::TRUE,
                promise: terms.equal(output, value),
                options: vec![vec![(output, value)]],
            }));
        }
        strategy.choices[step].extend(lemmas.iter().cloned());
        let mut inline = inlined(terms, &values).unwrap_or_default();
        let round = values.keys().map(|&o| (o, inline.apply(terms, o)));
        strategy.basis.definitions[step] = vec![round.collect()];
    }
    strategy
}

/// What the listing relies on: registers that store one term are equal, and one that stores an
/// enum or a machine integer stays within its type.
fn taken_for_granted(terms: &mut Terms, listing: &Listing) -> Vec<Term> {
    let members = |shape| {
        let last = listing.members(shape).len().checked_sub(1)?;
        Some((Number::ZERO, Number::from(last)))
    };
    let enums = Vec::from_iter((0..listing.shapes().len()).filter_map(members));
    let has_casts = listing.locals.values().any(|local| local.cast.is_some());
    let mut facts = Vec::new();
    for register in &listing.registers {
        let domain = listing.plan.rules.variables[register].domain.as_ref();
        let domain = domain.filter(|&domain| has_casts || enums.contains(domain));
        facts.extend(domain.map(|domain| terms.within(*register, domain)));
    }
    for memory in listing.memories.values() {
        let (first, domain) = (memory.registers[0], memory.kind.as_enum().and_then(members));
        facts.extend(domain.map(|domain| terms.within(first, &domain)));
        facts.extend(memory.registers[1..].iter().map(|&r| terms.equal(first, r)));
    }
    facts
}
