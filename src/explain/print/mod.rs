//! Writes terms in the contract's own dialect and names.

mod comparison;
mod functions;

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::contract::text;
pub use crate::contract::text::{Binding, Text, literal};
use crate::contract::{
    Contract, Linear, Node, Number, Op, Role, Signal, Sort, Spelling, Term, Terms, Value,
    VariableKind, approximation,
};

/// A shared term graph can be exponentially long as text.
const LONGEST: usize = 600;
/// How long what stands under one `pre` may be, and how many may be nested.
const LONGEST_UNDER_PRE: usize = 70;
const NESTED_PRES: usize = 3;

pub struct Printer<'a> {
    contract: &'a Contract,
    names: FxHashMap<Term, &'a Signal>,
    /// Whether the text must be valid where a new assumption goes.
    is_source: bool,
}

/// Where a term stands: whether a `pre` is guarded there, and under how many it is.
#[derive(Clone, Copy)]
struct Nesting {
    guarded: bool,
    pres: usize,
}

impl<'a> Printer<'a> {
    /// For text that goes into the source. It uses only names that can be written there.
    pub fn for_source(contract: &'a Contract) -> Self {
        let is_clause = |term| contract.guarantees.iter().any(|clause| clause.term == term);
        let usable = |s: &Signal| s.writable && (s.role != Role::Ghost || !is_clause(s.term));
        Self {
            is_source: true,
            ..Self::new(contract, usable)
        }
    }

    /// For formulas over inputs and outputs that are only read.
    pub fn for_reading(contract: &'a Contract) -> Self {
        Self::new(contract, |signal| signal.role != Role::Ghost)
    }

    /// For saying what the values at one step are.
    pub fn for_values(contract: &'a Contract) -> Self {
        let is_clause = |term| contract.guarantees.iter().any(|clause| clause.term == term);
        Self::new(contract, |signal| {
            signal.role != Role::Ghost || !is_clause(signal.term)
        })
    }

    fn new(contract: &'a Contract, usable: impl Fn(&Signal) -> bool) -> Self {
        let mut signals: Vec<&Signal> = contract.signals.iter().filter(|s| usable(s)).collect();
        signals.retain(|signal| contract.terms.as_constant(signal.term).is_none());
        signals.sort_by_key(|signal| signal.role);
        let names = signals.into_iter().rev().map(|s| (s.term, s)).collect();
        Self {
            contract,
            names,
            is_source: false,
        }
    }

    pub fn signal(&self, term: Term) -> Option<&'a Signal> {
        self.names.get(&term).copied()
    }

    pub fn spelling(&self) -> &'static Spelling {
        self.contract.notation.spelling()
    }

    pub fn all(&self, parts: Vec<Text>) -> Text {
        Text::joined(parts, self.spelling().and)
    }

    /// Says `first` of the first step, and `later` of the others. Either may be missing.
    pub fn by_step(&self, first: Option<Text>, later: Option<Text>) -> Text {
        if let Some(functions) = &self.spelling().functions {
            return self.by_step_with(functions, first, later);
        }
        let [first, later] = [first, later]
            .map(|text| text.map_or("true".to_owned(), |text| text.within(Binding::Junction)));
        Text(format!("{first} -> {later}"), Binding::Loose)
    }

    pub fn alias(&mut self, term: Term, signal: &'a Signal) {
        self.names.insert(term, signal);
    }

    /// `None` if something in `term` has no name. Registers need a place that is `guarded` by `->`.
    pub fn text(&self, terms: &Terms, term: Term, guarded: bool) -> Option<Text> {
        self.write(terms, term, Nesting { guarded, pres: 0 })
    }

    fn write(&self, terms: &Terms, term: Term, nesting: Nesting) -> Option<Text> {
        if let Some(signal) = self.signal(term) {
            return Some(match signal.cast.is_some() && self.is_source {
                // Arithmetic on the machine integer itself would wrap around.
                true => Text(format!("int({})", signal.name), Binding::Prefix),
                false => Text(signal.name.clone(), Binding::Atom),
            });
        }
        let text = match terms.node(term) {
            Node::Constant(Value::Number(value), sort) => self.number(value, *sort),
            Node::Constant(value, sort) => literal(value, *sort),
            _ if let Some(functions) = &self.spelling().functions
                && functions::are_needed(terms, term) =>
            {
                self.with_functions(functions, terms, term, nesting)?
            }
            Node::First => Text("true -> false".into(), Binding::Loose),
            Node::Variable(..) => self.register(terms, term, nesting)?,
            Node::Apply(op, operands, _) => self.apply(terms, term, *op, operands, nesting)?,
        };
        (text.0.len() <= LONGEST).then_some(text)
    }

    fn number(&self, value: &Number, sort: Sort) -> Text {
        match approximation(value).filter(|_| !self.is_source) {
            Some(near) => Text(near, Binding::Atom),
            None => text::number(value, sort),
        }
    }

    /// The operands of an `and` or `or`, and of those without a name directly inside it.
    fn flattened(&self, terms: &Terms, junction: Term) -> Vec<Term> {
        let is_part = |t: Term| {
            terms.op(t) != terms.op(junction) || t != junction && self.signal(t).is_some()
        };
        let inner = terms.cone_until([junction], is_part).into_iter();
        let parts = inner
            .flat_map(|t| terms.operands(t))
            .copied()
            .filter(|&t| is_part(t));
        BTreeSet::from_iter(parts).into_iter().collect()
    }

    fn stored(&self, register: Term) -> Option<Term> {
        let known = register.index() < self.contract.terms.size();
        match known.then(|| self.contract.variable(register))??.kind {
            VariableKind::Register { next } => Some(next),
            _ => None,
        }
    }

    /// What a register stores.
    fn delayed(&self, terms: &Terms, register: Term, nesting: Nesting) -> Option<Text> {
        let next = self
            .stored(register)
            .filter(|_| nesting.guarded && nesting.pres < NESTED_PRES)?;
        let inner = Nesting {
            guarded: false,
            pres: nesting.pres + 1,
        };
        let stored = self.write(terms, next, inner)?;
        (self.signal(next).is_some() || stored.0.len() <= LONGEST_UNDER_PRE).then_some(stored)
    }

    fn register(&self, terms: &Terms, register: Term, nesting: Nesting) -> Option<Text> {
        let stored = self.delayed(terms, register, nesting)?;
        let is_plain = stored.0.chars().all(|c| c.is_alphanumeric() || c == '_');
        match self.contract.notation.has_bare_pre {
            true if is_plain => Some(Text(format!("pre {}", stored.0), Binding::Prefix)),
            _ => Some(Text(format!("pre({})", stored.0), Binding::Prefix)),
        }
    }

    fn apply(
        &self,
        terms: &Terms,
        term: Term,
        op: Op,
        operands: &[Term],
        nesting: Nesting,
    ) -> Option<Text> {
        let operand =
            |at: usize, binding| Some(self.write(terms, operands[at], nesting)?.within(binding));
        let infix = |sign: &str, binding| {
            let (a, b) = (operand(0, Binding::Prefix)?, operand(1, Binding::Prefix)?);
            Some(Text(format!("{a} {sign} {b}"), binding))
        };
        let is_named_negation = op == Op::Not && self.signal(operands[0]).is_some();
        if !is_named_negation && let Some((difference, relation)) = self.as_comparison(terms, term)
        {
            let written_first = terms.operands(terms.polarity(term).0)[0];
            return self.comparison(terms, &difference, relation, written_first, nesting);
        }
        let spelling = self.spelling();
        let [equal, unequal] = match terms.operands(terms.polarity(term).0).first() {
            Some(&side) if terms.sort(side) == Sort::Bool => spelling.same_truth,
            _ => ["=", spelling.unequal],
        };
        // A sign of its own for truth values binds more loosely than a comparison.
        let equality = if equal == "=" {
            Binding::Comparison
        } else {
            Binding::Loose
        };
        match op {
            Op::Not if terms.op(operands[0]) == Some(Op::Eq) && !is_named_negation => {
                let sides = terms
                    .operands(operands[0])
                    .iter()
                    .map(|&t| self.write(terms, t, nesting));
                let sides = sides
                    .map(|side| Some(side?.within(Binding::Sum)))
                    .collect::<Option<Vec<_>>>()?;
                Some(Text(sides.join(&format!(" {unequal} ")), equality))
            }
            Op::Not => Some(
                self.write(terms, operands[0], nesting)?
                    .negated(spelling.not),
            ),
            Op::And | Op::Or => {
                let parts = self
                    .flattened(terms, term)
                    .into_iter()
                    .map(|t| self.write(terms, t, nesting));
                let parts = parts.collect::<Option<Vec<Text>>>()?;
                Some(Text::joined(
                    parts,
                    if op == Op::And {
                        spelling.and
                    } else {
                        spelling.or
                    },
                ))
            }
            Op::Implies => {
                let (a, b) = (
                    operand(0, Binding::Junction)?,
                    operand(1, Binding::Junction)?,
                );
                Some(Text(format!("{a} => {b}"), Binding::Loose))
            }
            Op::Ite if operands[0] == Term::FIRST => {
                let later = self.write(
                    terms,
                    operands[2],
                    Nesting {
                        guarded: true,
                        ..nesting
                    },
                )?;
                let (a, b) = (
                    operand(1, Binding::Junction)?,
                    later.within(Binding::Junction),
                );
                Some(Text(format!("{a} -> {b}"), Binding::Loose))
            }
            Op::Ite => {
                let [c, a, b] = [0, 1, 2].map(|at| operand(at, Binding::Junction));
                Some(Text(
                    format!("if {} then {} else {}", c?, a?, b?),
                    Binding::Loose,
                ))
            }
            Op::Eq => infix(equal, equality),
            Op::Le => infix("<=", Binding::Comparison),
            Op::Lt => infix("<", Binding::Comparison),
            Op::Add => {
                let sum = Linear::of(terms, term);
                if self.keeps_names(terms, term, &sum) {
                    return Some(Text(
                        self.sum(terms, &sum, terms.sort(term), nesting)?,
                        Binding::Sum,
                    ));
                }
                let summands = (0..operands.len()).map(|at| operand(at, Binding::Product));
                Some(Text(
                    summands.collect::<Option<Vec<_>>>()?.join(" + "),
                    Binding::Sum,
                ))
            }
            Op::Mul => infix("*", Binding::Product),
            Op::Div => infix("/", Binding::Product),
            Op::IntDiv => infix(spelling.integer_division, Binding::Product),
            Op::Mod => infix("mod", Binding::Product),
            Op::ToReal => Some(Text(
                format!("real({})", operand(0, Binding::Loose)?),
                Binding::Prefix,
            )),
            Op::Floor if !self.contract.notation.has_floor => None,
            Op::Floor => Some(Text(
                format!("floor({})", operand(0, Binding::Loose)?),
                Binding::Prefix,
            )),
        }
    }
}
