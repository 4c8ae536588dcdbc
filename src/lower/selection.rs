//! Names, fields and cells.

use super::{Env, Lowerer, Lowering, Value};
use crate::contract::Term;
use crate::syntax::limits::STRUCTURE_NESTING;
use crate::syntax::tree::{ExprId, ExprKind, Name};
use crate::typing::check::Meaning;
use crate::typing::error::{Error, NameKind};
use crate::typing::types::Type;

/// A part of a variable that is the same at every step, such as `cells[2].v`.
pub struct VariablePart {
    pub variable: usize,
    pub path: Vec<usize>,
    pub offset: usize,
    pub ty: Type,
}

impl Lowerer<'_> {
    pub fn selection(&mut self, env: Env, id: ExprId) -> Lowering<Value> {
        let expr = &self.tree(env)[id];
        if let Some(value) = self.part_of_variable(env, id)? {
            return Ok(value);
        }
        match (&expr.kind, self.checked(env).meaning(id)) {
            (_, Meaning::Variable(index)) => self.variable(env.instance, index),
            (_, Meaning::Bound(binder)) => match self.bound(env, binder) {
                Some(value) => Ok(value.clone()),
                None => {
                    self.unsupported(env, expr.span, "a bound variable in the size of an array")
                }
            },
            (ExprKind::Name(text), _) => self.global(env, text, expr.span),
            (ExprKind::Field(name), _) => {
                let record = self.expression(env, expr.operands[0])?;
                Ok(record.part(self.field(env, &record.ty, name)?))
            }
            _ => {
                let whole = self.expression(env, expr.operands[0])?;
                let index = self.term(env, expr.operands[1])?;
                self.note_bad_index(env, id, &whole.ty, index)?;
                self.element(&whole, index)
            }
        }
    }

    /// Where it matters, reads no more of a variable than `id` selects: under a distributed
    /// `pre`, and of an array whose cells may be defined by each other.
    fn part_of_variable(&mut self, env: Env, id: ExprId) -> Lowering<Option<Value>> {
        if env.delayed {
            let place = self.place(env, id)?;
            return place
                .map(|place| self.start_of(env.instance, &place))
                .transpose();
        }
        let expr = &self.tree(env)[id];
        let (mut array, mut depth) = (id, 0);
        while self.tree(env)[array].kind == ExprKind::Index && depth <= STRUCTURE_NESTING as usize {
            (array, depth) = (self.tree(env)[array].operands[0], depth + 1);
        }
        let Meaning::Variable(index) = self.checked(env).meaning(array) else {
            return Ok(None);
        };
        let dimensions = self.checked(env).variables[index].dimensions;
        if !(1..=dimensions).contains(&depth) || !self.is_cellwise(env.instance, index) {
            return Ok(None);
        }
        if let Some(place) = self.place(env, id)? {
            return self.cell(env.instance, index, &place.path).map(Some);
        }
        match self.place(env, expr.operands[0])? {
            Some(row) if self.static_index(env, expr.operands[1])?.is_some() => {
                // The index is out of range, and the array itself may be under evaluation.
                let numbers = [env.instance, index].into_iter().chain(row.path);
                let mut key: Vec<Term> = numbers.map(|number| self.integer(number)).collect();
                let bad = self.term(env, expr.operands[1])?;
                self.note_bad_index(env, id, &row.ty, bad)?;
                key.extend([Term::FIRST, bad]);
                self.undefined(None, key, row.ty.part(0).1).map(Some)
            }
            _ => Ok(None),
        }
    }

    pub fn place(&mut self, env: Env, id: ExprId) -> Lowering<Option<VariablePart>> {
        let (tree, env, mut root, mut steps) =
            (self.tree(env), env.with_delay(false), id, Vec::new());
        while matches!(tree[root].kind, ExprKind::Field(_) | ExprKind::Index) {
            steps.push(&tree[root]);
            root = tree[root].operands[0];
        }
        let Meaning::Variable(variable) = self.checked(env).meaning(root) else {
            return Ok(None);
        };
        let (mut path, mut offset, mut ty) = (Vec::new(), 0, self.variable_type(env, variable)?);
        if ty.width().is_none()
            || self.starts_per_variable() && self.checked(env).variables[variable].constant
        {
            return Ok(None);
        }
        for step in steps.into_iter().rev() {
            let index = match &step.kind {
                ExprKind::Field(name) => Some(self.field(env, &ty, name)?),
                _ => self
                    .static_index(env, step.operands[1])?
                    .and_then(|at| self.in_range(&ty, at)),
            };
            let Some(index) = index else {
                return Ok(None);
            };
            path.push(index);
            (offset, ty) = (offset + ty.part(index).0, ty.part(index).1.clone());
        }
        Ok(Some(VariablePart {
            variable,
            path,
            offset,
            ty,
        }))
    }

    fn static_index(&mut self, env: Env, index: ExprId) -> Lowering<Option<Term>> {
        let term = self
            .is_static(env, index)?
            .then(|| self.term(env, index))
            .transpose()?;
        Ok(term.filter(|&term| self.contract.terms.as_constant(term).is_some()))
    }

    fn in_range(&self, ty: &Type, index: Term) -> Option<usize> {
        let index = self.contract.terms.as_number(index)?.numerator();
        usize::try_from(index)
            .ok()
            .filter(|&index| index < ty.count())
    }

    /// Warns if `id` reads or updates `array` at a constant `index` that it does not have. One that
    /// a quantifier or an array's definition makes up is usually guarded.
    fn note_bad_index(&mut self, env: Env, id: ExprId, array: &Type, index: Term) -> Lowering<()> {
        let (expr, checked) = (&self.tree(env)[id], self.checked(env));
        let number = self
            .contract
            .terms
            .as_number(index)
            .filter(|_| self.in_range(array, index).is_none());
        let (Some(number), written) = (number.cloned(), expr.operands[1]) else {
            return Ok(());
        };
        let mut inside = self.inside(env, written, |_| true)?.into_iter();
        if !inside.any(|id| matches!(checked.meaning(id), Meaning::Bound(_)))
            && self.is_static(env, written)?
        {
            let warning = Error::IndexOutOfRange {
                index: Box::new(number),
                cells: array.count(),
                is_update: expr.kind == ExprKind::Update,
            };
            self.warn(env, expr.span, warning);
        }
        Ok(())
    }

    fn field(&self, env: Env, record: &Type, name: &Name) -> Lowering<usize> {
        match record.field(&name.text) {
            Some(index) => Ok(index),
            None => self.fail(env, name.span, Error::unknown(NameKind::Field, &name.text)),
        }
    }

    fn element(&mut self, whole: &Value, index: Term) -> Lowering<Value> {
        if let Some(index) = self.in_range(&whole.ty, index) {
            return Ok(whole.part(index));
        }
        self.spend(whole.terms().len())?;
        let mut value =
            self.undefined(None, [whole.terms(), &[index]].concat(), whole.ty.part(0).1)?;
        for at in (0..whole.ty.count()).rev() {
            let chosen = self.is_index(index, at);
            value = self.select(chosen, &whole.part(at), &value)?;
        }
        Ok(value)
    }

    fn is_index(&mut self, index: Term, at: usize) -> Term {
        let at = self.integer(at);
        let is_at = self.contract.terms.equal(index, at);
        self.comparisons.note_fixed(is_at);
        is_at
    }

    /// An update at an index that is out of range changes nothing, as in both peers.
    pub fn update(&mut self, env: Env, id: ExprId) -> Lowering<Value> {
        let (tree, expr) = (self.tree(env), &self.tree(env)[id]);
        let whole = self.expression(env, expr.operands[0])?;
        let field = match (&expr.kind, &tree[expr.operands[1]].kind) {
            (ExprKind::FieldUpdate(name), _) => whole.ty.field(&name.text),
            (_, ExprKind::Name(name)) => whole.ty.field(name),
            _ => None,
        };
        let index = match field {
            Some(field) => self.integer(field),
            None => self.term(env, expr.operands[1])?,
        };
        self.note_bad_index(env, id, &whole.ty, index)?;
        let new = expr.operands[expr.operands.len() - 1];
        let value = self.expression(env, new)?;
        let mut parts = Vec::new();
        for at in 0..whole.ty.count() {
            let (old, chosen) = (whole.part(at), self.is_index(index, at));
            if chosen == Term::FALSE {
                parts.push(old);
            } else {
                self.expect(env, &value.ty, &old.ty, tree[new].span)?;
                parts.push(self.select(chosen, &value, &old)?);
            }
        }
        self.concatenate(whole.ty, &parts)
    }

    pub fn record(&mut self, env: Env, names: &[Name], operands: &[ExprId]) -> Lowering<Value> {
        let (inner, id) = self.named_type(env, &names[0])?;
        let ty = self.shape(inner, id)?;
        let mut fields = Vec::new();
        for (name, &operand) in names[1..].iter().zip(operands) {
            let (index, value) = (self.field(env, &ty, name)?, self.expression(env, operand)?);
            self.expect(env, &value.ty, ty.part(index).1, name.span)?;
            fields.push((index, value));
        }
        fields.sort_by_key(|field| field.0);
        let values: Vec<Value> = fields.into_iter().map(|field| field.1).collect();
        self.concatenate(ty, &values)
    }
}
