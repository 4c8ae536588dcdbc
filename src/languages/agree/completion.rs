//! What may be written next in AADL, and in an annex.

use crate::languages::expected::{Expected, since, up_to_open_bracket};

const TYPES: &[&str] = &["bool", "int", "real"];
const DEFINITIONS: &[&str] = &["bool", "int", "real", "struct"];
const PORT_WORDS: &[&str] = &["in", "out", "data", "event", "port"];
const SECTIONS: &[&str] = &[
    "features",
    "properties",
    "subcomponents",
    "connections",
    "annex",
    "end",
];

pub fn expects(before: &[&str]) -> Expected {
    let lower: Vec<String> = before
        .iter()
        .map(|word| word.to_ascii_lowercase())
        .collect();
    let before: Vec<&str> = lower.iter().map(String::as_str).collect();
    match since(&before, &["{**", "**}"]) {
        annex @ ["{**", ..] => in_annex(annex),
        outside => in_model(outside),
    }
}

fn in_annex(before: &[&str]) -> Expected {
    match before {
        [
            ..,
            "eq" | "const" | "type" | "node" | "fun" | "property" | "var",
        ]
        | [.., "assume" | "guarantee" | "lemma"] => Expected::NewName,
        [.., "type", _, "="] => Expected::Type(DEFINITIONS),
        [.., label, ":"] if !label.starts_with('"') => Expected::Type(TYPES),
        [.., "(" | "{" | ";" | ","] if declares(before) => Expected::NewName,
        _ => Expected::Anything,
    }
}

/// Whether `annex` ends in a list of declarations.
fn declares(annex: &[&str]) -> bool {
    match up_to_open_bracket(annex) {
        Some([.., "returns", "("] | [.., "node" | "fun", _, "("]) => true,
        Some([.., "struct", "{"] | [.., "enum", _, "=", "{"]) => true,
        Some(_) => false,
        None => {
            matches!(since(annex, &[";", "=", "eq"]), ["eq", ..])
                || matches!(since(annex, &["var", "let"]), ["var", ..])
        }
    }
}

fn in_model(before: &[&str]) -> Expected {
    let in_features = matches!(since(before, SECTIONS), ["features", ..]);
    match before {
        [.., "port"] if in_features => Expected::Type(&[]),
        [.., "features" | ";"] if in_features => Expected::NewName,
        [.., ":" | "in" | "out" | "data" | "event"] if in_features => Expected::Word(PORT_WORDS),
        [.., "annex"] => Expected::Word(&["agree"]),
        [.., "public" | "private" | ";", category] if is_category(category) => Expected::NewName,
        [.., "package"] => Expected::NewName,
        _ => Expected::Anything,
    }
}

fn is_category(word: &str) -> bool {
    matches!(
        word,
        "abstract" | "data" | "device" | "process" | "system" | "thread"
    )
}
