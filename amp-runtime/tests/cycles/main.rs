//! No files of a crate import each other in a circle, a module and those within it aside.
//!
//! A file imports another if it names an item that the other defines, through any re-exports.
//! Unit tests do not count.

mod modules;
mod tokens;

use modules::{Imports, imports};
use std::collections::{BTreeMap, VecDeque};
use std::path::{Path, PathBuf};

/// The shortest circle from a file back to itself.
fn circle_through<'a>(imports: &'a Imports, start: &'a Path) -> Option<Vec<&'a Path>> {
    let mut reached = vec![start];
    let mut ways = VecDeque::from([vec![start]]);
    while let Some(way) = ways.pop_front() {
        let onward = imports.get(way[way.len() - 1]).into_iter();
        for next in onward.flat_map(BTreeMap::keys).map(PathBuf::as_path) {
            let longer = [&way[..], &[next]].concat();
            if next == start {
                return Some(longer);
            }
            if !reached.contains(&next) {
                reached.push(next);
                ways.push_back(longer);
            }
        }
    }
    None
}

/// Each file that is on a circle is on one of these. An import is given with one of its items.
fn cycles(imports: &Imports) -> Vec<String> {
    let (mut named, mut cycles) = (Vec::new(), Vec::new());
    for file in imports.keys().map(PathBuf::as_path) {
        if let Some(circle) = circle_through(imports, file).filter(|_| !named.contains(&file)) {
            let step = |pair: &[&Path]| {
                format!(" -> {} ({})", pair[1].display(), imports[pair[0]][pair[1]])
            };
            cycles
                .push(file.display().to_string() + &String::from_iter(circle.windows(2).map(step)));
            named.extend(circle);
        }
    }
    cycles
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let read = |file: &Path| std::fs::read_to_string(workspace.join(file)).ok();
    let folders = workspace.read_dir().unwrap();
    let members = folders.map(|folder| PathBuf::from(folder.unwrap().file_name()));
    let crates = members.chain([PathBuf::new()]);
    let roots = crates.map(|folder| folder.join("src/lib.rs"));
    let all: Imports = roots
        .filter(|root| read(root).is_some())
        .flat_map(|root| imports(&root, &read))
        .collect();
    for folder in ["src", "amp-codegen", "amp-process", "amp-runtime"] {
        assert!(all.keys().any(|file| file.starts_with(folder)), "{folder}");
    }
    let cycles = cycles(&all);
    assert!(cycles.is_empty(), "import cycles:\n{}", cycles.join("\n"));
}

/// The cycles of a small crate, with this text in its file `b/inner.rs`.
fn toy_cycles(inner: &str) -> Vec<String> {
    let inner = format!("pub struct Inner; {inner}");
    let files = BTreeMap::from([
        ("lib.rs", "mod a; mod b; mod c; pub use c::*;"),
        (
            "a.rs",
            "use crate::b::{self, Renamed}; pub struct A; pub fn first() {}",
        ),
        (
            "b/mod.rs",
            "mod inner; pub use inner::Inner as Renamed; struct Own(inner::Inner);",
        ),
        ("b/inner.rs", &inner),
        ("c.rs", "pub const fn third() { super::a::first() }"),
    ]);
    let read = |file: &Path| Some(files.get(file.to_str()?)?.to_string());
    cycles(&imports(Path::new("lib.rs"), &read))
}

#[test]
fn a_cycle_is_found_through_re_exports_and_named() {
    assert_eq!(
        toy_cycles("use crate::{a::{A}};"),
        ["a.rs -> b/inner.rs (Inner) -> a.rs (A)"]
    );
    assert_eq!(
        toy_cycles("fn f<'a>(x: &'a u8) { '\"'; crate::third() }"),
        ["a.rs -> b/inner.rs (Inner) -> c.rs (third) -> a.rs (first)"]
    );
}

#[test]
fn parents_comments_strings_and_unit_tests_make_no_cycle() {
    for inner in [
        "use super::Own;",
        "// crate::a::A\n /* crate::a::A */",
        r##"const TEXT: [&str; 2] = ["\" crate::a::A", r#"" crate::a::A"#];"##,
        "#[cfg(test)] mod tests { use crate::a::A; }",
    ] {
        assert_eq!(toy_cycles(inner), [""; 0], "{inner}");
    }
}
