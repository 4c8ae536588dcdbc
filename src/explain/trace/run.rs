//! A run with every variable's value, and its replay by the evaluator.

use super::Table;
use crate::contract::{Evaluator, Number, Term, Terms, Trend, Value};

/// All steps but the last have outputs.
#[derive(Default)]
pub struct Run {
    pub stretches: Vec<Stretch>,
    /// What the environment aimed for on the way.
    pub aims: Vec<Term>,
    /// Whether the component could have lasted any given time, though not for ever.
    pub could_delay: bool,
}

/// Some steps that are played `rounds` times, with a fixed change from round to round.
pub struct Stretch {
    pub frames: Vec<Frame>,
    pub rounds: u64,
}

/// Each leaf's value in the first round, and its change per round.
#[derive(Clone)]
pub struct Frame(pub Vec<(Term, Value, Number)>);

impl Frame {
    pub fn still(terms: &Terms, leaves: &[Term], values: &mut Evaluator) -> Self {
        Self(
            leaves
                .iter()
                .map(|&l| (l, values.value(terms, l).clone(), Number::ZERO))
                .collect(),
        )
    }

    /// The frame that starts `rounds` later.
    pub fn after(&self, rounds: u64) -> Self {
        let moved = |value: &Value, slope: &Number| match value {
            Value::Number(number) => Value::Number(number + slope * Number::from(rounds)),
            Value::Bool(_) => value.clone(),
        };
        Self(
            self.0
                .iter()
                .map(|(leaf, v, slope)| (*leaf, moved(v, slope), slope.clone()))
                .collect(),
        )
    }

    pub fn values(&self) -> Evaluator {
        Evaluator::new(self.0.iter().map(|(leaf, value, _)| (*leaf, value.clone())))
    }

    pub fn trend(&self) -> Trend {
        Trend::new(self.0.iter().cloned())
    }
}

impl Stretch {
    /// For how many rounds the steps are legal, meet the guarantees and the frames' `extra`
    /// formulas, and lead into each other. `None` is for ever.
    pub fn valid_rounds(&self, terms: &Terms, table: &Table, extra: &[Term]) -> Option<Number> {
        let wrapped = self.frames[0].after(1);
        let following = self.frames[1..].iter().chain([&wrapped]);
        let mut horizons = Vec::new();
        for (at, (frame, following)) in self.frames.iter().zip(following).enumerate() {
            let (mut now, mut then) = (frame.trend(), following.trend());
            let mut required = table.step.clauses().chain(extra.get(at).copied());
            let mut stored = table.step.next.iter();
            if now.holds(terms, Term::FIRST)
                || !required.all(|formula| now.holds(terms, formula))
                || !stored
                    .all(|(&register, &next)| now.line(terms, next) == then.line(terms, register))
            {
                return Some(Number::ZERO);
            }
            horizons.extend(now.horizon);
        }
        horizons.into_iter().min().map(|last| last + Number::ONE)
    }
}

impl Run {
    pub fn push(&mut self, terms: &Terms, table: &Table, values: &mut Evaluator) {
        self.stretches.push(Stretch {
            frames: vec![Frame::still(terms, &table.leaves, values)],
            rounds: 1,
        });
    }

    pub fn length(&self) -> u64 {
        self.stretches
            .iter()
            .map(|s| s.rounds * s.frames.len() as u64)
            .sum()
    }

    /// Each step's number and values. Of a stretch, only the rounds that are `shown`.
    pub fn steps(&self, shown: impl Fn(&Stretch) -> Vec<u64>) -> Vec<(u64, Evaluator)> {
        let (mut steps, mut start) = (Vec::new(), 0);
        for stretch in &self.stretches {
            let period = stretch.frames.len() as u64;
            for round in shown(stretch) {
                let frames = stretch
                    .frames
                    .iter()
                    .map(|frame| frame.after(round).values());
                steps.extend((start + round * period..).zip(frames));
            }
            start += stretch.rounds * period;
        }
        steps
    }

    /// The steps of each stretch's first and last round.
    pub fn outline(&self) -> Vec<(u64, Evaluator)> {
        self.steps(|stretch| {
            Vec::from_iter(std::collections::BTreeSet::from([0, stretch.rounds - 1]))
        })
    }

    /// Whether every step is legal and follows from the one before, and all but the last meet
    /// the guarantees. No solver has a say in this.
    pub fn replays(&self, terms: &Terms, table: &Table) -> bool {
        let repeats = |stretch: &Stretch| {
            (stretch.valid_rounds(terms, table, &[]))
                .is_none_or(|valid| valid >= Number::from(stretch.rounds))
        };
        let mut expected: Option<(u64, Evaluator)> = None;
        let last = self.length() - 1;
        self.stretches
            .iter()
            .filter(|stretch| stretch.rounds > 1)
            .all(repeats)
            && self.outline().into_iter().all(|(number, mut values)| {
                let follows = (expected.take().filter(|&(due, _)| due == number)).is_none_or(
                    |(_, mut state)| {
                        (table.step.next.keys())
                            .all(|&r| state.value(terms, r) == values.value(terms, r))
                    },
                );
                expected = Some((number + 1, table.successor(terms, &mut values)));
                follows
                    && values.holds(terms, Term::FIRST) == (number == 0)
                    && table
                        .step
                        .assumptions
                        .iter()
                        .all(|&a| values.holds(terms, a))
                    && (number == last || table.step.goals().all(|g| values.holds(terms, g)))
            })
    }
}
