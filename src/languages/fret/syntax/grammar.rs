//! The grammar of a sentence: scope, condition, component, `shall`, timing and response.

use chumsky::prelude::*;

use super::error::Wanted;
use super::expression::expression;
use super::implications;
use super::sentence::{Condition, Duration, Formula, Scope, Sentence, Timing};
use super::state::{Context, Extra, Rule, between, name, read};
use super::token::{self, Token, Token::*};
use crate::source::{Code, Diagnostic, Span};
use crate::syntax::number;
use crate::syntax::tree::{Binary, ExprKind, Unary};
use crate::typing::Phrase;

pub fn sentence<'a>() -> Rule<'a, Sentence> {
    let formula = (expression(false).map_with(|formula, context: &mut Context| {
        let ((tokens, _), state) = (read(context), context.state());
        let doubt = implications::check(state.input, tokens);
        state.complaints.extend(doubt);
        formula
    }))
    .boxed();
    let comma = just(Comma).or_not();
    let scope = field(Phrase::Scope, scope(formula.clone())).then_ignore(comma);
    let condition = field(Phrase::Condition, condition(formula.clone())).then_ignore(comma);
    let component = field(
        Phrase::Component,
        (just(The).or_not().ignore_then(name(Wanted::Component)))
            .map_with(|at, context: &mut Context| context.state().names.push(at)),
    );
    let subject =
        (component.clone().then_ignore(just(Shall))).or(just(Shall).ignore_then(component));
    let timing = timing(formula.clone()).labelled(Wanted::Timing);
    let timing = field(Phrase::Timing, timing.map_with(with_place)).padded_by(comma);
    let response = just(Satisfy).map_with(with_place).then(formula);
    (scope.or_not().then(condition.or_not()))
        .then(subject.then(probability().padded_by(comma).or_not()))
        .then(timing.or_not())
        .then(field(Phrase::Response, response))
        .then_ignore(just(FullStop).or_not())
        .map_with(
            |((((scope, condition), _), timing), ((_, satisfy), response)), context| {
                let has_timing = timing.is_some();
                let (timing, timing_span) = timing.unwrap_or((Timing::Eventually, satisfy));
                Sentence {
                    tree: std::mem::take(&mut context.state().tree),
                    scope,
                    condition,
                    timing,
                    timing_span,
                    has_timing,
                    response,
                }
            },
        )
        .boxed()
}

fn with_place<T>(parsed: T, context: &mut Context) -> (T, Span) {
    (parsed, read(context).1)
}

fn field<'a, T: 'a>(
    phrase: Phrase,
    rule: impl Parser<'a, &'a [Token], T, Extra<'a>> + 'a,
) -> Rule<'a, T> {
    rule.map_with(move |parsed, context| {
        let (_, span) = read(context);
        context.state().phrases.push((span, phrase));
        parsed
    })
    .boxed()
}

fn scope(formula: Rule<Formula>) -> Rule<(Scope, Formula)> {
    let variable = |at: usize, context: &mut Context| {
        let state = context.state();
        let name = state.input.name(at);
        state.names.push(at);
        state.add(ExprKind::Name(name.text), &[], name.span)
    };
    let marked =
        (just(Mode).ignore_then(name(Wanted::Mode))).or(name(Wanted::Mode).then_ignore(just(Mode)));
    let mode = marked.clone().or(name(Wanted::Mode)).map_with(variable);
    let moment = marked.map_with(variable).or(formula.clone());
    let when = one_of([When, If]).or_not();
    let inside = (just(During).or(when.ignore_then(just(In))))
        .ignore_then(mode.clone())
        .or(just(While).ignore_then(formula));
    let outside = (when.then(just(Not)).ignored().or(just(Unless).ignored()))
        .ignore_then(just(In).ignore_then(mode))
        .or(just(Except).ignore_then(inside.clone()));
    let plain = choice((
        inside.map(|mode| (Scope::In, mode)),
        just(Before).to(Scope::Before).then(moment.clone()),
        just(After).to(Scope::After).then(moment),
    ));
    let only = just(Only).ignore_then(plain.clone().labelled(Wanted::Scope));
    let only = only.map(|(scope, mode)| match scope {
        Scope::Before => (Scope::OnlyBefore, mode),
        Scope::After => (Scope::OnlyAfter, mode),
        _ => (Scope::OnlyIn, mode),
    });
    choice((plain, only, outside.map(|mode| (Scope::NotIn, mode)))).boxed()
}

/// Its clauses are joined from the left, and by `and` where they have no word between them.
fn condition(formula: Rule<Formula>) -> Rule<Condition> {
    let clause = (one_of([When, Whenever, Upon, If, Unless]).then(formula))
        .then(just(Is).ignore_then(one_of([True, False])).or_not())
        .map_with(|((word, formula), value), context: &mut Context| {
            let (span, state) = (read(context).1, context.state());
            let is_wanted = (word == Unless) == (value == Some(False));
            Condition {
                is_holding: word == Whenever,
                clauses: vec![("", formula, is_wanted)],
                formula: match is_wanted {
                    true => formula,
                    false => state.add(ExprKind::Unary(Unary::Not), &[formula], span),
                },
            }
        });
    let joint = just(Comma).or_not().ignore_then(one_of([And, Or]).or_not());
    (just(And).or_not().ignore_then(clause.clone()))
        .foldl_with(
            joint.then(clause).repeated(),
            |mut left, (joint, right), context: &mut Context| {
                let (operator, word) = match joint {
                    Some(Or) => (ExprKind::Binary(Binary::Or), "or"),
                    _ => (ExprKind::Binary(Binary::And), "and"),
                };
                let joined = |&(_, formula, is_wanted)| (word, formula, is_wanted);
                left.clauses.extend(right.clauses.iter().map(joined));
                let span = between(left.formula.span, right.formula.span);
                Condition {
                    formula: (context.state()).add(operator, &[left.formula, right.formula], span),
                    is_holding: left.is_holding && right.is_holding,
                    clauses: left.clauses,
                }
            },
        )
        .boxed()
}

fn probability<'a>() -> Rule<'a, ()> {
    let relation = one_of([Less, AtMost, Greater, AtLeast, Equal, BangEqual]);
    (just([With, Probability]).then(relation.then(just(Number)).labelled(Wanted::Bound)))
        .validate(|_, context: &mut Context, _| {
            let message = "not supported: a probabilistic requirement";
            let error = Diagnostic::error(Code::Unsupported, read(context).1, message)
                .with_hint("realizability knows no chance, so this component is not checked");
            context.state().complaints.push(error);
        })
        .boxed()
}

fn timing(formula: Rule<Formula>) -> Rule<Timing> {
    let duration = (just(Number).labelled(Wanted::Duration))
        .then(just(Unit).labelled(Wanted::Unit))
        .map_with(|_, context| duration(context));
    let point = choice((
        just(First).to(Timing::Immediately),
        just(Next).to(Timing::Next),
        just(Last).to(Timing::Finally),
    ));
    choice((
        just(Immediately).to(Timing::Immediately),
        just(Always).to(Timing::Always),
        just(Never).to(Timing::Never),
        just(Eventually).to(Timing::Eventually),
        just(Finally).to(Timing::Finally),
        point.delimited_by(just([At, The]), just(Timepoint)),
        just(Until).ignore_then(formula.clone()).map(Timing::Until),
        just(Before).ignore_then(formula).map(Timing::Before),
        just(For).ignore_then(duration).map(Timing::For),
        just(Within).ignore_then(duration).map(Timing::Within),
        just(After).ignore_then(duration).map(Timing::After),
    ))
    .boxed()
}

fn duration(context: &mut Context) -> Duration {
    let (at, state) = (read(context).0.start, context.state());
    let span = state.input.span(at..at + 1);
    let value = number::value(state.input.slice(at));
    let is_whole = value.as_ref().is_none_or(|value| value.is_int());
    let steps = value.and_then(|value| u64::try_from(value.numerator()).ok());
    if !is_whole {
        let error = Diagnostic::error(Code::Syntax, span, "expected a whole number of steps");
        let hint = "FRET drops the unit and counts steps, so give all durations in a smaller one";
        state.complaints.push(error.with_hint(hint));
    } else if steps.is_none() {
        let message = format!("this duration is longer than {} steps", u64::MAX);
        (state.complaints).push(Diagnostic::error(Code::Limit, span, message));
    }
    Duration {
        steps: steps.unwrap_or(0),
        span,
        unit: token::unit(state.input.slice(at + 1)).unwrap_or_default(),
    }
}
