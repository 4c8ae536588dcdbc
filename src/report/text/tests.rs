use std::sync::Arc;

use anstream::adapter::strip_str;
use fastrand::Rng;

use super::*;
use crate::report::escape::is_active;
use crate::source::{Edit, FileId, Fix, Span, Text};

/// Characters of every length and width, and all that end a line or act on a terminal.
const PIECES: &str = "a|word | |\t|\n|\r\n|\r|\0|\x0b|\x1b|\x7f|\u{85}|\u{9b}|\u{a0}|é|\u{301}|\u{61c}|\
    \u{200b}|\u{200d}|\u{200f}|\u{2028}|\u{202e}|\u{3000}|漢|\u{fe0f}|😀|-- note";

fn any_text(random: &mut Rng) -> String {
    let pieces: Vec<&str> = PIECES.split('|').collect();
    let run = |_| {
        let piece = pieces[random.usize(..pieces.len())];
        piece.repeat([1, 1, 1, 2, 30, 200][random.usize(..6)])
    };
    (0..8).map(run).collect()
}

/// It may be reversed, past the end, inside a character or in a file that is not there.
fn any_span(random: &mut Rng, text: &str) -> Span {
    let start = random.u32(..text.len() as u32 + 3);
    let end = match random.bool() {
        true => start + random.u32(..4),
        false => random.u32(..text.len() as u32 + 3),
    };
    let file = FileId(u32::from(random.u8(..20) == 0));
    Span { file, start, end }
}

#[test]
fn any_span_in_any_text_is_shown_and_stays_inert() {
    for seed in 0..300 {
        let random = &mut Rng::with_seed(seed);
        let text = any_text(random);
        let mut sources = Sources::default();
        let source = || ("a.lus".into(), Arc::new(Text::new(text.clone())));
        sources.add(FileId(0), source);
        let printer = Printer {
            sources: &sources,
            width: random.usize(40..120),
        };
        let [primary, related, clause, edited] = [(); 4].map(|()| any_span(random, &text));
        let mut diagnostic = Diagnostic::error(Code::Syntax, primary, "the message");
        diagnostic.related.push((related, "a label".into()));
        let marks = snippet::clause(&sources, clause, printer.width);
        let title = Level::ERROR.primary_title("a conflict");
        let fix = Fix {
            title: "a fix".into(),
            edits: vec![Edit {
                span: Span {
                    end: edited.start,
                    ..edited
                },
                text: ["x", "(é -> ", "  assume a;\r\n"][random.usize(..3)].into(),
            }],
        };
        let shown = printer.diagnostics(&[diagnostic])
            + &render(&[title.elements(snippet::marked(&sources, &marks))], 600)
            + &printer.patch("", &fix);
        assert!(strip_str(&shown).to_string().contains("the message"));
        let unstyled = shown.replace("\x1b[", "").replace('\n', "");
        assert!(!unstyled.chars().any(is_active), "{seed}: {shown:?}");
    }
}
