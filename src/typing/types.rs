//! The shapes of values. Subranges and refinements are not part of a shape.

use std::fmt::{self, Display};
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::Wording;
use super::error::Limit;
use crate::syntax::limits::{SCALARS, STRUCTURE_NESTING};
use crate::syntax::tree::Machine;

pub type Names = IndexSet<Arc<str>, FxBuildHasher>;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Type {
    /// Follows from an error, and fits everything so that it causes no other.
    #[default]
    Unknown,
    Bool,
    Int,
    Real,
    Machine(Machine),
    Enum(Arc<Named>),
    Compound(Arc<Compound>),
}

/// An enum with its members, or a record with its fields.
#[derive(Clone, Debug, Eq)]
pub struct Named {
    pub name: Arc<str>,
    pub members: Names,
    pub ignores_case: bool,
}

impl PartialEq for Named {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.members.iter().eq(&other.members)
    }
}

/// Its values are stored as the scalars of its parts, one part after another.
#[derive(Debug, PartialEq, Eq)]
pub struct Compound {
    pub form: Form,
    /// For an array, its element alone.
    pub parts: Vec<Type>,
    offsets: Vec<usize>,
    width: Option<usize>,
    /// Like the width, but nothing counts as empty. It bounds the work of any walk.
    weight: u64,
    depth: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Form {
    Record(Named),
    /// A size that depends on a parameter is known only when the node is called.
    Array(Option<u64>),
    Tuple,
    /// Several values side by side, as a node returns them. No part is a group.
    Group,
}

impl Type {
    pub fn compound(form: Form, parts: Vec<Self>) -> Result<Self, Limit> {
        let copies = match form {
            Form::Array(size) => size,
            _ => Some(1),
        };
        let measure = |part: &Self| part.as_compound().map_or((1, 0), |c| (c.weight, c.depth));
        let weight = parts.iter().map(|part| measure(part).0).sum::<u64>().max(1);
        let weight = weight.saturating_mul(copies.unwrap_or(1).max(1));
        let depth = 1 + parts.iter().map(|part| measure(part).1).max().unwrap_or(0);
        if weight > SCALARS {
            return Err(Limit::Scalars);
        } else if depth > STRUCTURE_NESTING {
            return Err(Limit::TypeNesting);
        }
        let (mut offsets, mut width) = (Vec::new(), Some(0));
        for part in &parts {
            offsets.push(width.unwrap_or(0));
            width = width.zip(part.width()).map(|(sum, more)| sum + more);
        }
        Ok(Self::Compound(Arc::new(Compound {
            width: width
                .zip(copies)
                .map(|(width, copies)| width * copies as usize),
            form,
            parts,
            offsets,
            weight,
            depth,
        })))
    }

    /// A group of one is that one.
    pub fn group(types: &[Self]) -> Result<Self, Limit> {
        let parts = types.iter().flat_map(Self::components).cloned();
        match <[Self; 1]>::try_from(parts.collect::<Vec<_>>()) {
            Ok([only]) => Ok(only),
            Err(parts) => Self::compound(Form::Group, parts),
        }
    }

    pub fn as_compound(&self) -> Option<&Compound> {
        match self {
            Self::Compound(compound) => Some(compound),
            _ => None,
        }
    }

    pub fn form(&self) -> Option<&Form> {
        self.as_compound().map(|compound| &compound.form)
    }

    /// The parts of a group, or else this type alone.
    pub fn components(&self) -> &[Self] {
        match self.as_compound() {
            Some(compound) if compound.form == Form::Group => &compound.parts,
            _ => std::slice::from_ref(self),
        }
    }

    /// How many scalars a value has, if all sizes are known.
    pub fn width(&self) -> Option<usize> {
        match self {
            Self::Unknown => None,
            Self::Compound(compound) => compound.width,
            _ => Some(1),
        }
    }

    /// How many fields, cells or components it has.
    pub fn count(&self) -> usize {
        self.as_compound()
            .map_or(0, |compound| match compound.form {
                Form::Array(size) => size.unwrap_or(0) as usize,
                _ => compound.parts.len(),
            })
    }

    /// The offset and type of a field, cell or component.
    pub fn part(&self, index: usize) -> (usize, &Self) {
        match self.as_compound() {
            None => (0, self),
            Some(compound) => match (&compound.form, &compound.parts[..]) {
                (Form::Array(_), [element]) => (index * element.width().unwrap_or(0), element),
                _ => (compound.offsets[index], &compound.parts[index]),
            },
        }
    }

    /// `.name` or `[index]`
    pub fn selector(&self, index: usize) -> String {
        match self.form() {
            Some(Form::Record(record)) => format!(".{}", record.members[index]),
            _ => format!("[{index}]"),
        }
    }

    pub fn field(&self, name: &str) -> Option<usize> {
        match self.form()? {
            Form::Record(record) => record.members.get_index_of(name).or_else(|| {
                let mut members = record.members.iter().filter(|_| record.ignores_case);
                members.position(|member| member.eq_ignore_ascii_case(name))
            }),
            _ => None,
        }
    }

    /// The record that this is, or is an array of.
    pub fn record(&self) -> Option<&Named> {
        let compound = self.as_compound()?;
        match &compound.form {
            Form::Record(record) => Some(record),
            Form::Array(_) => compound.parts[0].record(),
            _ => None,
        }
    }

    /// Visits the type of each scalar in order.
    pub fn each_scalar(&self, visit: &mut impl FnMut(&Self)) {
        match self {
            Self::Compound(_) => {
                (0..self.count()).for_each(|at| self.part(at).1.each_scalar(visit))
            }
            _ => visit(self),
        }
    }

    /// Whether the two may be one type. Records and enums go by their names.
    pub fn fits(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Unknown, _) | (_, Self::Unknown) => true,
            (Self::Enum(a), Self::Enum(b)) => a.name == b.name,
            (Self::Compound(a), Self::Compound(b)) => {
                let forms_fit = match (&a.form, &b.form) {
                    (Form::Record(a), Form::Record(b)) => return a.name == b.name,
                    (Form::Array(None), Form::Array(_)) | (Form::Array(_), Form::Array(None)) => {
                        true
                    }
                    (a, b) => a == b,
                };
                let mut pairs = a.parts.iter().zip(&b.parts);
                forms_fit && a.parts.len() == b.parts.len() && pairs.all(|(a, b)| a.fits(b))
            }
            _ => self == other,
        }
    }
}

impl Type {
    pub fn written(&self, wording: &Wording) -> String {
        let compound = match self {
            Self::Unknown => return "?".into(),
            Self::Bool => return wording.scalar_types[0].into(),
            Self::Int => return wording.scalar_types[1].into(),
            Self::Real => return wording.scalar_types[2].into(),
            Self::Machine(Machine { signed: true, bits }) => return format!("sint<{bits}>"),
            Self::Machine(Machine { bits, .. }) => return format!("uint<{bits}>"),
            Self::Enum(named) => return (wording.name)(&named.name),
            Self::Compound(compound) => compound,
        };
        let parts = || {
            let shown = compound
                .parts
                .iter()
                .take(8)
                .map(|part| part.written(wording));
            let rest = (compound.parts.len() > 8).then(|| "…".to_owned());
            shown.chain(rest).collect::<Vec<_>>().join(", ")
        };
        match &compound.form {
            Form::Record(record) => (wording.name)(&record.name),
            Form::Array(Some(size)) => (wording.array_type)(&parts(), &size.to_string()),
            Form::Array(None) => (wording.array_type)(&parts(), "_"),
            Form::Tuple => format!("[{}]", parts()),
            Form::Group => format!("({})", parts()),
        }
    }
}

impl Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.written(&Wording::PLAIN))
    }
}
