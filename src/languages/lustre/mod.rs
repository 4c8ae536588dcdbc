//! One grammar for JKind's and Kind 2's Lustre.

mod completion;
mod dialects;
mod file;
mod format;
mod includes;
mod keywords;
mod lexer;
mod lookalikes;
mod model;
mod outline;
mod parser;
mod split;
mod token;

use std::sync::Arc;

use super::{Expected, Formatter, Language, Model, Neighbours, Parsed};
use crate::source::FileId;
use crate::typing::program::Program;
pub use dialects::body_of;
pub use file::{Chunk, File, Include};
use lexer::Lexeme;
use model::LustreModel;
use token::Token;

pub struct Lustre;

impl Language for Lustre {
    fn id(&self) -> &'static str {
        "lustre"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["lus", "lustre"]
    }

    fn what_a_contract_is(&self) -> &'static str {
        "a node with `--%REALIZABLE` or a Kind 2 contract"
    }

    fn keywords(&self) -> &'static [&'static str] {
        keywords::KEYWORDS
    }

    fn expects(&self, before: &[&str]) -> Expected {
        completion::expects(before)
    }

    fn formatter(&self) -> Option<Formatter> {
        Some(format::edits)
    }

    fn hosts_nodes(&self) -> bool {
        true
    }

    fn is_name(&self, name: &str) -> bool {
        keywords::is_name(name)
    }

    fn same_name(&self, one: &str, other: &str) -> bool {
        one == other
    }

    fn searches_folders(&self) -> bool {
        false
    }

    fn parse(&self, _: FileId, text: &str) -> Arc<dyn Parsed> {
        Arc::new(File::parse(text))
    }

    fn model(
        &self,
        file: FileId,
        neighbours: &mut dyn Neighbours,
        previous: Option<&dyn Model>,
    ) -> Arc<dyn Model> {
        let nothing = Program::default();
        let previous = previous.and_then(|model| model.downcast::<LustreModel>());
        let previous = previous.map_or(&nothing, Model::program);
        Arc::new(LustreModel::new(file, neighbours, previous))
    }
}
