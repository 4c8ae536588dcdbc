//! Each test is a short text, in which `$0` is the cursor.

mod completion;
mod fretish;
mod names;
mod results;

use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::{Change, CheckResult, Results};
use crate::outcome::{Options, Outcome};
use crate::source::{Edit, FileId, Span};
use crate::workspace::{Contracts, Snapshot, Workspace};
use crate::{explain, languages};

struct Fixture {
    workspace: Workspace,
    snapshot: Snapshot,
    /// The file with the cursor, or else the first.
    file: FileId,
    offset: u32,
    results: Results,
}

impl Fixture {
    /// A line `//- name` starts another file. The first is `main.lus`.
    fn new(marked: &str) -> Self {
        let mut workspace = Workspace::default();
        let (mut files, mut cursor) = (Vec::new(), None);
        for part in format!("main.lus\n{marked}").split("//- ") {
            let (name, text) = part.split_once('\n').unwrap();
            let path = Path::new("/no such folder").join(name);
            let language = languages::of_path_or_default(Some(&path));
            let file = workspace.open(Some(&path), language, text.replace("$0", ""));
            cursor = cursor.or(text.find("$0").map(|offset| (file, offset as u32)));
            files.push(file);
        }
        let (file, offset) = cursor.unwrap_or((files[0], 0));
        Self {
            snapshot: workspace.snapshot_from(&files),
            workspace,
            file,
            offset,
            results: Results::default(),
        }
    }

    /// With each contract checked, in this process.
    fn checked(marked: &str) -> Self {
        let mut fixture = Self::new(marked);
        let contracts = fixture.renew();
        let mut answers = Vec::new();
        for (meaning, contract) in contracts.declared.iter().flat_map(|one| &one.1) {
            let last = Mutex::new(Outcome::default());
            let keep = |outcome: &Outcome| last.lock().unwrap().clone_from(outcome);
            explain::check(contract, &Options::default(), &keep);
            let (outcome, elapsed) = (last.into_inner().unwrap(), None);
            answers.push((
                *meaning,
                Arc::new(CheckResult {
                    outcome,
                    elapsed,
                    limit: Duration::MAX,
                    is_hurried: false,
                }),
            ));
        }
        let answer = |wanted| {
            answers
                .iter()
                .find(|one| one.0 == wanted)
                .map(|one| one.1.clone())
        };
        fixture.results.update(|meaning| (answer(meaning), false));
        fixture
    }

    fn renew(&mut self) -> Contracts {
        let contracts = self.snapshot.contracts(self.file, &Contracts::default());
        self.results
            .renew(&contracts, self.snapshot.text(self.file));
        contracts
    }

    fn cursor(&self) -> Span {
        Span::default().placed(self.file, self.offset)
    }

    fn whole(&self) -> Span {
        let length = self.snapshot.text(self.file).as_str().len();
        Span::relative(0, length as u32).placed(self.file, 0)
    }

    fn type_at_cursor(&mut self, text: &str) {
        let (replaced, length) = (self.cursor(), text.len() as u32);
        self.workspace.edit(self.file, replaced.range(), text);
        self.results.follow(Change { replaced, length });
        self.snapshot = self.workspace.snapshot_from(&[self.file]);
    }

    fn slice(&self, span: Span) -> &str {
        self.snapshot.text(span.file).slice(span)
    }

    /// Such as `main.lus:1:x`, with lines that count from 1.
    fn describe(&self, span: Span) -> String {
        let name = self.snapshot.path(span.file).unwrap().file_name().unwrap();
        let line = self.snapshot.text(span.file).line_of(span.start) + 1;
        format!("{}:{line}:{}", name.display(), self.slice(span))
    }

    /// The cursor's file with those of `edits` that are for it, which must be in text order.
    fn edited(&self, edits: &[Edit]) -> String {
        let mut text = self.slice(self.whole()).to_owned();
        for edit in edits
            .iter()
            .filter(|edit| edit.span.file == self.file)
            .rev()
        {
            text.replace_range(edit.span.range(), &edit.text);
        }
        text
    }
}
