//! What is left to decide of one game, group by group.

use std::collections::VecDeque;

use super::decompose::{Decomposition, Group, Scope};
use super::{Decision, Game};
use crate::outcome::Engine;
use crate::solver::Prover;

pub struct Task {
    pub group: Group,
    pub scope: Scope,
    pub game: Game,
}

/// One call's way through the groups of a game.
pub struct Agenda<'a> {
    pub parts: Decomposition<'a>,
    pub untried: VecDeque<Task>,
    pub hard: Vec<Task>,
    /// Groups that are realizable only thanks to assumptions that other groups' outputs steer.
    pub entangled: Option<Group>,
    pub merged: bool,
    pub engine: Engine,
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
            engine: if engine == Engine::Auto {
                Engine::Fixpoint
            } else {
                engine
            },
            unknown: None,
        }
    }

    pub fn is_steered(&self) -> bool {
        self.parts.groups.iter().any(Group::steers_assumptions)
    }

    /// The refuted task with more assumptions, unless no more can matter.
    pub fn widened(&self, p: &mut Prover, task: Task) -> Option<Task> {
        if let Some(lacking) = self.parts.unrelated_assumptions(&p.terms, &task.game)
            && lacking
                .iter()
                .all(|list| matches!(p.satisfy(list), Ok(Some(_))))
        {
            return None;
        }
        let connected = self.parts.game(&p.terms, &task.group, Scope::Connected);
        let (scope, game) = match task.scope {
            Scope::All => return None,
            Scope::Own if connected != task.game => (Scope::Connected, connected),
            _ => (
                Scope::All,
                self.parts.game(&p.terms, &task.group, Scope::All),
            ),
        };
        Some(Task {
            scope,
            game,
            ..task
        })
    }

    /// Queues the entangled groups as one, with every group that steers an assumption.
    pub fn merge_entangled(&mut self, p: &Prover) -> bool {
        let Some(mut group) = self.entangled.take() else {
            return false;
        };
        let steering = self
            .parts
            .groups
            .iter()
            .filter(|group| group.steers_assumptions());
        steering.for_each(|other| group.absorb(other));
        self.merged = true;
        self.untried.push_back(Task {
            game: self.parts.game(&p.terms, &group, Scope::All),
            scope: Scope::All,
            group,
        });
        true
    }
}
