//! The scalars that the user has names for.

use super::{Lowerer, Lowering, Value};
use crate::contract::{Member, Role, Signal};
use crate::typing::types::Type;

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
}
