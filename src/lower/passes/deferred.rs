//! What evaluation has put off, which may put off more.

use crate::lower::{Lowerer, Lowering, Task};
use crate::syntax::tree::{ItemKind, Part};

pub fn run_tasks(lowerer: &mut Lowerer) -> Lowering<()> {
    while let Some(task) = lowerer.tasks.pop_front() {
        match task {
            Task::Feed {
                env,
                from,
                offset,
                registers,
            } => lowerer.run_feed(env, from, offset, &registers),
            Task::Start {
                instance,
                variable,
                offset,
                registers,
            } => lowerer.restrict_start(instance, variable, offset, &registers),
            Task::Constant(env, name, ty, value) => {
                lowerer.restrict_constant(env, &name, ty, &value)
            }
            Task::Callee(instance) => lowerer.callee_clauses(instance),
        }?;
    }
    Ok(())
}

/// The type of a free constant that the contract never names may restrict one that it does.
pub fn restrict_free_constants(lowerer: &mut Lowerer) -> Lowering<()> {
    if !lowerer.scopes.has_free_constants {
        return Ok(());
    }
    for (index, entry) in lowerer.program.entries.iter().enumerate() {
        if let ItemKind::Constant {
            ty: Some(ty),
            value: None,
        } = entry.placed.item.kind
            && entry.checked.resolved(ty).restricted
            && !entry.checked.uses.is_empty()
            && !entry.is_stopped(Part::Header)
        {
            lowerer.global_constant(index)?;
        }
    }
    run_tasks(lowerer)
}
