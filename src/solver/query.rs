//! An incremental solver for formulas without quantifiers.

use std::cell::RefCell;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use z3::SatResult;
use z3::ast::Bool;

use super::{Attempt, Prover, Stop, library};
use crate::contract::{Evaluator, Term};
use crate::outcome::Reason;

thread_local! {
    /// Empty solvers. Making one costs as much as dozens of queries.
    static IDLE: RefCell<Vec<z3::Solver>> = const { RefCell::new(Vec::new()) };
}

pub enum Answer {
    Sat(Evaluator),
    /// The assumptions that the refutation used, in the order given.
    Unsat(Vec<Term>),
}

/// Z3 sees nothing before the first check, so a solver that is never asked costs nothing.
#[derive(Default)]
pub struct Solver {
    z3: Option<z3::Solver>,
    assertions: Vec<Term>,
    /// Where each open scope starts in `assertions`.
    scopes: Vec<usize>,
    sent: Sent,
}

/// What Z3 holds.
#[derive(Default)]
struct Sent {
    assertions: usize,
    terms: IndexSet<Term, FxBuildHasher>,
    leaves: Vec<Term>,
    is_nonlinear: bool,
    /// Literals that switch on the formulas that have been assumed.
    switches: IndexMap<Term, Bool, FxBuildHasher>,
    /// The sizes of the three collections at the start of each scope.
    scopes: Vec<[usize; 3]>,
}

impl Solver {
    pub fn with(formulas: &[Term]) -> Self {
        let mut solver = Self::default();
        solver.assert_all(formulas);
        solver
    }

    pub fn assert(&mut self, formula: Term) {
        if formula != Term::TRUE {
            self.assertions.push(formula);
        }
    }

    pub fn assert_all(&mut self, formulas: &[Term]) {
        formulas.iter().for_each(|&formula| self.assert(formula));
    }

    pub fn assertions(&self) -> &[Term] {
        &self.assertions
    }

    pub fn push(&mut self) {
        self.scopes.push(self.assertions.len());
    }

    pub fn pop(&mut self) {
        let start = self.scopes.pop().unwrap_or_default();
        self.assertions.truncate(start);
        if let Some(z3) = &self.z3
            && self.sent.scopes.len() > self.scopes.len()
            && let Some([terms, leaves, switches]) = self.sent.scopes.pop()
        {
            z3.pop(1);
            self.sent.assertions = start;
            self.sent.terms.truncate(terms);
            self.sent.leaves.truncate(leaves);
            self.sent.switches.truncate(switches);
        }
    }

    /// Runs `work` with `formulas` asserted, and takes back all that it asserts.
    pub fn scoped<T>(&mut self, formulas: &[Term], work: impl FnOnce(&mut Self) -> T) -> T {
        self.push();
        self.assert_all(formulas);
        let result = work(self);
        self.pop();
        result
    }

    pub fn model(&mut self, p: &mut Prover, assumed: &[Term]) -> Attempt<Option<Evaluator>> {
        Ok(match self.check(p, assumed)? {
            Answer::Sat(model) => Some(model),
            Answer::Unsat(_) => None,
        })
    }

    pub fn check(&mut self, p: &mut Prover, assumed: &[Term]) -> Attempt<Answer> {
        if !self.is_satisfiable(p, assumed)? {
            return Ok(Answer::Unsat(self.core(assumed)));
        }
        let Some(z3) = &self.z3 else {
            return Ok(Answer::Sat(Evaluator::default()));
        };
        let model = z3.get_model().ok_or(Stop::solver("Z3 gave no model"))?;
        let mut exact = true;
        let mut values = Evaluator::new(
            (self.sent.leaves.iter())
                .filter_map(|&leaf| Some((leaf, p.translation.read(&model, leaf, &mut exact)?))),
        );
        if !exact && !(self.assertions.iter().chain(assumed)).all(|&f| values.holds(&p.terms, f)) {
            return Err(Stop::Unknown(Reason::Nonlinear));
        }
        Ok(Answer::Sat(values))
    }

    /// A model, and those of `wishes` that it grants. Where they clash, later ones give way.
    pub fn prefer(
        &mut self,
        p: &mut Prover,
        mut wishes: Vec<Term>,
    ) -> Attempt<Option<(Evaluator, Vec<Term>)>> {
        loop {
            match self.check(p, &wishes)? {
                Answer::Sat(model) => return Ok(Some((model, wishes))),
                Answer::Unsat(core) if core.is_empty() => return Ok(None),
                Answer::Unsat(core) => wishes.retain(|wish| Some(wish) != core.last()),
            }
        }
    }

    /// Makes `assumed` known now, so that queries in inner scopes need not send them again.
    pub fn prepare(&mut self, p: &mut Prover, assumed: &[Term]) {
        if library::load().is_ok() {
            self.send(p, assumed);
        }
    }

    pub fn is_satisfiable(&mut self, p: &mut Prover, assumed: &[Term]) -> Attempt<bool> {
        p.in_time()?;
        if self.is_plainly_false(assumed) {
            return Ok(false);
        }
        if self.z3.is_none()
            && (self.assertions.iter().chain(assumed)).all(|&formula| formula == Term::TRUE)
        {
            return Ok(true);
        }
        library::load().map_err(Stop::solver)?;
        p.queries_left = p.queries_left.checked_sub(1).ok_or(Stop::Effort)?;
        let (z3, switches, is_nonlinear) = self.send(p, assumed);
        let mut context = z3::Context::thread_local();
        context.update_param_value("rlimit", &p.query_units.to_string());
        // Z3 hardly counts its work on nonlinear terms. A timer costs too much for every query.
        let timeout = if is_nonlinear || p.is_timed {
            p.query_milliseconds()
        } else {
            u32::MAX
        };
        context.update_param_value("timeout", &timeout.to_string());
        let result = z3.check_assumptions(&switches);
        // An interrupt can make Z3 drop work silently, so no answer counts after one.
        let stop = match (p.in_time(), result) {
            (Ok(()), SatResult::Sat) => return Ok(true),
            (Ok(()), SatResult::Unsat) => return Ok(false),
            (Err(stop), _) => stop,
            (Ok(()), SatResult::Unknown) => {
                let why = z3.get_reason_unknown().unwrap_or_default();
                let ran_out = ["resource", "canceled", "timeout"]
                    .iter()
                    .any(|word| why.contains(word));
                if p.query_units > 0 && ran_out {
                    Stop::Effort
                } else if is_nonlinear {
                    Stop::Unknown(Reason::Nonlinear)
                } else {
                    Stop::solver(&format!("Z3 gave up: {why}"))
                }
            }
        };
        (self.z3, self.sent) = (None, Sent::default());
        Err(stop)
    }

    /// Drops as many of `assumed` as can go while it and `kept` stay unsatisfiable, as they must
    /// be. The first go first.
    pub fn shrink(
        &mut self,
        p: &mut Prover,
        kept: &[Term],
        mut assumed: Vec<Term>,
    ) -> Attempt<Vec<Term>> {
        for candidate in assumed.clone() {
            let rest: Vec<Term> = (assumed.iter().copied().filter(|&t| t != candidate)).collect();
            if rest.len() < assumed.len() && !self.is_satisfiable(p, &[kept, &rest].concat())? {
                let core = self.core(&[kept, &rest].concat());
                assumed = rest.into_iter().filter(|t| core.contains(t)).collect();
            }
        }
        Ok(assumed)
    }

    fn is_plainly_false(&self, assumed: &[Term]) -> bool {
        self.assertions.contains(&Term::FALSE) || assumed.contains(&Term::FALSE)
    }

    /// The assumptions that the last query, which was unsatisfiable, used.
    pub fn core(&self, assumed: &[Term]) -> Vec<Term> {
        let mut core = assumed.to_vec();
        match &self.z3 {
            Some(z3) if !self.is_plainly_false(assumed) => {
                let used: IndexSet<Bool> = z3.get_unsat_core().into_iter().collect();
                core.retain(|formula| used.contains(&self.sent.switches[formula]));
            }
            _ => core.retain(|&formula| formula == Term::FALSE),
        }
        core
    }

    /// Returns the switches of `assumed`, and whether anything nonlinear has been sent.
    fn send(&mut self, p: &mut Prover, assumed: &[Term]) -> (&z3::Solver, Vec<Bool>, bool) {
        let z3 = self.z3.get_or_insert_with(acquire);
        let sent = &mut self.sent;
        loop {
            let next_scope = self.scopes.get(sent.scopes.len()).copied();
            let end = next_scope.unwrap_or(self.assertions.len());
            for &formula in &self.assertions[sent.assertions..end] {
                z3.assert(sent.translate(p, formula));
            }
            sent.assertions = end;
            if next_scope.is_none() {
                break;
            }
            z3.push();
            (sent.scopes).push([sent.terms.len(), sent.leaves.len(), sent.switches.len()]);
        }
        let switches = assumed.iter().map(|&formula| sent.switch(p, z3, formula));
        (z3, switches.collect(), sent.is_nonlinear)
    }
}

impl Sent {
    fn translate(&mut self, p: &mut Prover, formula: Term) -> Bool {
        for term in p.terms.cone_until([formula], |t| self.terms.contains(&t)) {
            self.terms.insert(term);
            self.is_nonlinear |= p.terms.is_nonlinear(term);
            if p.terms.is_leaf(term) {
                self.leaves.push(term);
            }
        }
        p.translation.formula(&p.terms, formula)
    }

    fn switch(&mut self, p: &mut Prover, z3: &z3::Solver, formula: Term) -> Bool {
        if let Some(switch) = self.switches.get(&formula) {
            return switch.clone();
        }
        let mut switch = self.translate(p, formula);
        if !p.terms.is_leaf(p.terms.polarity(formula).0) {
            // No leaf has this name, because leaves are named by their own number.
            let name = Bool::new_const(formula.index() as u32);
            z3.assert(name.implies(&switch));
            switch = name;
        }
        self.switches.insert(formula, switch.clone());
        switch
    }
}

fn acquire() -> z3::Solver {
    let z3 = IDLE.with_borrow_mut(Vec::pop).unwrap_or_else(|| {
        z3::set_global_param("model.compact", "false");
        // Or Z3 would catch Ctrl-C. The global parameter of this name is missing from 4.13.
        let (z3, mut parameters) = (z3::Solver::new(), z3::Params::new());
        parameters.set_bool("ctrl_c", false);
        z3.set_params(&parameters);
        z3
    });
    z3.push();
    z3
}

impl Drop for Solver {
    fn drop(&mut self) {
        if let Some(z3) = self.z3.take() {
            z3.pop(self.sent.scopes.len() as u32 + 1);
            IDLE.with_borrow_mut(|idle| idle.push(z3));
        }
    }
}
