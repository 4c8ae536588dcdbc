//! Notes the constants in comparisons: their names for explanations, and their places for fixes.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Env, Lowerer, ROOT, Value};
use crate::contract::{NamedValue, Number, Site, Term, Threshold};
use crate::source::Span;
use crate::syntax::tree::{Binary, ExprId, ExprKind, Namespace, Unary};
use crate::typing::check::{Meaning, Rule};
use crate::typing::types::Type;

/// How many branches and definitions are searched for names on one side of a comparison.
const MOST_BRANCHES: usize = 48;

#[derive(Default)]
pub struct Comparisons {
    /// The one threshold that leads to each comparison. `None` if other text leads there too.
    makers: FxHashMap<Term, Option<Span>>,
    /// `None` for one that has been folded away somewhere.
    thresholds: IndexMap<Span, Option<Threshold>, FxBuildHasher>,
    pub names: IndexSet<NamedValue, FxBuildHasher>,
}

impl Comparisons {
    /// `comparison` comes from text that no fix rewrites.
    pub fn note_fixed(&mut self, comparison: Term) {
        self.makers.insert(comparison, None);
    }

    pub fn take_thresholds(&mut self) -> Vec<Threshold> {
        let mut found: Vec<Threshold> = self
            .thresholds
            .drain(..)
            .filter_map(|(_, one)| one)
            .collect();
        found.retain(|one| {
            one.comparisons
                .iter()
                .all(|term| self.makers[term] == Some(one.site.span))
        });
        found
    }
}

impl Lowerer<'_> {
    /// `result` compares two `sides`, each with its expression if it is one operand.
    pub fn note_comparison(
        &mut self,
        env: Env,
        sides: [(Option<ExprId>, &Value); 2],
        result: Term,
    ) {
        if !matches!(sides[0].1.ty, Type::Int | Type::Real) {
            return;
        }
        let (comparison, _) = self.contract.terms.polarity(result);
        let mut maker = None;
        for (at, &(id, value)) in sides.iter().enumerate() {
            let Some(id) = id else { continue };
            let other = sides[1 - at].1.term();
            if self.contract.terms.as_constant(other).is_none() {
                self.note_names(env, id, other);
            }
            maker = self
                .note_threshold(env, id, value.term(), comparison)
                .or(maker);
        }
        let known = self.comparisons.makers.entry(comparison).or_insert(maker);
        *known = known.filter(|&span| Some(span) == maker);
    }

    fn note_threshold(
        &mut self,
        env: Env,
        id: ExprId,
        constant: Term,
        comparison: Term,
    ) -> Option<Span> {
        let (tree, value) = (
            self.tree(env),
            self.contract.terms.as_number(constant)?.clone(),
        );
        let signless = match tree[id].kind {
            ExprKind::Unary(Unary::Negate) => tree[id].operands[0],
            _ => id,
        };
        let is_plain = matches!(
            tree[signless].kind,
            ExprKind::Int(_) | ExprKind::Real(_) | ExprKind::Name(_)
        );
        let is_bound = matches!(self.checked(env).meaning(signless), Meaning::Bound(_));
        let span = self.placed(env, tree[id].span);
        if env.instance != ROOT || !is_plain || is_bound || !self.is_own(span) {
            return None;
        }
        let mut operands = self.contract.terms.operands(comparison).iter();
        let operand = operands.position(|&term| term == constant);
        if !self.comparisons.thresholds.contains_key(&span) {
            let threshold = operand.map(|operand| Threshold {
                site: Site { span },
                text: self.shortened(env, id),
                value,
                comparisons: Vec::new(),
                operand,
            });
            self.comparisons.thresholds.insert(span, threshold);
        }
        let known = &mut self.comparisons.thresholds[&span];
        known.take_if(|_| operand.is_none());
        known
            .iter_mut()
            .for_each(|one| one.comparisons.push(comparison));
        Some(span)
    }

    /// The named constants that `id` may equal, through its branches and definitions.
    fn note_names(&mut self, env: Env, id: ExprId, compared: Term) {
        let (tree, checked, mut pending) = (self.tree(env), self.checked(env), vec![id]);
        for _ in 0..MOST_BRANCHES {
            let Some(id) = pending.pop() else { break };
            match (&tree[id].kind, checked.meaning(id)) {
                (ExprKind::If { .. }, _) => pending.extend(&tree[id].operands[1..]),
                (ExprKind::Binary(Binary::Arrow), _) => pending.extend(&tree[id].operands),
                (ExprKind::Name(_), meaning) => match (self.named_number(env, id), meaning) {
                    (Some(value), _) => {
                        let span = self.placed(env, tree[id].span);
                        let name = (self.texts)(span.file).slice(span).to_owned();
                        self.comparisons.names.insert(NamedValue {
                            compared,
                            value,
                            name,
                        });
                    }
                    (None, Meaning::Variable(index)) => {
                        if let Some(Rule::Equation { value, .. }) = &checked.variables[index].rule {
                            pending.extend(value.component.is_none().then_some(value.expr));
                        }
                    }
                    _ => {}
                },
                _ => {}
            }
        }
    }

    /// The value of a constant that has been evaluated, unless it is a callee's own.
    fn named_number(&self, env: Env, id: ExprId) -> Option<Number> {
        let (instance, variable) = match (&self.tree(env)[id].kind, self.checked(env).meaning(id)) {
            (ExprKind::Name(name), Meaning::Global) => {
                let entry = self.program.find(Namespace::Value, name)?;
                (*self.scopes.globals.get(&entry)?, 0)
            }
            (_, Meaning::Variable(index)) if env.instance == ROOT => (ROOT, index),
            _ => return None,
        };
        let value = self.instances[instance]
            .values
            .get(&(variable, Vec::new()))?
            .as_ref()?;
        self.contract
            .terms
            .as_number(*value.terms().first()?)
            .cloned()
    }
}
