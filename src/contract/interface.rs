//! The inputs and outputs as the source declares them, which an implementation must have too.

use serde::{Deserialize, Serialize};

use super::Term;
use crate::source::Span;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Interface {
    /// In source order, but for the free constants.
    pub ports: Vec<Port>,
    /// Those of the ports, and every enum that a signal has. Each comes after its parts.
    pub shapes: Vec<Shape>,
    /// Registers, each with a name for the variable of a called node that it stores.
    pub stored_names: Vec<(Term, String)>,
    /// The register behind each guarded `pre` of a scalar in the contract's own text, with the
    /// place of the operand.
    #[serde(skip)]
    pub delays: Vec<(Term, Span)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Port {
    pub name: String,
    pub kind: PortKind,
    pub shape: usize,
    /// Its scalars, as numbers of the contract's signals.
    pub signals: std::ops::Range<usize>,
    /// Its type as it is written.
    #[serde(skip)]
    pub declared: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum PortKind {
    Input,
    Output,
    /// A parameter that never changes.
    ConstantInput,
    /// A global constant without a value.
    FreeConstant,
    /// One that is declared inside the contract, where no other node can read it.
    LocalConstant,
}

/// A type without its subranges and refinements. Its parts are numbers of other shapes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Shape {
    Bool,
    Int,
    Real,
    Machine {
        signed: bool,
        bits: u32,
    },
    /// That signal has its members.
    Enum {
        name: String,
        signal: usize,
    },
    Record {
        name: String,
        fields: Vec<(String, usize)>,
    },
    Array {
        element: usize,
        size: usize,
    },
    Tuple(Vec<usize>),
}

impl Shape {
    /// The shapes of its fields, cells or components. `None` for a scalar.
    pub fn parts(&self) -> Option<Vec<usize>> {
        match self {
            Self::Record { fields, .. } => Some(fields.iter().map(|field| field.1).collect()),
            Self::Array { element, size } => Some(vec![*element; *size]),
            Self::Tuple(parts) => Some(parts.clone()),
            _ => None,
        }
    }
}

impl Interface {
    /// The number of `shape`, which is added if it is new.
    pub fn intern(&mut self, shape: Shape) -> usize {
        let is_same = |known: &Shape| match (known, &shape) {
            (Shape::Enum { name, .. }, Shape::Enum { name: other, .. }) => name == other,
            _ => *known == shape,
        };
        self.shapes.iter().position(is_same).unwrap_or_else(|| {
            self.shapes.push(shape);
            self.shapes.len() - 1
        })
    }

    /// How many scalars a value of this shape has.
    pub fn width(&self, shape: usize) -> usize {
        match &self.shapes[shape] {
            Shape::Array { element, size } => size * self.width(*element),
            other => (other.parts()).map_or(1, |all| all.iter().map(|&at| self.width(at)).sum()),
        }
    }
}
