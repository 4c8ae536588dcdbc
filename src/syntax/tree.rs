//! The syntax tree of a top-level item. Lustre is parsed into it, and other languages translate.
//!
//! Expressions and types live in flat tables, so that no nesting can overflow the stack on drop.

use std::hash::{Hash, Hasher};
use std::ops::Index;
use std::sync::Arc;

use smallvec::SmallVec;

use crate::contract::Number;
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Item {
    pub name: Name,
    pub span: Span,
    pub kind: ItemKind,
    pub tree: Arc<Tree>,
    /// The parts that have an error which is reported already.
    pub faults: Vec<Part>,
    /// Whether a record's fields may be named in any case.
    pub ignores_case: bool,
}

#[derive(Clone, Debug)]
pub enum ItemKind {
    Type(TypeId),
    /// A constant without a value is free.
    Constant {
        ty: Option<TypeId>,
        value: Option<ExprId>,
    },
    Node(Node),
    /// A declaration of which only the names were read.
    Skimmed {
        namespace: Namespace,
        /// What is unsupported about it. `None` after a syntax error.
        construct: Option<&'static str>,
        /// The other names that it declares.
        members: Vec<(Namespace, Name)>,
        has_contract: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    Type,
    Value,
    Node,
    Contract,
}

/// A node's contract does not depend on its body, and a call does not depend on its contract.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    /// Also the whole of a type or constant.
    Header,
    Contract,
    Body,
}

#[derive(Clone, Debug)]
pub struct Node {
    /// `Node` or `Contract`.
    pub namespace: Namespace,
    /// Whether equal arguments give equal results, even where no equation says so.
    pub is_function: bool,
    pub inputs: Vec<Declaration>,
    pub outputs: Vec<Declaration>,
    /// From the first parenthesis to the last, and the `;` if there is one.
    pub signature: Span,
    pub contract: Option<Block>,
    pub body: Option<Block>,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub span: Span,
    pub statements: Vec<Statement>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Declaration {
    pub name: Name,
    /// Only a constant with a value may have none.
    pub ty: Option<TypeId>,
    pub constant: bool,
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub span: Span,
    pub kind: StatementKind,
}

#[derive(Clone, Debug)]
pub enum StatementKind {
    /// Local or ghost variables or constants.
    Declare(Vec<Declaration>, Option<ExprId>),
    Equation(Vec<Target>, ExprId),
    /// `assume` or `assert`.
    Assume(Claim),
    /// `guarantee` or `--%PROPERTY`.
    Guarantee(Claim),
    /// A property in a form that only Kind 2 reads, and so no part of any contract.
    Check(Claim),
    Realizable(Vec<Name>),
    Mode {
        name: Name,
        requires: Vec<ExprId>,
        ensures: Vec<ExprId>,
    },
    Import {
        contract: Name,
        arguments: Vec<ExprId>,
        results: Vec<ExprId>,
    },
    /// An `if` block, or with `lazy` a `when` or `cond` block. `else` is an arm with no condition.
    Branch {
        arms: Vec<(Option<ExprId>, Vec<Statement>)>,
        lazy: bool,
    },
    Frame {
        variables: Vec<Name>,
        initial: Vec<Statement>,
        body: Vec<Statement>,
    },
    /// Has no bearing on a contract, but its expressions are checked.
    Ignored(Vec<ExprId>),
}

/// `x`, or `x[i][j]` in the definition of a whole array.
#[derive(Clone, Debug)]
pub struct Target {
    pub name: Name,
    pub indices: Vec<Name>,
}

#[derive(Clone, Debug)]
pub struct Claim {
    pub label: Option<Name>,
    pub condition: ExprId,
}

/// Two names are equal if their texts are.
#[derive(Clone, Debug, Eq)]
pub struct Name {
    pub text: Arc<str>,
    pub span: Span,
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl Hash for Name {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.text.hash(state);
    }
}

#[derive(Clone, Debug, Default)]
pub struct Tree {
    pub exprs: Vec<Expr>,
    pub types: Vec<TypeExpr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExprId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(pub u32);

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub operands: SmallVec<[ExprId; 4]>,
    /// Without the parentheses around it.
    pub span: Span,
}

/// Operands are in source order unless a variant says otherwise.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ExprKind {
    /// Its operands are the names in the text that could not be read.
    Error,
    Unsupported(&'static str),
    Bool(bool),
    Int(Box<Number>),
    Real(Box<Number>),
    Name(Arc<str>),
    /// `::contract::mode`
    Mode(Box<[Name]>),
    Last,
    Unary(Unary),
    Binary(Binary),
    If {
        lazy: bool,
    },
    /// `(a, b)`, which spreads into the list around it.
    Group,
    Tuple,
    Array,
    /// `value ^ size`
    Repeat,
    /// The type's name, then a field's name for each operand.
    Record(Box<[Name]>),
    Field(Box<Name>),
    FieldUpdate(Box<Name>),
    /// Of an array or a tuple.
    Index,
    /// `a[i := v]`, of an array, a tuple or a record.
    Update,
    /// The operands are the arguments, then whichever it has of clock, restart and defaults.
    Call(Box<Call>),
    /// The operands are the clock, then each case's clock value and expression.
    Merge,
    Quantifier {
        universal: bool,
        binders: Box<[Declaration]>,
    },
    /// The operands are the array, a fold's first value, and the body.
    Sweep(Box<Sweep>),
    /// The indices of an array, counted from 1.
    Indices,
    Ascription(TypeId),
    /// One text that can be read in two ways, which are the first two operands.
    Either(Ambiguity),
}

/// What decides between two readings.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Ambiguity {
    /// The dialect does: the second is `-(a div b)` for `-a div b`.
    Minus,
    /// The second is `uint8 (a -> b)` for `uint8 a -> b`. It holds if `b`, which is the third
    /// operand, is no machine integer yet.
    CastOfArrow,
    /// The second holds if this name is declared, and the first reads it as an operator.
    Declared(Namespace, Arc<str>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    pub node: Name,
    pub arguments: usize,
    pub clocked: bool,
    pub restarted: bool,
}

/// Evaluates its body for each element of an array.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sweep {
    pub kind: SweepKind,
    /// The element, and then a fold's accumulator.
    pub binders: Vec<Name>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SweepKind {
    Forall,
    Exists,
    FlatMap,
    FoldLeft,
    FoldRight,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Not,
    Negate,
    Pre,
    /// Also `floor`.
    ToInt,
    ToReal,
    ToMachine(Machine),
    BitNot,
    Extract {
        high: u32,
        low: u32,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    /// `e when clock`, inside a `merge`.
    When,
    Arrow,
    Implies,
    Or,
    Xor,
    And,
    LazyImplies,
    LazyOr,
    LazyAnd,
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Add,
    Subtract,
    Multiply,
    Divide,
    IntDivide,
    Modulo,
    Concat,
    BitOr,
    BitAnd,
    ShiftLeft,
    ShiftRight,
}

/// A machine integer type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Machine {
    pub signed: bool,
    pub bits: u32,
}

#[derive(Clone, Debug)]
pub struct TypeExpr {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    Error,
    Unsupported(&'static str),
    Bool,
    Int,
    Real,
    Machine(Machine),
    Named(Name),
    Subrange(Option<ExprId>, Option<ExprId>),
    Array(TypeId, ExprId),
    Tuple(Vec<TypeId>),
    /// A record or an enum is the whole of a type item, and takes that item's name.
    Record(Vec<Declaration>),
    Enum(Vec<Name>),
    Refinement {
        binder: Name,
        base: TypeId,
        predicate: ExprId,
    },
}

impl Tree {
    pub fn add(&mut self, kind: ExprKind, operands: &[ExprId], span: Span) -> ExprId {
        let operands = operands.into();
        self.exprs.push(Expr {
            kind,
            operands,
            span,
        });
        ExprId(self.exprs.len() as u32 - 1)
    }

    pub fn add_type(&mut self, kind: TypeKind, span: Span) -> TypeId {
        self.types.push(TypeExpr { kind, span });
        TypeId(self.types.len() as u32 - 1)
    }
}

impl Index<ExprId> for Tree {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.exprs[id.0 as usize]
    }
}

impl Index<TypeId> for Tree {
    type Output = TypeExpr;

    fn index(&self, id: TypeId) -> &TypeExpr {
        &self.types[id.0 as usize]
    }
}

/// A call's operands by their meaning.
pub struct CallOperands<'a> {
    pub arguments: &'a [ExprId],
    pub clock: Option<ExprId>,
    pub restart: Option<ExprId>,
    pub defaults: &'a [ExprId],
}

impl Call {
    pub fn split<'a>(&self, operands: &'a [ExprId]) -> CallOperands<'a> {
        let (arguments, rest) = operands.split_at(self.arguments);
        let (clock, rest) = rest.split_at(self.clocked.into());
        let (restart, defaults) = rest.split_at(self.restarted.into());
        CallOperands {
            arguments,
            clock: clock.first().copied(),
            restart: restart.first().copied(),
            defaults,
        }
    }
}

impl Machine {
    /// The cast to this type.
    pub fn cast(self) -> String {
        match (self.bits, self.signed) {
            (8 | 16 | 32 | 64, true) => format!("int{}", self.bits),
            (8 | 16 | 32 | 64, false) => format!("uint{}", self.bits),
            (bits, true) => format!("sint@<{bits}>"),
            (bits, false) => format!("uint@<{bits}>"),
        }
    }

    /// The type that `int8` to `uint64` stand for.
    pub fn named(name: &str) -> Option<Self> {
        let bits = match name.strip_prefix('u').unwrap_or(name).strip_prefix("int")? {
            "8" => 8,
            "16" => 16,
            "32" => 32,
            "64" => 64,
            _ => return None,
        };
        let signed = !name.starts_with('u');
        Some(Self { signed, bits })
    }
}

impl Node {
    pub fn block(&self, part: Part) -> Option<&Block> {
        match part {
            Part::Header => None,
            Part::Contract => self.contract.as_ref(),
            Part::Body => self.body.as_ref(),
        }
    }

    pub fn statements(&self, part: Part) -> &[Statement] {
        self.block(part).map_or(&[], |block| &block.statements)
    }
}
