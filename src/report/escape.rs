//! Keeps users' text from acting on a terminal or a Markdown renderer.

/// Whether a terminal would obey `character`, or reorder the text around it.
pub fn is_active(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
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
    fn markup_stays_text() {
        assert_eq!(
            sentence("`<b>` [x](http://y) <i> `open"),
            r"`<b>` \[x\](http:\/\/y) \<i\> open"
        );
        assert_eq!(sentence("`a``<b>`"), "`a` `<b>`");
        assert_eq!(code_block("", &["```".into()]), "````\n```\n````");
    }
}
