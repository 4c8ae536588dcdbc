//! What is said of an unknown name or package. It may depend on all packages, and so is found last.

use std::sync::Arc;

use super::super::dialect::AGREE;
use super::super::syntax::model::{Category, Rename};
use super::super::unit::{DeclaredBy, Missing, Symbol, Unit};
use super::lookup::Units;
use super::names::PREDECLARED;
use super::problem::{Unknown, Wanted};
use crate::source::{Code, Diagnostic, Span};
use crate::syntax::tree::Namespace;
use crate::typing::check::nearest;
use crate::typing::error::Error;

/// Each suggestion looks at every name of a package.
const MOST_SUGGESTIONS: usize = 20;

/// Packages and property sets that OSATE or one of its plug-ins adds to every project.
const CONTRIBUTED: &str = "ARINC429 ARINC653 ARP4761 Behavior_Properties CASE_Assurance \
    CASE_Model_Transformations CASE_Modeling_Guidelines CASE_Properties Code_Generation_Properties \
    Data_Model EMV2 ErrorLibrary MILSTD882 Physical PhysicalResources SEI";
/// AGREE's own, which declare only external functions.
const EXTERNAL: &str = "DReal Linearizer";

/// A bare name that one of these declares gets advice, whether or not a `with` names it.
pub const STANDARD: [&str; 3] = ["base_types", "agree_stdlib", "agree_pltl"];

pub struct Advice<'a> {
    units: &'a Units,
    suggestions: usize,
}

impl<'a> Advice<'a> {
    pub fn new(units: &'a Units) -> Self {
        Self {
            units,
            suggestions: 0,
        }
    }

    fn get(&self, package: &str) -> Option<&'a Result<Arc<Unit>, Missing>> {
        self.units.get(&*package.to_ascii_lowercase())
    }

    pub fn no_package(&self, name: &str, span: Span) -> Diagnostic {
        let is_among = |list: &str| list.split(' ').any(|one| one.eq_ignore_ascii_case(name));
        let message = format!("no file of this project declares the package `{name}`");
        let absent = Diagnostic::error(Code::UnknownName, span, message);
        match self.get(name) {
            Some(Err(Missing::Ambiguous(both))) => {
                let message = format!("two files of this project declare the package `{name}`");
                Diagnostic {
                    related: both.map(|span| (span, "declared here".to_owned())).into(),
                    ..Diagnostic::error(Code::DuplicateName, span, message)
                        .with_hint("`--project` names the folders to search")
                }
            }
            _ if is_among(EXTERNAL) => unsupported(span, &format!("the external functions of `{name}`")),
            _ if is_among(CONTRIBUTED) => {
                let message = format!("`{name}` comes with OSATE or one of its plug-ins, and is not in this project");
                Diagnostic::error(Code::UnknownName, span, message)
                    .with_hint("copy its file from OSATE's \"Plug-in Contributions\" into the project")
            }
            Some(Err(Missing::Absent(Some(project)))) => absent.with_hint(format!(
                "`.project` refers to the project `{project}`, which was not found; \
                 `--project` names the folders to search"
            )),
            _ => absent.with_hint(
                "if another project has it, name that in `.project` or each folder with `--project`; \
                 if an OSATE plug-in supplies it, copy its file into the project",
            ),
        }
    }

    pub fn unknown(&mut self, unknown: &Unknown, span: Span) -> Diagnostic {
        let Unknown { wanted, name, .. } = unknown;
        let what = kind_name(*wanted);
        let error = |message: String| Diagnostic::error(Code::UnknownName, span, message);
        let Some(Ok(unit)) = self.get(&unknown.package) else {
            return error(format!("unknown {what} `{name}`"));
        };
        let package = &unit.package.name.text;
        let error = match unknown.is_qualified {
            true => error(format!("`{package}` has no {what} `{name}`")),
            false => error(format!("unknown {what} `{name}`")),
        };
        if !unknown.is_qualified
            && let Some(told) = self.missing_source(unit, name, &error)
        {
            return told;
        }
        self.suggestions += 1;
        let meant = (self.suggestions <= MOST_SUGGESTIONS).then(|| self.meant(unit, unknown));
        match (other_kind(unit, unknown), meant.flatten()) {
            (Some(kind), _) => error.with_hint(format!("`{name}` is {kind}")),
            (_, Some(meant)) => suggest(error, Some(&meant)),
            _ if PREDECLARED.contains(&&*unit.key)
                || *wanted == Wanted::Property && !unknown.is_qualified =>
            {
                error.with_hint(
                    "of AADL's own properties, an annex can read only Booleans and numbers",
                )
            }
            _ if unit.package.broken => {
                error.with_hint(format!("a syntax error in `{package}` may hide it"))
            }
            _ => error,
        }
    }

    /// For a bare name that a missing package may declare: one that `unit` renames, or that the
    /// name starts with.
    fn missing_source(&self, unit: &Unit, name: &str, error: &Diagnostic) -> Option<Diagnostic> {
        let is_missing = |package: &&Arc<str>| matches!(self.get(package), Some(Err(_)));
        let stem = name.split('.').next().unwrap_or(name);
        let is_stem = |text: &str| text.eq_ignore_ascii_case(stem);
        let withs = unit
            .package
            .withs
            .iter()
            .map(|with| &with.text)
            .filter(|with| is_stem(with));
        let aliased = unit
            .package
            .renames
            .iter()
            .filter_map(|rename| match rename {
                Rename::Package { alias, target } if is_stem(&alias.text) => Some(&target.text),
                Rename::Classifier { alias, target }
                    if is_stem(&alias.as_ref().unwrap_or(&target.name).text) =>
                {
                    Some(&target.package.as_ref()?.text)
                }
                _ => None,
            });
        if let Some(package) = withs.chain(aliased).find(is_missing) {
            return Some(self.no_package(package, error.span));
        }
        let package = renamed_whole(unit).find(is_missing)?;
        let why = self.no_package(package, error.span);
        Some(Diagnostic {
            message: format!(
                "{}, which may come from `renames {package}::all`: {}",
                error.message, why.message
            ),
            ..why
        })
    }

    /// The same name in a package that `unit` names, or else a close one that is in reach.
    fn meant(&self, unit: &'a Unit, unknown: &Unknown) -> Option<Arc<str>> {
        let (wanted, name) = (unknown.wanted, &unknown.name);
        let loaded = |package: &Arc<str>| self.get(package)?.as_deref().ok();
        let fits = |symbol: &&Symbol| fits(wanted, symbol);
        let is_bare = |_: &&Unit| !unknown.is_qualified;
        let withs = unit
            .package
            .withs
            .iter()
            .filter_map(|with| loaded(&with.text));
        let standard = STANDARD.iter().filter_map(|&name| loaded(&name.into()));
        let mut withs = withs.chain(standard).filter(is_bare);
        let elsewhere = withs.find_map(|other| {
            let symbol = other
                .symbols()
                .alike(wanted.namespace(), name)
                .iter()
                .find(fits)?;
            Some(other.qualify(&symbol.name.text))
        });
        elsewhere.or_else(|| {
            let in_reach = renamed_whole(unit)
                .filter_map(loaded)
                .filter(is_bare)
                .chain([unit]);
            let symbols = in_reach.flat_map(|one| one.symbols().all(wanted.namespace()));
            nearest(
                name,
                symbols
                    .filter(fits)
                    .map(|symbol| &symbol.name.text)
                    .chain(&unknown.nearest),
            )
        })
    }
}

pub fn unsupported(span: Span, construct: &str) -> Diagnostic {
    (AGREE.wording).diagnostic(&Error::Unsupported(construct.into()), span)
}

fn renamed_whole(unit: &Unit) -> impl Iterator<Item = &Arc<str>> {
    unit.package
        .renames
        .iter()
        .filter_map(|rename| match rename {
            Rename::All(package) => Some(&package.text),
            _ => None,
        })
}

fn fits(wanted: Wanted, symbol: &Symbol) -> bool {
    match (&symbol.declaration, wanted) {
        (DeclaredBy::Classifier(one), Wanted::Type | Wanted::Data) => {
            one.category == Category::Data
        }
        (DeclaredBy::Classifier(one), Wanted::FeatureGroup) => {
            one.category == Category::FeatureGroup
        }
        (DeclaredBy::Classifier(_), _) | (DeclaredBy::Property(_), Wanted::Property) => true,
        (DeclaredBy::Property(one), _) => one.value.is_some(),
        (DeclaredBy::Spec(_), _) => {
            matches!(wanted, Wanted::Value | Wanted::Function | Wanted::Type)
        }
    }
}

/// What the unknown name is in `unit`, if it is there as something else.
fn other_kind(unit: &Unit, unknown: &Unknown) -> Option<&'static str> {
    let kinds = [
        (Namespace::Value, "a constant"),
        (Namespace::Node, "a function or node"),
        (Namespace::Type, "a type of an annex"),
    ];
    kinds.into_iter().find_map(|(namespace, kind)| {
        let mut alike = unit.symbols().alike(namespace, &unknown.name).iter();
        Some(
            match alike
                .find(|symbol| symbol.name.text == unknown.name)?
                .declaration
            {
                DeclaredBy::Spec(_) => kind,
                DeclaredBy::Classifier(_) => "a classifier",
                DeclaredBy::Property(_) => "a property",
            },
        )
    })
}

pub fn suggest(error: Diagnostic, meant: Option<&str>) -> Diagnostic {
    match meant {
        Some(meant) => {
            (error.with_hint(format!("did you mean `{meant}`?"))).with_replacement(meant)
        }
        None => error,
    }
}

fn kind_name(wanted: Wanted) -> &'static str {
    match wanted {
        Wanted::Value => "name",
        Wanted::Function => "function or node",
        Wanted::Type => "type",
        Wanted::Data => "data classifier",
        Wanted::FeatureGroup => "feature group type",
        Wanted::Classifier => "classifier",
        Wanted::Property => "property",
    }
}
