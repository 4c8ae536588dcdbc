use std::path::PathBuf;
use std::time::Duration;

use serde::{Deserialize, Deserializer, de};
use serde_json::Value;

use crate::outcome::{Engine, Options};

#[derive(Debug, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Settings {
    #[serde(deserialize_with = "seconds")]
    pub timeout: Duration,
    #[serde(deserialize_with = "seconds")]
    pub typing_timeout: Duration,
    pub engine: Engine,
    pub check_while_typing: bool,
    /// Where to look for AADL packages, if not in the folders around a file.
    pub project: Vec<PathBuf>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            timeout: Options::default().timeout,
            typing_timeout: Duration::from_secs(3),
            engine: Engine::default(),
            check_while_typing: true,
            project: Vec::new(),
        }
    }
}

impl Settings {
    /// Reads the settings, bare or under `viable`. `None` if the client has sent none.
    pub fn read(sent: &Value) -> Option<serde_json::Result<Self>> {
        let own = sent.get("viable").unwrap_or(sent);
        let is_empty = own.as_object().is_none_or(|fields| fields.is_empty());
        (!is_empty).then(|| Self::deserialize(own))
    }
}

fn seconds<'de, D: Deserializer<'de>>(source: D) -> Result<Duration, D::Error> {
    const A_YEAR: f64 = 31_536_000.0;
    match f64::deserialize(source)? {
        seconds if seconds > 0.0 => Ok(Duration::from_secs_f64(seconds.min(A_YEAR))),
        _ => Err(de::Error::custom("a time limit must be above 0 seconds")),
    }
}
