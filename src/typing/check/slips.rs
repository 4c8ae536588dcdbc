//! Expressions that most likely do not mean what their author meant.

use super::{Checker, IfUnused, Meaning};
use crate::source::Span;
use crate::syntax::tree::{Binary, ExprId, ExprKind, Unary};
use crate::typing::error::Error;
use crate::typing::types::Type;

impl Checker<'_, '_> {
    /// `a = b -> c` is `(a = b) -> c`. Warns where `a = (b -> c)` would make sense too.
    pub fn loose_arrow(&mut self, first: ExprId, later: ExprId, whole: Span) {
        let (tree, mut last) = (self.tree, first);
        // A span leaves out the brackets round its expression, and has those of its operands.
        while let ExprKind::Binary(Binary::And | Binary::Or | Binary::Implies) = tree[last].kind
            && tree[tree[last].operands[1]].span.end == tree[last].span.end
        {
            last = tree[last].operands[1];
        }
        let is_equation = |id: ExprId| tree[id].kind == ExprKind::Binary(Binary::Equal);
        if tree[first].span.start != whole.start || !is_equation(last) {
            return;
        }
        let [subject, start] = [0, 1].map(|at| tree[last].operands[at]);
        // `a = 0 -> a = pre a` says what it seems to.
        let repeats = is_equation(later)
            && matches!(tree[subject].kind, ExprKind::Name(_))
            && tree[tree[later].operands[0]].kind == tree[subject].kind;
        let ty = self.out.type_of(start);
        if self.is_constant(start)
            && !repeats
            && *ty != Type::Unknown
            && ty == self.out.type_of(later)
        {
            let meant = Span {
                start: tree[start].span.start,
                ..whole
            };
            self.report(meant, Error::LooseArrow, IfUnused::Keep);
        }
    }

    fn is_constant(&self, id: ExprId) -> bool {
        match (&self.tree[id].kind, self.out.meaning(id)) {
            (ExprKind::Bool(_) | ExprKind::Int(_) | ExprKind::Real(_), _) => true,
            (ExprKind::Unary(Unary::Negate), _) => self.is_constant(self.tree[id].operands[0]),
            (_, Meaning::Variable(index)) => self.out.variables[index].constant,
            (_, meaning) => meaning == Meaning::Global,
        }
    }
}
