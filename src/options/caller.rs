//! What a task gets from the program that calls it.

use super::flags::FLAGS;
use crate::support::PYTHON;
use crate::{Compiler, Observer, Process, Report, Run, Shower, Stop};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// The Python that this process is, if it is one.
pub static INTERPRETER: OnceLock<PathBuf> = OnceLock::new();

/// The command, or a call from Python.
#[derive(Clone)]
pub struct Caller {
    /// The processes that have a short name.
    pub catalogue: Vec<Process>,
    /// The name of the command, for messages.
    pub program: String,
    /// Hears all notes, warnings and progress.
    pub observer: Observer,
    /// Ends its runs.
    pub stop: Stop,
}

impl Caller {
    /// The default run, which reports to the caller.
    pub fn run(&self) -> Run {
        let mut run = Run::default();
        run.observer = Some(self.observer.clone());
        (run.stop, run.vocabulary) = (self.stop.clone(), FLAGS);
        run
    }

    /// The same for the compiler.
    pub fn compiler(&self) -> Compiler {
        Compiler {
            observer: Some(self.observer.clone()),
            vocabulary: FLAGS,
            ..Compiler::default()
        }
    }

    /// The default shower, but with the running Python unless the environment names one.
    pub fn shower(&self) -> Shower {
        let mut shower = Shower::default();
        let is_named = std::env::var_os(PYTHON).is_some_and(|name| !name.is_empty());
        if let Some(running) = INTERPRETER.get().filter(|_| !is_named) {
            shower.python.clone_from(running);
        }
        shower
    }

    /// One that hears each note and warning once, and the list of those so far.
    pub fn with_each_note_once(&self) -> (Self, Arc<Mutex<Vec<String>>>) {
        let (observer, all) = (self.observer.clone(), Arc::new(Mutex::new(Vec::new())));
        let said = all.clone();
        let observer: Observer = Arc::new(move |report| {
            if let Report::Note(text) | Report::Warning(text) = report {
                let mut said = said.lock().unwrap_or_else(PoisonError::into_inner);
                if said.iter().any(|earlier| earlier == text) {
                    return;
                }
                said.push(text.to_owned());
            }
            observer(report);
        });
        (
            Self {
                observer,
                ..self.clone()
            },
            all,
        )
    }

    /// Tells the caller something that is no warning.
    pub fn note(&self, text: &str) {
        (self.observer)(Report::Note(text));
    }
}
