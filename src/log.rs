//! The log. Any module writes to it with `tracing`, and each kind of process says where it goes.

use std::env;
use std::io::{self, Write};
use std::sync::LazyLock;
use std::time::Instant;

use tracing::{Level, Metadata};
use tracing_subscriber::filter::{LevelFilter, Targets};
use tracing_subscriber::fmt::MakeWriter;
use tracing_subscriber::prelude::*;

use crate::report::neutralise;

/// The level that `VIABLE_LOG` asks for. A value that names none means `info`.
pub fn requested() -> Option<Level> {
    let value = env::var("VIABLE_LOG").ok()?;
    match value.as_str() {
        "" => None,
        // `LevelFilter` would read this as `error`.
        "1" => Some(Level::INFO),
        _ => (value.parse().unwrap_or(LevelFilter::INFO)).into_level(),
    }
}

/// Hands this crate's events to `sink`, each as one line of plain text. A program that embeds
/// Viable and has a subscriber of its own gets them instead.
pub fn install(level: Level, sink: impl Fn(Level, &str) + Send + Sync + 'static) {
    LazyLock::force(&STARTED);
    let lines = tracing_subscriber::fmt::layer()
        .without_time()
        .with_level(false)
        .with_target(false)
        .with_ansi(false)
        .with_writer(Sink(sink));
    let own = Targets::new().with_target(env!("CARGO_CRATE_NAME"), level);
    let subscriber = tracing_subscriber::registry().with(own).with(lines);
    let _ = tracing::subscriber::set_global_default(subscriber);
}

static STARTED: LazyLock<Instant> = LazyLock::new(Instant::now);

pub fn to_standard_error(level: Level, text: &str) {
    let line = format!("{:8.3} {level:5} {text}\n", STARTED.elapsed().as_secs_f64());
    // A log that cannot be written is no reason to stop.
    let _ = io::stderr().write_all(line.as_bytes());
}

/// An event whose level is known only at run time.
pub fn event(level: Level, text: &str) {
    match level {
        Level::ERROR => tracing::error!("{text}"),
        Level::WARN => tracing::warn!("{text}"),
        Level::INFO => tracing::info!("{text}"),
        Level::DEBUG => tracing::debug!("{text}"),
        Level::TRACE => tracing::trace!("{text}"),
    }
}

struct Sink<F>(F);

/// Gathers the text of one event, and hands it over when it is dropped.
struct Line<'a, F: Fn(Level, &str)> {
    sink: &'a F,
    level: Level,
    bytes: Vec<u8>,
}

impl<'a, F: Fn(Level, &str) + 'a> MakeWriter<'a> for Sink<F> {
    type Writer = Line<'a, F>;

    fn make_writer(&'a self) -> Self::Writer {
        Line {
            sink: &self.0,
            level: Level::INFO,
            bytes: Vec::new(),
        }
    }

    fn make_writer_for(&'a self, event: &Metadata) -> Self::Writer {
        let mut line = self.make_writer();
        line.level = *event.level();
        line
    }
}

impl<F: Fn(Level, &str)> Write for Line<'_, F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl<F: Fn(Level, &str)> Drop for Line<'_, F> {
    fn drop(&mut self) {
        let text = String::from_utf8_lossy(&self.bytes);
        (self.sink)(self.level, &neutralise(text.trim()));
    }
}
