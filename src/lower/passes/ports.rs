//! The contract's inputs and outputs, and the clauses over them.

use rustc_hash::FxHashSet;

use crate::contract::{PortKind, Role, VariableKind};
use crate::lower::{Env, Lowerer, Lowering, ROOT};
use crate::syntax::tree::{ItemKind, Part, Statement, StatementKind};

/// Gives each input and output its variables.
pub fn declare(lowerer: &mut Lowerer) -> Lowering<()> {
    let env = Env::of(ROOT);
    for (index, role) in roles(lowerer).into_iter().enumerate() {
        let variable = &lowerer.checked(env).variables[index];
        if variable.constant {
            lowerer.variable(ROOT, index)?;
            continue;
        }
        let (kind, port) = match role {
            Role::Input => (VariableKind::Input, PortKind::Input),
            _ => (VariableKind::Output, PortKind::Output),
        };
        let ty = lowerer.variable_type(env, index)?;
        let value = lowerer.declare(&ty, Some(kind))?;
        lowerer.add_port(env, (&variable.name.text, variable.declared), &value, port)?;
        lowerer.instances[ROOT].set(index, value);
    }
    Ok(())
}

pub fn state_clauses(lowerer: &mut Lowerer) -> Lowering<()> {
    lowerer.specification(ROOT, &roles(lowerer), "")
}

/// A local with a subrange or refinement is one more output, whatever its equation.
pub fn guarantee_local_types(lowerer: &mut Lowerer) -> Lowering<()> {
    let checked = lowerer.checked(Env::of(ROOT));
    for (index, variable) in checked.variables.iter().enumerate() {
        if lowerer.dialect.local_types_are_guarantees && checked.is_restricted_local(variable) {
            lowerer.bind_type(ROOT, index, &variable.name.text, Role::Output)?;
        }
    }
    Ok(())
}

/// Asks for one value of the type that is the root.
pub fn guarantee_one_value(lowerer: &mut Lowerer) -> Lowering<()> {
    let env = Env::of(ROOT);
    let item = &lowerer.entry(env).placed.item;
    let ItemKind::Type(id) = item.kind else {
        return Ok(());
    };
    let ty = lowerer.shape(env, id)?;
    let value = lowerer.declare(&ty, Some(VariableKind::Output))?;
    for restriction in lowerer.restrictions(env, id, &value, &item.name.text)? {
        let clause = restriction.clause(lowerer.contract.span);
        lowerer.contract.guarantees.push(clause);
    }
    Ok(())
}

/// With a list of inputs, the other parameters are the outputs, and the results are ghosts.
fn roles(lowerer: &Lowerer) -> Vec<Role> {
    let (inputs, outputs) = lowerer.arity(ROOT);
    let listed = lowerer
        .statements(ROOT)
        .iter()
        .find_map(|statement: &Statement| match &statement.kind {
            StatementKind::Realizable(names) => Some(names.iter().collect::<FxHashSet<_>>()),
            _ => None,
        });
    let count = match lowerer.instances[ROOT].part {
        Part::Body => inputs,
        _ => inputs + outputs,
    };
    let variables = lowerer.checked(Env::of(ROOT)).variables[..count].iter();
    let roles = variables.enumerate().map(|(index, variable)| {
        let is_input = (listed.as_ref()).map_or(index < inputs, |all| all.contains(&variable.name));
        if is_input || variable.constant {
            Role::Input
        } else {
            Role::Output
        }
    });
    roles.collect()
}
