//! Takes the state of a run from its grids or its checkpoint, and saves it there.

use super::progress::State;
use crate::error::{Error, Result, mismatch};
use crate::message;
use crate::message::Setting;
use crate::note::{Kind, Note};
use crate::runs::parallel;
use crate::runs::run::{Report, Run};
use crate::runs::scan::text_of;
use crate::runs::setup::Setup;
use crate::runs::storage;
use crate::runs::stored::{self, Restored};
use serde_json::{Value, json};
use std::path::Path;
use std::time::{Duration, Instant};

/// A run works so many times as long as its last checkpoint took before it writes the next, unless it is to write all.
const WORK_PER_SAVING: u32 = 50;

pub struct Journal {
    pub run: Run,
    pub state: State,
    /// Whether it is that of a scan, in which a cross section may be zero.
    pub is_scan: bool,
    /// The notes that were reported.
    said: Vec<Note>,
    /// Why the events that the checkpoint's run wrote cannot be continued. Only the first rank knows.
    pub note_on_events: Option<&'static str>,
    setups: Value,
    /// The set-ups with all else that the result depends on.
    fingerprint: Value,
    saved: Instant,
    /// How long the last checkpoint took to write.
    saving: Duration,
}

impl Journal {
    /// Resumes from the checkpoint, or else starts from the saved grids, or else from nothing.
    pub fn open(run: &Run, all: &[Setup], task: Value) -> Result<Self> {
        run.check()?;
        let setups: Value = all.iter().map(Setup::fingerprint).collect::<Result<_>>()?;
        let fingerprint = json!({"set-up": setups, "seed": run.seed, "job": run.job, "precision": run.precision, "task": task});
        let mut journal = Self {
            run: run.clone(),
            state: State::new(all.len()),
            is_scan: all.len() > 1,
            said: Vec::new(),
            note_on_events: None,
            setups,
            fingerprint,
            saved: Instant::now(),
            saving: Duration::ZERO,
        };
        if parallel::is_root() {
            let mut paths = [&run.grids, &run.checkpoint].into_iter().flatten();
            paths.try_for_each(|path| storage::check_writable(path))?;
            if let Some(path) = &run.grids {
                journal.take_up(stored::load_grids(path, &journal.setups, all)?);
            }
            if let Some(path) = &run.checkpoint {
                journal.take_up(journal.load_checkpoint(path, all)?);
            }
        }
        parallel::share(&mut journal.state);
        journal.saved = Instant::now();
        Ok(journal)
    }

    /// What it holds, unless there is none or it is another run's and may be replaced.
    fn load_checkpoint(&self, path: &Path, all: &[Setup]) -> Result<Option<Restored>> {
        match stored::load_checkpoint(path, &self.fingerprint, all) {
            Err(Error::Mismatch { .. }) if self.run.replace => std::fs::remove_file(path)
                .map(|()| None)
                .map_err(|error| Error::Write(path.to_owned(), error)),
            Err(Error::Mismatch { typed, .. }) => {
                let cure = message!("Delete it, or add ", Setting::Replace, ", to start afresh");
                Err(mismatch(path, message!(typed, ". ", cure)))
            }
            outcome => outcome,
        }
    }

    fn take_up(&mut self, restored: Option<Restored>) {
        if let Some(restored) = restored {
            self.run.report(Report::Note(&restored.note));
            (self.state, self.note_on_events) = (restored.state, restored.note_on_events);
        }
    }

    /// Reports a note, unless an earlier energy or point of the scan had its like.
    pub fn say_once(&mut self, note: &Note, point: &[(String, f64)]) {
        let is_like =
            |earlier| note.repeats(earlier) || (!point.is_empty() && note.resembles(earlier));
        if self.said.iter().any(is_like) {
            return;
        }
        match note.kind {
            Kind::Card | Kind::IdleParameters | Kind::SetUp | Kind::Spectrum => self.run.say(note),
            _ => self.run.say(&note.at(&text_of(point))),
        }
        self.said.push(note.clone());
    }

    pub fn save_grids(&self) -> Result<()> {
        match &self.run.grids {
            Some(path) if parallel::is_root() && !path.exists() => {
                stored::save_grids(path, &self.setups, &self.state)
            }
            _ => Ok(()),
        }
    }

    pub fn is_due(&self) -> bool {
        let interval = match self.run.checkpoint_interval {
            Duration::ZERO => Duration::ZERO,
            least => least.max(WORK_PER_SAVING * self.saving),
        };
        self.run.checkpoint.is_some() && parallel::is_root() && self.saved.elapsed() >= interval
    }

    pub fn checkpoint_if_due(&mut self) -> Result<()> {
        if let Some(path) = self.run.checkpoint.as_ref().filter(|_| self.is_due()) {
            let start = Instant::now();
            stored::save_checkpoint(path, &self.fingerprint, &self.state)?;
            (self.saved, self.saving) = (Instant::now(), start.elapsed());
        }
        Ok(())
    }

    /// Removes the checkpoint of a run that is complete.
    pub fn close(&self) {
        self.run
            .checkpoint
            .iter()
            .filter(|_| parallel::is_root())
            .for_each(|path| _ = std::fs::remove_file(path));
    }
}
