//! A TOML file as a flat list of keys, each with its line.

use crate::error::{At, Result, invalid};
use std::path::Path;
use toml::de::{DeTable, DeValue};

#[derive(Clone, Debug)]
pub struct Entry {
    /// In lower case, with a dot after each table.
    pub key: String,
    /// The same as it was written. A UFO model may have both `MH` and `Mh`.
    pub written: String,
    /// The value as text, or each item of an array.
    pub values: Vec<String>,
    pub line: usize,
}

impl Entry {
    pub fn new(key: &str, values: Vec<String>, line: usize) -> Self {
        Self {
            key: key.to_lowercase(),
            written: key.to_owned(),
            values,
            line,
        }
    }

    /// Two entries with the same identity repeat each other. Only a model knows whether its parameters
    /// differ by their letter case.
    fn identity(&self) -> &str {
        let is_parameter = self.key.starts_with("set.");
        if is_parameter {
            &self.written
        } else {
            &self.key
        }
    }
}

pub fn toml_entries(path: &Path, text: &str) -> Result<Vec<Entry>> {
    let line_ends: Vec<usize> = text.match_indices('\n').map(|(at, _)| at).collect();
    let line = |offset: usize| 1 + line_ends.partition_point(|end| *end < offset);
    let table = DeTable::parse(text).map_err(|error| {
        let number = error.span().map_or(1, |span| line(span.start));
        let quoted: String = text
            .lines()
            .nth(number - 1)
            .unwrap_or_default()
            .trim()
            .chars()
            .take(80)
            .collect();
        let hint = if quoted.contains(['“', '”', '‘', '’']) {
            "; use straight quotes"
        } else {
            ""
        };
        invalid(
            At(path, number),
            format!("{} in `{quoted}`{hint}", error.message()),
        )
    })?;
    let mut entries = Vec::new();
    let mut tables = vec![(String::new(), table.get_ref())];
    while let Some((prefix, table)) = tables.pop() {
        for (name, value) in table {
            let (key, line) = (
                format!("{prefix}{}", name.get_ref()),
                line(name.span().start),
            );
            let values = match value.get_ref() {
                DeValue::Table(inner) => {
                    tables.push((format!("{key}."), inner));
                    continue;
                }
                DeValue::Array(items) => items.iter().map(|item| scalar(item.get_ref())).collect(),
                other => scalar(other).map(|text| vec![text]),
            };
            let values = values.ok_or_else(|| {
                invalid(
                    At(path, line),
                    format!("`{key}` must be a number, a string or a flat list"),
                )
            })?;
            entries.push(Entry::new(&key, values, line));
        }
    }
    entries.sort_by(|a, b| (a.identity(), a.line).cmp(&(b.identity(), b.line)));
    if let Some([first, second]) = entries
        .windows(2)
        .find(|pair| pair[0].identity() == pair[1].identity())
    {
        return Err(invalid(
            At(path, second.line),
            format!("`{}` is already given in line {}", first.key, first.line),
        ));
    }
    entries.sort_by_key(|entry| entry.line);
    Ok(entries)
}

fn scalar(value: &DeValue) -> Option<String> {
    match value {
        DeValue::String(text) => Some(text.to_string()),
        DeValue::Integer(number) => i128::from_str_radix(number.as_str(), number.radix())
            .ok()
            .map(|n| n.to_string()),
        DeValue::Float(number) => Some(number.as_str().to_owned()),
        DeValue::Boolean(flag) => Some(flag.to_string()),
        _ => None,
    }
}
