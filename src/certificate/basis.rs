//! What the proofs of both verdicts have: memory, an invariant, and two kinds of step.

use super::expression::{Doc, Names};
use super::game::{FIRST, define_successor};
use super::script::{Predicate, Script};
use crate::contract::{Basis, Term};

/// Returns the invariant.
pub fn write(script: &mut Script, basis: &Basis) -> Predicate {
    if !basis.memory.is_empty() {
        script.comment("The winner's own memory, which is part of the state from here on.");
    }
    let mut stored = Vec::new();
    for &(register, [first, later]) in &basis.memory {
        let symbol = script.symbols.fresh("memory.", "");
        script.declare(register, symbol, "");
        stored.push(script.terms.ite(Term::FIRST, first, later));
    }
    script.section(&stored, Names::default());
    for (&(register, _), next) in basis.memory.iter().zip(stored) {
        define_successor(script, register, next);
    }
    let mut facts = basis.invariant.clone();
    let aliases = basis.aliases.iter().flatten();
    facts.extend(aliases.map(|&(register, term)| script.terms.equal(register, term)));
    let invariant = script.terms.and(facts);
    script.comment("What holds of the state at every step but the first.");
    script.predicate("invariant", invariant, |_| true)
}

pub fn at_first_step(script: &mut Script, write: impl FnOnce(&mut Script)) {
    script.comment("---- The first step ----");
    script.scoped(|script| {
        script.assume(Doc::text(FIRST));
        write(script);
    });
}

pub fn at_later_steps(script: &mut Script, invariant: &Predicate, write: impl FnOnce(&mut Script)) {
    script.comment("---- Any later step, from any state of the invariant ----");
    script.scoped(|script| {
        script.assume_not(Doc::text(FIRST));
        script.assume(script.now(invariant));
        write(script);
    });
}

pub fn show_invariant(script: &mut Script, invariant: &Predicate) {
    let reason = "the next state satisfies the invariant, which later steps rely on.";
    script.show(reason, script.next(invariant));
}
