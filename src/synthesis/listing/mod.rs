//! A plan as equations over named variables, which each target only has to spell.

mod build;
mod expression;
mod survey;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::plan::Plan;
use super::sight::Labels;
use crate::contract::{Contract, Member, Port, PortKind, Shape, Term, Terms};
use build::Builder;
pub use expression::{Expr, Kind, Sign};
use survey::Survey;

pub struct Listing<'a> {
    pub contract: &'a Contract,
    pub plan: &'a Plan,
    /// For the outputs and the locals. Each comes after those that it reads in the same step.
    pub equations: IndexMap<Term, Expr>,
    pub locals: IndexMap<Term, Local>,
    /// By the term that each stores.
    pub memories: IndexMap<Term, Memory>,
    /// The variables that an equation reads in the same step.
    pub read: FxHashSet<Term>,
    /// The plan's registers that its outputs depend on.
    pub registers: Vec<Term>,
}

#[derive(Clone)]
pub struct Local {
    pub kind: Kind,
    /// Its name in the contract, or else that of the first output that needs it.
    pub name: String,
    pub is_own_name: bool,
    /// For a ghost that is a machine integer, the cast to its type.
    pub cast: Option<String>,
}

pub struct Memory {
    pub kind: Kind,
    /// It reads no memory.
    pub stored: Expr,
    /// Those of the plan that it stands for.
    pub registers: Vec<Term>,
}

impl<'a> Listing<'a> {
    /// The plan must read nothing hidden.
    pub fn new(terms: &mut Terms, contract: &'a Contract, plan: &'a Plan, labels: &Labels) -> Self {
        let survey = Survey::new(terms, contract, plan, labels);
        let mut listing = Self {
            contract,
            plan,
            equations: IndexMap::new(),
            locals: IndexMap::new(),
            memories: IndexMap::new(),
            read: FxHashSet::default(),
            registers: survey.registers.clone(),
        };
        Builder::new(terms, &survey, &mut listing).run();
        listing
    }

    pub fn ports(&self) -> &'a [Port] {
        &self.contract.interface.ports
    }

    pub fn shapes(&self) -> &'a [Shape] {
        &self.contract.interface.shapes
    }

    pub fn outputs(&self) -> impl Iterator<Item = &'a Port> + use<'a> {
        (self.ports().iter()).filter(|port| port.kind == PortKind::Output)
    }

    /// Empty unless this shape is an enum.
    pub fn members(&self, shape: usize) -> &'a [Member] {
        members(self.contract, shape)
    }

    /// The scalars in a value of this shape, each with its own shape and the way to it. `step`
    /// spells the way from a compound to one of its parts.
    pub fn paths(
        &self,
        shape: usize,
        start: String,
        step: &dyn Fn(usize, usize) -> String,
    ) -> Vec<(usize, String)> {
        let Some(parts) = self.shapes()[shape].parts() else {
            return vec![(shape, start)];
        };
        let below = |(at, part)| self.paths(part, start.clone() + &step(shape, at), step);
        parts.into_iter().enumerate().flat_map(below).collect()
    }

    /// The shapes that a port or a variable has, each after its parts.
    pub fn used_shapes(&self) -> Vec<usize> {
        let mut used = FxHashSet::from_iter(self.ports().iter().map(|port| port.shape));
        let stored = self.memories.values().map(|memory| &memory.stored);
        for expr in self.equations.values().chain(stored) {
            expr.visit(&mut |part| {
                if let Expr::Member(shape, _) = part {
                    used.insert(*shape);
                }
            });
        }
        let kinds = self.locals.values().map(|local| local.kind);
        used.extend(kinds.filter_map(Kind::as_enum));
        for (at, shape) in self.shapes().iter().enumerate().rev() {
            if used.contains(&at) {
                used.extend(shape.parts().unwrap_or_default());
            }
        }
        Vec::from_iter((0..self.shapes().len()).filter(|at| used.contains(at)))
    }
}

fn members(contract: &Contract, shape: usize) -> &[Member] {
    match contract.interface.shapes[shape] {
        Shape::Enum { signal, .. } => &contract.signals[signal].members,
        _ => &[],
    }
}
