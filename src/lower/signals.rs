//! The scalars that the user has names for, and the ports that they make up.

use super::{Env, Lowerer, Lowering, Value};
use crate::contract::{Member, Port, PortKind, Role, Shape, Signal};
use crate::syntax::tree::{Machine, TypeId, TypeKind};
use crate::typing::types::{Form, Type};

impl Lowerer<'_> {
    pub fn add_signals(
        &mut self,
        name: String,
        value: &Value,
        role: Role,
        writable: bool,
    ) -> Lowering<()> {
        let member = |name: &str| Member {
            name: name.to_owned(),
            spelling: name.to_owned(),
        };
        let members: Vec<Member> = match &value.ty {
            Type::Enum(named) => named.members.iter().map(|name| member(name)).collect(),
            _ => Vec::new(),
        };
        self.spend(1 + members.len() + name.len() / 64)?;
        if value.ty.as_compound().is_some() {
            return (0..value.ty.count()).try_for_each(|at| {
                let name = format!("{name}{}", value.ty.selector(at));
                self.add_signals(name, &value.part(at), role, writable)
            });
        }
        if !members.is_empty() {
            self.intern_shape(&value.ty);
        }
        self.contract.signals.push(Signal {
            name,
            term: value.term(),
            role,
            writable,
            cast: match value.ty {
                Type::Machine(machine) => Some(machine.cast()),
                _ => None,
            },
            members,
        });
        Ok(())
    }

    /// Adds the signals of an input or output, and the port itself.
    pub fn add_port(
        &mut self,
        env: Env,
        (name, mut declared): (&str, Option<TypeId>),
        value: &Value,
        kind: PortKind,
    ) -> Lowering<()> {
        let (first, tree) = (self.contract.signals.len(), self.tree(env));
        let role = match kind {
            PortKind::Output => Role::Output,
            _ => Role::Input,
        };
        self.add_signals(name.to_owned(), value, role, true)?;
        while let Some(TypeKind::Refinement { base, .. }) = declared.map(|ty| &tree[ty].kind) {
            declared = Some(*base);
        }
        let port = Port {
            name: (self.dialect.wording.name)(name),
            kind,
            shape: self.intern_shape(&value.ty),
            signals: first..self.contract.signals.len(),
            declared: declared.map(|ty| self.placed(env, tree[ty].span)),
        };
        self.contract.interface.ports.push(port);
        Ok(())
    }

    /// The next signal must have this type, if that is an enum which no signal has yet.
    fn intern_shape(&mut self, ty: &Type) -> usize {
        let written = self.dialect.wording.name;
        let shape = match ty {
            Type::Bool => Shape::Bool,
            Type::Int | Type::Unknown => Shape::Int,
            Type::Real => Shape::Real,
            &Type::Machine(Machine { signed, bits }) => Shape::Machine { signed, bits },
            Type::Enum(named) => Shape::Enum {
                name: written(&named.name),
                signal: self.contract.signals.len(),
            },
            _ if ty.width() == Some(0) => Shape::Tuple(Vec::new()),
            Type::Compound(compound) => {
                let parts = compound.parts.iter().map(|part| self.intern_shape(part));
                let parts: Vec<usize> = parts.collect();
                match &compound.form {
                    Form::Record(record) => Shape::Record {
                        name: written(&record.name),
                        fields: (record.members.iter().map(|field| field.to_string()))
                            .zip(parts)
                            .collect(),
                    },
                    Form::Array(_) => Shape::Array {
                        element: parts[0],
                        size: ty.count(),
                    },
                    Form::Tuple | Form::Group => Shape::Tuple(parts),
                }
            }
        };
        self.contract.interface.intern(shape)
    }
}
