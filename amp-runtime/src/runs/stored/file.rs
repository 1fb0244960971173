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

/// Its text with sorted keys, and the checksum of that. So another layout or encoding of a file is the same file.
fn canonical(mut content: Value) -> (String, u32) {
    content.sort_all_objects();
    let text = content.to_string();
    let checksum = crc32fast::hash(text.as_bytes());
    (text, checksum)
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
    // The tree of a run with hundreds of grids is larger than the run, so there is never a copy of it.
    let (content, checksum) = canonical(json!(content));
    let format = json!(format);
    let file = format!(
        r#"{{"format":{format},"version":{STATE_VERSION},"fingerprint":{fingerprint},"checksum":{checksum},"content":{content}}}"#
    );
    write_whole(path, (file + "\n").as_bytes())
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
    let (_, checksum) = canonical(file["content"].clone());
    if file["checksum"] != checksum {
        return Err(damaged(path));
    }
    Ok(Some(Stored {
        version,
        path: path.to_owned(),
        content: file["content"].take(),
    }))
}
