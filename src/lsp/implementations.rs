//! `viable/implementation` and `viable/simulate`: synthesis on request.

use std::collections::VecDeque;
use std::sync::Arc;

use tower_lsp::ls_types::Uri;

use super::checks::Trigger;
use super::document::{self, Phase};
use super::errand::Errands;
use super::session::Session;
use crate::contract::Contract;
use crate::outcome::{Detail, Implementation, Options, Order, Target};
use crate::source::FileId;
use crate::synthesis;
use crate::workspace::{Identified, Meaning};

const MOST_KEPT: usize = 8;

/// The latest, so that a simulation's steps need no solver.
#[derive(Default)]
pub struct Implementations(VecDeque<(Meaning, Order, Arc<Implementation>)>);

pub struct Commission {
    pub contract: Arc<Contract>,
    meaning: Meaning,
    order: Order,
    options: Options,
    known: Option<Arc<Implementation>>,
}

impl Session {
    /// The contract as its text now stands.
    fn present(&mut self, uri: &Uri, name: &str) -> Result<(FileId, Identified), String> {
        let at = document::find(&self.documents, uri).ok_or("The document is not open.")?;
        if self.documents[at].phase != Phase::Settled {
            self.renew(at);
        }
        let file = self.documents[at].file;
        let language = self.workspace.language(file);
        let mut contracts = self.documents[at].contracts().into_iter();
        let found = contracts.find(|one| language.same_name(name, &one.1.name));
        let missing = format!("There is no contract `{name}`, or an error stops it.");
        Ok((file, found.ok_or(missing)?))
    }

    /// Keeps what was `made`, and gives its contract at its present place in the text.
    pub fn deliver(
        &mut self,
        uri: &Uri,
        commission: Commission,
        made: Arc<Implementation>,
    ) -> Result<Arc<Contract>, String> {
        if commission.known.is_none() {
            let kept = &mut self.implementations.0;
            kept.push_front((commission.meaning, commission.order, made));
            kept.truncate(MOST_KEPT);
        }
        let (_, (meaning, contract)) = self.present(uri, &commission.contract.name)?;
        (meaning == commission.meaning)
            .then_some(contract)
            .ok_or("The contract has changed meanwhile.".into())
    }

    /// Without a `target`, any implementation will do.
    pub fn commission(
        &mut self,
        uri: &Uri,
        name: &str,
        target: Option<Target>,
    ) -> Result<Commission, String> {
        let (file, (meaning, contract)) = self.present(uri, name)?;
        let order = synthesis::order(
            &mut self.workspace,
            file,
            &contract,
            target.unwrap_or_default(),
        );
        let mut kept = self.implementations.0.iter();
        let known = kept.find(|one| one.0 == meaning && (target.is_none() || one.1 == order));
        Ok(Commission {
            known: known.map(|one| Arc::clone(&one.2)),
            options: Options {
                detail: Detail::Verdict,
                synthesis: Some(order.clone()),
                ..self.options(Trigger::Command)
            },
            contract,
            meaning,
            order,
        })
    }
}

impl Commission {
    /// Waits for a worker, unless the implementation is known.
    pub fn carry_out(
        &self,
        is_cancelled: impl Fn() -> bool,
    ) -> Result<Arc<Implementation>, String> {
        if let Some(known) = &self.known {
            return Ok(Arc::clone(known));
        }
        let outcome = Errands::new().run(&self.contract, self.options.clone(), is_cancelled)?;
        outcome.implemented().cloned().map_err(|refusal| {
            let (name, why) = (&self.contract.name, refusal.why);
            let remedy =
                (refusal.remedy).map_or(String::new(), |one| format!(" To get one, {one}."));
            format!("`{name}` has no implementation, because {why}.{remedy}")
        })
    }
}
