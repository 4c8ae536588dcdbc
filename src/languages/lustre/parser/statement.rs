//! What stands in a node's body and in a contract.
//!
//! Once a block has been opened it never fails, so no text is parsed twice.

use chumsky::prelude::*;

use super::Rule;
use super::error::Expected;
use super::expression::{Expression, variable};
use super::recovery::{
    Inline, ahead, expect, final_expression, flag, in_parens, junk, label, length_until, list,
    name, names, skipped_expression, take, token,
};
use super::types::{Type, group, type_arguments};
use crate::languages::lustre::Token;
use crate::syntax::grammar::nested;
use crate::syntax::limits::{NESTING, STRUCTURE_NESTING};
use crate::syntax::tree::{
    Binary, Claim, Declaration, ExprId, ExprKind, Statement, StatementKind, Target,
};

pub type Statements<'a> = Rule<'a, Vec<Statement>>;

pub fn located<'a>(kind: impl Inline<'a, StatementKind>) -> Rule<'a, Statement> {
    kind.map_with(|kind, extra| {
        let tokens = extra.span();
        let span = extra.state().span(tokens);
        Statement { span, kind }
    })
    .boxed()
}

/// Statements up to one of `closers`.
fn until<'a>(closers: &'static [Token], kind: impl Inline<'a, StatementKind>) -> Statements<'a> {
    let junk = junk(closers).map(|names| StatementKind::Ignored(vec![names]));
    (located(kind.recover_with(via_parser(junk)))
        .repeated()
        .collect())
    .boxed()
}

fn ended<'a, T: 'a>(rule: impl Inline<'a, T>) -> impl Inline<'a, T> {
    rule.then_ignore(expect(Token::Semicolon))
}

fn claim<'a>(value: Expression<'a>) -> impl Inline<'a, Claim> {
    (label().or_not().then(value)).map(|(label, condition)| Claim { label, condition })
}

/// `--%IVC`, `decreases` and their like.
fn directive<'a>() -> impl Inline<'a, StatementKind> {
    let rest = take(|rest| Some(length_until(rest, &[])));
    ended(token(Token::Directive).or(token(Token::Ivc)).then(rest))
        .to(StatementKind::Ignored(Vec::new()))
}

/// What follows `const`: `a = 1;`, `a: int = 1;` or `a, b: int;`
pub fn constants<'a>(
    expression: Expression<'a>,
    ty: Type<'a>,
) -> Rule<'a, (Vec<Declaration>, Option<ExprId>)> {
    let value = token(Token::Equal).ignore_then(final_expression(expression.clone()));
    let untyped = name().then(value.clone()).map(|(name, value)| {
        let (ty, constant) = (None, true);
        (vec![Declaration { name, ty, constant }], Some(value))
    });
    let is_typed = |rest: &[Token]| matches!(rest, [Token::Name, Token::Colon | Token::Comma, ..]);
    let typed = ahead(is_typed).ignore_then(group(expression, ty).then(value.or_not()));
    let typed = typed.map(|(mut names, value)| {
        names.iter_mut().for_each(|name| name.constant = true);
        (names, value)
    });
    ended(untyped.or(typed)).boxed()
}

pub fn contract_items<'a>(expression: Expression<'a>, ty: Type<'a>) -> Statements<'a> {
    use Token::*;
    let value = final_expression(expression.clone());
    let ghosts = group(expression.clone(), ty.clone()).separated_by(token(Comma));
    let ghosts = (ghosts
        .at_least(1)
        .collect::<Vec<_>>()
        .then_ignore(expect(Equal)))
    .then(value.clone())
    .map(|(groups, value)| StatementKind::Declare(groups.concat(), Some(value)));
    let constant = constants(expression.clone(), ty);
    let constant = constant.map(|(names, value)| StatementKind::Declare(names, value));

    let side = select! { Require => true, Ensure => false };
    let clauses = ended(side.then(claim(value.clone()))).repeated();
    let mode = (name().then_ignore(token(OpenParen)))
        .then(clauses.collect::<Vec<_>>().then_ignore(expect(CloseParen)))
        .map(|(name, clauses)| {
            let side = |wanted| clauses.iter().filter(move |(side, _)| *side == wanted);
            let side = |wanted| side(wanted).map(|(_, claim)| claim.condition).collect();
            let (requires, ensures) = (side(true), side(false));
            StatementKind::Mode {
                name,
                requires,
                ensures,
            }
        });

    let import = (name().then_ignore(token(At).then(type_arguments()).or_not()))
        .then(in_parens(list(expression)))
        .then(token(Returns).ignore_then(in_parens(list(variable()))))
        .map(|((contract, arguments), results)| StatementKind::Import {
            contract,
            arguments,
            results,
        });
    let item = choice((
        ended(token(Var).ignore_then(ghosts)).boxed(),
        ended(
            token(Guarantee)
                .ignore_then(claim(value.clone()))
                .map(StatementKind::Guarantee),
        )
        .boxed(),
        ended(
            token(Assume)
                .ignore_then(claim(value))
                .map(StatementKind::Assume),
        )
        .boxed(),
        ended(token(Mode).ignore_then(mode)).boxed(),
        ended(token(Import).ignore_then(import)).boxed(),
        token(Const).ignore_then(constant).boxed(),
        directive().boxed(),
    ));
    until(
        &[CloseAnnotation, Noc, Let, Tel],
        item.labelled(Expected::ContractItem),
    )
}

pub fn body_items<'a>(expression: Expression<'a>) -> Statements<'a> {
    let simple = simple(expression.clone());
    let statement = recursive(|statement| {
        use Token::*;
        let statement = nested(NESTING / STRUCTURE_NESTING, statement);
        let inner = until(&[Tel, Let, Fi, Elsif, Else, End, Bar, Otherwise], statement);
        simple
            .or(block(expression, inner))
            .labelled(Expected::Statement)
    });
    until(&[Token::Tel], statement)
}

fn simple<'a>(expression: Expression<'a>) -> Rule<'a, StatementKind> {
    use Token::*;
    let value = final_expression(expression.clone());
    let index = name().delimited_by(token(OpenBracket), token(CloseBracket));
    let indices = ahead(|rest| rest.first() == Some(&OpenBracket)).ignore_then(index);
    let target = name().then(indices.repeated().collect());
    let target = target.map(|(name, indices)| Target { name, indices });
    let targets = (target.clone().separated_by(token(Comma)).at_least(1)).collect();
    let equation = (targets
        .or(in_parens(list(target)))
        .then_ignore(token(Equal)))
    .then(value.clone())
    .map(|(targets, value)| StatementKind::Equation(targets, value));
    let is_call = |rest: &[Token]| matches!(rest, [Name, OpenParen | At, ..]);
    let call = ahead(is_call).ignore_then(value.clone());
    let call = call.map(|call| StatementKind::Ignored(vec![call]));
    let assertion = token(Assert).ignore_then(claim(value.clone()));
    let inputs = token(Realizable).ignore_then(list(name()));
    let statement = choice((
        equation,
        assertion.map(StatementKind::Assume),
        inputs.map(StatementKind::Realizable),
        call,
    ));
    let main = token(Main)
        .then(token(Colon).then(one_of([True, False])).or_not())
        .then(token(Semicolon).or_not())
        .to(StatementKind::Ignored(Vec::new()));
    let annotation = ended(property(value)).or(main);
    let annotation = annotation.then_ignore(token(CloseAnnotation).or_not());
    choice((ended(statement).boxed(), annotation, directive())).boxed()
}

fn property<'a>(value: Expression<'a>) -> Rule<'a, StatementKind> {
    use Token::*;
    let bounds = token(Bound).then(token(Integer)).repeated();
    (token(Property)
        .or(token(Check))
        .ignore_then(flag(Reachable)))
    .then(label().or_not().then_ignore(token(Colon).or_not()))
    .then(value.clone())
    .then(token(Provided).ignore_then(value).or_not())
    .then_ignore(bounds)
    .map_with(|(((reachable, label), claim), provided), extra| {
        let (tokens, implies) = (extra.span(), ExprKind::Binary(Binary::Implies));
        let guarded = |guard| {
            // A guard that is put around the claim must guard the whole property.
            let builder = extra.state();
            let guarded = builder.add(implies, &[guard, claim], tokens);
            builder.tree.exprs[guarded.0 as usize].span = builder.tree[claim].span;
            guarded
        };
        let condition = provided.map_or(claim, guarded);
        let opening = extra.state().text((tokens.start..tokens.start + 1).into());
        let is_jkind = opening.contains('%') && !opening.contains('*');
        match (reachable, is_jkind) {
            (false, true) => StatementKind::Guarantee(Claim { label, condition }),
            _ => StatementKind::Check(Claim { label, condition }),
        }
    })
    .boxed()
}

fn block<'a>(expression: Expression<'a>, inner: Statements<'a>) -> Rule<'a, StatementKind> {
    use Token::*;
    let arm = |end: &'static [Token]| {
        (expression.clone().then_ignore(token(end[0]).rewind()))
            .recover_with(via_parser(skipped_expression(end)))
            .map(Some)
            .then(expect(end[0]).ignore_then(inner.clone()))
    };
    let otherwise = inner.clone().map(|statements| (None, statements));
    let branch = |lazy| {
        move |(mut arms, otherwise): (Vec<_>, Option<_>)| {
            arms.extend(otherwise);
            StatementKind::Branch { arms, lazy }
        }
    };
    let arms = (arm(&[Then])
        .separated_by(token(Elsif))
        .at_least(1)
        .collect())
    .then(token(Else).ignore_then(otherwise.clone()).or_not())
    .boxed();
    let eager = (arms.clone().map(branch(false))).delimited_by(token(If), expect(Fi));
    let lazy = arms
        .map(branch(true))
        .delimited_by(token(When), expect(End));
    let cases = (token(Bar).ignore_then(arm(&[Colon])).repeated().collect())
        .then((token(Otherwise).then(token(Colon)).ignore_then(otherwise)).or_not())
        .map(branch(true))
        .delimited_by(token(Cond), expect(End));
    let frame = (token(Frame)
        .ignore_then(in_parens(names()))
        .then(inner.clone()))
    .then(inner.delimited_by(expect(Let), expect(Tel)))
    .map(|((variables, initial), body)| StatementKind::Frame {
        variables,
        initial,
        body,
    });
    choice((eager, lazy, cases, frame)).boxed()
}
