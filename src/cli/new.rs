//! `new`

use super::git_source::GitSource;
use super::terminal::{self, Execute, Session};
use crate::options::table::options;
use crate::support::{folder_of, invalid, outline, read_line, species_name};
use crate::{Error, Result};
use serde_json::json;
use std::fs;
use std::path::{Path, PathBuf};

/// Cargo keeps folders of these names beside the binaries.
const RESERVED: [&str; 4] = ["build", "deps", "examples", "incremental"];

options! {
    pub struct New {
        /// A new or empty folder, whose name the binary takes
        #[key(positional, value_name = "DIR")]
        folder: PathBuf,
        /// A process line such as "e+ e- > mu+ mu- b b~"
        #[key(positional)]
        process: String,
        /// Particles to leave out of internal lines, such as h,g
        #[key(value_name = "PARTICLES", delimiter = ',')]
        without: Vec<String>,
        /// Fermions to make massless, which gives a faster kernel, such as e,u,d
        #[key(value_name = "FERMIONS", delimiter = ',')]
        massless: Vec<String>,
        /// A UFO folder, or mg5_sm, mg5_loop_sm, mg5_heft; or built-in models to add: Anomalous, Ckm, Heft
        #[key(value_name = "DIR|NAMES", delimiter = ',')]
        model: Vec<String>,
        /// The UFO model's restrict_NAME.dat, or none [default: default, if there is one]
        #[key(value_name = "NAME")]
        restrict: Option<String>,
        /// Where the crate finds Weylamp: a folder or a git URL [default: where this command was built from]
        #[key(value_name = "PATH|URL")]
        weylamp: Option<String>,
    }
}

/// A TOML string.
fn quoted(text: impl AsRef<Path>) -> String {
    json!(text.as_ref().to_string_lossy()).to_string()
}

impl Execute for New {
    fn execute(self, Session { json, .. }: Session) -> Result<()> {
        let name = std::path::absolute(&self.folder)
            .ok()
            .and_then(|path| Some(path.file_name()?.to_str()?.to_owned()))
            .unwrap_or_default();
        if name.is_empty()
            || !name
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
            || RESERVED.contains(&name.as_str())
        {
            let message = format!(
                "the folder names the binary, so it takes letters, digits, - and _, and is none of {}",
                RESERVED.join(", ")
            );
            return Err(invalid(self.folder.display(), message));
        }
        if self.folder.exists()
            && !fs::read_dir(&self.folder).is_ok_and(|mut entries| entries.next().is_none())
        {
            return Err(invalid(
                self.folder.display(),
                "it exists and is not an empty folder",
            ));
        }
        let notation = read_line(&self.process, &self.model)?;
        let item = item_name(&name);
        let declaration = format!("pub {item}: \"{notation}\"{}", self.settings()?);
        let outline = outline(&declaration, &self.folder, &self.process)?;
        let diagrams = outline.diagrams;
        // A line with labels is an array already.
        let list = if outline.is_plural {
            item
        } else {
            format!("[{item}]")
        };
        let (dependency, lock) = self.dependency()?;
        let manifest = format!(
            include_str!("templates/manifest.txt"),
            name = name,
            dependency = dependency
        );
        let source = format!(
            include_str!("templates/main.txt"),
            declaration = declaration,
            list = list
        );
        let files = [
            ("Cargo.toml", Some(manifest)),
            ("src/main.rs", Some(source)),
            (".gitignore", Some("/target\n".into())),
            ("Cargo.lock", lock),
        ];
        fs::create_dir_all(self.folder.join("src"))
            .map_err(|error| Error::Write(self.folder.clone(), error))?;
        for (path, text) in files
            .into_iter()
            .filter_map(|(file, text)| Some((self.folder.join(file), text?)))
        {
            fs::write(&path, text).map_err(|error| Error::Write(path, error))?;
        }
        let folder = self.folder.display();
        let text = format!(
            "{notation}, with {diagrams} diagrams, is in {folder}. Next:\n    cd {folder}\n    cargo build --release\n    target/release/{name} list"
        );
        terminal::present(
            json,
            json!({"folder": folder.to_string(), "process": notation.to_string(), "diagrams": diagrams}),
            &text,
        )
    }
}

impl New {
    fn settings(&self) -> Result<String> {
        let (mut statements, mut models) = (String::new(), Vec::new());
        for name in &self.model {
            match folder_of(name, "") {
                Some(folder) => statements += &format!(" model {folder:?};"),
                None => models.push(name.clone()),
            }
        }
        statements.extend(
            self.restrict
                .iter()
                .map(|name| format!(" restrict {name:?};")),
        );
        for (keyword, names) in [
            ("model", &models),
            ("without", &self.without),
            ("massless", &self.massless),
        ] {
            let spell = |name: &String| match keyword {
                "model" => item_name(&name.trim().to_lowercase()),
                _ => species_name(name),
            };
            let names: Vec<String> = names.iter().map(spell).collect();
            if let Some(odd) = names
                .iter()
                .find(|name| name.is_empty() || !name.chars().all(|c| c.is_ascii_alphabetic()))
            {
                return Err(invalid(
                    format!("--{keyword}"),
                    format!("`{odd}` is no name; put commas between names"),
                ));
            }
            if !names.is_empty() {
                statements += &format!(" {keyword} {};", names.join(", "));
            }
        }
        Ok(if statements.is_empty() {
            ";".into()
        } else {
            format!(" {{{statements} }}")
        })
    }

    /// The entry for `weylamp` in the manifest, and the lock file that goes with it, if there is one at hand.
    fn dependency(&self) -> Result<(String, Option<String>)> {
        let built_in = Path::new(env!("CARGO_MANIFEST_DIR"));
        let lock = |folder: &Path| fs::read_to_string(folder.join("Cargo.lock")).ok();
        let git = match &self.weylamp {
            Some(given) => GitSource::parse(given),
            None => GitSource::of_this_build(),
        };
        if let Some(source) = git {
            if source.lacks_user() && self.weylamp.is_none() {
                let url = &source.url;
                terminal::say(
                    "warning",
                    &format!(
                        "{url} names no user; if it needs one, such as git@, add that in Cargo.toml"
                    ),
                );
            }
            let revision = source
                .revision
                .map(|commit| format!(", rev = {}", quoted(commit)));
            let entry = format!(
                "{{ git = {}{} }}",
                quoted(source.url),
                revision.unwrap_or_default()
            );
            return Ok((entry, lock(built_in)));
        }
        let given = self.weylamp.as_ref().map_or(built_in, Path::new);
        let folder = dunce::canonicalize(given)
            .ok()
            .filter(|folder| folder.join("Cargo.toml").is_file());
        let folder = folder.ok_or_else(|| {
            invalid(
                given.display(),
                "the source of Weylamp is not there; give its folder or git URL with --weylamp",
            )
        })?;
        let mut entry = format!("{{ path = {} }}", quoted(&folder));
        // A packaged crate names its parts by version, and they are in no registry. They were unpacked beside it.
        if !folder.join("amp-runtime").is_dir() {
            let part = |name: &str| {
                format!(
                    "\n{name} = {{ path = {} }}",
                    quoted(folder.with_file_name(format!("{name}-{}", env!("CARGO_PKG_VERSION"))))
                )
            };
            entry += &format!(
                "\n\n[patch.crates-io]{}",
                [
                    "amp-codegen",
                    "amp-densities",
                    "amp-macros",
                    "amp-process",
                    "amp-runtime"
                ]
                .map(part)
                .concat()
            );
        }
        Ok((entry, lock(&folder)))
    }
}

/// `my-process` as `MyProcess`.
fn item_name(name: &str) -> String {
    let capitalised = |word: &str| {
        word.chars()
            .take(1)
            .flat_map(char::to_uppercase)
            .chain(word.chars().skip(1))
            .collect::<String>()
    };
    let item: String = name.split(['-', '_']).map(capitalised).collect();
    if item.starts_with(char::is_alphabetic) && item != "Self" {
        item
    } else {
        format!("Process{item}")
    }
}
