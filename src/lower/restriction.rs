//! What types say: the sizes of arrays, and the conditions of subranges and refinements.

use rustc_hash::FxHashSet;

use super::{Env, Lowerer, Lowering, Value};
use crate::contract::{Clause, ClauseKind, Node, Number, Term, VariableKind};
use crate::source::Span;
use crate::syntax::tree::{ExprId, ItemKind, Name, Namespace, TypeId, TypeKind};
use crate::typing::error::Error;
use crate::typing::types::{Form, Type};

/// What a type demands of one part of a value.
pub struct Restriction {
    /// The part, such as `cells[2].v`.
    pub name: String,
    pub term: Term,
    /// The part's term and its bounds, if it is a subrange with two constant ones.
    bounds: Option<Bounds>,
}

type Bounds = (Term, Number, Number);

impl Restriction {
    pub fn clause(self, span: Span) -> Clause {
        Clause::new(
            format!("type of {}", self.name),
            self.term,
            ClauseKind::Type,
            span,
        )
    }
}

impl Lowerer<'_> {
    pub fn named_type(&mut self, env: Env, name: &Name) -> Lowering<(Env, TypeId)> {
        let entry = self.find(env, Namespace::Type, name)?;
        match self.program.entries[entry].placed.item.kind {
            ItemKind::Type(id) => Ok((self.global_env(entry), id)),
            _ => self.unsupported(env, name.span, "this type"),
        }
    }

    /// The type with every size known.
    pub fn shape(&mut self, env: Env, id: TypeId) -> Lowering<Type> {
        let (known, expr) = (self.checked(env).resolved(id).ty, &self.tree(env)[id]);
        if known.width().is_some() {
            return Ok(known);
        }
        self.deeper(|lowerer| {
            let (form, parts) = match (&expr.kind, known.form()) {
                (TypeKind::Named(name), _) => {
                    let (env, id) = lowerer.named_type(env, name)?;
                    return lowerer.shape(env, id);
                }
                (TypeKind::Refinement { base, .. }, _) => return lowerer.shape(env, *base),
                (TypeKind::Array(element, size), _) => {
                    (Form::Array(Some(lowerer.size(env, *size)?)), vec![*element])
                }
                (kind, Some(form)) => (form.clone(), parts_of(kind)),
                _ => return lowerer.unsupported(env, expr.span, "this type"),
            };
            let parts = parts.into_iter().map(|part| lowerer.shape(env, part));
            let parts = parts.collect::<Lowering<Vec<Type>>>()?;
            lowerer.within_limits(env, expr.span, Type::compound(form, parts))
        })
    }

    pub fn size(&mut self, env: Env, id: ExprId) -> Lowering<u64> {
        let (term, span) = (
            self.term(env.with_delay(false), id)?,
            self.tree(env)[id].span,
        );
        match self.contract.terms.as_number(term) {
            None => self.unsupported(env, span, "arrays of unknown size"),
            Some(size) if *size < Number::ZERO => {
                self.fail(env, span, Error::NegativeSize(Box::new(size.clone())))
            }
            Some(size) => Ok(size.numerator().try_into().unwrap_or(u64::MAX)),
        }
    }

    pub fn restrictions(
        &mut self,
        env: Env,
        id: TypeId,
        value: &Value,
        name: &str,
    ) -> Lowering<Vec<Restriction>> {
        let mut found = Vec::new();
        self.restrict(env, id, value, name, &mut found)?;
        found.retain(|restriction| restriction.term != Term::TRUE);
        Ok(found)
    }

    fn restrict(
        &mut self,
        env: Env,
        id: TypeId,
        value: &Value,
        name: &str,
        found: &mut Vec<Restriction>,
    ) -> Lowering<()> {
        if !self.checked(env).resolved(id).restricted {
            return Ok(());
        }
        self.deeper(|lowerer| {
            let (term, bounds) = match &lowerer.tree(env)[id].kind {
                TypeKind::Named(named) => {
                    let (env, id) = lowerer.named_type(env, named)?;
                    return lowerer.restrict(env, id, value, name, found);
                }
                TypeKind::Subrange(low, high) => {
                    lowerer.subrange(env, [*low, *high], value.term())?
                }
                TypeKind::Refinement {
                    binder,
                    base,
                    predicate,
                } => {
                    lowerer.restrict(env, *base, value, name, found)?;
                    let env = lowerer.bind(env, binder.span, value.clone());
                    (lowerer.term(env, *predicate)?, None)
                }
                compound => {
                    let parts = parts_of(compound)
                        .into_iter()
                        .cycle()
                        .take(value.ty.count());
                    return parts.enumerate().try_for_each(|(at, part)| {
                        let name = format!("{name}{}", value.ty.selector(at));
                        lowerer.restrict(env, part, &value.part(at), &name, found)
                    });
                }
            };
            let name = name.to_owned();
            found.push(Restriction { name, term, bounds });
            Ok(())
        })
    }

    fn subrange(
        &mut self,
        env: Env,
        bounds: [Option<ExprId>; 2],
        value: Term,
    ) -> Lowering<(Term, Option<Bounds>)> {
        let low = bounds[0].map(|low| self.term(env, low)).transpose()?;
        let high = bounds[1].map(|high| self.term(env, high)).transpose()?;
        let terms = &mut self.contract.terms;
        let sides = [
            low.map(|low| terms.at_most(low, value)),
            high.map(|high| terms.at_most(value, high)),
        ];
        sides
            .iter()
            .flatten()
            .for_each(|&side| self.comparisons.note_fixed(side));
        let number = |bound: Option<Term>| terms.as_number(bound?).cloned();
        let bounds = number(low)
            .zip(number(high))
            .filter(|(low, high)| low <= high);
        Ok((
            terms.and(sides.into_iter().flatten()),
            bounds.map(|(low, high)| (value, low, high)),
        ))
    }

    /// Narrows a register's domain if that says it all, and otherwise assumes it `when` that holds.
    fn restrict_register(&mut self, mut restriction: Restriction, when: Term, span: Span) {
        if let Some((leaf, low, high)) = &restriction.bounds
            && let Node::Variable(index, _) = *self.contract.terms.node(*leaf)
        {
            self.contract.variables[index as usize].domain = Some((low.clone(), high.clone()));
            return;
        }
        restriction.term = self.contract.terms.implies(when, restriction.term);
        if self.registers.restrictions.insert(restriction.term) {
            self.contract.assumptions.push(restriction.clause(span));
        }
    }

    pub fn restrict_constant(
        &mut self,
        env: Env,
        name: &Name,
        ty: TypeId,
        value: &Value,
    ) -> Lowering<()> {
        for restriction in self.restrictions(env, ty, value, &name.text)? {
            self.restrict_register(restriction, Term::TRUE, self.placed(env, name.span));
        }
        Ok(())
    }

    /// The start value of `pre x` has the type of `x`, as far as that speaks of no other stream.
    pub fn restrict_start(
        &mut self,
        instance: usize,
        variable: usize,
        offset: usize,
        registers: &Value,
    ) -> Lowering<()> {
        if !self.dialect.starts_within_type {
            return Ok(());
        }
        let env = Env::of(instance);
        let declaration = &self.checked(env).variables[variable];
        let Some(declared) = declaration
            .declared
            .filter(|&ty| self.checked(env).resolved(ty).restricted)
        else {
            return Ok(());
        };
        if !self.registers.restricted.insert(registers.terms().to_vec()) {
            return Ok(());
        }
        let ty = self.variable_type(env, variable)?;
        let mut scalars = match ty.width() == registers.ty.width() {
            true => registers.terms().to_vec(),
            false => self.declare(&ty, None)?.terms().to_vec(),
        };
        scalars[offset..][..registers.terms().len()].copy_from_slice(registers.terms());
        let (name, read) = (
            format!("pre {}", declaration.name.text),
            registers.terms().iter().collect::<FxHashSet<_>>(),
        );
        for restriction in self.restrictions(env, declared, &Value::new(ty, scalars), &name)? {
            let leaves = self.contract.terms.leaves([restriction.term]);
            let is_fixed = |leaf: &Term| {
                let kind = self.contract.variable(*leaf).map(|variable| &variable.kind);
                read.contains(leaf) || kind == Some(&VariableKind::Register { next: *leaf })
            };
            if leaves.iter().any(|leaf| read.contains(leaf)) && leaves.iter().all(is_fixed) {
                self.restrict_register(
                    restriction,
                    Term::FIRST,
                    self.placed(env, declaration.name.span),
                );
            }
        }
        Ok(())
    }
}

fn parts_of(kind: &TypeKind) -> Vec<TypeId> {
    match kind {
        TypeKind::Array(element, _) => vec![*element],
        TypeKind::Tuple(parts) => parts.clone(),
        TypeKind::Record(fields) => fields.iter().filter_map(|field| field.ty).collect(),
        _ => Vec::new(),
    }
}
