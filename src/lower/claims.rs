//! Turns the statements and the types of an instance into clauses.

use rustc_hash::FxHashSet;

use super::{Env, Lowerer, Lowering, ROOT};
use crate::contract::{Clause, ClauseKind, Role, Site};
use crate::source::Span;
use crate::syntax::tree::{Claim, ExprId, ExprKind, Part, Statement, StatementKind};
use crate::typing::check::{Meaning, Rule, Source, Variable};
use crate::typing::error::Error;

const NAME_LENGTH: usize = 60;

impl Lowerer<'_> {
    /// The clauses of a contract. `roles` are those of its parameters.
    pub fn specification(&mut self, instance: usize, roles: &[Role], prefix: &str) -> Lowering<()> {
        let (env, part) = (Env::of(instance), self.instances[instance].part);
        for (index, variable) in self.checked(env).variables.iter().enumerate() {
            let name = format!("{prefix}{}", variable.name.text);
            let is_mode = matches!(variable.rule, Some(Rule::All(_)));
            let is_ghost =
                !is_mode && !variable.constant && [Part::Header, part].contains(&variable.part);
            match roles.get(index) {
                _ if variable.constant && instance == ROOT => {}
                Some(&role) => self.bind_type(instance, index, &name, role)?,
                None if is_ghost => {
                    let value = self.variable(instance, index)?;
                    if self.dialect.ghost_types_are_guarantees {
                        self.bind_type(instance, index, &name, Role::Ghost)?;
                    }
                    self.add_signals(name, &value, Role::Ghost, instance == ROOT)?;
                }
                None => {}
            }
        }
        self.claims(instance, prefix)
    }

    /// A subrange or refinement binds its owner: it is assumed of an input, and else guaranteed.
    pub fn bind_type(
        &mut self,
        instance: usize,
        index: usize,
        name: &str,
        role: Role,
    ) -> Lowering<()> {
        let (env, value) = (Env::of(instance), self.variable(instance, index)?);
        let variable = &self.checked(env).variables[index];
        let Some(declared) = variable.declared else {
            return Ok(());
        };
        let span = self.placed(env, variable.name.span);
        let restrictions = self.restrictions(env, declared, &value, name)?;
        let clauses = match role {
            Role::Input => &mut self.contract.assumptions,
            Role::Output | Role::Ghost => &mut self.contract.guarantees,
        };
        clauses.extend(restrictions.into_iter().map(|one| one.clause(span)));
        Ok(())
    }

    pub fn claims(&mut self, instance: usize, prefix: &str) -> Lowering<()> {
        let has_properties =
            self.instances[instance].part != Part::Body || self.dialect.properties_are_guarantees;
        let (env, mut stated) = (Env::of(instance), FxHashSet::default());
        for (number, statement) in self.statements(instance).iter().enumerate() {
            match &statement.kind {
                StatementKind::Assume(claim) => {
                    let Clause {
                        name,
                        term,
                        kind,
                        span,
                        ..
                    } = self.claim(env, claim, statement)?;
                    self.contract
                        .assumptions
                        .push(Clause::new(name, term, kind, span));
                }
                StatementKind::Check(_) if has_properties => {
                    self.warn(env, statement.span, Error::IgnoredProperty)
                }
                StatementKind::Guarantee(claim) if has_properties => {
                    let clause = self.claim(env, claim, statement)?;
                    if stated.insert((clause.span, clause.term)) {
                        let own = (self.contract.guarantees.len(), claim.condition);
                        self.scopes
                            .own_guarantees
                            .extend((instance == ROOT).then_some(own));
                        self.contract.guarantees.push(clause);
                    }
                }
                StatementKind::Mode { name, ensures, .. } => {
                    let requires = self
                        .variable(instance, self.checked(env).modes[&name.text])?
                        .term();
                    let ensured = self.all(env, ensures)?;
                    let (term, span) = (
                        self.contract.terms.implies(requires, ensured),
                        self.placed(env, statement.span),
                    );
                    let clause = Clause {
                        guard_sites: self.sites(env, ensures),
                        description: self.comment_above(span),
                        ..Clause::new(
                            name.text.to_string(),
                            term,
                            ClauseKind::Mode { requires },
                            span,
                        )
                    };
                    self.contract.guarantees.push(clause);
                }
                StatementKind::Import { contract, .. } => {
                    if let Some(imported) = self.imported(instance, number)? {
                        let (inputs, outputs) = self.arity(imported);
                        let roles =
                            [vec![Role::Input; inputs], vec![Role::Output; outputs]].concat();
                        let prefix = format!("{prefix}{}::", contract.text);
                        self.spend(prefix.len() / 16)?;
                        self.deeper(|lowerer| lowerer.specification(imported, &roles, &prefix))?;
                    }
                }
                // A node that returns nothing is called for its assertions and properties.
                StatementKind::Equation(targets, call) if targets.is_empty() => {
                    drop(self.expression(env, *call)?)
                }
                StatementKind::Ignored(calls) => drop(self.values(env, calls)?),
                _ => {}
            }
        }
        Ok(())
    }

    fn claim(&mut self, env: Env, claim: &Claim, statement: &Statement) -> Lowering<Clause> {
        let (checked, holds) = (self.checked(env), self.term(env, claim.condition)?);
        let is_property = self.instances[env.instance].part == Part::Body
            && matches!(statement.kind, StatementKind::Guarantee(_));
        let (span, rewritten) = match checked.meaning(claim.condition) {
            Meaning::Variable(index) if is_property => match &checked.variables[index] {
                variable @ Variable {
                    rule: Some(rule), ..
                } => {
                    let whole = match rule {
                        Rule::Equation {
                            value:
                                Source {
                                    expr,
                                    component: None,
                                },
                            ..
                        } => Some(*expr),
                        _ => None,
                    };
                    (variable.defined_at, whole.filter(|_| variable.reads == 1))
                }
                _ => (statement.span, None),
            },
            Meaning::Variable(index) if checked.variables[index].rule.is_some() => {
                let spans = [statement.span, checked.variables[index].defined_at];
                let spans = spans.map(|span| self.placed(env, span));
                self.contract.definitions.push(spans.into());
                (statement.span, Some(claim.condition))
            }
            _ => (statement.span, Some(claim.condition)),
        };
        let mut name = match claim.label.as_ref().filter(|label| !label.text.is_empty()) {
            Some(label) => label.text.to_string(),
            None => self.shortened(env, claim.condition),
        };
        if is_property && env.instance != ROOT {
            name = format!("{}.{name}", self.entry(env).placed.item.name.text);
        }
        let term = self.contract.terms.implies(self.clock(env).active, holds);
        let [span, whole, formula] = [span, statement.span, self.tree(env)[claim.condition].span]
            .map(|span| self.placed(env, span));
        Ok(Clause {
            guard_sites: self.sites(env, rewritten.as_slice()),
            keyword: (env.instance == ROOT)
                .then(|| self.keyword(whole))
                .flatten(),
            description: (self.description(whole, formula, &name))
                .or_else(|| self.comment_above(span)),
            ..Clause::new(name, term, ClauseKind::Stated, span)
        })
    }

    fn keyword(&self, statement: Span) -> Option<Site> {
        let text = (self.texts)(statement.file);
        let is_part = |c: char| c.is_ascii_alphabetic() || c == '-' || c == '%';
        let word = text.slice(statement).split(|c| !is_part(c)).next()?;
        let span = Span {
            end: statement.start + word.len() as u32,
            ..statement
        };
        (!word.is_empty() && self.is_own(span)).then_some(Site { span })
    }

    /// Text in another node or contract has other names, and other users.
    fn sites(&self, env: Env, exprs: &[ExprId]) -> Vec<Site> {
        let site = |&id: &ExprId| Site {
            span: self.placed(env, self.tree(env)[id].span),
        };
        exprs
            .iter()
            .filter(|_| env.instance == ROOT)
            .map(site)
            .collect()
    }

    pub fn shortened(&self, env: Env, id: ExprId) -> String {
        let span = self.placed(env, self.tree(env)[id].span);
        let text = (self.texts)(span.file);
        if let ExprKind::Name(name) = &self.tree(env)[id].kind {
            return name.to_string();
        }
        let lines = text.slice(span).split(['\n', '\r']);
        let words =
            lines.flat_map(|line| line.split("--").next().unwrap_or(line).split_whitespace());
        let mut characters = words
            .flat_map(|word| [" ", word])
            .skip(1)
            .flat_map(str::chars);
        let mut name: String = characters.by_ref().take(NAME_LENGTH).collect();
        name.extend(characters.next().map(|_| '…'));
        name
    }
}
