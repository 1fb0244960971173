//! Checkpoints of format version 1.
//!
//! Their samplers had a list of channels, and nothing of one carries over to a graph. A sampler is
//! no part of a result, so it is trained again. All sums that were measured stay, and new points add
//! to them: each weight is a fair estimate, whichever sampler drew it.

use super::form::Form;
use super::sums::Tally;
use crate::runs::integration;
use serde::Deserialize;
use serde::de::IgnoredAny;

/// Its events have another layout, so it only matters whether there are any.
#[derive(Deserialize)]
pub struct Checkpoint1 {
    stages: Vec<Stage>,
    written: Option<IgnoredAny>,
}

#[derive(Deserialize)]
struct Stage {
    tallies: Vec<Tally>,
    measured: bool,
}

impl Checkpoint1 {
    pub fn has_events(&self) -> bool {
        self.written.is_some()
    }

    pub fn stages(self) -> Vec<integration::Stage> {
        let stage = |stage: Stage| integration::Stage {
            inherited: stage.tallies.read(),
            result: None,
            measured: stage.measured,
            ..integration::Stage::default()
        };
        self.stages.into_iter().map(stage).collect()
    }
}
