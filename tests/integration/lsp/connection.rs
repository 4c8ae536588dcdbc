//! JSON-RPC with a `viable lsp` process. The editor benchmark uses it too.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};

/// Only a failing run waits this long.
pub const PATIENCE: Duration = Duration::from_secs(120);

pub struct Connection {
    pub server: Child,
    incoming: Receiver<Value>,
    /// What the server has said unasked, oldest first.
    pub heard: Vec<Value>,
    requests: u64,
}

impl Connection {
    /// Starts a server, and goes through the handshake with these parameters.
    pub fn start(binary: &Path, initialize: Value) -> Self {
        let mut server = (Command::new(binary).args(["lsp", "--stdio"]))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("the server starts");
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, incoming) = channel();
        thread::spawn(move || while read(&mut output).is_some_and(|m| sender.send(m).is_ok()) {});
        let mut connection = Self {
            server,
            incoming,
            heard: Vec::new(),
            requests: 0,
        };
        connection.call("initialize", initialize);
        connection.notify("initialized", json!({}));
        connection
    }

    pub fn send(&mut self, body: &str) {
        let framed = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        let input = self.server.stdin.as_mut().unwrap();
        input
            .write_all(framed.as_bytes())
            .expect("the server reads");
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// The whole response, with its `result` or `error`.
    pub fn call(&mut self, method: &str, params: Value) -> Value {
        self.requests += 1;
        let id = self.requests;
        let request = json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params});
        self.send(&request.to_string());
        self.take(|message| message["id"] == id && message.get("method").is_none())
    }

    /// The next message that is `wanted`. Others go to `heard`, and requests are granted.
    pub fn take(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let message = (self.incoming.recv_timeout(PATIENCE)).expect("the server speaks");
            if message.get("method").is_some() && message.get("id").is_some() {
                self.send(
                    &json!({"jsonrpc": "2.0", "id": message["id"], "result": null}).to_string(),
                );
            }
            if wanted(&message) {
                return message;
            }
            self.heard.push(message);
        }
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

fn read(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    output.read_line(&mut header).ok()?;
    let length = header
        .strip_prefix("Content-Length: ")?
        .trim()
        .parse()
        .ok()?;
    output.read_line(&mut header).ok()?;
    let mut body = vec![0; length];
    output.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}
