//! Declarations of which only the names are read, so that their users get no error of their own.

use std::sync::Arc;

use super::Input;
use crate::languages::lustre::{Lexeme, Token};
use crate::source::Span;
use crate::syntax::tree::{Item, ItemKind, Name, Namespace};

const POLYMORPHISM: &str = "polymorphic types and nodes";
const ABSTRACT: &str = "abstract types";

pub fn unsupported(input: &Input) -> Option<Item> {
    use Token::*;
    let word = |at: usize| input.lexemes[at].text(input.text);
    let (name, namespace, construct) = match input.tokens[..] {
        [Type, Name, Less, ..] => (1, Namespace::Type, POLYMORPHISM),
        [Type, Name, Semicolon, ..] => (1, Namespace::Type, ABSTRACT),
        [Type, Name, Comma, ..] if !input.tokens.contains(&Equal) => (1, Namespace::Type, ABSTRACT),
        [Name, Name, ..] if word(0) == "datatype" => (1, Namespace::Type, "algebraic data types"),
        [Name, Name, OpenParen | Less, ..] if word(0) == "lemma" => (1, Namespace::Node, "lemmas"),
        [Function, Name, Name, ..] if word(1) == "rec" => {
            (2, Namespace::Node, "recursive functions")
        }
        [Node | Function, Name, Less, ..] | [Node, Name, Equal, ..] => {
            (1, Namespace::Node, POLYMORPHISM)
        }
        [Node | Function, Imported, Name, Less, ..] => (2, Namespace::Node, POLYMORPHISM),
        [Contract, Name, Less, ..] => (1, Namespace::Contract, POLYMORPHISM),
        _ => return None,
    };
    Some(skimmed(input, name, namespace, Some(construct)))
}

/// What is left of a declaration that could not be parsed.
pub fn broken(input: &Input) -> Option<Item> {
    let name = input
        .tokens
        .iter()
        .position(|&token| token == Token::Name)?;
    let namespace = match input.tokens[..name].last()? {
        Token::Type => Namespace::Type,
        Token::Const | Token::Param => Namespace::Value,
        Token::Node | Token::Function | Token::Imported => Namespace::Node,
        Token::Contract => Namespace::Contract,
        _ => return None,
    };
    Some(skimmed(input, name, namespace, None))
}

fn skimmed(
    input: &Input,
    name: usize,
    namespace: Namespace,
    construct: Option<&'static str>,
) -> Item {
    let named = |lexeme: &Lexeme| Name {
        text: lexeme.text(input.text).into(),
        span: lexeme.span(),
    };
    let (mut members, mut brackets) = (Vec::new(), 0);
    let is_datatype = input.lexemes[0].text(input.text) == "datatype";
    for pair in input
        .lexemes
        .windows(2)
        .filter(|_| namespace == Namespace::Type)
    {
        brackets += pair[0].token.nesting();
        let introduces = match pair[0].token {
            Token::Equal | Token::Bar => is_datatype,
            Token::Comma => construct == Some(ABSTRACT),
            _ => false,
        };
        if introduces && brackets == 0 && pair[1].token == Token::Name {
            let namespaces = match is_datatype {
                true => &[Namespace::Value, Namespace::Node][..],
                false => &[Namespace::Type],
            };
            members.extend(namespaces.iter().map(|&space| (space, named(&pair[1]))));
        }
    }
    let marks_contract = |token: &Token| {
        use Token::*;
        matches!(token, Contract | Con | OpenContract | Realizable)
    };
    let kind = ItemKind::Skimmed {
        namespace,
        construct,
        members,
        has_contract: input.tokens.iter().any(marks_contract),
    };
    let end = input.lexemes.last().map_or(0, |last| last.end);
    Item {
        name: named(&input.lexemes[name]),
        span: Span::relative(input.lexemes[0].start, end),
        kind,
        tree: Arc::default(),
        faults: Vec::new(),
        ignores_case: false,
    }
}
