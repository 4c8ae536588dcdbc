//! The names of a `.fret` file, for the editor. A sentence with an error still has its names.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::component::{Component, Role, Storage, note};
use crate::contract;
use crate::source::Span;
use crate::syntax::tree::Name;
use crate::typing::{Definition, Index, Reference, SymbolKind};

pub fn of(components: &[Component]) -> Index {
    let mut index = Index::default();
    for component in components {
        if matches!(component.storage, Storage::Text { .. }) {
            define(component, &mut index.definitions);
            refer(component, &mut index.references);
        }
    }
    index.definitions.sort_by_key(|one| one.name_span);
    index.references.sort_by_key(|one| one.span);
    index
}

fn define(component: &Component, definitions: &mut Vec<Definition>) {
    let child = |name: Name, kind, span| Definition {
        name: name.text,
        kind,
        name_span: name.span,
        span,
        parent: Some(component.name.span),
        scope: Some(component.span),
        detail: Arc::default(),
        role: None,
        record: None,
    };
    definitions.push(Definition {
        parent: None,
        ..child(
            component.name.clone(),
            SymbolKind::Component,
            component.span,
        )
    });
    for variable in &component.variables {
        let (kind, role) = match variable.role {
            Some(Role::Input) => (SymbolKind::Variable, Some(contract::Role::Input)),
            Some(Role::Output) => (SymbolKind::Variable, Some(contract::Role::Output)),
            Some(Role::Function) => (SymbolKind::Node, None),
            _ => (SymbolKind::Variable, Some(contract::Role::Ghost)),
        };
        let span = variable.place(variable.span);
        definitions.push(Definition {
            role,
            detail: variable.ty.map_or("", |ty| ty.name).into(),
            ..child(variable.placed(&variable.name), kind, span)
        });
    }
    for requirement in &component.requirements {
        let kind = match requirement.is_assumption {
            true => SymbolKind::Assumption,
            false => SymbolKind::Guarantee,
        };
        let span = requirement.place(requirement.span);
        definitions.push(Definition {
            scope: Some(Span::default()),
            ..child(requirement.placed(&requirement.id), kind, span)
        });
    }
}

fn refer(component: &Component, references: &mut Vec<Reference>) {
    let variables = component.variables.iter().rev();
    let variables: FxHashMap<&str, Span> =
        (variables.map(|one| (&*one.name.text, one.place(one.name.span)))).collect();
    let requirements = component.requirements.iter().rev();
    let ids: FxHashMap<&str, Span> =
        (requirements.map(|one| (&*one.id.text, one.place(one.id.span)))).collect();
    let mut add = |span, target: Option<&Span>| {
        references.extend(target.map(|&target| Reference {
            span,
            target,
            writes: false,
        }))
    };
    for variable in &component.variables {
        for name in variable.assignment.iter().flat_map(|one| &one.names) {
            add(variable.place(name.span), variables.get(&*name.text));
        }
    }
    for requirement in &component.requirements {
        for name in &requirement.reading.names {
            add(requirement.place(name.span), variables.get(&*name.text));
        }
        if let Some(subject) = &requirement.reading.subject {
            let target = (subject.text == component.subject).then_some(&component.name.span);
            add(requirement.place(subject.span), target);
        }
        if let Some(parent) = note(&requirement.notes, "parent") {
            add(requirement.place(parent.span), ids.get(&*parent.text));
        }
    }
}
