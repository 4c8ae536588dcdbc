//! Records, arrays and tuples.

use super::{Checker, Interface, Mentioned, nearest};
use crate::source::Span;
use crate::syntax::tree::{ExprId, ExprKind, Name, Namespace};
use crate::typing::error::{Error, NameKind};
use crate::typing::types::{Form, Type};

impl Checker<'_, '_> {
    pub fn record_literal(&mut self, names: &[Name], values: &[ExprId], span: Span) -> Type {
        let ty = match self.global(Namespace::Type, &names[0]).as_deref() {
            Some(Interface::Type(resolved)) => resolved.ty.clone(),
            _ => Type::Unknown,
        };
        let mut given: Vec<Option<Span>> = vec![None; ty.count()];
        let mut misnamed = false;
        for (name, &value) in names[1..].iter().zip(values) {
            let wanted = self.field(&ty, name);
            self.expect(value, &wanted);
            match ty
                .field(&name.text)
                .map(|index| given[index].replace(name.span))
            {
                Some(Some(first)) => self.duplicate(name, first),
                Some(None) => {}
                None => misnamed = true,
            }
        }
        match (ty.form(), given.iter().position(Option::is_none)) {
            _ if misnamed || ty == Type::Unknown => {}
            (Some(Form::Record(_)), None) => {}
            (Some(Form::Record(record)), Some(missing)) => {
                self.error(span, Error::MissingField(record.members[missing].clone()));
            }
            _ => return self.error(names[0].span, Error::NotARecord(ty)),
        }
        ty
    }

    pub fn field(&mut self, ty: &Type, name: &Name) -> Type {
        match (ty.form(), ty.field(&name.text)) {
            (Some(Form::Record(record)), Some(index)) => {
                let declared = record.members[index].clone();
                let field = Mentioned::Child(Namespace::Type, record.name.clone(), declared);
                self.mention(name.span, field);
                ty.part(index).1.clone()
            }
            (Some(Form::Record(record)), None) => {
                let nearest = nearest(&name.text, record.members.iter());
                self.unknown(NameKind::Field, name, nearest);
                Type::Unknown
            }
            _ if *ty == Type::Unknown => Type::Unknown,
            _ => self.error(name.span, Error::HasNoFields(ty.clone())),
        }
    }

    pub fn field_update(&mut self, record: ExprId, name: &Name, value: ExprId) -> Type {
        let ty = self.expression(record);
        let wanted = self.field(&ty, name);
        self.expect(value, &wanted);
        ty
    }

    /// The type of `whole[index]`.
    pub fn element(&mut self, ty: &Type, whole: ExprId, index: ExprId) -> Type {
        if *ty == Type::Unknown {
            return self.loosely(&[index]);
        }
        self.expect(index, &Type::Int);
        match ty.form() {
            Some(Form::Array(_)) => ty.part(0).1.clone(),
            Some(Form::Tuple) => match self.constant(index) {
                Some(at) if (0..ty.count() as i128).contains(&at) => ty.part(at as usize).1.clone(),
                _ => {
                    let last = ty.count() - 1;
                    self.error(self.tree[index].span, Error::BadTupleIndex { last })
                }
            },
            _ => self.error(self.tree[whole].span, Error::NotAnArray(ty.clone())),
        }
    }

    pub fn update(&mut self, whole: ExprId, index: ExprId, value: ExprId) -> Type {
        let ty = self.expression(whole);
        if let (Some(Form::Record(_)), ExprKind::Name(text)) = (ty.form(), &self.tree[index].kind) {
            let (text, span) = (text.clone(), self.tree[index].span);
            return self.field_update(whole, &Name { text, span }, value);
        }
        let wanted = self.element(&ty, whole, index);
        self.expect(value, &wanted);
        ty
    }
}
