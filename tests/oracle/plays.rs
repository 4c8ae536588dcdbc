//! A reader's own outputs, played against the environment through the language server.

use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use fastrand::Rng;
use serde_json::{Value, json};

use crate::connection::{Connection, PATIENCE};
use crate::enumerate::Game;
use crate::expression::Values;
use crate::generate::Contract;
use crate::{all, is_realizable, list, members, seeds};

const PLAYS_PER_CONFLICT: usize = 3;

#[test]
fn no_play_escapes_the_environment() {
    let binary = std::env::var("ORACLE_BINARY").unwrap_or(env!("CARGO_BIN_EXE_viable").into());
    let initialize = json!({"capabilities": {}, "initializationOptions": {"typingTimeout": 60}});
    let mut server = Connection::start(Path::new(&binary), initialize);
    let (mut broken, mut stuck_again) = (0, 0);
    for seed in seeds(60) {
        let contract = Contract::random(seed);
        if is_realizable(&contract, &all(&contract)) {
            continue;
        }
        let (uri, mut rng) = (format!("untitled:{seed}.lus"), Rng::with_seed(seed));
        for first in stuck_traces(&mut server, &uri, &contract) {
            let game = Game::new(&contract, &members(&first));
            for _ in 0..PLAYS_PER_CONFLICT {
                let (mut choices, mut shown) = (Vec::new(), first.clone());
                for step in 0.. {
                    let picked = pick(&mut rng, &contract, &shown, step);
                    if picked.is_empty() {
                        break;
                    }
                    choices.extend(picked);
                    let asked = json!({
                        "uri": uri, "contract": "N", "conflict": first["conflict"], "choices": choices,
                    });
                    let mut response = server.call("viable/whatIf", asked.clone());
                    let told = format!("{}\n{asked}\n{response}", contract.source());
                    assert!(response["error"].is_null(), "{told}");
                    shown = response["result"].take();
                    let run = steps(&shown);
                    for choice in &choices {
                        let values = &run[choice["step"].as_u64().unwrap() as usize];
                        let played = values[choice["signal"].as_str().unwrap()];
                        assert_eq!(Some(played), number(&choice["value"]), "{told}");
                    }
                    if !shown["broken"].is_null() {
                        assert!(run.len() == step + 1 && game.refuses(&run), "{told}");
                        broken += 1;
                        break;
                    }
                    assert!(run.len() > step + 1 && game.replays(&run), "{told}");
                    assert!(Some(run.len()) <= game.steps_to_stuck(), "{told}");
                    stuck_again += 1;
                }
            }
        }
        server.notify(
            "textDocument/didClose",
            json!({"textDocument": {"uri": uri}}),
        );
    }
    assert!(broken > 20 && stuck_again > 20, "{broken}, {stuck_again}");
}

fn stuck_traces(server: &mut Connection, uri: &str, contract: &Contract) -> Vec<Value> {
    let item = json!({"uri": uri, "languageId": "lustre", "version": 1, "text": contract.source()});
    server.notify("textDocument/didOpen", json!({"textDocument": item}));
    let began = Instant::now();
    loop {
        let lenses = server.call(
            "textDocument/codeLens",
            json!({"textDocument": {"uri": uri}}),
        );
        let lenses = lenses.to_string();
        if lenses.contains('✗') && !lenses.contains("checking") {
            return list(&server.call("viable/traces", json!({"uri": uri}))["result"]).to_vec();
        }
        assert!(began.elapsed() < PATIENCE, "{lenses}");
        thread::sleep(Duration::from_millis(10));
    }
}

/// Any value of its type, for each output that the reader can change.
fn pick(rng: &mut Rng, contract: &Contract, shown: &Value, step: usize) -> Vec<Value> {
    let is_editable = |name: &str| {
        let mut signals = list(&shown["signals"]).iter();
        signals.any(|one| one["name"] == name && one["editable"] == true)
    };
    let outputs = contract.outputs.iter().filter(|port| is_editable(port.0));
    let choose = |&(name, top): &(&str, i64)| {
        let value = match top {
            1 => rng.bool().to_string(),
            _ => rng.i64(0..=top).to_string(),
        };
        json!({"step": step, "signal": name, "value": value})
    };
    outputs.map(choose).collect()
}

fn steps(shown: &Value) -> Vec<Values> {
    let at = |step: usize| {
        let value = |signal: &Value| {
            let name = signal["name"].as_str()?.to_owned();
            Some((name, number(&signal["values"][step])?))
        };
        list(&shown["signals"]).iter().filter_map(value).collect()
    };
    (0..list(&shown["steps"]).len()).map(at).collect()
}

fn number(value: &Value) -> Option<i64> {
    let text = value.as_str()?;
    Some(
        text.parse::<bool>()
            .map_or_else(|_| text.parse().unwrap(), i64::from),
    )
}
