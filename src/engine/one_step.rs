//! The one-step question: does every legal input have an output that meets the goals?
//!
//! One solver proposes a state and an input that no known witness covers. The other replies.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::logic::{Chooser, Witness, implicant, project};
use crate::contract::{Assignment, Evaluator, Sort, Term, Terms};
use crate::solver::{Answer, Attempt, Prover, Solver, Stop};

/// Projection of nonlinear terms need not converge. After this many rounds, a point must do.
const NONLINEAR_ROUNDS: usize = 6;

pub struct OneStep {
    outputs: BTreeSet<Term>,
    /// Holds at every point that is asked about.
    context: Vec<Term>,
    restrictions: Vec<Term>,
    /// How many restrictions the proposer holds outside its scope for the current goals.
    lasting: usize,
    proposer: Solver,
    replier: Solver,
    goals: Vec<Term>,
    /// Formulas without outputs that hold at every point.
    always_met: FxHashSet<Term>,
    /// The leaves of the goals that are not outputs.
    seen: Vec<Term>,
    chooser: Chooser,
    has_cases: bool,
    /// Witnesses that cover part of the current goals.
    active: Vec<Witness>,
    /// Witnesses for the goals before these, which often still work.
    spare: Vec<Witness>,
}

/// A state and a legal input with no reply.
pub struct Stuck {
    pub point: Evaluator,
    /// Goals that cannot all be met there.
    pub core: Vec<Term>,
}

impl OneStep {
    pub fn new(outputs: &BTreeSet<Term>, context: &[Term]) -> Self {
        let mut proposer = Solver::with(context);
        proposer.push();
        Self {
            outputs: outputs.clone(),
            context: context.to_vec(),
            proposer,
            replier: Solver::default(),
            goals: Vec::new(),
            seen: Vec::new(),
            chooser: Chooser::default(),
            has_cases: true,
            restrictions: Vec::new(),
            lasting: 0,
            always_met: FxHashSet::default(),
            active: Vec::new(),
            spare: Vec::new(),
        }
    }

    /// Its witnesses are smaller, and it needs more of them.
    pub fn without_cases(outputs: &BTreeSet<Term>, context: &[Term]) -> Self {
        Self {
            has_cases: false,
            ..Self::new(outputs, context)
        }
    }

    pub fn aim(&mut self, terms: &mut Terms, goals: impl IntoIterator<Item = Term>) {
        let goals = goals.into_iter().filter(|&goal| goal != Term::TRUE);
        self.goals = goals
            .filter(|goal| !self.always_met.contains(goal))
            .collect();
        self.proposer.pop();
        self.proposer.assert_all(&self.restrictions[self.lasting..]);
        self.lasting = self.restrictions.len();
        self.proposer.push();
        // The first active witness is a guess, and there is about to be a better one.
        self.spare = self.active.drain(..).skip(1).collect();
        self.seen = terms.leaves(self.goals.iter().copied());
        self.seen.retain(|leaf| !self.outputs.contains(leaf));
        self.chooser = Chooser::new(terms, &self.goals, |leaf| self.outputs.contains(&leaf));
        if !self.has_cases {
            self.chooser.forget_alternatives();
        }
        let guess = self.chooser.guess(terms);
        self.cover(terms, guess);
    }

    /// From now on, asks only about points where `formula` holds.
    pub fn restrict(&mut self, formula: Term) {
        self.proposer.assert(formula);
        self.restrictions.push(formula);
    }

    pub fn find_stuck(&mut self, p: &mut Prover, assumed: &[Term]) -> Attempt<Option<Stuck>> {
        while let Some(mut point) = self.proposer.model(p, assumed)? {
            let hopeless =
                |&goal: &Term| !self.chooser.reads_variables(goal) && !point.holds(&p.terms, goal);
            if let Some(goal) = self.goals.iter().copied().find(hopeless) {
                let core = vec![goal];
                return Ok(Some(Stuck { point, core }));
            }
            let reusable = (self.spare.iter()).position(|w| self.works(&p.terms, w, &mut point));
            let witness = match reusable {
                Some(at) => self.spare.remove(at),
                None => match self.reply(p, &mut point)? {
                    Answer::Unsat(core) => return Ok(Some(Stuck { point, core })),
                    Answer::Sat(mut reply) => self.witness(&mut p.terms, &mut reply, &mut point)?,
                },
            };
            self.cover(&mut p.terms, witness);
        }
        if assumed.is_empty() {
            let settled = self
                .goals
                .iter()
                .filter(|&&goal| !self.chooser.reads_variables(goal));
            self.always_met.extend(settled);
        }
        Ok(None)
    }

    /// Once [`Self::find_stuck`] has found nothing, one of these meets the goals at each point.
    pub fn options(&self) -> Vec<Assignment> {
        self.active
            .iter()
            .map(|witness| witness.0.clone())
            .collect()
    }

    fn cover(&mut self, terms: &mut Terms, witness: Witness) {
        let goal = terms.and(self.goals.iter().copied());
        let met = witness.apply(terms, goal);
        self.proposer.assert(terms.not(met));
        self.active.push(witness);
    }

    fn works(&self, terms: &Terms, witness: &Witness, point: &mut Evaluator) -> bool {
        if !self.chooser.is_complete(witness) {
            return false;
        }
        let seen = self.seen.iter().map(|&leaf| (leaf, leaf));
        let mut played = point.assigned(terms, seen.chain(witness.0.iter().copied()));
        self.goals.iter().all(|&goal| played.holds(terms, goal))
    }

    fn reply(&mut self, p: &mut Prover, point: &mut Evaluator) -> Attempt<Answer> {
        let pins = point.pins(&mut p.terms, &self.seen);
        self.replier.prepare(p, &self.goals);
        (self.replier).scoped(&pins, |replier| replier.check(p, &self.goals))
    }

    fn witness(
        &self,
        terms: &mut Terms,
        reply: &mut Evaluator,
        point: &mut Evaluator,
    ) -> Attempt<Witness> {
        Some(self.chooser.generalise(terms, reply))
            .filter(|witness| self.works(terms, witness, point))
            .ok_or(Stop::solver("a reply did not meet the guarantees"))
    }

    /// Formulas that hold at the stuck point, and that leave no reply wherever the context holds.
    pub fn widen(&mut self, p: &mut Prover, stuck: &mut Stuck) -> Attempt<Vec<Term>> {
        let Stuck { point, core } = stuck;
        let readers = (p.terms).readers(core.iter().copied(), |leaf| self.outputs.contains(&leaf));
        if readers.is_empty() {
            let met = p.terms.and(core.iter().copied());
            return Ok(vec![p.terms.not(met)]);
        }
        let open = |term| readers.contains(&term);
        let cone = p.terms.cone_until(core.iter().copied(), |term| !open(term));
        let outputs: Vec<Term> = cone
            .iter()
            .copied()
            .filter(|&t| p.terms.is_leaf(t))
            .collect();
        let is_nonlinear = cone.iter().any(|&term| p.terms.is_nonlinear(term));
        let operands = cone.iter().flat_map(|&term| p.terms.operands(term));
        let conditions: Vec<Term> = (operands.chain(core.iter()).copied())
            .filter(|&term| !open(term) && p.terms.sort(term) == Sort::Bool)
            .collect();
        let mut cube: IndexSet<Term> = point.pins(&mut p.terms, &conditions).into_iter().collect();

        let context = [&self.context[..], &core[..]].concat();
        self.replier.prepare(p, &context);
        let seen = &self.seen;
        self.replier.scoped(&[], |replier| {
            for round in 0.. {
                let literals: Vec<Term> = cube.iter().copied().collect();
                let mut reply = match replier.check(p, &[&context[..], &literals].concat())? {
                    Answer::Sat(reply) => reply,
                    Answer::Unsat(mut used) => {
                        used.retain(|literal| cube.contains(literal));
                        return replier.shrink(p, &context, used);
                    }
                };
                let reasons = implicant(&mut p.terms, &mut reply, core, open, open);
                let mut answered = project(&mut p.terms, &mut reply, reasons, &outputs).cube;
                answered.retain(|&literal| !point.holds(&p.terms, literal));
                if is_nonlinear && round >= NONLINEAR_ROUNDS {
                    cube.extend(point.pins(&mut p.terms, seen));
                } else {
                    cube.extend(answered.into_iter().map(|literal| p.terms.not(literal)));
                }
                if cube.len() == literals.len() {
                    break;
                }
            }
            Err(Stop::solver("a stuck point did not generalise"))
        })
    }
}
