//! The commands that a client may execute.

use serde_json::Value;
use tower_lsp::ls_types::{ExecuteCommandParams, Uri};

use super::checks::Trigger;
use super::extensions::{CANCEL_CHECKS, CHECK_FILE};
use super::session::Session;

pub fn execute(session: &mut Session, params: &ExecuteCommandParams) -> Result<(), String> {
    let argument = |at: usize| params.arguments.get(at).and_then(Value::as_str);
    match params.command.as_str() {
        CANCEL_CHECKS => session.checks.cancel_all(),
        CHECK_FILE => {
            let uri = argument(0).and_then(|uri| uri.parse::<Uri>().ok());
            let at = (uri.and_then(|uri| session.documents.get_index_of(&uri)))
                .ok_or("The first argument must be the URI of an open document.")?;
            session.renew(at);
            let mut contracts = session.documents[at].contracts();
            contracts.retain(|(_, contract)| argument(1).is_none_or(|name| name == contract.name));
            let options = session.options(Trigger::Command);
            (session.checks).request(&contracts, &options, Trigger::Command);
        }
        other => return Err(format!("There is no command `{other}`.")),
    }
    Ok(())
}
