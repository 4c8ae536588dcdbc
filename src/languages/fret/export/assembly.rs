//! Sorts the records of an export by project and component.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::super::component::{At, Component, Requirement, Storage, Variable};
use super::super::translate::unchecked;
use super::{Export, Exported};
use crate::source::{Code, Diagnostic, Span};
use crate::syntax::tree::Name;

/// The records of one component, or without a `subject` the requirements that name none.
#[derive(Default)]
pub struct Group<'a> {
    pub project: &'a str,
    pub subject: Option<&'a Name>,
    pub requirements: Vec<&'a Exported<Requirement>>,
    pub variables: Vec<(&'a Export, &'a Exported<Variable>)>,
}

/// In the order of their first requirements. Variables in `extra` take the place of the export's.
pub fn groups<'a>(export: &'a Export, extra: Option<&'a Export>) -> Vec<Group<'a>> {
    let formal = (export.requirements.iter()).filter(|one| one.part.reading.sentence().is_some());
    let known: FxHashSet<(&str, &Name)> = (formal
        .filter_map(|one| Some((&*one.project, one.part.reading.subject.as_ref()?))))
    .collect();
    let mut groups: IndexMap<(&str, Option<&Name>), Group> = IndexMap::new();
    for requirement in &export.requirements {
        let (project, reading) = (&*requirement.project, &requirement.part.reading);
        // In a sentence with an error, the word beside `shall` may be anything.
        let mut named = reading.subject.iter().chain(&reading.names);
        let subject = named.find(|name| known.contains(&(project, name)));
        let subject = subject.or(reading.subject.as_ref());
        let group = groups.entry((project, subject)).or_insert_with(|| Group {
            project,
            subject,
            ..Group::default()
        });
        group.requirements.push(requirement);
    }
    let mut declared: FxHashMap<&str, Vec<(&Export, &Exported<Variable>)>> = FxHashMap::default();
    for source in extra.into_iter().chain([export]) {
        for (component, variable) in &source.variables {
            declared
                .entry(component)
                .or_default()
                .push((source, variable));
        }
    }
    let projects: FxHashSet<&str> = groups.keys().map(|(project, _)| *project).collect();
    for group in groups.values_mut() {
        let Some(all) = group.subject.and_then(|name| declared.get(&*name.text)) else {
            continue;
        };
        // A project may have been renamed between two exports.
        let first = &*all[0].1.project;
        let is_renamed =
            !projects.contains(first) && all.iter().all(|(_, one)| one.project == first);
        let own = all
            .iter()
            .filter(|(_, one)| is_renamed || one.project == group.project);
        let mut sources: FxHashMap<&Name, _> = FxHashMap::default();
        let is_nearest = |(source, one): &&(&Export, &'a Exported<Variable>)| {
            *sources.entry(&one.part.name).or_insert(source.file) == source.file
        };
        group.variables = own.filter(is_nearest).copied().collect();
    }
    groups.into_values().collect()
}

/// With the errors that belong to no component.
pub fn components(export: &Export, extra: Option<&Export>) -> (Vec<Component>, Vec<Diagnostic>) {
    if let Some(error) = export.obstacle(extra) {
        return (Vec::new(), vec![error]);
    }
    let groups = groups(export, extra);
    let mut namesakes: FxHashMap<Option<&Name>, usize> = FxHashMap::default();
    (groups.iter()).for_each(|group| *namesakes.entry(group.subject).or_default() += 1);
    let (mut components, mut errors) = (Vec::new(), Vec::new());
    for group in &groups {
        let requirements: Vec<_> = group
            .requirements
            .iter()
            .map(|one| export.at(one))
            .collect();
        let Some(subject) = group.subject else {
            errors.extend(requirements.iter().flat_map(unchecked));
            continue;
        };
        let text = match namesakes[&group.subject] {
            1 => subject.text.clone(),
            _ => format!(
                "{}.{}",
                group.project.replace(char::is_control, " "),
                subject.text
            )
            .into(),
        };
        let variables = group.variables.iter().map(|(source, one)| source.at(one));
        let last = requirements.iter().map(|one| one.span.end).max();
        components.push(Component {
            name: Name {
                text,
                span: subject.span.placed(export.file, 0),
            },
            subject: subject.text.clone(),
            span: Span {
                end: last.unwrap_or(0),
                ..export.start()
            },
            variables: in_use(variables.collect(), &requirements),
            requirements,
            is_faulty: false,
            storage: Storage::Export,
        });
    }
    (components, errors)
}

impl Export {
    /// Why nothing of it can be checked.
    fn obstacle(&self, extra: Option<&Self>) -> Option<Diagnostic> {
        let has_variables = extra
            .into_iter()
            .chain([self])
            .any(|one| !one.variables.is_empty());
        let has_names = (self.requirements.iter()).any(|one| !one.part.reading.names.is_empty());
        let lacks = |message: &str, hint: &str| {
            Diagnostic::error(Code::Definition, self.start(), message).with_hint(hint)
        };
        self.unreadable(extra).or_else(|| {
            (has_names && !has_variables).then(|| {
                lacks(
                    "this export has no variables, so nothing says which are inputs",
                    "export them from FRET too, and name that file with `--variables`",
                )
            })
        })
    }

    /// Why nothing of it can be checked or imported.
    pub fn unreadable(&self, extra: Option<&Self>) -> Option<Diagnostic> {
        let malformed = self
            .error
            .as_ref()
            .or(extra.and_then(|one| one.error.as_ref()));
        malformed.cloned().or_else(|| {
            let error = Diagnostic::error(
                Code::Definition,
                self.start(),
                "this holds no requirement of FRET",
            );
            let hint = "an export of variables goes after `--variables`";
            self.requirements
                .is_empty()
                .then(|| match self.variables.is_empty() {
                    true => error,
                    false => error.with_hint(hint),
                })
        })
    }
}

/// FRET keeps the variables of requirements that are gone, in whatever state they were.
fn in_use(mut variables: Vec<At<Variable>>, requirements: &[At<Requirement>]) -> Vec<At<Variable>> {
    let by_name: FxHashMap<&Name, &At<Variable>> =
        variables.iter().map(|one| (&one.name, one)).collect();
    let mut pending: Vec<&Name> = requirements
        .iter()
        .flat_map(|one| &one.reading.names)
        .collect();
    let mut used: FxHashSet<Arc<str>> = FxHashSet::default();
    while let Some(name) = pending.pop() {
        if used.insert(name.text.clone()) {
            let assignment = by_name.get(name).and_then(|one| one.assignment.as_ref());
            pending.extend(assignment.iter().flat_map(|one| &one.names));
        }
    }
    variables.retain(|one| used.contains(&one.name.text));
    variables
}
