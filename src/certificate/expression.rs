//! Terms in SMT-LIB's syntax, with a name for each part that is used more than once.

use dashu_base::Abs;
use pretty::RcDoc;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::contract::{Number, Op, Sort, Term, Terms, Value, decimal};

pub type Doc = RcDoc<'static>;
pub type Names = FxHashMap<Term, String>;

/// A part of up to this many symbols is easier to read than a name for it.
const SMALL: usize = 5;
/// Neither a reader nor a parser follows more brackets than this.
const DEEPEST: usize = 16;
const MOST_PLACES: usize = 40;

/// The parts of `roots` that get a name, operands first.
pub fn shared_parts(terms: &Terms, roots: &[Term], is_wanted: impl Fn(Term) -> bool) -> Vec<Term> {
    let cone = terms.cone(roots.iter().copied());
    let mut uses: FxHashMap<Term, usize> = FxHashMap::default();
    for &used in (cone.iter().flat_map(|&term| terms.operands(term))).chain(roots) {
        *uses.entry(used).or_default() += 1;
    }
    let roots: FxHashSet<&Term> = roots.iter().collect();
    let (mut extents, mut shared) = (FxHashMap::default(), Vec::new());
    for term in cone {
        let (mut size, mut depth) = (1, 0);
        for (inner_size, inner_depth) in terms.operands(term).iter().map(|t| extents[t]) {
            (size, depth) = (size + inner_size, depth.max(inner_depth + 1));
        }
        let is_repeated = uses[&term] > 1;
        // A root has a name of its own.
        let is_wanted = is_wanted(term) && (is_repeated || !roots.contains(&term));
        if depth > 0 && (is_repeated && size > SMALL || depth >= DEEPEST || is_wanted) {
            shared.push(term);
            (size, depth) = (1, 0);
        }
        extents.insert(term, (size, depth));
    }
    shared
}

/// `(head a b)`, on one line if it fits.
pub fn list(head: impl Into<String>, items: impl IntoIterator<Item = Doc>) -> Doc {
    let items = items.into_iter().map(|item| Doc::line().append(item));
    let inside = Doc::text(head.into()).append(Doc::concat(items).nest(2));
    Doc::text("(").append(inside).append(")").group()
}

/// `and` or `or` of any number of formulas.
pub fn junction(op: Op, mut formulas: Vec<Doc>) -> Doc {
    match formulas.len() {
        0 => Doc::as_string(op == Op::And),
        1 => formulas.remove(0),
        _ => list(operator(op), formulas),
    }
}

pub fn expression(terms: &Terms, names: &Names, term: Term) -> Doc {
    match (names.get(&term), terms.as_constant(term), terms.op(term)) {
        (Some(name), ..) => Doc::text(name.clone()),
        (_, Some(Value::Bool(truth)), _) => Doc::as_string(truth),
        (_, Some(Value::Number(value)), _) => Doc::text(number(value, terms.sort(term))),
        (.., Some(op)) => application(terms, names, op, terms.operands(term)),
        (.., None) => unreachable!("each variable is named before it is used"),
    }
}

fn application(terms: &Terms, names: &Names, op: Op, operands: &[Term]) -> Doc {
    let show = |&term: &Term| expression(terms, names, term);
    let negated = |op: Option<Op>, operands: &[Term]| match (op, operands) {
        (Some(Op::Mul), &[factor, other]) if terms.as_number(factor) == Some(&Number::NEG_ONE) => {
            Some(other)
        }
        _ => None,
    };
    if let (Op::Add, [first, second]) = (op, operands)
        && !names.contains_key(second)
        && let Some(subtracted) = negated(terms.op(*second), terms.operands(*second))
    {
        return list("-", [show(first), show(&subtracted)]);
    }
    if let (Op::Add, [first, second]) = (op, operands)
        && let Some(value) = terms.as_number(*second).filter(|&n| *n < Number::ZERO)
    {
        let subtracted = number(&-value, terms.sort(*second));
        return list("-", [show(first), Doc::text(subtracted)]);
    }
    match negated(Some(op), operands) {
        Some(operand) => list("-", [show(&operand)]),
        None => list(operator(op), operands.iter().map(show)),
    }
}

/// `term` with a `let` for its shared parts. `names` must not hold any of those.
pub fn with_bindings(terms: &Terms, mut names: Names, term: Term) -> Doc {
    // Parts that do not read each other share a `let`, which keeps a large diagram shallow.
    let shared = shared_parts(terms, &[term], |_| false);
    let (mut level_of, mut levels) = (FxHashMap::default(), Vec::<Vec<Doc>>::new());
    let mut count = 0;
    for part in terms.cone([term]) {
        let below = terms.operands(part).iter().map(|t| level_of[t]);
        let mut level: usize = below.max().unwrap_or(0);
        if part != term && shared.binary_search(&part).is_ok() {
            count += 1;
            let name = format!("?{count}");
            levels.resize_with(levels.len().max(level + 1), Vec::new);
            levels[level].push(list(&name, [expression(terms, &names, part)]));
            names.insert(part, name);
            level += 1;
        }
        level_of.insert(part, level);
    }
    let closing = ")".repeat(levels.len());
    let opening = levels.into_iter().map(|bindings| {
        let bindings = Doc::intersperse(bindings, Doc::line()).nest(6).group();
        (Doc::text("(let (").append(bindings).append(")")).append(Doc::line())
    });
    let body = expression(terms, &names, term);
    Doc::concat(opening).append(body).append(closing)
}

pub fn sort_name(sort: Sort) -> &'static str {
    match sort {
        Sort::Bool => "Bool",
        Sort::Int => "Int",
        Sort::Real => "Real",
    }
}

fn number(value: &Number, sort: Sort) -> String {
    let size = value.clone().abs();
    let digits = match sort {
        Sort::Real => decimal(&size, MOST_PLACES)
            .unwrap_or_else(|| format!("(/ {}.0 {}.0)", size.numerator(), size.denominator())),
        _ => size.to_string(),
    };
    match size == *value {
        true => digits,
        false => format!("(- {digits})"),
    }
}

fn operator(op: Op) -> &'static str {
    match op {
        Op::Not => "not",
        Op::And => "and",
        Op::Or => "or",
        Op::Implies => "=>",
        Op::Ite => "ite",
        Op::Eq => "=",
        Op::Le => "<=",
        Op::Lt => "<",
        Op::Add => "+",
        Op::Mul => "*",
        Op::Div => "/",
        Op::IntDiv => "div",
        Op::Mod => "mod",
        Op::ToReal => "to_real",
        Op::Floor => "to_int",
    }
}
