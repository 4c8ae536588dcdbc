//! Translates formulas into a circuit.
//!
//! An integer variable is a few bits. Where it can leave its window, the code at that end stands
//! for all the values beyond too. A real is the number of its cell. A comparison that this leaves
//! open becomes a pin of its own. So each model of a formula gives values to the pins that satisfy
//! its wire.

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::word::Word;
use super::{Circuit, Wire};
use crate::contract::{Bit, Cuts, Interval, Node, Op, Sort, Term, Terms, Window};

/// A product or quotient of wider words is left open, since its circuit would be huge.
const WIDEST: usize = 260;
/// In a larger circuit, every further number is.
const MOST_GATES: usize = 2_000_000;

/// How an integer variable is written in bits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Coding {
    pub window: Window,
    /// Whether the variable can lie below its window, and above it.
    pub is_open: [bool; 2],
}

impl Coding {
    pub fn new(window: &Window, values: &Interval) -> Self {
        Self {
            window: window.clone(),
            is_open: [
                values.low.as_ref().is_none_or(|low| *low < window.low),
                values
                    .high
                    .as_ref()
                    .is_none_or(|high| *high > window.high()),
            ],
        }
    }
}

/// A number that equals `word`, except that it may be any less where `less` holds, and any more
/// where `more` holds.
#[derive(Clone)]
struct Estimate {
    word: Word,
    less: Wire,
    more: Wire,
}

impl Estimate {
    fn new(word: Word, is_unknown: Wire) -> Self {
        Self {
            word,
            less: is_unknown,
            more: is_unknown,
        }
    }

    fn unknown() -> Self {
        Self::new(Word::constant(IBig::ZERO), Wire::TRUE)
    }

    fn as_constant(&self) -> Option<&IBig> {
        let is_exact = self.less == Wire::FALSE && self.more == Wire::FALSE;
        (is_exact && self.word.width() == 0).then_some(&self.word.low)
    }
}

#[derive(Default)]
pub struct Blaster {
    codings: FxHashMap<Term, Coding>,
    cuts: Cuts,
    wires: FxHashMap<Term, Wire>,
    numbers: FxHashMap<Term, Estimate>,
}

impl Blaster {
    /// Nothing is known of an integer variable without a coding.
    pub fn new(codings: impl IntoIterator<Item = (Term, Coding)>, cuts: Cuts) -> Self {
        Self {
            codings: codings.into_iter().collect(),
            cuts,
            ..Self::default()
        }
    }

    pub fn wires(&mut self, terms: &Terms, circuit: &mut Circuit, roots: &[Term]) -> Vec<Wire> {
        let known = |term| self.wires.contains_key(&term) || self.numbers.contains_key(&term);
        for term in terms.cone_until(roots.iter().copied(), known) {
            match terms.sort(term) {
                Sort::Bool => _ = self.wires.insert(term, self.formula(terms, circuit, term)),
                _ if circuit.size() > MOST_GATES => {
                    _ = self.numbers.insert(term, Estimate::unknown())
                }
                Sort::Int => _ = self.numbers.insert(term, self.number(terms, circuit, term)),
                Sort::Real => _ = self.numbers.insert(term, self.cell(terms, circuit, term)),
            }
        }
        roots.iter().map(|root| self.wires[root]).collect()
    }

    fn formula(&self, terms: &Terms, c: &mut Circuit, term: Term) -> Wire {
        let wire = |operand: &Term| self.wires[operand];
        let (op, operands) = match terms.node(term) {
            Node::Constant(value, _) => return Wire::constant(value.is_true()),
            Node::First | Node::Variable(..) => return c.pin(Bit::truth(term)),
            Node::Apply(op, operands, _) => (*op, &operands[..]),
        };
        match (op, operands) {
            (Op::Not, [a]) => !wire(a),
            (Op::And, _) => c.all(operands.iter().map(wire)),
            (Op::Or, _) => c.any(operands.iter().map(wire)),
            (Op::Implies, [a, b]) => c.or(!wire(a), wire(b)),
            (Op::Ite, [condition, a, b]) => c.ite(wire(condition), wire(a), wire(b)),
            (Op::Eq, [a, b]) if terms.sort(*a) == Sort::Bool => !c.xor(wire(a), wire(b)),
            (Op::Eq | Op::Le | Op::Lt, [a, b]) => {
                let (is_real, a, b) = (
                    terms.sort(*a) == Sort::Real,
                    &self.numbers[a],
                    &self.numbers[b],
                );
                let (value, mut is_open) = compare(c, op, a, b);
                if is_real {
                    let share_a_cell = c.equal(&a.word, &b.word);
                    let share_a_gap = c.and(share_a_cell, !a.word.is_odd());
                    is_open = c.or(is_open, share_a_gap);
                }
                if is_open == Wire::FALSE {
                    return value;
                }
                let own = c.pin(Bit::truth(term));
                c.ite(is_open, own, value)
            }
            _ => c.pin(Bit::truth(term)),
        }
    }

    fn number(&self, terms: &Terms, c: &mut Circuit, term: Term) -> Estimate {
        let number = |operand: &Term| &self.numbers[operand];
        if let Some(value) = terms.as_number(term) {
            return Estimate::new(Word::constant(value.floor()), Wire::FALSE);
        } else if let Some(coding) = self.codings.get(&term) {
            return variable(c, term, coding);
        }
        match (terms.op(term), terms.operands(term)) {
            (Some(Op::Ite), &[condition, a, b]) => self.either(c, [condition, a, b]),
            (Some(Op::Add), [first, others @ ..]) => {
                (others.iter().map(number)).fold(number(first).clone(), |a, b| Estimate {
                    word: c.add(&a.word, &b.word),
                    less: c.or(a.less, b.less),
                    more: c.or(a.more, b.more),
                })
            }
            (Some(op @ (Op::Mul | Op::IntDiv | Op::Mod)), [a, b]) => {
                product_or_quotient(c, op, number(a), number(b))
            }
            _ => Estimate::unknown(),
        }
    }

    /// The cell of a real term. That of a sum or product has pins of its own, like a variable's.
    fn cell(&self, terms: &Terms, c: &mut Circuit, term: Term) -> Estimate {
        let word = match terms.node(term) {
            Node::Constant(value, _) => Word::constant(self.cuts.cell_of(value.number()).into()),
            Node::Apply(Op::Ite, parts, _) => {
                return self.either(c, [parts[0], parts[1], parts[2]]);
            }
            _ => {
                let code = self.cuts.window().bits(term).map(|bit| c.pin(bit));
                let (code, last) = (
                    Word::new(IBig::ZERO, code.collect()),
                    Word::constant(self.cuts.last_cell().into()),
                );
                let is_cell = c.below(&code, &last);
                c.select(is_cell, &code, &last)
            }
        };
        Estimate::new(word, Wire::FALSE)
    }

    fn either(&self, c: &mut Circuit, [condition, a, b]: [Term; 3]) -> Estimate {
        let (condition, a, b) = (self.wires[&condition], &self.numbers[&a], &self.numbers[&b]);
        Estimate {
            word: c.select(condition, &a.word, &b.word),
            less: c.ite(condition, a.less, b.less),
            more: c.ite(condition, a.more, b.more),
        }
    }
}

fn variable(c: &mut Circuit, leaf: Term, Coding { window, is_open }: &Coding) -> Estimate {
    let code: Vec<Wire> = window.bits(leaf).map(|bit| c.pin(bit)).collect();
    let is_least = !c.any(code.iter().copied());
    let is_greatest = c.all(code.iter().copied());
    Estimate {
        word: Word::new(window.low.clone(), code),
        less: c.and(Wire::constant(is_open[0]), is_least),
        more: c.and(Wire::constant(is_open[1]), is_greatest),
    }
}

/// What the words say, and where the numbers might say otherwise.
fn compare(c: &mut Circuit, op: Op, a: &Estimate, b: &Estimate) -> (Wire, Wire) {
    let (may_fall, may_rise) = (c.or(a.less, b.more), c.or(a.more, b.less));
    let value = match op {
        Op::Lt => c.below(&a.word, &b.word),
        Op::Le => !c.below(&b.word, &a.word),
        _ => c.equal(&a.word, &b.word),
    };
    if op != Op::Eq || may_fall == may_rise {
        return (value, c.ite(value, may_rise, may_fall));
    }
    let (is_below, may_move) = (c.below(&a.word, &b.word), c.or(may_fall, may_rise));
    let may_meet = c.ite(is_below, may_rise, may_fall);
    (value, c.ite(value, may_move, may_meet))
}

fn product_or_quotient(c: &mut Circuit, op: Op, a: &Estimate, b: &Estimate) -> Estimate {
    if a.word.width() + b.word.width() > WIDEST {
        return Estimate::unknown();
    } else if op == Op::Mul && a.as_constant().is_some() && b.as_constant().is_none() {
        return product_or_quotient(c, op, b, a);
    }
    let word = if op == Op::Mul {
        c.multiply(&a.word, &b.word)
    } else {
        let [quotient, remainder] = c.divide(&a.word, &b.word);
        if op == Op::Mod { remainder } else { quotient }
    };
    let [less, more] = match b.as_constant() {
        Some(factor) if op != Op::Mod && *factor > IBig::ZERO => [a.less, a.more],
        Some(factor) if op != Op::Mod && *factor < IBig::ZERO => [a.more, a.less],
        _ => {
            let is_zero = c.equal(&b.word, &Word::constant(IBig::ZERO));
            let is_undefined = c.and(Wire::constant(op != Op::Mul), is_zero);
            [c.any([a.less, a.more, b.less, b.more, is_undefined]); 2]
        }
    };
    Estimate { word, less, more }
}
