//! Gives a start value to the unguarded `pre`s that a conflict relies on.

use crate::contract::{Evaluator, Number, Sort, Term, Value};
use crate::explain::Inquiry;
use crate::explain::print::{Printer, literal};
use crate::explain::simplest::simplest;
use crate::outcome::Initialisation;
use crate::solver::{Attempt, Prover, Solver, optional};

impl Inquiry<'_> {
    pub(super) fn suggest_initialisation(
        &mut self,
        p: &mut Prover,
        conflict: usize,
    ) -> Attempt<()> {
        let clauses = self.clauses_of(conflict);
        let step = self.rules.step(&mut p.terms, &clauses);
        let reach = self.rules.reach(&p.terms, step.goals());
        let pres = &self.contract.unguarded_pres;
        let mut registers: Vec<Term> = Vec::new();
        let mut sites: Vec<usize> = Vec::new();
        // A register's start value stays free until every `pre` that reads it has one.
        while let Some(site) = (0..pres.len()).find(|site| {
            let reads = |register| reach.contains(register) || registers.contains(register);
            !sites.contains(site) && pres[*site].registers.iter().any(reads)
        }) {
            sites.push(site);
            registers.extend(&pres[site].registers);
        }
        if sites.is_empty() {
            return Ok(());
        }
        let mut first_step = Solver::with(&Vec::from_iter(step.clauses().chain([Term::FIRST])));
        first_step.assert_all(&self.rules.start_domains(&mut p.terms, registers.clone()));
        for &site in &sites {
            for pair in pres[site].registers.windows(2) {
                first_step.assert(p.terms.equal(pair[0], pair[1]));
            }
        }
        let one = |register: &Term| match p.terms.sort(*register) {
            Sort::Bool => (*register, Value::Bool(true)),
            _ => (*register, Value::Number(Number::ONE)),
        };
        for mut wished in [
            Evaluator::default(),
            Evaluator::new(registers.iter().map(one)),
        ] {
            let Some(mut start) =
                optional(simplest(p, &mut first_step, &registers, &mut wished))?.flatten()
            else {
                break;
            };
            let mut rules = self.rules.clone();
            for &register in &registers {
                let pinned = start.pinned(&mut p.terms, register);
                rules.assumptions.push(p.terms.implies(Term::FIRST, pinned));
            }
            let printer = Printer::for_source(self.contract);
            let values = sites.iter().map(|&site| {
                let register = *pres[site].registers.first()?;
                let value = start.value(&p.terms, register);
                let text = match (
                    printer.member(register, value),
                    &self.contract.variable(register)?.domain,
                ) {
                    (Some(member), _) => member.spelling.clone(),
                    // A machine integer, or an enum whose members have no name here.
                    (None, Some(_)) => return None,
                    (None, None) => literal(value, p.terms.sort(register)).0,
                };
                Some((site, text))
            });
            if let Some(values) = values.collect()
                && let Some(resolves) = self.resolved_by(p, &rules, conflict)
            {
                self.outcome.initialisations.push(Initialisation {
                    conflict,
                    values,
                    resolves,
                });
                break;
            }
        }
        Ok(())
    }
}
