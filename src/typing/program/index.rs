//! Builds a file's [`Index`] from what checking found.

use std::sync::Arc;

use super::{Entry, Program};
use crate::source::{FileId, Span, Text};
use crate::syntax::tree::{ItemKind, Name, Namespace, Node, Part, StatementKind, TypeId, TypeKind};
use crate::typing::check::{Interface, Mentioned, Rule};
use crate::typing::types::Type;
use crate::typing::{Definition, Index, Reference, SymbolKind};

impl Program {
    pub fn index(&self, file: FileId, text: &Text) -> Index {
        let mut index = Index::default();
        for entry in self
            .entries
            .iter()
            .filter(|entry| entry.placed.file == file)
        {
            let definitions = &mut Vec::new();
            Outline {
                program: self,
                entry,
                text,
                definitions,
            }
            .item();
            // What a component inherits is defined where it is declared.
            let whole = entry.placed.span(entry.placed.item.span);
            definitions.retain(|d| d.name_span.file == file && whole.touches(d.name_span.start));
            index.definitions.append(definitions);
            index
                .references
                .extend(entry.checked.mentions.iter().filter_map(|mention| {
                    Some(Reference {
                        span: entry.placed.span(mention.span),
                        target: self.target(entry, &mention.target)?,
                        writes: mention.writes,
                    })
                }));
        }
        index
            .definitions
            .sort_by_key(|definition| definition.name_span);
        index
            .definitions
            .dedup_by_key(|definition| definition.name_span);
        index.references.sort_by_key(|reference| reference.span);
        index.references.dedup_by_key(|reference| reference.span);
        index
    }

    fn target(&self, from: &Entry, mentioned: &Mentioned) -> Option<Span> {
        Some(match mentioned {
            Mentioned::Local(span) => from.placed.span(*span),
            Mentioned::Global(namespace, name) => {
                let &(entry, span) = self.table.get(&(*namespace, name.clone()))?;
                self.entries[entry].placed.span(span)
            }
            Mentioned::Child(namespace, parent, name) => {
                let parent = &self.entries[self.find(*namespace, parent)?];
                parent.placed.span(*parent.checked.children.get(name)?)
            }
        })
    }
}

/// Collects the definitions of one item.
struct Outline<'a> {
    program: &'a Program,
    entry: &'a Entry,
    text: &'a Text,
    definitions: &'a mut Vec<Definition>,
}

impl Outline<'_> {
    /// Adds a child of the item that is visible everywhere, and returns it for the rest.
    fn add(
        &mut self,
        name: &Name,
        kind: SymbolKind,
        detail: Arc<str>,
        ty: &Type,
    ) -> &mut Definition {
        let placed = &self.entry.placed;
        let record = ty.record().and_then(|record| {
            let named = Mentioned::Global(Namespace::Type, record.name.clone());
            self.program.target(self.entry, &named)
        });
        self.definitions.push(Definition {
            name: name.text.clone(),
            kind,
            name_span: placed.span(name.span),
            span: placed.span(name.span),
            parent: Some(placed.span(placed.item.name.span)),
            scope: None,
            detail,
            role: None,
            record,
        });
        let last = self.definitions.len() - 1;
        &mut self.definitions[last]
    }

    /// The text at `span` on one line, without its line comments.
    fn written(&self, span: Span) -> Arc<str> {
        let text = self.text.slice(self.entry.placed.span(span));
        if !text.contains([' ', '\t', '\n', '\r']) {
            return text.into();
        }
        let lines = text
            .split(['\n', '\r'])
            .map(|line| line.split("--").next().unwrap_or(line));
        let words: Vec<&str> = lines.flat_map(str::split_whitespace).take(2000).collect();
        let line = words.join(" ").replace("( ", "(").replace(" )", ")");
        line.trim_end_matches([';', ' ']).into()
    }

    fn type_text(&self, declared: Option<TypeId>, ty: &Type) -> Arc<str> {
        let tree = &self.entry.placed.item.tree;
        declared.map_or_else(|| ty.to_string().into(), |id| self.written(tree[id].span))
    }

    fn item(mut self) {
        let (placed, checked) = (&self.entry.placed, &self.entry.checked);
        let ty = match &*checked.interface {
            Interface::Type(resolved) => &resolved.ty,
            Interface::Constant(ty, _) => ty,
            _ => &Type::Unknown,
        };
        let (namespace, detail) = match &placed.item.kind {
            ItemKind::Type(id) => (Namespace::Type, self.type_text(Some(*id), ty)),
            ItemKind::Constant { ty: id, .. } => (Namespace::Value, self.type_text(*id, ty)),
            ItemKind::Node(node) => (node.namespace, self.written(node.signature)),
            ItemKind::Skimmed { namespace, .. } => (*namespace, Arc::default()),
        };
        let kind = match namespace {
            Namespace::Type => SymbolKind::Type,
            Namespace::Value => SymbolKind::Constant,
            Namespace::Node => SymbolKind::Node,
            Namespace::Contract => SymbolKind::Contract,
        };
        let definition = self.add(&placed.item.name, kind, detail, ty);
        (definition.span, definition.parent) = (placed.span(placed.item.span), None);
        match &placed.item.kind {
            ItemKind::Type(id) => self.members(*id, ty),
            ItemKind::Node(node) => self.node(node),
            _ => {}
        }
        for (name, ty, scope) in &checked.binders {
            let binder = self.add(name, SymbolKind::Variable, ty.to_string().into(), ty);
            binder.scope = Some(placed.span(*scope));
        }
    }

    fn members(&mut self, id: TypeId, ty: &Type) {
        let placed = &self.entry.placed;
        match &placed.item.tree[id].kind {
            TypeKind::Enum(members) => {
                for member in members {
                    self.add(
                        member,
                        SymbolKind::EnumMember,
                        placed.item.name.text.clone(),
                        ty,
                    );
                }
            }
            TypeKind::Record(fields) => {
                for field in fields {
                    let ty = field
                        .ty
                        .map(|id| self.entry.checked.resolved(id).ty)
                        .unwrap_or_default();
                    let detail = self.type_text(field.ty, &ty);
                    self.add(&field.name, SymbolKind::Field, detail, &ty).scope =
                        Some(Span::default());
                }
            }
            _ => {}
        }
    }

    fn node(&mut self, node: &Node) {
        let placed = &self.entry.placed;
        for variable in &self.entry.checked.variables {
            let kind = match variable.rule {
                Some(Rule::All(_)) => SymbolKind::Mode,
                _ if variable.constant && variable.part != Part::Header => SymbolKind::Constant,
                _ => SymbolKind::Variable,
            };
            let scope = node
                .block(variable.part)
                .map_or(placed.item.span, |block| block.span);
            let detail = self.type_text(variable.declared, &variable.ty);
            let definition = self.add(&variable.name, kind, detail, &variable.ty);
            definition.span = placed.span(variable.span);
            definition.scope = Some(placed.span(scope));
            definition.role = (kind == SymbolKind::Variable).then_some(variable.role);
        }
        for statement in node.statements(Part::Contract) {
            let (kind, claim) = match &statement.kind {
                StatementKind::Assume(claim) => (SymbolKind::Assumption, claim),
                StatementKind::Guarantee(claim) | StatementKind::Check(claim) => {
                    (SymbolKind::Guarantee, claim)
                }
                _ => continue,
            };
            if let Some(label) = claim.label.as_ref().filter(|label| !label.text.is_empty()) {
                let definition = self.add(label, kind, Arc::default(), &Type::Bool);
                (definition.span, definition.scope) =
                    (placed.span(statement.span), Some(Span::default()));
            }
        }
    }
}
