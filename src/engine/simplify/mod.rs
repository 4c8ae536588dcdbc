//! Shrinks a game to an equivalent one. A register that stays keeps its meaning.

mod definitions;
mod registers;
mod split;

use super::Game;
use crate::contract::Terms;
pub use split::conjuncts;

pub fn simplify(terms: &mut Terms, mut game: Game) -> Game {
    loop {
        for step in game.steps_mut() {
            split::split_clauses(terms, step);
        }
        game = game.pruned(terms);
        let changed = registers::replace_constants(terms, &mut game)
            || definitions::substitute(terms, &mut game)
            || registers::merge_equal(terms, &mut game);
        if !changed {
            return game;
        }
    }
}
