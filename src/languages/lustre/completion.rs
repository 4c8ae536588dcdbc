//! What may be written next in Lustre.

use crate::languages::expected::{Expected, since, up_to_open_bracket};

const TYPES: &[&str] = &["bool", "int", "real", "subrange", "subtype"];
const DEFINITIONS: &[&str] = &[
    "bool", "int", "real", "subrange", "subtype", "struct", "enum",
];
const HEADS: &[&str] = &["node", "function", "imported", "contract"];
/// Each starts a part of a declaration, and no bracket is open round it.
const SECTIONS: &[&str] = &[
    "node",
    "function",
    "contract",
    "type",
    "let",
    "tel",
    "con",
    "noc",
    "(*@contract",
    "/*@contract",
    "*)",
    "*/",
];

pub fn expects(before: &[&str]) -> Expected {
    match before {
        [.., "node" | "function"] => Expected::Word(&["imported"]),
        [
            ..,
            "imported" | "contract" | "type" | "const" | "var" | "mode",
        ] => Expected::NewName,
        [.., "type", _, "="] => Expected::Type(DEFINITIONS),
        [.., ":" | "of"] => Expected::Type(TYPES),
        [.., "(" | "{" | ";" | ","] if declares(since(before, SECTIONS)) => Expected::NewName,
        _ => Expected::Anything,
    }
}

/// Whether `section` ends in a list of declarations.
fn declares(section: &[&str]) -> bool {
    match up_to_open_bracket(section) {
        Some([.., "returns" | "forall" | "exists", "("]) => true,
        Some([.., "struct" | "enum" | "subtype", "{"] | ["type", _, "=", "{"]) => true,
        Some([.., head, _, "("]) => HEADS.contains(head),
        Some(_) => false,
        None => match section {
            [
                "let" | "con" | "(*@contract" | "/*@contract" | "tel" | "type",
                ..,
            ] => {
                matches!(since(section, &[";", "=", "var"]), ["var", .., ","])
            }
            // The locals of a node.
            _ => section.contains(&"var"),
        },
    }
}
