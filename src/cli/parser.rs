//! Keys as the arguments of a command line.

use crate::options::table::{Choice, Form, Given, Key};
use clap::builder::{PossibleValue, PossibleValuesParser, ValueParser};
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Arg, ArgAction, ArgMatches, Command};
use std::ffi::OsString;

fn possible_value(choice: &Choice) -> PossibleValue {
    let value = PossibleValue::new(choice.name).aliases(choice.alias);
    match choice.help {
        Some(help) => value.help(help.trim()),
        None => value,
    }
}

pub fn argument(key: &Key) -> Arg {
    let help = Vec::from_iter(key.help.iter().map(|line| line.trim())).join(" ");
    let mut argument = Arg::new(key.name)
        .help(help)
        .help_heading(key.heading)
        .short(key.short)
        .visible_aliases(key.alias)
        .required(key.required)
        .requires_all(key.requires)
        .conflicts_with_all(key.conflicts)
        .overrides_with_all(key.overrides);
    if !key.positional {
        argument = argument.long(key.long());
    } else if key.repeatable {
        argument = argument.num_args(1..);
    }
    let parser: ValueParser = match key.form {
        Form::Flag => return argument.action(ArgAction::SetTrue),
        Form::Path => ValueParser::path_buf(),
        Form::Choice(choices) => {
            PossibleValuesParser::new(choices.iter().map(possible_value)).into()
        }
        Form::Text(check) => ValueParser::new(check),
    };
    if let Some(value) = key.bare {
        argument = argument
            .num_args(0..=1)
            .require_equals(true)
            .default_missing_value(value)
            .hide_possible_values(true);
    }
    argument
        .action(if key.repeatable {
            ArgAction::Append
        } else {
            ArgAction::Set
        })
        .value_parser(parser)
        .value_name(key.placeholder())
        .default_values(key.default)
        .value_delimiter(key.delimiter)
        .allow_hyphen_values(key.hyphens)
        .allow_negative_numbers(key.negative)
        .ignore_case(key.any_case)
}

/// What a line has for these keys.
pub fn given(keys: &[Key], matches: &ArgMatches) -> Given {
    let mut given = Given::default();
    for key in keys {
        match (key.form, matches.get_raw(key.name)) {
            (Form::Flag, _) if matches.get_flag(key.name) => given.add(key, []),
            (Form::Flag, _) | (_, None) => {}
            (_, Some(words)) => given.add(key, words.map(OsString::from)),
        }
    }
    given
}

/// The words of a line that give these values to an option with a flag.
pub fn words(key: &Key, values: &[OsString]) -> Vec<OsString> {
    let flag = format!("--{}", key.long());
    let word =
        |value: &OsString| OsString::from_iter([flag.as_ref(), "=".as_ref(), value.as_os_str()]);
    match key.form {
        Form::Flag => vec![flag.into()],
        _ => values.iter().map(word).collect(),
    }
}

/// Where a command has met an option of other commands, says which those are.
pub fn with_owners(mut error: clap::Error, program: &Command) -> clap::Error {
    let (ErrorKind::UnknownArgument, Some(ContextValue::String(flag))) =
        (error.kind(), error.get(ContextKind::InvalidArg))
    else {
        return error;
    };
    let has_it = |command: &&Command| {
        let mut longs = command.get_arguments().filter_map(Arg::get_long);
        longs.any(|long| flag.strip_prefix("--") == Some(long))
    };
    let owners = Vec::from_iter(
        program
            .get_subcommands()
            .filter(has_it)
            .map(|own| format!("`{}`", own.get_name())),
    );
    if !owners.is_empty() {
        let tip = format!("'{flag}' is an option of {}", owners.join(", "));
        error.insert(
            ContextKind::Suggested,
            ContextValue::StyledStrs(vec![tip.into()]),
        );
    }
    error
}
