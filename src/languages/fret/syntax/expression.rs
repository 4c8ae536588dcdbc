//! The grammar of formulas, in a sentence and in an assignment.

use chumsky::prelude::*;

use super::error::Wanted;
use super::operators::{self, Operator, call, group};
use super::sentence::Formula;
use super::state::{Context, Rule, name, read};
use super::token::Token::{self, *};
use crate::source::{Code, Diagnostic};
use crate::syntax::grammar::{nested, take};
use crate::syntax::limits::NUMBER_BITS;
use crate::syntax::number;
use crate::syntax::tree::{ExprKind, Name};

pub fn expression<'a>(in_lustre: bool) -> Rule<'a, Formula> {
    recursive(|inner| {
        let inner = nested(1, inner);
        let operator = move |table: fn(Token, bool) -> Option<Operator>| {
            take(move |rest: &[Token]| table(*rest.first()?, in_lustre).map(|_| 1)).map_with(
                move |tokens, context: &mut Context| {
                    let token = context.state().input.tokens[tokens.start];
                    let found = table(token, in_lustre).expect("the token is an operator");
                    (found, read(context).1)
                },
            )
        };
        let prefixes = operator(operators::prefix).repeated().collect::<Vec<_>>();
        let operand = prefixes.then(atom(inner, in_lustre).labelled(Wanted::Expression));
        let sign = operator(operators::infix).map(|(operator, _)| operator);
        let rest = sign.then(operand.clone()).repeated().collect();
        (operand.then(rest))
            .map_with(|(first, rest), context| group(context.state(), first, rest))
            .boxed()
    })
    .boxed()
}

fn atom<'a>(inner: Rule<'a, Formula>, in_lustre: bool) -> Rule<'a, Formula> {
    let truth = one_of([True, False]).map_with(|token, context: &mut Context| {
        let (_, span) = read(context);
        (context.state()).add(ExprKind::Bool(token == True), &[], span)
    });
    let bracketed = (inner.clone().delimited_by(just(Open), just(Close))).map_with(
        |formula, context: &mut Context| Formula {
            span: read(context).1,
            ..formula
        },
    );
    let arguments = (inner.clone().separated_by(just(Comma)).collect::<Vec<_>>())
        .delimited_by(just(Open), just(Close));
    let named = (name(Wanted::Expression).then(arguments.or_not())).map_with(
        |(at, arguments), context: &mut Context| {
            let (span, state) = (read(context).1, context.state());
            let name = state.input.name(at);
            state.names.push(at);
            match arguments {
                Some(arguments) => state.add(call(name, arguments.len()), &arguments, span),
                None => state.add(ExprKind::Name(name.text), &[], span),
            }
        },
    );
    let own = match in_lustre {
        true => choice_of_two(inner),
        false => occurrence(inner),
    };
    choice((named, just(Number).map_with(literal), bracketed, truth, own)).boxed()
}

fn literal(_: Token, context: &mut Context) -> Formula {
    let ((tokens, span), state) = (read(context), context.state());
    let written = state.input.slice(tokens.start);
    let kind = match number::value(written).map(Box::new) {
        Some(value) if written.contains(['.', 'e', 'E']) => ExprKind::Real(value),
        Some(value) => ExprKind::Int(value),
        None => {
            let message = format!("this number has more than {} digits", NUMBER_BITS / 4);
            (state.complaints).push(Diagnostic::error(Code::Limit, span, message));
            ExprKind::Error
        }
    };
    state.add(kind, &[], span)
}

fn choice_of_two(inner: Rule<Formula>) -> Rule<Formula> {
    let part = |word| just(word).ignore_then(inner.clone());
    (part(If).then(part(Then)).then(part(Else)))
        .map_with(|((condition, a), b), context: &mut Context| {
            let (_, span) = read(context);
            (context.state()).add(ExprKind::If { lazy: false }, &[condition, a, b], span)
        })
        .boxed()
}

/// `at the previous occurrence of p, q` is `prevOcc(p, q)`.
fn occurrence(inner: Rule<Formula>) -> Rule<Formula> {
    let callee = just(Previous).to("prevOcc").or(just(Next).to("nextOcc"));
    (just([At, The]).ignore_then(callee))
        .then_ignore(just([Occurrence, Of]))
        .then(inner.clone().then_ignore(just(Comma)).then(inner))
        .map_with(|(callee, (event, formula)), context: &mut Context| {
            let (text, span) = (callee.into(), read(context).1);
            (context.state()).add(call(Name { text, span }, 2), &[event, formula], span)
        })
        .boxed()
}
