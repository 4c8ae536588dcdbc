//! Text, spans, paths and diagnostics. Knows no language.

mod decode;
mod diagnostic;
pub mod paths;
mod pieces;
mod span;
mod text;

pub use decode::{decode, encode_like};
pub use diagnostic::{Code, Diagnostic, Edit, Fix, Severity, apply};
pub use pieces::Pieces;
pub use span::{FileId, Span};
pub use text::{Column, Position, Text};
