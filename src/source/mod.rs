//! Text, spans and diagnostics. Knows no language.

mod diagnostic;
mod span;

pub use diagnostic::{Code, Diagnostic, Edit, Fix, Severity};
pub use span::{FileId, Span};
