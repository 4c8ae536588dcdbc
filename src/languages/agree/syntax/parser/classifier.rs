//! Classifiers with their sections. Statements that no contract needs are passed over.

use std::sync::Arc;

use chumsky::prelude::*;

use super::super::annex::Spec;
use super::super::model::{self, Association, Classifier, Direction, Member, MemberKind, Value};
use super::super::path::Path;
use super::super::token::Token::{self, *};
use super::builder::Builder;
use super::error::{Expected, Refusal};
use super::property::{association, value};
use super::rules::{
    Inline, Rule, ahead, bracketed, in_parens, junk, length_until, name, pass_over, path, phrase,
    separated, take, token, word,
};
use crate::syntax::tree::Name;

/// What a classifier holds.
enum Clause {
    Member(Member),
    Prototype(Name),
    Mode(Name),
    Property(Association),
    InverseOf(Path),
    Annex(model::Annex),
    Other,
    Broken,
}

pub fn category<'a>() -> Rule<'a, model::Category> {
    let component = (token(Virtual).or_not().then(token(Category))).then(token(Group).or_not());
    choice((
        token(Data).to(model::Category::Data),
        phrase(&[Feature, Group]).to(model::Category::FeatureGroup),
        component.to(model::Category::Component),
    ))
    .boxed()
}

pub fn classifier<'a>(specs: Rule<'a, Vec<Arc<Spec>>>) -> Rule<'a, Classifier> {
    let head = category()
        .then_ignore(token(Implementation).or_not())
        .then(path());
    let bindings = ahead(|rest| rest.first() == Some(&OpenParen)).then(bracketed());
    let extends = token(Extends)
        .ignore_then(path())
        .or_not()
        .then_ignore(bindings.or_not());
    let inverse = phrase(&[Inverse, Of])
        .ignore_then(path())
        .map(Clause::InverseOf);
    let single = annex(specs)
        .map(Clause::Annex)
        .or(inverse)
        .map(|one| vec![one]);
    let part = (sections().or(single.boxed()).labelled(Expected::Section))
        .recover_with(via_parser(junk().map(|()| vec![Clause::Broken])));
    let ending = token(End).ignore_then(path()).then_ignore(token(Semicolon));
    let unended = take(|rest| Some(rest.len())).map(|()| Option::None);
    (head.then(extends).boxed())
        .then(part.repeated().collect::<Vec<_>>().boxed())
        .then(ending.map(Some).recover_with(via_parser(unended)).boxed())
        .build(
            |((((category, path), extends), parts), ending), builder, tokens| {
                let mut classifier = Classifier {
                    name: path.local(),
                    implements: path.suffix.map(|_| path.name),
                    span: builder.input.span(tokens),
                    ending: Option::None,
                    category,
                    extends,
                    inverse_of: Option::None,
                    members: Vec::new(),
                    prototypes: Vec::new(),
                    modes: Vec::new(),
                    properties: Vec::new(),
                    annexes: Vec::new(),
                    broken: false,
                };
                (parts.into_iter().flatten()).for_each(|clause| add(&mut classifier, clause));
                close(&mut classifier, ending, builder);
                classifier
            },
        )
}

fn add(classifier: &mut Classifier, clause: Clause) {
    match clause {
        Clause::Member(member) => {
            classifier.broken |= member.kind == MemberKind::Unread;
            classifier.members.push(member);
        }
        Clause::Prototype(name) => classifier.prototypes.push(name),
        Clause::Mode(name) => classifier.modes.push(name),
        Clause::Property(association) => classifier.properties.push(association),
        Clause::InverseOf(path) => classifier.inverse_of = Some(path),
        Clause::Annex(annex) => classifier.annexes.push(annex),
        Clause::Other => {}
        Clause::Broken => classifier.broken = true,
    }
}

fn close(classifier: &mut Classifier, ending: Option<Path>, builder: &mut Builder) {
    let name = &classifier.name;
    match ending.map(|ending| ending.whole()) {
        Some(found) if found.text.eq_ignore_ascii_case(&name.text) => {
            classifier.ending = Some(found.span)
        }
        Some(found) => (builder.refusals).push((found.span, Refusal::WrongEnding(name.clone()))),
        _ => {}
    }
    classifier.broken |= classifier.ending.is_none();
}

/// How many tokens the heading of a section has.
fn heading(rest: &[Token]) -> Option<usize> {
    match rest {
        [Requires, Modes, ..] | [Internal | Category, Features, ..] => Some(2),
        [
            Features | Subcomponents | Properties | Prototypes | Modes | Section,
            ..,
        ] => Some(1),
        _ => Option::None,
    }
}

fn sections<'a>() -> Rule<'a, Vec<Clause>> {
    let property = association().map(|own| own.map_or(Clause::Other, Clause::Property));
    let named = |make: fn(Name) -> Clause| {
        (name().then_ignore(token(Colon).then(pass_over())).map(make)).boxed()
    };
    let other = pass_over().map(|()| Clause::Other).boxed();
    let is_mode = |rest: &[Token]| matches!(rest, [Word, Colon, Mode | Initial, ..]);
    let mode = ahead(is_mode)
        .ignore_then(named(Clause::Mode))
        .or(other.clone());
    let is_modes = |rest: &[Token]| matches!(rest, [Modes, ..] | [Requires, Modes, ..]);
    choice((
        section(
            |rest| matches!(rest, [Features | Subcomponents, ..]),
            member(),
        ),
        section(|rest| rest.first() == Some(&Properties), property.boxed()),
        section(
            |rest| rest.first() == Some(&Prototypes),
            named(Clause::Prototype),
        ),
        section(is_modes, mode.boxed()),
        section(|_| true, other),
    ))
    .boxed()
}

fn section<'a>(is_this: fn(&[Token]) -> bool, clause: Rule<'a, Clause>) -> Rule<'a, Vec<Clause>> {
    let goes_on = |rest: &[Token]| {
        heading(rest).is_none() && !matches!(rest, [] | [End | Annex | Inverse, ..])
    };
    let none = take(|rest| rest.starts_with(&[None, Semicolon]).then_some(2));
    let faulty = junk().build(
        |(), builder, tokens| match builder.input.tokens[tokens.start..] {
            [Word, Colon, ..] => unread(builder.input.name(tokens.start..tokens.start + 1)),
            _ => Clause::Broken,
        },
    );
    let clause = (none.map(|()| Clause::Other).or(clause)).recover_with(via_parser(faulty));
    let clauses = ahead(goes_on).ignore_then(clause).repeated().collect();
    ahead(is_this)
        .then(take(heading))
        .ignore_then(clauses)
        .boxed()
}

pub fn annex<'a>(specs: Rule<'a, Vec<Arc<Spec>>>) -> Rule<'a, model::Annex> {
    let inside = token(Foreign).map(|()| Vec::new()).or(specs);
    let body = inside.delimited_by(token(OpenAnnex), token(CloseAnnex));
    let body = token(None).map(|()| Vec::new()).or(body).boxed();
    let modes = phrase(&[In, Modes]).ignore_then(in_parens(separated(name(), Comma)));
    // Without its `;`, an annex keeps its statements, unless modes that cannot be read follow.
    let ending = token(Semicolon).recover_with(via_parser(ahead(|rest| rest.first() != Some(&In))));
    (token(Annex).then(word()).ignore_then(body).located())
        .then(modes.or_not().then_ignore(ending).boxed())
        .map(|((specs, span), modes)| model::Annex {
            span,
            specs,
            modes: modes.unwrap_or_default(),
        })
        .boxed()
}

fn member<'a>() -> Rule<'a, Clause> {
    let direction = choice((
        phrase(&[In, Out]).to(Direction::Both),
        token(In).to(Direction::In),
        token(Out).to(Direction::Out),
    ));
    let kind = direction.or_not().then(member_kind().located());
    let head = (name().then_ignore(token(Colon).then(phrase(&[Refined, To]).or_not())))
        .then(kind.labelled(Expected::Feature).boxed());
    head.then(details())
        .build(|(head, details), builder, tokens| {
            let ((name, (direction, (kind, written))), ((classifier, dimensions), properties)) =
                (head, details);
            if direction.is_none() && matches!(kind, MemberKind::Port { .. }) {
                builder.refusals.push((written, Refusal::NoDirection));
                return unread(name);
            }
            Clause::Member(Member {
                name,
                span: builder.input.span(tokens),
                kind,
                direction,
                classifier,
                dimensions,
                properties,
            })
        })
}

/// Keeps the name of a faulty member, so that its uses get no errors of their own.
fn unread(name: Name) -> Clause {
    Clause::Member(Member {
        span: name.span,
        name,
        kind: MemberKind::Unread,
        direction: Option::None,
        classifier: Option::None,
        dimensions: Vec::new(),
        properties: Vec::new(),
    })
}

fn member_kind<'a>() -> Rule<'a, MemberKind> {
    let port = |data, event| MemberKind::Port { data, event };
    let group = phrase(&[Feature, Group]).ignore_then(phrase(&[Inverse, Of]).or_not());
    let is_other = |rest: &[Token]| matches!(rest, [Requires | Feature | OtherFeature, ..]);
    let other = take(|rest| Some(length_until(rest, |rest| matches!(rest, [Word, Colon, ..]))));
    choice((
        phrase(&[Data, Port]).to(port(true, false)),
        phrase(&[Event, Data, Port]).to(port(true, true)),
        phrase(&[Event, Port]).to(port(false, true)),
        group.map(|inverse| MemberKind::Group {
            inverse: inverse.is_some(),
        }),
        ahead(is_other).then(other).to(MemberKind::Other),
        token(Data).to(MemberKind::Data),
        category().to(MemberKind::Part),
    ))
    .labelled(Expected::Feature)
    .boxed()
}

/// A member's classifier, dimensions and properties.
type Details = ((Option<Path>, Vec<Value>), Vec<Association>);

fn details<'a>() -> Rule<'a, Details> {
    let classifier = ahead(|rest| matches!(rest, [Word, next, ..] if *next != Colon));
    let bindings = ahead(|rest| rest.first() == Some(&OpenParen)).then(bracketed());
    let size = value().or_not().map(|size| size.unwrap_or(Value::Other));
    let size = size.delimited_by(token(OpenBracket), token(CloseBracket));
    let sizes = size.repeated().collect().padded_by(bindings.or_not());
    let properties = association().repeated().collect::<Vec<_>>();
    let properties = properties.delimited_by(token(OpenBrace), token(CloseBrace));
    let properties = (properties.or_not()).map(|all| all.into_iter().flatten().flatten().collect());
    let ending = token(Semicolon).or(phrase(&[In, Modes]).ignore_then(pass_over()));
    (classifier.ignore_then(path()).or_not().then(sizes.boxed()))
        .then(properties.boxed())
        .then_ignore(ending)
        .boxed()
}
