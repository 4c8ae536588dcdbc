//! The first part of a certificate: the contract as it was lowered.

use rustc_hash::FxHashMap;

use super::expression::{Doc, Names, junction, list};
use super::script::Script;
use super::symbols::plain;
use crate::contract::{Contract, Op, Role, Signal, Sort, Term, VariableKind};
use crate::outcome::Passage;
use crate::proof::Rules;

/// What the environment must keep to at a step.
pub const LEGAL: &str = "legal";
/// What the component must.
pub const KEPT: &str = "kept";
/// The rest of that, apart from the guarantees.
pub const PROPER_OUTPUTS: &str = "proper_outputs";
pub const FIRST: &str = "first";

pub fn state(script: &mut Script, contract: &Contract, rules: &Rules) {
    declare_variables(script, contract, rules);
    let clauses = contract.assumptions.iter().chain(&contract.guarantees);
    let stored = rules.variables.keys().filter_map(|&leaf| rules.next(leaf));
    let mut roots: Vec<Term> = clauses.map(|clause| clause.term).collect();
    roots.extend(stored);
    let ghosts = contract
        .signals
        .iter()
        .filter(|one| one.role == Role::Ghost);
    let ghosts: Names = ghosts
        .rev()
        .map(|one| (one.term, one.name.clone()))
        .collect();
    script.section(&roots, ghosts);

    script.comment(
        "The clauses. A `var.` is a variable with a definition, and a `part.` is used twice.",
    );
    let (mut legal, mut proper) = assumptions(script, contract, rules);
    let mut kept = Vec::new();
    for (at, clause) in contract.guarantees.iter().enumerate() {
        let symbol = clause_symbol("guarantee", at, &clause.name);
        let body = script.expression(clause.term);
        script.quote(Passage::Guarantee(at));
        script.define(&symbol, Sort::Bool, body);
        kept.push(Doc::text(symbol.clone()));
        script.guarantees.push(symbol);
    }
    define_successors(script, rules);

    script.section(&[], Names::default());
    let mut starts = Vec::new();
    for &leaf in rules.variables.keys() {
        let range = rules.domain(script.terms, leaf);
        let range = range.map(|range| script.expression(range));
        match rules.next(leaf) {
            Some(_) => starts.extend(range),
            None if rules.is_output(leaf) => proper.extend(range),
            None => legal.extend(range),
        }
    }
    if !starts.is_empty() {
        legal.push(list("=>", [Doc::text(FIRST), junction(Op::And, starts)]));
    }
    script.comment("The environment keeps the assumptions, and picks only values that exist.");
    script.define(LEGAL, Sort::Bool, junction(Op::And, legal));
    script.comment("The component keeps the guarantees, and picks only values that exist.");
    script.define(PROPER_OUTPUTS, Sort::Bool, junction(Op::And, proper));
    kept.push(Doc::text(PROPER_OUTPUTS));
    script.define(KEPT, Sort::Bool, junction(Op::And, kept));
}

/// What they ask of the environment, and of the component.
fn assumptions(script: &mut Script, contract: &Contract, rules: &Rules) -> (Vec<Doc>, Vec<Doc>) {
    let example = |&(output, twin): &(Term, Term)| Some((output, script.name(twin)?.clone()));
    let examples: Names = rules.examples.iter().filter_map(example).collect();
    let (mut legal, mut proper) = (Vec::new(), Vec::new());
    for (at, clause) in contract.assumptions.iter().enumerate() {
        let symbol = clause_symbol("assumption", at, &clause.name);
        if rules.assumptions[at] == clause.term {
            let body = script.expression(clause.term);
            script.quote(Passage::Assumption(at));
            script.define(&symbol, Sort::Bool, body);
            legal.push(Doc::text(symbol));
        } else {
            script.quote(Passage::Assumption(at));
            let of_outputs = script.predicate(&symbol, clause.term, |leaf| rules.is_output(leaf));
            legal.push(script.apply(&of_outputs, &examples));
            proper.push(script.now(&of_outputs));
        }
    }
    (legal, proper)
}

fn clause_symbol(kind: &str, at: usize, name: &str) -> String {
    let symbol = format!("{kind}_{}_{}", at + 1, plain(name));
    symbol.trim_end_matches('_').to_owned()
}

fn declare_variables(script: &mut Script, contract: &Contract, rules: &Rules) {
    // Of two names for one term, the one that the contract itself declares is the better.
    let mut ranked: Vec<&Signal> = contract.signals.iter().collect();
    ranked.sort_by_key(|signal| (!signal.writable, signal.role));
    let mut signals: FxHashMap<Term, &Signal> =
        (ranked.iter().rev().map(|s| (s.term, *s))).collect();
    for &(output, example) in &rules.examples {
        signals.extend(signals.get(&output).map(|&signal| (example, signal)));
    }
    let mut groups: [Vec<(Term, &str)>; 5] = Default::default();
    for (&leaf, variable) in &rules.variables {
        let (group, prefix) = match variable.kind {
            VariableKind::Input if rules.examples.iter().any(|pair| pair.1 == leaf) => {
                (2, "in.example.")
            }
            VariableKind::Input => (0, "in."),
            VariableKind::Undefined => (1, "in.undefined."),
            VariableKind::Output => (3, "out."),
            VariableKind::Register { .. } => (4, "pre."),
        };
        groups[group].push((leaf, prefix));
    }
    script.comment("Whether this is the first step.");
    script.declare(Term::FIRST, FIRST.to_owned(), "");
    for (group, about) in groups.iter().zip(ABOUT_VARIABLES) {
        if !group.is_empty() {
            script.comment(about);
        }
        for &(leaf, prefix) in group {
            let stored = rules.next(leaf).and_then(|next| signals.get(&next));
            let signal = stored.or(signals.get(&leaf)).copied();
            let symbol = (script.symbols).fresh(prefix, signal.map_or("", |one| &one.name));
            let members = signal.iter().flat_map(|one| &one.members).enumerate();
            let members = members.map(|(at, member)| format!("{at} is {}", plain(&member.name)));
            script.declare(leaf, symbol, &members.collect::<Vec<_>>().join(", "));
        }
    }
}

const ABOUT_VARIABLES: [&str; 5] = [
    "The inputs, which the environment picks at each step.",
    "It also picks the result of each division by zero and of each index out of range.",
    "An assumption reads outputs. The environment must show values that would satisfy it.",
    "The outputs, which the component picks after it has seen the inputs.",
    "The state: one variable for each `pre` and each free constant. The environment picks its\n\
     start, which `->` hides by reading `first`.",
];

fn define_successors(script: &mut Script, rules: &Rules) {
    let registers = (rules.variables.keys()).filter_map(|&leaf| Some((leaf, rules.next(leaf)?)));
    for (at, (register, next)) in registers.enumerate() {
        if at == 0 {
            script.comment("The state at the next step.");
        }
        define_successor(script, register, next);
    }
}

pub fn define_successor(script: &mut Script, register: Term, next: Term) {
    let symbol = format!("next.{}", script.name(register).map_or("", String::as_str));
    script.define_term(&symbol, next);
    script.successors.insert(register, symbol);
}
