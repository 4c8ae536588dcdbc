//! AGREE's expressions.

use chumsky::prelude::*;

use super::super::annex::{self, Form, FormulaId};
use super::super::token::Token::{self, *};
use super::error::Expected;
use super::operators::{group, operator};
use super::rules::{
    Extra, Inline, Rule, Tokens, ahead, in_parens, list_in_parens, name, number, path, separated,
    take, token, word, words,
};
use crate::source::Span;
use crate::syntax::grammar::nested;
use crate::syntax::tree::{self, SweepKind};

pub type Expression<'a> = Rule<'a, FormulaId>;

/// A formula that is not in the table yet.
type Parts = (Form, Vec<FormulaId>);

pub fn expression<'a>() -> Expression<'a> {
    recursive(|expression| {
        let operand = operand(nested(1, expression));
        let infix = chumsky::primitive::select::<_, Tokens<'a>, _, Extra<'a>>(|token, extra| {
            operator(token, extra.span().start)
        });
        let rest = infix.labelled(Expected::Operator).then(operand.clone());
        (operand.then(rest.repeated().collect()))
            .build(|(first, rest), builder, _| group(builder, first, rest))
    })
    .boxed()
}

pub fn added<'a>(parts: Rule<'a, Parts>) -> Expression<'a> {
    parts.build(|(form, operands), builder, tokens| {
        builder.add(form, &operands, builder.input.span(tokens))
    })
}

pub fn literal<'a>() -> Expression<'a> {
    number().build(|(), builder, tokens| {
        let number = builder.literal(tokens.start).map(Box::new);
        builder.broken |= number.is_none();
        let form = number.map_or(Form::Error, Form::Number);
        builder.add(form, &[], builder.input.span(tokens))
    })
}

/// With its signs before it and its selections after it.
fn operand<'a>(expression: Expression<'a>) -> Expression<'a> {
    let is_selected =
        |rest: &[Token]| matches!(rest, [Dot | OpenBracket | OpenBrace | OpenArray, ..]);
    let selections = ahead(is_selected).ignore_then(selection(expression.clone()).located());
    let selected = (atom(expression).labelled(Expected::Expression))
        .then(selections.repeated().collect::<Vec<_>>())
        .build(|(stem, selections), builder, _| {
            (selections.into_iter()).fold(stem, |stem, ((form, mut operands), span)| {
                operands.insert(0, stem);
                let start = builder.span_of(stem).start;
                builder.add(form, &operands, Span { start, ..span })
            })
        });
    let signs = take(|rest| Some(rest.iter().take_while(|t| matches!(t, Not | Minus)).count()));
    signs
        .to_span()
        .then(selected)
        .build(|(signs, operand), builder, tokens| {
            SimpleSpan::into_range(signs).rfold(operand, |operand, at| {
                let form = match builder.input.tokens[at] {
                    Not => Form::Not,
                    _ => Form::Negate,
                };
                builder.add(form, &[operand], builder.input.span(at..tokens.end))
            })
        })
}

fn atom<'a>(expression: Expression<'a>) -> Expression<'a> {
    let parentheses = in_parens(expression.clone()).map(|inner| (Form::Parentheses, vec![inner]));
    let array = (separated(expression.clone(), Comma))
        .delimited_by(token(OpenArray), token(CloseArray))
        .map(|elements| (Form::Array, elements));
    let after = |keyword| token(keyword).ignore_then(expression.clone());
    let conditional = (after(If).then(after(Then)).then(after(Else)))
        .map(|((condition, chosen), otherwise)| (Form::If, vec![condition, chosen, otherwise]));
    let truth = select! { True => true, False => false };
    let others = choice([
        parentheses.boxed(),
        truth.map(|truth| (Form::Bool(truth), Vec::new())).boxed(),
        built_in(expression.clone()),
        conditional.boxed(),
        array.boxed(),
        sweep(expression.clone()),
    ]);
    choice([added(named(expression)), literal(), added(others.boxed())]).boxed()
}

/// A name, a call or a record.
fn named<'a>(expression: Expression<'a>) -> Rule<'a, Parts> {
    let suffix = take(|rest| match rest {
        [Dot, Word, OpenParen, ..] | [Dot, Word, OpenBrace, Word, Equal, ..] => Some(2),
        _ => Some(0),
    });
    let head = words()
        .then(suffix)
        .build(|_, builder, tokens| builder.input.path(tokens));
    let field = name().then_ignore(token(Equal)).then(expression.clone());
    let fields =
        separated(field.boxed(), Semicolon).delimited_by(token(OpenBrace), token(CloseBrace));
    let record = ahead(|rest| matches!(rest, [OpenBrace, Word, Equal, ..])).ignore_then(fields);
    let tail = choice([
        list_in_parens(expression)
            .map(|arguments| (Option::None, arguments))
            .boxed(),
        (record.map(|fields| fields.into_iter().unzip()))
            .map(|(names, values): (Vec<_>, _)| (Some(names), values))
            .boxed(),
    ]);
    let has_tail = |rest: &[Token]| matches!(rest, [OpenParen | OpenBrace, ..]);
    (head.then(ahead(has_tail).ignore_then(tail).or_not()))
        .map(|(path, tail)| match tail {
            Some((Some(names), values)) => (Form::Record(Box::new((path, names))), values),
            Some((_, arguments)) => (Form::Call(Box::new(path)), arguments),
            _ => (Form::Name(Box::new(path)), Vec::new()),
        })
        .boxed()
}

fn built_in<'a>(expression: Expression<'a>) -> Rule<'a, Parts> {
    let keyword = one_of([Pre, Event, Real, BuiltIn]).build(|_, builder, tokens| {
        match &*builder.input.slice(tokens.start).to_ascii_lowercase() {
            "pre" => annex::BuiltIn::Pre,
            "event" => annex::BuiltIn::Event,
            "real" => annex::BuiltIn::Real,
            "floor" => annex::BuiltIn::Floor,
            "indices" => annex::BuiltIn::Indices,
            "latched" => annex::BuiltIn::Latched,
            _ => annex::BuiltIn::TimeOf,
        }
    });
    let unary = keyword.then(in_parens(expression.clone()));
    let prev = token(Prev).ignore_then(pair(expression.clone(), expression));
    let enumerator = token(Enum).ignore_then(pair(path(), name()));
    let property = token(GetProperty).ignore_then(pair(path(), path()));
    choice((
        unary.map(|(keyword, operand)| (Form::BuiltIn(keyword), vec![operand])),
        prev.map(|(delayed, first)| (Form::BuiltIn(annex::BuiltIn::Prev), vec![delayed, first])),
        enumerator.map(|pair| (Form::Enumerator(Box::new(pair)), Vec::new())),
        property.map(|pair| (Form::GetProperty(Box::new(pair.into())), Vec::new())),
    ))
    .boxed()
}

fn pair<'a, A: 'a, B: 'a>(first: Rule<'a, A>, second: Rule<'a, B>) -> Rule<'a, (A, B)> {
    in_parens(first.then_ignore(token(Comma)).then(second)).boxed()
}

/// `forall x in array, body`, or `foldl x in array into sum = 0, body`
fn sweep<'a>(expression: Expression<'a>) -> Rule<'a, Parts> {
    let bound = |before, sign| {
        let binder = token(before).ignore_then(name()).then_ignore(token(sign));
        binder.then(expression.clone()).boxed()
    };
    let plain = bound(Sweep, In).map(|only| vec![only]);
    let fold =
        (bound(Fold, In).then(bound(Into, Equal))).map(|(first, second)| vec![first, second]);
    let body = token(Comma).ignore_then(expression.clone());
    plain
        .or(fold)
        .then(body)
        .build(|(bound, body), builder, tokens| {
            let kind = match &*builder.input.slice(tokens.start).to_ascii_lowercase() {
                "forall" => SweepKind::Forall,
                "exists" => SweepKind::Exists,
                "flatmap" => SweepKind::FlatMap,
                "foldl" => SweepKind::FoldLeft,
                _ => SweepKind::FoldRight,
            };
            let (binders, mut operands): (_, Vec<_>) = bound.into_iter().unzip();
            operands.push(body);
            (
                Form::Sweep(Box::new(tree::Sweep { kind, binders })),
                operands,
            )
        })
}

/// Its first operand is what comes before it.
fn selection<'a>(expression: Expression<'a>) -> Rule<'a, Parts> {
    let field = token(Dot).then(word());
    let field = field.build(|_, builder, tokens| (builder.selection(tokens.end - 1), Vec::new()));
    let index = (expression.clone()).delimited_by(token(OpenBracket), token(CloseBracket));
    let assigned = token(Becomes).ignore_then(expression.clone());
    let update = (name().then(assigned.clone())).delimited_by(token(OpenBrace), token(CloseBrace));
    let cells = separated(
        expression.then(assigned).map(<[_; 2]>::from).boxed(),
        Semicolon,
    );
    let cells = cells.delimited_by(token(OpenArray), token(CloseArray));
    choice((
        field,
        index.map(|index| (Form::Index, vec![index])),
        update.map(|(field, value)| (Form::FieldUpdate(Box::new(field)), vec![value])),
        cells.map(|cells| (Form::ArrayUpdate, cells.concat())),
    ))
    .boxed()
}

/// Inside an annex, how many tokens come before the `;` that ends a statement, or before the next.
pub fn length_of_rest(rest: &[Token]) -> usize {
    let mut depth = 0;
    let ends = |at: usize| {
        depth += i32::from(matches!(rest[at], OpenBrace | OpenArray));
        depth -= i32::from(matches!(rest[at], CloseBrace | CloseArray));
        rest[at] == Semicolon && depth <= 0 || matches!(rest[at], Let | Tel) || is_next(&rest[at..])
    };
    (0..rest.len()).position(ends).unwrap_or(rest.len())
}

/// Whether the annex ends here, or a statement starts.
pub fn is_next(rest: &[Token]) -> bool {
    match rest {
        [Enum, OpenParen, ..] => false,
        [first, ..] => first.starts_statement() || *first == CloseAnnex,
        [] => true,
    }
}

/// An expression and the `;` after it. If it is faulty, the rest of the statement is skipped.
pub fn last<'a>(expression: Expression<'a>) -> Expression<'a> {
    let skipped = take(|rest| Some(length_of_rest(rest)));
    let skipped = skipped.build(|(), builder, tokens| builder.add_error(tokens));
    (expression.then_ignore(token(Semicolon)))
        .recover_with(via_parser(skipped.then_ignore(token(Semicolon).or_not())))
        .boxed()
}

/// What may follow the colon of a claim, with its `;`.
pub fn condition<'a>(expression: Expression<'a>) -> Expression<'a> {
    let always = token(Always).ignore_then(expression.clone());
    let always = added(always.map(|inner| (Form::Always, vec![inner])).boxed());
    let pattern = added(token(Pattern).to((Form::Pattern, Vec::new())).boxed());
    let pattern = pattern.then_ignore(take(|rest| Some(length_of_rest(rest))));
    last(choice((expression, always, pattern)).boxed())
}
