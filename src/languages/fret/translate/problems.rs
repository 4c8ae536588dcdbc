//! What is wrong or surprising in a component, apart from its types.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::Translator;
use super::calls::{built_in_names, is_built_in, is_conversion};
use crate::contract::Sort;
use crate::languages::fret::component::{At, Component, Requirement, Role, Storage, Variable};
use crate::languages::fret::syntax::Timing;
use crate::source::{Code, Diagnostic, Edit, Fix, Severity, Span};
use crate::typing::check::nearest;

/// Of the users of a name, how many a message lists.
const MOST_USERS: usize = 8;
/// Each looks at every name.
const MOST_SUGGESTIONS: usize = 20;

/// Each place that has a name, with the requirement or variable that it lies in.
type Uses<'a> = Vec<(Span, &'a str)>;

pub fn find(component: &Component, translator: &Translator) -> Vec<Diagnostic> {
    let mut found: Vec<Diagnostic> = component.requirements.iter().flat_map(unchecked).collect();
    let mut uses: IndexMap<&str, Uses> = IndexMap::new();
    for requirement in &component.requirements {
        found.extend(
            other_subject(component, requirement)
                .into_iter()
                .chain(at_once(requirement)),
        );
        for name in requirement
            .reading
            .names
            .iter()
            .filter(|_| requirement.reading.sentence().is_some())
        {
            let own = (requirement.place(name.span), &*requirement.id.text);
            uses.entry(&name.text).or_default().push(own);
        }
    }
    for variable in &component.variables {
        uses.entry(&variable.name.text).or_default();
        let Some(assignment) = &variable.assignment else {
            continue;
        };
        found.extend(
            assignment
                .diagnostics
                .iter()
                .map(|one| variable.report(one)),
        );
        let names = assignment
            .names
            .iter()
            .filter(|name| !is_conversion(&name.text));
        for name in names.filter(|_| assignment.formula.is_some()) {
            let own = (variable.place(name.span), &*variable.name.text);
            uses.entry(&name.text).or_default().push(own);
        }
    }
    let mut suggestions = 0..MOST_SUGGESTIONS;
    for (name, uses) in &uses {
        found.extend(match translator.variables.get(name) {
            Some(variable) => incomplete(component, variable, uses),
            None if is_built_in(name) => None,
            None => Some(undeclared(
                component,
                name,
                uses,
                translator.guesses.get(*name).copied(),
                suggestions.next().is_some(),
            )),
        });
    }
    found.extend(
        repeated_ids(component)
            .into_iter()
            .chain(mixed_units(component)),
    );
    found
}

/// The errors of a sentence, or else a hint if there is none to check.
pub fn unchecked(requirement: &At<Requirement>) -> Vec<Diagnostic> {
    let mut found: Vec<_> = requirement
        .reading
        .diagnostics
        .iter()
        .map(|one| requirement.report(one))
        .collect();
    if requirement.is_informal() {
        let message = format!(
            "`{}` has no FRETish sentence, so it is not checked",
            requirement.id.text
        );
        let span = requirement.place(requirement.id.span);
        found.push(Diagnostic::new(
            Severity::Hint,
            Code::Unsupported,
            span,
            message,
        ));
    }
    found
}

fn other_subject(component: &Component, requirement: &At<Requirement>) -> Option<Diagnostic> {
    requirement.reading.sentence()?;
    let (own, named) = (&component.subject, requirement.reading.subject.as_ref()?);
    (named.text != *own).then(|| {
        let message = format!(
            "this requirement stands under `{own}`, but is about `{}`",
            named.text
        );
        Diagnostic::error(Code::UnknownName, requirement.place(named.span), message)
            .with_hint("a sentence names the component above it, also in an assumption")
            .with_replacement(own)
    })
}

fn at_once(requirement: &At<Requirement>) -> Option<Diagnostic> {
    let sentence = requirement.reading.sentence()?;
    let message = match (sentence.timing, sentence.has_timing) {
        // There it means that the response never comes outside the mode.
        _ if sentence.is_only() => return None,
        (Timing::Eventually, true) => "FRET's check reads `eventually` as due at once",
        (Timing::Eventually, false) => {
            "no timing means `eventually`, which FRET's check reads as due at once"
        }
        _ => return None,
    };
    let span = requirement.place(sentence.timing_span);
    let mut warning = Diagnostic::warning(Code::EventuallyAtOnce, span, message).with_hint(
        "it treats every step as the last; write `within N ticks` for a deadline, or `always` for every step",
    );
    warning.fixes.push(Fix {
        title: "Write `immediately`, which is checked the same".to_owned(),
        edits: vec![match sentence.has_timing {
            true => Edit {
                span,
                text: "immediately".to_owned(),
            },
            false => Edit::before(span, "immediately ".to_owned()),
        }],
    });
    Some(warning)
}

/// An error on the first use of a name, which lists its users.
fn on_uses(code: Code, message: String, uses: &Uses, otherwise: Span) -> Diagnostic {
    let users: IndexSet<&str> = uses.iter().map(|(_, user)| *user).collect();
    let mut listed: Vec<String> = users
        .iter()
        .take(MOST_USERS)
        .map(|user| format!("`{user}`"))
        .collect();
    listed.extend((users.len() > MOST_USERS).then(|| format!("{} more", users.len() - MOST_USERS)));
    let message = match &listed[..] {
        [] => message,
        [only] => format!("{message}, and {only} uses it"),
        [others @ .., last] => format!("{message}, and {} and {last} use it", others.join(", ")),
    };
    Diagnostic::error(
        code,
        uses.first().map_or(otherwise, |(span, _)| *span),
        message,
    )
}

fn incomplete(component: &Component, variable: &At<Variable>, uses: &Uses) -> Option<Diagnostic> {
    let (name, declared) = (&variable.name.text, variable.place(variable.name.span));
    let Some(lack) = variable.lack().filter(|_| !variable.is_faulty) else {
        let is_open = variable.role == Some(Role::Function) && !is_built_in(name);
        let message =
            format!("`{name}` has no definition here, so nothing is known of its results");
        let hint = "the verdict is `unknown` unless it is the same whatever the function gives";
        let &(span, _) = uses.first().filter(|_| is_open)?;
        return Some(Diagnostic::warning(Code::Definition, span, message).with_hint(hint));
    };
    let error = on_uses(
        Code::Definition,
        format!("`{name}` has no {lack}"),
        uses,
        declared,
    );
    Some(match component.storage {
        Storage::Export => {
            error.with_hint("complete it in FRET's variable mapping, and export again")
        }
        Storage::Text { .. } => Diagnostic {
            span: declared,
            ..error.with_hint("write it like `input a: boolean`, or `internal b: boolean = not a`")
        },
    })
}

/// `guess` is the sort that its first use as a variable asks for.
fn undeclared(
    component: &Component,
    name: &str,
    uses: &Uses,
    guess: Option<Sort>,
    suggests: bool,
) -> Diagnostic {
    let message = format!("`{name}` has no role or type");
    let mut error = on_uses(Code::UnknownName, message, uses, component.name.span);
    let Storage::Text {
        variable: place, ..
    } = &component.storage
    else {
        return error.with_hint("the export's variables do not have it");
    };
    let ty = match guess {
        Some(Sort::Int) => "integer",
        Some(Sort::Real) => "double",
        _ => "boolean",
    };
    let declarations = match guess {
        Some(_) => vec![
            format!("input {name}: {ty}"),
            format!("output {name}: {ty}"),
        ],
        None => vec![format!("function {name}")],
    };
    let others = uses
        .chunk_by(|one, next| one.1 == next.1)
        .map(|own| &own[0]);
    let others = others.skip(1).take(MOST_USERS);
    error.related = others
        .map(|&(span, user)| (span, format!("`{user}` uses it here")))
        .collect();
    let declared = component.variables.iter().map(|one| one.name.text.clone());
    let known = suggests.then(|| Vec::from_iter(declared.chain(built_in_names().map(Arc::from))));
    error = match nearest(name, known.iter().flatten()) {
        Some(meant) => error
            .with_hint(format!("did you mean `{meant}`?"))
            .with_replacement(&meant),
        None => error.with_hint(format!("declare it, as in `{}`", declarations[0])),
    };
    error
        .fixes
        .extend(declarations.iter().map(|declaration| Fix {
            title: format!("Declare `{declaration}`"),
            edits: vec![Edit {
                span: place.at,
                text: format!("{declaration}{}", place.after),
            }],
        }));
    error
}

fn repeated_ids(component: &Component) -> Vec<Diagnostic> {
    let mut places: FxHashMap<&str, Span> = FxHashMap::default();
    let mut found = Vec::new();
    for requirement in &component.requirements {
        let (id, span) = (&requirement.id.text, requirement.place(requirement.id.span));
        let first = *places.entry(id).or_insert(span);
        found.extend((first != span).then(|| Diagnostic {
            related: vec![(first, "the first is here".to_owned())],
            ..Diagnostic::warning(
                Code::DuplicateName,
                span,
                format!("two requirements have the id `{id}`"),
            )
        }));
    }
    found
}

fn mixed_units(component: &Component) -> Option<Diagnostic> {
    let mut times = component.requirements.iter().filter_map(|requirement| {
        let time = requirement.reading.sentence()?.duration()?;
        Some((time.unit, requirement.place(time.span)))
    });
    let (first, earlier) = times.next()?;
    let (other, span) = times.find(|&(unit, _)| unit != first)?;
    let message = format!(
        "FRET drops units, so these {other} count the same as the {first} of another requirement"
    );
    let warning = Diagnostic::warning(Code::MixedTimeUnits, span, message);
    Some(Diagnostic {
        related: vec![(earlier, format!("this is in {first}"))],
        ..warning.with_hint("give all durations of a component in one unit, which is then one step")
    })
}
