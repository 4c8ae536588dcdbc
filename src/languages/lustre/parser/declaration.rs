//! Top-level declarations.

use std::sync::Arc;

use chumsky::prelude::*;

use super::Rule;
use super::error::Expected;
use super::expression::{Expression, expression};
use super::recovery::{Inline, ahead, expect, label, length_until, name, names, take, token};
use super::statement::{Statements, body_items, constants, contract_items, located};
use super::types::{Type, definition, group, groups, types};
use crate::languages::lustre::{Include, Token};
use crate::syntax::tree::{
    self, Block, Declaration, Item, ItemKind, Name, Namespace, Node, Statement, StatementKind,
};

pub enum Declared {
    Include(Include),
    Items(Vec<Item>),
}

pub fn declaration<'a>() -> Rule<'a, Declared> {
    let expression = expression();
    let ty = types(expression.clone());
    let include = include().then_ignore(token(Token::Semicolon).or_not());
    let aliases = (token(Token::Type).ignore_then(names()))
        .then(expect(Token::Equal).ignore_then(definition(expression.clone(), ty.clone())))
        .then_ignore(expect(Token::Semicolon))
        .map(|(names, ty)| each(names, ItemKind::Type(ty)));
    let constants = constants(expression.clone(), ty.clone()).map(|(declared, value)| {
        let ty = declared.first().and_then(|declaration| declaration.ty);
        let names = declared.into_iter().map(|declaration| declaration.name);
        each(names.collect(), ItemKind::Constant { ty, value })
    });
    let keyword = token(Token::Const).or(token(Token::Param));
    let later = ahead(|rest| {
        matches!(
            rest,
            [Token::Name, Token::Equal | Token::Colon | Token::Comma, ..]
        )
    });
    let constants = items(keyword.ignore_then(constants.clone())).foldl(
        items(later.ignore_then(constants)).repeated(),
        |mut all, more| {
            all.extend(more);
            all
        },
    );
    let declared = choice((items(node(expression, ty)), items(aliases), constants));
    let declared = declared
        .map(Declared::Items)
        .or(include.map(Declared::Include));
    let end = end().labelled(Expected::Declaration);
    (declared.labelled(Expected::Declaration))
        .then_ignore(end.recover_with(via_parser(any().repeated())))
        .boxed()
}

fn include<'a>() -> impl Inline<'a, Include> {
    use Token::{Greater, Hash, Less};
    let library = label().or(name().delimited_by(token(Less), token(Greater)));
    let library = (token(Hash).then(token(Token::Include)).ignore_then(library)).map(|mut path| {
        path.text = format!("{}.lus", path.text).into();
        (path, true)
    });
    let file = token(Token::Include)
        .ignore_then(label())
        .map(|path| (path, false));
    file.or(library)
        .map(|(path, is_library)| Include { path, is_library })
}

fn each(names: Vec<Name>, kind: ItemKind) -> Vec<(Name, ItemKind)> {
    names.into_iter().map(|name| (name, kind.clone())).collect()
}

fn items<'a>(rule: impl Inline<'a, Vec<(Name, ItemKind)>>) -> Rule<'a, Vec<Item>> {
    rule.map_with(|declared, extra| {
        let tokens = extra.span();
        let (span, tree) = (extra.state().span(tokens), extra.state().take_tree());
        let tree = Arc::new(tree);
        let item = |(name, kind)| Item {
            name,
            span,
            kind,
            tree: tree.clone(),
            faults: Vec::new(),
            ignores_case: false,
        };
        declared.into_iter().map(item).collect()
    })
    .boxed()
}

fn block<'a>(statements: impl Inline<'a, Vec<Statement>>) -> Rule<'a, Block> {
    statements
        .map_with(|statements, extra| {
            let tokens = extra.span();
            let span = extra.state().span(tokens);
            Block { span, statements }
        })
        .boxed()
}

fn node<'a>(expression: Expression<'a>, ty: Type<'a>) -> Rule<'a, Vec<(Name, ItemKind)>> {
    use Token::*;
    let header = header(expression.clone(), ty.clone());
    let items = contract_items(expression.clone(), ty.clone());
    let inline = (items
        .clone()
        .delimited_by(token(OpenContract), expect(CloseAnnotation)))
    .or(items.clone().delimited_by(token(Con), expect(Noc)));
    let specified = header.clone().then(block(inline).or_not());
    let specified =
        specified.map(|((name, node), contract)| (name, tree::Node { contract, ..node }));

    let after_tel = token(Semicolon).or(token(Dot)).or_not();
    let body = block(body(expression, ty).then_ignore(after_tel.clone()));
    let is_end = ahead(<[Token]>::is_empty);
    let imported = token(Imported)
        .ignore_then(specified.clone())
        .map(|n| (n, None));
    // JKind's uninterpreted functions have no body, and no keyword that says so.
    let function = specified
        .clone()
        .then(is_end.to(None).or(body.clone().map(Some)));
    let plain = specified.then(body.map(Some));
    let function = token(Function).to(true).then(imported.clone().or(function));
    let plain = token(Node).to(false).then(imported.or(plain));
    let node = function
        .or(plain)
        .map(|(is_function, ((name, node), body))| {
            (
                name,
                tree::Node {
                    is_function,
                    body,
                    ..node
                },
            )
        });

    let contract = block(items.delimited_by(expect(Let), expect(Tel).then(after_tel)));
    let contract =
        (token(Contract).ignore_then(header).then(contract)).map(|((name, node), block)| {
            let (namespace, contract) = (Namespace::Contract, Some(block));
            (
                name,
                tree::Node {
                    namespace,
                    contract,
                    ..node
                },
            )
        });
    (node
        .or(contract)
        .map(|(name, node)| vec![(name, ItemKind::Node(node))]))
    .boxed()
}

fn header<'a>(expression: Expression<'a>, ty: Type<'a>) -> Rule<'a, (Name, Node)> {
    let close = expect(Token::CloseParen);
    let parameters = groups(expression, ty).delimited_by(expect(Token::OpenParen), close);
    let misspelt = take(|rest| Some(matches!(rest, [Token::Name, Token::OpenParen, ..]).into()));
    let returns = token(Token::Returns).recover_with(via_parser(misspelt.ignored()));
    let signature = (parameters.clone().then_ignore(returns).then(parameters))
        .then_ignore(token(Token::Semicolon).or_not())
        .map_with(|(inputs, outputs), extra| {
            let tokens = extra.span();
            Node {
                namespace: Namespace::Node,
                is_function: false,
                inputs,
                outputs,
                signature: extra.state().span(tokens),
                contract: None,
                body: None,
            }
        });
    name().then(signature).boxed()
}

fn body<'a>(expression: Expression<'a>, ty: Type<'a>) -> Statements<'a> {
    use Token::*;
    let declare = |(names, value): (Vec<Declaration>, _)| StatementKind::Declare(names, value);
    let variables = group(expression.clone(), ty.clone()).then_ignore(expect(Semicolon));
    // Without this, a missing `let` would make declarations of all the equations.
    let variables = ahead(|rest| matches!(rest, [Name, next, ..] if *next != Equal))
        .ignore_then(variables)
        .map(move |names| declare((names, None)));
    let junk = take(|rest| match rest {
        [Name, Equal, ..] => None,
        _ => Some(length_until(rest, &[]) + 1).filter(|&n| rest.get(n - 1) == Some(&Semicolon)),
    });
    let junk = junk.to(StatementKind::Ignored(Vec::new()));
    let variables = variables
        .labelled(Expected::Name)
        .recover_with(via_parser(junk));
    let variables = located(variables).repeated().collect::<Vec<_>>();
    let constants = located(constants(expression.clone(), ty).map(declare)).repeated();
    let section = (token(Var).ignore_then(variables))
        .or((token(Const).or(token(Param))).ignore_then(constants.collect()));
    (section.repeated().collect::<Vec<_>>())
        .then(body_items(expression).delimited_by(expect(Let), expect(Tel)))
        .map(|(sections, items)| sections.into_iter().flatten().chain(items).collect())
        .boxed()
}
