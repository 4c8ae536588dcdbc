//! Packages, property sets and classifiers. Statements that no contract needs are passed over.

use std::sync::Arc;

use super::cursor::{Cursor, Parsed};
use super::lexer::Token;
use super::model::{Association, Category, Classifier, Package, Rename, Spec, Value};
use crate::source::Span;
use crate::syntax::tree::Name;

/// A phrase comes before the words that it starts with.
const CATEGORIES: [&str; 15] = [
    "feature group",
    "subprogram group",
    "thread group",
    "virtual bus",
    "virtual processor",
    "abstract",
    "bus",
    "data",
    "device",
    "memory",
    "process",
    "processor",
    "subprogram",
    "system",
    "thread",
];

#[derive(Clone, Copy)]
enum Section {
    Members,
    Properties,
    Other,
}

const SECTIONS: [(&str, Section); 11] = [
    ("features", Section::Members),
    ("subcomponents", Section::Members),
    ("properties", Section::Properties),
    ("prototypes", Section::Other),
    ("flows", Section::Other),
    ("modes", Section::Other),
    ("requires modes", Section::Other),
    ("calls", Section::Other),
    ("connections", Section::Other),
    ("internal features", Section::Other),
    ("processor features", Section::Other),
];

impl Cursor<'_> {
    pub fn packages(&mut self) -> Vec<Arc<Package>> {
        let starts = |cursor: &Self| cursor.sees("package") || cursor.sees("property set");
        let mut packages = Vec::new();
        while self.token(0).is_some() {
            let package = match starts(self) {
                true => self.package(),
                false => Err(self.expected("`package` or `property set`")),
            };
            packages.extend(package.ok().map(Arc::new));
            if self.errors > 0 {
                while self.token(0).is_some() && !starts(self) {
                    self.at += 1;
                }
            }
        }
        packages
    }

    fn package(&mut self) -> Parsed<Package> {
        let first = self.span();
        let is_property_set = !self.eat("package") && self.eat("property set");
        let mut package = Package {
            name: self.path()?,
            span: first,
            ending: None,
            withs: Vec::new(),
            renames: Vec::new(),
            classifiers: Vec::new(),
            specs: Vec::new(),
            properties: Vec::new(),
        };
        // A property set has nothing else, and a package's own properties come last.
        let mut in_properties = is_property_set && self.expect("is").is_ok();
        while self.token(0).is_some() && !self.sees_end_of(&package.name) {
            let before = self.at;
            if self.eat("public") || self.eat("private") {
                continue;
            } else if self.errors > 0 && self.sees("package") {
                break;
            } else if self.eat("properties") {
                in_properties = true;
                continue;
            }
            let parsed = match (self.sees("with"), is_property_set, in_properties) {
                (true, ..) => self.with(&mut package),
                (_, false, true) => self.pass_over(),
                (_, true, _) => self.property_declaration(&mut package),
                _ => self.declaration(&mut package),
            };
            if parsed.is_err() {
                self.recover(before);
            }
        }
        package.ending = self.ending(&package.name).ok();
        package.span = self.since(first);
        self.blocks.push(package.span);
        Ok(package)
    }

    fn declaration(&mut self, package: &mut Package) -> Parsed<()> {
        if self.sees("annex") {
            self.annex(&mut package.specs)?;
        } else if self.sees("renames") || self.text(1).eq_ignore_ascii_case("renames") {
            package.renames.push(self.rename()?);
        } else if let Some(category) = self.category() {
            package
                .classifiers
                .push(Arc::new(self.classifier(category)?));
        } else {
            return Err(self.expected("a declaration, such as `system` or `data`"));
        }
        Ok(())
    }

    fn with(&mut self, package: &mut Package) -> Parsed<()> {
        self.expect("with")?;
        package.withs.extend(self.separated(",", Self::path)?);
        self.expect(";")
    }

    fn rename(&mut self) -> Parsed<Rename> {
        let alias = (!self.sees("renames")).then(|| self.word()).transpose()?;
        self.expect("renames")?;
        let is_package = self.eat("package");
        let is_classifier = self.category().is_some_and(|words| self.eat(words));
        let target = self.reference()?;
        self.expect(";")?;
        let (qualifier, last) = target.text.rsplit_once("::").unwrap_or(("", &target.text));
        let part = |text: &str| Name {
            text: text.into(),
            span: target.span,
        };
        if !is_package && !is_classifier {
            return Ok(Rename::All(part(qualifier)));
        }
        let alias = alias.unwrap_or_else(|| part(last));
        Ok(match is_package {
            true => Rename::Package { alias, target },
            false => Rename::Classifier { alias, target },
        })
    }

    /// `name : constant aadlinteger => 3;`, or a property with an optional default.
    fn property_declaration(&mut self, set: &mut Package) -> Parsed<()> {
        if self.sees("annex") {
            return self.annex(&mut Vec::new());
        }
        let property = self.word()?;
        self.expect(":")?;
        // A list of units has `=>` too, but inside parentheses.
        let mut value = Value::Other;
        while !self.sees_any(&[";", ""]) && !self.sees_boundary() {
            if self.eat("=>") {
                value = self.value()?;
                break;
            }
            self.skip_one();
        }
        set.properties.push(Association { property, value });
        self.pass_over()
    }

    pub fn category(&self) -> Option<&'static str> {
        CATEGORIES.into_iter().find(|words| self.sees(words))
    }

    fn classifier(&mut self, category: &str) -> Parsed<Classifier> {
        let first = self.span();
        self.eat(category);
        self.eat("implementation");
        let mut classifier = Classifier {
            name: self.reference()?,
            span: first,
            category: match category {
                "data" => Category::Data,
                "feature group" => Category::FeatureGroup,
                _ => Category::Component,
            },
            extends: None,
            inverse_of: None,
            members: Vec::new(),
            properties: Vec::new(),
            ending: None,
            specs: Vec::new(),
            broken: false,
        };
        let mut section = None;
        while self.token(0).is_some() && !self.sees("end") {
            let before = self.at;
            if let Some(&(_, next)) = SECTIONS.iter().find(|(words, _)| self.eat(words)) {
                section = Some(next);
            } else if self.category().is_some() && !matches!(self.text(1), ":" | "=>") {
                break;
            } else if self.clause(&mut classifier, section).is_err() {
                classifier.broken = true;
                self.recover(before);
            }
        }
        classifier.ending = self.ending(&classifier.name).ok();
        classifier.broken |= classifier.ending.is_none();
        classifier.span = self.since(first);
        self.blocks.push(classifier.span);
        Ok(classifier)
    }

    fn clause(&mut self, classifier: &mut Classifier, section: Option<Section>) -> Parsed<()> {
        if self.sees("annex") {
            self.annex(&mut classifier.specs)?;
        } else if self.eat("inverse of") {
            classifier.inverse_of = Some(self.reference()?);
        } else if !self.eat("none ;") {
            match section {
                Some(Section::Members) => classifier.members.push(self.member()?),
                Some(Section::Properties) => classifier.properties.extend(self.association()?),
                Some(Section::Other) => self.pass_over()?,
                None if self.eat("extends") => classifier.extends = Some(self.reference()?),
                // The bindings of prototypes.
                None if self.sees("(") => self.skip_one(),
                None => return Err(self.expected("a section such as `features`, or `end`")),
            }
        }
        Ok(())
    }

    /// Adds the statements of an AGREE annex to `specs`.
    fn annex(&mut self, specs: &mut Vec<Arc<Spec>>) -> Parsed<()> {
        let first = self.span();
        self.expect("annex")?;
        let is_agree = self.word()?.text.eq_ignore_ascii_case("agree");
        if !self.eat("none") {
            self.expect("{**")?;
            match is_agree {
                true => specs.extend(self.specs()),
                false => self.at += 1,
            }
            self.expect("**}")?;
        }
        self.blocks.push(self.since(first));
        match self.sees("in modes") {
            true => self.pass_over(),
            false => self.expect(";"),
        }
    }

    /// After an error, an `end` that closes something else may be left over.
    fn sees_end_of(&self, name: &Name) -> bool {
        let first_word = name.text.split(':').next().unwrap_or_default();
        self.sees("end") && (self.errors == 0 || self.text(1).eq_ignore_ascii_case(first_word))
    }

    fn ending(&mut self, name: &Name) -> Parsed<Span> {
        let wanted = format!("`end {};`", name.text);
        if !self.eat("end") {
            return Err(self.expected(&wanted));
        }
        let before = self.at;
        let ended = self.reference()?;
        if !ended.text.eq_ignore_ascii_case(&name.text) {
            let after = std::mem::replace(&mut self.at, before);
            let failed = self.expected(&format!("`{}`", name.text));
            self.at = after;
            self.eat(";");
            return Err(failed);
        }
        self.expect(";").map(|()| ended.span)
    }

    /// No statement holds these words, so a missing `;` cannot hide a port or an annex.
    fn sees_boundary(&self) -> bool {
        self.sees_any(&["annex", "features", "subcomponents", "properties", "{**"])
            || self.sees("end") && !self.sees("end to end")
    }

    pub fn pass_over(&mut self) -> Parsed<()> {
        self.skip(Self::sees_boundary);
        self.expect(";")
    }

    /// Passes over one lexeme, or a bracket and all that it holds.
    pub fn skip_one(&mut self) {
        let mut depth = 0usize;
        while self.token(0).is_some() && !self.sees_boundary() {
            match self.text(0) {
                "(" | "{" | "[" => depth += 1,
                ")" | "}" | "]" => depth = depth.saturating_sub(1),
                _ => {}
            }
            self.at += if self.sees("end to end") { 3 } else { 1 };
            if depth == 0 {
                break;
            }
        }
    }

    /// Moves past the faulty statement that started at `before`.
    fn recover(&mut self, before: usize) {
        let starts_member = |cursor: &Self| cursor.text(1) == ":";
        let is_stuck = self.at == before && !self.sees("{**");
        self.at += usize::from(is_stuck);
        self.skip(|cursor| cursor.sees_boundary() || starts_member(cursor));
        if self.eat("{**") {
            while !matches!(self.token(0), None | Some(Token::CloseAnnex)) {
                self.at += 1;
            }
        }
        self.eat("**}");
        self.eat(";");
    }
}
