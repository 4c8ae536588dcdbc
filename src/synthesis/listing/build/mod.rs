//! Turns terms into expressions.

mod comparison;

use dashu_base::Abs;
use rustc_hash::{FxHashMap, FxHashSet};

use super::survey::Survey;
use super::{Expr, Kind, Listing, Memory};
use crate::contract::{Number, Op, Sort, Term, Terms, Value};
use crate::synthesis::sight::scalars;

pub struct Builder<'a, 'b> {
    terms: &'a Terms,
    survey: &'a Survey,
    listing: &'a mut Listing<'b>,
    /// By what the contract compares them with, and their values.
    constants: FxHashMap<(Term, &'b Number), &'b String>,
}

/// Where an expression stands.
#[derive(Clone, Copy)]
struct Place {
    kind: Kind,
    /// Whether it is on the right of an arrow.
    is_guarded: bool,
    /// The term that it defines or is compared with.
    about: Option<Term>,
}

impl Place {
    fn new(kind: Kind, about: Option<Term>) -> Self {
        Self {
            kind,
            is_guarded: false,
            about,
        }
    }

    fn of(self, kind: Kind) -> Self {
        let about = None;
        Self {
            kind,
            about,
            ..self
        }
    }

    fn guarded(self, is_guarded: bool) -> Self {
        Self { is_guarded, ..self }
    }
}

impl<'a, 'b> Builder<'a, 'b> {
    pub fn new(terms: &'a Terms, survey: &'a Survey, listing: &'a mut Listing<'b>) -> Self {
        let contract = listing.contract;
        // A constant that is a machine integer cannot stand for a plain one.
        let is_plain = contract.signals.iter().all(|signal| signal.cast.is_none());
        let constants = contract.named_values.iter().filter(|_| is_plain);
        Self {
            terms,
            survey,
            constants: (constants.map(|one| ((one.compared, &one.value), &one.name))).collect(),
            listing,
        }
    }

    pub fn run(mut self) {
        let (survey, contract) = (self.survey, self.listing.contract);
        let ports = self.listing.outputs();
        let mut pending: Vec<Term> = ports.flat_map(|port| scalars(contract, port)).collect();
        let (mut equations, mut remembered) = (FxHashMap::default(), FxHashSet::default());
        while let Some(variable) = pending.pop() {
            if equations.contains_key(&variable) || survey.visible.contains(&variable) {
                continue;
            }
            let equation = self.equation(variable);
            let Listing { read, memories, .. } = &mut *self.listing;
            equation.visit(&mut |part| match *part {
                Expr::Variable(other) => pending.extend(read.insert(other).then_some(other)),
                Expr::Pre(stored) if remembered.insert(stored) => {
                    memories[&stored].stored.visit(&mut |part| {
                        if let Expr::Variable(other) = *part {
                            pending.push(other);
                        }
                    });
                }
                _ => {}
            });
            equations.insert(variable, equation);
        }
        (self.listing.memories).retain(|stored, _| remembered.contains(stored));
        for term in &survey.order {
            let variable = *survey.outputs.get(term).unwrap_or(term);
            if let Some(equation) = equations.remove(&variable) {
                self.listing.equations.insert(variable, equation);
                let local = survey.locals.get(&variable).cloned();
                self.listing.locals.extend(local.map(|one| (variable, one)));
            }
        }
    }

    fn kind(&self, term: Term) -> Kind {
        self.survey.kind(self.terms, term)
    }

    fn equation(&mut self, variable: Term) -> Expr {
        let place = Place::new(self.kind(variable), Some(variable));
        match self.listing.plan.outputs.get(&variable) {
            Some(&value) if self.survey.outputs.get(&value) != Some(&variable) => {
                self.expr(value, place)
            }
            Some(&value) => self.opened(value, place),
            None if self.survey.late.contains(&variable) => {
                let later = match self.opened(variable, place.guarded(true)) {
                    Expr::Arrow(sides) => sides[1].clone(),
                    later => later,
                };
                let mut remembers = false;
                later.visit(&mut |part| remembers |= matches!(part, Expr::Pre(_)));
                match remembers {
                    true => Expr::arrow(Expr::simplest(place.kind), later),
                    false => later,
                }
            }
            None => self.opened(variable, place),
        }
    }

    fn expr(&mut self, term: Term, place: Place) -> Expr {
        let variable = *self.survey.outputs.get(&term).unwrap_or(&term);
        let is_port =
            self.survey.visible.contains(&term) || self.listing.plan.rules.is_output(term);
        match is_port || self.survey.has_name(term) {
            true => self.converted(Expr::Variable(variable), self.kind(variable), place.kind),
            false => self.opened(term, place),
        }
    }

    /// The operator of a term without a name.
    fn open_op(&self, term: Term) -> Option<Op> {
        self.terms.op(term).filter(|_| !self.survey.has_name(term))
    }

    /// Whether `term` says that this is the first step, or that it is not.
    fn as_first(&self, term: Term) -> Option<bool> {
        let (atom, positive) = self.terms.polarity(term);
        (atom == Term::FIRST).then_some(positive)
    }

    /// `term` written out, though it may have a name.
    fn opened(&mut self, term: Term, place: Place) -> Expr {
        let (terms, sort) = (self.terms, self.terms.sort(term));
        if let Some(value) = terms.as_constant(term) {
            return self.literal(value.clone(), place);
        } else if let Some(is_first) = self.as_first(term) {
            return Expr::arrow(Expr::truth(is_first), Expr::truth(!is_first));
        }
        let Some(op) = terms.op(term) else {
            return self.register(term, place);
        };
        let (operands, truth) = (terms.operands(term), place.of(Kind::BOOL));
        let plain = match (op, operands) {
            (Op::Ite, &[condition, a, b]) => {
                return match self.as_first(condition) {
                    Some(true) => self.arrow(a, b, place),
                    Some(false) => self.arrow(b, a, place),
                    None => Expr::choice(
                        self.expr(condition, truth),
                        self.expr(a, place),
                        self.expr(b, place),
                    ),
                };
            }
            (Op::Implies, &[a, b]) if self.as_first(a) == Some(false) => {
                self.arrow(Term::TRUE, b, truth)
            }
            (Op::Implies, &[Term::FIRST, b]) => self.arrow(b, Term::TRUE, truth),
            (Op::And | Op::Or, _) => self.junction(op, operands, truth),
            (Op::Eq | Op::Le | Op::Lt, _) => self.comparison(term, true, place),
            (Op::Not, &[a]) if matches!(self.open_op(a), Some(Op::Eq | Op::Le | Op::Lt)) => {
                self.comparison(a, false, place)
            }
            (Op::Add, _) => self.sum(operands, place.of(Kind::Plain(sort))),
            (Op::Mul, &[a, _]) if terms.as_number(a) == Some(&Number::NEG_ONE) => {
                Expr::Sum(sort, vec![self.product(operands, place)])
            }
            _ => {
                let part = |&t: &Term| self.expr(t, place.of(Kind::Plain(terms.sort(t))));
                Expr::Apply(op, sort, operands.iter().map(part).collect())
            }
        };
        self.converted(plain, Kind::Plain(sort), place.kind)
    }

    fn literal(&self, value: Value, place: Place) -> Expr {
        match place.kind {
            Kind::Enum(shape) => {
                let last = self.listing.members(shape).len() - 1;
                let number = usize::try_from(value.number().numerator()).unwrap_or(0);
                Expr::Member(shape, number.min(last))
            }
            Kind::Plain(sort) => {
                let about = place.about.filter(|&about| self.kind(about) == place.kind);
                let name = about.and_then(|about| self.constants.get(&(about, value.number())));
                let name = name
                    .filter(|_| sort != Sort::Bool)
                    .map(|&name| name.clone());
                Expr::Literal(value, sort, name)
            }
        }
    }

    fn arrow(&mut self, first: Term, later: Term, place: Place) -> Expr {
        let first = self.expr(first, place.guarded(false));
        Expr::arrow(first, self.expr(later, place.guarded(true)))
    }

    fn register(&mut self, register: Term, place: Place) -> Expr {
        let kind = self.kind(register);
        // A hidden input has no place in a plan, and the check of the node will say so.
        let Some(next) = self.listing.plan.rules.next(register) else {
            return Expr::simplest(place.kind);
        };
        if let Some(value) = self.terms.as_constant(next) {
            return self.literal(value.clone(), place);
        } else if !self.listing.memories.contains_key(&next) {
            let memory = Memory {
                kind,
                stored: self.expr(next, Place::new(kind, None)),
                registers: Vec::new(),
            };
            self.listing.memories.insert(next, memory);
        }
        let memory = &mut self.listing.memories[&next];
        if !memory.registers.contains(&register) {
            memory.registers.push(register);
        }
        let kind = memory.kind;
        let read = match place.is_guarded {
            true => Expr::Pre(next),
            false => Expr::arrow(Expr::simplest(kind), Expr::Pre(next)),
        };
        self.converted(read, kind, place.kind)
    }

    fn junction(&mut self, op: Op, operands: &[Term], place: Place) -> Expr {
        let (timed, rest): (Vec<Term>, Vec<Term>) =
            operands.iter().partition(|&&t| self.as_first(t).is_some());
        let decides_first = (timed.first()).map(|&t| self.as_first(t) == Some(op == Op::Or));
        let place = place.guarded(decides_first.unwrap_or(place.is_guarded));
        let rest = Expr::junction(op, rest.into_iter().map(|t| self.expr(t, place)));
        let decisive = Expr::truth(op == Op::Or);
        match decides_first {
            Some(true) => Expr::arrow(decisive, rest),
            Some(false) => Expr::arrow(rest, decisive),
            None => rest,
        }
    }

    fn sum(&mut self, operands: &[Term], place: Place) -> Expr {
        let terms = self.terms;
        let is_negative = |term| terms.as_number(term).is_some_and(|n| *n < Number::ZERO);
        let summand = |&term: &Term| match (terms.as_number(term), terms.operands(term)) {
            (Some(number), _) => {
                let size = self.literal(Value::Number(number.clone().abs()), place);
                (is_negative(term), size)
            }
            (_, factors) if self.open_op(term) == Some(Op::Mul) && is_negative(factors[0]) => {
                self.product(factors, place)
            }
            _ => (false, self.expr(term, place)),
        };
        let mut summands: Vec<(bool, Expr)> = operands.iter().map(summand).collect();
        let added = summands.iter().position(|summand| !summand.0);
        summands[..=added.unwrap_or(0)].rotate_right(1);
        Expr::Sum(terms.sort(operands[0]), summands)
    }

    /// A product whose first factor is a negative number, as a summand.
    fn product(&mut self, factors: &[Term], place: Place) -> (bool, Expr) {
        let sort = self.terms.sort(factors[1]);
        let size = -self.terms.as_number(factors[0]).unwrap_or(&Number::ZERO);
        let other = self.expr(factors[1], place.of(Kind::Plain(sort)));
        if size.is_one() {
            return (true, other);
        }
        let size = Expr::Literal(Value::Number(size), sort, None);
        (true, Expr::Apply(Op::Mul, sort, vec![size, other]))
    }
}
