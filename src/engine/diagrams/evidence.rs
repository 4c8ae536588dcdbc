//! Writes down what the diagrams have found, as terms.

use super::attractor::{Attractor, Ending, Layer};
use super::encoding::Encoding;
use super::picks;
use crate::contract::{
    Assignment, Attack, Choice, Layout, Move, Proof, Stage, Strategy, Term, Terms,
};
use crate::engine::Game;
use crate::solver::Attempt;
use crate::solver::diagram::{Diagram, Diagrams};

struct Writer<'a> {
    d: &'a mut Diagrams,
    terms: &'a mut Terms,
    encoding: &'a mut Encoding,
    game: &'a Game,
}

pub fn proof(
    d: &mut Diagrams,
    terms: &mut Terms,
    encoding: &mut Encoding,
    game: &Game,
    found: Attractor,
    ending: Ending,
) -> Attempt<Proof> {
    let mut writer = Writer {
        d,
        terms,
        encoding,
        game,
    };
    // What is dropped no longer slows reordering.
    let Attractor {
        boards,
        safe,
        alive,
        scope,
        layers,
    } = found;
    drop((boards, scope));
    Ok(match ending {
        Ending::Closed => Proof::Realizable(writer.strategy(alive, safe)?),
        Ending::Lost(openings) => {
            drop((safe, alive));
            Proof::Unrealizable(writer.attack(&openings, &layers)?)
        }
    })
}

impl Writer<'_> {
    /// Each output is chosen as an equation, and a lemma says that the equations win. So a checker
    /// need not put the outputs' terms into the region, which would make its diagrams far larger.
    fn strategy(&mut self, alive: Diagram, safe: [Diagram; 2]) -> Attempt<Strategy> {
        let layout = self.layout();
        let Self {
            d,
            terms,
            encoding,
            game,
        } = self;
        let region = d.to_wire(&alive, &mut encoding.circuit);
        let mut strategy = Strategy::default();
        strategy.basis.invariant = vec![encoding.invariant, encoding.formula(terms, region)?];
        for (at, (step, safe)) in game.steps().into_iter().zip(safe).enumerate() {
            let outputs = encoding.steps[at].outputs.clone();
            let (choices, kept) = (&mut strategy.choices[at], &strategy.basis.invariant);
            let mut given = [&step.assumptions[..], if at == 0 { &[] } else { kept }].concat();
            for (output, value) in picks::in_turn(d, terms, encoding, &outputs, safe)? {
                given.push(terms.equal(output, value));
                choices.push(Choice {
                    given: Term::TRUE,
                    promise: terms.equal(output, value),
                    options: vec![vec![(output, value)]],
                });
            }
            let stays = step.successor().apply_all(terms, kept);
            choices.push(Choice {
                given: terms.and(given),
                promise: terms.and(step.goals().chain(stays)),
                options: vec![Assignment::new()],
            });
        }
        strategy.basis.layouts.push(layout);
        Ok(strategy)
    }

    fn attack(&mut self, openings: &Diagram, layers: &[Layer]) -> Attempt<Attack> {
        let layout = self.layout();
        let Self {
            d, terms, encoding, ..
        } = self;
        let [first, later] = encoding.steps.each_ref().map(|step| step.inputs.clone());
        let opening = picks::at_once(d, terms, encoding, &first, openings)?;
        let (mut earlier, mut stages) = (Term::FALSE, Vec::new());
        for layer in layers {
            let forcing = d.of_wire(&encoding.circuit, layer.forcing)?;
            let region = encoding.formula(terms, layer.region)?;
            let forcing_here = [
                encoding.formula(terms, layer.forcing)?,
                region,
                terms.not(earlier),
            ];
            stages.push(Stage::Layer(vec![Move {
                region,
                picks: picks::at_once(d, terms, encoding, &later, &forcing)?,
                forcing: terms.and(forcing_here),
            }]));
            // Unlike a disjunction, this is not taken apart again for every layer.
            earlier = terms.ite(region, Term::TRUE, earlier);
        }
        let mut attack = Attack::new(encoding.invariant, opening, stages);
        attack.basis.layouts.push(layout);
        Ok(attack)
    }

    fn layout(&mut self) -> Layout {
        let mut successor = self.game.later.successor();
        let state = self.encoding.all_bits(&self.encoding.registers).into_iter();
        let next = state.map(|bit| (bit, successor.apply(self.terms, self.encoding.meaning(bit))));
        Layout {
            next: next.collect(),
            variables: self.terms.leaves(self.game.roots()),
            windows: Vec::from_iter(self.encoding.windows.clone()),
            cuts: self.encoding.cuts.clone(),
            order: self.d.order(),
        }
    }
}
