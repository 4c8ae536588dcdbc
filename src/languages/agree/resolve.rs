//! What the names in an annex mean.

use std::sync::Arc;

use super::copy::Copier;
use super::names::{
    Located, Meaning, Resolved, Symbol, enum_members, mismatch, unknown, unsupported,
};
use super::ports::{Binding, Bound, opaque};
use super::property::inherited;
use crate::source::{Code, Diagnostic, Span};
use crate::syntax::tree::{ExprId, ExprKind, Name, Namespace, Tree};

impl<'t> Copier<'t, '_> {
    /// `a.b.c`, whose first words may name a package or a feature group, and the rest fields.
    pub fn path(&mut self, from: &Tree, id: ExprId) -> Resolved<ExprId> {
        let (root, fields) = split_path(from, id);
        let mut fields = &fields[..];
        let mut copied = match as_name(from, root) {
            Some(name) => {
                let (kind, used) = self.value(&name, fields)?;
                let span = used.checked_sub(1).map_or(name.span, |last| fields[last].1);
                fields = &fields[used..];
                self.tree.add(kind, &[], span)
            }
            None => self.expr(from, root),
        };
        for (field, span) in fields {
            let field = ExprKind::Field(Box::new((*field).clone()));
            copied = self.tree.add(field, &[copied], *span);
        }
        Ok(copied)
    }

    /// What a path starts with, and how many of its fields that takes.
    fn value(&mut self, name: &Name, fields: &[Field]) -> Resolved<(ExprKind, usize)> {
        if let Some(local) = self.local(&name.text) {
            return Ok((ExprKind::Name(local), 0));
        }
        if let Some((binding, used)) = self.feature(name, fields)? {
            let last = used.checked_sub(1).map_or(name, |last| fields[last].0);
            return match &binding.bound {
                Bound::Variable => Ok((ExprKind::Name(binding.name.text.clone()), used)),
                Bound::Group => Err(mismatch(last, "is a feature group; name one of its ports")),
                Bound::Part(lineage) => {
                    if let Some((field, _)) = fields.first()
                        && let Some(declared) =
                            lineage.iter().find_map(|one| one.it.declares(&field.text))
                    {
                        self.translator.refer(field.span, declared);
                    }
                    // Only an implementation has one, and that is no part of a contract.
                    Ok((ExprKind::Error, fields.len()))
                }
                Bound::Unusable(why) => Err(unusable(last, why)),
            };
        }
        let error = match self.constant(name) {
            Ok(constant) => return Ok((constant, 0)),
            Err(error) => error,
        };
        // A package's own name is visible inside it, so AGREE reads `P.P.x` as `P.x`.
        let repeats = |(field, _): &&Field| field.text.eq_ignore_ascii_case(&name.text);
        let repeats = fields.iter().take_while(repeats).count();
        let at = repeats.min(fields.len().saturating_sub(1));
        if let Some((field, _)) = fields.get(at)
            && self.translator.package(&self.unit, name).is_ok()
        {
            let text = format!("{}::{}", name.text, field.text).into();
            let end = field.span.end;
            let span = Span { end, ..name.span };
            return Ok((self.constant(&Name { text, span })?, at + 1));
        }
        if name.text.contains("::") || error.code != Code::UnknownName {
            return Err(error);
        } else if name.text.eq_ignore_ascii_case("time") {
            return Err(unsupported(name.span, "real-time expressions"));
        }
        let component = self.component.into_iter();
        let variables = component.clone().filter(|_| self.sees_variables);
        let known = (self.locals.values())
            .chain(variables.flat_map(|component| component.variables.names()))
            .chain(component.flat_map(|component| component.symbols.names(Namespace::Value)))
            .chain(self.unit.symbols.names(Namespace::Value));
        Err(unknown(Namespace::Value, name, known))
    }

    /// The component's variable or feature that a path starts with, inside any feature groups.
    fn feature(&mut self, name: &Name, fields: &[Field]) -> Resolved<Option<(&'t Binding, usize)>> {
        let Some(component) = self.component.filter(|_| self.sees_variables) else {
            return Ok(None);
        };
        let Some(mut binding) = component.variables.get(&name.text) else {
            return Ok(None);
        };
        self.translator.refer(name.span, binding.name.span);
        let mut used = 0;
        while let (Bound::Group, Some((field, _))) = (&binding.bound, fields.get(used)) {
            let prefix = format!("{}.", binding.name.text);
            let inner = component.variables.get(&format!("{prefix}{}", field.text));
            binding = inner.ok_or_else(|| {
                let names = component.variables.names();
                let inside = names.filter_map(|name| name.strip_prefix(&prefix));
                let inside: Vec<Arc<str>> = inside.map(Arc::from).collect();
                unknown(Namespace::Value, field, inside.iter())
            })?;
            self.translator.refer(field.span, binding.name.span);
            used += 1;
        }
        Ok(Some((binding, used)))
    }

    /// A constant, a member of an AGREE enum, or a property constant.
    fn constant(&mut self, name: &Name) -> Resolved<ExprKind> {
        if let Some(unique) = self.in_component(Namespace::Value, name) {
            return Ok(ExprKind::Name(unique));
        }
        let found = self.translator.find(&self.unit, Namespace::Value, name)?;
        match found.it.meaning {
            Meaning::Property(at) => {
                let value = &found.unit.package.properties[at].value;
                self.translator.literal(&found.unit, value, name.span)
            }
            _ => Ok(ExprKind::Name(
                self.translator.require(Namespace::Value, &found),
            )),
        }
    }

    fn in_component(&mut self, namespace: Namespace, name: &Name) -> Option<Arc<str>> {
        let symbol = self.component?.symbols.get(namespace, &name.text)?;
        self.translator.refer(name.span, symbol.name.span);
        Some(self.component?.qualify(&symbol.name))
    }

    pub fn global(&mut self, namespace: Namespace, name: &Name) -> Resolved<Arc<str>> {
        if let Some(unique) = self.in_component(namespace, name) {
            return Ok(unique);
        }
        let found = self.translator.find(&self.unit, namespace, name)?;
        let Meaning::Classifier(_) = &found.it.meaning else {
            return Ok(self.translator.require(namespace, &found));
        };
        let classifier = self.translator.classifier(&self.unit, name)?;
        match self.translator.data_type(&classifier) {
            Ok(data) if data.opaque => Err(opaque(name)),
            Ok(data) => Ok(data.name.clone()),
            Err(why) => Err(unusable(name, &why)),
        }
    }

    pub fn type_name(&mut self, name: &Name) -> Resolved<Name> {
        let text = self.global(Namespace::Type, name)?;
        Ok(Name { text, ..*name })
    }

    /// The meaning of `event(p)`, `enum(T, v)` or `Get_Property(c, p)`, if the call is one.
    pub fn built_in(
        &mut self,
        from: &Tree,
        callee: &Name,
        arguments: &[ExprId],
        span: Span,
    ) -> Resolved<Option<ExprKind>> {
        let names: Vec<Option<Name>> = arguments
            .iter()
            .take(3)
            .map(|&a| as_name(from, a))
            .collect();
        match (&*callee.text.to_ascii_lowercase(), &names[..]) {
            ("event", [_]) => self.event(from, arguments[0]),
            ("enum", [Some(ty), Some(member)]) => self.enum_member(ty, member),
            ("get_property", [Some(owner), Some(name)]) => self.property(owner, name, span),
            ("event", _) => Err(mismatch(callee, "needs one port")),
            ("enum" | "get_property", _) => Err(mismatch(callee, "needs two names")),
            _ => return Ok(None),
        }
        .map(Some)
    }

    fn event(&mut self, from: &Tree, port: ExprId) -> Resolved<ExprKind> {
        let (root, fields) = split_path(from, port);
        let found = as_name(from, root).map(|name| self.feature(&name, &fields));
        let found = found
            .transpose()?
            .flatten()
            .filter(|&(_, used)| used == fields.len());
        let event = found.and_then(|(port, _)| {
            (self.component?.variables).get(&format!("event({})", port.name.text))
        });
        event
            .map(|event| ExprKind::Name(event.name.text.clone()))
            .ok_or_else(|| {
                let message = "expected an `in` or `out` event port of this component";
                Diagnostic::error(Code::TypeMismatch, from[port].span, message).into()
            })
    }

    fn enum_member(&mut self, ty: &Name, member: &Name) -> Resolved<ExprKind> {
        self.global(Namespace::Type, ty)?;
        let own =
            (self.component).and_then(|c| Some((c, c.symbols.get(Namespace::Type, &ty.text)?)));
        let listed = |symbol: &Symbol, qualify: &dyn Fn(&Name) -> Arc<str>| match &symbol.meaning {
            Meaning::Spec(spec) => {
                (enum_members(spec).iter().map(|m| (m.clone(), qualify(m)))).collect()
            }
            _ => Vec::new(),
        };
        let members = match own {
            Some((component, symbol)) => listed(symbol, &|name| component.qualify(name)),
            None => match self.translator.find(&self.unit, Namespace::Type, ty)? {
                Located {
                    unit,
                    it:
                        Symbol {
                            meaning: Meaning::Classifier(data),
                            ..
                        },
                } => self
                    .translator
                    .data_type(&unit.locate(data))?
                    .members
                    .clone(),
                found => listed(&found.it, &|name| found.unit.qualify(name)),
            },
        };
        if members.is_empty() {
            return Err(mismatch(ty, "is not an enumeration"));
        }
        let names = members.iter().map(|(name, _)| &name.text);
        let found = members
            .iter()
            .find(|(name, _)| name.text.eq_ignore_ascii_case(&member.text));
        let (declared, unique) = found.ok_or_else(|| unknown(Namespace::Value, member, names))?;
        self.translator.refer(member.span, declared.span);
        Ok(ExprKind::Name(unique.clone()))
    }

    /// The value that a classifier or its ancestors give, or else the property's default.
    fn property(&mut self, owner: &Name, name: &Name, span: Span) -> Resolved<ExprKind> {
        let lineage = match (owner.text.eq_ignore_ascii_case("this"), self.component) {
            (true, Some(component)) => component.lineage.clone(),
            (true, None) => return Err(mismatch(owner, "has no meaning outside a component")),
            (false, _) => {
                let classifier = self.translator.classifier(&self.unit, owner)?;
                self.translator.lineage(&classifier)?
            }
        };
        let default = self.constant(name);
        match inherited(&lineage, &name.text) {
            Some(given) => self.translator.literal(&given.unit, given.it, span),
            None => default.map_err(|_| {
                let (name, owner) = (&name.text, &lineage[0].it.name.text);
                unsupported(span, &format!("`{name}` has no value in `{owner}` itself"))
            }),
        }
    }
}

/// A field's name, and the span of the path up to it.
type Field<'a> = (&'a Name, Span);

fn split_path(from: &Tree, mut id: ExprId) -> (ExprId, Vec<Field<'_>>) {
    let mut fields = Vec::new();
    while let ExprKind::Field(name) = &from[id].kind {
        fields.push((&**name, from[id].span));
        id = from[id].operands[0];
    }
    fields.reverse();
    (id, fields)
}

fn as_name(from: &Tree, id: ExprId) -> Option<Name> {
    match &from[id].kind {
        ExprKind::Name(text) => Some(Name {
            text: text.clone(),
            span: from[id].span,
        }),
        _ => None,
    }
}

/// An error at a use of `name`, for a fault in its declaration.
fn unusable(name: &Name, why: &Diagnostic) -> Box<Diagnostic> {
    let message = format!("cannot use `{}`: {}", name.text, why.message);
    Box::new(Diagnostic {
        hint: why.hint.clone(),
        related: vec![(why.span, "because of this".to_owned())],
        ..Diagnostic::error(why.code, name.span, message)
    })
}
