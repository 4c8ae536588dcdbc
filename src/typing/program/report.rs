//! The diagnostics of a program.

use std::sync::Arc;

use super::{Program, Root};
use crate::source::{Diagnostic, Severity, Span};
use crate::syntax::tree::{Namespace, Part};
use crate::typing::Wording;
use crate::typing::check::{IfUnused, Interface, Misspelt, nearest};
use crate::typing::error::{Error, Limit, NameKind};

/// Each suggestion looks at every global name.
const MOST_SUGGESTIONS: usize = 20;

impl Program {
    /// All but the syntax errors, in every file of the program. `roots` are the contracts that
    /// are to be checked, and some problems matter less where none of them looks.
    pub fn diagnostics(&self, roots: &[Root], wording: &Wording) -> Vec<Diagnostic> {
        let worded = |(span, error): &(Span, Error)| wording.diagnostic(error, *span);
        let mut diagnostics: Vec<Diagnostic> = self.duplicates.iter().map(worded).collect();
        let mut suggestions = 0..MOST_SUGGESTIONS;
        for (entry, used) in self.entries.iter().zip(self.used_parts(roots)) {
            for problem in &entry.checked.problems {
                let severity = match problem.if_unused {
                    IfUnused::Warn if !used[problem.part as usize] => Severity::Warning,
                    IfUnused::Drop if !used[problem.part as usize] => continue,
                    _ => problem.error.severity(),
                };
                let misspelt = (problem.misspelt.as_ref()).filter(|_| suggestions.next().is_some());
                let sharper = misspelt.and_then(|one| self.sharpened(&problem.error, one));
                let error = sharper.as_ref().unwrap_or(&problem.error);
                let diagnostic = wording.diagnostic(error, problem.span);
                diagnostics.push(Diagnostic {
                    severity,
                    ..diagnostic.moved(|span| entry.placed.span(span))
                });
            }
        }
        for &root in roots.iter().filter(|&&root| self.is_too_large(root)) {
            diagnostics.push(worded(&(
                self.name_span(root),
                Error::Limit(Limit::ContractSize),
            )));
        }
        diagnostics
    }

    pub fn name_span(&self, root: Root) -> Span {
        let placed = &self.entries[root.entry].placed;
        placed.span(placed.item.name.span)
    }

    /// What the global names tell about an unknown one.
    fn sharpened(&self, error: &Error, misspelt: &Misspelt) -> Option<Error> {
        let &Error::Unknown { kind, ref name, .. } = error else {
            return None;
        };
        let globals = (self.table.iter())
            .filter(|((space, _), _)| NameKind::from(*space) == kind)
            .filter(|(_, (entry, _))| misspelt.suits(&self.entries[*entry].checked.interface));
        let local = misspelt
            .nearest_local
            .iter()
            .filter(|(_, ty)| misspelt.takes(ty));
        let candidates = (globals.map(|((_, name), _)| name)).chain(local.map(|(name, _)| name));
        Some(match nearest(name, candidates) {
            Some(meant) => Error::Unknown {
                kind,
                name: name.clone(),
                meant: Some(meant),
            },
            None => Error::WrongKind {
                name: name.clone(),
                wanted: kind,
                found: self.other_kind(kind, name)?,
            },
        })
    }

    fn other_kind(&self, wanted: NameKind, name: &Arc<str>) -> Option<NameKind> {
        use Namespace::*;
        let spaces = [Value, Node, Contract, Type];
        let is_global = spaces.map(NameKind::from).contains(&wanted);
        let found = spaces
            .into_iter()
            .find(|&space| is_global && self.find(space, name).is_some());
        found.map(NameKind::from)
    }

    fn used_parts(&self, roots: &[Root]) -> Vec<[bool; 3]> {
        let mut used = vec![[false; 3]; self.entries.len()];
        let mut pending: Vec<(usize, Part)> = roots.iter().map(|r| (r.entry, r.part)).collect();
        while let Some((entry, part)) = pending.pop() {
            if std::mem::replace(&mut used[entry][part as usize], true) {
                continue;
            }
            pending.push((entry, Part::Header));
            let uses = self.entries[entry].checked.uses.keys();
            pending.extend(
                uses.filter(|key| key.2 == part)
                    .filter_map(|(namespace, name, _)| {
                        let other = self.find(*namespace, name)?;
                        Some((other, self.entries[other].needed_part()))
                    }),
            );
        }
        used
    }
}

impl Misspelt {
    fn suits(&self, interface: &Interface) -> bool {
        match interface {
            Interface::Node(signature) => {
                self.arguments.is_none_or(|n| n == signature.inputs.len())
            }
            Interface::Constant(ty, _) => self.takes(ty),
            Interface::Type(resolved) => self.takes(&resolved.ty),
            Interface::Unknown => true,
        }
    }
}
