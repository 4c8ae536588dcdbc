//! Model-based projection: removes variables from a cube, and says how to choose them.

mod bounds;

use dashu_base::Abs;
use rustc_hash::FxHashMap;

use super::without_implied;
use crate::contract::{
    Evaluator, Linear, Number, Op, Relation, Sort, Substitution, Term, Terms, Value,
};

/// Up to this modulus a variable is split by its remainder. Above it, by its quotient.
const SMALL_MODULUS: u32 = 64;

pub struct Projection {
    /// Holds in the model. Wherever it holds, `choices` satisfy the original cube.
    pub cube: Vec<Term>,
    /// A term for each variable, in the order given. It reads only earlier ones of them.
    pub choices: Vec<Term>,
}

/// `cube` must hold in `model`, and have `variables` under no `ite` or connective.
pub fn project(
    terms: &mut Terms,
    model: &mut Evaluator,
    cube: Vec<Term>,
    variables: &[Term],
) -> Projection {
    eliminate_all(terms, model, cube, variables, false)
}

/// Choices without cases, which need satisfy the cube only at the model. At most one of the
/// variables may be a number.
pub fn plain_choices(
    terms: &mut Terms,
    model: &mut Evaluator,
    cube: Vec<Term>,
    variables: &[Term],
) -> Vec<Term> {
    eliminate_all(terms, model, cube, variables, true).choices
}

fn eliminate_all(
    terms: &mut Terms,
    model: &mut Evaluator,
    mut cube: Vec<Term>,
    variables: &[Term],
    tightest_only: bool,
) -> Projection {
    let places: FxHashMap<Term, usize> = variables.iter().copied().zip(1..).collect();
    // Each literal waits with the last of its variables. Place 0 is for those with none.
    let mut waiting = vec![Vec::new(); variables.len() + 1];
    let mut choices = Vec::new();
    loop {
        for literal in cube {
            let leaves = terms.leaves([literal]);
            let place = leaves.iter().filter_map(|leaf| places.get(leaf)).max();
            waiting[place.map_or(0, |&place| place)].push(literal);
        }
        let place = variables.len() - choices.len();
        let literals = without_implied(terms, std::mem::take(&mut waiting[place]));
        if place == 0 {
            choices.reverse();
            return Projection {
                cube: literals,
                choices,
            };
        }
        let mut elimination = Elimination {
            terms,
            model,
            literals,
            tightest_only,
        };
        choices.push(elimination.eliminate(variables[place - 1], 2));
        cube = elimination.literals;
    }
}

struct Elimination<'a> {
    terms: &'a mut Terms,
    model: &'a mut Evaluator,
    literals: Vec<Term>,
    /// Whether to ignore all bounds but those that are tightest in the model.
    tightest_only: bool,
}

impl Elimination<'_> {
    fn eliminate(&mut self, x: Term, splits_left: u32) -> Term {
        if self.terms.sort(x) == Sort::Bool || self.literals.is_empty() {
            return self.pin(x);
        }
        if let Some(solution) = self.solve_equation(x) {
            return solution;
        }
        while let Some(atom) = self.obstacle(x) {
            let operands = self.terms.operands(atom);
            let divisor = operands.get(1).and_then(|&t| self.terms.as_number(t));
            let divisor = divisor.filter(|n| !n.is_zero()).cloned();
            let is_integer = self.terms.sort(x) == Sort::Int;
            match (self.terms.op(atom), divisor) {
                (Some(Op::Mod | Op::IntDiv), Some(divisor))
                    if is_integer && splits_left > 0 && is_small(&divisor) =>
                {
                    return self.split_by_remainder(x, &divisor, splits_left);
                }
                (Some(Op::Mod | Op::IntDiv), Some(divisor)) => self.fix_quotient(atom, &divisor),
                (Some(Op::Floor), _) => self.fix_quotient(atom, &Number::ONE),
                _ if splits_left > 0
                    && let Some(choice) = self.solve_through(x, atom, splits_left) =>
                {
                    return choice;
                }
                _ => return self.pin(x),
            }
        }
        self.solve_equation(x)
            .unwrap_or_else(|| self.combine_bounds(x))
    }

    fn pin(&mut self, x: Term) -> Term {
        let value = self.model.constant(self.terms, x);
        self.replace(x, value);
        value
    }

    fn replace(&mut self, old: Term, new: Term) {
        let mut substitution = Substitution::from_iter([(old, new)]);
        for literal in &mut self.literals {
            let replaced = substitution.apply(self.terms, *literal);
            *literal = self.terms.normalised(replaced);
        }
    }

    fn require(&mut self, difference: &Linear, relation: Relation) {
        self.literals.push(difference.compare(self.terms, relation));
    }

    fn hides(&self, linear: &Linear, x: Term) -> Option<Term> {
        (linear.coefficients.keys().copied()).find(|&a| a != x && self.terms.contains(a, x))
    }

    /// An atom that keeps the cube from being linear in `x`.
    fn obstacle(&self, x: Term) -> Option<Term> {
        (self.literals.iter()).find_map(|&literal| match Linear::comparison(self.terms, literal) {
            Some((difference, _)) => self.hides(&difference, x),
            None => self.terms.contains(literal, x).then_some(literal),
        })
    }

    fn solve_equation(&mut self, x: Term) -> Option<Term> {
        let sort = self.terms.sort(x);
        let is_plain = |solution: &Linear| sort == Sort::Real || solution.is_integer(self.terms);
        let solution = (self.literals.iter())
            .filter_map(|&literal| Linear::comparison(self.terms, literal))
            .filter(|(difference, relation)| {
                *relation == Relation::Equal && self.hides(difference, x).is_none()
            })
            .filter_map(|(difference, _)| difference.solved_for(x))
            .min_by_key(|solution| (!is_plain(solution), solution.coefficients.len()))?;
        if is_plain(&solution) {
            let solution = solution.to_term(self.terms, sort);
            self.replace(x, solution);
            return Some(solution);
        }
        for literal in &mut self.literals {
            if let Some((mut difference, relation)) = Linear::comparison(self.terms, *literal)
                && let Some(coefficient) = difference.coefficients.remove(&x)
            {
                *literal = (difference.plus(&coefficient, &solution)).compare(self.terms, relation);
            }
        }
        let rounded = solution.floor(self.terms);
        let excess = self.fractional_part(&solution, &rounded);
        self.require(&excess, Relation::Equal);
        let rounded = rounded.to_term(self.terms, sort);
        self.replace(x, rounded);
        Some(rounded)
    }

    /// Something that is zero just when `exact` is whole: a remainder, where there can be one.
    fn fractional_part(&mut self, exact: &Linear, rounded: &Linear) -> Linear {
        let numbers = exact.coefficients.values().chain([&exact.constant]);
        let modulus = numbers.fold(Number::ONE, |modulus, number| {
            Number::from((number * &modulus).denominator().clone()) * modulus
        });
        let mut dividend = exact.times(&modulus);
        if dividend.coefficients.values().next() < Some(&Number::ZERO) {
            dividend = dividend.negated();
        }
        if dividend.is_integer(self.terms) {
            dividend.modulo(self.terms, &modulus)
        } else {
            exact.clone().minus(rounded)
        }
    }

    /// Writes `x` as `divisor · y + r`, with the model's `r`, which frees it from that division.
    fn split_by_remainder(&mut self, x: Term, divisor: &Number, splits_left: u32) -> Term {
        let value = self.model.number(self.terms, x);
        let quotient = Number::from((&value / divisor).floor());
        let y = self.terms.fresh(Sort::Int);
        let split = (Linear::atom(y).times(divisor)).shifted(value - &quotient * divisor);
        let split = split.to_term(self.terms, Sort::Int);
        self.model.set(y, Value::Number(quotient));
        self.replace(x, split);
        for atom in self.terms.cone(self.literals.iter().copied()) {
            let (Some(op @ (Op::Mod | Op::IntDiv)), &[dividend, by]) =
                (self.terms.op(atom), self.terms.operands(atom))
            else {
                continue;
            };
            if self.terms.as_number(by) == Some(divisor) && self.terms.contains(dividend, y) {
                let dividend = Linear::of(self.terms, dividend);
                let freed = match op {
                    Op::Mod => dividend.modulo(self.terms, divisor),
                    _ => dividend.times(&(Number::ONE / divisor)).floor(self.terms),
                };
                let freed = freed.to_term(self.terms, Sort::Int);
                self.replace(atom, freed);
            }
        }
        let choice = self.eliminate(y, splits_left - 1);
        self.terms.replace(split, y, choice)
    }

    /// If `x` is in just one factor of a product, or in the dividend of a quotient, it can give
    /// that `atom` any value. So the atom takes its place as the variable.
    fn solve_through(&mut self, x: Term, atom: Term, splits_left: u32) -> Option<Term> {
        let (part, other, inverse) = match (self.terms.op(atom)?, self.terms.operands(atom)) {
            (Op::Mul, &[a, b]) if self.terms.contains(a, x) => (a, b, Op::Div),
            (Op::Mul, &[a, b]) => (b, a, Op::Div),
            (Op::Div, &[a, b]) => (a, b, Op::Mul),
            _ => return None,
        };
        let part = Linear::of(self.terms, part);
        if self.terms.sort(x) != Sort::Real
            || self.terms.contains(other, x)
            || self.hides(&part, x).is_some()
            || self.model.number(self.terms, other).is_zero()
        {
            return None;
        }
        let y = self.terms.fresh(Sort::Real);
        let undone = self.terms.apply(inverse, &[y, other]);
        let solution = part.minus(&Linear::atom(undone)).solved_for(x)?;
        let value = self.model.value(self.terms, atom).clone();
        self.model.set(y, value);
        self.replace(atom, y);
        self.require(&Linear::of(self.terms, other), Relation::Unequal);
        let solution = solution.to_term(self.terms, Sort::Real);
        self.replace(x, solution);
        let choice = self.eliminate(y, splits_left - 1);
        Some(self.terms.replace(solution, y, choice))
    }

    /// Keeps a `div`, `mod` or `floor` in the model's period, where it is linear.
    fn fix_quotient(&mut self, atom: Term, divisor: &Number) {
        let dividend = Linear::of(self.terms, self.terms.operands(atom)[0]);
        let size = divisor.clone().abs();
        let start = Number::from((dividend.value(self.terms, self.model) / &size).floor()) * &size;
        let remainder = dividend.shifted(-&start);
        let linear = match self.terms.op(atom) {
            Some(Op::Mod) => remainder.clone(),
            _ => Linear::number(start / divisor),
        };
        let linear = linear.to_term(self.terms, Sort::Int);
        self.replace(atom, linear);
        self.require(&remainder.negated(), Relation::AtMost);
        self.require(&remainder.shifted(-size), Relation::Below);
    }
}

fn is_small(divisor: &Number) -> bool {
    Number::ZERO < *divisor && *divisor <= Number::from(SMALL_MODULUS)
}
