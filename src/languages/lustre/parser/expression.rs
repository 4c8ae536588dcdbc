use chumsky::prelude::*;

use super::error::Expected;
use super::operators::{self, Infix, Level, Operand, Prefix};
use super::recovery::{
    Inline, ahead, bracketed, in_parens, length_until, list, name, take, token, word,
};
use super::types::{binders, type_arguments, types};
use super::{Extra, Rule, Tokens, calls, marked_names};
use crate::languages::lustre::Token;
use crate::syntax::grammar::nested;
use crate::syntax::tree::{Call, ExprId, ExprKind, Name, TypeId, Unary};

pub type Expression<'a> = Rule<'a, ExprId>;

/// An expression that is not in the tree yet.
pub type Form = (ExprKind, Vec<ExprId>);

pub fn expression<'a>() -> Expression<'a> {
    recursive(|expression| {
        let expression = nested(1, expression);
        let ty = types(expression.clone());
        let atom = choice((
            simple_atom(expression.clone()),
            in_brackets(expression.clone(), ty.clone()),
            added(calls::clocked(expression.clone())),
            calls::floor(expression.clone()),
            added(unsupported()),
        ));
        let operand = postfixed(atom.labelled(Expected::Expression), expression.clone());
        sequence(prefix(expression, ty), operand, |_| true)
    })
    .boxed()
}

/// The size in `int^n+1`, which ends at the next `^`, `=` or `|`.
pub fn size<'a>(expression: Expression<'a>) -> Expression<'a> {
    let atom = simple_atom(expression.clone()).or(in_parens(expression.clone()));
    let operand = postfixed(atom.labelled(Expected::Expression), expression);
    let is_arithmetic = |infix: &Infix| matches!(infix.level, Level::Sum | Level::Product);
    sequence(simple_prefix(), operand, is_arithmetic)
}

fn sequence<'a>(
    prefix: impl Inline<'a, Prefix>,
    operand: Rule<'a, Operand>,
    allows: fn(&Infix) -> bool,
) -> Expression<'a> {
    let prefixes = prefix.labelled(Expected::Expression).repeated().collect();
    let term = prefixes.then(operand).boxed();
    let infix = chumsky::primitive::select(move |token, _| operators::infix(token).filter(allows));
    let rest = infix.labelled(Expected::Operator).then(term.clone());
    term.then(rest.repeated().collect())
        .map_with(|(first, rest), extra| operators::group(extra.state(), first, rest))
        .boxed()
}

fn added<'a>(form: impl Inline<'a, Form>) -> Expression<'a> {
    form.map_with(|(kind, operands), extra| {
        let tokens = extra.span();
        extra.state().add(kind, &operands, tokens)
    })
    .boxed()
}

fn simple_prefix<'a>() -> impl Inline<'a, Prefix> {
    chumsky::primitive::select::<_, Tokens<'a>, _, Extra<'a>>(|token, extra| {
        operators::prefix(token, extra.span().start)
    })
}

fn prefix<'a>(expression: Expression<'a>, ty: Rule<'a, TypeId>) -> impl Inline<'a, Prefix> {
    use Token::*;
    let conditional = select! { If => false, When => true }
        .then(expression.clone().then_ignore(token(Then)))
        .then(expression.clone().then_ignore(token(Else)))
        .map_with(|((lazy, condition), chosen), extra| Prefix {
            operands: Some([condition, chosen]),
            ..Prefix::new(ExprKind::If { lazy }, Level::Else, start(extra.span()))
        });
    let quantifier = select! { Forall => true, Exists => false }
        .then(binders(expression, ty))
        .map_with(|(universal, binders), extra| {
            let binders = binders.into();
            let kind = ExprKind::Quantifier { universal, binders };
            Prefix::new(kind, Level::Quantifier, start(extra.span()))
        });
    let cast = token(Machine)
        .ignore_then(
            token(At)
                .or_not()
                .ignore_then(super::types::width())
                .or_not(),
        )
        .map_with(|bits, extra| {
            let tokens = extra.span();
            let cast = Unary::ToMachine(extra.state().machine(tokens, bits));
            Prefix::new(ExprKind::Unary(cast), Level::Comparison, tokens.start)
        });
    let is_long = |rest: &[Token]| matches!(rest, [If | When | Forall | Exists | Machine, ..]);
    let long = choice((conditional, quantifier, cast)).boxed();
    simple_prefix().or(ahead(is_long).ignore_then(long))
}

fn start(tokens: SimpleSpan) -> usize {
    tokens.start
}

pub fn variable<'a>() -> impl Inline<'a, ExprId> {
    word().map_with(|tokens, extra| extra.state().add_name(tokens))
}

pub fn literal<'a>() -> impl Inline<'a, ExprId> {
    use Token::*;
    select! { found @ (Integer | Decimal | True | False) => found }.map_with(|found, extra| {
        let tokens: SimpleSpan = extra.span();
        let builder: &mut chumsky::extra::SimpleState<super::Builder> = extra.state();
        match found {
            Integer | Decimal => builder.add_number(found == Decimal, tokens),
            _ => builder.add(ExprKind::Bool(found == True), &[], tokens),
        }
    })
}

fn simple_atom<'a>(expression: Expression<'a>) -> Expression<'a> {
    use Token::*;
    let is_plain = |rest: &[Token]| match rest {
        [Name, OpenParen | At | Question, ..] => None,
        [Name, OpenBrace, Name, Equal, ..] | [Name, OpenBrace, CloseBrace, ..] => None,
        [Name, ..] => Some(1),
        _ => None,
    };
    let plain = take(is_plain).map_with(|tokens, extra| extra.state().add_name(tokens));
    let is_named = |rest: &[Token]| rest.first() == Some(&Name);
    choice((
        plain,
        literal(),
        ahead(is_named).ignore_then(added(named(expression))),
    ))
    .boxed()
}

/// A call or a record.
fn named<'a>(expression: Expression<'a>) -> impl Inline<'a, Form> {
    use Token::*;
    let call = name().then(in_parens(list(expression.clone())));
    let call = call.map(|(node, arguments)| {
        let call = Call {
            node,
            arguments: arguments.len(),
            clocked: false,
            restarted: false,
        };
        (ExprKind::Call(Box::new(call)), arguments)
    });
    let fields = (name().then_ignore(token(Equal)).then(expression))
        .separated_by(token(Semicolon))
        .allow_trailing()
        .collect::<Vec<_>>()
        .delimited_by(token(OpenBrace), token(CloseBrace));
    let record = name().then(fields).map(|(ty, fields)| {
        let (fields, values): (Vec<_>, _) = fields.into_iter().unzip();
        (
            ExprKind::Record([ty].into_iter().chain(fields).collect()),
            values,
        )
    });
    let arguments = || bracketed(OpenParen, CloseParen).or(bracketed(OpenBrace, CloseBrace));
    let generic = token(At)
        .then(type_arguments())
        .to("polymorphic types and nodes");
    let tester = token(Question).to("algebraic data types");
    let other = token(Name).ignore_then(generic.or(tester));
    let other = other.then_ignore(arguments().or_not());
    choice((
        call,
        record,
        other.map(|what| (ExprKind::Unsupported(what), Vec::new())),
    ))
}

/// Parentheses, and the forms that start with a sign.
fn in_brackets<'a>(expression: Expression<'a>, ty: Rule<'a, TypeId>) -> Expression<'a> {
    use Token::*;
    let elements = (expression.clone().separated_by(token(Comma)).at_least(1)).collect::<Vec<_>>();
    let ascription = token(Colon).ignore_then(ty);
    let suffix =
        (ascription.map(|ty| (ExprKind::Ascription(ty), Vec::new()))).or(old_update(expression));
    let suffix = ahead(|rest| matches!(rest, [Colon | With, ..])).ignore_then(suffix);
    let parens = in_parens(elements.clone().then(suffix.or_not()));
    let parens = parens.map_with(|(elements, suffix), extra| {
        let (tokens, builder) = (extra.span(), extra.state());
        let inner = match elements[..] {
            [only] => only,
            _ => builder.add(ExprKind::Group, &elements, tokens),
        };
        suffix.map_or(inner, |(kind, rest)| {
            builder.add(kind, &[&[inner], &rest[..]].concat(), tokens)
        })
    });
    let array = (elements.clone()).delimited_by(token(OpenBracket), token(CloseBracket));
    let tuple = token(Tick).ignore_then(in_parens(elements));
    let path = token(ColonColon).ignore_then(name()).repeated().at_least(1);
    let others = choice((
        array.map(|elements| (ExprKind::Array, elements)),
        tuple.map(|elements| (ExprKind::Tuple, elements)),
        (path.collect::<Vec<_>>()).map(|path| (ExprKind::Mode(path.into()), Vec::new())),
        (token(Last).ignore_then(variable())).map(|variable| (ExprKind::Last, vec![variable])),
    ));
    parens.or(added(others)).boxed()
}

/// What follows `r` in Kind 2's older `(r with .f = v)` and `(a with [i] = v)`.
fn old_update<'a>(expression: Expression<'a>) -> Rule<'a, Form> {
    use Token::*;
    let field = token(Dot).ignore_then(name());
    let field = field.map(|field| (ExprKind::FieldUpdate(Box::new(field)), Vec::new()));
    let index = (expression.clone()).delimited_by(token(OpenBracket), token(CloseBracket));
    let index = index.or(token(DotPercent).ignore_then(literal()));
    let index = index.map(|index| (ExprKind::Update, vec![index]));
    (token(With).ignore_then(field.or(index)))
        .then(token(Equal).ignore_then(expression))
        .map(|((kind, operands), value)| (kind, [operands, vec![value]].concat()))
        .boxed()
}

/// Passes over an expression that is not supported, and names it.
fn unsupported<'a>() -> impl Inline<'a, Form> {
    use Token::*;
    let annotation = || token(At).then(type_arguments()).ignored();
    let braces = || bracketed(OpenBrace, CloseBrace).ignored();
    let set = braces().then(annotation().or_not()).to("sets");
    let map = bracketed(OpenBracket, CloseBracket).then(annotation().or_not());
    let keyword = |word: &'static str| {
        let text = token(Unsupported).map_with(|(), extra| {
            let tokens = extra.span();
            extra.state().text(tokens)
        });
        text.filter(move |&text| text == word)
    };
    choice((
        set,
        (token(Hash).then(bracketed(OpenParen, CloseParen))).to("the operator `#`"),
        keyword("map").then(map).to("maps"),
        (keyword("any").or(keyword("choose")))
            .then(braces().or(annotation()).or_not())
            .then(take(|rest| Some(length_of_old_choice(rest))))
            .to("`any` and `choose`"),
        bracketed(Match, End).to("algebraic data types"),
        keyword("current").then(token(Name)).to("`current`"),
    ))
    .map(|what| (ExprKind::Unsupported(what), Vec::new()))
}

/// The rest of the older `any T` and `any { … } assuming c`, which start with a name or a type.
fn length_of_old_choice(rest: &[Token]) -> usize {
    use Token::*;
    match rest {
        [Name | Int | Real | Bool | Subrange | Subtype, ..] => {
            length_until(rest, &[CloseParen, Comma, Else])
        }
        _ => 0,
    }
}

/// Each step applies to the result of the one before.
type Steps = Vec<Form>;

fn postfixed<'a>(atom: impl Inline<'a, ExprId>, expression: Expression<'a>) -> Rule<'a, Operand> {
    use Token::*;
    let is_postfix =
        |rest: &[Token]| matches!(rest, [Dot | DotPercent | OpenBracket | OpenBrace, ..]);
    let postfix = ahead(is_postfix).ignore_then(postfix(expression));
    let atom = atom.map_with(|id, extra| Operand {
        id,
        tokens: extra.span(),
    });
    atom.foldl_with(postfix.repeated(), |mut operand, steps, extra| {
        operand.tokens.end = extra.span().end;
        for (kind, mut operands) in steps {
            operands.insert(0, operand.id);
            operand.id = extra.state().add(kind, &operands, operand.tokens);
        }
        operand
    })
    .map_with(|operand, extra| marked_names::either(extra.state(), operand))
    .boxed()
}

fn postfix<'a>(expression: Expression<'a>) -> Rule<'a, Steps> {
    let step = |kind, operands: &[ExprId]| vec![(kind, operands.to_vec())];
    let field = (token(Token::Dot).ignore_then(name()))
        .map(move |field| step(ExprKind::Field(Box::new(field)), &[]));
    let component = (token(Token::DotPercent).ignore_then(literal()))
        .map(move |index| step(ExprKind::Index, &[index]));
    let assigned = token(Token::Assign).ignore_then(expression.clone());
    let field_update = (name().then(assigned.clone()))
        .delimited_by(token(Token::OpenBrace), token(Token::CloseBrace))
        .map(move |(field, value): (Name, _)| {
            step(ExprKind::FieldUpdate(Box::new(field)), &[value])
        });
    let bit = || {
        (token(Token::Integer).to_span()).map_with(|tokens, extra| extra.state().bits(0, tokens))
    };
    let is_extract = |rest: &[Token]| matches!(rest, [Token::Integer, Token::Colon, ..]);
    let extract = (ahead(is_extract).ignore_then(bit()))
        .then(token(Token::Colon).ignore_then(bit()))
        .map(move |(high, low)| step(ExprKind::Unary(Unary::Extract { high, low }), &[]));
    let slice = token(Token::DotDot).then(expression.clone()).ignored();
    let more = token(Token::Semicolon).ignore_then(expression.clone().then(assigned.clone()));
    let updates = assigned.then(more.repeated().collect::<Vec<_>>());
    let index = (expression.then(updates.or_not()).then(slice.or_not())).map(
        move |((index, updates), slice)| match (updates, slice) {
            (_, Some(())) => step(ExprKind::Unsupported("array slices"), &[]),
            (None, _) => step(ExprKind::Index, &[index]),
            (Some((value, more)), _) => ([(index, value)].into_iter().chain(more))
                .map(|(index, value)| (ExprKind::Update, vec![index, value]))
                .collect(),
        },
    );
    let index = extract.or(index);
    let index = index.delimited_by(token(Token::OpenBracket), token(Token::CloseBracket));
    choice((field, index, field_update, component)).boxed()
}
