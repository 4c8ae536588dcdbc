//! One open document in a server of its own.

use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::connection::Connection;

const URI: &str = "untitled:benchmark";

pub struct Buffer {
    pub connection: Connection,
    version: u64,
}

impl Buffer {
    pub fn open(binary: &Path, language: &str, text: &str, settings: Value) -> Self {
        let abilities =
            json!({"textDocument": {"publishDiagnostics": {"relatedInformation": true}}});
        let initialize = json!({"capabilities": abilities, "initializationOptions": settings});
        let mut connection = Connection::start(binary, initialize);
        let item = json!({"uri": URI, "languageId": language, "version": 0, "text": text});
        connection.notify("textDocument/didOpen", json!({"textDocument": item}));
        Self {
            connection,
            version: 0,
        }
    }

    /// Puts `text` in place of `removed` characters, and waits for the diagnostics, which must have
    /// an unknown name just if the keystroke `misspells` one.
    fn type_at(
        &mut self,
        (line, column): (usize, usize),
        removed: usize,
        text: &str,
        misspells: bool,
    ) -> Duration {
        let typed = Instant::now();
        self.change(
            json!({"range": range((line, column), (line, column + removed)), "text": text}),
        );
        let found = self.next_diagnostics();
        assert_eq!(
            found.iter().any(|one| one["code"] == "unknown-name"),
            misspells
        );
        typed.elapsed()
    }

    /// Adds a letter to the name at `place`, or takes it away again.
    pub fn misspell(&mut self, place: (usize, usize), adds: bool) -> Duration {
        self.type_at(place, usize::from(!adds), if adds { "x" } else { "" }, adds)
    }

    pub fn change(&mut self, change: Value) {
        self.version += 1;
        let document = json!({"uri": URI, "version": self.version});
        let params = json!({"textDocument": document, "contentChanges": [change]});
        self.connection.notify("textDocument/didChange", params);
    }

    pub fn save(&mut self) {
        (self.connection).notify(
            "textDocument/didSave",
            json!({"textDocument": {"uri": URI}}),
        );
    }

    pub fn next_diagnostics(&mut self) -> Vec<Value> {
        let version = self.version;
        let message = (self.connection).take(|message| message["params"]["version"] == version);
        message["params"]["diagnostics"].as_array().unwrap().clone()
    }

    pub fn ask(&mut self, method: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({"uri": URI});
        self.connection.heard.clear();
        (self
            .connection
            .call(&format!("textDocument/{method}"), params))["result"]
            .take()
    }

    pub fn lenses(&mut self) -> Vec<Value> {
        self.ask("codeLens", json!({})).as_array().unwrap().clone()
    }

    pub fn wait_for_lenses(&mut self, are_wanted: impl Fn(&[Value]) -> bool) {
        while !are_wanted(&self.lenses()) {
            thread::sleep(Duration::from_millis(100));
        }
    }

    pub fn wait_for_checks(&mut self) {
        self.wait_for_lenses(|lenses| !lenses.iter().any(is_running));
    }
}

pub fn is_running(lens: &Value) -> bool {
    lens["command"]["title"]
        .as_str()
        .unwrap()
        .contains("checking")
}

pub fn range(start: (usize, usize), end: (usize, usize)) -> Value {
    let position = |(line, character)| json!({"line": line, "character": character});
    json!({"start": position(start), "end": position(end)})
}
