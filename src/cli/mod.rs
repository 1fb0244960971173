//! The command line, which parses, calls the runtime and prints.

mod arguments;
mod beams;
mod bench;
pub mod calls;
mod card;
mod catalogue;
mod eval;
mod event_stream;
mod flags;
mod generate;
mod git_source;
mod inspect;
mod merge;
mod model;
mod new;
mod options;
mod processes;
mod reproduce;
mod terminal;
mod width;
mod xsec;

use amp_process::is_line;
use amp_runtime::Result;
use amp_runtime::physics::process::Process;
use amp_runtime::runs::parallel;
use arguments::{Arguments, Command};
use catalogue::Catalogue;
use clap::{CommandFactory, Parser};
use std::ffi::OsString;
use std::process::ExitCode;

const BAD_INPUT: u8 = 2;

/// Runs the `weylamp` command line on these processes. The exit status is 0 when done, 2 for bad input,
/// and 1 for anything else.
///
/// ```no_run
/// weylamp::process! { pub Zh: "e+ e- > z h"; }
///
/// fn main() -> std::process::ExitCode {
///     weylamp::main(&[Zh])
/// }
/// ```
pub fn main(processes: &[Process]) -> ExitCode {
    let words: Vec<OsString> = std::env::args_os().collect();
    run_line(processes, &words).into()
}

/// Runs a command line, whose first word is the program, and gives the exit status. One that asks for help, or that
/// does not parse, ends the process.
pub fn run_line(processes: &[Process], words: &[OsString]) -> u8 {
    if let Some(program) = words.first() {
        terminal::set_program(program);
    }
    let Arguments { command, json } = Arguments::parse_from(words.iter().map(unlike_an_option));
    let status = match parallel::start().and_then(|()| execute(command, Catalogue(processes), json))
    {
        Ok(()) => 0,
        Err(error) if terminal::is_closed_stdout(&error) => 0,
        Err(error) => {
            terminal::say("error", &flags::error_text(&error));
            let status = if error.is_bad_input() { BAD_INPUT } else { 1 };
            parallel::abort(status);
            status
        }
    };
    parallel::finish();
    status
}

/// A process line such as `-11 11 > 13 -13` starts with a hyphen. No option starts with a digit, and
/// a space in front keeps the parser from looking for one.
fn unlike_an_option(word: &OsString) -> OsString {
    let starts_with_number = |text: &str| {
        let after = text.strip_prefix('-');
        after.is_some_and(|after| after.starts_with(|c: char| c.is_ascii_digit()))
    };
    match word.to_str() {
        Some(text) if starts_with_number(text) && is_line(text) => format!(" {text}").into(),
        _ => word.clone(),
    }
}

fn execute(command: Command, catalogue: Catalogue, json: bool) -> Result<()> {
    match command {
        Command::Xsec(arguments) => arguments.execute(catalogue, json),
        Command::Generate(arguments) => arguments.execute(catalogue, json),
        Command::Width(arguments) => arguments.execute(catalogue, json),
        Command::Reproduce(arguments) => arguments.execute(catalogue, json),
        Command::Run(arguments) => {
            arguments.execute(|card: Arguments| execute(card.command, catalogue, json || card.json))
        }
        // The others are the work of one rank.
        _ if !parallel::is_root() => Ok(()),
        Command::List(arguments) => arguments.execute(catalogue, json),
        Command::Model(arguments) => arguments.execute(json),
        Command::Eval(arguments) => arguments.execute(catalogue, json),
        Command::Bench(arguments) => arguments.execute(catalogue, json),
        Command::Diagrams(arguments) => arguments.execute(catalogue, json),
        Command::Code(arguments) => arguments.execute(catalogue, json),
        Command::Merge(arguments) => arguments.execute(json),
        Command::Plot(arguments) => arguments.execute(json),
        Command::New(arguments) => arguments.execute(json),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(
                shell,
                &mut Arguments::command(),
                terminal::program(),
                &mut script,
            );
            terminal::print(String::from_utf8_lossy(&script).trim_end())
        }
    }
}
