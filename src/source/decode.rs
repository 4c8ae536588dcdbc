use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text of a saved file, without its byte-order mark. Line endings stay as they are.
pub fn decode(bytes: Vec<u8>) -> String {
    let (encoding, mark) = match Encoding::for_bom(&bytes).or_else(|| unmarked_utf16(&bytes)) {
        Some(found) => found,
        None => match String::from_utf8(bytes) {
            Ok(text) => return text,
            Err(error) => return decode_as(WINDOWS_1252, error.as_bytes()),
        },
    };
    decode_as(encoding, &bytes[mark..])
}

/// `text` as the file with these `saved` bytes would hold it: in its encoding, and with its mark.
pub fn encode_like(saved: &[u8], text: &str) -> Vec<u8> {
    let (encoding, mark) = match Encoding::for_bom(saved).or_else(|| unmarked_utf16(saved)) {
        Some(found) => found,
        None if str::from_utf8(saved).is_ok() => (UTF_8, 0),
        None => (WINDOWS_1252, 0),
    };
    let mut bytes = saved[..mark].to_vec();
    match encoding {
        _ if encoding == UTF_16LE => bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
        _ if encoding == UTF_16BE => bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes)),
        _ => bytes.extend_from_slice(&encoding.encode(text).0),
    }
    bytes
}

fn decode_as(encoding: &'static Encoding, bytes: &[u8]) -> String {
    encoding.decode_without_bom_handling(bytes).0.into_owned()
}

/// Source text is mostly ASCII, so in UTF-16 most of its odd or its even bytes are zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    let pairs = bytes.chunks_exact(2).take(512);
    let mostly_zero = |at: usize| {
        let zeros = pairs.clone().filter(|p| p[at] == 0 && p[1 - at] != 0);
        2 * zeros.count() > pairs.len()
    };
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find_map(|(at, encoding)| mostly_zero(at).then_some((encoding, 0)))
}

#[cfg(test)]
mod tests {
    use super::{decode, encode_like};

    #[test]
    fn every_saved_form_gives_the_same_text() {
        let text = "-- café “x”\r\nconst a = 1;";
        let marked = format!("\u{feff}{text}");
        let little = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let forms: [Vec<u8>; 7] = [
            text.into(),
            marked.clone().into(),
            little(&marked),
            big(&marked),
            little(text),
            big(text),
            b"-- caf\xe9 \x93x\x94\r\nconst a = 1;".into(),
        ];
        for form in forms {
            assert_eq!(encode_like(&form, text), form);
            assert_eq!(decode(form), text);
        }
        assert_eq!(decode(Vec::new()), "");
    }
}
