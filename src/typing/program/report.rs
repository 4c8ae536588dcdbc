//! The diagnostics of a program.

use super::{Program, Root, needed_part};
use crate::source::{Code, Diagnostic, Severity, Span};
use crate::syntax::limits::INLINED_SIZE;
use crate::syntax::tree::Part;
use crate::typing::check::{IfUnused, Misspelt, nearest};

/// Each suggestion looks at every global name.
const MOST_SUGGESTIONS: usize = 20;

impl Program {
    /// All but the syntax errors, in every file of the program. `roots` are the contracts that
    /// are to be checked, and some problems matter less where none of them looks.
    pub fn diagnostics(&self, roots: &[Root]) -> Vec<Diagnostic> {
        let mut diagnostics = self.duplicates.clone();
        let mut suggestions = 0..MOST_SUGGESTIONS;
        for (entry, used) in self.entries.iter().zip(self.used_parts(roots)) {
            for problem in &entry.checked.problems {
                let severity = match problem.if_unused {
                    IfUnused::Warn if !used[problem.part as usize] => Severity::Warning,
                    IfUnused::Drop if !used[problem.part as usize] => continue,
                    _ => problem.diagnostic.severity,
                };
                let mut diagnostic = problem.diagnostic.clone().moved(|s| entry.placed.span(s));
                diagnostic.severity = severity;
                if let Some(misspelt) = &problem.misspelt
                    && suggestions.next().is_some()
                {
                    diagnostic = self.suggest(diagnostic, misspelt);
                }
                diagnostics.push(diagnostic);
            }
        }
        for root in roots.iter().filter(|&&root| self.is_too_large(root)) {
            diagnostics.push(too_large(self.name_span(*root)));
        }
        diagnostics
    }

    pub fn name_span(&self, root: Root) -> Span {
        let placed = &self.entries[root.entry].placed;
        placed.span(placed.item.name.span)
    }

    fn suggest(&self, diagnostic: Diagnostic, misspelt: &Misspelt) -> Diagnostic {
        let globals = self
            .table
            .keys()
            .filter(|(space, _)| Some(*space) == misspelt.namespace);
        let candidates = globals.map(|(_, name)| name).chain(&misspelt.nearest_local);
        match nearest(&misspelt.name, candidates) {
            Some(name) => {
                (diagnostic.with_hint(format!("did you mean `{name}`?"))).with_replacement(&name)
            }
            None => diagnostic,
        }
    }

    fn used_parts(&self, roots: &[Root]) -> Vec<[bool; 3]> {
        let mut used = vec![[false; 3]; self.entries.len()];
        let mut pending: Vec<(usize, Part)> = roots.iter().map(|r| (r.entry, r.part)).collect();
        while let Some((entry, part)) = pending.pop() {
            if std::mem::replace(&mut used[entry][part as usize], true) {
                continue;
            }
            pending.push((entry, Part::Header));
            let uses = self.entries[entry]
                .checked
                .uses
                .keys()
                .filter(|key| key.2 == part);
            pending.extend(uses.filter_map(|(namespace, name, _)| {
                Some((self.find(*namespace, name)?, needed_part(*namespace)))
            }));
        }
        used
    }
}

pub fn too_large(span: Span) -> Diagnostic {
    let message = format!(
        "this contract has more than the limit of {INLINED_SIZE} operations once its calls, \
         arrays and quantifiers are written out"
    );
    Diagnostic::error(Code::Limit, span, message)
}
