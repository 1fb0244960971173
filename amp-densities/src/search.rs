//! Finds the set that a name or a path stands for.

use crate::error::{Error, Result};
use crate::numbers;
use crate::source::{DEFAULT, NN23LO1, Source, advice};
use std::path::{Path, PathBuf};

/// The folders of `LHAPDF_DATA_PATH`.
pub fn data_path() -> Vec<PathBuf> {
    let list = std::env::var_os("LHAPDF_DATA_PATH").unwrap_or_default();
    let folders = std::env::split_paths(&list);
    folders
        .filter(|folder| !folder.as_os_str().is_empty())
        .collect()
}

fn names_in(folder: &Path) -> Vec<String> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let mut names =
        Vec::from_iter(entries.filter_map(|entry| entry.file_name().into_string().ok()));
    // macOS leaves a hidden twin of each file in an archive.
    names.retain(|name| !name.starts_with('.'));
    names.sort();
    names
}

/// The set in a folder: the one of the folder's name, or else the only one.
fn set_in(path: &Path) -> Option<Source> {
    let files = names_in(path);
    let sets = Vec::from_iter(files.iter().filter_map(|file| file.strip_suffix(".info")));
    let own = sets
        .iter()
        .find(|name| path.file_name() == Some(name.as_ref()));
    let name = own.or(sets.first().filter(|_| sets.len() == 1))?;
    Some(Source::Folder {
        path: path.to_owned(),
        name: (*name).to_owned(),
    })
}

fn is_name(text: &str) -> bool {
    !text.contains(std::path::is_separator) && !matches!(text, "." | "..")
}

fn source(text: &str, folders: &[PathBuf]) -> Option<Source> {
    let installed = folders
        .iter()
        .filter(|_| is_name(text))
        .map(|folder| folder.join(text));
    let mut places = installed.chain([PathBuf::from(text)]);
    (places.find_map(|place| set_in(&place))).or(match text {
        DEFAULT => Some(Source::BuiltIn),
        _ => text
            .eq_ignore_ascii_case(NN23LO1)
            .then_some(Source::Nn23lo1),
    })
}

fn searched(folders: &[PathBuf]) -> String {
    match Vec::from_iter(folders.iter().map(|folder| folder.display().to_string())) {
        none if none.is_empty() => "LHAPDF_DATA_PATH is not set".to_owned(),
        all => format!("LHAPDF_DATA_PATH has {}", all.join(", ")),
    }
}

/// The set and the member that have this number in LHAPDF.
fn by_number(number: u32, folders: &[PathBuf]) -> Result<(Source, usize)> {
    let indexed = numbers::indexed(number, folders);
    // The index saves reading each set of a large installation.
    let likely = indexed.iter().filter_map(|(_, name)| source(name, folders));
    let places = folders
        .iter()
        .flat_map(|folder| names_in(folder).into_iter().map(|name| folder.join(name)));
    let installed = likely.chain(places.filter_map(|place| set_in(&place)));
    let mut all = installed
        .filter_map(|source| Some((numbers::of_set(&source)?, source)))
        .chain([(numbers::OF_DEFAULT, Source::BuiltIn)]);
    if let Some((own, source)) = all.find(|(own, _)| own.contains(&number)) {
        return Ok((source, (number - own.start) as usize));
    }
    let remedy = match indexed {
        Some((first, name)) if first == number => format!("it is {name}: {}", advice(&name)),
        Some((first, name)) if source(&name, folders).is_none() => {
            format!(
                "if it is the member {} of {name}, {}",
                number - first,
                advice(&name)
            )
        }
        _ => format!(
            "find its name at https://lhapdf.hepforge.org/pdfsets, and {}",
            advice("NAME")
        ),
    };
    Err(Error::new(format!(
        "no installed set of parton densities has the LHAPDF number {number} ({}); {remedy}",
        searched(folders)
    )))
}

/// The set and the member of `NAME`, `DIR`, `NAME/3`, `DIR/3` or LHAPDF's number.
pub fn find(text: &str, folders: &[PathBuf]) -> Result<(Source, usize)> {
    if text.trim().is_empty() {
        return Err(Error::new(
            "the name of the set of parton densities is empty",
        ));
    }
    if let Some(source) = source(text, folders) {
        return Ok((source, 0));
    }
    if let Ok(number) = text.parse() {
        return by_number(number, folders);
    }
    let numbered = text
        .rsplit_once('/')
        .and_then(|(set, number)| Some((set, number.parse().ok()?)));
    let (set, number) = numbered.unwrap_or((text, 0));
    if let Some(source) = source(set, folders) {
        return Ok((source, number));
    }
    match set.rsplit_once('/') {
        Some((start, member)) if source(start, folders).is_some() && !Path::new(set).exists() => {
            Err(Error::new(format!(
                "`{member}` in `{text}` is not the number of a member"
            )))
        }
        _ => Err(Error::new(why_not(set, folders))),
    }
}

fn why_not(text: &str, folders: &[PathBuf]) -> String {
    let path = Path::new(text);
    let ends = |endings: &[&str]| endings.iter().any(|ending| text.ends_with(ending));
    if ends(&[".LHgrid", ".LHpdf"]) {
        return format!("`{text}` is a set of LHAPDF 5, and only those of LHAPDF 6 are read");
    }
    if path.is_file() && ends(&[".tar.gz", ".tgz", ".tar", ".zip"]) {
        return format!("`{text}` is an archive; unpack it, and name the set's folder");
    }
    if path.is_file() {
        return format!(
            "`{text}` is a file; name the folder that holds the set's .info and .dat files"
        );
    }
    let installed = folders.iter().map(|folder| folder.join(text));
    if let Some(folder) = installed
        .chain([path.to_owned()])
        .find(|folder| folder.is_dir())
    {
        let (name, folder) = (
            path.file_name().unwrap_or("NAME".as_ref()).display(),
            folder.display(),
        );
        return format!("the folder {folder} has no {name}.info, so it is no set of LHAPDF 6");
    }
    if !is_name(text) {
        return format!("there is no folder `{text}` with a set of parton densities");
    }
    if text.bytes().all(|byte| byte.is_ascii_digit()) {
        return format!(
            "a number of LHAPDF stands alone and has up to seven digits; for a member of {text}, add the two numbers"
        );
    }
    let searched = searched(folders);
    let known = folders
        .iter()
        .flat_map(|folder| names_in(folder))
        .chain([DEFAULT, NN23LO1].map(String::from));
    let nearest = amp_process::suggestion(text, known);
    format!(
        "the set of parton densities `{text}` is not installed ({searched}); {}{nearest}",
        advice(text)
    )
}
