//! Which values each integer variable can take, and which of them must be told apart.

use std::collections::{BTreeMap, BTreeSet};

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::IBig;
use rustc_hash::FxHashMap;

use crate::contract::{Bounds, Cuts, Interval, Linear, Op, Sort, Term, Terms, Window};
use crate::engine::{Game, Step};

/// How many terms the search for the registers' bounds may visit.
const SEARCH_WORK: usize = 100_000;
/// After this many steps from landmark to landmark, a bound takes the last.
const MOST_STEPS: usize = 6;

pub struct Ranges {
    /// The values of the registers after any step that meets its clauses.
    pub registers: BTreeMap<Term, Interval>,
    /// For the first step and for later ones, the values of the variables that it reads.
    pub variables: [BTreeMap<Term, Interval>; 2],
    pub windows: BTreeMap<Term, Window>,
    pub cuts: Cuts,
}

impl Ranges {
    pub fn new(terms: &Terms, game: &Game) -> Self {
        let mut landmarks = Landmarks::new(terms, game);
        let registers = register_values(terms, game, &landmarks);
        let variables = [(&game.first, &BTreeMap::new()), (&game.later, &registers)]
            .map(|(step, given)| variable_values(terms, game, step, given));
        let mut hulls: BTreeMap<Term, Interval> = BTreeMap::new();
        for (&leaf, values) in variables.iter().flatten() {
            let hull = hulls.entry(leaf).or_insert_with(|| values.clone());
            *hull = hull.hull(values);
        }
        // A variable without bounds must tell apart the values of the bounded ones that it meets.
        for (&leaf, hull) in &hulls {
            landmarks.add(leaf, hull.low.iter().chain(&hull.high).cloned());
        }
        let (cuts, reals) = real_cells(terms, game);
        let windows = (hulls.into_iter())
            .map(|(leaf, hull)| (leaf, window(hull, landmarks.of(leaf))))
            .chain(reals.into_iter().map(|leaf| (leaf, cuts.window())))
            .collect();
        Self {
            registers,
            variables,
            windows,
            cuts,
        }
    }
}

/// The real constants, and the real terms that have bits of their own: the variables, and the
/// results of arithmetic that are compared.
fn real_cells(terms: &Terms, game: &Game) -> (Cuts, Vec<Term>) {
    let cone = terms.cone(game.roots());
    let is_real = |term: &Term| terms.sort(*term) == Sort::Real;
    let mut reals = Vec::from_iter(
        game.steps()
            .iter()
            .flat_map(|step| step.next.values().copied()),
    );
    for &term in &cone {
        match terms.op(term) {
            Some(Op::Eq | Op::Le | Op::Lt | Op::Ite) => reals.extend(terms.operands(term)),
            None if terms.is_leaf(term) => reals.push(term),
            _ => {}
        }
    }
    reals.retain(|term| is_real(term) && terms.op(*term) != Some(Op::Ite));
    let cuts = reals
        .iter()
        .filter_map(|&term| terms.as_number(term).cloned())
        .collect();
    reals.retain(|&term| terms.as_constant(term).is_none());
    (cuts, reals)
}

/// Beyond the outermost landmarks, all values are alike.
fn window(values: Interval, landmarks: &BTreeSet<IBig>) -> Window {
    let [least, greatest] =
        [landmarks.first(), landmarks.last()].map(|n| n.cloned().unwrap_or_default());
    let low = values.low.clone().unwrap_or(least - IBig::ONE);
    let high = values.high.clone().unwrap_or(greatest + IBig::ONE);
    let width = (&high - &low).max(IBig::ZERO).unsigned_abs().bit_len();
    let low = match (values.low, values.high) {
        (None, Some(_)) => high + IBig::ONE - (IBig::ONE << width),
        _ => low,
    };
    Window {
        low,
        width: width as u32,
    }
}

/// An input's values are those that the assumptions allow. The guarantees bound only the outputs.
fn variable_values(
    terms: &Terms,
    game: &Game,
    step: &Step,
    registers: &BTreeMap<Term, Interval>,
) -> BTreeMap<Term, Interval> {
    let mut legal = Bounds::new(terms, registers.clone(), &step.assumptions);
    let mut played = Bounds::new(terms, registers.clone(), &Vec::from_iter(step.clauses()));
    let mut values = registers.clone();
    for leaf in terms.leaves(step.roots()) {
        if terms.sort(leaf) == Sort::Int {
            let is_output = game.outputs.contains(&leaf);
            let bounds = if is_output { &mut played } else { &mut legal };
            values.entry(leaf).or_insert(bounds.of(terms, leaf));
        }
    }
    values
}

fn register_values(terms: &Terms, game: &Game, landmarks: &Landmarks) -> BTreeMap<Term, Interval> {
    let after = |step: &Step, before: &BTreeMap<Term, Interval>| -> BTreeMap<Term, Interval> {
        let mut bounds = Bounds::new(terms, before.clone(), &Vec::from_iter(step.clauses()));
        (step.next.iter())
            .filter(|(register, _)| terms.sort(**register) == Sort::Int)
            .map(|(&register, &next)| (register, bounds.of(terms, next)))
            .collect()
    };
    let start = after(&game.first, &BTreeMap::new());
    let mut values = start.clone();
    let mut steps: FxHashMap<Term, usize> = FxHashMap::default();
    let rounds = SEARCH_WORK / terms.cone(game.later.roots()).len().max(1) + 2 * MOST_STEPS;
    for round in 0.. {
        let mut has_grown = false;
        for (register, next) in after(&game.later, &values) {
            let hull = values[&register].hull(&next);
            if hull != values[&register] {
                let steps = steps.entry(register).and_modify(|n| *n += 1).or_default();
                let wider = match round < rounds {
                    true => widened(&values[&register], hull, landmarks.of(register), *steps),
                    false => unchanged(&values[&register], &hull),
                };
                values.insert(register, wider);
                has_grown = true;
            }
        }
        if !has_grown {
            break;
        } else if round == 2 * rounds {
            (values.values_mut()).for_each(|values| *values = Interval::default());
        }
    }
    // What one more step gives is kept by every step too, and takes back a widening that overshot.
    let narrowed = after(&game.later, &values).into_iter();
    let narrowed: BTreeMap<_, _> = narrowed
        .map(|(r, next)| (r, start[&r].hull(&next)))
        .collect();
    let is_kept = |(r, next): (Term, Interval)| narrowed[&r].hull(&next) == narrowed[&r];
    if after(&game.later, &narrowed).into_iter().all(is_kept) {
        narrowed
    } else {
        values
    }
}

/// The ends that the two have in common.
fn unchanged(old: &Interval, new: &Interval) -> Interval {
    Interval {
        low: old.low.clone().filter(|_| old.low == new.low),
        high: old.high.clone().filter(|_| old.high == new.high),
    }
}

/// Moves each end that has grown on to a landmark.
fn widened(old: &Interval, new: Interval, landmarks: &BTreeSet<IBig>, steps: usize) -> Interval {
    if steps == 0 {
        return new;
    }
    let kept = unchanged(old, &new);
    let pick = |further: &mut dyn DoubleEndedIterator<Item = &IBig>| match steps < MOST_STEPS {
        true => further.next().cloned(),
        false => further.next_back().cloned(),
    };
    Interval {
        low: (kept.low).or_else(|| pick(&mut landmarks.range(..=new.low?).rev())),
        high: (kept.high).or_else(|| pick(&mut landmarks.range(new.high?..))),
    }
}

/// For each family of integer terms that flow into each other or are compared, its constants.
struct Landmarks {
    parents: FxHashMap<Term, Term>,
    constants: FxHashMap<Term, BTreeSet<IBig>>,
}

impl Landmarks {
    fn new(terms: &Terms, game: &Game) -> Self {
        let mut this = Self {
            parents: FxHashMap::default(),
            constants: FxHashMap::default(),
        };
        let mut meetings: Vec<Vec<Term>> = (game.steps().iter().flat_map(|step| &step.next))
            .map(|(&register, &next)| vec![register, next])
            .collect();
        let cone = terms.cone(game.roots());
        for &term in &cone {
            let is_scaled = matches!(terms.op(term), Some(Op::Mul | Op::IntDiv | Op::Mod));
            let operands = terms.operands(term).iter().copied();
            let operands = operands.filter(|&t| !is_scaled || terms.as_constant(t).is_none());
            meetings.push(operands.chain([term]).collect());
        }
        for mut members in meetings {
            members.retain(|&term| terms.sort(term) == Sort::Int);
            let constants: Vec<_> = members.iter().filter_map(|&t| terms.as_number(t)).collect();
            members.retain(|&term| terms.as_constant(term).is_none());
            if let Some((&first, others)) = members.split_first() {
                others.iter().for_each(|&other| this.join(first, other));
                this.add(first, constants.into_iter().map(|number| number.floor()));
            }
        }
        // `x - 5 <= 30` and `2 * x <= 30` turn at values that are written nowhere.
        for (sum, _) in cone
            .iter()
            .filter_map(|&term| Linear::comparison(terms, term))
        {
            if let [(&atom, factor)] = Vec::from_iter(&sum.coefficients)[..] {
                let turn = -&sum.constant / factor;
                this.add(atom, [turn.floor(), turn.ceil()]);
            }
        }
        this
    }

    fn family(&self, mut term: Term) -> Term {
        while let Some(&parent) = self.parents.get(&term) {
            term = parent;
        }
        term
    }

    fn join(&mut self, a: Term, b: Term) {
        let (a, b) = (self.family(a), self.family(b));
        if a != b {
            self.parents.insert(a.max(b), a.min(b));
            let constants = self.constants.remove(&a.max(b)).unwrap_or_default();
            self.add(a, constants);
        }
    }

    fn add(&mut self, term: Term, constants: impl IntoIterator<Item = IBig>) {
        let family = self.family(term);
        self.constants.entry(family).or_default().extend(constants);
    }

    fn of(&self, term: Term) -> &BTreeSet<IBig> {
        static NONE: BTreeSet<IBig> = BTreeSet::new();
        self.constants.get(&self.family(term)).unwrap_or(&NONE)
    }
}
