//! Witnesses: terms that choose one player's variables from what that player sees.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use dashu_base::Abs;
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::project::plain_choices;
use super::{implicant, project};
use crate::contract::{Evaluator, Linear, Number, Op, Relation, Sort, Substitution, Term, Terms};

/// How many terms the alternatives for one variable may add to a witness.
const ALTERNATIVE_TERMS: usize = 2000;

/// Pairs each chosen variable with a term that reads none of them.
#[derive(Clone, Debug, Default)]
pub struct Witness(pub Vec<(Term, Term)>);

impl Witness {
    /// Whether no number is chosen by cases.
    pub fn is_simple(&self, terms: &Terms) -> bool {
        let is_number = |term: &Term| terms.sort(*term) != Sort::Bool;
        let numbers = self.0.iter().map(|&(_, choice)| choice).filter(is_number);
        (terms.cone(numbers).into_iter()).all(|term| terms.op(term) != Some(Op::Ite))
    }

    pub fn apply(&self, terms: &mut Terms, formula: Term) -> Term {
        Substitution::from_iter(self.0.iter().copied()).apply(terms, formula)
    }
}

/// Builds witnesses for a fixed set of goals.
///
/// The variables are chosen one after another. Each takes the term that a model suggests where
/// that meets the goals which it completes, and otherwise the first alternative that does. So
/// one witness covers all the independent cases that cubes would have to multiply out.
#[derive(Default)]
pub struct Chooser {
    goals: Vec<Term>,
    readers: FxHashSet<Term>,
    slots: Vec<Slot>,
}

struct Slot {
    variable: Term,
    /// The goals whose other variables are all chosen before this one.
    completes: Term,
    alternatives: Vec<Term>,
}

impl Chooser {
    pub fn new(terms: &mut Terms, goals: &[Term], chosen: impl Fn(Term) -> bool) -> Self {
        let readers = terms.readers(goals.iter().copied(), chosen);
        let slots = (schedule(terms, goals, &readers).into_iter())
            .map(|(variable, goals)| {
                let completes = terms.and(goals);
                Slot {
                    variable,
                    completes,
                    alternatives: alternatives(terms, completes, variable, &readers),
                }
            })
            .collect();
        Self {
            goals: goals.to_vec(),
            readers,
            slots,
        }
    }

    pub fn variables(&self) -> Vec<Term> {
        self.slots.iter().map(|slot| slot.variable).collect()
    }

    /// Each variable in order, with the goals that it completes and the values worth a try.
    pub fn into_slots(self) -> Vec<(Term, Term, Vec<Term>)> {
        let slots = self.slots.into_iter();
        slots
            .map(|s| (s.variable, s.completes, s.alternatives))
            .collect()
    }

    /// Leaves each witness with just the terms that a model suggests.
    pub fn forget_alternatives(&mut self) {
        (self.slots.iter_mut()).for_each(|slot| slot.alternatives.clear());
    }

    /// Whether `witness` chooses every variable.
    pub fn is_complete(&self, witness: &Witness) -> bool {
        let chosen: FxHashSet<Term> = witness.0.iter().map(|&(variable, _)| variable).collect();
        self.slots
            .iter()
            .all(|slot| chosen.contains(&slot.variable))
    }

    pub fn reads_variables(&self, term: Term) -> bool {
        self.readers.contains(&term)
    }

    /// A witness from the form of the goals alone. It may meet them nowhere.
    pub fn guess(&self, terms: &mut Terms) -> Witness {
        let suggested: Vec<Term> = (self.slots.iter())
            .map(|slot| match slot.alternatives.first() {
                Some(&first) => first,
                None => Evaluator::default().constant(terms, slot.variable),
            })
            .collect();
        self.witness(terms, &suggested, true)
    }

    /// A witness that meets the goals at least at `model`, where they must hold.
    pub fn generalise(&self, terms: &mut Terms, model: &mut Evaluator) -> Witness {
        let open = |term| self.reads_variables(term);
        let cube = implicant(terms, model, &self.goals, open, open);
        let variables = self.variables();
        // Cases make a witness slow to reason about. They pay only where several numbers have them.
        if variables
            .iter()
            .filter(|&&v| terms.sort(v) != Sort::Bool)
            .count()
            == 1
        {
            let suggested = plain_choices(terms, model, cube, &variables);
            return self.plain_witness(terms, &suggested);
        }
        let suggested = project(terms, model, cube, &variables).choices;
        self.witness(terms, &suggested, true)
    }

    /// A witness in which only Booleans have alternatives to what is `suggested`.
    pub fn plain_witness(&self, terms: &mut Terms, suggested: &[Term]) -> Witness {
        self.witness(terms, suggested, false)
    }

    /// `suggested` are the choices of a projection onto [`Self::variables`].
    fn witness(&self, terms: &mut Terms, suggested: &[Term], varies_numbers: bool) -> Witness {
        let mut chosen = Substitution::default();
        let mut witness = Vec::new();
        for (slot, &suggestion) in self.slots.iter().zip(suggested) {
            let mut others = slot.alternatives.clone();
            others.retain(|&other| {
                other != suggestion && (varies_numbers || terms.sort(other) == Sort::Bool)
            });
            let mut choice = others.pop().unwrap_or(suggestion);
            if choice != suggestion {
                for &candidate in others.iter().rev().chain([&suggestion]) {
                    let works = terms.replace(slot.completes, slot.variable, candidate);
                    choice = terms.ite(works, candidate, choice);
                }
            }
            let choice = chosen.apply(terms, choice);
            chosen.insert(slot.variable, choice);
            witness.push((slot.variable, choice));
        }
        Witness(witness)
    }
}

/// Orders the variables so that each completes as many goals as it can.
fn schedule(terms: &Terms, goals: &[Term], readers: &FxHashSet<Term>) -> Vec<(Term, Vec<Term>)> {
    let mut open: Vec<Vec<Term>> = Vec::new();
    let mut users: FxHashMap<Term, Vec<usize>> = FxHashMap::default();
    let mut completed: FxHashMap<Term, Vec<Term>> = FxHashMap::default();
    let weights = weights(terms, readers);
    let priority = |variable, count| (weights.get(&variable), count, Reverse(variable));
    let mut queue = BinaryHeap::new();
    for (index, &goal) in goals.iter().enumerate() {
        let mut variables = terms.cone_until([goal], |t| !readers.contains(&t));
        variables.retain(|&t| terms.is_leaf(t));
        for &variable in &variables {
            users.entry(variable).or_default().push(index);
            let completed = completed.entry(variable).or_default();
            if variables.len() == 1 {
                completed.push(goal);
            }
            queue.push(priority(variable, completed.len()));
        }
        open.push(variables);
    }
    let mut order = Vec::new();
    while let Some((.., Reverse(variable))) = queue.pop() {
        let Some(done) = completed.remove(&variable) else {
            continue;
        };
        order.push((variable, done));
        for &index in &users[&variable] {
            open[index].retain(|&other| other != variable);
            if let [last] = open[index][..]
                && let Some(completed) = completed.get_mut(&last)
            {
                completed.push(goals[index]);
                queue.push(priority(last, completed.len()));
            }
        }
    }
    order
}

/// The largest coefficient above 1 of each integer in an equation. In `60 * m + s = t`, choosing
/// `m` first takes one division, and choosing `s` first takes sixty cases.
fn weights(terms: &Terms, readers: &FxHashSet<Term>) -> FxHashMap<Term, Number> {
    let mut weights: FxHashMap<Term, Number> = FxHashMap::default();
    let equations = readers
        .iter()
        .filter(|&&term| terms.op(term) == Some(Op::Eq));
    for (difference, _) in equations.filter_map(|&equation| Linear::comparison(terms, equation)) {
        for (atom, coefficient) in difference.coefficients {
            let size = coefficient.abs();
            if terms.sort(atom) == Sort::Int && size > *weights.get(&atom).unwrap_or(&Number::ONE) {
                weights.insert(atom, size);
            }
        }
    }
    weights
}

/// The values of `variable` at which the comparisons in `goal` turn the way that `goal` wants.
fn alternatives(
    terms: &mut Terms,
    goal: Term,
    variable: Term,
    readers: &FxHashSet<Term>,
) -> Vec<Term> {
    let sort = terms.sort(variable);
    if goal == Term::TRUE {
        return Vec::new();
    } else if sort == Sort::Bool {
        return vec![Term::FALSE, Term::TRUE];
    }
    let mut found = IndexSet::new();
    let mut pending = vec![(goal, true)];
    let mut seen = FxHashSet::default();
    while let Some((term, wanted)) = pending.pop() {
        if (term != goal && !readers.contains(&term)) || !seen.insert((term, wanted)) {
            continue;
        }
        let op = terms.op(term);
        for (at, &operand) in terms.operands(term).iter().enumerate() {
            match (op, at) {
                (Some(Op::Not | Op::Implies), 0) => pending.push((operand, !wanted)),
                (Some(Op::And | Op::Or | Op::Implies), _) | (Some(Op::Ite), 1..) => {
                    pending.push((operand, wanted));
                }
                _ => pending.extend([(operand, false), (operand, true)]),
            }
        }
        if terms.sort(term) == Sort::Bool {
            let literal = terms.signed(term, wanted);
            found.extend(boundary(terms, literal, variable));
        }
    }
    let affordable = ALTERNATIVE_TERMS / seen.len();
    found.into_iter().take(affordable).collect()
}

/// A value of `variable` at the edge of where the comparison `literal` holds.
fn boundary(terms: &mut Terms, literal: Term, variable: Term) -> Option<Term> {
    let (difference, relation) = Linear::comparison(terms, literal)?;
    let edge = difference.solved_for(variable)?;
    let sort = terms.sort(variable);
    let is_circular = (edge.coefficients.keys()).any(|&atom| terms.contains(atom, variable));
    if is_circular || sort == Sort::Int && !edge.is_integer(terms) {
        return None;
    }
    let inward = match relation {
        Relation::AtMost | Relation::Equal => 0,
        Relation::Below if difference.coefficients[&variable] > Number::ZERO => -1,
        Relation::Below | Relation::Unequal => 1,
    };
    Some(edge.shifted(inward).to_term(terms, sort))
}
