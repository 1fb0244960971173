//! A card is a command line as keys and values, so it can say all that the flags can, and is checked by the same table.
//! It comes from a TOML file, or from the keywords of a call in another language.

use super::flags::FLAGS;
use super::table::{Form, Given, Key, Table};
use amp_runtime::error::{At, invalid, suggestion};
use amp_runtime::files::formats::by_ending;
use amp_runtime::input::{self, Entry};
use amp_runtime::message::Message;
use amp_runtime::{Error, Result};
use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

const FORMAT_VERSION: &str = "1";
/// Keys that name files or folders to read. Those are looked for beside the card first.
const INPUTS: [&str; 6] = [
    "params",
    "points",
    "declarations",
    "beamstrahlung",
    "model",
    "limit",
];
/// Keys that can be tables, with a parameter for each of their own keys.
const TABLES: [&str; 2] = ["set", "scan"];
/// A card with no `command` has the one that goes with such a key, or else `xsec`.
const IMPLIED_COMMANDS: [(&str, &str); 2] = [("events", "generate"), ("points", "eval")];

/// Keys of a card, each with its value as text, or with the items of its list.
pub type Keywords = Vec<(String, Vec<String>)>;

/// The options `T` of the command `name`, from keywords. One with no value is left out, but must still be a key.
pub fn from_keywords<T: Table>(name: &str, keywords: Keywords) -> Result<T> {
    let entry = |(key, values): (String, Vec<String>)| Entry::new(&key, values, 0);
    let entries = keywords.into_iter().map(entry);
    let (left_out, entries): (Vec<Entry>, _) = entries.partition(|entry| entry.values.is_empty());
    let card = Card::new(None, entries)?;
    if let Some(other) = card.command.as_ref().filter(|given| text_of(given) != name) {
        return Err(card.mistake(other, format!("this call is `{name}`")));
    }
    let keys = T::all_keys();
    for entry in &left_out {
        card.key(name, &keys, entry)?;
    }
    let mut given = Given::default();
    for (key, words) in card.options(name, &keys)? {
        let is_overridden =
            |other: &&Key| key.overrides == Some(other.name) || other.overrides == Some(key.name);
        keys.iter()
            .filter(is_overridden)
            .for_each(|other| given.remove(other.name));
        given.add(key, words);
    }
    check_together(&keys, &given).map_err(|message| invalid(name, message))?;
    T::from_given(&given)
}

/// The keywords that have a value, under the names of their keys in `T`. None is required.
pub fn plain_keywords<T: Table>(name: &str, keywords: &Keywords) -> Result<Keywords> {
    let given = keywords.iter().filter(|(_, values)| !values.is_empty());
    let entries = given.map(|(key, values)| Entry::new(key, values.clone(), 0));
    let keys = T::all_keys();
    let options = Card::new(None, entries.collect())?.options(name, &keys)?;
    Ok(options
        .iter()
        .map(|(key, words)| key.keyword(words))
        .collect())
}

/// Refuses options that exclude each other, and those that are missing.
fn check_together(keys: &[Key], given: &Given) -> std::result::Result<(), String> {
    let named = |name: Option<&str>| keys.iter().find(|key| Some(key.name) == name);
    let is_given = |key: &&Key| given.has(key.name);
    let mut missing = Vec::from_iter(keys.iter().filter(|key| key.required));
    for key in keys.iter().filter(is_given) {
        if let Some(other) = named(key.conflicts).filter(is_given) {
            return Err(format!(
                "the argument '{key}' cannot be used with '{other}'"
            ));
        }
        // What that option requires in turn is named before it.
        let needed = named(key.requires);
        missing.extend(needed.and_then(|other| named(other.requires)));
        missing.extend(needed);
    }
    let mut seen = BTreeSet::new();
    missing.retain(|key| !is_given(key) && seen.insert(key.name));
    if missing.is_empty() {
        return Ok(());
    }
    missing.sort_by_key(|key| key.positional);
    let list: String = missing.iter().map(|key| format!(" {key}")).collect();
    Err(format!(
        "the following required arguments were not provided:{list}"
    ))
}

/// The first paragraph of a message, on one line.
pub fn one_line(message: &str) -> String {
    let first = message.split("\n\n").next().unwrap_or_default();
    Vec::from_iter(first.split_whitespace()).join(" ")
}

/// The name of an option in a card, whichever way it is spelled.
fn names(key: &Key) -> impl Iterator<Item = String> {
    let name = key.name;
    let plural = format!("{name}{}", if name.ends_with('s') { "es" } else { "s" });
    let own = [name].into_iter().chain(key.alias).map(String::from);
    own.chain(key.repeatable.then_some(plural))
}

fn text_of(entry: &Entry) -> String {
    entry.values.join(" ").to_lowercase()
}

pub struct Card<'a> {
    /// Keywords have none.
    file: Option<&'a Path>,
    command: Option<Entry>,
    /// Those that stand for arguments of the command.
    entries: Vec<Entry>,
}

impl<'a> Card<'a> {
    pub fn read(file: &'a Path) -> Result<Self> {
        if by_ending(file).is_ok() {
            let message =
                "this is an event file; its run card is the text of `weylamp_card` in its header";
            return Err(invalid(file.display(), message));
        }
        let text = input::read_text(file, input::SMALL_FILE)?;
        Self::new(Some(file), input::toml_entries(file, &text)?)
    }

    fn new(file: Option<&'a Path>, mut entries: Vec<Entry>) -> Result<Self> {
        for entry in &mut entries {
            if let Some((_, parameter)) = entry.written.split_once('.')
                && let Some(table) = TABLES
                    .iter()
                    .find(|own| entry.key.starts_with(&format!("{own}.")))
            {
                entry.values = vec![format!("{parameter}={}", entry.values.join(","))];
                entry.key = (*table).into();
            }
            entry.key = entry.key.replace('-', "_");
        }
        let mut take = |key: &str| entries.extract_if(.., |entry| entry.key == key).next();
        let version = take("version");
        let command = take("command");
        let card = Self {
            file,
            command,
            entries,
        };
        match version {
            Some(entry) if entry.values != [FORMAT_VERSION] => Err(card.mistake(
                &entry,
                format!("this release reads format version {FORMAT_VERSION}"),
            )),
            _ => Ok(card),
        }
    }

    fn mistake(&self, entry: &Entry, message: impl Into<Message>) -> Error {
        match self.file {
            Some(file) => invalid(At(file, entry.line), message),
            None => invalid(format!("keyword `{}`", entry.key), message),
        }
    }

    /// The position among `known` of the command that the card names, or that its other keys imply.
    pub fn command_among(&self, known: &[&str]) -> Result<usize> {
        let implied = IMPLIED_COMMANDS
            .into_iter()
            .find(|(key, _)| self.entries.iter().any(|entry| entry.key == *key))
            .map_or("xsec", |(_, name)| name);
        let entry = self
            .command
            .clone()
            .unwrap_or_else(|| Entry::new("command", vec![implied.into()], 1));
        let name = text_of(&entry);
        known.iter().position(|own| *own == name).ok_or_else(|| {
            let hint = suggestion(&name, known);
            self.mistake(&entry, format!("a card has no command `{name}`{hint}"))
        })
    }

    /// The options that the card gives to a command with these keys, in its own order, each with its checked values.
    pub fn options<'k>(
        &self,
        command: &str,
        keys: &'k [Key],
    ) -> Result<Vec<(&'k Key, Vec<OsString>)>> {
        let mut options = Vec::new();
        let mut seen: Vec<(&str, &Entry)> = Vec::new();
        for entry in &self.entries {
            let key = self.key(command, keys, entry)?;
            let earlier = seen.iter().find(|(other, _)| *other == key.name);
            if let Some((_, earlier)) = earlier.filter(|_| !key.repeatable) {
                return Err(self.repetition(entry, earlier));
            }
            seen.push((key.name, entry));
            options.extend(self.words(key, entry)?.map(|words| (key, words)));
        }
        Ok(options)
    }

    fn repetition(&self, entry: &Entry, earlier: &Entry) -> Error {
        let place = match self.file {
            Some(_) => format!("in line {}", earlier.line),
            None => format!("as `{}`", earlier.key),
        };
        self.mistake(entry, format!("`{}` is already given {place}", entry.key))
    }

    fn key<'k>(&self, command: &str, keys: &'k [Key], entry: &Entry) -> Result<&'k Key> {
        keys.iter()
            .find(|key| names(key).any(|name| name == entry.key))
            .ok_or_else(|| {
                let is_parameter = entry.key.starts_with("mass.")
                    || entry.key.starts_with("width")
                    || entry.key.starts_with("alpha")
                    || entry.key.starts_with("yukawa")
                    || entry.key == "gf";
                let hint = match self.file {
                    Some(_) if is_parameter => "; parameters go in the table [set]".into(),
                    None if is_parameter => "; parameters go in the mapping `set`".into(),
                    _ => suggestion(&entry.key, keys.iter().map(|key| key.name)),
                };
                self.mistake(
                    entry,
                    format!("`{command}` has no key `{}`{hint}", entry.key),
                )
            })
    }

    /// The values of an entry, or none for a flag that is off.
    fn words(&self, key: &Key, entry: &Entry) -> Result<Option<Vec<OsString>>> {
        let joined = [entry.values.join(",")];
        if let Form::Flag = key.form {
            let is_on: bool = joined[0]
                .parse()
                .map_err(|_| self.mistake(entry, format!("`{}` is true or false", entry.key)))?;
            return Ok(is_on.then(Vec::new));
        }
        let mut words = Vec::new();
        for value in if key.repeatable {
            &entry.values[..]
        } else {
            &joined
        } {
            let word = self
                .input_beside(entry, value)
                .map_or(value.into(), OsString::from);
            match key.delimiter.zip(word.to_str()) {
                Some((delimiter, text)) => words.extend(text.split(delimiter).map(OsString::from)),
                None => words.push(word),
            }
        }
        let checked = words.iter().try_for_each(|word| key.check(word));
        checked.map_err(|message| self.mistake(entry, one_line(&message)))?;
        Ok(Some(words))
    }

    /// The file beside the card that a value names, if there is one.
    fn input_beside(&self, entry: &Entry, value: &str) -> Option<PathBuf> {
        let path = self.file?.parent()?.join(value);
        let is_there = if entry.key == "model" {
            path.is_dir()
        } else {
            path.is_file()
        };
        (INPUTS.contains(&entry.key.as_str()) && is_there).then_some(path)
    }

    /// Adds the line of the card to an error about one of its values.
    pub fn locate(&self, error: Error) -> Error {
        let concerns = |entry: &&Entry| match &error {
            Error::Expression { text, .. } => {
                entry.values.iter().any(|value| value.trim() == text.trim())
            }
            Error::Invalid { typed, .. } => {
                let subject = FLAGS.word(&typed.subject);
                entry
                    .values
                    .iter()
                    .any(|value| subject.ends_with(&format!("`{value}`")))
                    || subject.trim_start_matches('-').replace('-', "_")
                        == entry.key.replace("ization", "isation")
            }
            _ => false,
        };
        match self.entries.iter().find(concerns) {
            Some(entry) => self.mistake(entry, error.to_message()),
            None => error,
        }
    }
}
