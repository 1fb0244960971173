//! What the user gave, in the order given. Its meaning is known only once it meets a model.

use super::Release;
use crate::error::{Result, invalid};
use amp_process::slha::Card;
use std::sync::Arc;

/// The two parts of an error that waits for a model.
#[derive(Clone, Debug)]
pub struct Refusal {
    pub subject: String,
    pub message: String,
}

/// One `--set`, or one line of a TOML file.
#[derive(Clone, Debug)]
pub struct Change {
    pub key: String,
    pub text: String,
    /// The option, or the file and line.
    pub origin: String,
}

#[derive(Clone, Debug, Default)]
pub struct Asked {
    pub preset: Option<String>,
    pub card: Option<Arc<Card>>,
    /// Why the card makes no Standard Model. It may still be that of a UFO model.
    pub not_standard: Option<Refusal>,
    pub changes: Vec<Change>,
    /// The earlier release whose reading of all this is meant.
    pub release: Option<Release>,
}

impl Refusal {
    pub fn raise<T>(&self) -> Result<T> {
        Err(invalid(&self.subject, &self.message))
    }
}

impl Asked {
    pub fn change(&mut self, key: &str, text: &str, origin: &str) {
        let key = key.trim().to_owned();
        self.changes.retain(|earlier| earlier.key != key);
        self.changes.push(Change {
            key,
            text: text.trim().to_owned(),
            origin: origin.to_owned(),
        });
    }
}
