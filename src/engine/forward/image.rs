//! Where one step can lead from a box of states, by interval propagation and case splits.

use rustc_hash::FxHashMap;

use super::cell::Cell;
use super::range::Range;
use crate::contract::{Linear, Node, Number, Op, Sort, Term, Terms, Value};

/// How often facts are passed up and down the terms in one case.
const ROUNDS: usize = 4;
/// The limits for one box: on its cases, and on those times the cells.
const MOST_CASES: usize = 200;
const MOST_WORK: usize = 50_000;

/// A range for each register.
pub type StateBox = Vec<Range>;

#[derive(Default)]
pub struct Image {
    cells: Vec<(Cell, Sort)>,
    numbers: FxHashMap<Term, usize>,
    registers: Vec<usize>,
    stored: Vec<usize>,
    facts: Vec<usize>,
    /// The truth values to split on.
    conditions: Vec<usize>,
    /// How many cells have been visited.
    pub work: usize,
}

impl Image {
    /// The step in which `facts` hold, and the `registers` come to hold `stored`.
    pub fn new(terms: &Terms, registers: &[Term], stored: &[Term], facts: &[Term]) -> Self {
        let mut this = Self::default();
        let mut cells = |roots: &[Term]| roots.iter().map(|&t| this.cell(terms, t)).collect();
        (this.registers, this.stored, this.facts) = (cells(registers), cells(stored), cells(facts));
        let flags = this
            .stored
            .iter()
            .filter(|&&at| this.cells[at].1 == Sort::Bool);
        this.conditions.extend(flags);
        this.conditions.sort_unstable();
        this
    }

    fn add(&mut self, cell: Cell, sort: Sort) -> usize {
        self.cells.push((cell, sort));
        self.cells.len() - 1
    }

    fn sum(&mut self, terms: &Terms, linear: Linear) -> usize {
        let sort = if linear.is_integer(terms) {
            Sort::Int
        } else {
            Sort::Real
        };
        let parts = linear.coefficients.into_iter();
        let parts = parts
            .map(|(atom, factor)| (factor, self.cell(terms, atom)))
            .collect();
        self.add(Cell::Sum(linear.constant, parts), sort)
    }

    fn not(&mut self, cell: usize) -> usize {
        self.add(
            Cell::Sum(Number::ONE, vec![(Number::NEG_ONE, cell)]),
            Sort::Bool,
        )
    }

    fn cell(&mut self, terms: &Terms, term: Term) -> usize {
        if let Some(&known) = self.numbers.get(&term) {
            return known;
        }
        let cell = match terms.node(term) {
            Node::Constant(Value::Bool(value), _) => Cell::Fixed(Range::of_truth(Some(*value))),
            Node::Constant(value, _) => Cell::Fixed(Range::point(value.number().clone())),
            Node::First | Node::Variable(..) => Cell::Free,
            _ if let Some((difference, relation)) = Linear::comparison(terms, term) => {
                Cell::Compare(self.sum(terms, difference), relation)
            }
            Node::Apply(op, operands, _) => self.apply(terms, term, *op, operands),
        };
        let number = self.add(cell, terms.sort(term));
        self.numbers.insert(term, number);
        number
    }

    fn apply(&mut self, terms: &Terms, term: Term, op: Op, operands: &[Term]) -> Cell {
        let linear = Linear::of(terms, term);
        if !linear.coefficients.contains_key(&term) {
            return Cell::Sum(Number::ZERO, vec![(Number::ONE, self.sum(terms, linear))]);
        } else if let Some(exact) = Linear::unrounded(terms, term) {
            return Cell::Floor(self.sum(terms, exact));
        }
        let cells: Vec<usize> = operands.iter().map(|&t| self.cell(terms, t)).collect();
        let divisor = operands.get(1).and_then(|&t| terms.as_number(t));
        match (op, &cells[..]) {
            (Op::Not, &[a]) => Cell::Sum(Number::ONE, vec![(Number::NEG_ONE, a)]),
            (Op::And | Op::Or, _) => Cell::Junction(op == Op::Or, cells),
            (Op::Implies, &[a, b]) => {
                self.conditions.push(a);
                Cell::Junction(true, vec![self.not(a), b])
            }
            (Op::Eq, &[a, b]) => Cell::Ite([a, b, self.not(b)]),
            (Op::Ite, &[condition, a, b]) => {
                self.conditions.push(condition);
                Cell::Ite([condition, a, b])
            }
            (Op::Mul, &[a, b]) => Cell::Product([a, b]),
            (Op::Mod, &[a, _]) if let Some(divisor) = divisor.filter(|&d| *d > Number::ZERO) => {
                let exact = Cell::Sum(Number::ZERO, vec![(Number::ONE / divisor, a)]);
                let exact = self.add(exact, Sort::Real);
                let quotient = self.add(Cell::Floor(exact), Sort::Int);
                let rest = Cell::Sum(Number::ZERO, vec![(Number::ONE, a), (-divisor, quotient)]);
                let range = Range::point(0).hull(&Range::point(divisor - Number::ONE));
                Cell::Within(self.add(rest, Sort::Int), range)
            }
            _ => Cell::Free,
        }
    }

    /// Boxes that cover the successors of `from`. `None` if there are too many cases.
    pub fn of(&mut self, from: &[Range]) -> Option<Vec<StateBox>> {
        let unknown = |(_, sort): &(Cell, Sort)| match sort {
            Sort::Bool => Range::of_truth(None),
            _ => Range::default(),
        };
        let mut values: Vec<Range> = self.cells.iter().map(unknown).collect();
        for (&register, range) in self.registers.iter().zip(from) {
            values[register] = range.clone();
        }
        (self.facts.iter()).for_each(|&fact| values[fact] = Range::point(1));
        let (mut cases, mut boxes) = (vec![values], Vec::new());
        for _ in 0..MOST_CASES.min(MOST_WORK / (self.cells.len() + 1)) {
            let Some(mut values) = cases.pop() else {
                return Some(boxes);
            };
            if self.propagate(&mut values).is_none() {
                continue;
            }
            let Some(&open) = self
                .conditions
                .iter()
                .find(|&&c| values[c].as_truth().is_none())
            else {
                boxes.push(
                    self.stored
                        .iter()
                        .map(|&at| values[at].clone().rounded())
                        .collect(),
                );
                continue;
            };
            for value in [1, 0] {
                values[open] = Range::point(value);
                cases.push(values.clone());
            }
        }
        None
    }

    /// `None` if the case cannot arise.
    fn propagate(&mut self, values: &mut [Range]) -> Option<()> {
        for _ in 0..ROUNDS {
            self.work += self.cells.len();
            // A cell has news for its operands only if it knows more than they imply.
            let mut has_news = Vec::with_capacity(values.len());
            for (at, (cell, _)) in self.cells.iter().enumerate() {
                let range = cell.upwards(values);
                has_news.push(!values[at].contains(&range));
                self.narrow(values, at, range)?;
            }
            let mut changed = false;
            for (at, (cell, _)) in self.cells.iter().enumerate().rev() {
                if has_news[at] {
                    let is_whole = |at: usize| self.cells[at].1 != Sort::Real;
                    for (operand, range) in cell.downwards(&values[at], values, is_whole) {
                        let narrowed = self.narrow(values, operand, range)?;
                        has_news[operand] |= narrowed;
                        changed |= narrowed;
                    }
                }
            }
            if !changed {
                break;
            }
        }
        Some(())
    }

    fn narrow(&self, values: &mut [Range], at: usize, range: Range) -> Option<bool> {
        let is_real = self.cells[at].1 == Sort::Real;
        let changed = values[at].narrow(if is_real { range } else { range.whole() });
        (!values[at].is_empty()).then_some(changed)
    }
}
