//! What surrounds the content of a stored file: its format, its version, its set-up and a checksum.

use super::fingerprint::check_same;
use crate::error::{Error, Result, invalid};
use crate::input::read_json;
use crate::runs::storage::write_whole;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::value::RawValue;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// Of results, and of the record in event files.
pub const FORMAT_VERSION: u64 = 1;
/// Of grids and checkpoints.
const STATE_VERSION: u64 = 3;

/// Adds compact JSON with the keys of each object in order. No tree is built: that of a run with thousands of grids would
/// be larger than the run.
fn add_sorted(json: &str, text: &mut String) -> serde_json::Result<()> {
    let (ends, items): ([char; 2], Vec<(Option<String>, &RawValue)>) = if json.starts_with('{') {
        let entries: BTreeMap<String, &RawValue> = serde_json::from_str(json)?;
        (
            ['{', '}'],
            entries
                .into_iter()
                .map(|(key, own)| (Some(key), own))
                .collect(),
        )
    } else if json.starts_with('[') && json.contains('{') {
        let items: Vec<&RawValue> = serde_json::from_str(json)?;
        (
            ['[', ']'],
            items.into_iter().map(|own| (None, own)).collect(),
        )
    } else {
        text.push_str(json);
        return Ok(());
    };
    text.push(ends[0]);
    for (at, (key, value)) in items.into_iter().enumerate() {
        text.extend((at > 0).then_some(','));
        text.extend(key.map(|key| format!("{}:", json!(key))));
        add_sorted(value.get(), text)?;
    }
    text.push(ends[1]);
    Ok(())
}

/// Its text with sorted keys, and the checksum of that. So another layout or encoding of a file is the same file.
fn canonical(content: &impl Serialize) -> (String, u32) {
    let mut text = String::new();
    serde_json::to_string(content)
        .and_then(|json| add_sorted(&json, &mut text))
        .expect("a stored type is JSON");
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
    let (content, checksum) = canonical(content);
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
    let (_, checksum) = canonical(&file["content"]);
    if file["checksum"] != checksum {
        return Err(damaged(path));
    }
    Ok(Some(Stored {
        version,
        path: path.to_owned(),
        content: file["content"].take(),
    }))
}
