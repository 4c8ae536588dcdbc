//! From one stuck point to a cube of lost states.

use crate::contract::{Evaluator, Move, Term};
use crate::engine::logic::{Chooser, Projection, Witness, implicant, project};
use crate::engine::logic::{with_fixed_values, without_equalities};
use crate::solver::{Attempt, Prover, Solver, Stop};

/// States in which the environment has a move that satisfies `forcing`, unless they were known
/// to be lost before.
#[derive(Clone)]
pub struct Lost {
    pub literals: Vec<Term>,
    /// The conjunction of the literals.
    pub region: Term,
    pub forcing: Term,
    pub inputs: Witness,
    /// The goals that such a move defeats.
    pub causes: Vec<Term>,
}

impl Lost {
    /// A cube around `point` in which the `chosen` leaves can satisfy `legal` and `forcing`.
    pub fn around(
        p: &mut Prover,
        point: &mut Evaluator,
        legal: &[Term],
        forcing: &[Term],
        chosen: impl Fn(Term) -> bool,
        alive: &mut Solver,
    ) -> Attempt<Self> {
        let terms = &mut p.terms;
        let goals = [legal, forcing].concat();
        let given = terms.readers(goals.iter().copied(), |leaf| !chosen(leaf));
        let chooser = Chooser::new(terms, &goals, chosen);
        let reasons = implicant(terms, point, &goals, |_| true, |t| given.contains(&t));
        let Projection { cube, choices } = project(terms, point, reasons, &chooser.variables());
        let inputs = chooser.plain_witness(terms, &choices);
        let literals = without_equalities(terms, &cube);
        let mut wins = terms.and(cube);
        // A witness often wins outside the cube too, but asking is slow if it has many cases.
        if inputs.is_simple(terms) {
            let goal = terms.and(goals);
            wins = inputs.apply(terms, goal);
        }
        let fails = terms.not(wins);
        let literals = alive.scoped(&[fails], |alive| {
            if alive.is_satisfiable(p, &literals)? {
                return Err(Stop::solver("a projection was wrong"));
            }
            let core = alive.core(&literals);
            alive.shrink(p, &[], core)
        })?;
        let literals = with_fixed_values(&mut p.terms, literals);
        Ok(Self {
            region: p.terms.and(literals.iter().copied()),
            forcing: p.terms.and(forcing.iter().copied()),
            literals,
            inputs,
            causes: Vec::new(),
        })
    }

    pub fn to_move(&self) -> Move {
        Move {
            region: self.region,
            picks: self.inputs.0.clone(),
            forcing: self.forcing,
        }
    }
}
