//! The steps from a checked tree to a flat contract.

mod deferred;
mod formulas;
mod insertion;
mod ports;
mod sites;
mod warnings;

use super::{Lowerer, Lowering};

pub type Pass = fn(&mut Lowerer) -> Lowering<()>;

pub const OF_CONTRACT: &[Pass] = &[
    ports::declare,
    ports::state_clauses,
    ports::guarantee_local_types,
    deferred::run_tasks,
    deferred::restrict_free_constants,
    formulas::locate,
    sites::list_unguarded_pres,
    sites::list_constants,
    insertion::find_place,
    warnings::assumptions_on_outputs,
];

pub const OF_TYPE: &[Pass] = &[
    ports::guarantee_one_value,
    deferred::run_tasks,
    deferred::restrict_free_constants,
];
