//! A game as a circuit, and the way back from circuits to terms.

use std::collections::BTreeMap;

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::ranges::Ranges;
use crate::contract::{Bit, Cuts, Interval, Op, Sort, Term, Terms, Window};
use crate::engine::{Game, Step};
use crate::outcome::Reason;
use crate::solver::bits::{Blaster, Circuit, Coding, Gate, Wire};
use crate::solver::{Attempt, Prover, Stop};

pub struct Encoding {
    pub circuit: Circuit,
    pub windows: BTreeMap<Term, Window>,
    pub cuts: Cuts,
    pub registers: Vec<Term>,
    /// The bounds of the registers.
    pub invariant: Term,
    pub within_bounds: Wire,
    /// The first step and the later ones.
    pub steps: [Wiring; 2],
    /// The formula that each bit of a variable stands for.
    meanings: FxHashMap<Bit, Term>,
    /// The formulas that gates have become.
    formulas: FxHashMap<Wire, Term>,
}

#[derive(Default)]
pub struct Wiring {
    pub assumptions: Vec<Wire>,
    pub guarantees: Vec<Wire>,
    pub next: BTreeMap<Bit, Wire>,
    /// The comparisons that read several wide variables.
    pub meetings: Vec<Wire>,
    pub inputs: Vec<Term>,
    pub outputs: Vec<Term>,
}

/// Variables of this many bits must be interleaved with those that they meet.
const WIDE: u32 = 6;
/// The size of a proof. With the copies that its check makes, each takes some 400 bytes.
const MOST_FORMULAS: usize = 300_000;

impl Encoding {
    pub fn new(p: &mut Prover, game: &Game, ranges: Ranges) -> Attempt<Self> {
        let terms = &mut p.terms;
        let bounds = (ranges.registers.iter()).flat_map(|(&r, values)| limits(terms, r, values));
        let bounds: Vec<Term> = bounds.collect();
        let mut this = Self {
            circuit: Circuit::default(),
            windows: ranges.windows,
            cuts: ranges.cuts,
            registers: game.registers().collect(),
            invariant: terms.and(bounds),
            within_bounds: Wire::TRUE,
            steps: Default::default(),
            meanings: FxHashMap::default(),
            formulas: FxHashMap::default(),
        };
        let codings = ranges.variables.map(|variables| {
            let coding = |(leaf, values)| (leaf, Coding::new(&this.windows[&leaf], &values));
            BTreeMap::from_iter(variables.into_iter().map(coding))
        });
        for (&leaf, window) in &this.windows {
            let is_open = |end: usize| {
                codings
                    .iter()
                    .any(|c| c.get(&leaf).is_some_and(|c| c.is_open[end]))
            };
            let number = match terms.sort(leaf) {
                Sort::Real => this.cuts.cell_term(terms, leaf),
                _ => leaf,
            };
            let digits = digits(terms, number, window, [is_open(0), is_open(1)]);
            this.meanings.extend(window.bits(leaf).zip(digits));
        }
        let [mut first, mut later] =
            codings.map(|codings| Blaster::new(codings, this.cuts.clone()));
        this.steps = [
            this.wiring(terms, game, &game.first, &mut first),
            this.wiring(terms, game, &game.later, &mut later),
        ];
        this.steps[1].inputs.retain(|&leaf| !game.is_register(leaf));
        this.within_bounds = later.wires(terms, &mut this.circuit, &[this.invariant])[0];
        p.in_time().map(|()| this)
    }

    fn wiring(
        &mut self,
        terms: &mut Terms,
        game: &Game,
        step: &Step,
        blaster: &mut Blaster,
    ) -> Wiring {
        let state: Vec<Bit> = game.registers().flat_map(|r| self.bits(r)).collect();
        let meanings: Vec<Term> = state.iter().map(|&bit| self.meaning(bit)).collect();
        let next = step.successor().apply_all(terms, &meanings);
        let (outputs, inputs) =
            (terms.leaves(step.roots()).into_iter()).partition(|leaf| game.outputs.contains(leaf));
        let meetings = self.meetings(terms, step.roots().chain(next.iter().copied()));
        let mut wires = |roots: &[Term]| blaster.wires(terms, &mut self.circuit, roots);
        Wiring {
            assumptions: wires(&step.assumptions),
            guarantees: wires(&Vec::from_iter(step.goals())),
            next: state.into_iter().zip(wires(&next)).collect(),
            meetings: wires(&meetings),
            inputs,
            outputs,
        }
    }

    fn meetings(&self, terms: &Terms, roots: impl Iterator<Item = Term>) -> Vec<Term> {
        // For each term, one of its wide variables, and whether it has others.
        let mut wide: FxHashMap<Term, (Term, bool)> = FxHashMap::default();
        let mut found = Vec::new();
        for term in terms.cone(roots) {
            let read = terms
                .operands(term)
                .iter()
                .filter_map(|t| wide.get(t).copied());
            let read = read.chain(self.is_wide(term).then_some((term, false)));
            if let Some(read) = read.reduce(|a, b| (a.0, a.1 || b.1 || a.0 != b.0)) {
                wide.insert(term, read);
                let compares = terms
                    .operands(term)
                    .first()
                    .is_some_and(|&t| terms.sort(t) == Sort::Int);
                found
                    .extend((read.1 && compares && terms.sort(term) == Sort::Bool).then_some(term));
            }
        }
        found
    }

    /// Whether some register has several bits.
    pub fn has_counters(&self) -> bool {
        self.steps[1].next.keys().any(|bit| bit.place > 0)
    }

    pub fn is_wide(&self, leaf: Term) -> bool {
        self.windows
            .get(&leaf)
            .is_some_and(|window| window.width >= WIDE)
    }

    /// The most significant first.
    pub fn bits(&self, leaf: Term) -> Vec<Bit> {
        match self.windows.get(&leaf) {
            Some(window) => window.bits(leaf).rev().collect(),
            None => vec![Bit::truth(leaf)],
        }
    }

    pub fn all_bits(&self, leaves: &[Term]) -> Vec<Bit> {
        leaves.iter().flat_map(|&leaf| self.bits(leaf)).collect()
    }

    pub fn meaning(&self, bit: Bit) -> Term {
        self.meanings.get(&bit).copied().unwrap_or(bit.of)
    }

    pub fn formula(&mut self, terms: &mut Terms, root: Wire) -> Attempt<Term> {
        let read = |terms: &mut Terms, formulas: &FxHashMap<Wire, Term>, wire: Wire| {
            terms.signed(formulas[&wire.plain()], !wire.is_negated())
        };
        let gates = (self.circuit).cone(&[root], |gate| self.formulas.contains_key(&gate));
        if self.formulas.len() + gates.len() > MOST_FORMULAS {
            return Err(Stop::Unknown(Reason::Memory));
        }
        for gate in gates {
            let formula = match self.circuit.gate(gate) {
                Gate::True => Term::TRUE,
                Gate::Pin(bit) => self.meaning(bit),
                Gate::Ite(operands) => {
                    let [c, a, b] = operands.map(|wire| read(terms, &self.formulas, wire));
                    terms.ite(c, a, b)
                }
            };
            self.formulas.insert(gate, formula);
        }
        Ok(read(terms, &self.formulas, root))
    }

    /// The value of `leaf` if each of its bits is what `wires` has for it.
    pub fn value(
        &mut self,
        terms: &mut Terms,
        leaf: Term,
        wires: &BTreeMap<Bit, Wire>,
    ) -> Attempt<Term> {
        let Some(window) = self.windows.get(&leaf).cloned() else {
            return self.formula(terms, wires[&Bit::truth(leaf)]);
        };
        if terms.sort(leaf) == Sort::Real {
            let samples = (0..1 << window.width).map(|cell| self.cuts.sample(cell));
            let mut cases = Vec::from_iter(samples.map(|sample| terms.number(sample, Sort::Real)));
            for bit in window.bits(leaf) {
                let is_set = self.formula(terms, wires[&bit])?;
                cases = Vec::from_iter(
                    cases
                        .chunks(2)
                        .map(|pair| terms.ite(is_set, pair[1], pair[0])),
                );
            }
            return Ok(cases[0]);
        }
        let zero = terms.number(0, Sort::Int);
        let mut summands = vec![terms.number(window.low.clone(), Sort::Int)];
        for bit in window.bits(leaf) {
            let is_set = self.formula(terms, wires[&bit])?;
            let weight = terms.number(IBig::ONE << bit.place as usize, Sort::Int);
            summands.push(terms.ite(is_set, weight, zero));
        }
        summands.retain(|&summand| summand != zero);
        Ok(if summands.is_empty() {
            zero
        } else {
            terms.apply(Op::Add, &summands)
        })
    }
}

fn limits(terms: &mut Terms, leaf: Term, values: &Interval) -> Vec<Term> {
    let [low, high] =
        [&values.low, &values.high].map(|end| Some(terms.number(end.clone()?, Sort::Int)));
    let low = low.map(|low| terms.at_most(low, leaf));
    low.into_iter()
        .chain(high.map(|high| terms.at_most(leaf, high)))
        .collect()
}

/// The digits of the code of `leaf`, the least significant first.
fn digits(terms: &mut Terms, leaf: Term, window: &Window, is_open: [bool; 2]) -> Vec<Term> {
    let number = |terms: &mut Terms, value: IBig| terms.number(value, Sort::Int);
    let mut code = leaf;
    if window.low != IBig::ZERO {
        let offset = number(terms, -&window.low);
        code = terms.apply(Op::Add, &[leaf, offset]);
    }
    let [low, high] = [window.low.clone(), window.high()].map(|end| number(terms, end));
    let is_least = if is_open[0] {
        terms.at_most(leaf, low)
    } else {
        Term::FALSE
    };
    let is_greatest = if is_open[1] {
        terms.at_most(high, leaf)
    } else {
        Term::FALSE
    };
    let [one, two] = [1, 2].map(|value| number(terms, value.into()));
    let digit = |place: u32| {
        let weight = number(terms, IBig::ONE << place as usize);
        if place + 1 == window.width {
            return terms.at_most(weight, code);
        }
        let shifted = if place == 0 {
            code
        } else {
            terms.apply(Op::IntDiv, &[code, weight])
        };
        let digit = terms.apply(Op::Mod, &[shifted, two]);
        let is_set = terms.equal(digit, one);
        let is_set = terms.ite(is_least, Term::FALSE, is_set);
        terms.ite(is_greatest, Term::TRUE, is_set)
    };
    (0..window.width).map(digit).collect()
}
