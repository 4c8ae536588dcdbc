//! Pieces of source text, and literals.

use super::{Number, Sort, Value, decimal};

/// A real with more digits than this is written as a quotient.
const MOST_PLACES: usize = 40;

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

    pub fn negated(self, not: &str) -> Self {
        Self(
            format!("{not}{}", self.within(Binding::Atom)),
            Binding::Comparison,
        )
    }
}

pub fn literal(value: &Value, sort: Sort) -> Text {
    match value {
        Value::Bool(truth) => Text(truth.to_string(), Binding::Atom),
        Value::Number(value) => number(value, sort),
    }
}

pub fn number(value: &Number, sort: Sort) -> Text {
    let binding = if *value < Number::ZERO {
        Binding::Product
    } else {
        Binding::Atom
    };
    if sort == Sort::Int {
        return Text(value.to_string(), binding);
    }
    match decimal(value, MOST_PLACES) {
        Some(digits) => Text(digits, binding),
        None => Text(
            format!("{}.0 / {}.0", value.numerator(), value.denominator()),
            Binding::Product,
        ),
    }
}
