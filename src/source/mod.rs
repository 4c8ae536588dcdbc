//! Text, spans and diagnostics. Knows no language.

mod decode;
mod diagnostic;
mod pieces;
mod span;
mod text;

pub use decode::decode;
pub use diagnostic::{Code, Diagnostic, Edit, Fix, Severity};
pub use pieces::Pieces;
pub use span::{FileId, Span};
pub use text::{Column, Position, Text};
