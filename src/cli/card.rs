//! A card is a command line as keys and values, so it can say all that the flags can, and is checked by the same code.
//! It comes from a TOML file, or from the keywords of a call in another language.

use super::flags::FLAGS;
use crate::Message;
use amp_runtime::error::{At, invalid, suggestion};
use amp_runtime::files::formats::by_ending;
use amp_runtime::input::{self, Entry};
use amp_runtime::{Error, Result};
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, Args, Command, Parser};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

const FORMAT_VERSION: &str = "1";
/// Keys that name files or folders to read. Those are looked for beside the card first.
const INPUTS: [&str; 5] = ["params", "points", "declarations", "beamstrahlung", "model"];
/// A card with no `command` has the one that goes with such a key, or else `xsec`.
const IMPLIED_COMMANDS: [(&str, &str); 2] = [("events", "generate"), ("points", "eval")];

#[derive(Args)]
pub struct RunCard {
    /// A TOML file with `command`, `process` and the long options as keys, and parameters in a table [set]
    card: PathBuf,
    /// Further options. They replace those of the card, or add to the repeatable ones
    #[arg(
        trailing_var_arg = true,
        allow_hyphen_values = true,
        value_name = "OPTION"
    )]
    options: Vec<OsString>,
}

impl RunCard {
    /// `A` is the whole command line, of which the card names one command.
    pub fn execute<A: Parser>(self, execute: impl FnOnce(A) -> Result<()>) -> Result<()> {
        if by_ending(&self.card).is_ok() {
            let message =
                "this is an event file; its run card is the text of `weylamp_card` in its header";
            return Err(invalid(self.card.display(), message));
        }
        let text = input::read_text(&self.card, input::SMALL_FILE)?;
        let card = Card::new(Some(&self.card), input::toml_entries(&self.card, &text)?)?;
        let mut root = A::command();
        root.build();
        let command = card.command_among(&root)?;
        let line = card.line(command, &self.options)?;
        let arguments = A::try_parse_from([root.get_name().into()].into_iter().chain(line))
            .map_err(|error| invalid(self.card.display(), reason(&error)))?;
        execute(arguments).map_err(|error| card.locate(error))
    }
}

/// The options `A` of the command `name`, from keywords. Each is a key of a card, with its values as text.
/// One with no value is left out, but must still be a key.
pub fn parse_keywords<A: Args>(
    name: &'static str,
    keywords: Vec<(String, Vec<String>)>,
) -> Result<A> {
    let entry = |(key, values): (String, Vec<String>)| Entry::new(&key, values, 0);
    let entries = keywords.into_iter().map(entry);
    let (left_out, given): (Vec<Entry>, _) = entries.partition(|entry| entry.values.is_empty());
    let card = Card::new(None, given)?;
    if let Some(other) = card.command.as_ref().filter(|given| text_of(given) != name) {
        return Err(card.mistake(other, format!("this call is `{name}`")));
    }
    let mut command = A::augment_args(Command::new(name));
    command.build();
    for entry in &left_out {
        card.argument(&command, entry)?;
    }
    let line = card.line(&command, &[])?;
    command
        .try_get_matches_from(line)
        .and_then(|matches| A::from_arg_matches(&matches))
        .map_err(|error| invalid(name, reason(&error)))
}

/// A parser's message without its usage lines.
fn reason(error: &clap::Error) -> String {
    let text = error.render().to_string();
    text.split("\n\n")
        .next()
        .unwrap_or_default()
        .trim_start_matches("error: ")
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
}

/// The name of an option in a card, whichever way it is spelled.
fn names(argument: &Arg) -> impl Iterator<Item = String> {
    let id = argument.get_id().as_str();
    let plural = format!("{id}{}", if id.ends_with('s') { "es" } else { "s" });
    let aliases = argument
        .get_all_aliases()
        .into_iter()
        .flatten()
        .map(str::to_owned);
    [id.to_owned()]
        .into_iter()
        .chain(aliases)
        .chain(is_repeatable(argument).then_some(plural))
}

fn is_repeatable(argument: &Arg) -> bool {
    matches!(argument.get_action(), ArgAction::Append)
}

fn text_of(entry: &Entry) -> String {
    entry.values.join(" ").to_lowercase()
}

struct Card<'a> {
    /// Keywords have none.
    file: Option<&'a Path>,
    command: Option<Entry>,
    /// Those that stand for arguments of the command.
    entries: Vec<Entry>,
}

impl<'a> Card<'a> {
    fn new(file: Option<&'a Path>, mut entries: Vec<Entry>) -> Result<Self> {
        for entry in &mut entries {
            if let Some((_, parameter)) = entry.written.split_once('.')
                && entry.key.starts_with("set.")
            {
                entry.values = vec![format!("{parameter}={}", entry.values.join(","))];
                entry.key = "set".into();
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

    /// The command that the card names, or that its other keys imply.
    fn command_among<'c>(&self, root: &'c Command) -> Result<&'c Command> {
        let implied = IMPLIED_COMMANDS
            .into_iter()
            .find(|(key, _)| self.entries.iter().any(|entry| entry.key == *key))
            .map_or("xsec", |(_, name)| name);
        let entry = self
            .command
            .clone()
            .unwrap_or_else(|| Entry::new("command", vec![implied.into()], 1));
        let name = text_of(&entry);
        let known = || {
            root.get_subcommands()
                .filter(|command| !["run", "help"].contains(&command.get_name()))
        };
        known()
            .find(|command| command.get_name() == name)
            .ok_or_else(|| {
                let hint = suggestion(&name, known().map(Command::get_name));
                self.mistake(&entry, format!("a card has no command `{name}`{hint}"))
            })
    }

    /// The words of the command line, from the name of the command on, with `further` options after the card's.
    fn line(&self, command: &Command, further: &[OsString]) -> Result<Vec<OsString>> {
        let mut line = vec![OsString::from(command.get_name())];
        let mut positional = Vec::new();
        let mut seen: Vec<(&Arg, &Entry)> = Vec::new();
        for entry in &self.entries {
            let argument = self.argument(command, entry)?;
            let earlier = seen.iter().find(|(other, _)| *other == argument);
            if let Some((_, earlier)) = earlier.filter(|_| !is_repeatable(argument)) {
                return Err(self.repetition(entry, earlier));
            }
            seen.push((argument, entry));
            let words = self.words(argument, entry)?;
            self.check_values(command, entry, &words)?;
            if argument.is_positional() {
                positional.push((argument.get_index(), words));
            } else {
                line.extend(words);
            }
        }
        line.extend_from_slice(further);
        line.push("--".into());
        positional.sort();
        line.extend(positional.into_iter().flat_map(|(_, words)| words));
        Ok(line)
    }

    fn repetition(&self, entry: &Entry, earlier: &Entry) -> Error {
        let place = match self.file {
            Some(_) => format!("in line {}", earlier.line),
            None => format!("as `{}`", earlier.key),
        };
        self.mistake(entry, format!("`{}` is already given {place}", entry.key))
    }

    /// Parses the words of one entry alone, so that a bad value is refused with its place.
    fn check_values(&self, command: &Command, entry: &Entry, words: &[OsString]) -> Result<()> {
        let name = [OsString::new()];
        let outcome = command
            .clone()
            .try_get_matches_from(name.iter().chain(words));
        let is_about_value = |error: &clap::Error| {
            matches!(
                error.kind(),
                ErrorKind::ValueValidation | ErrorKind::InvalidValue
            )
        };
        match outcome {
            Err(error) if is_about_value(&error) => Err(self.mistake(entry, reason(&error))),
            _ => Ok(()),
        }
    }

    fn argument<'c>(&self, command: &'c Command, entry: &Entry) -> Result<&'c Arg> {
        let arguments = || {
            command
                .get_arguments()
                .filter(|argument| argument.get_id() != "help")
        };
        arguments()
            .find(|argument| names(argument).any(|name| name == entry.key))
            .ok_or_else(|| {
                let is_parameter = entry.key.starts_with("mass.")
                    || entry.key.starts_with("width")
                    || entry.key.starts_with("alpha")
                    || entry.key.starts_with("yukawa")
                    || entry.key == "gf";
                let hint = match self.file {
                    Some(_) if is_parameter => "; parameters go in the table [set]".into(),
                    None if is_parameter => "; parameters go in the mapping `set`".into(),
                    _ => suggestion(&entry.key, arguments().map(Arg::get_id)),
                };
                let name = command.get_name();
                self.mistake(entry, format!("`{name}` has no key `{}`{hint}", entry.key))
            })
    }

    /// The entry as words of a command line.
    fn words(&self, argument: &Arg, entry: &Entry) -> Result<Vec<OsString>> {
        let word = |value: &str| {
            let mut word = OsString::from(
                argument
                    .get_long()
                    .map_or(String::new(), |long| format!("--{long}=")),
            );
            word.push(self.input_beside(entry, value).unwrap_or(value.into()));
            word
        };
        match (argument.get_action(), entry.values.join(",").as_str()) {
            (ArgAction::SetTrue, "true") => Ok(argument
                .get_long()
                .map(|long| format!("--{long}").into())
                .into_iter()
                .collect()),
            (ArgAction::SetTrue, "false") => Ok(Vec::new()),
            (ArgAction::SetTrue, _) => {
                Err(self.mistake(entry, format!("`{}` is true or false", entry.key)))
            }
            (ArgAction::Append, _) => Ok(entry.values.iter().map(|value| word(value)).collect()),
            (_, joined) => Ok(vec![word(joined)]),
        }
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
    fn locate(&self, error: Error) -> Error {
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
