//! Copies a parsed formula into the component's tree.

use super::Translator;
use super::calls::Callee;
use crate::contract::Sort;
use crate::languages::fret::component::Role;
use crate::source::{FileId, Span};
use crate::syntax::tree::{Binary, Expr, ExprId, ExprKind, Tree, Unary};
use crate::syntax::with_stack;

/// What an expression's own text says about its type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Known(Sort),
    /// Made of whole numbers, which beside a real are reals.
    Whole,
    /// The result of a function that has no declared type.
    Open,
}

impl Shape {
    /// For two that must have one type.
    pub fn with(self, other: Self) -> Self {
        match (self, other) {
            (Self::Known(_), _) | (_, Self::Whole) => self,
            _ => other,
        }
    }

    /// Where nothing else asks for a sort.
    pub fn alone(self) -> Sort {
        match self {
            Self::Known(sort) => sort,
            Self::Whole => Sort::Int,
            Self::Open => Sort::Real,
        }
    }

    /// The sort of its numbers, where `wanted` is asked for.
    pub fn given(self, wanted: Sort) -> Sort {
        match (self, wanted) {
            (Self::Known(_), _) | (_, Sort::Bool) => self.alone(),
            _ => wanted,
        }
    }
}

/// A parsed sentence or assignment.
pub struct Source<'a> {
    pub tree: &'a Tree,
    origin: (FileId, u32),
    pub is_lustre: bool,
    /// How far back `persisted`, `occurred` and `prevOcc` look. A scope's own formula has no limit.
    pub scope_start: Option<ExprId>,
    shapes: Vec<Shape>,
}

impl<'a> Source<'a> {
    pub fn new(
        translator: &Translator,
        tree: &'a Tree,
        origin: (FileId, u32),
        is_lustre: bool,
    ) -> Self {
        let mut source = Self {
            tree,
            origin,
            is_lustre,
            scope_start: None,
            shapes: Vec::new(),
        };
        // Operands come before their operators.
        for expr in &tree.exprs {
            source.shapes.push(translator.shape(&source, expr));
        }
        source
    }

    pub fn place(&self, span: Span) -> Span {
        span.placed(self.origin.0, self.origin.1)
    }

    /// The value of a literal that is a whole number.
    pub fn natural(&self, id: ExprId) -> Option<u64> {
        match &self.tree[id].kind {
            ExprKind::Int(value) | ExprKind::Real(value) if value.is_int() => {
                u64::try_from(value.numerator()).ok()
            }
            _ => None,
        }
    }

    pub fn shape(&self, operands: &[ExprId]) -> Shape {
        let shapes = operands.iter().map(|id| self.shapes[id.0 as usize]);
        shapes.fold(Shape::Whole, Shape::with)
    }
}

fn is_arithmetic(operator: Binary) -> bool {
    use Binary::*;
    matches!(
        operator,
        Add | Subtract | Multiply | Divide | IntDivide | Modulo
    )
}

impl Translator<'_> {
    /// The sort of a variable that can be read.
    fn sort_of(&self, name: &str) -> Option<Sort> {
        let variable = self.variables.get(name)?;
        let is_sound = variable.lack().is_none() && !variable.is_faulty;
        (variable.ty.map(|ty| ty.sort))
            .filter(|_| is_sound && variable.role != Some(Role::Function))
    }

    fn shape(&self, source: &Source, expr: &Expr) -> Shape {
        let operands = source.shape(&expr.operands);
        match &expr.kind {
            ExprKind::Int(_) => Shape::Whole,
            ExprKind::Real(_) => Shape::Known(Sort::Real),
            ExprKind::Name(name) => self.sort_of(name).map_or(Shape::Open, Shape::Known),
            ExprKind::Call(call) => self
                .callee(&call.node.text, source)
                .shape(source, &expr.operands),
            ExprKind::If { .. } => source.shape(&expr.operands[1..]),
            // `1 / 2` is 0 among integers, so it may not quietly become a half.
            ExprKind::Binary(Binary::Divide | Binary::IntDivide | Binary::Modulo)
                if operands == Shape::Whole =>
            {
                Shape::Known(Sort::Int)
            }
            ExprKind::Binary(operator) if is_arithmetic(*operator) => operands,
            ExprKind::Binary(Binary::Arrow) | ExprKind::Unary(Unary::Negate | Unary::Pre) => {
                operands
            }
            _ => Shape::Known(Sort::Bool),
        }
    }

    /// `wanted` settles what the text leaves open. A wrong type is left for the checker to report.
    pub fn formula(&mut self, source: &Source, id: ExprId, wanted: Sort) -> ExprId {
        let outer = std::mem::replace(&mut self.build.span, source.place(source.tree[id].span));
        let translated = with_stack(|| self.copy(source, id, wanted));
        self.build.span = outer;
        translated
    }

    fn copy(&mut self, source: &Source, id: ExprId, wanted: Sort) -> ExprId {
        use Binary::*;
        let Expr { kind, operands, .. } = &source.tree[id];
        if operands.is_empty() || *kind == ExprKind::Unary(Unary::Negate) {
            self.landmarks.constants.insert(self.build.span);
        }
        let own = source.shape(&[id]);
        let sort = match kind {
            ExprKind::Int(value) => return self.build.number((**value).clone(), wanted),
            ExprKind::Name(name) if self.sort_of(name).is_none() => {
                self.guesses.entry(name.clone()).or_insert(wanted);
                return self.unbound(name);
            }
            ExprKind::Call(call) => {
                let callee: Callee = self.callee(&call.node.text, source);
                return self.call(source, callee, &call.node, operands, wanted);
            }
            ExprKind::Binary(Equal | NotEqual | Less | AtMost | Greater | AtLeast) => {
                source.shape(operands).alone()
            }
            ExprKind::Binary(operator) if is_arithmetic(*operator) => own.given(wanted),
            ExprKind::Unary(Unary::Negate) => own.given(wanted),
            _ if matches!(own, Shape::Known(_)) => own.alone(),
            _ => wanted,
        };
        let is_choice = matches!(kind, ExprKind::If { .. });
        let operand = |(at, &operand): (usize, &ExprId)| {
            self.formula(
                source,
                operand,
                if is_choice && at == 0 {
                    Sort::Bool
                } else {
                    sort
                },
            )
        };
        let operands: Vec<ExprId> = operands.iter().enumerate().map(operand).collect();
        self.build.add(kind.clone(), &operands)
    }
}
