//! Decides a whole game: shrinks it, splits it, tries each group briefly, and races the rest.

use rustc_hash::FxHashMap;

use super::agenda::{Agenda, Task};
use super::algorithms::{Trial, algorithms};
use super::decompose::Scope;
use super::race::Race;
use super::shards::Shards;
use super::{Decision, Game, Progress, simplify};
use crate::outcome::{Detail, Engine, Options};
use crate::solver::{Prover, Stop};

pub struct Decider {
    options: Options,
    /// Explanations ask about the same groups again and again.
    realizable: FxHashMap<Game, Engine>,
}

impl Decider {
    pub fn new(options: &Options) -> Self {
        Self {
            options: options.clone(),
            realizable: FxHashMap::default(),
        }
    }

    pub fn use_portfolio(&mut self) {
        self.options.engine = Engine::Auto;
    }

    pub fn decide(&mut self, p: &mut Prover, game: Game, progress: Progress) -> Decision {
        self.run(p, game, 1.0, progress)
    }

    /// Tries each group briefly, and gives the hard ones this `share` of the time that is left.
    pub fn decide_within(&mut self, p: &mut Prover, game: Game, share: f64) -> Decision {
        self.run(p, game, share, &|_| {})
    }

    fn run(&mut self, p: &mut Prover, game: Game, share: f64, progress: Progress) -> Decision {
        let (game, definers) = simplify(&mut p.terms, game);
        let mut decision = self.solve_groups(p, &game, share, progress);
        if let Decision::Unrealizable(refutation) = &mut decision {
            refutation.definers = definers;
        }
        decision
    }

    fn solve_groups(
        &mut self,
        p: &mut Prover,
        game: &Game,
        share: f64,
        progress: Progress,
    ) -> Decision {
        let deadline = p.deadline_for(share);
        let mut agenda = Agenda::new(p, game, self.options.engine);
        loop {
            if let Some(refutation) = self.try_briefly(p, &mut agenda) {
                return refutation;
            }
            if agenda.hard.is_empty() {
                if agenda.unknown.is_some() || !agenda.merge_entangled(p) {
                    return agenda
                        .unknown
                        .unwrap_or(Decision::Realizable(agenda.engine));
                }
            } else if share == 0.0 {
                return Stop::Effort.into();
            } else if let Some(decision) =
                p.until(deadline, |p| self.race(p, &mut agenda, progress))
            {
                return decision;
            }
        }
    }

    fn try_briefly(&mut self, p: &mut Prover, agenda: &mut Agenda) -> Option<Decision> {
        let trial = Trial {
            engine: self.options.engine,
            max_depth: self.options.max_depth,
        };
        let games = agenda.untried.iter().map(|task| &task.game);
        let games: Vec<&Game> = games
            .filter(|game| !self.realizable.contains_key(game))
            .collect();
        let mut shards = Shards::start(p, &games, trial);
        let mut tried = 0;
        while let Some(task) = agenda.untried.pop_front() {
            if tried == shards.own {
                self.realizable.extend(shards.finish());
            }
            let known = self
                .realizable
                .get(&task.game)
                .map(|&engine| Decision::Realizable(engine));
            tried += usize::from(known.is_none() && task.scope == Scope::Own);
            match known.or_else(|| trial.run(p, &task.game)) {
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

    fn race(
        &mut self,
        p: &mut Prover,
        agenda: &mut Agenda,
        progress: Progress,
    ) -> Option<Decision> {
        if let Err(stop) = p.in_time() {
            return Some(agenda.unknown.take().unwrap_or(stop.into()));
        }
        let race = Race {
            algorithms: algorithms(self.options.engine),
            max_depth: self.options.max_depth,
            games_at_once: self.options.threads.clamp(2, 4),
            waits_for_order: self.options.detail > Detail::Verdict,
        };
        let tasks = std::mem::take(&mut agenda.hard);
        // Steps that are safe for every group are safe for all only if the groups are independent.
        let counts = agenda.unknown.is_none()
            && agenda.entangled.is_none()
            && (agenda.merged
                || !agenda.is_steered()
                || tasks.iter().all(|t| t.scope != Scope::All));
        let games: Vec<&Game> = tasks.iter().map(|task| &task.game).collect();
        let finishes = race.run(p, &games, if counts { progress } else { &|_| {} });
        // Each thread has made terms of its own, and only one thread's can be kept.
        let is_refuted = |d: &Decision| matches!(d, Decision::Unrealizable(_));
        let kept = (finishes
            .iter()
            .position(|f| f.as_ref().is_some_and(|f| is_refuted(&f.decision))))
        .or(finishes.iter().position(|f| {
            f.as_ref()
                .is_some_and(|f| matches!(f.decision, Decision::Unknown { .. }))
        }));
        for (at, (task, finish)) in tasks.into_iter().zip(finishes).enumerate() {
            let Some(mut finish) = finish.filter(|f| kept == Some(at) || !is_refuted(&f.decision))
            else {
                agenda.hard.push(task);
                continue;
            };
            match (finish.terms, &mut finish.decision) {
                (Some(terms), _) if kept == Some(at) => p.terms = terms,
                (_, Decision::Unknown { suspicion, .. }) => *suspicion = None,
                _ => {}
            }
            if let Some(refutation) = self.settle(p, agenda, task, finish.decision) {
                return Some(refutation);
            }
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
            Decision::Realizable(engine) => {
                if engine != Engine::Fixpoint {
                    agenda.engine = engine;
                }
                if task.scope == Scope::All && agenda.is_steered() && !agenda.merged {
                    let entangled = agenda.entangled.get_or_insert_default();
                    if !task.group.steers_assumptions() {
                        entangled.absorb(&task.group);
                    }
                }
                self.realizable.insert(task.game, engine);
            }
            Decision::Unrealizable(mut refutation) => match agenda.widened(p, task) {
                Some(wider) => agenda.untried.push_front(wider),
                None => {
                    refutation.is_whole = agenda.parts.groups.len() == 1;
                    return Some(Decision::Unrealizable(refutation));
                }
            },
            unknown => _ = agenda.unknown.get_or_insert(unknown),
        }
        None
    }
}
