//! A script as it is being written: its text, and what the variables are called in it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::expression::{Doc, Names, expression, list, shared_parts, sort_name, with_bindings};
use super::symbols::Symbols;
use crate::contract::{Number, Op, Sort, Term, Terms};
use crate::outcome::{Certificate, Passage};

const WIDTH: usize = 100;

pub struct Script<'a> {
    pub terms: &'a mut Terms,
    pub symbols: Symbols,
    /// Of the variables, and of the shared parts of the current section.
    names: Names,
    /// For each variable of the state, the name of its next value.
    pub successors: Names,
    /// The guarantees' symbols.
    pub guarantees: Vec<String>,
    /// The shared parts of the current section that are yet to be defined, with any name of theirs.
    unwritten: FxHashMap<Term, Option<String>>,
    written: Vec<Term>,
    /// All terms that were written, which decide the logic.
    seen: FxHashSet<Term>,
    certificate: Certificate,
    text: String,
}

/// A formula that reads nothing but its parameters, so that it can be said of any state.
#[derive(Clone)]
pub struct Predicate {
    name: String,
    parameters: Vec<Term>,
    /// A parameter whose argument is one less than the variable.
    lowered: Option<Term>,
}

impl Predicate {
    pub fn with_one_less(&self, rank: Term) -> Self {
        Self {
            lowered: Some(rank),
            ..self.clone()
        }
    }
}

impl<'a> Script<'a> {
    pub fn new(terms: &'a mut Terms) -> Self {
        Self {
            terms,
            symbols: Symbols::default(),
            names: Names::default(),
            successors: Names::default(),
            guarantees: Vec::new(),
            unwritten: FxHashMap::default(),
            written: Vec::new(),
            seen: FxHashSet::default(),
            certificate: Certificate::default(),
            text: String::new(),
        }
    }

    pub fn finish(mut self) -> Certificate {
        let logic = format!(
            "(set-info :smt-lib-version 2.6)\n(set-logic {})\n",
            self.logic()
        );
        self.certificate.passages.insert(0, Passage::Text(logic));
        self.certificate.passages.push(Passage::Text(self.text));
        self.certificate
    }

    fn logic(&self) -> String {
        let terms = &*self.terms;
        let has = |sort| self.seen.iter().any(|&term| terms.sort(term) == sort);
        let is_nonlinear = |&term: &Term| match (terms.op(term), terms.operands(term)) {
            (Some(Op::Mul), factors) => factors.iter().all(|&t| terms.as_number(t).is_none()),
            (Some(Op::Div | Op::IntDiv | Op::Mod), &[_, divisor]) => {
                terms.as_number(divisor).is_none_or(Number::is_zero)
            }
            _ => false,
        };
        let degree = ["L", "N"][usize::from(self.seen.iter().any(is_nonlinear))];
        match (has(Sort::Int), has(Sort::Real)) {
            (false, false) => "QF_UF".to_owned(),
            (true, false) => format!("QF_{degree}IA"),
            (false, true) => format!("QF_{degree}RA"),
            (true, true) => format!("QF_{degree}IRA"),
        }
    }

    pub fn heading(&mut self, title: &str) {
        let rule = "=".repeat(WIDTH - title.len() - ";;  ".len());
        self.text += &format!("\n;; {title} {rule}\n");
    }

    /// Starts a paragraph. The text must hold nothing that a user wrote.
    pub fn comment(&mut self, text: &str) {
        self.text.push('\n');
        self.text.extend(text.lines().flat_map(|l| ["; ", l, "\n"]));
    }

    /// Leaves room for a quotation of the source, which the worker does not have.
    pub fn quote(&mut self, passage: Passage) {
        let text = Passage::Text(std::mem::take(&mut self.text));
        self.certificate.passages.extend([text, passage]);
    }

    pub fn write(&mut self, command: Doc) {
        // Writing to a string cannot fail.
        let _ = command.render_fmt(WIDTH, &mut self.text);
        self.text.push('\n');
    }

    pub fn name(&self, leaf: Term) -> Option<&String> {
        self.names.get(&leaf)
    }

    pub fn declare(&mut self, leaf: Term, symbol: String, remark: &str) {
        let sort = sort_name(self.terms.sort(leaf));
        let gap = if remark.is_empty() { "" } else { " ; " };
        self.text += &format!("(declare-const {symbol} {sort}){gap}{remark}\n");
        self.names.insert(leaf, symbol);
        self.seen.insert(leaf);
    }

    /// Starts a run of definitions that share parts with each other, and with no others.
    pub fn section(&mut self, roots: &[Term], mut named: Names) {
        for part in self.written.drain(..) {
            self.names.remove(&part);
        }
        let shared = shared_parts(self.terms, roots, |term| named.contains_key(&term));
        self.unwritten = shared.into_iter().map(|t| (t, named.remove(&t))).collect();
    }

    /// `term`, after definitions of the shared parts that it is the first to need.
    pub fn expression(&mut self, term: Term) -> Doc {
        let cone = (self.terms).cone_until([term], |t| self.names.contains_key(&t));
        for part in cone {
            self.seen.insert(part);
            if let Some(name) = self.unwritten.remove(&part) {
                let symbol = match name {
                    Some(name) => self.symbols.fresh("var.", &name),
                    None => self.symbols.fresh("part.", ""),
                };
                let body = expression(self.terms, &self.names, part);
                self.define(&symbol, self.terms.sort(part), body);
                self.names.insert(part, symbol);
                self.written.push(part);
            }
        }
        expression(self.terms, &self.names, term)
    }

    pub fn define(&mut self, symbol: &str, sort: Sort, body: Doc) {
        let head = format!("define-fun {symbol} () {}", sort_name(sort));
        self.write(list(head, [body]));
    }

    pub fn define_term(&mut self, symbol: &str, term: Term) {
        let body = self.expression(term);
        self.define(symbol, self.terms.sort(term), body);
    }

    /// From here on, `leaf` stands for `term`.
    pub fn define_leaf(&mut self, leaf: Term, symbol: String, term: Term) {
        self.define_term(&symbol, term);
        self.names.insert(leaf, symbol);
    }

    /// Makes a parameter of each variable of `formula` that is `chosen`.
    pub fn predicate(
        &mut self,
        name: &str,
        formula: Term,
        chosen: impl Fn(Term) -> bool,
    ) -> Predicate {
        let (mut names, mut parameters, mut declared) = (Names::default(), Vec::new(), Vec::new());
        self.seen.extend(self.terms.cone([formula]));
        for leaf in self.terms.leaves([formula]) {
            let mut symbol = self.names[&leaf].clone();
            if chosen(leaf) {
                symbol.insert(0, '?');
                declared.push(Doc::text(format!(
                    "({symbol} {})",
                    sort_name(self.terms.sort(leaf))
                )));
                parameters.push(leaf);
            }
            names.insert(leaf, symbol);
        }
        let declared = Doc::intersperse(declared, Doc::softline()).nest(4);
        let head = Doc::text(format!("(define-fun {name} ("))
            .append(declared)
            .append(") Bool");
        let body = Doc::line().append(with_bindings(self.terms, names, formula));
        self.write(head.append(body.nest(2).append(")").group()));
        let name = name.to_owned();
        Predicate {
            name,
            parameters,
            lowered: None,
        }
    }

    /// The predicate of the variables themselves, but for those that have one of these `others`.
    pub fn apply(&self, predicate: &Predicate, others: &Names) -> Doc {
        let name = Doc::text(predicate.name.clone());
        if predicate.parameters.is_empty() {
            return name;
        }
        let argument = |leaf: &Term| {
            let symbol = others.get(leaf).unwrap_or(&self.names[leaf]);
            Doc::softline().append(match self.terms.sort(*leaf) {
                _ if predicate.lowered != Some(*leaf) => symbol.clone(),
                Sort::Real => format!("(- {symbol} 1.0)"),
                _ => format!("(- {symbol} 1)"),
            })
        };
        let arguments = Doc::concat(predicate.parameters.iter().map(argument)).nest(2);
        Doc::text("(").append(name).append(arguments).append(")")
    }

    pub fn now(&self, predicate: &Predicate) -> Doc {
        self.apply(predicate, &Names::default())
    }

    pub fn next(&self, predicate: &Predicate) -> Doc {
        self.apply(predicate, &self.successors)
    }

    pub fn scoped(&mut self, write: impl FnOnce(&mut Self)) {
        self.text += "(push 1)\n";
        write(self);
        self.text += "(pop 1)\n";
    }

    pub fn assume(&mut self, formula: Doc) {
        self.write(list("assert", [formula]));
    }

    pub fn assume_not(&mut self, formula: Doc) {
        self.assume(list("not", [formula]));
    }

    /// An obligation: these `premises` cannot hold together with what is assumed.
    pub fn refute(&mut self, reason: &str, premises: impl IntoIterator<Item = Doc>) {
        self.certificate.obligations += 1;
        self.comment(&format!(
            "Obligation {}: {reason}",
            self.certificate.obligations
        ));
        let assertions = premises.into_iter().map(|one| list("assert", [one]));
        let commands = [Doc::text("(push 1)")].into_iter().chain(assertions);
        let commands = commands.chain([Doc::text("(check-sat) (pop 1)")]);
        self.write(Doc::intersperse(commands, Doc::line()).group());
    }

    /// An obligation: what is assumed implies `goal`.
    pub fn show(&mut self, reason: &str, goal: Doc) {
        self.refute(reason, [list("not", [goal])]);
    }
}
