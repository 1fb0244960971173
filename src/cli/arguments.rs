//! The commands, and how a line or a card reaches one.

use super::parser::{argument, given, words};
use super::script::{self, PRINT_CARD};
use super::terminal::{self, Execute, Session};
use super::{bench, eval, generate, inspect, merge, new, reproduce};
use crate::Result;
use crate::options::table::{Given, Key, choices, options};
use crate::options::{Card, Diagrams, ShowerFile, WidthOptions, Xsec, one_line};
use crate::script::is_script;
use crate::support::{invalid, ranks};
use clap::{Arg, ArgAction, ArgMatches, value_parser};
use clap_complete::Shell;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

const RUN: &str = "run";
/// Every command has it.
const JSON: Key = Key::new("json", &["Print the result as JSON"]);

struct Command {
    name: &'static str,
    about: &'static str,
    examples: &'static str,
    /// `run` has those of its card instead.
    options: Option<Options>,
}

/// The table of a command, and what carries it out.
#[derive(Clone, Copy)]
struct Options {
    keys: fn() -> Vec<Key>,
    execute: fn(&Given, Session) -> Result<()>,
}

impl Command {
    const fn of<T: Execute>(
        name: &'static str,
        about: &'static str,
        examples: &'static str,
    ) -> Self {
        let options = Options {
            keys: T::all_keys,
            execute: |given, session| match T::ON_ALL_RANKS || ranks::is_root() {
                true => T::from_given(given)?.execute(session),
                false => Ok(()),
            },
        };
        Self {
            name,
            about,
            examples,
            options: Some(options),
        }
    }
}

const COMMANDS: &[Command] = &[
    Command::of::<inspect::List>(
        "list",
        "List the processes that have a short name",
        "Example:\n  weylamp list",
    ),
    Command::of::<crate::options::ModelOptions>(
        "model",
        "List the particles and parameters of a model",
        "Examples:\n  weylamp model Heft\n  weylamp model models/SMEFTsim --restrict massless",
    ),
    Command::of::<eval::Eval>(
        "eval",
        "Evaluate squared matrix elements at the points of a file",
        "Example:\n  weylamp eval \"e+ e- > z h\" --points points.json --helicities",
    ),
    Command::of::<Xsec>(
        "xsec",
        "Integrate a cross section, with histograms or over a range of energies",
        "Examples:\n  weylamp xsec \"e+ e- > u d~ mu- vm~ a\" --sqrt-s 189 --cut 'E(a) > 0.1'\n  \
        weylamp xsec ud_mu --sqrt-s 155:205:5 --isr -o scan.csv -o scan.svg\n  \
        weylamp xsec ud_mu --sqrt-s 189 --histogram 'm(u, d~): 40 70 90' -o mass.yoda",
    ),
    Command::of::<generate::Generate>(
        "generate",
        "Write unweighted events to a Les Houches or HepMC3 file",
        "Example:\n  weylamp generate \"e+ e- > mu+ mu- b b~\" --collider fcc-zh --events 10000 -o zh.lhe.gz",
    ),
    Command::of::<ShowerFile>(
        "shower",
        "Shower and hadronise a Les Houches file with your Pythia, into HepMC3",
        "Example:\n  weylamp shower events.lhe.gz --pythia 'PartonLevel:MPI = off' -o events.hepmc.gz",
    ),
    Command::of::<WidthOptions>(
        "width",
        "Compute the total width of a particle, or a partial one",
        "Examples:\n  weylamp width h\n  weylamp width \"t > b mu+ vm\"",
    ),
    Command {
        name: RUN,
        about: "Carry out a run card, or a script of MadGraph",
        examples: "Examples:\n  weylamp run card.toml --seed 7\n  weylamp run tops.mg5 --print-card",
        options: None,
    },
    Command::of::<bench::Bench>(
        "bench",
        "Measure the speed of a kernel, and where the time of a run goes",
        "Example:\n  weylamp bench \"e+ e- > u d~ mu- vm~ a\"",
    ),
    Command::of::<Diagrams>(
        "diagrams",
        "Draw the Feynman diagrams as SVG",
        "Example:\n  weylamp diagrams \"e+ e- > u d~ mu- vm~\" -o diagrams.svg",
    ),
    Command::of::<inspect::Code>(
        "code",
        "Print the generated code and its operation count",
        "Example:\n  weylamp code \"e+ e- > mu+ mu-\" --simd plain",
    ),
    Command::of::<reproduce::Reproduce>(
        "reproduce",
        "Compute the tables and figures of Jegerlehner and Kołodziej, DESY 99-052",
        "Example:\n  weylamp reproduce --quick -o report.html",
    ),
    Command::of::<merge::Merge>(
        "merge",
        "Join the results, histograms or event files of jobs",
        "Example:\n  weylamp merge job1.lhe.gz job2.lhe.gz -o all.lhe.gz",
    ),
    Command::of::<merge::PlotOptions>(
        "plot",
        "Overlay saved histograms and scans in one SVG",
        "Example:\n  weylamp plot bare.json recombined.json -o both.svg",
    ),
    Command::of::<new::New>(
        "new",
        "Write a generator crate for a process",
        "Example:\n  weylamp new fusion \"e+ e- > ve ve~ b b~\" --massless e",
    ),
    Command::of::<Completions>(
        "completions",
        "Print the completion script of a shell",
        "Example:\n  weylamp completions bash > ~/.local/share/bash-completion/completions/weylamp",
    ),
];

/// The parser of the whole command line.
pub fn parser() -> clap::Command {
    let subcommand = |command: &Command| {
        let arguments = match command.options {
            Some(options) => (options.keys)().iter().map(argument).collect(),
            None => card_arguments(),
        };
        clap::Command::new(command.name)
            .about(command.about)
            .after_help(command.examples)
            .args(arguments)
    };
    clap::Command::new("weylamp")
        .about(
            "An event generator for particle colliders, with matrix elements compiled to SIMD code",
        )
        .after_help(
            "Example:\n  weylamp xsec \"e+ e- > u d~ mu- vm~ a\" --sqrt-s 189 --cut 'E(a) > 0.1'",
        )
        .version(env!("CARGO_PKG_VERSION"))
        .args_override_self(true)
        .max_term_width(120)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(COMMANDS.iter().map(subcommand))
        .arg(argument(&JSON).global(true).display_order(900))
}

/// Carries out a line that has passed the parser.
pub fn execute(line: &ArgMatches, mut session: Session) -> Result<()> {
    session.json |= line.get_flag(JSON.name);
    let (name, matches) = line.subcommand().expect("the parser requires a command");
    let command = COMMANDS.iter().find(|command| command.name == name);
    if let Some(options) = command.and_then(|command| command.options) {
        return (options.execute)(&given(&(options.keys)(), matches), session);
    }
    let card: &PathBuf = matches.get_one("card").expect("the parser requires it");
    let further = matches.get_many("options").into_iter().flatten().cloned();
    let flag = matches
        .get_flag(PRINT_CARD.name)
        .then(|| words(&PRINT_CARD, &[]));
    let further: Vec<OsString> = further.chain(flag.into_iter().flatten()).collect();
    match is_script(card) {
        true => script::run(card, further, [JSON, PRINT_CARD], session),
        false if card.is_file() && further.contains(&words(&PRINT_CARD, &[])[0]) => Err(invalid(
            card.display(),
            "--print-card is for a script of MadGraph, and this file has no command of one",
        )),
        false => run_card(card, further, session),
    }
}

fn card_arguments() -> Vec<Arg> {
    let card = Arg::new("card")
        .value_name("CARD")
        .required(true)
        .value_parser(value_parser!(PathBuf))
        .help("A TOML file with `command`, `process` and the long options as keys, and parameters in a table [set]; or a command file of MadGraph");
    let options = Arg::new("options")
        .value_name("OPTION")
        .action(ArgAction::Append)
        .num_args(1..)
        .trailing_var_arg(true)
        .allow_hyphen_values(true)
        .value_parser(value_parser!(OsString))
        .help("Further options. They replace those of the card, or add to the repeatable ones");
    vec![card, options, argument(&PRINT_CARD)]
}

/// The card becomes a line, since the `further` options are the end of one.
fn run_card(path: &Path, further: Vec<OsString>, session: Session) -> Result<()> {
    let card = Card::read(path)?;
    let (names, tables): (Vec<&str>, Vec<Options>) = COMMANDS
        .iter()
        .filter_map(|command| Some((command.name, command.options?)))
        .unzip();
    let chosen = card.command_among(&names)?;
    let keys = [(tables[chosen].keys)(), vec![JSON]].concat();
    let (mut positional, flags): (Vec<_>, _) = card
        .options(names[chosen], &keys)?
        .into_iter()
        .partition(|(key, _)| key.positional);
    positional.sort_by_key(|(key, _)| keys.iter().position(|other| other.name == key.name));

    let mut line = vec![OsString::from("weylamp"), names[chosen].into()];
    line.extend(flags.iter().flat_map(|(key, values)| words(key, values)));
    line.extend(further);
    line.push("--".into());
    line.extend(positional.into_iter().flat_map(|(_, values)| values));
    let matches = parser().try_get_matches_from(line).map_err(|error| {
        let message = error.render().to_string();
        invalid(
            path.display(),
            one_line(message.trim_start_matches("error: ")),
        )
    })?;
    execute(&matches, session).map_err(|error| card.locate(error))
}

choices! {
    enum ShellName {
        Bash = "bash",
        Elvish = "elvish",
        Fish = "fish",
        PowerShell = "powershell",
        Zsh = "zsh",
    }
}

options! {
    pub struct Completions {
        /// The shell
        #[key(positional)]
        shell: ShellName,
    }
}

impl Execute for Completions {
    fn execute(self, session: Session) -> Result<()> {
        let shell = match self.shell {
            ShellName::Bash => Shell::Bash,
            ShellName::Elvish => Shell::Elvish,
            ShellName::Fish => Shell::Fish,
            ShellName::PowerShell => Shell::PowerShell,
            ShellName::Zsh => Shell::Zsh,
        };
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut parser(), session.program, &mut script);
        terminal::print(String::from_utf8_lossy(&script).trim_end())
    }
}
