//! Property values, associations and declarations.

use chumsky::prelude::*;

use super::super::model::{
    Association, Property, PropertyKind, PropertyType, UnitOfMeasure, Value,
};
use super::super::token::Token::{
    self, AadlBoolean, AadlInteger, AadlReal, Appends, Applies, Classifier, Colon, ColonColon,
    Comma, Constant, Delta, DotDot, False, Implies, In, Inherit, Minus, OpenBracket, Plus,
    Reference, Semicolon, Star, True, Type, Units, Word,
};
use super::error::Expected;
use super::rules::{
    Inline, Rule, ahead, bracketed, in_parens, length_until, list_in_parens, name, number,
    pass_over, path, separated, string, take, token,
};
use crate::syntax::grammar::nested;
use crate::syntax::limits::{NESTING, STRUCTURE_NESTING};

pub fn value<'a>() -> Rule<'a, Value> {
    recursive(|value| {
        let simple = simple_value(nested(NESTING / STRUCTURE_NESTING, value));
        let delta = token(Delta).then(simple.clone()).or_not();
        let high = token(DotDot).ignore_then(simple.clone()).then(delta);
        simple.then(high.or_not()).map(|parts| match parts {
            (only, None) => only,
            (low, Some((high, None))) => Value::Range(Box::new([low, high])),
            _ => Value::Other,
        })
    })
    .boxed()
}

fn simple_value<'a>(value: Rule<'a, Value>) -> Rule<'a, Value> {
    // After a missing `;`, the next statement's first word is no unit.
    let is_unit = |rest: &[Token]| !matches!(rest, [_, Colon | ColonColon | Implies, ..]);
    let unit = ahead(is_unit).ignore_then(token(Word)).to_span();
    let quantity = number()
        .ignore_then(unit.or_not())
        .build(|unit, builder, tokens| {
            let unit = unit.map(|unit: SimpleSpan| builder.input.name(unit.into_range()));
            (builder.literal(tokens.start))
                .map_or(Value::Other, |number| Value::Number(number, unit))
        });
    let record = ahead(|rest| rest.first() == Some(&OpenBracket));
    let other = token(Reference).or(record).then(bracketed());
    let unsigned = choice((
        quantity,
        string().map(Value::String),
        path().map(Value::Name),
        select! { True => Value::Bool(true), False => Value::Bool(false) },
        list_in_parens(value).map(Value::List),
        (token(Classifier).ignore_then(in_parens(path()))).map(Value::Classifier),
        other.to(Value::Other),
    ));
    let sign = one_of([Plus, Minus]).or_not();
    (sign.then(unsigned.boxed()).labelled(Expected::Value))
        .map(|(sign, value)| match sign {
            Some(Minus) => Value::Negated(Box::new(value)),
            _ => value,
        })
        .boxed()
}

/// A value, which is [`Value::Other`] if it depends on modes or bindings, or is a formula.
fn whole_value<'a>() -> Rule<'a, Value> {
    let more = take(|rest| {
        let stops = |rest: &[Token]| matches!(rest, [Applies | Implies, ..]);
        let goes_on = matches!(rest, [In | Comma, ..] | [Word, Word | True | False, ..]);
        goes_on.then(|| length_until(rest, stops))
    });
    (value().then(more.or_not()))
        .map(|(value, more)| more.map_or(value, |()| Value::Other))
        .boxed()
}

/// `None` for one that applies to something else.
pub fn association<'a>() -> Rule<'a, Option<Association>> {
    let arrow = token(Implies).to(true).or(token(Appends).to(false));
    let ending = (token(Semicolon).to(true)).or(token(Applies).then(pass_over()).to(false));
    (path().then(arrow).then_ignore(token(Constant).or_not()))
        .then(whole_value())
        .then(ending)
        .map(|(((property, replaces), value), is_own)| {
            let value = if replaces { value } else { Value::Other };
            is_own.then_some(Association { property, value })
        })
        .boxed()
}

/// In a property set.
pub fn declaration<'a>() -> Rule<'a, Property> {
    let kind = choice((
        token(Type).to(PropertyKind::Type),
        token(Constant).to(PropertyKind::Constant),
        token(Inherit).or_not().to(PropertyKind::Definition),
    ));
    let value = token(Implies).ignore_then(whole_value()).or_not();
    let ending = token(Semicolon).or(token(Applies).ignore_then(pass_over()));
    (name().then_ignore(token(Colon)).then(kind).boxed())
        .then(property_type())
        .then(value.then_ignore(ending).boxed())
        .map(|(((name, kind), ty), value)| Property {
            name,
            kind,
            ty,
            value,
        })
        .boxed()
}

fn property_type<'a>() -> Rule<'a, PropertyType> {
    let factor = number().build(|(), builder, tokens| builder.literal(tokens.start));
    let multiple = token(Implies)
        .ignore_then(name())
        .then_ignore(token(Star))
        .then(factor);
    let unit = name()
        .then(multiple.or_not())
        .map(|(name, multiple)| UnitOfMeasure {
            name,
            multiple: multiple
                .map(|(of, factor)| (of, factor.map(|f| f.number).unwrap_or_default())),
        });
    let named = path().map(
        |path| match path.name.text.eq_ignore_ascii_case("aadlstring") {
            true => PropertyType::Other,
            false => PropertyType::Named(path),
        },
    );
    let named = named.boxed();
    let listed = in_parens(separated(unit.boxed(), Comma)).map(PropertyType::Units);
    let units = token(Units).ignore_then(listed.or(named.clone())).boxed();
    let numbers = select! { AadlInteger => false, AadlReal => true }
        .then(value().or_not())
        .then(units.clone().map(Box::new).or_not())
        .map(|((is_real, range), units)| match range {
            None => PropertyType::Number {
                is_real,
                range: None,
                units,
            },
            Some(Value::Range(bounds)) => PropertyType::Number {
                is_real,
                range: Some(bounds),
                units,
            },
            Some(_) => PropertyType::Other,
        });
    let boolean = token(AadlBoolean).to(PropertyType::Boolean);
    let known = choice((boolean, numbers.boxed(), units, named));
    let ends = |rest: &[Token]| matches!(rest, [Semicolon | Implies | Applies, ..]);
    let other = take(|rest| {
        let stops = |rest: &[Token]| matches!(rest, [Implies | Applies, ..] | [Word, Colon, ..]);
        Some(length_until(rest, stops)).filter(|&length| length > 0)
    });
    (known
        .then_ignore(ahead(ends))
        .or(other.to(PropertyType::Other)))
    .labelled(Expected::Type)
    .boxed()
}
