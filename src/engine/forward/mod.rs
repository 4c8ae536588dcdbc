//! Forward search: one player keeps to a simple strategy, and boxes of states follow all that the
//! other can do. It needs no solver, so a play may be thousands of steps long.

mod cell;
mod image;
mod range;
mod strategies;

use super::{Decision, Game, Refutation};
use crate::contract::{
    Assignment, Attack, Evaluator, Move, Sort, Stage, Substitution, Term, Terms,
};
use crate::outcome::Engine;
use crate::solver::{Attempt, Prover, Stop, optional};
use image::{Image, StateBox};
use strategies::{Player, lasting_replies, strategies};

/// How many cells all searches together may visit, for each box that a proof may have.
const WORK_PER_BOX: usize = 1500;
/// Above this many boxes in one step, those that agree on their Booleans are joined.
const FEW_BOXES: usize = 8;

struct Search {
    player: Player,
    /// The player's strategy at either step.
    picks: [Assignment; 2],
    image: Image,
    /// The environment has the states of each step here, and the component just the new ones.
    layers: Vec<Vec<StateBox>>,
}

enum Status {
    Running,
    Finished,
    Failed,
}

/// The time to check a proof grows with the square of its boxes, so there are at most `boxes`.
pub fn solve(p: &mut Prover, game: &Game, boxes: usize) -> Attempt<Decision> {
    let strategies = strategies(&mut p.terms, game).into_iter();
    let mut searches = Vec::new();
    for (player, picks) in strategies {
        p.in_time()?;
        searches.extend(Search::start(&mut p.terms, game, player, picks));
    }
    let mut work = 0;
    while work < WORK_PER_BOX * boxes
        && let Some(at) = (0..searches.len()).min_by_key(|&at| searches[at].image.work)
    {
        p.in_time()?;
        let search = &mut searches[at];
        let before = search.image.work;
        let status = search.advance(&p.terms, game, boxes);
        work += search.image.work - before;
        if matches!(status, Status::Finished)
            && let Some(decision) = optional(search.conclude(p, game))?.flatten()
        {
            return Ok(decision);
        } else if !matches!(status, Status::Running) {
            searches.remove(at);
        }
    }
    Err(Stop::Effort)
}

fn contains(outer: &StateBox, inner: &StateBox) -> bool {
    outer.iter().zip(inner).all(|(a, b)| a.contains(b))
}

impl Search {
    fn start(
        terms: &mut Terms,
        game: &Game,
        player: Player,
        picks: [Assignment; 2],
    ) -> Option<Self> {
        let registers: Vec<Term> = game.registers().collect();
        let [mut first, image] = [0, 1].map(|at| {
            let mut step = game.steps()[at].clone();
            step.rewrite(terms, &mut picks[at].iter().copied().collect());
            let stored: Vec<Term> = step.next.values().copied().collect();
            Image::new(terms, &registers, &stored, &Vec::from_iter(step.clauses()))
        });
        let reached = first.of(&[])?;
        let mut search = Self {
            player,
            picks,
            image,
            layers: Vec::new(),
        };
        search.layers.push(search.reduced(terms, game, reached));
        Some(search)
    }

    fn advance(&mut self, terms: &Terms, game: &Game, boxes: usize) -> Status {
        let last = &self.layers[self.layers.len() - 1];
        if last.is_empty() {
            return Status::Finished;
        }
        let images: Option<Vec<_>> = last.iter().map(|from| self.image.of(from)).collect();
        let Some(mut reached) = images.map(|images| images.concat()) else {
            return Status::Failed;
        };
        let known = self.layers.iter().map(Vec::len).sum::<usize>();
        if self.player == Player::Component {
            self.image.work += known * reached.len() / 8;
            reached.retain(|new| !self.layers.iter().flatten().any(|old| contains(old, new)));
        }
        let reached = self.reduced(terms, game, reached);
        // States that come back will do so for ever. Any cycle meets one of these two layers.
        let comes_back = [self.layers.len(), self.layers.len().next_power_of_two() / 2]
            .map(|count| &self.layers[count.max(1) - 1])
            .iter()
            .any(|layer| {
                layer
                    .iter()
                    .all(|old| reached.iter().any(|new| contains(new, old)))
            });
        self.layers.push(reached);
        if known > boxes || self.player == Player::Environment && comes_back {
            Status::Failed
        } else {
            Status::Running
        }
    }

    fn reduced(&self, terms: &Terms, game: &Game, boxes: Vec<StateBox>) -> Vec<StateBox> {
        let joins = self.player == Player::Environment && boxes.len() > FEW_BOXES;
        let is_flag: Vec<bool> = (game.registers())
            .map(|register| terms.sort(register) == Sort::Bool)
            .collect();
        let mut kept: Vec<StateBox> = Vec::new();
        for new in boxes {
            let agrees =
                |old: &&mut StateBox| (0..new.len()).all(|at| !is_flag[at] || old[at] == new[at]);
            if joins && let Some(old) = kept.iter_mut().find(agrees) {
                *old = old.iter().zip(&new).map(|(a, b)| a.hull(b)).collect();
            } else if !kept.iter().any(|old| contains(old, &new)) {
                kept.retain(|old| !contains(&new, old));
                kept.push(new);
            }
        }
        kept
    }

    /// The boxes took it for granted that the player keeps its own clauses. This makes sure.
    fn conclude(&self, p: &mut Prover, game: &Game) -> Attempt<Option<Decision>> {
        let terms = &mut p.terms;
        let regions: Vec<Term> = (self.layers.iter().filter(|layer| !layer.is_empty()))
            .map(|layer| region(terms, game, layer))
            .collect();
        let reached = terms.or(regions.iter().copied());
        for (at, (step, states)) in game
            .steps()
            .into_iter()
            .zip([Term::TRUE, reached])
            .enumerate()
        {
            let terms = &mut p.terms;
            let legal = terms.and(step.assumptions.iter().copied());
            let (given, own) = match self.player {
                Player::Component => (legal, terms.and(step.goals())),
                Player::Environment => (Term::TRUE, legal),
            };
            let kept = Substitution::from_iter(self.picks[at].iter().copied()).apply(terms, own);
            let broken = [states, given, terms.not(kept)];
            if p.satisfy(&broken)?.is_some() {
                return Ok(None);
            }
        }
        Ok(Some(match self.player {
            Player::Component => {
                let options = self.picks.clone().map(|picks| vec![picks]);
                let strategy = game.strategy(&mut p.terms, Term::TRUE, &[reached], options);
                Decision::Realizable(Engine::Fixpoint, strategy)
            }
            Player::Environment => self.refutation(&mut p.terms, game, regions),
        }))
    }

    fn refutation(&self, terms: &mut Terms, game: &Game, regions: Vec<Term>) -> Decision {
        let [first, steady] = self.picks.clone();
        let opening = game.opening(terms, &mut Evaluator::default().assigned(terms, first));
        let held: Vec<Term> = steady.iter().map(|&(a, b)| terms.equal(a, b)).collect();
        let best_replies = lasting_replies(terms, game, &self.picks, regions.len());
        let layer = |region| {
            Stage::Layer(vec![Move {
                region,
                picks: Assignment::new(),
                forcing: terms.and(held.iter().copied().chain([region])),
            }])
        };
        let stages = regions.into_iter().rev().map(layer).collect();
        let attack = Attack {
            steady,
            ..Attack::new(Term::TRUE, opening, stages)
        };
        Decision::Unrealizable(Box::new(Refutation {
            is_shortest: false,
            best_replies,
            ..Refutation::new(terms, Engine::Fixpoint, game, attack)
        }))
    }
}

fn region(terms: &mut Terms, game: &Game, boxes: &[StateBox]) -> Term {
    let cube = |each: &StateBox| {
        let ranges = game.registers().zip(each);
        ranges
            .flat_map(|(register, range)| range.literals(terms, register))
            .collect()
    };
    let cubes: Vec<Vec<Term>> = boxes.iter().map(cube).collect();
    terms.any_of(&cubes)
}
