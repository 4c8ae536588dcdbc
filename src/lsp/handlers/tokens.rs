//! Semantic tokens.

use tower_lsp::ls_types::*;

use crate::contract::Role;
use crate::ide::{self, Colour};
use crate::lsp::convert;
use crate::lsp::view::View;
use crate::source::Span;
use crate::typing::{Phrase, SymbolKind as Kind, TokenClass};

const TYPES: [&str; 16] = [
    "keyword",
    "type",
    "macro",
    "number",
    "string",
    "comment",
    "operator",
    "function",
    "interface",
    "property",
    "enumMember",
    "variable",
    "parameter",
    "event",
    "label",
    "namespace",
];
const MODIFIERS: [&str; 11] = [
    "declaration",
    "readonly",
    "defaultLibrary",
    "input",
    "output",
    "ghost",
    "scope",
    "condition",
    "component",
    "timing",
    "response",
];

pub fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TYPES.map(SemanticTokenType::new).into(),
        token_modifiers: MODIFIERS.map(SemanticTokenModifier::new).into(),
    }
}

pub fn in_range(view: &View, uri: &Uri, range: Range) -> Option<SemanticTokens> {
    Some(SemanticTokens {
        result_id: None,
        data: encode(view, view.span(uri, range)?),
    })
}

pub fn all(view: &View, uri: &Uri) -> Option<Vec<SemanticToken>> {
    let file = view.document(uri)?.file;
    Some(encode(view, convert::whole(view.snapshot.text(file), file)))
}

fn encode(view: &View, within: Span) -> Vec<SemanticToken> {
    let pieces = ide::highlight(&view.snapshot, within);
    let phrases = view.snapshot.phrases(within.file);
    let mut locator = view.locator();
    let mut last = Position::default();
    let encoded = pieces.into_iter().filter_map(|(span, colour)| {
        let (name, modifiers) = classify(colour)?;
        let phrase = phrases.get(phrases.partition_point(|(whole, _)| whole.end <= span.start));
        let phrase = phrase.filter(|(whole, _)| whole.start <= span.start && name != "comment");
        let modifiers = modifiers
            .into_iter()
            .chain([phrase.map(|&(_, phrase)| phrase_name(phrase))]);
        let Range { start, end } = locator.range(span);
        let before = std::mem::replace(&mut last, start);
        let from = if start.line == before.line {
            before.character
        } else {
            0
        };
        let bit = |modifier| Some(1 << MODIFIERS.iter().position(|&known| known == modifier)?);
        Some(SemanticToken {
            delta_line: start.line - before.line,
            delta_start: start.character - from,
            length: end.character - start.character,
            token_type: TYPES.iter().position(|&known| known == name)? as u32,
            token_modifiers_bitset: modifiers.flatten().filter_map(bit).sum::<u32>(),
        })
    });
    encoded.collect()
}

fn phrase_name(phrase: Phrase) -> &'static str {
    match phrase {
        Phrase::Scope => "scope",
        Phrase::Condition => "condition",
        Phrase::Component => "component",
        Phrase::Timing => "timing",
        Phrase::Response => "response",
    }
}

/// `None` for a name that means nothing.
fn classify(colour: Colour) -> Option<(&'static str, [Option<&'static str>; 2])> {
    let (kind, role, declares) = match colour {
        Colour::Name {
            kind,
            role,
            declares,
        } => (kind, role, declares),
        Colour::Plain(class) => {
            let name = match class {
                TokenClass::Keyword => "keyword",
                TokenClass::Type => return Some(("type", [Some("defaultLibrary"), None])),
                TokenClass::Annotation => "macro",
                TokenClass::Number => "number",
                TokenClass::String => "string",
                TokenClass::Comment => "comment",
                TokenClass::Operator => "operator",
                TokenClass::Name => return None,
            };
            return Some((name, [None; 2]));
        }
    };
    let (name, modifier) = match (kind, role) {
        (Kind::Constant, _) => ("variable", Some("readonly")),
        (_, Some(Role::Input)) => ("parameter", Some("input")),
        (_, Some(Role::Output)) => ("parameter", Some("output")),
        (_, Some(Role::Ghost)) => ("variable", Some("ghost")),
        (Kind::Variable, _) => ("variable", None),
        (Kind::Node, _) => ("function", None),
        (Kind::Contract | Kind::Component, _) => ("interface", None),
        (Kind::Type, _) => ("type", None),
        (Kind::Field, _) => ("property", None),
        (Kind::EnumMember, _) => ("enumMember", None),
        (Kind::Mode, _) => ("event", None),
        (Kind::Assumption | Kind::Guarantee, _) => ("label", None),
        (Kind::Package, _) => ("namespace", None),
    };
    Some((name, [modifier, declares.then_some("declaration")]))
}
