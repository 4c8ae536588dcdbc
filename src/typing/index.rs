//! What the editor needs to know about a file's names, in no language's terms.

use std::sync::Arc;

use crate::contract::Role;
use crate::source::Span;

/// One file's definitions and references. A definition is identified by the span of its name.
#[derive(Debug, Default, PartialEq)]
pub struct Index {
    /// In the order of their names in the text.
    pub definitions: Vec<Definition>,
    /// In text order. The name in a definition is not a reference.
    pub references: Vec<Reference>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Definition {
    pub name: Arc<str>,
    pub kind: SymbolKind,
    pub name_span: Span,
    /// The whole declaration. It holds `name_span` and the spans of all children.
    pub span: Span,
    /// The name of the node, type or component that this is part of.
    pub parent: Option<Span>,
    /// Where the bare name means this definition. `None` is everywhere, also in files that
    /// depend on this one. It is empty for a field and for a label.
    pub scope: Option<Span>,
    /// A value's type, a type's definition, or a node's `(a: int) returns (b: bool)`.
    pub detail: Arc<str>,
    /// Set for variables. A node's parameters are its children whose role is `Input`.
    pub role: Option<Role>,
    /// The name of the record type whose children may follow `name.` or `name[i].`.
    pub record: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    /// A package or a property set.
    Package,
    Component,
    /// A node or a function.
    Node,
    /// A `contract` node.
    Contract,
    Type,
    Field,
    EnumMember,
    Constant,
    Variable,
    Mode,
    /// An assumption with a label.
    Assumption,
    /// A guarantee with a label.
    Guarantee,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reference {
    pub span: Span,
    /// The `name_span` of the definition, which may be in another file.
    pub target: Span,
    /// Whether this is the left side of an equation.
    pub writes: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    pub span: Span,
    pub kind: FoldKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FoldKind {
    Code,
    Comment,
}

/// A comment or a string may span lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub span: Span,
    pub class: TokenClass,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenClass {
    Keyword,
    /// A built-in type.
    Type,
    /// Such as `--%PROPERTY` or `(*@contract`.
    Annotation,
    Number,
    String,
    Comment,
    Operator,
    /// [`Index::target_at`] tells what it names.
    Name,
}

/// A field of a requirement that is written as a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phrase {
    Scope,
    Condition,
    Component,
    Timing,
    Response,
}

impl Index {
    pub fn definition(&self, name_span: Span) -> Option<&Definition> {
        let found = (self.definitions).binary_search_by_key(&name_span, |d| d.name_span);
        found.ok().map(|at| &self.definitions[at])
    }

    /// The name that a cursor at `offset` touches, and the `name_span` of its definition.
    pub fn target_at(&self, offset: u32) -> Option<(Span, Span)> {
        let reference = self.references.partition_point(|r| r.span.end < offset);
        let definition = (self.definitions).partition_point(|d| d.name_span.end < offset);
        let reference = self.references.get(reference).map(|r| (r.span, r.target));
        let definition = (self.definitions.get(definition)).map(|d| (d.name_span, d.name_span));
        (reference.into_iter().chain(definition)).find(|(span, _)| span.touches(offset))
    }

    /// The parameters, results and locals of a node, or the fields or members of a type.
    pub fn children<'a>(&'a self, parent: &'a Definition) -> impl Iterator<Item = &'a Definition> {
        let first = (self.definitions).partition_point(|d| d.name_span.start < parent.span.start);
        self.definitions[first..]
            .iter()
            .take_while(|d| d.name_span.start < parent.span.end)
            .filter(|d| d.parent == Some(parent.name_span))
    }
}
