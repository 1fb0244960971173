//! Grids and checkpoints of format version 1.
//!
//! Their samplers had a list of channels, and nothing of one carries over to a graph. A sampler is
//! no part of a result, so it is trained again. All sums that were measured stay, and new points add
//! to them: each weight is a fair estimate, whichever sampler drew it.

use crate::runs::integration::{Stage, State, Tally, Written};
use serde::Deserialize;

pub const GRIDS_NOTE: &str = ", which have format version 1, and so are adapted again";
pub const CHECKPOINT_NOTE: &str =
    ", which has format version 1: all that it measured is kept, and the grids are adapted again";

#[derive(Deserialize)]
pub struct State1 {
    stages: Vec<Stage1>,
    /// Its events have an earlier layout, and are written again.
    written: Option<Written>,
}

#[derive(Deserialize)]
struct Stage1 {
    tallies: Vec<Tally>,
    measured: bool,
}

/// Events need the weights of the new sampler, so for them nothing counts as finished.
pub fn from_version_1(state: State1, is_for_events: bool) -> State {
    let stage = |stage: Stage1| Stage {
        inherited: stage.tallies,
        measured: stage.measured && !is_for_events,
        ..Stage::default()
    };
    State {
        stages: state.stages.into_iter().map(stage).collect(),
        written: state.written.map(|written| Written {
            census: None,
            ..written
        }),
    }
}
