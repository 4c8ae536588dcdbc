//! `event(p)`, `enum(T, v)` and `Get_Property(c, p)`, whose arguments are names and no values.

use std::sync::Arc;

use super::super::spelling::owned;
use super::super::syntax::Path;
use super::super::syntax::annex::Spec;
use super::super::unit::DeclaredBy;
use super::context::{Context, Denotation};
use super::names::{classifier, in_any_case, lineage, pick};
use super::problem::{Construct, Fault, Flaw, Resolved, Wanted};
use super::property::{Domain, Reader, Setting};
use super::record::Referent;
use super::scope::Bound;
use super::shapes::{empty, item, literal, numbers};
use crate::source::Span;
use crate::syntax::tree::{ExprKind, ItemKind, Name, Tree, TypeKind};

/// The event of the port `path.a.b`, which lies at `span`.
pub fn event(
    context: &mut Context,
    path: &Path,
    fields: &[&Name],
    span: Span,
) -> Resolved<ExprKind> {
    let Denotation::Bound(scope, binding) = context.meaning(Wanted::Value, path)? else {
        return Err(Fault::NotAnEventPort.at(span));
    };
    let (port, used) = context.inside_groups(scope, binding, fields)?;
    let event = scope.feature(&format!("event({})", port.name.text));
    let event = event.filter(|event| used == fields.len() && event.name.span == port.name.span);
    match (event, &port.bound) {
        (Some(event), _) => Ok(ExprKind::Name(event.name.text.clone())),
        (None, Bound::Unusable(why))
            if matches!(
                *why.fault,
                Fault::Unsupported(
                    Construct::InOutPort | Construct::GroupArray | Construct::Prototype
                )
            ) || used < fields.len() =>
        {
            Err(why.at_use(&Name {
                span,
                ..port.name.clone()
            }))
        }
        (None, Bound::Part(_)) => Ok(ExprKind::Error),
        (None, _) => Err(Fault::NotAnEventPort.at(span)),
    }
}

/// A member of an enumeration.
struct Enumerator {
    written: Arc<str>,
    unique: Arc<str>,
    /// `None` for one of a data classifier.
    place: Option<Span>,
}

pub fn enumerator(context: &mut Context, ty: &Path, member: &Name) -> Resolved<ExprKind> {
    context.global(Wanted::Type, ty)?;
    let listed = |spec: &Spec, unique: &dyn Fn(&str) -> Arc<str>| {
        let enumerator = |name: &Name| Enumerator {
            written: name.text.clone(),
            unique: unique(&name.text),
            place: Some(name.span),
        };
        spec.enum_members().iter().map(enumerator).collect()
    };
    let mut listed_by = None;
    let members: Vec<Enumerator> = match context.meaning(Wanted::Type, ty)? {
        Denotation::Bound(scope, binding) => match &binding.bound {
            Bound::Defined(spec) => listed(spec, &|name| owned(&scope.owner, name)),
            _ => Vec::new(),
        },
        Denotation::Symbol(found) if found.is_classifier() => {
            let data = context.types.data_type(&found)?;
            listed_by.clone_from(&data.listed_by);
            let enumerator = |(written, unique)| Enumerator {
                written,
                unique,
                place: None,
            };
            data.members.iter().cloned().map(enumerator).collect()
        }
        Denotation::Symbol(found) => match &context.types.lookup.open(&found).declaration {
            DeclaredBy::Spec(spec) => listed(spec, &|name| found.unit.qualify(name)),
            _ => Vec::new(),
        },
        Denotation::Local(_) => Vec::new(),
    };
    if members.is_empty() {
        return Err(Flaw::NoEnumeration.of(&ty.whole()));
    }
    let alike = || (members.iter()).filter(|one| one.written.eq_ignore_ascii_case(&member.text));
    let found = in_any_case(|case| pick(member, case, alike(), |one| &one.written))?;
    let found = found.ok_or_else(|| {
        let known = members.iter().map(|one| &one.written);
        Fault::no_member(&ty.whole().text, "member", member, known)
    })?;
    let in_data = listed_by.map(|key| Referent::Enumerator(key, found.written.clone()));
    if let Some(target) = found.place.map(Referent::Name).or(in_data) {
        context.types.lookup.refer(member.span, target);
    }
    Ok(ExprKind::Name(found.unique.clone()))
}

/// The value that a classifier or its ancestors give, or else the property's default. With
/// neither, it is a constant that the environment picks.
pub fn property(
    context: &mut Context,
    [owner, path]: &[Path; 2],
    span: Span,
) -> Resolved<ExprKind> {
    let (lookup, written) = (&mut context.types.lookup, owner.whole());
    let (lineage, holder) = match (written.text.eq_ignore_ascii_case("this"), context.scope) {
        (true, Some(scope)) => (scope.lineage.clone(), None),
        (true, None) => return Err(Flaw::OutsideComponent.of(&written)),
        (false, _) => {
            let found = classifier(lookup, &context.unit, Wanted::Classifier, owner)?;
            (
                lineage(lookup, &found)?,
                Some(found.unit.qualify(&found.it.name.text)),
            )
        }
    };
    let mut reader = Reader::new(lookup, &lineage, span);
    let open = match reader.setting(&context.unit, path)? {
        Setting::Bool(truth) => return Ok(ExprKind::Bool(truth)),
        Setting::Number(found) => return Ok(literal(found.number, found.is_real)),
        Setting::Open(property) => property,
    };
    let mut tree = Tree::default();
    let ty = match reader.domain(&open)? {
        Domain::Bool => TypeKind::Bool,
        Domain::Number { is_real, range } => numbers(&mut tree, is_real, range, span),
    };
    let kind = ItemKind::Constant {
        ty: Some(tree.add_type(ty, empty(span))),
        value: None,
    };
    let (of, name) = (
        holder.as_deref().unwrap_or("this"),
        open.unit.qualify(&open.it.name.text),
    );
    let call = format!("Get_Property({of}, {name})");
    let text = match context.scope.filter(|_| holder.is_none()) {
        Some(scope) => owned(&scope.owner, &call),
        None => call.into(),
    };
    let name = Name {
        text,
        span: empty(span),
    };
    (lookup.record().open_properties).push(item(name.clone(), span, kind, tree, false));
    Ok(ExprKind::Name(name.text))
}
