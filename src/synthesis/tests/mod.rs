//! From a contract's text to its implementation, in this process.

mod c;
mod lustre;
mod random;

use std::sync::{Arc, Mutex};
use std::time::Duration;

use crate::contract::Contract;
use crate::explain;
use crate::languages::Language;
use crate::outcome::{Detail, Options, Outcome, Target};
use crate::workspace::Workspace;

/// The last contract of `text`, and the outcome of asking for its implementation.
fn synthesise(
    language: &'static dyn Language,
    text: &str,
    target: Target,
) -> (Arc<Contract>, Outcome) {
    let mut workspace = Workspace::default();
    let file = workspace.open(None, language, text.to_owned());
    let contract = workspace.lower(file).contracts.pop();
    let contract = contract.unwrap_or_else(|| panic!("{text}\n{:#?}", workspace.diagnostics(file)));
    let options = Options {
        detail: Detail::Verdict,
        timeout: Duration::from_secs(300),
        synthesis: Some(super::order(&mut workspace, file, &contract, target)),
        ..Options::default()
    };
    let last = Mutex::new(Outcome::default());
    explain::check(&contract, &options, &|outcome| {
        last.lock().unwrap().clone_from(outcome);
    });
    (contract, last.into_inner().unwrap())
}
