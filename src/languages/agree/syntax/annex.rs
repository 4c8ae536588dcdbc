//! The statements of an AGREE annex, as they are written.

use std::ops::Index;

use smallvec::SmallVec;

use super::model::Literal;
use super::path::Path;
use crate::contract::Number;
use crate::source::Span;
use crate::syntax::tree::{Binary, Name, Namespace, Sweep};

/// A statement.
#[derive(Debug)]
pub struct Spec {
    pub span: Span,
    pub kind: SpecKind,
    /// A flat table, so that no nesting can overflow the stack on drop.
    pub formulas: Vec<Formula>,
    /// Whether it has a syntax error, which is reported already.
    pub broken: bool,
}

#[derive(Debug)]
pub enum SpecKind {
    Assume(Labelled),
    Guarantee(Labelled),
    /// `lemma` or `reachable`
    Lemma(Labelled),
    Assert(Labelled),
    Initially(FormulaId),
    /// The variable and its value.
    Assign([FormulaId; 2]),
    /// Without a definition, the component picks the values.
    Eq(Vec<Argument>, Option<FormulaId>),
    Property(Name, FormulaId),
    /// `agree_input`
    Inputs(Vec<Argument>),
    Define(Name, Defined),
    /// One about the schedule or the connections of subcomponents, or one that could not be read.
    Other,
}

#[derive(Debug)]
pub struct Labelled {
    pub identifier: Option<Name>,
    pub description: Option<Name>,
    pub condition: FormulaId,
}

#[derive(Debug)]
pub enum Defined {
    Constant(Type, FormulaId),
    /// With the span of the braces.
    Record(Vec<Argument>, Span),
    Enum(Vec<Name>, Span),
    Function {
        inputs: Vec<Argument>,
        result: Type,
        signature: Span,
        value: FormulaId,
    },
    Node {
        inputs: Vec<Argument>,
        outputs: Vec<Argument>,
        signature: Span,
        locals: Vec<Argument>,
        equations: Vec<Equation>,
    },
    /// A function that has no definition in AGREE's own terms.
    Foreign(ForeignFunction),
    /// Only its name could be read.
    Unread(Namespace),
}

#[derive(Clone, Copy, Debug)]
pub enum ForeignFunction {
    External,
    Uninterpreted,
    Linearization,
}

/// In a node. A lemma has no targets.
#[derive(Debug)]
pub struct Equation {
    pub span: Span,
    pub targets: Vec<Name>,
    pub value: FormulaId,
}

#[derive(Debug)]
pub struct Argument {
    pub name: Name,
    pub ty: Type,
}

#[derive(Debug)]
pub struct Type {
    pub base: BaseType,
    /// Of the base.
    pub span: Span,
    /// Each `[n]` after the base, with the span of all up to its `]`.
    pub sizes: Vec<(FormulaId, Span)>,
}

#[derive(Clone, Debug)]
pub enum BaseType {
    Error,
    Bool,
    Number {
        is_real: bool,
        range: Option<Box<[Number; 2]>>,
    },
    Named(Path),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FormulaId(pub u32);

/// An expression. Its operands are in source order.
#[derive(Debug)]
pub struct Formula {
    pub form: Form,
    pub operands: SmallVec<[FormulaId; 4]>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Form {
    /// Its operands are the names in the text that could not be read.
    Error,
    Bool(bool),
    Number(Box<Literal>),
    Name(Box<Path>),
    Parentheses,
    Not,
    Negate,
    Infix(Infix),
    If,
    BuiltIn(BuiltIn),
    /// `enum(T, v)`
    Enumerator(Box<(Path, Name)>),
    /// `Get_Property(owner, property)`
    GetProperty(Box<[Path; 2]>),
    Call(Box<Path>),
    /// The type, and a field's name for each operand.
    Record(Box<(Path, Vec<Name>)>),
    /// Also the older `Package.name` and a port in a feature group, since only names can tell.
    Field(Box<Name>),
    /// Such as `._CLK`.
    Tag(Box<Name>),
    FieldUpdate(Box<Name>),
    Array,
    /// Counts from 1.
    Index,
    ArrayUpdate,
    /// The operands are the array, a fold's first value, and the body.
    Sweep(Box<Sweep>),
    Always,
    /// A real-time pattern, of which nothing is read.
    Pattern,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Infix {
    /// One that Lustre has too.
    Plain(Binary),
    /// `<=>`
    Equivalent,
    Power,
}

/// A keyword with arguments in parentheses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuiltIn {
    Pre,
    Prev,
    Event,
    Floor,
    Real,
    Indices,
    Latched,
    /// `timeof`, `timerise` or `timefall`
    TimeOf,
}

impl Index<FormulaId> for Spec {
    type Output = Formula;

    fn index(&self, id: FormulaId) -> &Formula {
        &self.formulas[id.0 as usize]
    }
}

impl Spec {
    pub fn variables(&self) -> impl Iterator<Item = &Name> {
        let (arguments, property) = match &self.kind {
            SpecKind::Eq(declared, _) | SpecKind::Inputs(declared) => (&declared[..], None),
            SpecKind::Property(name, _) => (&[][..], Some(name)),
            _ => (&[][..], None),
        };
        arguments.iter().map(|one| &one.name).chain(property)
    }

    /// The constant, type, function or node that it defines, and the members of an enum.
    pub fn definitions(&self) -> impl Iterator<Item = (Namespace, &Name)> {
        let own = match &self.kind {
            SpecKind::Define(name, defined) => Some((defined.namespace(), name)),
            _ => None,
        };
        let members = self.enum_members().iter();
        (own.into_iter()).chain(members.map(|member| (Namespace::Value, member)))
    }

    pub fn enum_members(&self) -> &[Name] {
        match &self.kind {
            SpecKind::Define(_, Defined::Enum(members, _)) => members,
            _ => &[],
        }
    }
}

impl Defined {
    pub fn namespace(&self) -> Namespace {
        match self {
            Self::Constant(..) => Namespace::Value,
            Self::Record(..) | Self::Enum(..) => Namespace::Type,
            Self::Function { .. } | Self::Node { .. } | Self::Foreign(_) => Namespace::Node,
            Self::Unread(namespace) => *namespace,
        }
    }
}
