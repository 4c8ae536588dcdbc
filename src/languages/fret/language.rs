//! FRET's two stored forms, as the workspace sees them.

use std::sync::Arc;

use super::export::{self, Export};
use super::file::File;
use super::model::FretModel;
use super::translate::is_built_in;
use super::{completion, syntax};
use crate::languages::{Expected, Language, Model, Neighbours, Parsed};
use crate::source::{Code, Diagnostic, FileId, Span};

/// A `.fret` file.
pub struct Fretish;

/// FRET's JSON, which is checked but not edited.
pub struct FretExport;

const CONTRACT: &str = "a FRET component with requirements";

fn same_name(one: &str, other: &str) -> bool {
    one == other || syntax::canonical(one) == syntax::canonical(other)
}

impl Language for Fretish {
    fn id(&self) -> &'static str {
        "fretish"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["fret"]
    }

    fn what_a_contract_is(&self) -> &'static str {
        CONTRACT
    }

    fn keywords(&self) -> &'static [&'static str] {
        completion::OPERANDS
    }

    fn expects(&self, _: &[&str]) -> Expected {
        Expected::Anything
    }

    fn expects_after(&self, text: &str) -> Option<Expected> {
        Some(completion::expects(text))
    }

    fn is_name(&self, name: &str) -> bool {
        syntax::is_name(name) && !is_built_in(name)
    }

    fn same_name(&self, one: &str, other: &str) -> bool {
        same_name(one, other)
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
        _: Option<&dyn Model>,
    ) -> Arc<dyn Model> {
        let (components, errors) = neighbours.syntax::<File>(&Fretish, file).components(file);
        Arc::new(FretModel::new(file, None, components, errors))
    }
}

impl Language for FretExport {
    fn id(&self) -> &'static str {
        "fret-export"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["json"]
    }

    fn what_a_contract_is(&self) -> &'static str {
        CONTRACT
    }

    fn keywords(&self) -> &'static [&'static str] {
        &[]
    }

    fn expects(&self, _: &[&str]) -> Expected {
        Expected::NewName
    }

    fn is_name(&self, _: &str) -> bool {
        false
    }

    fn same_name(&self, one: &str, other: &str) -> bool {
        same_name(one, other)
    }

    fn searches_folders(&self) -> bool {
        false
    }

    fn parse(&self, file: FileId, text: &str) -> Arc<dyn Parsed> {
        Arc::new(Export::parse(file, text))
    }

    fn model(
        &self,
        file: FileId,
        neighbours: &mut dyn Neighbours,
        _: Option<&dyn Model>,
    ) -> Arc<dyn Model> {
        let own = neighbours.syntax::<Export>(&FretExport, file);
        let path = neighbours.variables_file().map(ToOwned::to_owned);
        let other = path.map(|path| neighbours.file_at(&path));
        let other = other.filter(|&other| other != file);
        let variables = other.map(|other| neighbours.syntax::<Export>(&FretExport, other));
        let (components, errors) = match other.and_then(|other| neighbours.unreadable(other)) {
            Some(reason) => {
                let message = format!("cannot read the file of variables: {reason}");
                let start = Span::default().placed(file, 0);
                let error = Diagnostic::error(Code::Unreadable, start, message);
                (Vec::new(), vec![error])
            }
            None => export::components(&own, variables.as_deref()),
        };
        Arc::new(FretModel::new(file, other, components, errors))
    }
}
