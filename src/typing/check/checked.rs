//! What checking one item finds. Spans are the item's own, so this survives when the item moves.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::contract::Role;
use crate::source::Span;
use crate::syntax::tree::{ExprId, Name, Namespace, Part, TypeId};
use crate::typing::error::{Error, NameKind};
use crate::typing::types::{Names, Type};

#[derive(Debug, Default)]
pub struct Checked {
    pub interface: Arc<Interface>,
    /// What was asked about other items, in order. This result holds while the answers do.
    pub uses: IndexMap<(Namespace, Arc<str>, Part), Use, FxBuildHasher>,
    pub problems: Vec<Problem>,
    /// Inputs, outputs, then the others in source order.
    pub variables: Vec<Variable>,
    /// The variable that stands for each mode's requirements.
    pub modes: FxHashMap<Arc<str>, usize>,
    pub exprs: Vec<Option<Typed>>,
    pub types: Vec<Option<Resolved>>,
    /// How many expressions each [`Part`] has.
    pub sizes: [u64; 3],
    /// Variables of quantifiers, refinements and array definitions, with their scopes.
    pub binders: Vec<(Name, Type, Span)>,
    pub mentions: Vec<Mention>,
    /// Where the fields of a record or the modes of a contract are declared.
    pub children: FxHashMap<Arc<str>, Span>,
}

/// All that other items may depend on.
#[derive(Debug, Default, PartialEq, Eq)]
pub enum Interface {
    #[default]
    Unknown,
    Type(Resolved),
    Constant(Type, Option<i128>),
    Node(Signature),
}

#[derive(Debug, PartialEq, Eq)]
pub struct Signature {
    pub inputs: Vec<Type>,
    pub outputs: Vec<Type>,
    /// For each output, a bit for each of the first 128 inputs that it reads without a `pre`.
    /// A cycle through a later input is left to the lowering.
    pub reads: Vec<u128>,
    pub stateful: bool,
    pub modes: Names,
    pub imports: Vec<Arc<str>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    Missing,
    /// The item is still being checked, so it depends on itself.
    Circular,
    Found(Arc<Interface>),
}

#[derive(Debug)]
pub struct Use {
    pub answer: Answer,
    pub count: u64,
}

#[derive(Debug)]
pub struct Problem {
    pub part: Part,
    pub span: Span,
    pub error: Error,
    pub if_unused: IfUnused,
    pub misspelt: Option<Misspelt>,
}

/// What becomes of a problem in a part that no contract uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IfUnused {
    Keep,
    Warn,
    Drop,
}

/// An unknown name. Its best replacement depends on all global names, so it is picked later.
#[derive(Debug, Default)]
pub struct Misspelt {
    pub nearest_local: Option<(Arc<str>, Type)>,
    /// The type that its place calls for.
    pub wanted: Type,
    /// How many values it is applied to.
    pub arguments: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Typed {
    pub ty: Type,
    pub meaning: Meaning,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Meaning {
    #[default]
    Plain,
    Variable(usize),
    /// A binder is known by the span of its name.
    Bound(Span),
    Global,
    /// A `pre` whose start value can be read.
    Unguarded,
    /// Of two readings, the one that holds in every dialect.
    Reading(ExprId),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Resolved {
    pub ty: Type,
    /// Whether there is a subrange or a refinement in it.
    pub restricted: bool,
    pub refined: bool,
}

#[derive(Debug)]
pub struct Variable {
    pub name: Name,
    /// Of its declaration.
    pub span: Span,
    pub part: Part,
    pub role: Role,
    pub constant: bool,
    pub declared: Option<TypeId>,
    pub ty: Type,
    /// A parameter or a free constant has none.
    pub rule: Option<Rule>,
    /// The statement that holds the rule.
    pub defined_at: Span,
    /// What a frame block starts it at.
    pub initial: Option<Rule>,
    /// The most indices that an equation for it has. If any, it is defined cell by cell.
    pub dimensions: usize,
    pub reads: u32,
}

#[derive(Debug)]
pub enum Rule {
    Equation {
        value: Source,
        indices: Vec<Span>,
    },
    /// The rules of the arms that have one, by number. In the others the variable holds.
    Branch {
        conditions: Arc<[Option<ExprId>]>,
        arms: Vec<(usize, Rule)>,
    },
    /// Keeps its last value, in a frame block.
    Hold,
    /// The requirements of a mode.
    All(Vec<ExprId>),
}

/// An expression, or one of its values if it has several.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Source {
    pub expr: ExprId,
    pub component: Option<usize>,
}

#[derive(Debug)]
pub struct Mention {
    pub span: Span,
    pub target: Mentioned,
    pub writes: bool,
}

#[derive(Debug)]
pub enum Mentioned {
    Local(Span),
    Global(Namespace, Arc<str>),
    /// A field of a record, or a mode of a contract.
    Child(Namespace, Arc<str>, Arc<str>),
}

impl Answer {
    /// False for a constant whose value the checker does not know.
    pub fn is_settled(&self) -> bool {
        !matches!(self, Self::Found(found) if matches!(**found, Interface::Constant(_, None)))
    }
}

impl Misspelt {
    pub fn takes(&self, ty: &Type) -> bool {
        self.wanted.fits(ty)
    }
}

impl From<Namespace> for NameKind {
    fn from(namespace: Namespace) -> Self {
        match namespace {
            Namespace::Type => Self::Type,
            Namespace::Value => Self::Value,
            Namespace::Node => Self::Node,
            Namespace::Contract => Self::Contract,
        }
    }
}

impl From<ExprId> for Source {
    fn from(expr: ExprId) -> Self {
        let component = None;
        Self { expr, component }
    }
}

impl Checked {
    pub fn type_of(&self, expr: ExprId) -> &Type {
        (self.exprs[expr.0 as usize].as_ref()).map_or(&Type::Unknown, |typed| &typed.ty)
    }

    pub fn meaning(&self, expr: ExprId) -> Meaning {
        (self.exprs[expr.0 as usize].as_ref()).map_or(Meaning::Plain, |typed| typed.meaning)
    }

    pub fn resolved(&self, ty: TypeId) -> Resolved {
        self.types[ty.0 as usize].clone().unwrap_or_default()
    }

    /// Whether it is a variable of the body with a subrange or a refinement.
    pub fn is_restricted_local(&self, variable: &Variable) -> bool {
        let is_restricted = variable
            .declared
            .is_some_and(|ty| self.resolved(ty).restricted);
        is_restricted && variable.part == Part::Body && !variable.constant
    }

    /// The value at place `at` when the groups among `exprs` are spread out.
    pub fn component(&self, exprs: &[ExprId], at: usize) -> Option<Source> {
        self.spread(exprs).nth(at)
    }

    /// Where each value comes from when the groups among `exprs` are spread out.
    pub fn spread<'a>(&'a self, exprs: &'a [ExprId]) -> impl Iterator<Item = Source> + 'a {
        exprs.iter().flat_map(|&expr| {
            let count = self.type_of(expr).components().len();
            let component = move |at| (count != 1).then_some(at);
            (0..count).map(move |at| Source {
                expr,
                component: component(at),
            })
        })
    }
}
