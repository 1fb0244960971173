//! What there is to say of a script. It is held back until all of the script is known to be sound.

use super::text::{Command, Place};
use crate::Report;
use crate::options::Caller;

#[derive(Clone, PartialEq)]
enum Remark {
    Note(String),
    Warning(String),
}

#[derive(Clone, Default)]
pub struct Remarks {
    all: Vec<Remark>,
    /// Commands that change no result.
    passed_over: Vec<String>,
}

impl Remarks {
    pub fn note(&mut self, place: &Place, text: impl AsRef<str>) {
        self.add(Remark::Note(format!("{place}: {}", text.as_ref())));
    }

    pub fn warn(&mut self, place: &Place, text: impl AsRef<str>) {
        self.add(Remark::Warning(format!("{place}: {}", text.as_ref())));
    }

    /// For a command that only steers MadGraph. One note names all of those.
    pub fn pass_over(&mut self, command: &Command) {
        let text = format!(
            "`{}`",
            Vec::from_iter(command.text.split_whitespace()).join(" ")
        );
        if !self.passed_over.contains(&text) {
            self.passed_over.push(text);
        }
    }

    fn add(&mut self, remark: Remark) {
        if !self.all.contains(&remark) {
            self.all.push(remark);
        }
    }

    fn with_summary(&self) -> impl Iterator<Item = Remark> {
        let list = self.passed_over.join(", ");
        let summary = format!("these only steer MadGraph, and change no result here: {list}");
        let summary = (!list.is_empty()).then_some(Remark::Note(summary));
        self.all.iter().cloned().chain(summary)
    }

    pub fn say(&self, caller: &Caller) {
        for remark in self.with_summary() {
            (caller.observer)(match &remark {
                Remark::Note(text) => Report::Note(text),
                Remark::Warning(text) => Report::Warning(text),
            });
        }
    }

    pub fn texts(&self) -> impl Iterator<Item = String> {
        self.with_summary()
            .map(|(Remark::Note(text) | Remark::Warning(text))| text)
    }
}
