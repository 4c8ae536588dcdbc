//! Between bytes and files on one side, and lines, columns and URIs on the other.

use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;
use tower_lsp::ls_types::*;

use crate::languages::LANGUAGES;
use crate::report::without_markup;
use crate::source::{self, Column, FileId, Span, Text, paths};
use crate::typing::SymbolKind as Kind;

/// `None` for an untitled document, or one from any place but the disk.
pub fn path(uri: &Uri) -> Option<PathBuf> {
    let is_file = uri.scheme().as_str().eq_ignore_ascii_case("file");
    let host = uri.authority().map_or("", |authority| authority.host());
    let [host, path] =
        [host, uri.path().as_str()].map(|it| percent_decode_str(it).decode_utf8_lossy());
    (is_file && !path.is_empty()).then(|| paths::from_uri(&host, &path))
}

pub fn uri(path: &Path) -> Option<Uri> {
    paths::to_uri(&std::path::absolute(path).ok()?).parse().ok()
}

/// Matches the files of every language.
pub fn source_pattern() -> String {
    let extensions = LANGUAGES.map(|language| language.extensions().join(","));
    format!("**/*.{{{}}}", extensions.join(","))
}

pub fn offset(text: &Text, Position { line, character }: Position, unit: Column) -> u32 {
    let column = character;
    text.offset(source::Position { line, column }, unit)
}

pub fn span(text: &Text, file: FileId, range: Range, unit: Column) -> Span {
    let (one, other) = (
        offset(text, range.start, unit),
        offset(text, range.end, unit),
    );
    let (start, end) = (one.min(other), one.max(other));
    Span { file, start, end }
}

pub fn whole(text: &Text, file: FileId) -> Span {
    let end = text.as_str().len() as u32;
    Span {
        file,
        start: 0,
        end,
    }
}

pub fn width(text: &str, unit: Column) -> u32 {
    (match unit {
        Column::Bytes => text.len(),
        Column::Characters => text.chars().count(),
        Column::Utf16 => text.encode_utf16().count(),
    }) as u32
}

pub fn markup(markdown: String, reads_markdown: bool) -> MarkupContent {
    let (kind, value) = match reads_markdown {
        true => (MarkupKind::Markdown, markdown),
        false => (MarkupKind::PlainText, without_markup(&markdown)),
    };
    MarkupContent { kind, value }
}

pub fn kinds(kind: Kind) -> (SymbolKind, CompletionItemKind) {
    match kind {
        Kind::Node => (SymbolKind::FUNCTION, CompletionItemKind::FUNCTION),
        Kind::Package => (SymbolKind::PACKAGE, CompletionItemKind::MODULE),
        Kind::Component => (SymbolKind::CLASS, CompletionItemKind::CLASS),
        Kind::Contract => (SymbolKind::INTERFACE, CompletionItemKind::INTERFACE),
        Kind::Type => (SymbolKind::STRUCT, CompletionItemKind::STRUCT),
        Kind::Field => (SymbolKind::FIELD, CompletionItemKind::FIELD),
        Kind::EnumMember => (SymbolKind::ENUM_MEMBER, CompletionItemKind::ENUM_MEMBER),
        Kind::Constant => (SymbolKind::CONSTANT, CompletionItemKind::CONSTANT),
        Kind::Variable => (SymbolKind::VARIABLE, CompletionItemKind::VARIABLE),
        Kind::Mode => (SymbolKind::EVENT, CompletionItemKind::EVENT),
        Kind::Assumption | Kind::Guarantee => (SymbolKind::PROPERTY, CompletionItemKind::PROPERTY),
    }
}
