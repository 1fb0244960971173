//! `run`: a card is a command line in TOML, so it can say all that the flags can, and is checked by the same code.

use amp_runtime::error::{At, invalid, suggestion};
use amp_runtime::input::{self, Entry};
use amp_runtime::{Error, Result};
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, Args, Parser};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

const FORMAT_VERSION: &str = "1";
/// Keys that name files to read. Those are looked for beside the card first.
const INPUTS: [&str; 4] = ["params", "points", "declarations", "beamstrahlung"];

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
        .chain(matches!(argument.get_action(), ArgAction::Append).then_some(plural))
}

impl RunCard {
    /// `A` is the whole command line, of which the card names one command.
    pub fn execute<A: Parser>(self, execute: impl FnOnce(A) -> Result<()>) -> Result<()> {
        let mut entries = input::toml_entries(
            &self.card,
            &input::read_text(&self.card, input::SMALL_FILE)?,
        )?;
        for entry in &mut entries {
            if let Some(key) = entry.key.strip_prefix("set.") {
                (entry.values, entry.key) = (
                    vec![format!("{key}={}", entry.values.join(","))],
                    "set".into(),
                );
            }
            entry.key = entry.key.replace('-', "_");
        }
        let mut root = A::command();
        root.build();
        let command = self.command(&root, &mut entries)?;
        let (mut options, mut positional) = (Vec::new(), Vec::new());
        let mut seen: Vec<(&Arg, usize)> = Vec::new();
        for entry in &entries {
            let argument = self.argument(command, entry)?;
            if let Some((_, line)) = seen.iter().find(|(other, _)| {
                *other == argument && !matches!(argument.get_action(), ArgAction::Append)
            }) {
                return Err(invalid(
                    At(&self.card, entry.line),
                    format!("`{}` is already given in line {line}", entry.key),
                ));
            }
            seen.push((argument, entry.line));
            let words = self.words(argument, entry)?;
            if let Err(error) = command
                .clone()
                .try_get_matches_from([OsString::new()].iter().chain(&words))
                && matches!(
                    error.kind(),
                    ErrorKind::ValueValidation | ErrorKind::InvalidValue
                )
            {
                return Err(invalid(At(&self.card, entry.line), reason(&error)));
            }
            if argument.is_positional() {
                positional.push((argument.get_index(), words))
            } else {
                options.extend(words)
            }
        }
        positional.sort();
        let start = ["weylamp".into(), command.get_name().into()];
        let line = start
            .into_iter()
            .chain(options)
            .chain(self.options.clone())
            .chain(["--".into()])
            .chain(positional.into_iter().flat_map(|(_, words)| words));
        let arguments = A::try_parse_from(line)
            .map_err(|error| invalid(self.card.display(), reason(&error)))?;
        execute(arguments).map_err(|error| self.locate(error, &entries))
    }

    /// Takes `command` and `version` out of the entries. Without `command`, the other keys tell.
    fn command<'a>(
        &self,
        root: &'a clap::Command,
        entries: &mut Vec<Entry>,
    ) -> Result<&'a clap::Command> {
        let mut take = |key: &str| entries.extract_if(.., |entry| entry.key == key).next();
        if let Some(entry) = take("version").filter(|entry| entry.values != [FORMAT_VERSION]) {
            return Err(invalid(
                At(&self.card, entry.line),
                format!("this release reads format version {FORMAT_VERSION}"),
            ));
        }
        let given = take("command");
        let implied = [("events", "generate"), ("points", "eval")]
            .into_iter()
            .find(|(key, _)| entries.iter().any(|entry| entry.key == *key));
        let name = given.as_ref().map_or(
            implied.map_or("xsec", |(_, name)| name).to_owned(),
            |entry| entry.values.join(" ").to_lowercase(),
        );
        let commands = root
            .get_subcommands()
            .filter(|command| !["run", "help"].contains(&command.get_name()));
        let known: Vec<&clap::Command> = commands.collect();
        known
            .iter()
            .copied()
            .find(|command| command.get_name() == name)
            .ok_or_else(|| {
                let hint = suggestion(&name, known.iter().map(|command| command.get_name()));
                invalid(
                    At(&self.card, given.map_or(1, |entry| entry.line)),
                    format!("a card has no command `{name}`{hint}"),
                )
            })
    }

    fn argument<'a>(&self, command: &'a clap::Command, entry: &Entry) -> Result<&'a Arg> {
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
                let hint = if is_parameter {
                    "; parameters go in the table [set]".into()
                } else {
                    suggestion(&entry.key, arguments().map(Arg::get_id))
                };
                invalid(
                    At(&self.card, entry.line),
                    format!("`{}` has no key `{}`{hint}", command.get_name(), entry.key),
                )
            })
    }

    /// The entry as words of a command line.
    fn words(&self, argument: &Arg, entry: &Entry) -> Result<Vec<OsString>> {
        let word = |value: &str| {
            let beside = self.card.parent().unwrap_or(Path::new("")).join(value);
            let mut word = OsString::from(
                argument
                    .get_long()
                    .map_or(String::new(), |long| format!("--{long}=")),
            );
            word.push(
                if INPUTS.contains(&entry.key.as_str()) && beside.is_file() {
                    beside.as_os_str()
                } else {
                    value.as_ref()
                },
            );
            word
        };
        match (argument.get_action(), entry.values.join(",").as_str()) {
            (ArgAction::SetTrue, "true") => Ok(argument
                .get_long()
                .map(|long| format!("--{long}").into())
                .into_iter()
                .collect()),
            (ArgAction::SetTrue, "false") => Ok(Vec::new()),
            (ArgAction::SetTrue, _) => Err(invalid(
                At(&self.card, entry.line),
                format!("`{}` is true or false", entry.key),
            )),
            (ArgAction::Append, _) => Ok(entry.values.iter().map(|value| word(value)).collect()),
            (_, joined) => Ok(vec![word(joined)]),
        }
    }

    /// Adds the line of the card to an error about one of its values.
    fn locate(&self, error: Error, entries: &[Entry]) -> Error {
        let concerns = |entry: &&Entry| match &error {
            Error::Expression { text, .. } => {
                entry.values.iter().any(|value| value.trim() == text.trim())
            }
            Error::Invalid { subject, .. } => {
                entry
                    .values
                    .iter()
                    .any(|value| subject.ends_with(&format!("`{value}`")))
                    || subject.trim_start_matches('-').replace('-', "_")
                        == entry.key.replace("ization", "isation")
            }
            _ => false,
        };
        match entries.iter().find(concerns) {
            Some(entry) => invalid(At(&self.card, entry.line), error),
            None => error,
        }
    }
}
