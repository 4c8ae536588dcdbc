use rustc_hash::{FxHashMap, FxHashSet};

use crate::source::Span;
use crate::typing::{Definition, Index, SymbolKind};

/// An editor asks for the outline after every edit, so a larger one leaves out its leaves.
const MOST_IN_FULL: usize = 4000;

pub struct Symbol<'a> {
    pub definition: &'a Definition,
    pub children: Vec<Symbol<'a>>,
}

/// A file's definitions as a tree, in text order.
pub fn outline(index: &Index) -> Vec<Symbol<'_>> {
    let mut families = FxHashMap::<Option<Span>, Vec<&Definition>>::default();
    for definition in index
        .definitions
        .iter()
        .filter(|d| !d.name.trim().is_empty())
    {
        let parent = (definition.parent).filter(|&name| index.definition(name).is_some());
        families.entry(parent).or_default().push(definition);
    }
    if index.definitions.len() > MOST_IN_FULL {
        let parents: FxHashSet<_> = families.keys().copied().collect();
        for (_, family) in families.iter_mut().filter(|(parent, _)| parent.is_some()) {
            family.retain(|member| parents.contains(&Some(member.name_span)));
        }
    }
    adopt(&mut families, None)
}

fn adopt<'a>(
    families: &mut FxHashMap<Option<Span>, Vec<&'a Definition>>,
    parent: Option<Span>,
) -> Vec<Symbol<'a>> {
    let family = families.remove(&parent).unwrap_or_default();
    let symbol = |definition: &'a Definition| Symbol {
        definition,
        children: adopt(families, Some(definition.name_span)),
    };
    family.into_iter().map(symbol).collect()
}

/// The definitions whose names hold the letters of `query` in order, each with a rank: lower is
/// better. Variables and fields, which are many, must hold it in one piece.
pub fn search<'a>(index: &'a Index, query: &str) -> Vec<(usize, &'a Definition)> {
    let query = query.to_lowercase();
    let rank = |definition: &'a Definition| {
        let name = definition.name.to_lowercase();
        let is_minor = matches!(definition.kind, SymbolKind::Variable | SymbolKind::Field);
        let mut letters = name.chars();
        let closeness = match name.find(&query) {
            _ if query.is_empty() && is_minor => return None,
            _ if name == query => 0,
            Some(0) => 1,
            Some(_) => 2,
            None if !is_minor && query.chars().all(|wanted| letters.any(|c| c == wanted)) => 3,
            None => return None,
        };
        Some((2 * closeness + usize::from(is_minor), definition))
    };
    index.definitions.iter().filter_map(rank).collect()
}
