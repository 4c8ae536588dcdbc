//! The commands that a client may execute.

use serde_json::Value;
use tower_lsp::ls_types::{ExecuteCommandParams, Uri};

use super::checks::Trigger;
use super::document;
use super::extensions::{APPLY_FIX, CANCEL_CHECKS, CHECK_FILE, CHECK_LONGER, SELECT_CONFLICT};
use super::session::Session;

/// How much more time a check gets that the full limit was too short for.
const LONGER: u32 = 10;

pub fn execute(session: &mut Session, params: &ExecuteCommandParams) -> Result<(), String> {
    let argument = |at: usize| params.arguments.get(at).unwrap_or(&Value::Null);
    let uri = argument(0).as_str().and_then(|uri| uri.parse::<Uri>().ok());
    let document = (uri.and_then(|uri| document::find(&session.documents, &uri)))
        .ok_or("The first argument must be the URI of an open document.");
    match params.command.as_str() {
        CANCEL_CHECKS => session.checks.cancel_all(),
        CHECK_FILE => check(session, document?, argument(1).as_str(), false),
        CHECK_LONGER => check(session, document?, argument(1).as_str(), true),
        SELECT_CONFLICT => {
            let (name, number) = (argument(1).as_str().zip(argument(2).as_u64()))
                .ok_or("A contract's name and a conflict's number must follow the URI.")?;
            (session.documents[document?].results).select_conflict(name, number as usize);
            session.outbox.results_changed();
        }
        APPLY_FIX => {
            if argument(1) != session.documents[document?].version {
                return Err("The text has changed since this fix was offered.".into());
            }
            let edit = serde_json::from_value(argument(2).clone());
            (session.outbox).apply(edit.map_err(|_| "The third argument must be an edit.")?);
        }
        other => return Err(format!("There is no command `{other}`.")),
    }
    Ok(())
}

fn check(session: &mut Session, at: usize, name: Option<&str>, is_longer: bool) {
    session.renew(at);
    let language = session.workspace.language(session.documents[at].file);
    let mut contracts = session.documents[at].contracts();
    contracts.retain(|(_, one)| name.is_none_or(|name| language.same_name(name, &one.name)));
    let mut options = session.options(Trigger::Command);
    let answers = (contracts.iter()).filter_map(|(meaning, _)| session.checks.lookup(*meaning).0);
    let spent = answers.map(|answer| answer.limit).max();
    if let Some(spent) = spent.filter(|&spent| is_longer && spent >= options.timeout) {
        options.timeout = spent.saturating_mul(LONGER);
    }
    (session.checks).request(&contracts, &options, Trigger::Command);
}
