//! What a call means: one of FRET's predefined functions, or one that a component declares.

use super::Translator;
use super::formula::{Shape, Source};
use crate::contract::Sort::{self, Bool, Int, Real};
use crate::languages::fret::component::Role;
use crate::languages::fret::syntax::POWER;
use crate::source::{Code, Diagnostic, Span};
use crate::syntax::tree::{Binary, ExprId, ExprKind, Name, Unary};

const FIRST_STEP: &str = "FTP";
const HIGHEST_POWER: u64 = 64;

#[derive(Clone, Copy)]
pub enum Callee {
    Previous(Sort),
    Absolute(Sort),
    /// The argument for which this comparison with the other holds.
    Extreme(Sort, Binary),
    Choice,
    Power,
    Persisted,
    Occurred,
    PreviousOccurrence,
    Future,
    Convert(Sort),
    /// With the type of its result, if that is declared.
    Declared(Option<Sort>),
    Unknown,
}

const BUILT_IN: [(&str, Callee); 17] = [
    ("preBool", Callee::Previous(Bool)),
    ("preInt", Callee::Previous(Int)),
    ("preReal", Callee::Previous(Real)),
    ("absInt", Callee::Absolute(Int)),
    ("absReal", Callee::Absolute(Real)),
    ("minInt", Callee::Extreme(Int, Binary::AtMost)),
    ("minReal", Callee::Extreme(Real, Binary::AtMost)),
    ("maxInt", Callee::Extreme(Int, Binary::AtLeast)),
    ("maxReal", Callee::Extreme(Real, Binary::AtLeast)),
    ("ite", Callee::Choice),
    (POWER, Callee::Power),
    ("persisted", Callee::Persisted),
    ("occurred", Callee::Occurred),
    ("prevOcc", Callee::PreviousOccurrence),
    ("persists", Callee::Future),
    ("occurs", Callee::Future),
    ("nextOcc", Callee::Future),
];

/// Only an assignment has these.
const CONVERSIONS: [(&str, Sort); 2] = [("real", Real), ("floor", Int)];

pub fn built_in_names() -> impl Iterator<Item = &'static str> {
    BUILT_IN.iter().map(|(name, _)| *name).chain([FIRST_STEP])
}

pub fn is_built_in(name: &str) -> bool {
    built_in_names().any(|known| known.eq_ignore_ascii_case(name))
}

pub fn is_conversion(name: &str) -> bool {
    CONVERSIONS.iter().any(|(known, _)| *known == name)
}

impl Callee {
    pub fn shape(self, source: &Source, arguments: &[ExprId]) -> Shape {
        match self {
            Self::Previous(sort) | Self::Absolute(sort) | Self::Extreme(sort, _) => {
                Shape::Known(sort)
            }
            Self::Convert(sort) | Self::Declared(Some(sort)) => Shape::Known(sort),
            Self::Choice => source.shape(arguments.get(1..).unwrap_or_default()),
            Self::Power => source.shape(&arguments[..1]),
            Self::Declared(None) | Self::Unknown => Shape::Open,
            _ => Shape::Known(Bool),
        }
    }
}

impl Translator<'_> {
    pub fn callee(&self, name: &str, source: &Source) -> Callee {
        let mut built_in = BUILT_IN.iter();
        let built_in = built_in.find(|(known, _)| known.eq_ignore_ascii_case(name));
        let conversion = CONVERSIONS
            .iter()
            .find(|one| source.is_lustre && one.0 == name);
        let declared = (self.variables.get(name)).filter(|one| one.role == Some(Role::Function));
        match (built_in, declared, conversion) {
            // FRET lists `persists` as a function, and still reads it as its own.
            (Some(&(known, callee)), ..) if known == name || declared.is_none() => callee,
            (_, Some(function), _) => Callee::Declared(function.ty.map(|ty| ty.sort)),
            (.., Some(&(_, sort))) => Callee::Convert(sort),
            _ => Callee::Unknown,
        }
    }

    pub fn refuse(&mut self, code: Code, span: Span, message: String) -> ExprId {
        self.diagnostics
            .push(Diagnostic::error(code, span, message));
        self.build.add(ExprKind::Error, &[])
    }

    /// Whether the error in using this name is reported with all its uses.
    fn is_reported(&self, name: &str) -> bool {
        match self.variables.get(name) {
            Some(variable) => variable.is_faulty || variable.lack().is_some(),
            None => !is_built_in(name),
        }
    }

    /// A name that is no sound variable.
    pub fn unbound(&mut self, name: &str) -> ExprId {
        if self.is_reported(name) {
            self.build.add(ExprKind::Error, &[])
        } else if name.eq_ignore_ascii_case(FIRST_STEP) {
            self.build.is_first_step()
        } else {
            let message = format!("`{name}` is a function, and needs its arguments");
            self.refuse(Code::TypeMismatch, self.build.span, message)
        }
    }

    pub fn call(
        &mut self,
        source: &Source,
        callee: Callee,
        name: &Name,
        arguments: &[ExprId],
        wanted: Sort,
    ) -> ExprId {
        let (span, text) = (self.build.span, &name.text);
        let shape = callee.shape(source, arguments);
        match (callee, arguments) {
            (Callee::Previous(sort), &[start, value]) => {
                let [start, value] = [start, value].map(|id| self.typed(source, id, sort));
                self.build.previous(start, value)
            }
            (Callee::Absolute(sort), &[value]) => {
                let value = self.shared(source, value, sort);
                let (zero, negated) = (
                    self.build.number(0, sort),
                    self.build.add(ExprKind::Unary(Unary::Negate), &[value]),
                );
                let is_plain = self.build.binary(value, Binary::AtLeast, zero);
                self.build.choose(is_plain, value, negated)
            }
            (Callee::Extreme(sort, comparison), &[a, b]) => {
                let [a, b] = [a, b].map(|id| self.shared(source, id, sort));
                let is_first = self.build.binary(a, comparison, b);
                self.build.choose(is_first, a, b)
            }
            (Callee::Choice, &[condition, a, b]) => {
                let sort = if let Shape::Known(sort) = shape {
                    sort
                } else {
                    wanted
                };
                let condition = self.formula(source, condition, Bool);
                let [a, b] = [a, b].map(|id| self.formula(source, id, sort));
                self.build.choose(condition, a, b)
            }
            (Callee::Power, &[base, exponent]) => {
                self.power(source, base, exponent, shape.given(wanted))
            }
            (Callee::Persisted | Callee::Occurred, [bounds @ .., formula])
                if matches!(bounds.len(), 1 | 2) =>
            {
                self.window(
                    source,
                    matches!(callee, Callee::Persisted),
                    bounds,
                    *formula,
                )
            }
            (Callee::PreviousOccurrence, &[event, formula]) => {
                let [event, formula] = [event, formula].map(|id| self.shared(source, id, Bool));
                self.previous_occurrence(source, event, formula)
            }
            (Callee::Convert(sort), &[value]) => {
                let value = self.formula(source, value, source.shape(&[value]).alone());
                let operator = if sort == Real {
                    Unary::ToReal
                } else {
                    Unary::ToInt
                };
                self.build.add(ExprKind::Unary(operator), &[value])
            }
            (Callee::Future, _) => {
                let message = "not supported: a formula about later steps, which FRET's \
                    realizability check does not take either";
                self.refuse(Code::Unsupported, span, message.to_owned())
            }
            (Callee::Declared(result), _) => {
                self.open_call(source, name, arguments, result.unwrap_or(wanted))
            }
            (Callee::Unknown, _) if self.is_reported(text) => self.build.add(ExprKind::Error, &[]),
            (Callee::Unknown, _) => self.refuse(
                Code::TypeMismatch,
                span,
                format!("`{text}` is not a function"),
            ),
            _ => {
                let usage = match callee {
                    Callee::Previous(_) => "first value, value",
                    Callee::Extreme(..) => "a, b",
                    Callee::Choice => "condition, a, b",
                    Callee::Persisted | Callee::Occurred => "steps, formula",
                    Callee::PreviousOccurrence => "event, formula",
                    _ => "value",
                };
                self.refuse(
                    Code::TypeMismatch,
                    span,
                    format!("expected `{text}({usage})`"),
                )
            }
        }
    }

    pub fn shared(&mut self, source: &Source, id: ExprId, sort: Sort) -> ExprId {
        let value = self.formula(source, id, sort);
        self.build.shared(sort, value)
    }

    /// An argument that is used once, and that the checker must hold to this sort.
    fn typed(&mut self, source: &Source, id: ExprId, sort: Sort) -> ExprId {
        match source.shape(&[id]) {
            Shape::Known(own) if own == sort => self.formula(source, id, sort),
            _ => self.shared(source, id, sort),
        }
    }

    fn power(&mut self, source: &Source, base: ExprId, exponent: ExprId, sort: Sort) -> ExprId {
        let Some(count) = source
            .natural(exponent)
            .filter(|&count| count <= HIGHEST_POWER)
        else {
            let message = format!(
                "not supported: an exponent that is not a whole number from 0 to {HIGHEST_POWER}"
            );
            return self.refuse(
                Code::Unsupported,
                source.place(source.tree[exponent].span),
                message,
            );
        };
        let base = self.shared(source, base, sort);
        match count {
            0 => self.build.number(1, sort),
            _ => (1..count).fold(base, |product, _| {
                self.build.binary(product, Binary::Multiply, base)
            }),
        }
    }
}
