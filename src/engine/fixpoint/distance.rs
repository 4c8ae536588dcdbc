//! Guesses at a rank: the distance to one of a lost cube's limits.

use rustc_hash::FxHashSet;

use super::Lost;
use crate::contract::{Linear, Number, Op, Relation, Sort, Term, Terms};
use crate::engine::Game;
use crate::engine::logic::{subsumes, without_implied};

/// A real distance must fall by one over this.
const REAL_STEPS: u32 = 1_000_000;

/// The states in `rest` where `distance` is at most zero are lost. Are all the others too?
#[derive(Clone)]
pub struct Guess {
    pub rest: Vec<Term>,
    /// Counted in the least steps by which it must fall.
    pub distance: Linear,
    pub relation: Relation,
}

impl Guess {
    pub fn atoms(&self) -> Vec<Term> {
        self.distance.coefficients.keys().copied().collect()
    }

    /// This guess within the limits that `cube` puts on counters, if those are new.
    pub fn narrowed(
        &self,
        terms: &mut Terms,
        cube: &Lost,
        rank: Term,
        counters: &FxHashSet<Term>,
    ) -> Option<Self> {
        let mut rest = self.rest.clone();
        for &literal in &cube.literals {
            let Some((mut difference, relation)) = Linear::comparison(terms, literal) else {
                continue;
            };
            if let Some(factor) = difference.coefficients.remove(&rank) {
                difference = difference.plus(&factor, &self.distance);
            }
            let is_own_limit = difference
                .coefficients
                .keys()
                .eq(self.distance.coefficients.keys());
            let mut atoms = difference.coefficients.keys().peekable();
            if !is_own_limit && atoms.peek().is_some() && atoms.all(|atom| counters.contains(atom))
            {
                rest.push(difference.compare(terms, relation));
            }
        }
        let rest = without_implied(terms, rest);
        (!subsumes(terms, &rest, &self.rest)).then(|| Self {
            rest,
            ..self.clone()
        })
    }
}

/// One for each limit on a counter. Where that counter must differ from something, one per side.
pub fn guesses(
    terms: &mut Terms,
    cube: &[Term],
    counters: &FxHashSet<Term>,
    ranks: &[Term],
) -> Vec<Guess> {
    let mut found = Vec::new();
    for &literal in cube {
        let Some((difference, relation @ (Relation::AtMost | Relation::Below))) =
            Linear::comparison(terms, literal)
        else {
            continue;
        };
        let atoms: Vec<Term> = difference.coefficients.keys().copied().collect();
        if !atoms.iter().any(|atom| counters.contains(atom))
            || atoms
                .iter()
                .any(|&atom| !terms.is_leaf(atom) || ranks.contains(&atom))
        {
            continue;
        }
        let distance = match difference.is_integer(terms) {
            true => difference,
            false => difference.times(&Number::from(REAL_STEPS)),
        };
        let rest: Vec<Term> = cube.iter().copied().filter(|&l| l != literal).collect();
        let unequal = rest.iter().enumerate().find_map(|(at, &other)| {
            let (gap, relation) = Linear::comparison(terms, other)?;
            let is_related = atoms.iter().any(|atom| gap.coefficients.contains_key(atom));
            (relation == Relation::Unequal && is_related).then_some((at, gap))
        });
        let sides = match unequal {
            None => vec![rest],
            Some((at, gap)) => Vec::from([gap.negated(), gap].map(|side| {
                let mut rest = rest.clone();
                rest[at] = side.compare(terms, Relation::Below);
                rest
            })),
        };
        found.extend(sides.into_iter().map(|rest| Guess {
            rest,
            distance: distance.clone(),
            relation,
        }));
    }
    found
}

/// The registers that take part in a sum. Others hold modes or plain copies.
pub fn counters(terms: &Terms, game: &Game) -> FxHashSet<Term> {
    let mut summed = FxHashSet::default();
    for term in terms.cone(game.later.roots()).into_iter().rev() {
        let is_sum = terms.op(term) == Some(Op::Add);
        if is_sum || summed.contains(&term) && terms.sort(term) != Sort::Bool {
            summed.extend(terms.operands(term));
        }
    }
    summed.retain(|&term| game.is_register(term) && terms.sort(term) != Sort::Bool);
    summed
}
