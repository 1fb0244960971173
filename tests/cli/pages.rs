//! Reads the Markdown of the manual, for the tests in `manual` and `links`.

use std::path::{Path, PathBuf};

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The files of a folder of the repository that have this ending, sorted.
pub fn files(folder: &str, ending: &str) -> Vec<PathBuf> {
    let entries = root().join(folder).read_dir().unwrap();
    let mut paths = Vec::from_iter(entries.map(|entry| entry.unwrap().path()));
    paths.retain(|path| path.extension().is_some_and(|own| own == ending));
    paths.sort();
    paths
}

/// A fenced block.
pub struct Block {
    pub language: String,
    pub text: String,
}

pub struct Page {
    /// From the root of the repository, as in `docs/cuts.md`.
    pub name: String,
    /// All that is in no fenced block.
    pub prose: String,
    pub blocks: Vec<Block>,
}

impl Page {
    pub fn parse(name: &str, text: &str) -> Self {
        let (mut prose, mut blocks) = (String::new(), Vec::new());
        let mut lines = text.lines();
        while let Some(line) = lines.next() {
            let Some((indent, language)) = line
                .split_once("```")
                .filter(|(indent, _)| indent.trim().is_empty())
            else {
                prose.extend([line, "\n"]);
                continue;
            };
            let inside = lines.by_ref().take_while(|line| line.trim() != "```");
            blocks.push(Block {
                language: language.into(),
                text: inside
                    .flat_map(|line| [line.strip_prefix(indent).unwrap_or(line), "\n"])
                    .collect(),
            });
        }
        Self {
            name: name.into(),
            prose,
            blocks,
        }
    }

    /// Those of `docs`, and those at the top of the repository.
    pub fn all() -> Vec<Self> {
        let mut pages = Vec::new();
        for folder in ["docs/", ""] {
            for path in files(folder, "md") {
                let name = format!("{folder}{}", path.file_name().unwrap().display());
                pages.push(Self::parse(&name, &std::fs::read_to_string(path).unwrap()));
            }
        }
        pages
    }
}

/// Fails with all of them at once, so that one run shows all that needs mending.
#[track_caller]
pub fn assert_none(faults: &[String]) {
    assert!(faults.is_empty(), "\n{}\n", faults.join("\n"));
}
