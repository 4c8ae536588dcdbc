//! The flat contract, to which every front end lowers. Knows neither syntax nor Z3.
//!
//! Places in the source are never serialised. So the serialised form is the contract's meaning:
//! it is what a worker receives, and it stays the same when text only moves.

mod clause;
mod cuts;
mod evaluate;
mod interface;
mod interval;
mod layout;
mod linear;
mod linearise;
mod notation;
mod open_call;
mod proof;
mod spans;
mod substitute;
mod term;
pub mod text;
mod trend;
mod value;

use serde::{Deserialize, Serialize};

use crate::source::Span;
pub use clause::{Clause, ClauseKind, Insertion, NamedValue, Site, Threshold, UnguardedPre};
pub use cuts::Cuts;
pub use evaluate::Evaluator;
pub use interface::{Interface, Port, PortKind, Shape};
pub use interval::{Bounds, Interval};
pub use layout::{Bit, Layout, Window};
pub use linear::{Linear, Relation};
pub use linearise::Lineariser;
pub use notation::{AssumptionStyle, Functions, Notation, Quantifier, Signs, Spelling};
pub use open_call::OpenCall;
pub use proof::{Assignment, Attack, Basis, Choice, Descent, Move, Proof, Stage, Strategy};
pub use substitute::Substitution;
pub use term::{Node, Op, Term, Terms};
pub use trend::Trend;
pub use value::{Number, Sort, Value, approximation, decimal, remainder};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Contract {
    pub name: String,
    /// The contract's name in the source.
    #[serde(skip)]
    pub span: Span,
    pub notation: Notation,
    pub terms: Terms,
    /// Indexed by the number in [`Node::Variable`].
    pub variables: Vec<Variable>,
    /// What the user has names for, in source order.
    pub signals: Vec<Signal>,
    pub interface: Interface,
    pub assumptions: Vec<Clause>,
    pub guarantees: Vec<Clause>,
    pub unguarded_pres: Vec<UnguardedPre>,
    pub open_calls: Vec<OpenCall>,
    pub thresholds: Vec<Threshold>,
    pub named_values: Vec<NamedValue>,
    /// Declared types that may have no value, each as a contract that asks for one. They are
    /// checked along with this contract, and have no bearing on it.
    pub types: Vec<Contract>,
    /// Where a new assumption goes, if the source has a place for one.
    #[serde(skip)]
    pub insertion: Option<Insertion>,
    /// What stands before the formula of a new assumption, where that depends on the contract.
    #[serde(skip)]
    pub assumption_opening: String,
    /// The Boolean expressions with an operator, in the order in which they were lowered.
    #[serde(skip)]
    pub origins: Vec<(Term, Span)>,
    /// Likewise, the calls that give a Boolean.
    #[serde(skip)]
    pub calls: Vec<(Term, Span)>,
    /// For each clause that is just a variable's name: its span, and that of the statement or the
    /// definition, whichever it is not in.
    #[serde(skip)]
    pub definitions: Vec<(Span, Span)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Variable {
    /// The leaf that stands for this variable.
    pub term: Term,
    pub kind: VariableKind,
    /// The only values that exist, both ends included: an enum's indices or a machine integer's
    /// range. For a register or parameter it bounds the start value. A subrange on an input or
    /// output is a [`ClauseKind::Type`] clause instead.
    pub domain: Option<(Number, Number)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum VariableKind {
    Input,
    Output,
    /// Holds what `next` was one step ago. The environment picks the start value, which shows
    /// only where `pre` is unguarded. A free constant is a register whose `next` is itself.
    Register {
        next: Term,
    },
    /// The result of a division by zero or a bad index, picked by the environment at each step.
    Undefined,
}

/// A scalar with a source name.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Signal {
    /// Flattened, such as `cells[2].v`.
    pub name: String,
    pub term: Term,
    pub role: Role,
    /// Whether `name`, written in a new assumption or around a guarantee, means `term`.
    /// False inside called nodes.
    pub writable: bool,
    /// For a machine integer, the cast to its type, such as `uint8`.
    pub cast: Option<String>,
    /// For an enum, its members: value `n` is `members[n]`. Otherwise empty.
    pub members: Vec<Member>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Role {
    /// Free constants too.
    Input,
    Output,
    /// A ghost, local or `eq` variable with a definition.
    Ghost,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Member {
    /// As shown in a trace: `Red`.
    pub name: String,
    /// As written in an expression: `Red`, or `enum(Types::Light, Red)`.
    pub spelling: String,
}

impl Contract {
    pub fn new(name: String, span: Span, notation: Notation) -> Self {
        Self {
            name,
            span,
            notation,
            terms: Terms::default(),
            variables: Vec::new(),
            signals: Vec::new(),
            interface: Interface::default(),
            assumptions: Vec::new(),
            guarantees: Vec::new(),
            unguarded_pres: Vec::new(),
            open_calls: Vec::new(),
            thresholds: Vec::new(),
            named_values: Vec::new(),
            origins: Vec::new(),
            calls: Vec::new(),
            types: Vec::new(),
            insertion: None,
            assumption_opening: String::new(),
            definitions: Vec::new(),
        }
    }

    /// Adds a variable and returns its leaf.
    pub fn declare(
        &mut self,
        kind: VariableKind,
        sort: Sort,
        domain: Option<(Number, Number)>,
    ) -> Term {
        let term = self.terms.variable(self.variables.len() as u32, sort);
        self.variables.push(Variable { term, kind, domain });
        term
    }

    /// Adds a register that keeps its value until [`Self::set_next`] says otherwise.
    pub fn declare_register(&mut self, sort: Sort, domain: Option<(Number, Number)>) -> Term {
        let register = self.declare(VariableKind::Input, sort, domain);
        self.set_next(register, register);
        register
    }

    pub fn set_next(&mut self, register: Term, next: Term) {
        if let Node::Variable(index, _) = *self.terms.node(register) {
            self.variables[index as usize].kind = VariableKind::Register { next };
        }
    }

    /// Whether `leaf` is a register that keeps its start value.
    pub fn is_constant(&self, leaf: Term) -> bool {
        (self.variable(leaf)).is_some_and(|one| one.kind == VariableKind::Register { next: leaf })
    }

    /// The variable that `leaf` stands for.
    pub fn variable(&self, leaf: Term) -> Option<&Variable> {
        match *self.terms.node(leaf) {
            Node::Variable(index, _) => self.variables.get(index as usize),
            _ => None,
        }
    }
}
