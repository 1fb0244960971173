//! The content of grids and checkpoints in format versions 2 and 3.

use super::form::{Form, form};
use super::sampler::Sampler;
use super::sums::{Census, Tally};
use crate::runs::integration;
use serde::Deserialize;
use serde::de::IgnoredAny;

/// For each set-up, and each of its terms.
pub type Grids = Vec<Vec<Training>>;

form! {
    pub struct Checkpoint for integration::State {
        stages: Vec<Stage>,
        written: Option<Written>,
    }

    struct Stage for integration::Stage {
        training: Vec<Training>,
        tallies: Vec<Tally>,
        batches: u64,
        measured: bool,
        inherited: Vec<Tally>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        result: Option<String>,
    }

    pub struct Training for integration::Training {
        sampler: Sampler,
        iterations: u32,
        points: u64,
        last: Tally,
        finest: f64,
        finished: bool,
    }

    struct Written for integration::Written {
        batches: u64,
        events: u64,
        bytes: u64,
        text: (u64, u32),
        tally: Tally,
        excess: f64,
        accepted: u64,
        census: Census,
        head: String,
    }
}

/// Its events have another layout, so it only matters whether there are any.
#[derive(Deserialize)]
pub struct Checkpoint2 {
    stages: Vec<Stage>,
    written: Option<IgnoredAny>,
}

impl Checkpoint2 {
    pub fn has_events(&self) -> bool {
        self.written.is_some()
    }

    pub fn stages(self) -> Vec<integration::Stage> {
        self.stages.read()
    }
}
