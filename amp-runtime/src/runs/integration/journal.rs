//! The state of a run, which is what saved grids and checkpoints hold.

use super::tally::{Estimate, Tally};
use super::{corrections, migration};
use crate::error::{Error, Result};
use crate::runs::events::Census;
use crate::runs::parallel;
use crate::runs::run::{Report, Run};
use crate::runs::setup::Setup;
use crate::runs::storage::{self, Stored};
use crate::sampling::vegas::Sampler;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::collections::HashSet;
use std::path::Path;
use std::time::Instant;

const GRIDS: &str = "weylamp-grids";
const CHECKPOINT: &str = "weylamp-checkpoint";

/// How far the sampler of one term has come.
#[derive(Clone, Serialize, Deserialize)]
pub struct Training {
    pub sampler: Sampler,
    pub iterations: u32,
    pub points: u64,
    /// The weights of the last iteration.
    pub last: Tally,
    /// The least share of the points for which a part has grids of its own.
    pub finest: f64,
    pub finished: bool,
}

impl Training {
    pub fn new(sampler: Sampler) -> Self {
        Self {
            sampler,
            iterations: 0,
            points: 0,
            last: Tally::default(),
            finest: 1.0,
            finished: false,
        }
    }

    /// Weights below this never set the maximum for unweighting.
    pub fn weight_scale(&self) -> f64 {
        self.last.mean_size().max(f64::MIN_POSITIVE)
    }
}

/// How far the integration of one set-up has come.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Stage {
    /// One for each term, as are the tallies.
    pub training: Vec<Training>,
    pub tallies: Vec<Tally>,
    pub batches: u64,
    pub measured: bool,
    /// What a run of format version 1 had measured of each term, with a sampler that is gone.
    pub inherited: Vec<Tally>,
}

impl Stage {
    /// All that was measured of each term.
    pub fn totals(&self) -> Vec<Tally> {
        let mut totals = self.tallies.clone();
        for (total, inherited) in totals.iter_mut().zip(&self.inherited) {
            total.merge(inherited.clone());
        }
        totals
    }

    pub fn points(&self) -> u64 {
        let tallies = self.tallies.iter().chain(&self.inherited);
        tallies.map(|tally| tally.points).sum()
    }

    /// The cross section of one term.
    pub fn estimate_of(&self, term: usize) -> Estimate {
        let (mut sum, mut squares, mut points) = (0.0, 0.0, 0);
        for tally in self
            .tallies
            .get(term)
            .into_iter()
            .chain(self.inherited.get(term))
        {
            sum += tally.sum;
            squares += tally.squares;
            points += tally.points;
        }
        Estimate::of_weights(sum, squares, points)
    }

    /// The sum of the terms.
    pub fn estimate(&self) -> Estimate {
        let terms = (0..self.tallies.len()).map(|term| self.estimate_of(term));
        terms.fold(Estimate::default(), Estimate::plus)
    }
}

/// How far an event file has come.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Written {
    pub batches: u64,
    pub events: u64,
    /// The size of the file.
    pub bytes: u64,
    /// The size and checksum of its events, before compression.
    pub text: (u64, u32),
    pub tally: Tally,
    /// Σ (w - maximum) over the weights above the maximum.
    pub excess: f64,
    /// Events that were accepted, whether or not the file still needed them.
    pub accepted: u64,
    pub census: Option<Census>,
    /// Its text before the events. A checkpoint of an earlier release has none, and its file has an earlier layout.
    pub head: Option<String>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct State {
    /// One for each set-up of a scan.
    pub stages: Vec<Stage>,
    pub written: Option<Written>,
}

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
    match storage::load(path, CHECKPOINT, fingerprint) {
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
                && let Some(stored) = storage::load(path, GRIDS, &setups)?
            {
                let (mut note, version) = (
                    format!("using the grids in {}", path.display()),
                    stored.version,
                );
                if stored.version == 1 {
                    note += migration::GRIDS_NOTE;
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
                    note += migration::CHECKPOINT_NOTE;
                    state = migration::from_version_1(stored.content()?, is_for_events);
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
        storage::save(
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
            storage::save(path, CHECKPOINT, &self.fingerprint, &self.state)?;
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
