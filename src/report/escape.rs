//! Keeps users' text from acting on a terminal or a Markdown renderer.

/// Whether a terminal would obey `character`, or reorder the text around it.
pub fn is_active(character: char) -> bool {
    let is_direction_mark = matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}');
    character.is_control()
        || is_direction_mark
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// A JSON document with the same value, in which every active character is an escape.
pub fn inert_json(document: &str) -> String {
    let mut inert = String::with_capacity(document.len());
    for character in document.chars() {
        // JSON has the ASCII controls only between its tokens, and the others only in strings.
        if character > '~' && is_active(character) {
            inert += &format!("\\u{:04x}", u32::from(character));
        } else {
            inert.push(character);
        }
    }
    inert
}

/// `text` on one line, with a visible stand-in for each control character.
pub fn neutralise(text: &str) -> String {
    let stand_in = |character: char| match character {
        '\t' | '\n' | '\r' => ' ',
        '\0'..' ' => char::from_u32(0x2400 + character as u32).unwrap_or('\u{fffd}'),
        _ if is_active(character) => '\u{fffd}',
        _ => character,
    };
    text.chars().map(stand_in).collect()
}

/// Markdown for a sentence in which only `backticks` have a meaning.
pub fn sentence(text: &str) -> String {
    let text = neutralise(text);
    let pieces: Vec<&str> = text.split('`').collect();
    let mut markdown = String::new();
    for (at, piece) in pieces.iter().enumerate() {
        let quoted = at % 2 == 1;
        if quoted && at + 1 < pieces.len() && !piece.is_empty() {
            // Two spans that touch would make a longer fence, which closes neither.
            let gap = if markdown.ends_with('`') { " " } else { "" };
            markdown.extend([gap, "`", piece, "`"]);
            continue;
        }
        for character in piece.chars() {
            // `/`, `@` and `www.` could make a link out of plain text, and `$` an icon.
            let is_link = character == '.' && markdown.to_ascii_lowercase().ends_with("www");
            if is_link || "\\*_[]<>&#|~!$@/".contains(character) {
                markdown.push('\\');
            }
            markdown.push(character);
        }
    }
    markdown
}

/// The plain text of Markdown that was made of sentences, code blocks and emphasis.
pub fn without_markup(markdown: &str) -> String {
    let (mut lines, mut fence) = (Vec::new(), None);
    for line in markdown.lines() {
        match fence {
            Some(opened) if line == opened => fence = None,
            Some(_) => lines.push(line.to_owned()),
            None if line.starts_with("```") => fence = line.split(|c| c != '`').next(),
            None => lines.push(plain_sentence(line)),
        }
    }
    lines.join("\n")
}

fn plain_sentence(markdown: &str) -> String {
    let (mut plain, mut quoted, mut characters) = (String::new(), false, markdown.chars());
    while let Some(character) = characters.next() {
        quoted ^= character == '`';
        match character {
            '\\' if !quoted => plain.extend(characters.next()),
            '*' if !quoted => {}
            _ => plain.push(character),
        }
    }
    plain
}

/// A fenced block that no line of `lines` can close.
pub fn code_block(language: &str, lines: &[String]) -> String {
    let runs = lines.iter().flat_map(|line| line.split(|c| c != '`'));
    let fence = "`".repeat(runs.map(str::len).max().unwrap_or(0).max(2) + 1);
    format!("{fence}{language}\n{}\n{fence}", lines.join("\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_become_visible() {
        assert_eq!(neutralise("a\x1b[2J\n\u{9b}\u{202e}é"), "a␛[2J ��é");
    }

    #[test]
    fn json_keeps_its_value_and_loses_its_active_characters() {
        let every: String = ('\0'..='\u{2100}').collect();
        let inert = inert_json(&serde_json::to_string(&every).unwrap());
        assert!(!inert.chars().any(is_active) && inert.contains('é'));
        assert_eq!(serde_json::from_str::<String>(&inert).unwrap(), every);
    }

    #[test]
    fn plain_text_has_the_words_that_went_into_the_markdown() {
        let (words, code) = (r"a*b \ <c> `x * \y`", ["```".into(), r"*\".into()]);
        let markdown = format!("**{}**\n{}", sentence(words), code_block("text", &code));
        assert_eq!(without_markup(&markdown), format!("{words}\n```\n*\\"));
    }

    #[test]
    fn markup_stays_text() {
        assert_eq!(
            sentence("`<b>` [x](http://y) <i> `open"),
            r"`<b>` \[x\](http:\/\/y) \<i\> open"
        );
        assert_eq!(sentence("`a``<b>`"), "`a` `<b>`");
        assert_eq!(code_block("", &["```".into()]), "````\n```\n````");
    }
}
