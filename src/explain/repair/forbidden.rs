//! A set of forbidden situations: simplified, then written as an assumption.

use crate::contract::{Linear, Op, Relation, Term, Terms};
use crate::engine::logic::{subsumes, without_implied};
use crate::explain::print::{Binding, Printer, Text};
use crate::solver::{Attempt, Prover, Solver};

/// How many literals are read at a glance, with care, and at all.
pub const SHORT: usize = 8;
pub const READABLE: usize = 24;
pub const LONGEST: usize = 40;

/// Each cube is a situation. One that reads a register has `not FIRST` among its literals.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Forbidden(pub Vec<Vec<Term>>);

impl Forbidden {
    pub fn assumption(&self, terms: &mut Terms) -> Term {
        let any = terms.any_of(&self.0);
        terms.not(any)
    }

    pub fn literals(&self) -> usize {
        self.0.iter().map(Vec::len).sum()
    }

    /// How many things it bans at all later steps, whatever else is the case.
    pub fn outright_bans(&self, terms: &Terms) -> usize {
        let is_atom = |literal: Term| {
            terms.is_leaf(terms.polarity(literal).0) || Linear::comparison(terms, literal).is_some()
        };
        let is_ban = |cube: &&Vec<Term>| {
            !cube.contains(&Term::FIRST)
                && matches!(situation(terms, cube)[..], [one] if is_atom(one))
        };
        self.0.iter().filter(is_ban).count()
    }

    /// Drops the literals and cubes that make no difference where `legal` holds.
    pub fn simplify(&mut self, p: &mut Prover, legal: &[Term], printer: &Printer) -> Attempt<()> {
        let mut solver = Solver::with(legal);
        let allowed = self.assumption(&mut p.terms);
        let mut primes: Vec<Vec<Term>> = Vec::new();
        self.0.sort_by_key(Vec::len);
        solver.scoped(&[allowed], |solver| {
            for cube in &self.0 {
                if primes.iter().any(|prime| subsumes(&p.terms, prime, cube)) {
                    continue;
                }
                let later = p.terms.not(Term::FIRST);
                let needs_guard =
                    |terms: &Terms, literal| printer.text(terms, literal, false).is_none();
                let (mut kept, mut loose): (Vec<Term>, Vec<Term>) =
                    cube.iter().partition(|&&l| is_timing(&p.terms, l));
                // History is harder to judge than the present, so it goes first.
                loose.sort_by_key(|&literal| !needs_guard(&p.terms, literal));
                loose = solver.shrink(p, &kept, loose)?;
                if !loose.iter().any(|&literal| needs_guard(&p.terms, literal)) {
                    kept = solver.shrink(p, &loose, kept)?;
                } else if !kept.contains(&later) {
                    kept.push(later);
                }
                primes.push(without_implied(&p.terms, [kept, loose].concat()));
            }
            Ok(())
        })?;
        for prime in &mut primes {
            for zero in zero_divisors(&mut p.terms, prime) {
                if solver.is_satisfiable(p, &[&prime[..], &[zero]].concat())? {
                    let nonzero = p.terms.not(zero);
                    prime.push(p.terms.normalised(nonzero));
                }
            }
        }
        for at in (0..primes.len()).rev() {
            let cube = primes.remove(at);
            let uncovered = Self(primes.clone()).assumption(&mut p.terms);
            if solver.scoped(&[uncovered], |solver| solver.is_satisfiable(p, &cube))? {
                primes.insert(at, cube);
            }
        }
        self.0 = merged(&mut p.terms, primes);
        self.0.sort();
        Ok(())
    }

    /// The assumption as source text.
    pub fn text(&self, terms: &mut Terms, printer: &Printer) -> Option<Text> {
        let later = terms.not(Term::FIRST);
        let mut groups: [Vec<Text>; 3] = Default::default();
        let twins = self
            .0
            .iter()
            .map(|cube| self.first_step_of(terms, printer, cube));
        let twins: Vec<Option<usize>> = twins.collect();
        for (at, cube) in self.0.iter().enumerate() {
            if twins.contains(&Some(at)) {
                continue;
            }
            let timing = [Term::FIRST, later]
                .iter()
                .position(|timing| cube.contains(timing));
            let text = denial(terms, printer, &situation(terms, cube), timing == Some(1))?;
            groups[timing.filter(|_| twins[at].is_none()).unwrap_or(2)].push(text);
        }
        let [first, later, mut always] = groups;
        if !first.is_empty() || !later.is_empty() {
            let [first, later] =
                [first, later].map(|texts| (!texts.is_empty()).then(|| printer.all(texts)));
            always.push(printer.by_step(first, later));
        }
        (!always.is_empty()).then(|| printer.all(always))
    }

    /// The cube for the first step that the text of `cube`, which is for later ones, says as well.
    fn first_step_of(&self, terms: &Terms, printer: &Printer, cube: &[Term]) -> Option<usize> {
        let is_later = |&literal: &Term| terms.polarity(literal) == (Term::FIRST, false);
        let mut present = situation(terms, cube);
        present.retain(|&literal| !printer.starts_true(terms, literal));
        let needs_no_past = |&literal: &Term| printer.text(terms, literal, false).is_some();
        let fits = printer.spelling().functions.is_some()
            && cube.iter().any(is_later)
            && present.iter().all(needs_no_past);
        let is_twin = |other: &Vec<Term>| {
            fits && other.contains(&Term::FIRST) && situation(terms, other) == present
        };
        self.0.iter().position(is_twin)
    }

    /// A sentence on what the assumption rules out.
    pub fn sentence(&self, terms: &mut Terms, printer: &Printer) -> Option<String> {
        let later = terms.not(Term::FIRST);
        let mut phrases = Vec::new();
        for cube in self.0.iter().take(2) {
            let texts = situation(terms, cube)
                .into_iter()
                .map(|l| printer.text(terms, l, true));
            let what = printer.all(texts.collect::<Option<_>>()?).0;
            let when = match cube {
                _ if cube.contains(&Term::FIRST) => "a first step",
                _ if cube.contains(&later) => "any step after the first",
                _ => "any step",
            };
            phrases.push(format!("{when} where `{what}`"));
        }
        match self.0.len() {
            ..=2 => {}
            3 => phrases.push("one more situation".to_owned()),
            count => phrases.push(format!("{} more situations", count - 2)),
        }
        Some(format!("Rules out {}.", phrases.join(", and ")))
    }
}

/// For each quotient in `cube`: that its divisor is zero. A situation must exclude that, because
/// the environment would pick the value.
fn zero_divisors(terms: &mut Terms, cube: &[Term]) -> Vec<Term> {
    let mut quotients = terms.cone_until(cube.iter().copied(), |_| false);
    quotients.retain(|&term| terms.is_nonlinear(term) && terms.op(term) != Some(Op::Mul));
    let is_zero = |quotient| {
        let divisor = Linear::of(terms, terms.operands(quotient)[1]);
        divisor.compare(terms, Relation::Equal)
    };
    quotients.into_iter().map(is_zero).collect()
}

/// Text that says that not all of `literals` hold, without double negations where that is easy.
fn denial(terms: &mut Terms, printer: &Printer, literals: &[Term], guarded: bool) -> Option<Text> {
    let is_negated_flag =
        |&l: &Term| !terms.polarity(l).1 && Linear::comparison(terms, l).is_none();
    let (negated, plain): (Vec<Term>, Vec<Term>) =
        literals.iter().partition(|l| is_negated_flag(l));
    let mut texts = |literals: &[Term], opposite: bool| -> Option<Vec<Text>> {
        let text = |&literal: &Term| {
            let literal = if opposite {
                terms.not(literal)
            } else {
                literal
            };
            let literal = terms.normalised(literal);
            printer.text(terms, literal, guarded)
        };
        literals.iter().map(text).collect()
    };
    Some(match (&plain[..], &negated[..]) {
        ([], []) => return None,
        ([], _) | ([_], []) => Text::joined(texts(literals, true)?, printer.spelling().or),
        ([_], [_]) => {
            let (cause, effect) = (texts(&plain, false)?.pop()?, texts(&negated, true)?.pop()?);
            let [cause, effect] = [cause, effect].map(|text| text.within(Binding::Comparison));
            Text(format!("{cause} => {effect}"), Binding::Loose)
        }
        _ => printer
            .all(texts(literals, false)?)
            .negated(printer.spelling().not),
    })
}

pub fn is_timing(terms: &Terms, literal: Term) -> bool {
    terms.polarity(literal).0 == Term::FIRST
}

/// The literals other than the timing, in the order in which their variables were declared.
fn situation(terms: &Terms, cube: &[Term]) -> Vec<Term> {
    let mut literals: Vec<Term> = cube
        .iter()
        .copied()
        .filter(|&l| !is_timing(terms, l))
        .collect();
    literals.sort_by_cached_key(|&literal| terms.leaves([literal]));
    literals
}

/// Writes two comparisons of one sum as one, and joins cubes that one literal can tell apart.
fn merged(terms: &mut Terms, mut cubes: Vec<Vec<Term>>) -> Vec<Vec<Term>> {
    for cube in &mut cubes {
        let pairs: Vec<(Term, Term)> = cube
            .iter()
            .flat_map(|&a| cube.iter().map(move |&b| (a, b)))
            .collect();
        for (a, b) in pairs.into_iter().filter(|(a, b)| a < b) {
            if let Some(both) = squeezed(terms, a, b).or_else(|| sharpened(terms, a, b)) {
                cube.retain(|&literal| literal != a && literal != b);
                cube.push(both);
            }
        }
    }
    let mut result: Vec<Vec<Term>> = Vec::new();
    for mut cube in cubes {
        let partner = result.iter().enumerate().find_map(|(at, other)| {
            let (shared, mine): (Vec<Term>, Vec<Term>) =
                cube.iter().partition(|l| other.contains(l));
            let theirs: Vec<Term> = other
                .iter()
                .copied()
                .filter(|l| !cube.contains(l))
                .collect();
            Some((at, shared, either(terms, &mine, &theirs)?))
        });
        if let Some((at, shared, literal)) = partner {
            result.remove(at);
            cube = [shared, vec![literal]].concat();
        }
        cube.sort_unstable();
        result.push(cube);
    }
    result
}

/// One literal that says `a` or `b`, for two sides of a value or two opposite pairs.
fn either(terms: &mut Terms, a: &[Term], b: &[Term]) -> Option<Term> {
    let mut opposite = |literal| {
        let opposite = terms.not(literal);
        terms.normalised(opposite)
    };
    let opposites: Vec<Term> = a.iter().map(|&literal| opposite(literal)).collect();
    match (a, b) {
        (&[_], &[b]) => {
            let b = opposite(b);
            let equation = squeezed(terms, opposites[0], b)?;
            Some(terms.not(equation))
        }
        (&[x, y], &[_, _]) if opposites.iter().all(|l| b.contains(l)) => {
            let ((x, x_holds), (y, y_holds)) = (terms.polarity(x), terms.polarity(y));
            let same = terms.equal(x.min(y), x.max(y));
            (x != Term::FIRST && y != Term::FIRST).then(|| terms.signed(same, x_holds == y_holds))
        }
        _ => None,
    }
}

/// The equation that two opposite bounds come to.
fn squeezed(terms: &mut Terms, a: Term, b: Term) -> Option<Term> {
    match (Linear::comparison(terms, a)?, Linear::comparison(terms, b)?) {
        ((a, Relation::AtMost), (b, Relation::AtMost)) if a == b.negated() => {
            Some(a.compare(terms, Relation::Equal))
        }
        _ => None,
    }
}

/// The strict bound that `x <= c and x <> c` comes to.
fn sharpened(terms: &mut Terms, a: Term, b: Term) -> Option<Term> {
    match (Linear::comparison(terms, a)?, Linear::comparison(terms, b)?) {
        ((bound, Relation::AtMost), (hole, Relation::Unequal))
        | ((hole, Relation::Unequal), (bound, Relation::AtMost))
            if bound == hole || bound == hole.negated() =>
        {
            Some(bound.compare(terms, Relation::Below))
        }
        _ => None,
    }
}
