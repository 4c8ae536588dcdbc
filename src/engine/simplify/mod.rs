//! Shrinks a game to an equivalent one. A register that stays keeps its meaning.

mod definitions;
mod derived;
mod registers;
mod split;

use super::Game;
use crate::contract::{Term, Terms};
pub use derived::derive_registers;
pub use split::conjuncts;

/// Also returns each output that was substituted, with the guarantee that defined it.
pub fn simplify(terms: &mut Terms, mut game: Game) -> (Game, Vec<(Term, usize)>) {
    let mut definers = Vec::new();
    loop {
        for step in game.steps_mut() {
            split::split_clauses(terms, step);
        }
        game = game.pruned(terms);
        let changed = registers::replace_constants(terms, &mut game)
            || definitions::substitute(terms, &mut game, &mut definers)
            || registers::merge_equal(terms, &mut game);
        if !changed {
            return (game, definers);
        }
    }
}
