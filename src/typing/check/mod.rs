//! Checks one item's names, types and cycles, knowing of the others only their interfaces.

mod call;
mod checked;
mod constant;
mod cycles;
mod expression;
mod locals;
mod node;
mod operators;
mod readings;
mod rules;
mod scope;
mod selection;
mod slips;
mod spelling;
mod sweep;
mod types;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::error::{Error, Limit};
use super::types::Type;
use crate::source::{Severity, Span};
use crate::syntax::tree::{ExprId, Item, ItemKind, Name, Namespace, Part, Tree, TypeId};
pub use checked::*;
pub use spelling::nearest;

const MOST_PROBLEMS_PER_PART: usize = 100;

pub type Lookup<'a> = dyn FnMut(Namespace, &Arc<str>) -> Answer + 'a;

pub fn check(item: &Item, lookup: &mut Lookup) -> Checked {
    let mut checker = Checker {
        item,
        tree: &item.tree,
        lookup,
        out: Checked {
            exprs: vec![None; item.tree.exprs.len()],
            types: vec![None; item.tree.types.len()],
            ..Checked::default()
        },
        context: Context::new(Part::Header),
        scopes: Default::default(),
        stages: Vec::new(),
        predicates: Vec::new(),
        imports: Vec::new(),
        unsupported: FxHashSet::default(),
        problem_counts: [0; 3],
        stateful: false,
        asked: None,
    };
    let interface = match &item.kind {
        ItemKind::Type(ty) => Interface::Type(checker.resolve(*ty)),
        ItemKind::Constant { ty, value } => checker.global_constant(*ty, *value),
        ItemKind::Node(node) => Interface::Node(checker.node(node)),
        ItemKind::Skimmed { construct, .. } => {
            if let Some(construct) = construct {
                checker.unsupported(item.name.span, construct);
            }
            Interface::Unknown
        }
    };
    checker.check_predicates();
    checker.out.interface = Arc::new(interface);
    checker.out
}

struct Checker<'a, 'l> {
    item: &'a Item,
    tree: &'a Tree,
    lookup: &'a mut Lookup<'l>,
    out: Checked,
    context: Context,
    /// The variables that each [`Part`] declares.
    scopes: [FxHashMap<Arc<str>, usize>; 3],
    stages: Vec<scope::Stage>,
    /// Refinements wait until every variable has its type, since they may mention any.
    /// The flag marks those in the type of a local.
    predicates: Vec<(Part, TypeId, bool)>,
    imports: Vec<Arc<str>>,
    unsupported: FxHashSet<(usize, &'static str)>,
    problem_counts: [usize; 3],
    /// Whether the body has a memory.
    stateful: bool,
    /// While a local's type is checked: the other items that it names.
    asked: Option<Vec<(Namespace, Arc<str>)>>,
}

/// Where in the item the checker is.
struct Context {
    part: Part,
    binders: Vec<(Name, Type)>,
    /// Whether this is never evaluated at the first step.
    guarded: bool,
    /// Whether this is evaluated only at the steps where it is needed.
    lazy: bool,
    in_frame: bool,
    /// Whether a syntax error is at fault for whatever is wrong here.
    muted: bool,
}

impl Context {
    fn new(part: Part) -> Self {
        Self {
            part,
            binders: Vec::new(),
            guarded: false,
            lazy: false,
            in_frame: false,
            muted: false,
        }
    }
}

impl Checker<'_, '_> {
    fn global_constant(&mut self, ty: Option<TypeId>, value: Option<ExprId>) -> Interface {
        let declared = ty.map(|ty| self.resolve(ty).ty);
        let ty = match (declared, value) {
            (Some(declared), Some(value)) => {
                self.expect(value, &declared);
                declared
            }
            (None, Some(value)) => self.single(value),
            (declared, None) => declared.unwrap_or_default(),
        };
        let number = value.filter(|_| ty == Type::Int);
        Interface::Constant(ty, number.and_then(|value| self.constant(value)))
    }

    fn report(&mut self, span: Span, error: Error, if_unused: IfUnused) -> Option<&mut Problem> {
        let part = self.context.part;
        let count = &mut self.problem_counts[part as usize];
        // Warnings have no cap, or they could crowd out the error that stops a contract.
        let capped = error.severity() == Severity::Error;
        if self.context.muted || capped && *count >= MOST_PROBLEMS_PER_PART {
            return None;
        }
        *count += usize::from(capped);
        self.out.problems.push(Problem {
            part,
            span,
            error,
            if_unused,
            misspelt: None,
        });
        self.out.problems.last_mut()
    }

    fn error(&mut self, span: Span, error: Error) -> Type {
        self.report(span, error, IfUnused::Keep);
        Type::Unknown
    }

    fn unsupported(&mut self, span: Span, construct: &'static str) -> Type {
        if !self.context.muted
            && self
                .unsupported
                .insert((self.context.part as usize, construct))
        {
            self.report(span, Error::Unsupported(construct.into()), IfUnused::Warn);
        }
        Type::Unknown
    }

    /// The type, or `Unknown` once it is reported to be past a limit.
    fn within_limits(&mut self, span: Span, ty: Result<Type, Limit>) -> Type {
        ty.unwrap_or_else(|limit| self.error(span, Error::Limit(limit)))
    }

    /// Runs `check` with a flag of the context set to `value`.
    fn with<T>(
        &mut self,
        flag: fn(&mut Context) -> &mut bool,
        value: bool,
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let old = std::mem::replace(flag(&mut self.context), value);
        let result = check(self);
        *flag(&mut self.context) = old;
        result
    }
}
