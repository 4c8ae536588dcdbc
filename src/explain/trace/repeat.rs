//! Stretches of a run that come again and again, with a fixed change from round to round.

use super::Table;
use super::run::{Frame, Run, Stretch, steps};
use crate::contract::{Evaluator, Number, Term, Terms, Trend, Value};
use crate::solver::{Attempt, Stop};

/// More steps than this are not counted, and stand for any number.
pub const ENDLESS: u64 = 1 << 56;
const LONGEST_BODY: usize = 16;

#[derive(Clone)]
pub struct Repeat {
    /// The first round.
    pub body: Vec<Stretch>,
    /// At least 2.
    pub rounds: u64,
    /// For each frame in the body, how much each of its values changes in a round.
    slopes: Vec<Vec<Number>>,
}

impl Run {
    /// If the latest steps repeat, plays them for as long as that works, and returns the last.
    pub fn skip_ahead(&mut self, terms: &Terms, table: &Table) -> Attempt<Option<Evaluator>> {
        let count = self.stretches.len();
        for size in 1..=LONGEST_BODY.min(count / 2) {
            let (older, newer) = self.stretches[count - 2 * size..].split_at(size);
            let mut repeat = Repeat {
                body: newer.to_vec(),
                rounds: 2,
                slopes: Vec::new(),
            };
            if add_slopes(&mut repeat.slopes, older, newer).is_none() {
                continue;
            }
            repeat.rounds = repeat.valid_rounds(terms, table);
            if repeat.rounds > 2 {
                if repeat
                    .rounds
                    .saturating_mul(repeat.period())
                    .saturating_add(self.length())
                    >= ENDLESS
                {
                    return Err(Stop::solver("the trace has too many steps to count"));
                }
                let last = steps(&repeat.round(repeat.rounds - 1), 0, true).pop();
                self.stretches.truncate(count - size);
                self.stretches.push(Stretch::Repeat(repeat));
                return Ok(last.map(|(_, frame)| frame.evaluator()));
            }
        }
        Ok(None)
    }
}

/// `None` unless the two differ in nothing but numbers.
fn add_slopes(slopes: &mut Vec<Vec<Number>>, older: &[Stretch], newer: &[Stretch]) -> Option<()> {
    (older.len() == newer.len()).then_some(())?;
    for pair in older.iter().zip(newer) {
        match pair {
            (Stretch::Step(old), Stretch::Step(new)) if old.reasons == new.reasons => {
                let changes = old
                    .values
                    .iter()
                    .zip(&new.values)
                    .map(|((_, old), (_, new))| {
                        (matches!(new, Value::Number(_)) || old == new)
                            .then(|| new.number() - old.number())
                    });
                slopes.push(changes.collect::<Option<_>>()?);
            }
            (Stretch::Repeat(old), Stretch::Repeat(new))
                if old.rounds == new.rounds && old.slopes == new.slopes =>
            {
                add_slopes(slopes, &old.body, &new.body)?;
            }
            _ => return None,
        }
    }
    Some(())
}

impl Repeat {
    pub fn period(&self) -> u64 {
        self.body.iter().map(Stretch::length).sum()
    }

    pub fn round(&self, round: u64) -> Vec<Stretch> {
        let mut body = self.body.clone();
        advance(&mut body, &mut self.slopes.iter(), &Number::from(round));
        body
    }

    /// For how many rounds the body's outline is legal, meets the guarantees, has its reasons,
    /// and leads from step to step.
    pub fn valid_rounds(&self, terms: &Terms, table: &Table) -> u64 {
        let period = self.period();
        let [now, next, after] =
            [0, 1, 2].map(|round| steps(&self.round(round), round * period, true));
        let mut trends: Vec<(u64, Term, Trend)> =
            (now.iter().zip(&next).chain([(&next[0], &after[0])]))
                .map(|((number, frame), (_, later))| (*number, frame.reasons, trend(frame, later)))
                .collect();
        let mut valid = Number::from(ENDLESS);
        while let Some((due, _, mut then)) = trends.pop()
            && let Some((number, reasons, now)) = trends.last_mut()
        {
            let mut stored = table.step.next.iter().filter(|_| *number + 1 == due);
            if now.holds(terms, Term::FIRST)
                || !table
                    .step
                    .clauses()
                    .chain([*reasons])
                    .all(|formula| now.holds(terms, formula))
                || !stored
                    .all(|(&register, &next)| now.line(terms, next) == then.line(terms, register))
            {
                return 0;
            }
            valid = now
                .horizon
                .iter()
                .fold(valid, |valid, last| valid.min(last + Number::ONE));
        }
        u64::try_from(valid.numerator()).unwrap_or_default()
    }
}

fn advance<'a>(
    body: &mut [Stretch],
    slopes: &mut impl Iterator<Item = &'a Vec<Number>>,
    rounds: &Number,
) {
    for stretch in body {
        match stretch {
            Stretch::Repeat(inner) => advance(&mut inner.body, slopes, rounds),
            Stretch::Step(frame) => {
                for ((_, value), slope) in frame
                    .values
                    .iter_mut()
                    .zip(slopes.next().into_iter().flatten())
                {
                    if let Value::Number(number) = value {
                        *number += slope * rounds;
                    }
                }
            }
        }
    }
}

fn trend(frame: &Frame, a_round_later: &Frame) -> Trend {
    let pairs = frame.values.iter().zip(&a_round_later.values);
    Trend::new(
        pairs.map(|((leaf, now), (_, later))| (*leaf, now.clone(), later.number() - now.number())),
    )
}
