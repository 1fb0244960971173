//! The sets of values that are built in.

use super::change::Change;
use crate::error::{Result, invalid};
use crate::input::toml_entries;
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::LazyLock;

const PDG: &str = include_str!("../../../presets/pdg.toml");
/// Each is one file, or two of which the second changes the first.
const PRESETS: [(&str, &[&str]); 5] = [
    ("pdg", &[PDG]),
    (
        "low-energy",
        &[PDG, include_str!("../../../presets/low-energy.toml")],
    ),
    (
        "pdg-tree",
        &[include_str!("../../../presets/pdg-tree.toml")],
    ),
    ("jk99", &[include_str!("../../../presets/jk99.toml")]),
    ("ddrw99", &[include_str!("../../../presets/ddrw99.toml")]),
];

/// The name of a preset, from any spelling of it.
pub fn find(name: &str) -> Result<&'static str> {
    let names = PRESETS.map(|(known, _)| known);
    let is_named = |known: &&str| known.eq_ignore_ascii_case(&name.replace('_', "-"));
    names.into_iter().find(is_named).ok_or_else(|| {
        let names = names.join(", ");
        invalid(
            "parameters",
            format!("`{name}` is no preset ({names}) and no file"),
        )
    })
}

/// The lines of the preset with exactly this name.
pub fn lines(name: &str) -> &'static [Change] {
    static READ: LazyLock<BTreeMap<&str, Vec<Change>>> = LazyLock::new(|| {
        let preset = |(name, files)| (name, read(name, files).expect("the presets are valid"));
        PRESETS.map(preset).into()
    });
    &READ[name]
}

fn read(name: &str, files: &[&str]) -> Result<Vec<Change>> {
    let (path, mut lines) = (Path::new(name), Vec::new());
    for text in files {
        lines.extend(Change::of_entries(path, &toml_entries(path, text)?)?);
    }
    Ok(lines)
}
