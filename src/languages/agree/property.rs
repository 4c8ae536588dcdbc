//! The values of AADL properties.

use std::rc::Rc;

use super::names::{Located, LocatedClassifier, Meaning, Resolved, Unit, unsupported};
use super::translate::Translator;
use crate::contract::Number;
use crate::languages::agree::syntax::model::{Association, Value};
use crate::source::Span;
use crate::syntax::limits::STRUCTURE_NESTING;
use crate::syntax::tree::{ExprKind, Namespace};

/// The value that the nearest classifier of `lineage` gives to a property.
pub fn inherited<'a>(lineage: &'a [LocatedClassifier], name: &str) -> Option<Located<&'a Value>> {
    (lineage.iter()).find_map(|one| Some(one.unit.locate(given(&one.it.properties, name)?)))
}

pub fn given<'a>(associations: &'a [Association], name: &str) -> Option<&'a Value> {
    // The properties of AADL's own sets may be written with or without the set's name.
    let is_short_for = |short: &str, long: &str| {
        let last = long.rsplit("::").next().unwrap_or(long);
        short.eq_ignore_ascii_case(long) || short.eq_ignore_ascii_case(last)
    };
    let found = associations.iter().find(|association| {
        let written = &association.property.text;
        is_short_for(written, name) || is_short_for(name, written)
    });
    found.map(|association| &association.value)
}

impl Translator<'_> {
    /// A Boolean or a number, after following property constants. An error lies at `place`.
    pub fn literal(&mut self, from: &Rc<Unit>, value: &Value, place: Span) -> Resolved<ExprKind> {
        self.literal_within(from, value, place, STRUCTURE_NESTING)
    }

    fn literal_within(
        &mut self,
        from: &Rc<Unit>,
        value: &Value,
        place: Span,
        steps: u32,
    ) -> Resolved<ExprKind> {
        let other = || unsupported(place, "a property value that is no Boolean or plain number");
        let steps = steps.checked_sub(1).ok_or_else(other)?;
        Ok(match value {
            Value::Bool(truth) => ExprKind::Bool(*truth),
            Value::Int(number) => ExprKind::Int(Box::new(number.clone())),
            Value::Real(number) => ExprKind::Real(Box::new(number.clone())),
            Value::Negated(value) => match self.literal_within(from, value, place, steps)? {
                ExprKind::Int(number) => ExprKind::Int(Box::new(-*number)),
                ExprKind::Real(number) => ExprKind::Real(Box::new(-*number)),
                _ => return Err(other()),
            },
            Value::Name(name) if name.text.contains("::") => {
                let found = self.find(from, Namespace::Value, name)?;
                let Meaning::Property(at) = found.it.meaning else {
                    return Err(other());
                };
                let value = &found.unit.package.properties[at].value;
                self.literal_within(&found.unit, value, place, steps)?
            }
            _ => return Err(other()),
        })
    }

    pub fn number(&mut self, from: &Rc<Unit>, value: &Value, place: Span) -> Resolved<Number> {
        match self.literal(from, value, place)? {
            ExprKind::Int(number) | ExprKind::Real(number) => Ok(*number),
            _ => Err(unsupported(place, "a size or bound that is not a number")),
        }
    }
}
