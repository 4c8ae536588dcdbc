//! How large the integers of a listing can get, and so which C types they need.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::UBig;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::contract::{Bounds, ClauseKind, Interval, Op, Sort, Term, Terms};
use crate::synthesis::listing::{Expr, Kind, Listing};
use crate::synthesis::sight::scalars;

/// A memory whose bound still grows after this many steps counts as unbounded.
const STEPS: usize = 8;
/// So does a number of more bits than this, which only a long chain of products reaches.
const MOST_BITS: usize = 4096;

/// A bound on an integer's absolute value, if it has one.
type Size = Option<UBig>;

pub struct Numbers {
    /// What the types say of each integer in a port.
    pub ranges: FxHashMap<Term, Interval>,
    /// If `int64_t` is too small for some bounded integer: how many times 32 bits hold them all.
    pub limbs: Option<usize>,
    pub has_unbounded: bool,
}

struct Sizes {
    variables: FxHashMap<Term, Size>,
    memories: FxHashMap<Term, Size>,
    greatest: UBig,
    has_unbounded: bool,
}

fn size(range: &Interval) -> Size {
    let [low, high] =
        [&range.low, &range.high].map(|end| end.as_ref().map(UnsignedAbs::unsigned_abs));
    Some(low?.max(high?))
}

impl Numbers {
    pub fn new(terms: &Terms, listing: &Listing) -> Self {
        let (contract, rules) = (listing.contract, &listing.plan.rules);
        let domain = |leaf: &Term| {
            let (low, high) = rules.variables.get(leaf)?.domain.as_ref()?;
            Some(Interval::new(low.floor(), high.floor()))
        };
        let domains = (rules.variables.keys()).filter_map(|leaf| Some((*leaf, domain(leaf)?)));
        let clauses = contract.assumptions.iter().chain(&contract.guarantees);
        let types = clauses.filter(|clause| clause.kind == ClauseKind::Type);
        let mut bounds = Bounds::new(terms, domains, &Vec::from_iter(types.map(|one| one.term)));
        let ports = listing.ports().iter().flat_map(|p| scalars(contract, p));
        let ranges: FxHashMap<Term, Interval> = (ports.filter(|&t| terms.sort(t) == Sort::Int))
            .map(|term| (term, bounds.of(terms, term)))
            .collect();
        let mut sizes = Sizes {
            variables: ranges.iter().map(|(&t, range)| (t, size(range))).collect(),
            memories: FxHashMap::default(),
            greatest: UBig::ZERO,
            has_unbounded: false,
        };
        let mut growing = FxHashSet::default();
        for (&stored, memory) in listing.memories.iter().filter(|m| m.1.kind == Kind::INT) {
            let known = memory.registers.iter().find_map(domain);
            growing.extend(known.is_none().then_some(stored));
            (sizes.memories).insert(stored, known.map_or(Some(UBig::ZERO), |range| size(&range)));
        }
        for step in 0..=2 * STEPS {
            (sizes.greatest, sizes.has_unbounded) = (UBig::ZERO, false);
            for (&variable, equation) in &listing.equations {
                let found = sizes.of(equation);
                if ranges.get(&variable).and_then(size).is_none() {
                    sizes.variables.insert(variable, found);
                }
            }
            let mut is_settled = true;
            for (stored, memory) in &listing.memories {
                let found = sizes.of(&memory.stored);
                if growing.contains(stored) && sizes.memories[stored].is_some() {
                    let has_grown = found != sizes.memories[stored];
                    let found = found.filter(|_| !has_grown || step < STEPS);
                    sizes.memories.insert(*stored, found);
                    is_settled &= !has_grown;
                }
            }
            if is_settled {
                break;
            }
        }
        let ends = (ranges.values()).flat_map(|range| range.low.iter().chain(&range.high));
        let greatest = ends
            .map(UnsignedAbs::unsigned_abs)
            .fold(sizes.greatest, Ord::max);
        Self {
            limbs: (greatest.bit_len() > 63).then(|| greatest.bit_len().div_ceil(32)),
            has_unbounded: sizes.has_unbounded || ranges.values().any(|one| size(one).is_none()),
            ranges,
        }
    }
}

impl Sizes {
    /// 0 for what is no integer.
    fn of(&mut self, expr: &Expr) -> Size {
        let zero = || Some(UBig::ZERO);
        let mut all = |parts: &mut dyn Iterator<Item = &Expr>| {
            let sizes = Vec::from_iter(parts.map(|part| self.of(part)));
            sizes.into_iter().collect::<Option<Vec<UBig>>>()
        };
        let found = match expr {
            Expr::Literal(value, Sort::Int, _) => Some(value.number().numerator().unsigned_abs()),
            Expr::Literal(..) | Expr::Member(..) => zero(),
            Expr::Variable(term) => self.variables.get(term).cloned().unwrap_or_else(zero),
            Expr::Pre(term) => self.memories.get(term).cloned().unwrap_or_else(zero),
            Expr::Arrow(parts) => all(&mut parts.iter()).and_then(|all| all.into_iter().max()),
            Expr::If(parts) => all(&mut parts.iter()).and_then(|all| all.into_iter().max()),
            Expr::Compare(_, _, parts) => all(&mut parts.iter()).and(None).or_else(zero),
            Expr::Sum(_, parts) => {
                all(&mut parts.iter().map(|part| &part.1)).map(|all| all.iter().sum())
            }
            Expr::Apply(op, sort, parts) => {
                let sizes = Vec::from_iter(parts.iter().map(|part| self.of(part)));
                match (op, sort, &sizes[..]) {
                    (Op::Mul, Sort::Int, [Some(a), Some(b)]) => Some(a * b),
                    (Op::IntDiv, _, [size, _]) | (Op::Mod, _, [_, size]) => size.clone(),
                    (_, Sort::Int, _) => None,
                    _ => zero(),
                }
            }
        };
        let is_literal = matches!(expr, Expr::Literal(..));
        let found = found.filter(|size| is_literal || size.bit_len() <= MOST_BITS);
        match &found {
            Some(size) if *size > self.greatest => self.greatest = size.clone(),
            Some(_) => {}
            None => self.has_unbounded = true,
        }
        found
    }
}
