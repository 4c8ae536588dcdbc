//! What a component can see. A strategy may also read what only the environment has: the start
//! value of a register, an undefined value, or the answer of a callee.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::plan::{at_step, simplest};
use crate::contract::{Contract, Op, Port, PortKind, Role, Substitution, Term, Terms};
use crate::engine::Rules;
use crate::syntax::with_stack;

pub struct Sight {
    /// The inputs and constants that a node can read.
    pub visible: FxHashSet<Term>,
    /// Registers that no port stands for.
    registers: FxHashSet<Term>,
    /// The other inputs, and the registers whose values may depend on something hidden.
    pub secrets: BTreeSet<Term>,
    at_first: Substitution,
    reads_register: FxHashMap<Term, bool>,
    reads_secret: FxHashMap<Term, bool>,
}

pub fn is_visible(port: &Port) -> bool {
    !matches!(port.kind, PortKind::Output | PortKind::LocalConstant)
}

pub fn scalars(contract: &Contract, port: &Port) -> Vec<Term> {
    let signals = contract.signals[port.signals.clone()].iter();
    signals.map(|signal| signal.term).collect()
}

impl Sight {
    pub fn new(terms: &mut Terms, contract: &Contract, rules: &Rules) -> Self {
        let ports = contract.interface.ports.iter().filter(|p| is_visible(p));
        let visible: FxHashSet<Term> = ports.flat_map(|port| scalars(contract, port)).collect();
        let hidden = || (rules.variables.keys().copied()).filter(|leaf| !visible.contains(leaf));
        let stored: Vec<(Term, Term)> = hidden()
            .filter_map(|leaf| Some((rules.next(leaf)?, leaf)))
            .collect();
        let mut pending: Vec<Term> = hidden().filter(|&leaf| rules.is_input(leaf)).collect();
        let mut sight = Self {
            visible,
            registers: stored.iter().map(|pair| pair.1).collect(),
            secrets: BTreeSet::new(),
            at_first: at_step(true),
            reads_register: FxHashMap::default(),
            reads_secret: FxHashMap::default(),
        };
        let mut users: FxHashMap<Term, Vec<Term>> = FxHashMap::default();
        for term in terms.cone(stored.iter().map(|pair| pair.0)) {
            for &operand in terms.operands(term) {
                users.entry(operand).or_default().push(term);
            }
        }
        for (next, register) in stored {
            users.entry(next).or_default().push(register);
            pending.extend(sight.reads_start(terms, next).then_some(register));
        }
        while let Some(term) = pending.pop() {
            sight.secrets.extend(terms.is_leaf(term).then_some(term));
            pending.extend(users.remove(&term).unwrap_or_default());
        }
        sight
    }

    /// Whether its first value may depend on the start value of a register.
    pub fn reads_start(&mut self, terms: &mut Terms, term: Term) -> bool {
        let first = self.at_first.apply(terms, term);
        reads(terms, &mut self.reads_register, first, |leaf| {
            self.registers.contains(&leaf)
        })
    }

    pub fn reads_hidden(&mut self, terms: &mut Terms, term: Term) -> bool {
        let is_secret = |leaf| self.secrets.contains(&leaf);
        reads(terms, &mut self.reads_secret, term, is_secret) || self.reads_start(terms, term)
    }

    /// The registers whose start values `roots` read.
    pub fn starts_read(&mut self, terms: &mut Terms, roots: &[Term]) -> Vec<Term> {
        let first = self.at_first.apply_all(terms, roots);
        let mut leaves = terms.leaves(first);
        leaves.retain(|leaf| self.registers.contains(leaf));
        leaves
    }
}

fn reads(
    terms: &Terms,
    known: &mut FxHashMap<Term, bool>,
    root: Term,
    is_sought: impl Fn(Term) -> bool,
) -> bool {
    for term in terms.cone_until([root], |term| known.contains_key(&term)) {
        let reads = is_sought(term) || terms.operands(term).iter().any(|operand| known[operand]);
        known.insert(term, reads);
    }
    known[&root]
}

/// Rewrites terms as if the hidden values were some constants.
pub struct Guess {
    /// For hidden inputs and for start values.
    values: FxHashMap<Term, Term>,
    /// For the places in a term at which no start value counts.
    later: Substitution,
    anytime: FxHashMap<Term, Term>,
}

impl Guess {
    /// What has no entry in `values` gets its simplest. The `copies` stand in for registers.
    pub fn new(
        terms: &mut Terms,
        (rules, sight): (&Rules, &Sight),
        values: &[(Term, Term)],
        copies: &[(Term, Term)],
    ) -> Self {
        let all = rules.variables.keys();
        let mut guessed: FxHashMap<Term, Term> =
            all.map(|&v| (v, simplest(terms, rules, v))).collect();
        guessed.extend(values.iter().copied());
        let inputs = sight.secrets.iter().filter(|&&leaf| rules.is_input(leaf));
        let inputs = inputs.map(|leaf| (*leaf, guessed[leaf]));
        Self {
            later: inputs.chain(copies.iter().copied()).collect(),
            values: guessed,
            anytime: FxHashMap::default(),
        }
    }

    pub fn apply(&mut self, terms: &mut Terms, sight: &mut Sight, term: Term) -> Term {
        if let Some(&known) = self.anytime.get(&term) {
            return known;
        } else if !sight.reads_start(terms, term) {
            return self.later.apply(terms, term);
        }
        let image = with_stack(
            || match (terms.op(term), &terms.operands(term).to_vec()[..]) {
                (Some(Op::Ite), &[Term::FIRST, first, later]) => {
                    let first = self.apply(terms, sight, first);
                    let later = self.later.apply(terms, later);
                    terms.ite(Term::FIRST, first, later)
                }
                (Some(op), operands) => {
                    let images = operands.iter().map(|&t| self.apply(terms, sight, t));
                    let images: Vec<Term> = images.collect();
                    terms.apply(op, &images)
                }
                (None, _) => {
                    let later = self.later.apply(terms, term);
                    terms.ite(Term::FIRST, self.values[&term], later)
                }
            },
        );
        self.anytime.insert(term, image);
        image
    }
}

/// The names that the contract has for terms.
#[derive(Clone, Default)]
pub struct Labels {
    /// Each with the number of its signal.
    pub ghosts: FxHashMap<Term, usize>,
    /// For what these registers store.
    pub stored: FxHashMap<Term, String>,
}

impl Labels {
    pub fn of(contract: &Contract) -> Self {
        let signals = contract.signals.iter().enumerate().rev();
        let ghosts = signals.filter(|(_, signal)| signal.role == Role::Ghost);
        let computed = ghosts.filter(|(_, signal)| contract.terms.op(signal.term).is_some());
        Self {
            ghosts: computed.map(|(at, signal)| (signal.term, at)).collect(),
            stored: contract.interface.stored_names.iter().cloned().collect(),
        }
    }

    /// Lets what `guess` makes of a term keep its name.
    pub fn follow(&mut self, terms: &mut Terms, sight: &mut Sight, guess: &mut Guess) {
        let mut ghosts = Vec::from_iter(self.ghosts.clone());
        ghosts.sort_unstable();
        for (ghost, signal) in ghosts {
            let image = guess.apply(terms, sight, ghost);
            if terms.op(image).is_some() {
                self.ghosts.entry(image).or_insert(signal);
            }
        }
        for (register, name) in self.stored.clone() {
            self.stored.insert(guess.later.apply(terms, register), name);
        }
    }
}
