//! Writes terms in the contract's own dialect and names.

use dashu_base::Abs;
use dashu_int::UBig;
use rustc_hash::FxHashMap;

use crate::contract::{
    Contract, Dialect, Linear, Member, Node, Number, Op, Relation, Role, Signal, Sort, Term, Terms,
    Value, VariableKind,
};

/// A shared term graph can be exponentially long as text.
const LONGEST: usize = 600;
/// How long what stands under one `pre` may be, and how many may be nested.
const LONGEST_UNDER_PRE: usize = 70;
const NESTED_PRES: usize = 3;

pub struct Printer<'a> {
    contract: &'a Contract,
    names: FxHashMap<Term, &'a Signal>,
}

/// How tightly a piece of text holds together. The dialects differ in the details, so anything
/// that could be read in two ways gets parentheses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binding {
    Loose,
    Junction,
    Comparison,
    Sum,
    Product,
    Prefix,
    Atom,
}

pub struct Text(pub String, pub Binding);

impl Text {
    /// As an operand that must bind at least as tightly as `binding`.
    pub fn within(self, binding: Binding) -> String {
        if self.1 >= binding {
            self.0
        } else {
            format!("({})", self.0)
        }
    }

    pub fn joined(mut parts: Vec<Self>, connective: &str) -> Self {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let parts: Vec<String> = parts
            .into_iter()
            .map(|t| t.within(Binding::Comparison))
            .collect();
        Self(parts.join(&format!(" {connective} ")), Binding::Junction)
    }

    pub fn negated(self) -> Self {
        Self(
            format!("not {}", self.within(Binding::Atom)),
            Binding::Comparison,
        )
    }
}

/// Where a term stands: whether a `pre` is guarded there, and under how many it is.
#[derive(Clone, Copy)]
struct Place {
    guarded: bool,
    pres: usize,
}

impl<'a> Printer<'a> {
    /// For text that goes into the source. It uses only names that can be written there.
    pub fn for_source(contract: &'a Contract) -> Self {
        let is_clause = |term| contract.guarantees.iter().any(|clause| clause.term == term);
        let usable = |s: &Signal| s.writable && (s.role != Role::Ghost || !is_clause(s.term));
        Self::new(contract, usable)
    }

    /// For formulas over inputs and outputs that are only read.
    pub fn for_reading(contract: &'a Contract) -> Self {
        Self::new(contract, |signal| signal.role != Role::Ghost)
    }

    fn new(contract: &'a Contract, usable: impl Fn(&Signal) -> bool) -> Self {
        let mut signals: Vec<&Signal> = contract.signals.iter().filter(|s| usable(s)).collect();
        signals.retain(|signal| contract.terms.as_constant(signal.term).is_none());
        signals.sort_by_key(|signal| signal.role);
        let names = signals.into_iter().rev().map(|s| (s.term, s)).collect();
        Self { contract, names }
    }

    pub fn signal(&self, term: Term) -> Option<&'a Signal> {
        self.names.get(&term).copied()
    }

    pub fn alias(&mut self, term: Term, signal: &'a Signal) {
        self.names.insert(term, signal);
    }

    /// `None` if something in `term` has no name. Registers need a place that is `guarded` by `->`.
    pub fn text(&self, terms: &Terms, term: Term, guarded: bool) -> Option<Text> {
        self.write(terms, term, Place { guarded, pres: 0 })
    }

    fn write(&self, terms: &Terms, term: Term, place: Place) -> Option<Text> {
        if let Some(signal) = self.signal(term) {
            return Some(Text(signal.name.clone(), Binding::Atom));
        }
        let text = match terms.node(term) {
            Node::Constant(value, sort) => literal(value, *sort),
            Node::First => Text("true -> false".into(), Binding::Loose),
            Node::Variable(..) => self.register(terms, term, place)?,
            Node::Apply(op, operands, _) => self.apply(terms, term, *op, operands, place)?,
        };
        (text.0.len() <= LONGEST).then_some(text)
    }

    fn stored(&self, register: Term) -> Option<Term> {
        let known = register.index() < self.contract.terms.size();
        match known.then(|| self.contract.variable(register))??.kind {
            VariableKind::Register { next } => Some(next),
            _ => None,
        }
    }

    fn register(&self, terms: &Terms, register: Term, place: Place) -> Option<Text> {
        let next = self
            .stored(register)
            .filter(|_| place.guarded && place.pres < NESTED_PRES)?;
        let inner = Place {
            guarded: false,
            pres: place.pres + 1,
        };
        let stored = self.write(terms, next, inner)?;
        let is_plain = stored.0.chars().all(|c| c.is_alphanumeric() || c == '_');
        match self.contract.dialect {
            _ if self.signal(next).is_none() && stored.0.len() > LONGEST_UNDER_PRE => None,
            Dialect::JKind | Dialect::Kind2 if is_plain => {
                Some(Text(format!("pre {}", stored.0), Binding::Prefix))
            }
            _ => Some(Text(format!("pre({})", stored.0), Binding::Prefix)),
        }
    }

    fn apply(
        &self,
        terms: &Terms,
        term: Term,
        op: Op,
        operands: &[Term],
        place: Place,
    ) -> Option<Text> {
        let operand =
            |at: usize, binding| Some(self.write(terms, operands[at], place)?.within(binding));
        let infix = |sign: &str, binding| {
            let (a, b) = (operand(0, Binding::Prefix)?, operand(1, Binding::Prefix)?);
            Some(Text(format!("{a} {sign} {b}"), binding))
        };
        let is_named_negation = op == Op::Not && self.signal(operands[0]).is_some();
        if !is_named_negation && let Some((difference, relation)) = self.as_comparison(terms, term)
        {
            return self.comparison(terms, &difference, relation, place);
        }
        match op {
            Op::Not => Some(self.write(terms, operands[0], place)?.negated()),
            Op::And | Op::Or => {
                let parts = operands.iter().map(|&t| self.write(terms, t, place));
                let parts = parts.collect::<Option<Vec<Text>>>()?;
                Some(Text::joined(
                    parts,
                    if op == Op::And { "and" } else { "or" },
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
                    Place {
                        guarded: true,
                        ..place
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
            Op::Eq => infix("=", Binding::Comparison),
            Op::Le => infix("<=", Binding::Comparison),
            Op::Lt => infix("<", Binding::Comparison),
            Op::Add => {
                let summands = (0..operands.len()).map(|at| operand(at, Binding::Product));
                Some(Text(
                    summands.collect::<Option<Vec<_>>>()?.join(" + "),
                    Binding::Sum,
                ))
            }
            Op::Mul => infix("*", Binding::Product),
            Op::Div => infix("/", Binding::Product),
            Op::IntDiv => infix("div", Binding::Product),
            Op::Mod => infix("mod", Binding::Product),
            Op::ToReal => Some(Text(
                format!("real({})", operand(0, Binding::Loose)?),
                Binding::Prefix,
            )),
            Op::Floor if self.contract.dialect == Dialect::Kind2 => None,
            Op::Floor => Some(Text(
                format!("floor({})", operand(0, Binding::Loose)?),
                Binding::Prefix,
            )),
        }
    }

    /// A comparison as a sum, unless that would dissolve a named term or a product.
    fn as_comparison(&self, terms: &Terms, literal: Term) -> Option<(Linear, Relation)> {
        let (difference, relation) = Linear::comparison(terms, literal)?;
        let is_atom = |term: Term| difference.coefficients.contains_key(&term);
        let dissolved = terms.cone_until([terms.polarity(literal).0], is_atom);
        let loses_name = dissolved
            .into_iter()
            .any(|term| self.signal(term).is_some());
        (!loses_name && !difference.coefficients.is_empty()).then_some((difference, relation))
    }

    fn comparison(
        &self,
        terms: &Terms,
        difference: &Linear,
        relation: Relation,
        place: Place,
    ) -> Option<Text> {
        let atoms = || difference.coefficients.keys().copied();
        if atoms().any(|atom| !self.members(atom).is_empty()) {
            return self.enum_comparison(terms, difference, relation, place);
        }
        let integer = difference.is_integer(terms);
        // The left side gets a current variable with a positive coefficient, if there is one.
        let lead = atoms().min_by_key(|&atom| {
            (
                self.stored(atom).is_some(),
                difference.coefficients[&atom] < Number::ZERO,
            )
        })?;
        let flipped = difference.coefficients[&lead] < Number::ZERO;
        let (mut difference, mut relation) = (difference.clone(), relation);
        if integer
            && relation == Relation::AtMost
            && difference.constant.is_one()
            && difference.coefficients.len() > 1
        {
            (difference, relation) = (difference.shifted(-1), Relation::Below);
        }
        if flipped {
            difference = difference.negated();
        }
        let sign = match (relation, flipped) {
            (Relation::Equal, _) => "=",
            (Relation::Unequal, _) => "<>",
            (Relation::AtMost, false) => "<=",
            (Relation::AtMost, true) => ">=",
            (Relation::Below, false) => "<",
            (Relation::Below, true) => ">",
        };
        let mut left = difference.clone();
        left.coefficients
            .retain(|_, coefficient| *coefficient > Number::ZERO);
        left.constant = Number::ZERO;
        let right = left.clone().minus(&difference);
        let sort = if integer { Sort::Int } else { Sort::Real };
        let (left, right) = (
            self.sum(terms, &left, sort, place)?,
            self.sum(terms, &right, sort, place)?,
        );
        Some(Text(format!("{left} {sign} {right}"), Binding::Comparison))
    }

    /// The coefficients are positive.
    fn sum(&self, terms: &Terms, sum: &Linear, sort: Sort, place: Place) -> Option<String> {
        let mut summands = Vec::new();
        for (&atom, coefficient) in &sum.coefficients {
            let mut text = self.write(terms, atom, place)?;
            if terms.sort(atom) != sort {
                text = Text(format!("real({})", text.0), Binding::Prefix);
            }
            summands.push(if coefficient.is_one() {
                text.within(Binding::Product)
            } else {
                let factor = number(coefficient, sort).within(Binding::Prefix);
                format!("{factor} * {}", text.within(Binding::Prefix))
            });
        }
        let (atoms, size) = (
            summands.join(" + "),
            number(&sum.constant.clone().abs(), sort).0,
        );
        Some(match sum.constant.cmp(&Number::ZERO) {
            _ if summands.is_empty() => number(&sum.constant, sort).0,
            std::cmp::Ordering::Less => format!("{atoms} - {size}"),
            std::cmp::Ordering::Equal => atoms,
            std::cmp::Ordering::Greater => format!("{atoms} + {size}"),
        })
    }

    /// The member that `value` stands for, if `atom` is an enum or stores one.
    pub fn member(&self, atom: Term, value: &Value) -> Option<&'a Member> {
        self.members(atom)
            .get(usize::try_from(value.number().numerator()).ok()?)
    }

    fn members(&self, atom: Term) -> &'a [Member] {
        let signal = self
            .signal(atom)
            .or_else(|| self.signal(self.stored(atom)?));
        signal.map_or(&[], |signal| &signal.members)
    }

    /// Enums have no order and no arithmetic in the source, so this lists members.
    fn enum_comparison(
        &self,
        terms: &Terms,
        difference: &Linear,
        relation: Relation,
        place: Place,
    ) -> Option<Text> {
        let text = |atom| Some(self.write(terms, atom, place)?.within(Binding::Prefix));
        let atoms: Vec<(&Term, &Number)> = difference.coefficients.iter().collect();
        if let [(&a, weight_a), (&b, weight_b)] = atoms[..] {
            let is_plain = difference.constant.is_zero() && (weight_a + weight_b).is_zero();
            let sign = match relation {
                _ if !is_plain || self.members(a) != self.members(b) => return None,
                Relation::Equal => "=",
                Relation::Unequal => "<>",
                _ => return None,
            };
            return Some(Text(
                format!("{} {sign} {}", text(a)?, text(b)?),
                Binding::Comparison,
            ));
        }
        let [(&atom, weight)] = atoms[..] else {
            return None;
        };
        let (inside, outside): (Vec<_>, Vec<_>) = (self.members(atom).iter().zip(0u32..))
            .partition(|(_, index)| {
                relation.holds(&(weight * Number::from(*index) + &difference.constant))
            });
        let (listed, sign, connective, otherwise) = if inside.len() <= outside.len() {
            (inside, "=", "or", "false")
        } else {
            (outside, "<>", "and", "true")
        };
        let name = text(atom)?;
        let cases = listed.iter().map(|(member, _)| {
            Text(
                format!("{name} {sign} {}", member.spelling),
                Binding::Comparison,
            )
        });
        Some(if listed.is_empty() {
            Text(otherwise.into(), Binding::Atom)
        } else {
            Text::joined(cases.collect(), connective)
        })
    }
}

pub fn literal(value: &Value, sort: Sort) -> Text {
    match value {
        Value::Bool(truth) => Text(truth.to_string(), Binding::Atom),
        Value::Number(value) => number(value, sort),
    }
}

fn number(value: &Number, sort: Sort) -> Text {
    let binding = if *value < Number::ZERO {
        Binding::Product
    } else {
        Binding::Atom
    };
    if sort == Sort::Int {
        return Text(value.to_string(), binding);
    }
    let Some(digits) = (1..=40).find(|&n| (value * Number::from(UBig::from(10u8).pow(n))).is_int())
    else {
        return Text(
            format!("{}.0 / {}.0", value.numerator(), value.denominator()),
            Binding::Product,
        );
    };
    let scaled = (value * Number::from(UBig::from(10u8).pow(digits))).abs();
    let mut text = format!("{:0>width$}", scaled.to_string(), width = digits + 1);
    text.insert(text.len() - digits, '.');
    Text(
        if *value < Number::ZERO {
            format!("-{text}")
        } else {
            text
        },
        binding,
    )
}
