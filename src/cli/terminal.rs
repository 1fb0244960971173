//! Results go to stdout; notes, errors and progress to stderr. A closed stream is no panic.

use crate::options::{Caller, Table};
use crate::support::ranks;
use crate::{Error, Observer, Process, Report, Result, Stop};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde_json::Value;
use std::io::{ErrorKind, Write};
use std::path::Path;
use std::sync::Arc;

const STDOUT: &str = "standard output";

/// What every command gets.
#[derive(Clone, Copy)]
pub struct Session<'a> {
    /// The processes that the macro put into this binary.
    pub catalogue: &'a [Process],
    /// The name under which the command was called.
    pub program: &'a str,
    pub json: bool,
}

impl Session<'_> {
    /// Its progress bar stays until it is dropped, which must be before a result is printed.
    pub fn caller(self) -> Caller {
        Caller {
            catalogue: self.catalogue.to_vec(),
            program: self.program.into(),
            observer: observer(),
            stop: Stop::default(),
        }
    }
}

/// The options of a command, which calls the library and prints.
pub trait Execute: Table {
    /// Whether all ranks of MPI take part, and not the first alone.
    const ON_ALL_RANKS: bool = false;

    fn execute(self, session: Session) -> Result<()>;
}

pub fn print(text: &str) -> Result<()> {
    if !ranks::is_root() {
        return Ok(());
    }
    writeln!(std::io::stdout().lock(), "{text}").map_err(|error| Error::Write(STDOUT.into(), error))
}

/// Prints one of the two forms of a result.
pub fn present(json: bool, value: Value, text: &str) -> Result<()> {
    if json {
        print(&format!("{value:#}"))
    } else {
        print(text)
    }
}

/// Whether the reader has had enough, as `head` does.
pub fn is_closed_stdout(error: &Error) -> bool {
    matches!(error, Error::Write(path, cause) if path == Path::new(STDOUT) && cause.kind() == ErrorKind::BrokenPipe)
}

pub fn say(kind: &str, text: &str) {
    _ = writeln!(std::io::stderr().lock(), "{kind}: {text}");
}

/// Prints notes and warnings, and on a terminal shows a progress bar until it is dropped.
fn observer() -> Observer {
    const STEPS: f64 = 1000.0;
    if !ranks::is_root() {
        return Arc::new(|_| {});
    }
    let style = ProgressStyle::with_template("{msg:12} {bar:40} {percent:>3} %  {elapsed}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(STEPS as u64)
        .with_style(style)
        .with_finish(ProgressFinish::AndClear);
    Arc::new(move |report| match report {
        Report::Note(text) => bar.suspend(|| say("note", text)),
        Report::Warning(text) => bar.suspend(|| say("warning", text)),
        Report::Progress(stage, done) if !bar.is_hidden() => {
            bar.set_message(stage.to_owned());
            bar.set_position((done * STEPS) as u64);
        }
        _ => {}
    })
}
