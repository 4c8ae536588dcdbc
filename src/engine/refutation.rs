//! The proof that a game is unrealizable, with what explanations want to know besides.

use std::collections::BTreeSet;

use super::Game;
use crate::contract::{Assignment, Attack, Evaluator, Stage, Term, Terms};
use crate::outcome::Engine;

#[derive(Clone)]
pub struct Refutation {
    pub engine: Engine,
    pub attack: Attack,
    /// The simplified group that the attack was found for.
    pub game: Game,
    /// Whether `game` is all of the game that was asked about.
    pub is_whole: bool,
    /// Whether each layer holds all the states of its distance, so that no way is shorter.
    pub is_shortest: bool,
    /// Outputs for either step with which the component lasts about as long as it can, if known.
    pub best_replies: Option<[Assignment; 2]>,
    /// The outputs that were substituted away, with the guarantees that defined them.
    pub definers: Vec<(Term, usize)>,
    /// What the first outputs cannot all satisfy after the opening.
    pub opening_causes: Vec<Term>,
    /// The guarantees that the proof seems to rest on. Only a new check can confirm that.
    pub suspects: BTreeSet<usize>,
    /// How many stages the attack has. Explanations prefer shallow conflicts.
    pub depth: usize,
}

impl Refutation {
    pub fn new(terms: &mut Terms, engine: Engine, game: &Game, attack: Attack) -> Self {
        let mut successor = game.first.successor();
        (attack.basis.memory.iter())
            .for_each(|&(register, next)| successor.insert(register, next[0]));
        let escapes = attack.stages.iter().flat_map(Stage::moves).map(|each| {
            let entered = successor.apply(terms, each.region);
            terms.not(entered)
        });
        Self {
            opening_causes: game.first.goals().chain(escapes).collect(),
            suspects: game.clauses().collect(),
            depth: attack.stages.len(),
            is_shortest: (attack.stages.iter()).all(|stage| matches!(stage, Stage::Layer(_))),
            engine,
            attack,
            game: game.clone(),
            is_whole: true,
            best_replies: None,
            definers: Vec::new(),
        }
    }

    /// Drops what could make a conflict depend on which proof this is.
    pub fn forget_hints(&mut self) {
        (self.suspects, self.depth) = (self.game.clauses().collect(), usize::MAX);
    }

    /// The values of the first inputs.
    pub fn opening(&self, terms: &Terms) -> Evaluator {
        Evaluator::default().assigned(terms, self.attack.opening.iter().copied())
    }
}
