//! Takes the state of a run from its grids or its checkpoint, and saves it there.

use super::progress::{Stage, State, Training};
use crate::error::{Error, Result};
use crate::runs::parallel;
use crate::runs::run::{Report, Run};
use crate::runs::setup::Setup;
use crate::runs::storage;
use crate::runs::stored::file::{self, Stored};
use crate::runs::stored::{corrections, version_1};
use serde_json::{Value, json};
use std::collections::HashSet;
use std::path::Path;
use std::time::Instant;

const GRIDS: &str = "weylamp-grids";
const CHECKPOINT: &str = "weylamp-checkpoint";

impl State {
    /// Starts again the stages that a file of this format version has wrong. Gives the end of a note.
    fn forget_faulty(&mut self, setups: &[Setup], version: u64) -> String {
        let mut note = String::new();
        for (stage, setup) in self.stages.iter_mut().zip(setups).filter(|_| version <= 2) {
            if let Some(correction) = corrections::of_run(setup) {
                (*stage, self.written) = (Stage::default(), None);
                note = format!(
                    "; but it is from before a correction to {correction}, so that run starts again"
                );
            }
        }
        note
    }
}

pub struct Journal {
    pub run: Run,
    pub state: State,
    /// The remarks that were reported.
    pub said: HashSet<String>,
    setups: Value,
    /// The set-ups with all else that the result depends on.
    fingerprint: Value,
    saved: Instant,
}

/// The state in a checkpoint, unless there is none or it is another run's and may be replaced.
fn resume(path: &Path, fingerprint: &Value, replace: bool) -> Result<Option<Stored>> {
    match file::load(path, CHECKPOINT, fingerprint) {
        Err(Error::Mismatch { .. }) if replace => std::fs::remove_file(path)
            .map(|()| None)
            .map_err(|error| Error::Write(path.to_owned(), error)),
        Err(Error::Mismatch { path, differences }) => Err(Error::Mismatch {
            path,
            differences: differences + ". Delete it, or add --force, to start afresh",
        }),
        outcome => outcome,
    }
}

impl Journal {
    /// Resumes from the checkpoint, or else starts from the saved grids, or else from nothing.
    pub fn open(run: &Run, all: &[Setup], task: Value) -> Result<Self> {
        run.check()?;
        let mut state = State {
            stages: vec![Stage::default(); all.len()],
            written: None,
        };
        let setups: Value = all.iter().map(Setup::fingerprint).collect::<Result<_>>()?;
        let is_for_events = task.get("events").is_some();
        let fingerprint = json!({"set-up": setups, "seed": run.seed, "job": run.job, "precision": run.precision, "task": task});
        if parallel::is_root() {
            [&run.grids, &run.checkpoint]
                .into_iter()
                .flatten()
                .try_for_each(|path| storage::check_free(path, true))?;
            if let Some(path) = &run.grids
                && let Some(stored) = file::load(path, GRIDS, &setups)?
            {
                let (mut note, version) = (
                    format!("using the grids in {}", path.display()),
                    stored.version,
                );
                if stored.version == 1 {
                    note += version_1::GRIDS_NOTE;
                } else {
                    let grids: Vec<Vec<Training>> = stored.content()?;
                    let stages = state.stages.iter_mut().zip(grids);
                    stages.for_each(|(stage, training)| stage.training = training);
                    note += &state.forget_faulty(all, version);
                }
                run.report(Report::Note(&note));
            }
            if let Some(path) = &run.checkpoint
                && let Some(stored) = resume(path, &fingerprint, run.replace)?
            {
                let (mut note, version) =
                    (format!("resuming from {}", path.display()), stored.version);
                if stored.version == 1 {
                    note += version_1::CHECKPOINT_NOTE;
                    state = version_1::from_version_1(stored.content()?, is_for_events);
                } else {
                    state = stored.content()?;
                }
                note += &state.forget_faulty(all, version);
                run.report(Report::Note(&note));
            }
        }
        parallel::share(&mut state);
        Ok(Self {
            run: run.clone(),
            state,
            said: HashSet::new(),
            setups,
            fingerprint,
            saved: Instant::now(),
        })
    }

    pub fn save_grids(&self) -> Result<()> {
        let Some(path) = self
            .run
            .grids
            .as_ref()
            .filter(|path| parallel::is_root() && !path.exists())
        else {
            return Ok(());
        };
        file::save(
            path,
            GRIDS,
            &self.setups,
            &self
                .state
                .stages
                .iter()
                .map(|stage| &stage.training)
                .collect::<Vec<_>>(),
        )
    }

    pub fn is_due(&self) -> bool {
        self.run.checkpoint.is_some()
            && parallel::is_root()
            && self.saved.elapsed() >= self.run.checkpoint_interval
    }

    pub fn checkpoint_if_due(&mut self) -> Result<()> {
        if let Some(path) = self.run.checkpoint.as_ref().filter(|_| self.is_due()) {
            file::save(path, CHECKPOINT, &self.fingerprint, &self.state)?;
            self.saved = Instant::now();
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
