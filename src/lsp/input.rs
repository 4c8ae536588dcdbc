//! Makes standard input well formed, because tower-lsp stops at the first message that is not,
//! and drops a notification whose URI is not strictly encoded.

use serde::Deserialize;
use serde_json::{Value, json};
use tokio::io::{self, AsyncBufRead, AsyncBufReadExt, AsyncRead, AsyncReadExt, AsyncWriteExt};
use tower_lsp::jsonrpc::{Request, Response};
use tower_lsp::ls_types::InitializeParams;

/// Stands in for a message that cannot be read. Its parameter tells whether that was JSON.
pub const MALFORMED: &str = "viable/malformed";

pub fn well_formed_stdin() -> impl AsyncRead + Unpin {
    let (reader, mut writer) = io::duplex(1 << 16);
    tokio::spawn(async move {
        let mut stdin = io::BufReader::with_capacity(1 << 16, io::stdin());
        while let Some(body) = next_body(&mut stdin).await? {
            let body = repair(&body).to_string();
            let header = format!("Content-Length: {}\r\n\r\n", body.len());
            writer.write_all(header.as_bytes()).await?;
            writer.write_all(body.as_bytes()).await?;
        }
        io::Result::Ok(())
    });
    reader
}

/// Skips whatever comes before a length header.
async fn next_body(input: &mut (impl AsyncBufRead + Unpin)) -> io::Result<Option<Vec<u8>>> {
    let mut length = None;
    loop {
        let mut bytes = Vec::new();
        if input.read_until(b'\n', &mut bytes).await? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&bytes).to_ascii_lowercase();
        if let Some((_, number)) = line.rsplit_once("content-length:") {
            length = number.trim().parse().ok();
        } else if let Some(length) = length.filter(|_| line.trim().is_empty()) {
            bytes.clear();
            input.take(length).read_to_end(&mut bytes).await?;
            return Ok(Some(bytes));
        }
    }
}

fn repair(body: &[u8]) -> Value {
    let text = String::from_utf8_lossy(body);
    let parsed = serde_json::from_str::<Value>(&text)
        .or_else(|_| serde_json::from_str(&without_lone_surrogates(&text)));
    let stand_in = |id: &Value, was_json: bool| {
        let id = Some(id).filter(|id| id.is_i64() || id.is_string());
        json!({"jsonrpc": "2.0", "id": id, "method": MALFORMED, "params": was_json})
    };
    let Ok(mut message) = parsed else {
        return stand_in(&Value::Null, false);
    };
    if !message.is_object() {
        return stand_in(&Value::Null, true);
    }
    if Response::deserialize(&message).is_ok() {
        return message;
    }
    // Some clients write "no parameters" as null.
    if let Some(fields) = message
        .as_object_mut()
        .filter(|m| m.get("params") == Some(&Value::Null))
    {
        fields.remove("params");
    }
    encode_uris(&mut message);
    adapt_method(&mut message);
    match Request::deserialize(&message) {
        Ok(_) => message,
        Err(_) => stand_in(&message["id"], true),
    }
}

fn adapt_method(message: &mut Value) {
    let method = message["method"].as_str().unwrap_or_default();
    if method.starts_with("$/") && message.get("id").is_some() {
        // tower-lsp would leave it without an answer.
        message["method"] = format!("unknown request {method}").into();
    } else if method == "initialize"
        && let Some(params) = message.get_mut("params").and_then(Value::as_object_mut)
    {
        // Its types refuse any value that they do not know. This field takes anything.
        let sent = params.remove("capabilities");
        params.insert("capabilities".into(), json!({ "experimental": sent }));
        params.remove("trace");
    }
}

/// The client's capabilities, as it sent them.
pub fn capabilities(params: &InitializeParams) -> &Value {
    (params.capabilities.experimental.as_ref()).unwrap_or(&Value::Null)
}

/// An editor that counts in UTF-16 can hold half a character. U+FFFD is as wide.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |at: usize| {
        let digits = json.get(at..at + 6)?.strip_prefix("\\u")?;
        u16::from_str_radix(digits, 16).ok()
    };
    let (mut repaired, mut at) = (json.to_owned(), 0);
    while let Some(found) = json.get(at..).and_then(|rest| rest.find('\\')) {
        at += found;
        at += match (unit(at), unit(at + 6)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => 12,
            (Some(0xd800..0xe000), _) => {
                repaired.replace_range(at..at + 6, "\\ufffd");
                6
            }
            _ => 2,
        };
    }
    repaired
}

/// Editors differ in whether they encode spaces, accents and brackets.
fn encode_uris(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(encode_uris),
        Value::Object(fields) => {
            for (name, field) in fields {
                match field {
                    Value::String(uri) if name == "uri" || name.ends_with("Uri") => {
                        *uri = encode(uri)
                    }
                    _ => encode_uris(field),
                }
            }
        }
        _ => {}
    }
}

fn encode(uri: &str) -> String {
    let mut encoded = String::new();
    for (at, byte) in uri.bytes().enumerate() {
        let digits = uri.as_bytes().get(at + 1..at + 3);
        let is_escape = byte == b'%' && digits.is_some_and(|d| d.iter().all(u8::is_ascii_hexdigit));
        match is_escape || byte.is_ascii_alphanumeric() || b"-._~:/?#@!$&'()*+,;=".contains(&byte) {
            true => encoded.push(byte.into()),
            false => encoded += &format!("%{byte:02X}"),
        }
    }
    encoded
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_lone_surrogates_are_replaced() {
        assert_eq!(
            without_lone_surrogates(r"\ud835\udd38 \\ud835 \ud835 \udd38\é"),
            r"\ud835\udd38 \\ud835 \ufffd \ufffd\é"
        );
    }

    #[test]
    fn encoding_a_uri_twice_changes_nothing() {
        let encoded = encode("file:///a b/[é]%20/5%.lus");
        assert_eq!(encoded, "file:///a%20b/%5B%C3%A9%5D%20/5%25.lus");
        assert_eq!(encode(&encoded), encoded);
    }
}
