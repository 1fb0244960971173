//! The files of a UFO folder that bear on tree-level amplitudes.

use super::embedded::Embedded;
use amp_process::Ufo;
use amp_process::slha::{self, Card};
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::{fs, io};

/// In bytes. The largest file of SMEFTsim with general flavour has 4 MB.
const MAX_FILE: u64 = 64 << 20;
const REQUIRED: [&str; 5] = [
    "particles.py",
    "parameters.py",
    "couplings.py",
    "lorentz.py",
    "vertices.py",
];
const OPTIONAL: [&str; 3] = [
    "coupling_orders.py",
    "function_library.py",
    "configuration.py",
];
/// These count only for the processes that need them.
const CUSTOM: [&str; 2] = ["propagators.py", "form_factors.py"];
/// How the name of a restriction's card starts.
const RESTRICTION: &str = "restrict_";
/// The same for the cards from which MadGraph takes the defaults of what a restriction leaves free.
/// The later one wins.
const DEFAULTS: [&str; 2] = ["param_", "paramcard_"];
/// In the place of a restriction's name.
const UNRESTRICTED: [&str; 2] = ["none", "full"];

pub struct File {
    pub path: PathBuf,
    /// Empty for an optional file that is not there.
    pub text: String,
}

pub struct Folder {
    /// Absolute, or the name of an embedded model.
    pub path: PathBuf,
    files: Vec<File>,
    /// Its name, and its card.
    pub restriction: Option<(String, File)>,
    /// Those of `DEFAULTS` that the restriction has.
    defaults: Vec<File>,
}

impl File {
    fn read(path: PathBuf) -> io::Result<Self> {
        // A pipe or a device would block, or never end.
        if !fs::metadata(&path)?.is_file() {
            return Err(io::Error::other("it is not a plain file"));
        }
        let mut bytes = Vec::new();
        fs::File::open(&path)?
            .take(MAX_FILE + 1)
            .read_to_end(&mut bytes)?;
        if bytes.len() as u64 > MAX_FILE {
            let megabytes = MAX_FILE >> 20;
            return Err(io::Error::other(format!(
                "it is larger than the limit of {megabytes} MB"
            )));
        }
        let text = amp_process::decode(&bytes);
        if text.contains('\0') {
            return Err(io::Error::other("it has zero bytes, and so is no text"));
        }
        Ok(Self { path, text })
    }

    /// Its text, as an SLHA card.
    pub fn card(&self) -> Result<Card, String> {
        Ok(Card {
            path: self.path.clone(),
            blocks: slha::blocks(&self.text).map_err(|flaw| self.at(flaw.line, flaw.message))?,
        })
    }

    /// A message about one of its lines.
    pub fn at(&self, line: usize, message: impl std::fmt::Display) -> String {
        format!("{}, line {line}: {message}", self.path.display())
    }
}

/// The names of the restrictions in a folder.
pub fn restrictions(folder: &Path) -> Vec<String> {
    let name = |entry: io::Result<fs::DirEntry>| {
        let file = entry.ok()?.file_name().into_string().ok()?;
        Some(
            file.strip_prefix(RESTRICTION)?
                .strip_suffix(".dat")?
                .to_owned(),
        )
    };
    let mut names: Vec<String> = match Embedded::named(folder) {
        Some(model) => model.restrictions(),
        None => fs::read_dir(folder)
            .into_iter()
            .flatten()
            .filter_map(name)
            .collect(),
    };
    names.sort();
    names
}

fn unreadable(path: &Path, error: &io::Error) -> String {
    format!("cannot read {}: {error}", path.display())
}

fn read_restriction(folder: &Path, asked: Option<&str>) -> Result<Option<(String, File)>, String> {
    let (name, known) = (asked.unwrap_or("default"), restrictions(folder));
    // Any of its cards names it too.
    let stem = name.trim_end_matches(".dat");
    let mut starts = DEFAULTS.into_iter().chain([RESTRICTION]);
    let of_card = starts.find_map(|start| stem.strip_prefix(start));
    let is_known = known.iter().any(|own| own.eq_ignore_ascii_case(stem));
    let bare = of_card.filter(|_| !is_known).unwrap_or(stem);
    let exact = known.iter().find(|own| *own == bare);
    match exact.or_else(|| known.iter().find(|own| own.eq_ignore_ascii_case(bare))) {
        Some(own) => {
            let path = folder.join(format!("{RESTRICTION}{own}.dat"));
            let file = match Embedded::named(folder).map(|model| model.card(own)) {
                Some(text) => File { path, text },
                None => File::read(path.clone()).map_err(|error| unreadable(&path, &error))?,
            };
            Ok(Some((own.clone(), file)))
        }
        None if asked.is_none() || UNRESTRICTED.contains(&bare.to_lowercase().as_str()) => Ok(None),
        None => Err(format!(
            "{} has no restriction `{name}`; its choices are {}",
            folder.display(),
            [known, vec!["none".into()]].concat().join(", ")
        )),
    }
}

fn read_defaults(folder: &Path, restriction: &str) -> Result<Vec<File>, String> {
    let paths = DEFAULTS.map(|start| folder.join(format!("{start}{restriction}.dat")));
    let read = |path: PathBuf| File::read(path.clone()).map_err(|error| unreadable(&path, &error));
    let present = paths.into_iter().filter(|path| path.exists());
    present.map(read).collect()
}

impl Folder {
    fn embedded(model: &Embedded, restriction: Option<&str>) -> Result<Self, String> {
        let path = PathBuf::from(model.name);
        let file = |name: &str| File {
            path: path.join(name),
            text: model.text(name).to_owned(),
        };
        Ok(Self {
            files: REQUIRED
                .into_iter()
                .chain(OPTIONAL)
                .chain(CUSTOM)
                .map(file)
                .collect(),
            restriction: read_restriction(&path, restriction)?,
            defaults: Vec::new(),
            path,
        })
    }

    pub fn read(path: &Path, restriction: Option<&str>) -> Result<Self, String> {
        if let Some(model) = Embedded::named(path) {
            return Self::embedded(model, restriction);
        }
        let path = dunce::canonicalize(path).map_err(|error| unreadable(path, &error))?;
        if !path.is_dir() {
            let path = path.display();
            return Err(format!(
                "{path} is no folder; a UFO model in an archive must be unpacked"
            ));
        }
        let file = |name: &str| match File::read(path.join(name)) {
            Err(error) if error.kind() != ErrorKind::NotFound => {
                Err(unreadable(&path.join(name), &error))
            }
            Err(_) if REQUIRED.contains(&name) => Err(format!(
                "{} is no UFO model: it has no {name}",
                path.display()
            )),
            found => Ok(found.unwrap_or_else(|_| File {
                path: path.join(name),
                text: String::new(),
            })),
        };
        let files = REQUIRED.into_iter().chain(OPTIONAL).chain(CUSTOM).map(file);
        let files = files.collect::<Result<_, _>>()?;
        let restriction = read_restriction(&path, restriction)?;
        let defaults = match &restriction {
            Some((name, _)) => read_defaults(&path, name)?,
            None => Vec::new(),
        };
        Ok(Self {
            files,
            restriction,
            defaults,
            path,
        })
    }

    pub fn file(&self, name: &str) -> &File {
        let found = self.files.iter().find(|file| file.path.ends_with(name));
        found.expect("it is one of the files that are read")
    }

    pub fn default_cards(&self) -> Result<Vec<Card>, String> {
        self.defaults.iter().map(File::card).collect()
    }

    fn custom(&self) -> impl Iterator<Item = &File> {
        let all = CUSTOM.into_iter().map(|name| self.file(name));
        all.filter(|file| !file.text.is_empty())
    }

    /// Those that the particles and vertices depend on.
    fn sources(&self) -> impl Iterator<Item = &File> {
        let card = self.restriction.iter().map(|(_, card)| card);
        let all = self.files[..self.files.len() - CUSTOM.len()]
            .iter()
            .chain(card);
        all.filter(|file| !file.text.is_empty())
    }

    /// All that were read from a disk.
    pub fn files(&self) -> impl Iterator<Item = &File> {
        let all = self.sources().chain(self.custom()).chain(&self.defaults);
        all.filter(|file| file.path.is_absolute())
    }

    pub fn custom_checksum(&self) -> u32 {
        crc32fast::hash(String::from_iter(self.custom().map(|file| &*file.text)).as_bytes())
    }

    /// It changes with any of the sources, and not with the place of the folder. Stored runs carry
    /// this, and the value of each parameter beside it.
    /// An embedded model goes by its name, so that they outlast a change in how it is written.
    pub fn checksum(&self) -> String {
        if let Some(model) = Embedded::named(&self.path) {
            let restriction = self.restriction.as_ref().map_or("none", |(name, _)| name);
            return format!("UFO {} {restriction}", model.name);
        }
        let sum = |file: &File| format!(" {:08x}", crc32fast::hash(file.text.as_bytes()));
        self.sources()
            .map(sum)
            .fold("UFO".into(), |all, own| all + &own)
    }

    /// Whether a model that was read earlier, with this checksum, is what the folder holds.
    pub fn holds(&self, ufo: &Ufo, checksum: &str) -> bool {
        let has_defaults = |cards: Vec<Card>| cards == ufo.formulas.default_cards;
        self.checksum() == checksum
            && self.custom_checksum() == ufo.custom_checksum
            && self.default_cards().is_ok_and(has_defaults)
    }
}
