//! Decides which terms get a name, and which hold an enum.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Kind, Local, members};
use crate::contract::{Contract, Op, PortKind, Signal, Term, Terms};
use crate::synthesis::plan::{Plan, in_order};
use crate::synthesis::sight::{Labels, Sight, scalars};

/// How many operators and operands a term without a name may have: if it is read twice, if it
/// stands under `pre`, and at all.
const LONGEST_REPEATED: usize = 6;
const LONGEST_STORED: usize = 8;
const LONGEST: usize = 80;
/// An enum that passes through more registers than this becomes an integer.
const ENUM_ROUNDS: usize = 16;

pub struct Survey {
    /// All that the outputs depend on, each after what it reads in the same step.
    pub order: Vec<Term>,
    pub registers: Vec<Term>,
    pub locals: FxHashMap<Term, Local>,
    /// Terms that go by the name of the output that has them as its value.
    pub outputs: FxHashMap<Term, Term>,
    /// The locals that nothing reads at the first step.
    pub late: FxHashSet<Term>,
    pub visible: FxHashSet<Term>,
    enums: FxHashMap<Term, usize>,
}

impl Survey {
    pub fn new(terms: &mut Terms, contract: &Contract, plan: &Plan, labels: &Labels) -> Self {
        let mut sight = Sight::new(terms, contract, &plan.rules);
        let mut survey = Self {
            order: Vec::new(),
            registers: Vec::new(),
            locals: FxHashMap::default(),
            outputs: FxHashMap::default(),
            late: FxHashSet::default(),
            visible: sight.visible.clone(),
            enums: FxHashMap::default(),
        };
        let owners = survey.explore(terms, contract, plan);
        survey.find_enums(terms, contract, plan, labels);
        survey.give_names(terms, (contract, plan), labels, &owners);
        let locals = survey
            .order
            .iter()
            .filter(|t| survey.locals.contains_key(t));
        survey.late = (locals.copied())
            .filter(|&term| sight.reads_start(terms, term))
            .collect();
        survey
    }

    pub fn kind(&self, terms: &Terms, term: Term) -> Kind {
        (self.enums.get(&term)).map_or(Kind::Plain(terms.sort(term)), |&shape| Kind::Enum(shape))
    }

    pub fn has_name(&self, term: Term) -> bool {
        self.locals.contains_key(&term) || self.outputs.contains_key(&term)
    }

    /// What `term` stores, if it is a register that is no port.
    pub fn stored(&self, plan: &Plan, term: Term) -> Option<Term> {
        (plan.rules.next(term)).filter(|_| !self.visible.contains(&term))
    }

    /// Returns for each term the signal of the first output that needs it.
    fn explore(
        &mut self,
        terms: &Terms,
        contract: &Contract,
        plan: &Plan,
    ) -> FxHashMap<Term, usize> {
        let ports = contract.interface.ports.iter();
        let ports = ports.filter(|port| port.kind == PortKind::Output);
        let (mut owners, mut roots) = (FxHashMap::default(), Vec::new());
        for signal in ports.flat_map(|port| port.signals.clone()) {
            let mut pending = vec![contract.signals[signal].term];
            roots.extend(&pending);
            while let Some(term) = pending.pop() {
                if owners.contains_key(&term) {
                    continue;
                }
                owners.insert(term, signal);
                let stored = self.stored(plan, term);
                self.registers.extend(stored.map(|_| term));
                roots.extend(stored);
                pending.extend(terms.operands(term).iter().chain(&stored));
                pending.extend(plan.outputs.get(&term));
            }
        }
        self.order = in_order(terms, &plan.outputs, roots).unwrap_or_default();
        owners
    }

    fn find_enums(&mut self, terms: &Terms, contract: &Contract, plan: &Plan, labels: &Labels) {
        let shape_of = |signal: &Signal| {
            let mut shapes = 0..contract.interface.shapes.len();
            (!signal.members.is_empty())
                .then(|| shapes.find(|&shape| members(contract, shape) == signal.members))?
        };
        let leaves = (contract.signals.iter()).filter(|signal| terms.is_leaf(signal.term));
        let ghosts = (labels.ghosts.iter()).map(|(&term, &at)| (term, &contract.signals[at]));
        self.enums = (leaves.map(|signal| (signal.term, signal)).chain(ghosts))
            .filter_map(|(term, signal)| Some((term, shape_of(signal)?)))
            .collect();
        // For a choice among natural numbers, the greatest.
        let mut greatest: FxHashMap<Term, usize> = FxHashMap::default();
        for &term in &self.order {
            let found = match (terms.op(term), terms.operands(term)) {
                (Some(Op::Ite), [_, a, b]) => greatest.get(a).zip(greatest.get(b)),
                _ => None,
            };
            let own = terms.as_number(term).map(|number| number.numerator());
            let found = found.map(|(a, b)| *a.max(b));
            greatest.extend((found.or(own.and_then(|n| n.try_into().ok()))).map(|n| (term, n)));
        }
        for _ in 0..ENUM_ROUNDS {
            let known = self.enums.len();
            for &term in &self.order {
                let shape = |term: &Term| self.enums.get(term).copied();
                let fits = |term: &Term, wanted: usize| {
                    let count = members(contract, wanted).len();
                    shape(term) == Some(wanted) || greatest.get(term).is_some_and(|&n| n < count)
                };
                let found = match (terms.op(term), terms.operands(term)) {
                    (Some(Op::Ite), [_, a, b]) => {
                        (shape(a).or(shape(b))).filter(|&one| fits(a, one) && fits(b, one))
                    }
                    _ => self.stored(plan, term).as_ref().and_then(shape),
                };
                if let Some(found) = found {
                    self.enums.entry(term).or_insert(found);
                }
            }
            if self.enums.len() == known {
                break;
            }
        }
    }

    fn give_names(
        &mut self,
        terms: &Terms,
        (contract, plan): (&Contract, &Plan),
        labels: &Labels,
        owners: &FxHashMap<Term, usize>,
    ) {
        let ports = contract.interface.ports.iter();
        let ports: FxHashSet<Term> = ports.flat_map(|port| scalars(contract, port)).collect();
        let (mut reads, mut holders) = (FxHashMap::default(), FxHashMap::default());
        let mut stored: FxHashMap<Term, Option<&String>> = FxHashMap::default();
        for &term in &self.order {
            let (value, next) = (plan.outputs.get(&term), self.stored(plan, term));
            for read in terms.operands(term).iter().chain(value).chain(&next) {
                *reads.entry(*read).or_insert(0) += 1;
            }
            if let Some(&value) = value {
                holders.entry(value).or_insert(term);
            } else if let Some(next) = next {
                let name = stored.entry(next).or_default();
                *name = name.or(labels.stored.get(&term));
            }
        }
        // As each is written: its size, and whether it reads a memory.
        let mut written: FxHashMap<Term, (usize, bool)> = FxHashMap::default();
        for &term in &self.order {
            let parts = terms.operands(term).iter().map(|part| written[part]);
            let own = (1, self.stored(plan, term).is_some());
            let (size, remembers) = parts.fold(own, |a, b| (a.0 + b.0, a.1 || b.1));
            let is_negation = terms.op(term) == Some(Op::Not) && size == 2;
            let ghost = labels.ghosts.get(&term).filter(|_| !is_negation);
            let inner = plan.outputs.contains_key(&term) && !ports.contains(&term);
            let ghost = (ghost.map(|&signal| &contract.signals[signal]))
                .or_else(|| inner.then(|| contract.signals.iter().find(|s| s.term == term))?);
            let is_needed = inner
                || size > LONGEST
                || size > LONGEST_REPEATED && reads.get(&term).is_some_and(|&n| n > 1)
                || stored.contains_key(&term) && (remembers || size > LONGEST_STORED);
            let holder = holders.get(&term).filter(|_| terms.op(term).is_some());
            let name = match (ghost, holder) {
                (Some(ghost), _) => Some(&ghost.name),
                _ if !is_needed => {
                    written.insert(term, (size, remembers));
                    continue;
                }
                (None, Some(&output)) => {
                    self.outputs.insert(term, output);
                    written.insert(term, (1, false));
                    continue;
                }
                (None, None) => stored.get(&term).copied().flatten(),
            };
            let local = Local {
                kind: self.kind(terms, term),
                name: name
                    .unwrap_or(&contract.signals[owners[&term]].name)
                    .clone(),
                is_own_name: name.is_some(),
                cast: ghost.and_then(|ghost| ghost.cast.clone()),
            };
            self.locals.insert(term, local);
            written.insert(term, (1, false));
        }
    }
}
