//! What must hold for a well-formed proof to be right, as a script of formulas without quantifiers.
//! The contract's clauses appear in it just as they were lowered.

use super::Rules;
use crate::contract::{
    Assignment, Attack, Basis, Choice, Proof, Stage, Strategy, Substitution, Term, Terms,
};

pub enum Line {
    /// What is assumed from here on lasts until the matching `Close`.
    Open,
    Close,
    Assume(Term),
    /// Assumes that each variable equals its term.
    Define(Assignment),
    /// What is assumed must imply this formula, for the reason given.
    Show(Term, &'static str),
    /// The first formula must imply the second, whatever is assumed.
    Lemma(Term, Term, &'static str),
}

/// The indices of the two steps in a proof's pairs.
const FIRST: usize = 0;
const LATER: usize = 1;

struct Script<'a> {
    terms: &'a mut Terms,
    lines: Vec<Line>,
    basis: &'a Basis,
    /// Of the step in hand: what the environment must keep to, what the component must, and what
    /// turns a formula about a state into one about the next.
    legal: Term,
    guaranteed: Term,
    successor: Substitution,
}

pub fn list(terms: &mut Terms, rules: &Rules, clauses: &[usize], proof: &Proof) -> Vec<Line> {
    let (Proof::Realizable(Strategy { basis, .. }) | Proof::Unrealizable(Attack { basis, .. })) =
        proof;
    let mut lines = Vec::new();
    for step in [FIRST, LATER] {
        let mut legal = rules.assumptions.clone();
        let mut guaranteed = rules.output_assumptions.clone();
        guaranteed.extend(clauses.iter().map(|&clause| rules.guarantees[clause]));
        let mut successor: Substitution = basis.memory.iter().map(|m| (m.0, m.1[step])).collect();
        for &leaf in rules.variables.keys() {
            let domain = rules.domain(terms, leaf);
            if let Some(next) = rules.next(leaf) {
                successor.insert(leaf, next);
                legal.extend(domain.filter(|_| step == FIRST));
            } else if rules.is_output(leaf) {
                guaranteed.extend(domain);
            } else {
                legal.extend(domain);
            }
        }
        let mut script = Script {
            legal: terms.and(legal),
            guaranteed: terms.and(guaranteed),
            terms,
            lines,
            basis,
            successor,
        };
        script.scoped(|script| {
            script.define(&[vec![(Term::FIRST, Terms::truth(step == FIRST))]]);
            match proof {
                Proof::Realizable(strategy) => script.strategy(strategy, step),
                Proof::Unrealizable(attack) => script.attack(attack, step),
            }
        });
        lines = script.lines;
    }
    lines
}

impl Script<'_> {
    fn strategy(&mut self, strategy: &Strategy, step: usize) {
        self.assume_invariant(step);
        self.define(&strategy.basis.definitions[step]);
        self.assume(self.legal);
        for choice in &strategy.choices[step] {
            self.choice(choice);
        }
        self.show(self.guaranteed, "the strategy keeps the guarantees");
        self.assume(self.guaranteed);
        self.show_invariant();
    }

    fn choice(&mut self, choice: &Choice) {
        let kept = choice.options.iter().map(|option| {
            Substitution::from_iter(option.iter().copied()).apply(self.terms, choice.promise)
        });
        let kept: Vec<Term> = kept.collect();
        let some = self.terms.or(kept);
        let why = "some option of a choice keeps its promise";
        self.lines.push(Line::Lemma(choice.given, some, why));
        self.show(choice.given, "a choice is made only where it applies");
        self.assume(choice.promise);
    }

    fn attack(&mut self, attack: &Attack, step: usize) {
        self.define(std::slice::from_ref(
            [&attack.opening, &attack.steady][step],
        ));
        self.assume_invariant(step);
        self.scoped(|script| match step {
            FIRST => script.show(script.legal, "the opening is legal"),
            _ => script.moves_exist(&attack.stages),
        });
        self.assume(self.legal);
        self.assume(self.guaranteed);
        for round in &attack.basis.definitions[step] {
            let equations = self.equations(round);
            self.show(equations, "the guarantees define these outputs");
            self.define(std::slice::from_ref(round));
        }
        self.show_invariant();
        if step == LATER {
            return self.moves_win(&attack.stages, Term::TRUE);
        }
        for stage in &attack.stages {
            self.assume_avoided(stage, Term::TRUE);
        }
        self.show(Term::FALSE, "every reply to the opening leads into a stage");
    }

    /// Assumes that the state lies in no earlier stage.
    fn moves_exist(&mut self, stages: &[Stage]) {
        for stage in stages {
            if let Stage::Descent(descent) = stage {
                self.scoped(|script| {
                    script.assume(descent.members);
                    let zero = script.terms.number(0, script.terms.sort(descent.rank));
                    let bounded = script.terms.at_most(zero, descent.rank);
                    script.show(bounded, "a rank cannot fall for ever");
                    let lower = descent.lower_members(script.terms);
                    script.assume_not(lower);
                    script.moves_exist(&descent.stages);
                    script.show(Term::FALSE, "each member of a rank has a move");
                });
            }
            for each in stage.moves() {
                let (goal, why) = match stage {
                    Stage::Layer(_) => (
                        self.terms.and([self.legal, each.forcing]),
                        "a move is legal and forcing in all of its region",
                    ),
                    Stage::Descent(descent) => (descent.members, "a state has a rank"),
                };
                let picked = self.equations(&each.picks);
                self.scoped(|script| {
                    script.assume(each.region);
                    script.assume(picked);
                    script.show(goal, why);
                });
                self.assume_not(each.region);
            }
        }
    }

    /// Assumes a reply that meets the guarantees and leads into no earlier stage. These stages
    /// speak only of the states in `focus`.
    fn moves_win(&mut self, stages: &[Stage], focus: Term) {
        for stage in stages {
            match stage {
                Stage::Layer(moves) => moves.iter().for_each(|each| {
                    let unforced = self.terms.not(each.forcing);
                    self.show(unforced, "every reply to a move leads to a lower rank");
                }),
                Stage::Descent(descent) => self.scoped(|script| {
                    script.assume(descent.members);
                    let lower = descent.lower_members(script.terms);
                    script.assume_not_entered([lower, focus]);
                    let focus = script.terms.and([focus, descent.members]);
                    script.moves_win(&descent.stages, focus);
                }),
            }
            self.assume_avoided(stage, focus);
        }
    }

    fn assume_avoided(&mut self, stage: &Stage, focus: Term) {
        for each in stage.moves() {
            self.assume_not_entered([each.region, focus]);
        }
    }

    fn assume_not_entered(&mut self, states: [Term; 2]) {
        let states = self.terms.and(states);
        let entered = self.successor.apply(self.terms, states);
        self.assume_not(entered);
    }

    fn assume_invariant(&mut self, step: usize) {
        if step == LATER {
            self.define(&self.basis.aliases);
            let invariant = self.terms.and(self.basis.invariant.iter().copied());
            self.assume(invariant);
        }
    }

    fn show_invariant(&mut self) {
        let aliases = self.equations(&self.basis.aliases.concat());
        let all = self.basis.invariant.iter().copied().chain([aliases]);
        let invariant = self.terms.and(all);
        let next = self.successor.apply(self.terms, invariant);
        self.show(next, "the next state satisfies the invariant");
    }

    fn equations(&mut self, assignment: &Assignment) -> Term {
        let each = assignment.iter().map(|&(a, b)| self.terms.equal(a, b));
        let each: Vec<Term> = each.collect();
        self.terms.and(each)
    }

    fn scoped(&mut self, write: impl FnOnce(&mut Self)) {
        self.lines.push(Line::Open);
        write(self);
        self.lines.push(Line::Close);
    }

    fn define(&mut self, rounds: &[Assignment]) {
        let rounds = rounds.iter().filter(|round| !round.is_empty());
        self.lines.extend(rounds.cloned().map(Line::Define));
    }

    fn assume(&mut self, formula: Term) {
        self.lines.push(Line::Assume(formula));
    }

    fn assume_not(&mut self, formula: Term) {
        self.lines.push(Line::Assume(self.terms.not(formula)));
    }

    fn show(&mut self, formula: Term, why: &'static str) {
        self.lines.push(Line::Show(formula, why));
    }
}
