//! Compares the set-up that a file holds with ours.

use crate::error::{Result, mismatch};
use crate::message;
use crate::message::{Message, Setting};
use serde_json::Value;
use std::collections::BTreeSet;
use std::path::Path;

/// Refuses a file whose fingerprint is not ours, and names what differs.
pub fn check_same(path: &Path, theirs: &Value, ours: &Value) -> Result<()> {
    let mut found = Vec::new();
    differences("", theirs, ours, &mut found);
    if found.is_empty() {
        return Ok(());
    }
    let more = if found.len() > 12 {
        format!("; and {} more", found.len() - 12)
    } else {
        String::new()
    };
    let lacks = |key: &str| {
        let mut texts = found.iter();
        texts.any(|text| text.contains(key) && text.contains("null"))
    };
    let hint = if lacks("yukawa.b") {
        message!(
            " (the first release's default is ",
            Setting::Preset("pdg-tree"),
            ")"
        )
    } else if lacks("yukawa.s") {
        let [u, d, s] =
            ["u", "d", "s"].map(|quark| Setting::Assignment(format!("yukawa.{quark}=none")));
        message!(" (the second release's default is ", u, " ", d, " ", s, ")")
    } else {
        Message::default()
    };
    found.truncate(12);
    Err(mismatch(path, message!(found.join("; "), more, hint)))
}

fn differences(name: &str, theirs: &Value, ours: &Value, found: &mut Vec<String>) {
    match (theirs, ours) {
        (Value::Object(a), Value::Object(b)) => {
            for key in a.keys().chain(b.keys()).collect::<BTreeSet<_>>() {
                differences(
                    format!("{name} {key}").trim_start(),
                    &theirs[key],
                    &ours[key],
                    found,
                );
            }
        }
        (Value::Array(a), Value::Array(b))
            if a.len() == b.len() && a.iter().all(|item| item.is_object() || item.is_array()) =>
        {
            a.iter()
                .zip(b)
                .for_each(|(theirs, ours)| differences(name, theirs, ours, found));
        }
        (Value::Array(a), Value::Array(b)) if a.first().is_some_and(Value::is_object) => {
            let items = if name.ends_with("processes") || name.ends_with("histograms") {
                name
            } else {
                "energies"
            };
            found.push(format!(
                "the number of {} is {} there and {} here",
                items
                    .trim_start_matches("set-up ")
                    .trim_start_matches("task "),
                a.len(),
                b.len()
            ));
        }
        _ if theirs == ours || (theirs.is_number() && theirs.as_f64() == ours.as_f64()) => {}
        _ => found.push(format!("{name} is {theirs} there and {ours} here")),
    }
}
