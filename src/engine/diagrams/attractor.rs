//! The lost states, layer by layer.

use super::board::Board;
use crate::solver::Attempt;
use crate::solver::bits::{Circuit, Wire};
use crate::solver::diagram::{Diagram, Diagrams};

/// Wires, which are only needed again if the game is lost.
#[derive(Clone, Copy)]
pub struct Layer {
    /// The states of the layer, and perhaps some that were lost before.
    pub region: Wire,
    /// In the states of the layer, the inputs that force an earlier one.
    pub forcing: Wire,
}

pub enum Ending {
    /// The first inputs that force a layer.
    Lost(Diagram),
    /// There is no further layer.
    Closed,
}

#[derive(Clone)]
pub struct Attractor {
    /// Each pair is for the first step and for later ones.
    pub boards: [Board; 2],
    /// The moves that meet the guarantees and lead to a state that is alive.
    pub safe: [Diagram; 2],
    pub alive: Diagram,
    /// The states in which to look for layers.
    pub scope: Diagram,
    pub layers: Vec<Layer>,
}

impl Attractor {
    pub fn new(d: &Diagrams, boards: [Board; 2], alive: Diagram) -> Self {
        Self {
            safe: boards.each_ref().map(|board| board.good.clone()),
            boards,
            alive,
            scope: d.constant(true),
            layers: Vec::new(),
        }
    }

    /// Whether the bits leave no comparison open.
    pub fn is_exact(&self) -> bool {
        self.boards.iter().all(|board| board.is_exact)
    }

    pub fn finish(&mut self, d: &mut Diagrams, circuit: &mut Circuit) -> Attempt<Ending> {
        loop {
            if let Some(ending) = self.advance(d, circuit)? {
                return Ok(ending);
            }
        }
    }

    /// Adds a layer, unless the game is decided.
    pub fn advance(&mut self, d: &mut Diagrams, circuit: &mut Circuit) -> Attempt<Option<Ending>> {
        let [first, later] = &self.boards;
        let openings = first.forcing(d, &self.safe[0])?;
        if !openings.is_false() {
            return Ok(Some(Ending::Lost(openings)));
        }
        let forcing = later.forcing(d, &self.safe[1])?;
        let ring = d.exists(&later.inputs, &forcing)?;
        let ring = d.and(&ring, &self.scope)?;
        let ring = d.and(&ring, &self.alive)?;
        if ring.is_false() {
            return Ok(Some(Ending::Closed));
        }
        let forcing = d.simplify(&forcing, &ring)?;
        let region = self.give_up(d, ring)?;
        self.layers.push(Layer {
            region: d.to_wire(&region, circuit),
            forcing: d.to_wire(&forcing, circuit),
        });
        Ok(None)
    }

    /// Counts `states` as lost. Returns them with any that were lost before, whatever is smallest.
    pub fn give_up(&mut self, d: &mut Diagrams, states: Diagram) -> Attempt<Diagram> {
        let mut region = d.simplify(&states, &self.alive)?;
        self.alive = d.and(&self.alive, &!&states)?;
        drop(states);
        if self.alive.size() < region.size() {
            region = !&self.alive;
            self.safe = self.boards.each_ref().map(|board| board.good.clone());
        }
        for (board, safe) in self.boards.iter().zip(&mut self.safe) {
            let avoiding = board.avoiding(d, &region)?;
            *safe = d.and(safe, &avoiding)?;
        }
        Ok(region)
    }
}
