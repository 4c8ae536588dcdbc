use super::results::Results;
use super::tracked::Tracked;
use crate::source::{Code, Diagnostic, FileId, Fix, Span};
use crate::workspace::Snapshot;

/// The front end's diagnostics, then those of each check. All lie in `file`.
pub fn diagnostics(snapshot: &Snapshot, file: FileId, results: &Results) -> Vec<Diagnostic> {
    let mut all = snapshot.diagnostics(file).to_vec();
    all.extend(results.lowering.iter().cloned());
    all.retain(|diagnostic| diagnostic.span.file == file);
    for (tracked, shown) in results.shown() {
        if tracked.is_overdue {
            let message = format!(
                "the check of `{}` while typing ran out of time, so its errors are those of an earlier text",
                tracked.name
            );
            let hint = "save the file to check it with the full time limit";
            all.push(Diagnostic::warning(Code::Unknown, tracked.span, message).with_hint(hint));
        }
        for finding in &shown.findings {
            let mut diagnostic = finding.diagnostic.clone();
            if diagnostic.span.file != file {
                (diagnostic.related).insert(0, (diagnostic.span, "declared here".into()));
                diagnostic.span = tracked.span;
            }
            if shown.stale {
                diagnostic.message.push_str(" (stale)");
                diagnostic.fixes.clear();
            }
            if !diagnostic.span.range().is_empty() {
                all.push(diagnostic);
            }
        }
    }
    all
}

/// The fixes on the lines of `selection`, best first, each with the diagnostics that it is for.
pub fn fixes(
    snapshot: &Snapshot,
    results: &Results,
    selection: Span,
) -> Vec<(Fix, Vec<Diagnostic>)> {
    let text = snapshot.text(selection.file);
    let lines = |span: Span| (text.line_of(span.start), text.line_of(span.end));
    let (first, last) = lines(selection);
    let mut near = diagnostics(snapshot, selection.file, results);
    near.retain(|found| lines(found.span).0 <= last && first <= lines(found.span).1);
    near.sort_by_key(|found| (!found.span.touches(selection.start), found.severity));
    let mut fixes = indexmap::IndexMap::<Fix, Vec<Diagnostic>>::new();
    for mut diagnostic in near {
        for fix in std::mem::take(&mut diagnostic.fixes) {
            fixes.entry(fix).or_default().push(diagnostic.clone());
        }
    }
    fixes.into_iter().collect()
}

/// The contracts named on the lines of `selection` that more time might decide.
pub fn short_of_time<'a>(
    snapshot: &'a Snapshot,
    results: &'a Results,
    selection: Span,
) -> impl Iterator<Item = &'a Tracked> {
    let text = snapshot.text(selection.file);
    let lines = text.line_of(selection.start)..=text.line_of(selection.end);
    (results.contracts.iter())
        .filter(move |one| one.is_short_of_time() && lines.contains(&text.line_of(one.span.start)))
}
