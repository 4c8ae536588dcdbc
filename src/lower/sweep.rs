//! Writes out quantifiers, maps and folds over the elements of an array.

use super::{Env, Lowerer, Lowering, Value};
use crate::syntax::tree::{ExprId, Name, Sweep, SweepKind};
use crate::typing::check::Meaning;
use crate::typing::types::Type;

impl Lowerer<'_> {
    pub fn sweep(&mut self, env: Env, id: ExprId, sweep: &Sweep) -> Lowering<Value> {
        let operands = &self.tree(env)[id].operands;
        let (array, body) = (
            self.expression(env, operands[0])?,
            operands[operands.len() - 1],
        );
        let is_constant = |&term: &_| self.contract.terms.as_constant(term).is_some();
        let streams = &sweep.binders[usize::from(array.terms().iter().all(is_constant))..];
        self.refuse_unguarded(env, streams, body)?;
        let mut elements: Vec<Value> = (0..array.ty.count()).map(|at| array.part(at)).collect();
        if sweep.kind == SweepKind::FoldRight {
            elements.reverse();
        }
        let mut results = match sweep.binders.get(1) {
            Some(_) => vec![self.expression(env, operands[1])?],
            None => Vec::new(),
        };
        for element in elements {
            let mut inner = self.bind(env, sweep.binders[0].span, element);
            if let Some((accumulator, so_far)) = sweep.binders.get(1).zip(results.last()) {
                inner = self.bind(inner, accumulator.span, so_far.clone());
            }
            results.push(self.expression(inner, body)?);
        }
        let (terms, truths) = (&mut self.contract.terms, results.iter().map(Value::term));
        match sweep.kind {
            SweepKind::Forall => Ok(Value::truth(terms.and(truths))),
            SweepKind::Exists => Ok(Value::truth(terms.or(truths))),
            SweepKind::FlatMap => self.concatenate(self.checked(env).type_of(id).clone(), &results),
            SweepKind::FoldLeft | SweepKind::FoldRight => {
                Ok(results.swap_remove(results.len() - 1))
            }
        }
    }

    /// An unguarded `pre` of a bound element would have to start where that of the array does.
    fn refuse_unguarded(&mut self, env: Env, streams: &[Name], body: ExprId) -> Lowering<()> {
        let checked = self.checked(env);
        let is_stream = |id: ExprId| {
            let mut binders = streams.iter();
            binders.any(|binder| checked.meaning(id) == Meaning::Bound(binder.span))
        };
        for id in self.inside(env, body, |_| true)? {
            if checked.meaning(id) == Meaning::Unguarded
                && self.inside(env, id, |_| true)?.into_iter().any(is_stream)
            {
                let span = self.tree(env)[id].span;
                return self.unsupported(env, span, "an unguarded `pre` of a bound element");
            }
        }
        Ok(())
    }

    pub fn indices(&mut self, env: Env, id: ExprId) -> Lowering<Value> {
        let ty = self.checked(env).type_of(id);
        let index = |at: usize| Value::scalar(Type::Int, self.integer(at));
        let indices: Vec<Value> = (1..=ty.count()).map(index).collect();
        self.concatenate(ty.clone(), &indices)
    }
}
