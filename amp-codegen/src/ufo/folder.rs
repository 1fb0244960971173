//! The files of a UFO folder that bear on tree-level amplitudes.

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
/// In the place of a restriction's name.
const UNRESTRICTED: [&str; 2] = ["none", "full"];

pub struct File {
    pub path: PathBuf,
    /// Empty for an optional file that is not there.
    pub text: String,
}

pub struct Folder {
    /// Absolute.
    pub path: PathBuf,
    files: Vec<File>,
    /// Its name, and its card.
    pub restriction: Option<(String, File)>,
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
            file.strip_prefix("restrict_")?
                .strip_suffix(".dat")?
                .to_owned(),
        )
    };
    let entries = fs::read_dir(folder).into_iter().flatten();
    let mut names: Vec<String> = entries.filter_map(name).collect();
    names.sort();
    names
}

fn unreadable(path: &Path, error: &io::Error) -> String {
    format!("cannot read {}: {error}", path.display())
}

fn read_restriction(folder: &Path, asked: Option<&str>) -> Result<Option<(String, File)>, String> {
    let (name, known) = (asked.unwrap_or("default"), restrictions(folder));
    let bare = name
        .trim_start_matches("restrict_")
        .trim_end_matches(".dat");
    let exact = known.iter().find(|own| *own == bare);
    match exact.or_else(|| known.iter().find(|own| own.eq_ignore_ascii_case(bare))) {
        Some(own) => {
            let path = folder.join(format!("restrict_{own}.dat"));
            let file = File::read(path.clone()).map_err(|error| unreadable(&path, &error))?;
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

impl Folder {
    pub fn read(path: &Path, restriction: Option<&str>) -> Result<Self, String> {
        let path = fs::canonicalize(path).map_err(|error| unreadable(path, &error))?;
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
        let files = REQUIRED.into_iter().chain(OPTIONAL).map(file);
        Ok(Self {
            files: files.collect::<Result<_, _>>()?,
            restriction: read_restriction(&path, restriction)?,
            path,
        })
    }

    pub fn file(&self, name: &str) -> &File {
        let found = self.files.iter().find(|file| file.path.ends_with(name));
        found.expect("it is one of the files that are read")
    }

    /// All that were read.
    pub fn files(&self) -> impl Iterator<Item = &File> {
        let card = self.restriction.iter().map(|(_, card)| card);
        let all = self.files.iter().chain(card);
        all.filter(|file| !file.text.is_empty())
    }

    /// It changes with any of those, and not with the place of the folder.
    pub fn checksum(&self) -> String {
        let sum = |file: &File| format!(" {:08x}", crc32fast::hash(file.text.as_bytes()));
        self.files()
            .map(sum)
            .fold("UFO".into(), |all, own| all + &own)
    }
}
