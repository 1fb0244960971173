//! Results go to stdout; notes, errors and progress to stderr. A closed stream is no panic.
//! A caller in another language takes the notes and the progress for itself, by [`redirect`].

use super::flags::FLAGS;
use crate::Stop;
use amp_runtime::error::invalid;
use amp_runtime::note::Level;
use amp_runtime::physics::parameters::{Parameters, notes_on};
use amp_runtime::runs::run::{Observer, Report};
use amp_runtime::runs::{parallel, storage};
use amp_runtime::{Error, Result};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde_json::Value;
use std::cell::RefCell;
use std::ffi::OsStr;
use std::io::{ErrorKind, Write};
use std::path::Path;
use std::sync::{Arc, OnceLock};

const STDOUT: &str = "standard output";

/// The name under which the command was called.
static PROGRAM: OnceLock<String> = OnceLock::new();

thread_local! {
    /// Stands in for stderr.
    static LISTENER: RefCell<Option<Observer>> = const { RefCell::new(None) };
static STOP: RefCell<Stop> = RefCell::default();
}

/// From now on, the notes, warnings and progress of this thread go to `listener`, and its runs heed `stop`.
pub fn redirect(listener: Observer, stop: Stop) {
    LISTENER.set(Some(listener));
    STOP.set(stop);
}

pub fn stop() -> Stop {
    STOP.with_borrow(Clone::clone)
}

pub fn print(text: &str) -> Result<()> {
    if !parallel::is_root() {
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
    match LISTENER.with_borrow(Clone::clone) {
        Some(listener) if kind == "note" => listener(Report::Note(text)),
        Some(listener) => listener(Report::Warning(text)),
        None => _ = writeln!(std::io::stderr().lock(), "{kind}: {text}"),
    }
}

/// Takes the name of the command from the first word of its line.
pub fn set_program(path: &OsStr) {
    if let Some(name) = Path::new(path).file_stem() {
        PROGRAM.get_or_init(|| name.to_string_lossy().into_owned());
    }
}

/// The name under which the command was called.
pub fn program() -> &'static str {
    PROGRAM.get().map_or("weylamp", String::as_str)
}

/// Prints notes and warnings, and on a terminal shows a progress bar until it is dropped.
pub fn observer() -> Observer {
    const STEPS: f64 = 1000.0;
    if let Some(listener) = LISTENER.with_borrow(Clone::clone) {
        return listener;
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

/// Checks the path, and only then makes the text and writes it.
pub fn write_document(
    path: &Path,
    ending: &str,
    replace: bool,
    text: impl FnOnce() -> Result<String>,
) -> Result<()> {
    if !path
        .extension()
        .is_some_and(|own| own.eq_ignore_ascii_case(ending))
        && !storage::PendingFile::is_stream(path)
    {
        return Err(invalid(
            path.display(),
            format!("this file must end in .{ending}"),
        ));
    }
    if !parallel::is_root() {
        return text().map(drop);
    }
    storage::check_free(path, replace)?;
    storage::write_whole(path, text()?.as_bytes())
}

/// Says what there is to say of the file that the parameters came from.
pub fn remark(parameters: &Parameters) {
    for note in notes_on(parameters) {
        let kind = match note.level {
            Level::Note => "note",
            Level::Warning => "warning",
        };
        say(kind, &FLAGS.word(&note.message));
    }
}
