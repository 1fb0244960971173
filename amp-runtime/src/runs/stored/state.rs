//! Saves the state of a run in today's format version, and restores it from any.

use super::corrections;
use super::file;
use super::form::Form;
use super::progress::{Checkpoint, Checkpoint2, Grids};
use super::version_1::Checkpoint1;
use crate::error::Result;
use crate::runs::integration::{Stage, State};
use crate::runs::setup::Setup;
use serde_json::Value;
use std::path::Path;

const GRIDS: &str = "weylamp-grids";
const CHECKPOINT: &str = "weylamp-checkpoint";

const EVENTS_AGAIN: &str =
    "the events so far have the layout of an earlier release, so they are written again";

/// What a run can use of a file.
pub struct Restored {
    pub state: State,
    /// Tells the user so.
    pub note: String,
    /// Why the events that the stored run wrote cannot be continued, if it wrote any.
    pub note_on_events: Option<&'static str>,
}

impl Restored {
    /// Starts again the stages that format versions 1 and 2 have wrong.
    fn forget_faulty(&mut self, setups: &[Setup]) {
        let mut last = None;
        for (stage, setup) in self.state.stages.iter_mut().zip(setups) {
            if let Some(correction) = corrections::of_run(setup) {
                (*stage, last) = (Stage::default(), Some(correction));
            }
        }
        if let Some(correction) = last {
            self.note_on_events = None;
            self.note += &format!(
                "; but it is from before a correction to {correction}, so that run starts again"
            );
        }
    }
}

pub fn save_grids(path: &Path, fingerprint: &Value, state: &State) -> Result<()> {
    let stages = state.stages.iter();
    let grids: Grids = stages.map(|stage| Form::of(&stage.training)).collect();
    file::save(path, GRIDS, fingerprint, &grids)
}

pub fn save_checkpoint(path: &Path, fingerprint: &Value, state: &State) -> Result<()> {
    file::save(path, CHECKPOINT, fingerprint, &Checkpoint::of(state))
}

/// The grids of these set-ups, if the file exists.
pub fn load_grids(path: &Path, fingerprint: &Value, setups: &[Setup]) -> Result<Option<Restored>> {
    let Some(stored) = file::load(path, GRIDS, fingerprint)? else {
        return Ok(None);
    };
    let mut restored = Restored {
        state: State::new(setups.len()),
        note: format!("using the grids in {}", path.display()),
        note_on_events: None,
    };
    let version = stored.version;
    if version == 1 {
        restored.note += ", which have format version 1, and so are adapted again";
        return Ok(Some(restored));
    }
    let grids: Grids = stored.content()?;
    for (stage, training) in restored.state.stages.iter_mut().zip(grids) {
        stage.training = training.read();
    }
    if version == 2 {
        restored.forget_faulty(setups);
    }
    Ok(Some(restored))
}

/// The same for a checkpoint.
pub fn load_checkpoint(
    path: &Path,
    fingerprint: &Value,
    setups: &[Setup],
) -> Result<Option<Restored>> {
    let Some(stored) = file::load(path, CHECKPOINT, fingerprint)? else {
        return Ok(None);
    };
    let mut note = format!("resuming from {}", path.display());
    let (has_events, stages) = match stored.version {
        1 => {
            note += ", which has format version 1: all that it measured is kept, and the grids are adapted again";
            let content: Checkpoint1 = stored.content()?;
            let (has_events, mut stages) = (content.has_events(), content.stages());
            // Events need the weights of the new sampler, so for them nothing counts as finished.
            if fingerprint["task"].get("events").is_some() {
                stages.iter_mut().for_each(|stage| stage.measured = false);
            }
            (has_events, stages)
        }
        2 => {
            let content: Checkpoint2 = stored.content()?;
            (content.has_events(), content.stages())
        }
        _ => {
            return Ok(Some(Restored {
                state: stored.content::<Checkpoint>()?.read(),
                note,
                note_on_events: None,
            }));
        }
    };
    let mut restored = Restored {
        state: State {
            stages,
            written: None,
        },
        note,
        note_on_events: has_events.then_some(EVENTS_AGAIN),
    };
    restored.forget_faulty(setups);
    Ok(Some(restored))
}
