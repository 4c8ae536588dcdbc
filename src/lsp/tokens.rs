//! Semantic tokens.

use tower_lsp::ls_types::*;

use super::convert;
use super::session::Session;
use crate::contract::Role;
use crate::ide::{self, Colour};
use crate::source::Span;
use crate::typing::{SymbolKind as Kind, TokenClass};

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
const MODIFIERS: [&str; 6] = [
    "declaration",
    "readonly",
    "defaultLibrary",
    "input",
    "output",
    "ghost",
];

pub fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TYPES.map(SemanticTokenType::new).into(),
        token_modifiers: MODIFIERS.map(SemanticTokenModifier::new).into(),
    }
}

/// The last full answer, against which the next is a difference.
#[derive(Default)]
pub struct Sent {
    number: u64,
    tokens: Vec<SemanticToken>,
}

impl Session {
    pub fn tokens_in(&mut self, uri: &Uri, range: Range) -> Option<SemanticTokens> {
        let within = self.span_of(uri, range)?;
        Some(SemanticTokens {
            result_id: None,
            data: self.encode(within),
        })
    }

    pub fn all_tokens(&mut self, uri: &Uri) -> Option<SemanticTokens> {
        self.renew_tokens(uri)?;
        let sent = &self.documents.get(uri)?.sent_tokens;
        Some(SemanticTokens {
            result_id: Some(sent.number.to_string()),
            data: sent.tokens.clone(),
        })
    }

    pub fn tokens_since(&mut self, uri: &Uri, id: &str) -> Option<SemanticTokensFullDeltaResult> {
        if self.documents.get(uri)?.sent_tokens.number.to_string() != id {
            return self.all_tokens(uri).map(Into::into);
        }
        let old = self.renew_tokens(uri)?;
        let Sent { number, tokens } = &self.documents.get(uri)?.sent_tokens;
        let head = old.iter().zip(tokens).take_while(|(a, b)| a == b).count();
        let tails = old[head..].iter().rev().zip(tokens[head..].iter().rev());
        let tail = tails.take_while(|(a, b)| a == b).count();
        // An edit counts integers, of which a token has five.
        let edit = SemanticTokensEdit {
            start: 5 * head as u32,
            delete_count: 5 * (old.len() - head - tail) as u32,
            data: Some(tokens[head..tokens.len() - tail].to_vec()),
        };
        let (result_id, edits) = (Some(number.to_string()), vec![edit]);
        Some(SemanticTokensDelta { result_id, edits }.into())
    }

    /// Returns the tokens that it replaces.
    fn renew_tokens(&mut self, uri: &Uri) -> Option<Vec<SemanticToken>> {
        let file = self.documents.get(uri)?.file;
        let tokens = self.encode(convert::whole(&self.workspace.text(file), file));
        let sent = &mut self.documents.get_mut(uri)?.sent_tokens;
        sent.number += 1;
        Some(std::mem::replace(&mut sent.tokens, tokens))
    }

    fn encode(&mut self, within: Span) -> Vec<SemanticToken> {
        let pieces = ide::highlight(&mut self.workspace, within);
        let mut places = self.places();
        let mut last = Position::default();
        let encoded = pieces.into_iter().filter_map(|(span, colour)| {
            let (name, modifiers) = classify(colour)?;
            let Range { start, end } = places.range(span);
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
                token_modifiers_bitset: modifiers
                    .into_iter()
                    .flatten()
                    .filter_map(bit)
                    .sum::<u32>(),
            })
        });
        encoded.collect()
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
