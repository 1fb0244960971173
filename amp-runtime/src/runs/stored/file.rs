//! What surrounds the content of a stored file: its format, its version, its set-up and a checksum.

use super::fingerprint::check_same;
use crate::error::{Error, Result, invalid};
use crate::input::read_json;
use crate::runs::storage::write_whole;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// Of results, and of the record in event files.
pub const FORMAT_VERSION: u64 = 1;
/// Of grids and checkpoints.
const STATE_VERSION: u64 = 3;

/// Of the content alone, so that another layout or encoding of the text is the same file.
fn checksum(content: &Value) -> u32 {
    let mut sorted = content.clone();
    sorted.sort_all_objects();
    crc32fast::hash(sorted.to_string().as_bytes())
}

/// Refuses what is no JSON object of this format and of [`FORMAT_VERSION`].
pub fn check_format(path: &Path, value: &Value, format: &str) -> Result<()> {
    version_of(path, value, format, FORMAT_VERSION).map(drop)
}

/// Refuses what is no JSON object of this format, with a version up to `latest`.
fn version_of(path: &Path, value: &Value, format: &str, latest: u64) -> Result<u64> {
    let is_ours = value["format"] == format;
    let message = match value["version"].as_f64().map(|version| version as u64) {
        Some(version) if is_ours && (1..=latest).contains(&version) => return Ok(version),
        Some(version) if is_ours => {
            format!("it has format version {version}, and this release reads up to {latest}")
        }
        _ => format!("this is no file of the format `{format}`"),
    };
    Err(invalid(path.display(), message))
}

pub fn save(
    path: &Path,
    format: &str,
    fingerprint: &Value,
    content: &impl Serialize,
) -> Result<()> {
    let content = json!(content);
    let file = json!({"format": format, "version": STATE_VERSION, "fingerprint": fingerprint, "checksum": checksum(&content), "content": content});
    write_whole(path, format!("{file}\n").as_bytes())
}

/// Grids or a checkpoint, whose fingerprint and checksum are right.
pub struct Stored {
    pub version: u64,
    path: PathBuf,
    content: Value,
}

fn damaged(path: &Path) -> Error {
    invalid(
        path.display(),
        "it is damaged: its content does not match its checksum",
    )
}

impl Stored {
    pub fn content<T: DeserializeOwned>(self) -> Result<T> {
        serde_json::from_value(self.content).map_err(|_| damaged(&self.path))
    }
}

/// The file, if there is one.
pub fn load(path: &Path, format: &str, fingerprint: &Value) -> Result<Option<Stored>> {
    if !path.exists() {
        return Ok(None);
    }
    let mut file: Value = read_json(path)?;
    let version = version_of(path, &file, format, STATE_VERSION)?;
    check_same(path, &file["fingerprint"], fingerprint)?;
    if file["checksum"] != checksum(&file["content"]) {
        return Err(damaged(path));
    }
    Ok(Some(Stored {
        version,
        path: path.to_owned(),
        content: file["content"].take(),
    }))
}
