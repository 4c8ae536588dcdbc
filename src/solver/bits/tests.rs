//! Random formulas, whose wires must say what the evaluator says.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::IBig;
use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::{Blaster, Circuit, Coding, Gate, Wire};
use crate::contract::{
    Bit, Bounds, Cuts, Evaluator, Interval, Number, Op, Sort, Term, Terms, Value, Window,
};

struct Sample {
    rng: Rng,
    terms: Terms,
    codings: Vec<(Term, Coding)>,
    /// None if every comparison is to be decided.
    reals: Vec<Term>,
    cuts: Cuts,
}

fn half(rng: &mut Rng) -> Number {
    Number::from(rng.i32(-4..5)) / Number::from(2)
}

impl Sample {
    fn new(seed: u64, may_be_open: bool) -> Self {
        let (mut rng, mut terms) = (Rng::with_seed(seed), Terms::default());
        let coding = |_| {
            let window = Window {
                low: rng.i32(-9..9).into(),
                width: rng.u32(0..5),
            };
            let is_open = [(); 2].map(|()| may_be_open && rng.bool());
            (terms.fresh(Sort::Int), Coding { window, is_open })
        };
        let codings = (0..3).map(coding).collect();
        Self {
            reals: (0..2 * usize::from(may_be_open))
                .map(|_| terms.fresh(Sort::Real))
                .collect(),
            cuts: (0..rng.u8(..4)).map(|_| half(&mut rng)).collect(),
            rng,
            terms,
            codings,
        }
    }

    fn number(&mut self, depth: u32) -> Term {
        let op = match self.rng.u8(..if depth == 0 { 3 } else { 10 }) {
            0 => return self.terms.number(self.rng.i32(-9..17), Sort::Int),
            1 | 2 => return self.codings[self.rng.usize(..3)].0,
            3 | 4 => Op::Add,
            5 => Op::Mul,
            6 => Op::IntDiv,
            7 => Op::Mod,
            _ => {
                let (condition, a, b) = (
                    self.formula(depth - 1),
                    self.number(depth - 1),
                    self.number(depth - 1),
                );
                return self.terms.ite(condition, a, b);
            }
        };
        let (a, mut b) = (self.number(depth - 1), self.number(depth - 1));
        if matches!(op, Op::IntDiv | Op::Mod) {
            let [zero, four] = [0, 4].map(|number| self.terms.number(number, Sort::Int));
            let is_zero = self.terms.equal(b, zero);
            b = self.terms.ite(is_zero, four, b);
        }
        self.terms.apply(op, &[a, b])
    }

    fn real(&mut self, depth: u32) -> Term {
        match self.rng.u8(..if depth == 0 { 2 } else { 4 }) {
            0 => self.terms.number(half(&mut self.rng), Sort::Real),
            1 => self.reals[self.rng.usize(..2)],
            choice => {
                let (c, a, b) = (
                    self.formula(depth - 1),
                    self.real(depth - 1),
                    self.real(depth - 1),
                );
                if choice == 2 {
                    self.terms.ite(c, a, b)
                } else {
                    self.terms.apply(Op::Add, &[a, b])
                }
            }
        }
    }

    fn formula(&mut self, depth: u32) -> Term {
        let choice = self.rng.usize(..if depth == 0 { 3 } else { 8 });
        let is_real = !self.reals.is_empty() && self.rng.u8(..4) == 0;
        let operands = [(); 2].map(|()| match choice {
            0..3 if is_real => self.real(depth),
            0..3 => self.number(depth),
            _ => self.formula(depth - 1),
        });
        let ops = [Op::Eq, Op::Le, Op::Lt, Op::And, Op::Or, Op::Implies, Op::Eq];
        match ops.get(choice) {
            Some(&op) => self.terms.apply(op, &operands),
            None => self.terms.not(operands[0]),
        }
    }

    /// Values that the codings allow, and their bits.
    fn point(&mut self) -> (Evaluator, FxHashMap<Bit, bool>) {
        let (mut values, mut bits) = (Evaluator::default(), FxHashMap::default());
        for (leaf, Coding { window, is_open }) in &self.codings {
            let (top, [below, above]) = (
                (1 << window.width) - 1,
                is_open.map(|open| 9 * i32::from(open)),
            );
            let offset = self.rng.i32(-below..=top + above);
            values.set(
                *leaf,
                Value::Number((&window.low + IBig::from(offset)).into()),
            );
            let code = IBig::from(offset.clamp(0, top)).unsigned_abs();
            bits.extend(
                window
                    .bits(*leaf)
                    .map(|bit| (bit, code.bit(bit.place as usize))),
            );
        }
        for &leaf in &self.reals {
            let value = half(&mut self.rng);
            let cell = self.cuts.cell_of(&value);
            assert_eq!(self.cuts.cell_of(&self.cuts.sample(cell)), cell);
            values.set(leaf, Value::Number(value));
            let cell_term = self.cuts.cell_term(&mut self.terms, leaf);
            assert_eq!(values.number(&self.terms, cell_term), cell.into());
            bits.extend(
                (self.cuts.window().bits(leaf)).map(|bit| (bit, cell >> bit.place & 1 == 1)),
            );
        }
        (values, bits)
    }
}

fn holds(circuit: &Circuit, root: Wire, mut pin: impl FnMut(Bit) -> bool) -> bool {
    let mut values = vec![true; circuit.size()];
    let read = |values: &[bool], wire: Wire| values[wire.index()] != wire.is_negated();
    for gate in circuit.cone(&[root], |_| false) {
        values[gate.index()] = match circuit.gate(gate) {
            Gate::True => true,
            Gate::Pin(bit) => pin(bit),
            Gate::Ite([c, a, b]) => read(&values, if read(&values, c) { a } else { b }),
        };
    }
    read(&values, root)
}

/// `open` gives the pin of a comparison, from that comparison's truth.
fn assert_wires_agree(may_be_open: bool, open: fn(bool) -> bool) {
    for seed in 0..600 {
        let (mut sample, mut circuit) = (Sample::new(seed, may_be_open), Circuit::default());
        let formula = sample.formula(3);
        let wire = Blaster::new(sample.codings.clone(), sample.cuts.clone()).wires(
            &sample.terms,
            &mut circuit,
            &[formula],
        )[0];
        for _ in 0..12 {
            let (mut values, bits) = sample.point();
            let pin = |bit| match bits.get(&bit) {
                Some(&value) => value,
                None if sample.terms.sort(bit.of) == Sort::Real => {
                    let cell = sample.cuts.cell_of(&values.number(&sample.terms, bit.of));
                    cell >> bit.place & 1 == 1
                }
                None => open(values.holds(&sample.terms, bit.of)),
            };
            let found = holds(&circuit, wire, pin);
            assert_eq!(found, values.holds(&sample.terms, formula), "seed {seed}");
        }
    }
}

#[test]
fn bounded_variables_leave_no_comparison_open() {
    assert_wires_agree(false, |truth| !truth);
}

#[test]
fn a_comparison_is_right_or_left_open_when_variables_leave_their_windows() {
    assert_wires_agree(true, |truth| truth);
}

#[test]
fn bounds_hold_in_every_model() {
    let mut bounded = 0;
    for seed in 0..1500 {
        let mut sample = Sample::new(seed, true);
        let (facts, number) = (
            [0, 0, 1].map(|depth| sample.formula(depth)),
            sample.number(3),
        );
        let mut bounds = Bounds::new(&sample.terms, [], &facts);
        for _ in 0..12 {
            let (mut values, _) = sample.point();
            if facts.iter().all(|&fact| values.holds(&sample.terms, fact)) {
                for term in sample.codings.iter().map(|&(leaf, _)| leaf).chain([number]) {
                    let (range, value) = (
                        bounds.of(&sample.terms, term),
                        values.number(&sample.terms, term).floor(),
                    );
                    assert_eq!(
                        range.hull(&Interval::new(value.clone(), value)),
                        range,
                        "seed {seed}"
                    );
                    bounded += usize::from(range != Interval::default());
                }
            }
        }
    }
    assert!(bounded > 1000, "{bounded}");
}
