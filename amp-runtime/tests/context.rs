//! The library knows its caller only by what it is given: it names no flag, and keeps nothing for a thread.

use std::path::{Path, PathBuf};

const LIBRARY: [&str; 6] = [
    "amp-process/src",
    "amp-codegen/src",
    "amp-macros/src",
    "amp-runtime/src",
    "src/compiler",
    "src/results.rs",
];
const COMMANDS: [&str; 13] = [
    "xsec",
    "generate",
    "width",
    "reproduce",
    "run",
    "list",
    "model",
    "eval",
    "bench",
    "diagrams",
    "code",
    "merge",
    "plot",
];

fn sources(path: &Path) -> Vec<PathBuf> {
    if !path.is_dir() {
        return vec![path.to_owned()];
    }
    let entries = path.read_dir().unwrap();
    entries
        .flat_map(|entry| sources(&entry.unwrap().path()))
        .collect()
}

/// Each line of the Rust files of the library that is `wanted`, with its place.
fn lines_in(wanted: impl Fn(&str) -> bool) -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let mut found = Vec::new();
    for folder in LIBRARY {
        let mut files = sources(&root.join(folder));
        files.retain(|file| file.extension().is_some_and(|ending| ending == "rs"));
        assert!(!files.is_empty(), "{folder} has no Rust");
        for file in files {
            let text = std::fs::read_to_string(&file).unwrap();
            let lines = (1..).zip(text.lines()).filter(|(_, line)| wanted(line));
            found.extend(lines.map(|(number, line)| format!("{file:?}, line {number}: {line}")));
        }
    }
    found
}

/// Whether it names a flag or a command. `--features` is Cargo's.
fn names_the_command(line: &str) -> bool {
    let is_flag =
        |rest: &str| rest.starts_with(char::is_lowercase) && !rest.starts_with("features");
    let is_command = |rest: &str| COMMANDS.iter().any(|command| rest.starts_with(command));
    line.split("--").skip(1).any(is_flag) || line.split("weylamp ").skip(1).any(is_command)
}

#[test]
fn only_the_command_names_its_flags() {
    assert!(names_the_command("add --narrow") && names_the_command("`weylamp width` gives it"));
    let found = lines_in(names_the_command);
    assert!(found.is_empty(), "refer to a `Setting`: {found:#?}");
}

#[test]
fn nothing_is_kept_for_a_thread() {
    let found = lines_in(|line| line.contains("thread_local"));
    assert!(found.is_empty(), "pass it with the `Run`: {found:#?}");
}
