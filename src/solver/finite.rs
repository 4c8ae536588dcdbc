//! Shows on decision diagrams that some facts imply a goal.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use super::bits::{Blaster, Circuit, Coding, Wire};
use super::diagram::{Built, Diagram, Diagrams, Product, Transition};
use super::{Attempt, Prover};
use crate::contract::{Bit, Bounds, Cuts, Layout, Op, Term, Terms, Window};

/// How many of the latest conjunctions of facts are kept.
const PREFIXES: usize = 4;
/// The layout's order is good, so it is kept up to this many live nodes.
const UNSIFTED: usize = 300_000;

/// Later questions reuse what earlier ones have built.
pub struct FiniteSolver {
    windows: Vec<(Term, Window)>,
    cuts: Cuts,
    next: BTreeMap<Bit, Term>,
    /// The wires that become these terms if each bit of the state is replaced by its `next` formula.
    regions: FxHashMap<Term, Option<Wire>>,
    circuit: Circuit,
    diagrams: Diagrams,
    built: Built,
    reading: Reading,
    /// The facts of the last question, and what the first so many of them come to.
    facts: Vec<Term>,
    prefixes: VecDeque<(usize, Conjunction)>,
}

/// One way to read terms as wires.
struct Reading {
    codings: Vec<(Term, Coding)>,
    blaster: Blaster,
    transition: Option<Transition>,
}

impl Reading {
    fn new(codings: Vec<(Term, Coding)>, cuts: &Cuts) -> Self {
        Self {
            blaster: Blaster::new(codings.clone(), cuts.clone()),
            codings,
            transition: None,
        }
    }
}

#[derive(Clone)]
struct Conjunction {
    of_state: Diagram,
    of_moves: Diagram,
    /// Equations, each for a bit of the variable beside it.
    definitions: Vec<(Term, Diagram)>,
}

impl FiniteSolver {
    pub fn new(p: &Prover, layout: &Layout) -> Self {
        let next = BTreeMap::from_iter(layout.next.iter().copied().filter(|(bit, _)| !bit.is_next));
        let (mut circuit, mut regions) = (Circuit::default(), FxHashMap::default());
        for (&bit, &formula) in &next {
            let ((atom, is_positive), pin) = (p.terms.polarity(formula), circuit.pin(bit));
            regions.insert(atom, Some(if is_positive { pin } else { !pin }));
        }
        regions.extend([
            (Term::TRUE, Some(Wire::TRUE)),
            (Term::FALSE, Some(Wire::FALSE)),
        ]);
        Self {
            windows: layout.windows.clone(),
            cuts: layout.cuts.clone(),
            next,
            regions,
            circuit,
            diagrams: Diagrams::new(p, &layout.order, UNSIFTED),
            built: Built::default(),
            reading: Reading::new(Vec::new(), &layout.cuts),
            facts: Vec::new(),
            prefixes: VecDeque::new(),
        }
    }

    /// `false` shows nothing, since the bits may leave some comparisons open.
    pub fn implies(&mut self, terms: &Terms, facts: &[Term], goal: Term) -> Attempt<bool> {
        self.choose_reading(terms, facts);
        let shared = facts
            .iter()
            .zip(&self.facts)
            .take_while(|(a, b)| a == b)
            .count();
        self.prefixes.retain(|&(length, _)| length <= shared);
        self.facts = facts.to_vec();
        let (length, mut all) = self.prefixes.back().cloned().unwrap_or_else(|| {
            let [of_state, of_moves] = [true; 2].map(|value| self.diagrams.constant(value));
            (
                0,
                Conjunction {
                    of_state,
                    of_moves,
                    definitions: Vec::new(),
                },
            )
        });
        for (at, &fact) in facts.iter().enumerate().skip(length) {
            self.conjoin(terms, &mut all, fact, true)?;
            if self.prefixes.len() == PREFIXES {
                self.prefixes.pop_front();
            }
            self.prefixes.push_back((at + 1, all.clone()));
        }
        self.conjoin(terms, &mut all, goal, false)?;
        let d = &mut self.diagrams;
        let (defined, equations): (FxHashSet<Term>, Vec<Diagram>) =
            all.definitions.into_iter().rev().unzip();
        let read_later = d.support(&all.of_state);
        let is_bound = |bit: Bit| defined.contains(&bit.of) && !read_later.contains(&bit);
        let models = Product::new(d, &equations, is_bound)?.with(d, &all.of_moves)?;
        Ok(d.and(&models, &all.of_state)?.is_false())
    }

    /// A variable's extreme codes stand for the values beyond, unless the facts rule those out.
    fn choose_reading(&mut self, terms: &Terms, facts: &[Term]) {
        let mut bounds = Bounds::new(terms, [], facts);
        let codings: Vec<(Term, Coding)> = (self.windows.iter())
            .map(|(leaf, window)| (*leaf, Coding::new(window, &bounds.of(terms, *leaf))))
            .collect();
        if codings == self.reading.codings {
            return;
        }
        self.prefixes.clear();
        self.reading = Reading::new(codings, &self.cuts);
    }

    fn conjoin(
        &mut self,
        terms: &Terms,
        all: &mut Conjunction,
        formula: Term,
        holds: bool,
    ) -> Attempt<()> {
        for (atom, holds) in terms.literals([(formula, holds)]) {
            if let (Some(Op::Eq), &[leaf, _], true) = (terms.op(atom), terms.operands(atom), holds)
                && terms.is_leaf(leaf)
            {
                let wires = self
                    .reading
                    .blaster
                    .wires(terms, &mut self.circuit, &[atom]);
                let wires = self.circuit.conjuncts(&wires);
                let equations = self
                    .diagrams
                    .of_wires(&self.circuit, &wires, &mut self.built)?;
                all.definitions
                    .extend(equations.into_iter().map(|equation| (leaf, equation)));
                continue;
            }
            let value = self.diagram(terms, atom)?;
            let is_state = |bit: &Bit| self.next.contains_key(bit);
            let part = match self.diagrams.support(&value).iter().all(is_state) {
                true => &mut all.of_state,
                false => &mut all.of_moves,
            };
            *part = self
                .diagrams
                .and(part, &if holds { value } else { !&value })?;
        }
        Ok(())
    }

    fn diagram(&mut self, terms: &Terms, formula: Term) -> Attempt<Diagram> {
        let region = match terms.op(formula) {
            Some(Op::And) if self.has_region(terms, formula) => {
                let mut all = self.diagrams.constant(true);
                for &part in terms.operands(formula) {
                    let (atom, holds) = terms.polarity(part);
                    let value = self.diagram(terms, atom)?;
                    all = self
                        .diagrams
                        .and(&all, &if holds { value } else { !&value })?;
                }
                return Ok(all);
            }
            Some(Op::Ite) => self.region(terms, formula),
            _ => None,
        };
        let Some(region) = region else {
            let wires = self
                .reading
                .blaster
                .wires(terms, &mut self.circuit, &[formula]);
            return Ok(self
                .diagrams
                .of_wires(&self.circuit, &wires, &mut self.built)?
                .remove(0));
        };
        let (d, reading) = (&mut self.diagrams, &mut self.reading);
        let transition = match &mut reading.transition {
            Some(transition) => transition,
            none => {
                let formulas = Vec::from_iter(self.next.values().copied());
                let wires = reading.blaster.wires(terms, &mut self.circuit, &formulas);
                let values = d.of_wires(&self.circuit, &wires, &mut self.built)?;
                none.insert(Transition::new(
                    d,
                    self.next.keys().copied().zip(values).collect(),
                )?)
            }
        };
        let states = d.of_wire(&self.circuit, region)?;
        transition.before(d, &states)
    }

    fn has_region(&mut self, terms: &Terms, conjunction: Term) -> bool {
        let mut atoms = terms
            .operands(conjunction)
            .iter()
            .map(|&part| terms.polarity(part).0);
        atoms.any(|atom| terms.op(atom) == Some(Op::Ite) && self.region(terms, atom).is_some())
    }

    fn region(&mut self, terms: &Terms, formula: Term) -> Option<Wire> {
        if let Some(&known) = self.regions.get(&formula) {
            return known;
        }
        let wire = (|| match (terms.op(formula)?, terms.operands(formula)) {
            (Op::Not, &[inner]) => Some(!self.region(terms, inner)?),
            (Op::Ite, &[c, a, b]) => {
                let (c, a, b) = (
                    self.region(terms, c)?,
                    self.region(terms, a)?,
                    self.region(terms, b)?,
                );
                Some(self.circuit.ite(c, a, b))
            }
            _ => None,
        })();
        self.regions.insert(formula, wire);
        wire
    }
}
