//! Brings what another thread found into this thread's terms.

use rustc_hash::FxHashMap;

use super::Decision;
use crate::contract::{Assignment, Basis, Move, Node, Stage, Term, Terms};

pub struct Transfer<'a> {
    from: &'a Terms,
    into: &'a mut Terms,
    /// Both graphs start with this many equal terms.
    shared: usize,
    images: FxHashMap<Term, Term>,
}

impl<'a> Transfer<'a> {
    pub fn new(from: &'a Terms, into: &'a mut Terms, shared: usize) -> Self {
        Self {
            from,
            into,
            shared,
            images: FxHashMap::default(),
        }
    }

    pub fn decision(&mut self, decision: &mut Decision) {
        match decision {
            Decision::Realizable(_, strategy) => {
                self.basis(&mut strategy.basis);
                for choice in strategy.choices.iter_mut().flatten() {
                    self.all([&mut choice.given, &mut choice.promise]);
                    self.assignments(&mut choice.options);
                }
            }
            Decision::Unrealizable(refutation) => {
                let attack = &mut refutation.attack;
                self.basis(&mut attack.basis);
                self.assignments([&mut attack.opening, &mut attack.steady]);
                self.stages(&mut attack.stages);
                self.all(&mut refutation.opening_causes);
                self.assignments(refutation.best_replies.iter_mut().flatten());
            }
            Decision::Unknown { suspicion, .. } => {
                self.all(suspicion.iter_mut().flatten().flatten());
            }
        }
    }

    fn basis(&mut self, basis: &mut Basis) {
        for (register, [first, later]) in &mut basis.memory {
            self.all([register, first, later]);
        }
        self.all(&mut basis.invariant);
        self.assignments(&mut basis.aliases);
        self.assignments(basis.definitions.iter_mut().flatten());
        // Their variables are the game's, which both threads have.
        for layout in &mut basis.layouts {
            self.all(layout.order.iter_mut().map(|bit| &mut bit.of));
            self.all(layout.next.iter_mut().map(|(_, formula)| formula));
        }
    }

    fn stages(&mut self, stages: &mut [Stage]) {
        for stage in stages {
            let moves: &mut [Move] = match stage {
                Stage::Layer(moves) => moves,
                Stage::Descent(descent) => {
                    self.all([&mut descent.rank, &mut descent.members]);
                    self.stages(&mut descent.stages);
                    &mut descent.entries
                }
            };
            for each in moves {
                self.all([&mut each.region, &mut each.forcing]);
                self.assignments([&mut each.picks]);
            }
        }
    }

    fn assignments<'t>(&mut self, assignments: impl IntoIterator<Item = &'t mut Assignment>) {
        let pairs = assignments.into_iter().flatten();
        self.all(pairs.flat_map(|(leaf, value)| [leaf, value]));
    }

    fn all<'t>(&mut self, roots: impl IntoIterator<Item = &'t mut Term>) {
        for root in roots {
            let is_known = |t: Term| t.index() < self.shared || self.images.contains_key(&t);
            for term in self.from.cone_until([*root], is_known) {
                let image = match self.from.node(term) {
                    Node::Constant(value, sort) => self.into.constant(value.clone(), *sort),
                    Node::First | Node::Variable(..) => self.into.fresh(self.from.sort(term)),
                    Node::Apply(op, operands, _) => {
                        let operands: Vec<Term> = operands.iter().map(|&t| self.image(t)).collect();
                        self.into.apply(*op, &operands)
                    }
                };
                self.images.insert(term, image);
            }
            *root = self.image(*root);
        }
    }

    fn image(&self, term: Term) -> Term {
        self.images.get(&term).copied().unwrap_or(term)
    }
}
