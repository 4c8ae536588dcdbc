//! Random arithmetic, checked at random points.

use fastrand::Rng;

use super::{implicant, project};
use crate::contract::{Evaluator, Lineariser, Number, Op, Sort, Term, Terms, Trend, Value};

struct Random {
    rng: Rng,
    terms: Terms,
    variables: [Term; 4],
}

impl Random {
    fn new(seed: u64) -> Self {
        let mut terms = Terms::default();
        Self {
            rng: Rng::with_seed(seed),
            variables: [Sort::Int, Sort::Real, Sort::Int, Sort::Real].map(|sort| terms.fresh(sort)),
            terms,
        }
    }

    fn amount(&mut self, sort: Sort) -> Number {
        let parts = if sort == Sort::Real {
            self.rng.i32(1..4)
        } else {
            1
        };
        Number::from(self.rng.i32(-7..8)) / Number::from(parts)
    }

    fn point(&mut self) -> [(Term, Value); 4] {
        (self.variables).map(|variable| {
            (
                variable,
                Value::Number(self.amount(self.terms.sort(variable))),
            )
        })
    }

    fn number(&mut self, sort: Sort, depth: u32) -> Term {
        if depth == 0 {
            return self.variables[usize::from(sort == Sort::Real) + 2 * self.rng.usize(..2)];
        }
        let (a, b) = (self.number(sort, depth - 1), self.number(sort, 0));
        let amount = self.amount(sort);
        let constant = self.terms.number(amount, sort);
        let divisor = self
            .terms
            .number([2, 3, -2, 100][self.rng.usize(..4)], sort);
        let (op, operands) = match (self.rng.u8(..12), sort) {
            (0..3, _) => (Op::Add, vec![a, b]),
            (3..5, _) => (Op::Add, vec![a, constant]),
            (5..7, _) => (Op::Mul, vec![constant, a]),
            (7, _) => (Op::Ite, vec![self.comparison(0), a, b]),
            (8, Sort::Int) => (Op::Mod, vec![a, divisor]),
            (9, Sort::Int) => (Op::IntDiv, vec![a, divisor]),
            (10, Sort::Int) => (Op::Floor, vec![self.number(Sort::Real, depth - 1)]),
            (8..11, _) => (Op::ToReal, vec![self.number(Sort::Int, depth - 1)]),
            _ => (Op::Mul, vec![a, b]),
        };
        self.terms.apply(op, &operands)
    }

    fn comparison(&mut self, depth: u32) -> Term {
        let sort = if self.rng.bool() {
            Sort::Int
        } else {
            Sort::Real
        };
        let sides = [self.number(sort, depth), self.number(sort, depth / 2)];
        self.terms
            .apply([Op::Eq, Op::Le, Op::Lt][self.rng.usize(..3)], &sides)
    }
}

#[test]
fn normal_forms_keep_their_meaning() {
    for seed in 0..500 {
        let mut random = Random::new(seed);
        let atom = random.comparison(3);
        let literal = random.terms.signed(atom, seed % 2 == 0);
        let normal = random.terms.normalised(literal);
        for _ in 0..10 {
            let (mut point, terms) = (Evaluator::new(random.point()), &random.terms);
            assert_eq!(
                point.holds(terms, literal),
                point.holds(terms, normal),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn the_linear_cases_of_a_ratio_or_a_sign_mean_the_same() {
    for seed in 0..600 {
        let mut random = Random::new(seed);
        let (op, sort) = [
            (Op::Div, Sort::Real),
            (Op::IntDiv, Sort::Int),
            (Op::Mul, Sort::Real),
            (Op::Mul, Sort::Int),
        ][seed as usize % 4];
        let factors = [random.number(sort, 1), random.number(sort, 1)];
        let is_curved = |terms: &Terms, root| {
            let cone = terms.cone_until([root], |_| false);
            cone.into_iter().any(|term| terms.is_nonlinear(term))
        };
        let is_plain = !factors.iter().any(|&one| is_curved(&random.terms, one));
        let limit = match op {
            Op::Mul => Number::ZERO,
            _ => random.amount(sort),
        };
        let mut sides = [
            random.terms.apply(op, &factors),
            random.terms.number(limit, sort),
        ];
        random.rng.shuffle(&mut sides);
        let relation = [Op::Eq, Op::Le, Op::Lt][random.rng.usize(..3)];
        let atom = random.terms.apply(relation, &sides);
        let cases = Lineariser::default().apply(&mut random.terms, atom);
        assert!(!is_plain || !is_curved(&random.terms, cases), "seed {seed}");
        for _ in 0..40 {
            let (mut point, terms) = (Evaluator::new(random.point()), &random.terms);
            let truths = [atom, cases].map(|formula| point.holds(terms, formula));
            assert_eq!(truths[0], truths[1], "seed {seed}");
        }
    }
}

#[test]
fn a_projection_holds_in_its_model_and_its_choices_work_wherever_it_holds() {
    for seed in 0..1500 {
        let mut random = Random::new(seed);
        let start = random.point();
        let mut model = Evaluator::new(start.clone());
        let atoms = [0, 1, 2, 2].map(|depth| random.comparison(depth));
        let formulas = atoms.map(|atom| model.pinned(&mut random.terms, atom));
        let chosen = random.variables[..1 + seed as usize % 3].to_vec();
        let cube = implicant(
            &mut random.terms,
            &mut model,
            &formulas,
            |_| true,
            |_| false,
        );
        let projection = project(&mut random.terms, &mut model, cube, &chosen);
        let region = random.terms.and(projection.cube);
        assert!(model.holds(&random.terms, region), "seed {seed}");
        assert!(
            chosen
                .iter()
                .all(|&variable| !random.terms.contains(region, variable)),
            "seed {seed}"
        );
        for mut point in Vec::from_iter((0..8).map(|_| random.point()).chain([start])) {
            let terms = &random.terms;
            if Evaluator::new(point.clone()).holds(terms, region) {
                for (at, &choice) in projection.choices.iter().enumerate() {
                    point[at].1 = Evaluator::new(point.clone()).value(terms, choice).clone();
                    assert!(terms.sort(choice) == Sort::Real || point[at].1.number().is_int());
                }
                let mut played = Evaluator::new(point);
                assert!(
                    formulas.iter().all(|&f| played.holds(terms, f)),
                    "seed {seed}"
                );
            }
        }
    }
}

#[test]
fn a_trend_predicts_every_step_up_to_its_horizon() {
    for seed in 0..500 {
        let mut random = Random::new(seed);
        let term = if seed % 2 == 0 {
            random.comparison(2)
        } else {
            random.number(Sort::Int, 3)
        };
        let lines: Vec<_> = (random.point().into_iter().zip(random.point()))
            .map(|((leaf, value), (_, slope))| {
                (
                    leaf,
                    Value::Number(value.number() * Number::from(9)),
                    slope.number().clone(),
                )
            })
            .collect();
        let mut trend = Trend::new(lines.clone());
        let (value, slope) = trend.line(&random.terms, term);
        for time in (0..20)
            .map(Number::from)
            .filter(|t| trend.horizon.as_ref().is_none_or(|end| t <= end))
        {
            let moved = lines
                .iter()
                .map(|(leaf, v, by)| (*leaf, Value::Number(v.number() + by * &time)));
            let actual = Evaluator::new(moved).value(&random.terms, term).clone();
            assert_eq!(actual.is_true(), value.is_true(), "seed {seed}");
            assert_eq!(
                *actual.number(),
                value.number() + &slope * &time,
                "seed {seed}"
            );
        }
    }
}
