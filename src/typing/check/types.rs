//! From types as they are written to their shapes.

use std::sync::Arc;

use super::{Answer, Checker, Context, Interface, Resolved};
use crate::source::Span;
use crate::syntax::tree::{ExprId, Machine, Name, Namespace, TypeId, TypeKind};
use crate::syntax::with_stack;
use crate::typing::error::Error;
use crate::typing::types::{Form, Named, Names, Type};

impl Checker<'_, '_> {
    pub fn resolve(&mut self, id: TypeId) -> Resolved {
        if let Some(known) = &self.out.types[id.0 as usize] {
            return known.clone();
        }
        let resolved = with_stack(|| self.resolve_anew(id));
        self.out.types[id.0 as usize] = Some(resolved.clone());
        resolved
    }

    fn resolve_anew(&mut self, id: TypeId) -> Resolved {
        let span = self.tree[id].span;
        let ty = match &self.tree[id].kind {
            TypeKind::Error => Type::Unknown,
            TypeKind::Unsupported(construct) => self.unsupported(span, construct),
            TypeKind::Bool => Type::Bool,
            TypeKind::Int => Type::Int,
            TypeKind::Real => Type::Real,
            TypeKind::Machine(machine) => Type::Machine(*machine),
            TypeKind::Enum(members) => Type::Enum(Arc::new(Named {
                name: self.item.name.text.clone(),
                members: members.iter().map(|member| member.text.clone()).collect(),
                ignores_case: self.item.ignores_case,
            })),
            TypeKind::Named(name) => return self.named_type(name),
            TypeKind::Subrange(low, high) => return self.subrange([*low, *high], span),
            TypeKind::Array(element, size) => {
                let form = Form::Array(self.array_size(*size));
                return self.compound(form, &[*element], span);
            }
            TypeKind::Tuple(parts) => return self.compound(Form::Tuple, parts, span),
            TypeKind::Record(fields) => {
                let (mut members, mut parts) = (Names::default(), Vec::new());
                for field in fields {
                    let name = &field.name;
                    let first = *self
                        .out
                        .children
                        .entry(name.text.clone())
                        .or_insert(name.span);
                    match members.insert(name.text.clone()) {
                        true => parts.extend(field.ty),
                        false => self.duplicate(name, first),
                    }
                }
                let name = self.item.name.text.clone();
                let ignores_case = self.item.ignores_case;
                let named = Named {
                    name,
                    members,
                    ignores_case,
                };
                return self.compound(Form::Record(named), &parts, span);
            }
            TypeKind::Refinement { base, .. } => {
                let ty = self.resolve(*base).ty;
                match self.context.binders.is_empty() {
                    true => self
                        .predicates
                        .push((self.context.part, id, self.asked.is_some())),
                    false => self.check_predicate(id),
                }
                return Resolved {
                    ty,
                    restricted: true,
                    refined: true,
                };
            }
        };
        ty.into()
    }

    fn named_type(&mut self, name: &Name) -> Resolved {
        // JKind does not reserve `int8` and its like, so a declaration comes first.
        if let Some(machine) = Machine::named(&name.text)
            && self.ask(Namespace::Type, &name.text) == Answer::Missing
        {
            return Type::Machine(machine).into();
        }
        match self.global(Namespace::Type, name).as_deref() {
            Some(Interface::Type(resolved)) => resolved.clone(),
            _ => Resolved::default(),
        }
    }

    fn subrange(&mut self, bounds: [Option<ExprId>; 2], span: Span) -> Resolved {
        let values = bounds.map(|bound| {
            self.expect(bound?, &Type::Int);
            self.constant(bound?)
        });
        if let [Some(low), Some(high)] = values
            && low > high
        {
            self.error(span, Error::EmptySubrange { low, high });
        }
        Resolved {
            restricted: true,
            ..Type::Int.into()
        }
    }

    pub fn array_size(&mut self, size: ExprId) -> Option<u64> {
        self.expect(size, &Type::Int);
        let value = self.constant(size)?;
        if value < 0 {
            self.error(
                self.tree[size].span,
                Error::NegativeSize(Box::new(value.into())),
            );
            return None;
        }
        Some(value.try_into().unwrap_or(u64::MAX))
    }

    fn compound(&mut self, form: Form, parts: &[TypeId], span: Span) -> Resolved {
        let parts: Vec<Resolved> = parts.iter().map(|&part| self.resolve(part)).collect();
        let types = parts.iter().map(|part| part.ty.clone()).collect();
        Resolved {
            ty: self.within_limits(span, Type::compound(form, types)),
            restricted: parts.iter().any(|part| part.restricted),
            refined: parts.iter().any(|part| part.refined),
        }
    }

    pub fn check_predicates(&mut self) {
        while let Some((part, id, is_local)) = self.predicates.pop() {
            self.context = Context::new(part);
            self.in_local_type(|checker| {
                checker.check_predicate(id);
                is_local
            });
        }
    }

    fn check_predicate(&mut self, id: TypeId) {
        if let TypeKind::Refinement {
            binder,
            base,
            predicate,
        } = &self.tree[id].kind
        {
            let bound = [(binder.clone(), self.resolve(*base).ty)];
            let scope = self.tree[id].span;
            self.binding(bound, scope, |checker| {
                checker.expect(*predicate, &Type::Bool)
            });
        }
    }
}

impl From<Type> for Resolved {
    fn from(ty: Type) -> Self {
        Self {
            ty,
            ..Self::default()
        }
    }
}
