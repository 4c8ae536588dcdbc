//! The certificate of a realizable contract: each output as a function, and why that is enough.

use rustc_hash::FxHashSet;

use super::expression::{Doc, Names, junction, list};
use super::game::{LEGAL, PROPER_OUTPUTS};
use super::script::{Predicate, Script};
use super::{OBLIGATIONS, basis};
use crate::contract::{Choice, Op, Sort, Strategy, Substitution, Term, Terms, Value};
use crate::proof::Rules;

/// A solver spends some time on each obligation, however easy. So many guarantees share one.
const MOST_OBLIGATIONS: usize = 64;

pub fn write(script: &mut Script, rules: &Rules, strategy: &Strategy) {
    let invariant = basis::write(script, &strategy.basis);
    let mut write = |step: usize, name: &str, when: &str| {
        script.comment(&format!(
            "The component's outputs at {when}, from the state and the inputs alone."
        ));
        Play::new(script, rules, strategy, step).write(script, name)
    };
    let (choices, rounds) = (&strategy.choices, &strategy.basis.definitions);
    let [first, later] = if choices[0] == choices[1] && rounds[0] == rounds[1] {
        let always = write(0, "always", "every step");
        [always.clone(), always]
    } else {
        [
            write(0, "first", "the first step"),
            write(1, "later", "a later step"),
        ]
    };
    script.heading(OBLIGATIONS);
    basis::at_first_step(script, |script| oblige(script, &first, &invariant));
    basis::at_later_steps(script, &invariant, |script| {
        oblige(script, &later, &invariant)
    });
}

/// The symbols of one step's part of the proof.
#[derive(Clone)]
struct Written {
    /// Says that each output has the value that the component gives it.
    played: String,
    lemmas: Vec<String>,
}

fn oblige(script: &mut Script, written: &Written, invariant: &Predicate) {
    script.assume(Doc::text(LEGAL));
    script.assume(Doc::text(written.played.clone()));
    for batch in batches(&written.lemmas) {
        script.show("a step on the way, which the rest may use.", batch.clone());
        script.assume(batch);
    }
    for batch in batches(&script.guarantees) {
        script.show(
            "whatever the legal inputs are, the outputs keep this.",
            batch.clone(),
        );
        script.assume(batch);
    }
    let reason = "the outputs are values that exist, and keep any assumption that reads them.";
    script.show(reason, Doc::text(PROPER_OUTPUTS));
    basis::show_invariant(script, invariant);
}

fn batches(symbols: &[String]) -> Vec<Doc> {
    let batch = |some: &[String]| junction(Op::And, some.iter().cloned().map(Doc::text).collect());
    let size = symbols.len().div_ceil(MOST_OBLIGATIONS).max(1);
    symbols.chunks(size).map(batch).collect()
}

/// A strategy at one step, as terms that read no output.
#[derive(Default)]
struct Play {
    lines: Vec<Line>,
    /// Turns each output that has been picked into the variable that stands for its value.
    picked: Substitution,
}

enum Line {
    Output {
        output: Term,
        leaf: Term,
        value: Term,
    },
    Lemma(Term),
}

impl Play {
    fn new(script: &mut Script, rules: &Rules, strategy: &Strategy, step: usize) -> Self {
        let (choices, rounds) = (&strategy.choices[step], &strategy.basis.definitions[step]);
        let options = choices.iter().flat_map(|choice| &choice.options);
        let picks = options.chain(rounds).flatten();
        let chosen: FxHashSet<Term> = picks.clone().map(|pick| pick.0).collect();
        let read = (picks.map(|pick| pick.1)).chain(choices.iter().map(|choice| choice.promise));
        let mut play = Self::default();
        // The proof holds for any value of what it leaves open.
        for leaf in script.terms.leaves(read) {
            if script.name(leaf).is_none() {
                play.picked.insert(leaf, simplest(script.terms, leaf));
            }
        }
        let terms = &mut *script.terms;
        for &leaf in rules.variables.keys() {
            if rules.is_output(leaf) && !chosen.contains(&leaf) {
                let value = simplest(terms, leaf);
                play.pick(terms, leaf, value);
            }
        }
        for choice in choices {
            play.choose(terms, choice);
        }
        for &(output, value) in rounds.iter().rev().flatten() {
            play.pick(terms, output, value);
        }
        play
    }

    /// The first option that keeps the promise.
    fn choose(&mut self, terms: &mut Terms, choice: &Choice) {
        let mut outputs: Vec<Term> = choice.options.iter().flatten().map(|p| p.0).collect();
        outputs.sort_unstable();
        outputs.dedup();
        let open: Vec<Term> = outputs.iter().map(|&leaf| simplest(terms, leaf)).collect();
        let mut values = open.clone();
        for (tried, option) in choice.options.iter().rev().enumerate() {
            let unpicked = outputs.iter().copied().zip(open.iter().copied());
            let mut with: Substitution = unpicked.chain(option.iter().copied()).collect();
            let keeps = match tried {
                0 => Term::TRUE,
                _ => with.apply(terms, choice.promise),
            };
            for (value, own) in values.iter_mut().zip(with.apply_all(terms, &outputs)) {
                *value = terms.ite(keeps, own, *value);
            }
        }
        for (output, value) in outputs.into_iter().zip(values) {
            self.pick(terms, output, value);
        }
        let promise = self.picked.apply(terms, choice.promise);
        (self.lines).extend((promise != Term::TRUE).then_some(Line::Lemma(promise)));
    }

    fn pick(&mut self, terms: &mut Terms, output: Term, value: Term) {
        let (leaf, value) = (
            terms.fresh(terms.sort(output)),
            self.picked.apply(terms, value),
        );
        self.picked.insert(output, leaf);
        self.lines.push(Line::Output {
            output,
            leaf,
            value,
        });
    }

    fn write(self, script: &mut Script, step: &str) -> Written {
        let root = |line: &Line| match *line {
            Line::Output { value: term, .. } | Line::Lemma(term) => term,
        };
        let roots: Vec<Term> = self.lines.iter().map(root).collect();
        script.section(&roots, Names::default());
        let (mut equations, mut lemmas) = (Vec::new(), Vec::new());
        for line in self.lines {
            match line {
                Line::Output {
                    output,
                    leaf,
                    value,
                } => {
                    let name = script.name(output).cloned().unwrap_or_default();
                    let symbol = name.replacen("out", step, 1);
                    equations.push(list("=", [name, symbol.clone()].map(Doc::text)));
                    script.define_leaf(leaf, symbol, value);
                }
                Line::Lemma(promise) => {
                    let symbol = script.symbols.fresh("lemma.", "");
                    script.define_term(&symbol, promise);
                    lemmas.push(symbol);
                }
            }
        }
        let played = format!("played.{step}");
        script.define(&played, Sort::Bool, junction(Op::And, equations));
        Written { played, lemmas }
    }
}

fn simplest(terms: &mut Terms, like: Term) -> Term {
    terms.constant(Value::simplest(terms.sort(like)), terms.sort(like))
}
