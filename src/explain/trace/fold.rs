//! Sums up the long waits of a trace.

use dashu_base::Abs;

use super::run::{Run, Stretch};
use crate::contract::{Number, Role, Signal, Value};
use crate::outcome::{Fold, Step};

/// Fewer steps than this are quicker to read than a sentence about them.
const SHORTEST: u64 = 4;
const NAMED_CHANGES: usize = 3;

/// `steps` has at least the first and the last round of each of the run's stretches.
pub fn folds(run: &Run, signals: &[&Signal], steps: &[Step]) -> Vec<Fold> {
    let mut folds = Vec::new();
    add_cycles(&mut folds, &run.stretches, 0, signals, steps);
    let in_cycle = |folds: &[Fold], a: &Step, b: &Step| {
        folds
            .iter()
            .any(|fold| fold.from <= b.number && a.number <= fold.to)
    };
    let changes: Vec<Option<Vec<Number>>> = (steps.windows(2))
        .map(|w| {
            change(&w[0], &w[1], w[1].number - w[0].number)
                .filter(|_| !in_cycle(&folds, &w[0], &w[1]))
        })
        .collect();
    let mut start = 0;
    for same in changes.chunk_by(|a, b| a == b) {
        let (from, to) = (
            steps[start].number + 1,
            steps[start + same.len()].number - 1,
        );
        if let Some(change) = &same[0]
            && (to + 1 - from >= SHORTEST || (to + 2 - from) as usize > same.len())
        {
            let same_inputs = signals
                .iter()
                .zip(change)
                .all(|(s, by)| s.role != Role::Input || by.is_zero());
            let opening = same_inputs.then(|| "same inputs".to_owned());
            let summary = summary(opening, signals, change);
            folds.push(Fold { from, to, summary });
        }
        start += same.len();
    }
    folds.sort_by_key(|fold| fold.from);
    folds
}

/// Folds the stretches that repeat several steps, and those inside their first and last rounds.
fn add_cycles(
    folds: &mut Vec<Fold>,
    stretches: &[Stretch],
    mut start: u64,
    signals: &[&Signal],
    steps: &[Step],
) {
    let step = |number| steps.iter().find(|step| step.number == number);
    for stretch in stretches {
        if let Stretch::Repeat(repeat) = stretch
            && let period @ 2.. = repeat.period()
            && let last_round = start + (repeat.rounds - 1) * period
            && let (Some(first), Some(last)) = (step(start), step(last_round))
            && let Some(change) = change(first, last, repeat.rounds - 1)
        {
            let opening = format!("the {period} steps before come again and again");
            let each_time = if change.iter().all(Number::is_zero) {
                ""
            } else {
                " each time"
            };
            folds.push(Fold {
                from: start + period,
                to: last_round - 1,
                summary: summary(Some(opening), signals, &change) + each_time,
            });
            for round in [start, last_round] {
                add_cycles(folds, &repeat.body, round, signals, steps);
            }
        }
        start += stretch.length();
    }
}

/// How much each signal changes in each of `times` equal parts, unless a Boolean changes.
fn change(a: &Step, b: &Step, times: u64) -> Option<Vec<Number>> {
    (a.values.iter().zip(&b.values))
        .map(|pair| match pair {
            (Some(Value::Number(a)), Some(Value::Number(b))) => Some((b - a) / Number::from(times)),
            (a, b) => (a == b).then_some(Number::ZERO),
        })
        .collect()
}

fn summary(opening: Option<String>, signals: &[&Signal], change: &[Number]) -> String {
    let mut phrases: Vec<String> = (signals.iter().zip(change).filter(|(_, by)| !by.is_zero()))
        .map(|(signal, by)| {
            let verb = if *by > Number::ZERO { "rises" } else { "falls" };
            format!("`{}` {verb} by {}", signal.name, by.clone().abs())
        })
        .collect();
    if phrases.len() > NAMED_CHANGES + 1 {
        let others = phrases.split_off(NAMED_CHANGES).len();
        phrases.push(format!("{others} more change steadily"));
    }
    Vec::from_iter(opening.into_iter().chain(phrases)).join(", ")
}
