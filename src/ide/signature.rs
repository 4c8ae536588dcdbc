use std::ops::Range;

use super::hover::{declaration, documentation};
use super::names::{self, Scopes, is_name_character, split_last_name};
use crate::contract::Role;
use crate::report::neutralise;
use crate::source::FileId;
use crate::typing::{Definition, SymbolKind, TokenClass};
use crate::workspace::Snapshot;

pub struct Signature {
    pub label: String,
    /// Where each parameter's name is in the label.
    pub parameters: Vec<Range<usize>>,
    pub active: usize,
    /// Markdown.
    pub documentation: Option<String>,
}

/// The innermost call around `offset`, whether or not it has been closed yet.
pub fn signature(snapshot: &Snapshot, file: FileId, offset: u32) -> Option<Signature> {
    let (text, scopes) = (snapshot.text(file), Scopes::of(snapshot, file));
    let is_callable = |d: &&Definition| matches!(d.kind, SymbolKind::Node | SymbolKind::Contract);
    let index = snapshot.index(file);
    let open = open_parentheses(snapshot, file, offset);
    let (callee, active) = open.into_iter().find_map(|(at, commas)| {
        let before = text.as_str()[..at].trim_end();
        let target = index.target_at(before.len() as u32);
        let callee = match target {
            // The parameter list of a declaration is no call.
            Some((span, target)) if span == target => None,
            Some((_, target)) => scopes.all().find(|found| found.name_span == target),
            None => scopes.named(split_last_name(before).1).find(is_callable),
        };
        Some((callee.filter(is_callable)?, commas))
    })?;
    let label = neutralise(&declaration(callee));
    let mut from = callee.name.len();
    let mut parameters = Vec::new();
    for child in names::children(snapshot, callee) {
        if child.role == Some(Role::Input) {
            let Some(start) = find_parameter(&label, from, &child.name) else {
                break;
            };
            from = start + child.name.len();
            parameters.push(start..from);
        }
    }
    Some(Signature {
        label,
        parameters,
        active,
        documentation: documentation(snapshot, callee),
    })
}

/// The parentheses of this statement that are open at `offset`, innermost first, each with the
/// number of commas since.
fn open_parentheses(snapshot: &Snapshot, file: FileId, offset: u32) -> Vec<(usize, usize)> {
    const MOST: usize = 64;
    let (text, mut prose) = (snapshot.text(file), snapshot.tokens(file));
    prose.retain(|token| {
        use TokenClass::{Annotation, Comment, String};
        matches!(token.class, Annotation | Comment | String)
    });
    let is_code = |at: usize| {
        let next = prose.partition_point(|token| token.span.end as usize <= at);
        (prose.get(next)).is_none_or(|token| token.span.start as usize > at)
    };
    let (mut open, mut depth, mut commas) = (Vec::new(), 0_usize, 0);
    let marks = text.as_str()[..offset as usize].rmatch_indices(|c| "()[]{},;".contains(c));
    for (at, mark) in marks.filter(|&(at, _)| is_code(at)) {
        match mark {
            ")" | "]" | "}" => depth += 1,
            "(" | "[" | "{" if depth > 0 => depth -= 1,
            _ if depth > 0 => {}
            "," => commas += 1,
            "(" if open.len() < MOST => open.push((at, std::mem::take(&mut commas))),
            "[" | "{" => commas = 0,
            _ => break,
        }
    }
    open
}

fn find_parameter(label: &str, from: usize, name: &str) -> Option<usize> {
    let starts = label[from..].match_indices(name).map(|(at, _)| from + at);
    starts.into_iter().find(|&start| {
        let (before, after) = (&label[..start], &label[start + name.len()..]);
        let is_type = before.trim_end().ends_with(':');
        !before.ends_with(is_name_character) && !after.starts_with(is_name_character) && !is_type
    })
}
