//! Types of the shared tree that several translations build.

use std::sync::Arc;

use crate::contract::Number;
use crate::source::Span;
use crate::syntax::tree::{
    Binary, Declaration, ExprKind, Item, ItemKind, Name, Part, Tree, TypeId, TypeKind,
};

/// For a name that nobody wrote, or whose reference is noted already.
pub fn empty(span: Span) -> Span {
    let end = span.start;
    Span { end, ..span }
}

pub fn variable(name: Name, ty: TypeId) -> Declaration {
    Declaration {
        name,
        ty: Some(ty),
        constant: false,
    }
}

pub fn item(name: Name, span: Span, kind: ItemKind, tree: Tree, is_faulty: bool) -> Arc<Item> {
    let faults = [Part::Header, Part::Body].into_iter().filter(|_| is_faulty);
    Arc::new(Item {
        name,
        span,
        kind,
        tree: Arc::new(tree),
        faults: faults.collect(),
        ignores_case: true,
    })
}

pub fn literal(number: Number, is_real: bool) -> ExprKind {
    match is_real {
        true => ExprKind::Real(Box::new(number)),
        false => ExprKind::Int(Box::new(number)),
    }
}

/// The integers or the reals, from one bound to the other if there are any.
pub fn numbers(
    tree: &mut Tree,
    is_real: bool,
    range: Option<[Number; 2]>,
    place: Span,
) -> TypeKind {
    let span = empty(place);
    let Some(bounds) = range else {
        return if is_real {
            TypeKind::Real
        } else {
            TypeKind::Int
        };
    };
    let [low, high] = bounds.map(|bound| tree.add(literal(bound, is_real), &[], span));
    if !is_real {
        return TypeKind::Subrange(Some(low), Some(high));
    }
    let text: Arc<str> = "(value)".into();
    let sides = [(Binary::AtLeast, low), (Binary::AtMost, high)].map(|(relation, bound)| {
        let value = tree.add(ExprKind::Name(text.clone()), &[], span);
        tree.add(ExprKind::Binary(relation), &[value, bound], span)
    });
    TypeKind::Refinement {
        binder: Name { text, span },
        base: tree.add_type(TypeKind::Real, span),
        predicate: tree.add(ExprKind::Binary(Binary::And), &sides, span),
    }
}
