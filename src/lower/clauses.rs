//! Makes the contract's signals, assumptions and guarantees.

use rustc_hash::FxHashSet;

use super::instance::Clock;
use super::{Env, Lowerer, Lowering, Task};
use crate::contract::{Clause, ClauseKind, Role, Site, UnguardedPre, VariableKind};
use crate::syntax::tree::{Claim, ExprId, ExprKind, ItemKind, Part, Statement, StatementKind};
use crate::typing::check::{Meaning, Rule, Source, Variable};
use crate::typing::program::Root;

const NAME_LENGTH: usize = 60;

impl Lowerer<'_> {
    pub fn root(&mut self, root: Root) -> Lowering<()> {
        let instance = self.instantiate(root.entry, root.part, Clock::BASE, None);
        let roles = self.parameters(instance)?;
        self.specification(instance, &roles, "")?;
        self.run_tasks()?;
        self.related_free_constants()?;
        self.run_tasks()?;
        for (span, mut registers) in std::mem::take(&mut self.unguarded) {
            registers.sort_unstable();
            registers.dedup();
            let site = Site { span };
            self.contract
                .unguarded_pres
                .extend((!registers.is_empty()).then_some(UnguardedPre { site, registers }));
        }
        self.contract.insertion = self.insertion(instance);
        Ok(())
    }

    /// Gives each input and output its variables, and returns their roles.
    fn parameters(&mut self, instance: usize) -> Lowering<Vec<Role>> {
        let (env, (inputs, outputs)) = (Env::of(instance), self.arity(instance));
        let listed = self
            .statements(instance)
            .iter()
            .find_map(|statement| match &statement.kind {
                StatementKind::Realizable(names) => Some(names.iter().collect::<FxHashSet<_>>()),
                _ => None,
            });
        let count = if listed.is_some() {
            inputs
        } else {
            inputs + outputs
        };
        let mut roles = Vec::new();
        for (index, variable) in self.checked(env).variables[..count].iter().enumerate() {
            let is_input = listed
                .as_ref()
                .map_or(index < inputs, |listed| listed.contains(&variable.name));
            roles.push(if is_input || variable.constant {
                Role::Input
            } else {
                Role::Output
            });
            if variable.constant {
                self.variable(instance, index)?;
                continue;
            }
            let ty = self.variable_type(env, index)?;
            let kind = if is_input {
                VariableKind::Input
            } else {
                VariableKind::Output
            };
            let value = self.declare(&ty, Some(kind))?;
            self.add_signals(variable.name.text.to_string(), &value, roles[index], true)?;
            self.instances[instance]
                .values
                .insert((index, Vec::new()), Some(value));
        }
        Ok(roles)
    }

    /// The contract itself, or one that it imports. `roles` are those of its parameters.
    fn specification(&mut self, instance: usize, roles: &[Role], prefix: &str) -> Lowering<()> {
        let (env, part) = (Env::of(instance), self.instances[instance].part);
        for (index, variable) in self.checked(env).variables.iter().enumerate() {
            let (name, is_mode) = (
                format!("{prefix}{}", variable.name.text),
                matches!(variable.rule, Some(Rule::All(_))),
            );
            match (roles.get(index), variable.declared) {
                _ if variable.constant && instance == 0 => {}
                (Some(&role), Some(declared)) => {
                    let (value, span) = (
                        self.variable(instance, index)?,
                        self.placed(env, variable.name.span),
                    );
                    for restriction in self.restrictions(env, declared, &value, &name)? {
                        self.clauses(role == Role::Input)
                            .push(restriction.clause(span));
                    }
                }
                _ if is_mode
                    || variable.constant
                    || ![Part::Header, part].contains(&variable.part) => {}
                _ => {
                    let value = self.variable(instance, index)?;
                    let is_guaranteed = self.dialect.ghost_types_are_guarantees;
                    if let Some(declared) = variable.declared.filter(|_| is_guaranteed) {
                        let span = self.placed(env, variable.name.span);
                        for restriction in self.restrictions(env, declared, &value, &name)? {
                            self.contract.guarantees.push(restriction.clause(span));
                        }
                    }
                    self.add_signals(name, &value, Role::Ghost, instance == 0)?;
                }
            }
        }
        self.claims(instance, prefix)
    }

    fn clauses(&mut self, assumed: bool) -> &mut Vec<Clause> {
        match assumed {
            true => &mut self.contract.assumptions,
            false => &mut self.contract.guarantees,
        }
    }

    fn claims(&mut self, instance: usize, prefix: &str) -> Lowering<()> {
        let (env, mut stated) = (Env::of(instance), FxHashSet::default());
        for (number, statement) in self.statements(instance).iter().enumerate() {
            match &statement.kind {
                StatementKind::Assume(claim) => {
                    let clause = self.claim(env, claim, statement)?;
                    let guard_sites = Vec::new();
                    self.contract.assumptions.push(Clause {
                        guard_sites,
                        ..clause
                    });
                }
                StatementKind::Guarantee(claim) => {
                    let clause = self.claim(env, claim, statement)?;
                    if stated.insert((clause.span, clause.term)) {
                        self.contract.guarantees.push(clause);
                    }
                }
                StatementKind::Mode { name, ensures, .. } => {
                    let requires = self
                        .variable(instance, self.checked(env).modes[&name.text])?
                        .term();
                    let ensured = self.all(env, ensures)?;
                    let clause = Clause {
                        name: name.text.to_string(),
                        term: self.contract.terms.implies(requires, ensured),
                        kind: ClauseKind::Mode { requires },
                        span: self.placed(env, statement.span),
                        guard_sites: self.sites(env, ensures),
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
        if is_property && env.instance != 0 {
            name = format!("{}.{name}", self.entry(env).placed.item.name.text);
        }
        Ok(Clause {
            name,
            term: self.contract.terms.implies(self.clock(env).active, holds),
            kind: ClauseKind::Stated,
            span: self.placed(env, span),
            guard_sites: self.sites(env, rewritten.as_slice()),
        })
    }

    /// Text in another node or contract has other names, and other users.
    fn sites(&self, env: Env, exprs: &[ExprId]) -> Vec<Site> {
        let site = |&id: &ExprId| Site {
            span: self.placed(env, self.tree(env)[id].span),
        };
        exprs
            .iter()
            .filter(|_| env.instance == 0)
            .map(site)
            .collect()
    }

    fn shortened(&self, env: Env, id: ExprId) -> String {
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

    fn run_tasks(&mut self) -> Lowering<()> {
        while let Some(task) = self.tasks.pop_front() {
            match task {
                Task::Feed {
                    env,
                    from,
                    offset,
                    registers,
                } => self.run_feed(env, from, offset, &registers),
                Task::Start {
                    instance,
                    variable,
                    offset,
                    registers,
                } => self.restrict_start(instance, variable, offset, &registers),
                Task::Constant(env, name, ty, value) => {
                    self.restrict_constant(env, &name, ty, &value)
                }
                Task::Claims(instance) => self.called_node(instance),
            }?;
        }
        Ok(())
    }

    /// JKind counts a called node's assertions and properties, however deep and wherever it is
    /// called. Kind 2 gives an assertion there no meaning in a contract.
    fn called_node(&mut self, instance: usize) -> Lowering<()> {
        let env = Env::of(instance);
        if !self.dialect.callee_properties_are_guarantees {
            let is_assertion =
                |statement: &&Statement| matches!(statement.kind, StatementKind::Assume(_));
            self.spend(self.statements(instance).len() / 16)?;
            return match self.statements(instance).iter().find(is_assertion) {
                Some(assertion) => self.unsupported(
                    env,
                    assertion.span,
                    "`assert` in a node that a Kind 2 contract calls",
                ),
                None => Ok(()),
            };
        }
        for (index, variable) in self.checked(env).variables.iter().enumerate() {
            if variable.part != Part::Contract {
                self.variable(instance, index)?;
            }
        }
        self.claims(instance, "")
    }

    /// The type of a free constant that the contract never names may restrict one that it does.
    fn related_free_constants(&mut self) -> Lowering<()> {
        let has_free_constants = self.has_free_constants;
        for (index, entry) in self
            .program
            .entries
            .iter()
            .enumerate()
            .filter(|_| has_free_constants)
        {
            if let ItemKind::Constant {
                ty: Some(ty),
                value: None,
            } = entry.placed.item.kind
                && entry.checked.resolved(ty).restricted
                && !entry.checked.uses.is_empty()
                && !entry.is_stopped()
            {
                self.global_constant(index)?;
            }
        }
        Ok(())
    }
}
