//! The part of a check that needs no solver: each player picks only its own variables, once, from
//! what it can see.

use rustc_hash::FxHashSet;

use super::Rules;
use crate::contract::{Assignment, Attack, Basis, Proof, Sort, Stage, Strategy, Term, Terms};

type Checked = Result<(), &'static str>;

struct Form<'a> {
    terms: &'a Terms,
    rules: &'a Rules,
    /// The proof's own variables: its memory, and the ranks around the stages in hand.
    own: FxHashSet<Term>,
}

pub fn check(terms: &Terms, rules: &Rules, proof: &Proof) -> Checked {
    let own = FxHashSet::default();
    let mut form = Form { terms, rules, own };
    match proof {
        Proof::Realizable(strategy) => form.basis(&strategy.basis).and(form.strategy(strategy)),
        Proof::Unrealizable(attack) => form.basis(&attack.basis).and(form.attack(attack)),
    }
}

fn require(holds: bool, claim: &'static str) -> Checked {
    if holds { Ok(()) } else { Err(claim) }
}

fn values(assignment: &Assignment) -> impl Iterator<Item = Term> {
    assignment.iter().map(|&(_, value)| value)
}

impl Form<'_> {
    fn basis(&mut self, basis: &Basis) -> Checked {
        for &(register, next) in &basis.memory {
            self.declare(register)?;
            self.picks(&[(register, next[0])], |_| true)?;
            self.picks(&[(register, next[1])], |_| true)?;
        }
        let stored = self.terms.leaves(basis.memory.iter().flat_map(|m| m.1));
        let exists =
            |leaf: &Term| self.own.contains(leaf) || self.rules.variables.contains_key(leaf);
        require(stored.iter().all(exists), "its memory stores what it sees")?;
        let aliases = basis.aliases.iter().flatten().flat_map(|&(a, b)| [a, b]);
        self.over_state(basis.invariant.iter().copied().chain(aliases))
    }

    /// An output is picked before anything reads it, so a later pick undoes nothing.
    fn strategy(&self, strategy: &Strategy) -> Checked {
        for (choices, definitions) in strategy.choices.iter().zip(&strategy.basis.definitions) {
            let mut read = FxHashSet::default();
            let mut choose = |given: Term, options: &[Assignment], promise: Term| -> Checked {
                let before = options.iter().flat_map(values).chain([given]);
                read.extend(self.terms.cone_until(before, |t| read.contains(&t)));
                for option in options {
                    self.picks(option, |o| self.rules.is_output(o) && !read.contains(&o))?;
                }
                let after = options.iter().flatten().map(|pick| pick.0).chain([promise]);
                read.extend(self.terms.cone_until(after, |t| read.contains(&t)));
                Ok(())
            };
            for choice in choices {
                choose(choice.given, &choice.options, choice.promise)?;
            }
            for round in definitions.iter().rev() {
                choose(Term::TRUE, std::slice::from_ref(round), Term::TRUE)?;
            }
        }
        Ok(())
    }

    fn attack(&mut self, attack: &Attack) -> Checked {
        let is_blind = self.terms.leaves(values(&attack.opening)).is_empty();
        require(is_blind, "its opening is made of constants")?;
        self.picks(&attack.opening, |leaf| {
            self.rules.is_input(leaf) || self.is_state(leaf)
        })?;
        self.picks(&attack.steady, |leaf| self.rules.is_input(leaf))?;
        self.over_state(values(&attack.steady))?;
        let steady = attack.steady.iter().map(|pick| pick.0).collect();
        self.stages(&attack.stages, &steady)
    }

    fn stages(&mut self, stages: &[Stage], steady: &FxHashSet<Term>) -> Checked {
        let moves = stages.iter().flat_map(Stage::moves);
        self.over_state(moves.flat_map(|each| values(&each.picks).chain([each.region])))?;
        for stage in stages {
            for each in stage.moves() {
                self.picks(&each.picks, |leaf| match stage {
                    Stage::Layer(_) => self.rules.is_input(leaf) && !steady.contains(&leaf),
                    Stage::Descent(descent) => leaf == descent.rank,
                })?;
            }
            if let Stage::Descent(descent) = stage {
                let is_number = self.terms.sort(descent.rank) != Sort::Bool;
                require(is_number, "its ranks are numbers")?;
                self.declare(descent.rank)?;
                self.over_state([descent.members])?;
                self.stages(&descent.stages, steady)?;
                self.own.remove(&descent.rank);
            }
        }
        Ok(())
    }

    fn declare(&mut self, leaf: Term) -> Checked {
        let is_taken = leaf == Term::FIRST || self.rules.variables.contains_key(&leaf);
        let is_new = self.terms.is_leaf(leaf) && !is_taken && self.own.insert(leaf);
        require(is_new, "its own variables are new")
    }

    fn is_state(&self, leaf: Term) -> bool {
        self.own.contains(&leaf) || self.rules.next(leaf).is_some()
    }

    fn over_state(&self, roots: impl IntoIterator<Item = Term>) -> Checked {
        let mut leaves = self.terms.leaves(roots).into_iter();
        let claim = "its regions and moves depend on the state alone";
        require(leaves.all(|leaf| self.is_state(leaf)), claim)
    }

    fn picks(&self, picks: &[(Term, Term)], may_pick: impl Fn(Term) -> bool) -> Checked {
        let mut picked = FxHashSet::default();
        let is_proper = |&(leaf, value): &(Term, Term)| {
            may_pick(leaf) && picked.insert(leaf) && self.terms.sort(leaf) == self.terms.sort(value)
        };
        let claim = "the winner picks only its own variables, each once and in turn";
        require(picks.iter().all(is_proper), claim)
    }
}
