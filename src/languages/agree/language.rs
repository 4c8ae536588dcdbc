//! AADL with AGREE annexes, as the workspace sees it.

use std::sync::Arc;

use super::model::AadlModel;
use super::parsed::ParsedFile;
use super::project::Search;
use super::spelling::without_modes;
use super::syntax;
use crate::languages::{Expected, Language, Model, Neighbours, Parsed};
use crate::source::FileId;

pub struct Aadl;

impl Language for Aadl {
    fn id(&self) -> &'static str {
        "aadl"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["aadl"]
    }

    fn what_a_contract_is(&self) -> &'static str {
        "a component type with AGREE guarantees"
    }

    fn keywords(&self) -> &'static [&'static str] {
        syntax::AGREE_KEYWORDS
    }

    fn expects(&self, before: &[&str]) -> Expected {
        super::completion::expects(before)
    }

    fn is_name(&self, name: &str) -> bool {
        syntax::is_name(name)
    }

    /// A component's name stands for its contract in each mode.
    fn same_name(&self, one: &str, other: &str) -> bool {
        let same = |one: &str, other: &str| one.eq_ignore_ascii_case(other);
        same(one, other) || same(without_modes(one), other) || same(one, without_modes(other))
    }

    fn searches_folders(&self) -> bool {
        true
    }

    fn parse(&self, file: FileId, text: &str) -> Arc<dyn Parsed> {
        Arc::new(ParsedFile::new(file, text))
    }

    fn model(
        &self,
        file: FileId,
        neighbours: &mut dyn Neighbours,
        previous: Option<&dyn Model>,
    ) -> Arc<dyn Model> {
        let previous = previous.and_then(|model| model.downcast::<AadlModel>());
        let projects = previous
            .map(|model| model.projects.clone())
            .unwrap_or_default();
        let search = Search::new(&Aadl, neighbours, file, projects);
        Arc::new(AadlModel::new(search, previous))
    }
}
