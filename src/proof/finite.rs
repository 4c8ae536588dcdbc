//! Takes the goals that a proof's layouts cover to decision diagrams, where Z3 would not end.

use rustc_hash::FxHashMap;

use crate::contract::{Layout, Term, Terms};
use crate::solver::{Attempt, FiniteSolver, Prover, optional};

pub struct Finite<'a> {
    layout: &'a Layout,
    solver: Option<FiniteSolver>,
    /// Whether a term reads only the layout's variables.
    is_covered: FxHashMap<Term, bool>,
}

impl<'a> Finite<'a> {
    pub fn new(layout: &'a Layout) -> Self {
        Self {
            layout,
            solver: None,
            is_covered: layout.variables.iter().map(|&leaf| (leaf, true)).collect(),
        }
    }

    /// Removes the `goals` that it shows to follow from `facts`.
    pub fn show(&mut self, p: &mut Prover, facts: &[Term], goals: &mut Vec<Term>) -> Attempt<()> {
        let own = self.covered(&p.terms, goals);
        if own.is_empty() {
            return Ok(());
        }
        let (facts, goal) = (self.covered(&p.terms, facts), p.terms.and(own));
        let solver = (self.solver).get_or_insert_with(|| FiniteSolver::new(p, self.layout));
        if optional(solver.implies(&p.terms, &facts, goal))? == Some(true) {
            goals.retain(|goal| !self.is_covered[goal]);
        } else {
            tracing::debug!("the diagrams leave an obligation to Z3");
        }
        Ok(())
    }

    fn covered(&mut self, terms: &Terms, formulas: &[Term]) -> Vec<Term> {
        let known = &mut self.is_covered;
        for term in terms.cone_until(formulas.iter().copied(), |term| known.contains_key(&term)) {
            let is_covered = !terms.is_leaf(term) && terms.operands(term).iter().all(|t| known[t]);
            known.insert(term, is_covered);
        }
        formulas
            .iter()
            .copied()
            .filter(|formula| known[formula])
            .collect()
    }
}
