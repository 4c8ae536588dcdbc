//! A small editor: buffers in a scratch folder, with places named by the text that stands there.

use std::collections::HashMap;
use std::fmt::Debug;
use std::path::Path;
use std::time::{Duration, Instant};
use std::{fs, thread};

use serde_json::{Value, json};
use tempfile::TempDir;

use super::connection::{Connection, PATIENCE};

pub const OSAS: &str = include_str!("../../../examples/osas.lus");
pub const MICROWAVE: &str = include_str!("../../../examples/microwave.lus");

pub struct Editor {
    pub connection: Connection,
    pub folder: TempDir,
    /// Versions and texts, by URI.
    buffers: HashMap<String, (i32, String)>,
    /// The URI of the buffer that the methods work on.
    pub active: String,
}

impl Editor {
    pub fn new(settings: Value) -> Self {
        let signature = json!({
            "documentationFormat": ["markdown"],
            "parameterInformation": {"labelOffsetSupport": true},
        });
        let capabilities = json!({
            "textDocument": {
                "hover": {"contentFormat": ["markdown"]},
                "signatureHelp": {"signatureInformation": signature},
                "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
                "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}},
                "publishDiagnostics": {"relatedInformation": true, "tagSupport": {"valueSet": [1]}},
            },
            "window": {"workDoneProgress": true},
            "experimental": {"viableStatus": true},
        });
        Self::introduced(json!({"initializationOptions": settings, "capabilities": capabilities}))
    }

    /// With these parameters of `initialize`, and the scratch folder as the root.
    pub fn introduced(mut initialize: Value) -> Self {
        let folder = tempfile::tempdir().unwrap();
        initialize["rootUri"] = folder_uri(folder.path()).into();
        Self {
            connection: Connection::start(Path::new(env!("CARGO_BIN_EXE_viable")), initialize),
            folder,
            buffers: HashMap::new(),
            active: String::new(),
        }
    }

    pub fn with(text: &str) -> Self {
        let mut editor = Self::new(json!({"typingTimeout": 60}));
        editor.open("main.lus", text);
        editor
    }

    pub fn uri(&self, name: &str) -> String {
        format!("{}/{name}", folder_uri(self.folder.path()))
    }

    pub fn write(&self, name: &str, text: &str) {
        let path = self.folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    /// Opens a buffer that has never been saved.
    pub fn open(&mut self, name: &str, text: &str) {
        self.open_uri(&self.uri(name), text);
    }

    pub fn open_uri(&mut self, uri: &str, text: &str) {
        let language = match uri.rsplit('.').next() {
            Some("aadl") => "aadl",
            Some("fret") => "fretish",
            _ => "lustre",
        };
        let item = json!({"uri": uri, "languageId": language, "version": 1, "text": text});
        (self.connection).notify("textDocument/didOpen", json!({"textDocument": item}));
        self.buffers.insert(uri.into(), (1, text.into()));
        self.active = uri.into();
    }

    pub fn focus(&mut self, name: &str) {
        self.active = self.uri(name);
    }

    pub fn text(&self) -> &str {
        &self.buffers[&self.active].1
    }

    /// Sends `didSave` or `didClose`.
    pub fn tell(&mut self, event: &str) {
        let params = json!({"textDocument": {"uri": self.active}});
        (self.connection).notify(&format!("textDocument/{event}"), params);
    }

    /// Replaces the first `old`.
    pub fn replace(&mut self, old: &str, new: &str) {
        let start = self.text().find(old).expect("the text to replace");
        let ends = [start, start + old.len()].map(|at| position(self.text(), at));
        self.change(&json!({"start": ends[0], "end": ends[1]}), new);
    }

    pub fn change(&mut self, range: &Value, new: &str) {
        let (version, text) = self.buffers.get_mut(&self.active).unwrap();
        text.replace_range(
            offset(text, &range["start"])..offset(text, &range["end"]),
            new,
        );
        *version += 1;
        let params = json!({
            "textDocument": {"uri": self.active, "version": version},
            "contentChanges": [{"range": range, "text": new}],
        });
        self.connection.notify("textDocument/didChange", params);
    }

    /// Applies the part of a workspace edit that is for the active buffer.
    pub fn apply(&mut self, edit: &Value) {
        let mut edits = list(&edit["changes"][&self.active]);
        edits.sort_by_key(|edit| offset(self.text(), &edit["range"]["start"]));
        for edit in edits.iter().rev() {
            self.change(&edit["range"], string(&edit["newText"]));
        }
    }

    /// The position of the `|` in `marked`, the rest of which is in the text.
    pub fn at(&self, marked: &str) -> Value {
        let start = self.text().find(&marked.replace('|', ""));
        position(
            self.text(),
            start.expect("the marked text") + marked.find('|').unwrap(),
        )
    }

    /// A `textDocument/` request with its response.
    pub fn call(&mut self, method: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({"uri": self.active});
        (self.connection).call(&format!("textDocument/{method}"), params)
    }

    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        let mut response = self.call(method, params);
        assert_eq!(response["error"], Value::Null);
        response["result"].take()
    }

    pub fn ask_at(&mut self, method: &str, marked: &str) -> Value {
        self.ask(method, json!({"position": self.at(marked)}))
    }

    pub fn hover(&mut self, marked: &str) -> String {
        string(&self.ask_at("hover", marked)["contents"]["value"]).into()
    }

    pub fn fixes(&mut self, marked: &str) -> Vec<Value> {
        let range = json!({"start": self.at(marked), "end": self.at(marked)});
        list(&self.ask(
            "codeAction",
            json!({"range": range, "context": {"diagnostics": []}}),
        ))
    }

    pub fn covered(&self, range: &Value) -> &str {
        &self.text()[offset(self.text(), &range["start"])..offset(self.text(), &range["end"])]
    }

    pub fn lenses(&mut self) -> Vec<String> {
        let lenses = list(&self.ask("codeLens", json!({})));
        lenses
            .iter()
            .map(|lens| string(&lens["command"]["title"]).into())
            .collect()
    }

    /// The parameters of each notification of this kind so far.
    pub fn heard(&mut self, method: &str) -> Vec<Value> {
        // A request lets the connection read what has arrived.
        self.lenses();
        let of_kind = self
            .connection
            .heard
            .iter()
            .filter(|m| m["method"] == method);
        of_kind.map(|message| message["params"].clone()).collect()
    }

    /// The latest for the active buffer's version, if there are any yet.
    pub fn diagnostics(&mut self) -> Option<Vec<Value>> {
        let all = self.heard("textDocument/publishDiagnostics");
        let latest = all.iter().rfind(|params| params["uri"] == self.active)?;
        (latest["version"] == self.buffers[&self.active].0).then(|| list(&latest["diagnostics"]))
    }

    /// Looks again and again, until it sees what is `wanted`.
    #[track_caller]
    pub fn wait<T: Debug>(
        &mut self,
        look: impl Fn(&mut Self) -> T,
        wanted: impl Fn(&T) -> bool,
    ) -> T {
        let deadline = Instant::now() + PATIENCE;
        loop {
            let seen = look(self);
            if wanted(&seen) {
                return seen;
            }
            assert!(
                Instant::now() < deadline,
                "gave up waiting, and last saw {seen:#?}"
            );
            thread::sleep(Duration::from_millis(10));
        }
    }

    /// Waits for exactly these diagnostics: each a code, and a part of the text that it covers.
    #[track_caller]
    pub fn expect(&mut self, expected: &[(&str, &str)]) -> Vec<Value> {
        let look = |editor: &mut Self| {
            let all = editor.diagnostics()?;
            let with_text = |found: Value| (editor.covered(&found["range"]).to_owned(), found);
            Some(all.into_iter().map(with_text).collect::<Vec<_>>())
        };
        let matches = |seen: &Vec<(String, Value)>| {
            let mut pairs = seen.iter().zip(expected);
            seen.len() == expected.len()
                && pairs.all(|((text, found), (code, part))| {
                    found["code"] == *code && text.contains(part)
                })
        };
        let seen = self.wait(look, |seen| seen.as_ref().is_some_and(matches));
        seen.into_iter().flatten().map(|(_, found)| found).collect()
    }

    /// Waits until the checks have ended, with lenses that start like this.
    #[track_caller]
    pub fn expect_verdicts(&mut self, starts: &[&str]) {
        let is_final = |lens: &String| !lens.contains("stale") && !lens.contains("checking");
        self.wait(Self::lenses, |lenses| {
            let mut pairs = lenses.iter().zip(starts);
            lenses.len() == starts.len()
                && pairs.all(|(l, start)| l.starts_with(start) && is_final(l))
        });
    }
}

fn folder_uri(folder: &Path) -> String {
    let path = dunce::canonicalize(folder).unwrap().display().to_string();
    let path = path.replace('\\', "/").replace(' ', "%20");
    format!("file:///{}", path.trim_start_matches('/'))
}

pub fn list(value: &Value) -> Vec<Value> {
    value.as_array().cloned().unwrap_or_default()
}

pub fn string(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn position(text: &str, offset: usize) -> Value {
    let last = text[..offset].rsplit('\n').next().unwrap();
    json!({"line": text[..offset].matches('\n').count(), "character": last.encode_utf16().count()})
}

fn offset(text: &str, position: &Value) -> usize {
    let [line, character] =
        ["line", "character"].map(|key| position[key].as_u64().unwrap() as usize);
    let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    let units: Vec<u16> = text[start..].encode_utf16().take(character).collect();
    start + String::from_utf16(&units).unwrap().len()
}
