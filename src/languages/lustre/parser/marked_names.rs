//! To JKind `!a` is a name, and to Kind 2 the complement of `a`. What is declared decides.

use super::builder::Builder;
use super::operators::Operand;
use crate::source::Span;
use crate::syntax::tree::{Ambiguity, Expr, ExprId, ExprKind, Namespace, Unary};

/// Adds the second reading of an operand, such as `!a.f[0]`, that starts with such a name.
pub fn either(builder: &mut Builder, mut operand: Operand) -> Operand {
    if !builder.text(operand.tokens).starts_with('!') {
        return operand;
    }
    let mut spine = vec![operand.id];
    while let Some(inner) = selected(&builder.tree[spine[spine.len() - 1]]) {
        spine.push(inner);
    }
    let mut head = builder.tree[spine.remove(spine.len() - 1)].clone();
    let (namespace, text, span) = match &mut head.kind {
        ExprKind::Name(text) => (Namespace::Value, text, None),
        ExprKind::Call(call) => (
            Namespace::Node,
            &mut call.node.text,
            Some(&mut call.node.span),
        ),
        ExprKind::Record(names) => {
            let name = &mut names[0];
            (Namespace::Type, &mut name.text, Some(&mut name.span))
        }
        _ => return operand,
    };
    let marked = text.clone();
    *text = marked.trim_start_matches('!').into();
    let marks = (marked.len() - text.len()) as u32;
    span.into_iter().for_each(|span| span.start += marks);
    let unmarked = |span: Span| Span {
        start: span.start + marks,
        ..span
    };
    let mut id = builder.add_at(head.kind, &head.operands, unmarked(head.span));
    for outer in spine.into_iter().rev() {
        let mut outer = builder.tree[outer].clone();
        outer.operands[0] = id;
        id = builder.add_at(outer.kind, &outer.operands, unmarked(outer.span));
    }
    for _ in 0..marks {
        id = builder.add(ExprKind::Unary(Unary::BitNot), &[id], operand.tokens);
    }
    let kind = ExprKind::Either(Ambiguity::Declared(namespace, marked));
    operand.id = builder.add(kind, &[id, operand.id], operand.tokens);
    operand
}

/// What a postfix operator applies to.
fn selected(expr: &Expr) -> Option<ExprId> {
    use ExprKind::*;
    let is_postfix = matches!(
        expr.kind,
        Field(_) | FieldUpdate(_) | Index | Update | Unary(_)
    );
    is_postfix.then(|| expr.operands[0])
}
