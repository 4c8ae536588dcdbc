//! What is left to decide of one game, group by group.

use std::collections::VecDeque;

use super::decompose::{Decomposition, Group, Scope};
use super::{Decision, Game, Refutation};
use crate::contract::Strategy;
use crate::outcome::Engine;
use crate::solver::Prover;

pub struct Task {
    pub group: Group,
    pub scope: Scope,
    pub game: Game,
}

/// One call's way through the groups of a game.
pub struct Agenda<'a> {
    parts: Decomposition<'a>,
    pub untried: VecDeque<Task>,
    pub hard: Vec<Task>,
    /// Groups that are realizable only thanks to assumptions that other groups' outputs steer.
    entangled: Option<Group>,
    merged: bool,
    /// The strategies of the groups, each with whether a merged group would replace it.
    strategies: Vec<(Strategy, bool)>,
    engine: Engine,
    pub unknown: Option<Decision>,
}

impl<'a> Agenda<'a> {
    pub fn new(p: &Prover, game: &'a Game, engine: Engine) -> Self {
        let parts = Decomposition::new(&p.terms, game);
        let task = |group: &Group| Task {
            group: group.clone(),
            scope: Scope::Own,
            game: parts.game(&p.terms, group, Scope::Own),
        };
        Self {
            untried: parts.groups.iter().map(task).collect(),
            parts,
            hard: Vec::new(),
            entangled: None,
            merged: false,
            strategies: Vec::new(),
            engine: if engine == Engine::Auto {
                Engine::Fixpoint
            } else {
                engine
            },
            unknown: None,
        }
    }

    fn is_steered(&self) -> bool {
        self.parts.groups.iter().any(Group::steers_assumptions)
    }

    pub fn prove(&mut self, task: &Task, engine: Engine, strategy: Strategy) {
        if engine != Engine::Fixpoint {
            self.engine = engine;
        }
        let steers = task.group.steers_assumptions();
        let is_entangled = task.scope == Scope::All && self.is_steered() && !self.merged;
        if is_entangled {
            let entangled = self.entangled.get_or_insert_default();
            if !steers {
                entangled.absorb(&task.group);
            }
        }
        self.strategies.push((strategy, steers || is_entangled));
    }

    /// The decision, once every group has been tried and none is refuted.
    pub fn conclude(self) -> Decision {
        let mut all = Strategy::default();
        (self.strategies.into_iter()).for_each(|(strategy, _)| all.extend(strategy));
        (self.unknown).unwrap_or(Decision::Realizable(self.engine, all))
    }

    /// Makes the refutation of `task` one of the whole game, unless more assumptions could matter.
    pub fn complete(&self, p: &mut Prover, task: &Task, refutation: &mut Refutation) -> bool {
        refutation.is_whole = self.parts.groups.len() == 1;
        if task.scope == Scope::All {
            return true;
        }
        let Some(lacking) = self.parts.unrelated_assumptions(&p.terms, &task.game) else {
            return false;
        };
        let attack = &mut refutation.attack;
        for (assumptions, picks) in lacking
            .iter()
            .zip([&mut attack.opening, &mut attack.steady])
        {
            let Ok(Some(mut legal)) = p.satisfy(assumptions) else {
                return false;
            };
            for leaf in p.terms.leaves(assumptions.iter().copied()) {
                picks.push((leaf, legal.constant(&mut p.terms, leaf)));
            }
        }
        true
    }

    /// Queues a refuted task again, with more assumptions.
    pub fn widen(&mut self, p: &Prover, task: Task) {
        let connected = self.parts.game(&p.terms, &task.group, Scope::Connected);
        let (scope, game) = match task.scope {
            Scope::Own if connected != task.game => (Scope::Connected, connected),
            _ => (
                Scope::All,
                self.parts.game(&p.terms, &task.group, Scope::All),
            ),
        };
        self.untried.push_front(Task {
            scope,
            game,
            ..task
        });
    }

    /// The game of the groups that must agree on some outputs, if the hard tasks do not show that
    /// they can. A task with all assumptions may borrow the outputs that steer them.
    pub fn joint_game(&self, p: &Prover) -> Option<Game> {
        let borrowers = self.hard.iter().filter(|task| task.scope == Scope::All);
        let mut group = self.entangled.clone();
        for task in borrowers.filter(|_| self.is_steered() && !self.merged) {
            let group = group.get_or_insert_default();
            if !task.group.steers_assumptions() {
                group.absorb(&task.group);
            }
        }
        let joint = (self.parts).game(&p.terms, &self.with_steering(group?), Scope::All);
        let is_raced = self.hard.iter().any(|task| task.game == joint);
        (!is_raced).then_some(joint)
    }

    fn with_steering(&self, mut group: Group) -> Group {
        let steering = self
            .parts
            .groups
            .iter()
            .filter(|group| group.steers_assumptions());
        steering.for_each(|other| group.absorb(other));
        group
    }

    /// Queues the entangled groups as one, with every group that steers an assumption.
    pub fn merge_entangled(&mut self, p: &Prover) -> bool {
        let Some(group) = self.entangled.take() else {
            return false;
        };
        let group = self.with_steering(group);
        self.merged = true;
        self.strategies.retain(|&(_, is_replaced)| !is_replaced);
        self.untried.push_back(Task {
            game: self.parts.game(&p.terms, &group, Scope::All),
            scope: Scope::All,
            group,
        });
        true
    }
}
