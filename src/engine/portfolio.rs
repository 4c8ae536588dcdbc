//! Decides a simplified game: splits it, tries each group briefly, and races the rest.

use std::cell::Cell;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::agenda::{Agenda, Task};
use super::decompose::Scope;
use super::diagrams::{self, Effort};
use super::methods::{Trial, lanes};
use super::race::Race;
use super::shards::Shards;
use super::{Decision, Game, SafeSteps};
use crate::outcome::{Detail, Engine, Options};
use crate::solver::{Prover, Stop};

pub struct Portfolio {
    pub options: Options,
    /// Explanations ask about the same groups again and again.
    realizable: FxHashMap<Game, Decision>,
    /// Whether an earlier game had a hard group. Explanations go on to ask about many like it,
    /// which are tried on diagrams first, until that fails where the usual trial does not.
    has_raced: bool,
    tries_diagrams: Option<bool>,
    /// The guarantees of the groups that the last game left open.
    pub undecided: BTreeSet<usize>,
}

impl Portfolio {
    pub fn new(options: &Options) -> Self {
        Self {
            options: options.clone(),
            realizable: FxHashMap::default(),
            has_raced: false,
            tries_diagrams: None,
            undecided: BTreeSet::new(),
        }
    }

    /// The hard groups get this `share` of the time that is left.
    pub fn solve(&mut self, p: &mut Prover, game: &Game, share: f64, safe: SafeSteps) -> Decision {
        let deadline = p.deadline_for(share);
        if self.has_raced && self.options.engine == Engine::Auto {
            self.tries_diagrams.get_or_insert(true);
        }
        let mut agenda = Agenda::new(p, game, self.options.engine);
        self.undecided.clear();
        loop {
            if let Some(refutation) = self.try_briefly(p, &mut agenda) {
                return refutation;
            }
            if agenda.hard.is_empty() {
                if agenda.unknown.is_some() || !agenda.merge_entangled(p) {
                    return agenda.conclude();
                }
            } else if share == 0.0 {
                return Stop::Effort.into();
            } else if let Some(decision) = p.until(deadline, |p| self.race(p, &mut agenda, safe)) {
                return decision;
            }
        }
    }

    fn trial(&self) -> Trial {
        Trial {
            engine: self.options.engine,
            max_depth: self.options.max_depth,
        }
    }

    fn try_briefly(&mut self, p: &mut Prover, agenda: &mut Agenda) -> Option<Decision> {
        let trial = self.trial();
        let games = agenda.untried.iter().map(|task| &task.game);
        let games: Vec<&Game> = games
            .filter(|game| !self.realizable.contains_key(game))
            .collect();
        let mut shards = Shards::start(p, &games, trial);
        let mut tried = 0;
        while let Some(task) = agenda.untried.pop_front() {
            if tried == shards.own {
                self.realizable.extend(shards.finish(&mut p.terms));
            }
            let known = self.realizable.get(&task.game).cloned();
            tried += usize::from(known.is_none() && task.scope == Scope::Own);
            match known.or_else(|| self.try_group(p, trial, &task.game)) {
                None => agenda.hard.push(task),
                Some(decision) => {
                    if let Some(refutation) = self.settle(p, agenda, task, decision) {
                        return Some(refutation);
                    }
                }
            }
        }
        None
    }

    fn try_group(&mut self, p: &mut Prover, trial: Trial, game: &Game) -> Option<Decision> {
        let on_diagrams = self.tries_diagrams == Some(true) && diagrams::suits(&p.terms, game);
        if on_diagrams && let Ok(decision) = diagrams::solve(p, game, Effort::Brief, &|_| {}) {
            return Some(decision);
        }
        let decision = trial.run(p, game, &|_| {});
        if on_diagrams && decision.is_some() {
            self.tries_diagrams = Some(false);
        }
        decision
    }

    fn race(&mut self, p: &mut Prover, agenda: &mut Agenda, safe: SafeSteps) -> Option<Decision> {
        if let Err(stop) = p.in_time() {
            (self.undecided).extend(agenda.hard.iter().flat_map(|task| task.game.clauses()));
            return Some(agenda.unknown.take().unwrap_or(stop.into()));
        }
        self.has_raced = true;
        let race = Race {
            lanes: lanes(self.options.engine),
            max_depth: self.options.max_depth,
            // Each game has up to three threads, and each thread's Z3 takes some 30 MB.
            games_at_once: self.options.threads.clamp(2, 3),
            waits_for_order: self.options.detail > Detail::Verdict,
        };
        // Steps that are safe for every group are safe for all only if the groups are independent.
        let most = Cell::new(if agenda.unknown.is_none() {
            u64::MAX
        } else {
            0
        });
        if let Some(joint) = agenda.joint_game(p).filter(|_| most.get() > 0) {
            most.set(0);
            let count = |steps| most.set(steps);
            if let Some(Decision::Realizable(..)) = self.trial().run(p, &joint, &count) {
                most.set(u64::MAX);
            }
        }
        let tasks = std::mem::take(&mut agenda.hard);
        let games: Vec<&Game> = tasks.iter().map(|task| &task.game).collect();
        let decisions = race.run(p, &games, &|steps| safe(steps.min(most.get())));
        let mut is_refuted = false;
        for (task, decision) in tasks.into_iter().zip(decisions) {
            // Only the first refutation counts, since the others may have ended by luck.
            let refutes = matches!(decision, Some(Decision::Unrealizable(_)));
            match decision.filter(|_| !(refutes && is_refuted)) {
                None => agenda.hard.push(task),
                Some(decision) => {
                    if let Some(refutation) = self.settle(p, agenda, task, decision) {
                        return Some(refutation);
                    }
                }
            }
            is_refuted |= refutes;
        }
        None
    }

    /// Returns the decision if it settles the whole game.
    fn settle(
        &mut self,
        p: &mut Prover,
        agenda: &mut Agenda,
        task: Task,
        decision: Decision,
    ) -> Option<Decision> {
        match decision {
            Decision::Realizable(engine, ref strategy) => {
                agenda.prove(&task, engine, strategy.clone());
                self.realizable.insert(task.game, decision);
            }
            Decision::Unrealizable(mut refutation) => {
                if agenda.complete(p, &task, &mut refutation) {
                    return Some(Decision::Unrealizable(refutation));
                }
                agenda.widen(p, task);
            }
            unknown => {
                self.undecided.extend(task.game.clauses());
                agenda.unknown.get_or_insert(unknown);
            }
        }
        None
    }
}
