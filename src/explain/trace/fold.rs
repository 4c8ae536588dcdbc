//! Sums up the long waits of a trace.

use dashu_base::Abs;

use super::run::{Run, Stretch};
use crate::contract::{Number, Role, Signal, Value};
use crate::outcome::{Fold, Step};

/// Fewer steps than this are quicker to read than a sentence about them.
const SHORTEST: u64 = 4;
/// A sentence says less about a curve than its values do, so it takes more steps to be worth one.
const SHORTEST_CURVE: usize = 24;
/// How many steps at either end of a curve show its shape.
const CURVE_ENDS: usize = 3;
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
            let summary = summary(same_inputs(signals, change), signals, change, |_| false);
            folds.push(Fold { from, to, summary });
        }
        start += same.len();
    }
    add_curves(&mut folds, signals, steps);
    folds.sort_by_key(|fold| fold.from);
    folds
}

/// Folds what is left of the long stretches in which each signal keeps its direction.
fn add_curves(folds: &mut Vec<Fold>, signals: &[&Signal], steps: &[Step]) {
    let is_folded = |step: &Step| (folds.iter()).any(|f| (f.from..=f.to).contains(&step.number));
    let changes: Vec<Option<Vec<Number>>> = (steps.windows(2))
        .map(|pair| {
            let is_plain = pair[0].number + 1 == pair[1].number && !pair.iter().any(is_folded);
            change(&pair[0], &pair[1], 1).filter(|_| is_plain)
        })
        .collect();
    let direction = |by: &Number| by.cmp(&Number::ZERO);
    let same_way = |a: &Option<Vec<Number>>, b: &Option<Vec<Number>>| match (a, b) {
        (Some(a), Some(b)) => a.iter().map(direction).eq(b.iter().map(direction)),
        _ => false,
    };
    let mut start = 0;
    for curve in changes.chunk_by(same_way) {
        if let (Some(first), SHORTEST_CURVE..) = (&curve[0], curve.len()) {
            let varies = |at: usize| curve.iter().flatten().any(|by| by[at] != first[at]);
            folds.push(Fold {
                from: steps[start + CURVE_ENDS].number,
                to: steps[start + curve.len() - CURVE_ENDS].number,
                summary: summary(same_inputs(signals, first), signals, first, varies),
            });
        }
        start += curve.len();
    }
}

fn same_inputs(signals: &[&Signal], change: &[Number]) -> Option<String> {
    let mut changes = signals.iter().zip(change);
    let are_same = changes.all(|(signal, by)| signal.role != Role::Input || by.is_zero());
    are_same.then(|| "same inputs".to_owned())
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
                summary: summary(Some(opening), signals, &change, |_| false) + each_time,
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

/// Where the change of a signal `varies` from step to step, only its direction counts.
fn summary(
    opening: Option<String>,
    signals: &[&Signal],
    change: &[Number],
    varies: impl Fn(usize) -> bool,
) -> String {
    let changing = change.iter().enumerate().filter(|(_, by)| !by.is_zero());
    let mut phrases: Vec<String> = changing
        .map(|(at, by)| {
            let (name, size) = (&signals[at].name, by.clone().abs());
            match (*by > Number::ZERO, varies(at)) {
                (true, true) => format!("`{name}` keeps rising"),
                (false, true) => format!("`{name}` keeps falling"),
                (true, false) => format!("`{name}` rises by {size}"),
                (false, false) => format!("`{name}` falls by {size}"),
            }
        })
        .collect();
    if phrases.len() > NAMED_CHANGES + 1 {
        let others = phrases.split_off(NAMED_CHANGES).len();
        phrases.push(format!("{others} more change steadily"));
    }
    Vec::from_iter(opening.into_iter().chain(phrases)).join(", ")
}
