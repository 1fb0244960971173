//! Goes through a script, and lists what it asks for. Nothing runs here, and nothing is written.

use super::definition::Definition;
use super::folder::{Folder, PROCESS_CARD};
use super::launch::{Launch, Planner, Request};
use super::model::last_name;
use super::paths;
use super::prompts::{Answers, Prompt};
use super::remarks::Remarks;
use super::report::{Listing, Style};
use super::text::{self, Command, Place, first_word};
use super::widths::Table;
use crate::options::{Caller, Keywords};
use crate::support::{count, suggestion};
use crate::{Error, Result};
use std::collections::VecDeque;
use std::path::{Path, PathBuf};

/// More files than this mean that they import each other.
const MAX_IMPORTS: usize = 100;
const MAX_REFUSALS: usize = 20;
/// Of an unknown command, in characters.
const QUOTED_LENGTH: usize = 80;
const COMMANDS: [&str; 10] = [
    "import",
    "define",
    "generate",
    "add",
    "output",
    "launch",
    "set",
    "display",
    "print_results",
    "compute_widths",
];
/// Those that change no result.
const STEERING: [&str; 12] = [
    "display", "install", "convert", "save", "history", "open", "help", "tutorial", "done", "0",
    "remove", "plot",
];
const UNSUPPORTED: [(&str, &str); 6] = [
    (
        "check",
        "`ward` in a declaration checks the gauge invariance",
    ),
    ("customize_model", "a restriction of the model does that"),
    (
        "load",
        "a script imports its model and generates its process",
    ),
    (
        "pythia8 pythia shower",
        "put `shower=Pythia8` after the `launch`, or run `weylamp shower` on the events",
    ),
    (
        "decay_events decay reweight systematics",
        "turn it on after the `launch`, before the events are made",
    ),
    (
        "survey refine combine_events store_events create_gridpack banner_run calculate_decay_widths",
        "`launch` makes the whole run",
    ),
];

/// What is carried out, in this order.
pub enum Step {
    /// The cards of a folder.
    Write(Vec<(PathBuf, String)>),
    Launch(Box<Launch>),
    List(Listing),
    Widths(Box<Table>),
}

pub struct Reader<'a> {
    caller: &'a Caller,
    further: &'a Keywords,
    commands: VecDeque<Command>,
    imports: usize,
    definition: Definition,
    /// The folders that the script has made or opened. Commands are about the last.
    folders: Vec<Folder>,
    /// Whether the last folder has the lines as they are now.
    has_output: bool,
    /// Whether `launch -i` has opened the last folder, which `exit` then leaves.
    is_interactive: bool,
    /// A model or a process was refused, so what builds on it would only be refused too.
    is_broken: bool,
    refusals: Vec<Error>,
    pub steps: Vec<Step>,
    pub remarks: Remarks,
}

/// The value of `--NAME=VALUE`, `--NAME VALUE` or `-N VALUE`, which leaves the words.
fn take_option(words: &mut Vec<String>, names: &[&str]) -> Option<String> {
    let at = words
        .iter()
        .position(|word| names.contains(&word.split('=').next().unwrap_or_default()))?;
    match words.remove(at).split_once('=') {
        Some((_, value)) => Some(value.into()),
        None => Some(if at < words.len() {
            words.remove(at)
        } else {
            String::new()
        }),
    }
}

fn take_flag(words: &mut Vec<String>, names: &[&str]) -> bool {
    words
        .extract_if(.., |word| names.contains(&word.as_str()))
        .count()
        > 0
}

/// Refuses what is left of the words, but for so many names.
fn check_rest(words: &[String], names: usize, command: &Command) -> Result<()> {
    match words
        .iter()
        .enumerate()
        .find(|(at, word)| *at >= names || word.starts_with('-'))
    {
        Some((_, word)) => {
            Err(command.refusal(format!("`{}` takes no `{word}` here", command.verb())))
        }
        None => Ok(()),
    }
}

impl<'a> Reader<'a> {
    fn new(file: &Path, text: &str, further: &'a Keywords, caller: &'a Caller) -> Self {
        Self {
            caller,
            further,
            commands: text::commands(file, text).into(),
            imports: 0,
            definition: Definition::default(),
            folders: Vec::new(),
            has_output: false,
            is_interactive: false,
            is_broken: false,
            refusals: Vec::new(),
            steps: Vec::new(),
            remarks: Remarks::default(),
        }
    }

    /// The error has each line that is refused.
    pub fn read(
        file: &Path,
        text: &str,
        further: &'a Keywords,
        caller: &'a Caller,
    ) -> Result<Self> {
        let mut reader = Self::new(file, text, further, caller);
        let mut last = None;
        while let Some(command) = reader.commands.pop_front() {
            let outcome = reader.command(&command);
            reader.record(outcome)?;
            last = Some(command.place);
        }
        if let Some(place) = last.filter(|_| !reader.is_broken) {
            let outcome = reader.finish(&place);
            reader.record(outcome)?;
        }
        let mut refusals = std::mem::take(&mut reader.refusals).into_iter();
        refusals.next().map_or(Ok(reader), |first| {
            Err(crate::support::joined(first, refusals.take(MAX_REFUSALS)))
        })
    }

    fn record(&mut self, outcome: Result<()>) -> Result<()> {
        match outcome {
            Err(error) if error.is_bad_input() => {
                if self
                    .refusals
                    .iter()
                    .all(|earlier| earlier.to_string() != error.to_string())
                {
                    self.refusals.push(error);
                }
                Ok(())
            }
            other => other,
        }
    }

    /// Checks the lines that were never put out, and keeps the cards for a later script.
    fn finish(&mut self, place: &Place) -> Result<()> {
        if !self.has_output && !self.definition.lines.all.is_empty() {
            self.definition
                .output(PathBuf::new(), "", place, self.caller)?;
        }
        if self.steps.iter().all(|step| matches!(step, Step::Write(_))) {
            let hint = self.folders.last().map(|own| {
                format!(
                    "; add `launch` to it, or run a script with `launch {}`",
                    own.path.display()
                )
            });
            self.remarks.note(
                place,
                format!(
                    "the script has no `launch`, so it makes no events{}",
                    hint.unwrap_or_default()
                ),
            );
        }
        self.steps.extend(
            self.folders
                .iter()
                .map(|folder| Step::Write(folder.cards())),
        );
        Ok(())
    }

    fn command(&mut self, command: &Command) -> Result<()> {
        let (verb, caller) = (command.verb(), self.caller);
        let is_line = ["generate", "add"].contains(&verb.as_str());
        let outcome = match verb.as_str() {
            _ if verb.starts_with('!') || verb == "shell" => {
                return Err(command.refusal(
                    "a shell escape is never run; run it yourself, and take it out of the script",
                ));
            }
            "import" if first_word(command.rest()).0 == "command" => return self.include(command),
            "import" => {
                self.is_broken = false;
                self.definition.import(command, caller, &mut self.remarks)
            }
            "set" => return self.definition.options.set(command, &mut self.remarks),
            "launch" | "generate_events" | "multi_run" => return self.launch(command),
            "quit" | "exit" | "eof" => return self.exit(command),
            "define" | "generate" | "add" | "output" | "print_results" | "compute_widths"
                if self.is_broken =>
            {
                return Ok(());
            }
            "define" => self.definition.define(command, caller),
            _ if is_line => self.definition.add_line(command, caller, &mut self.remarks),
            "output" => self.output(command),
            "print_results" => return self.print_results(command),
            "compute_widths" => {
                let table = Table::new(command, &mut self.definition, caller, &mut self.remarks)?;
                self.steps.push(Step::Widths(table.into()));
                return Ok(());
            }
            _ => return self.other(command),
        };
        self.has_output &= !is_line;
        self.is_broken |= outcome.is_err();
        outcome
    }

    fn other(&mut self, command: &Command) -> Result<()> {
        let verb = command.verb();
        if STEERING.contains(&verb.as_str()) {
            self.remarks.pass_over(command);
            return Ok(());
        }
        if [
            "delphes",
            "pgs",
            "rivet",
            "madanalysis5_parton",
            "madanalysis5_hadron",
        ]
        .contains(&verb.as_str())
        {
            self.remarks.note(
                &command.place,
                format!("Weylamp does not run `{verb}`; give it the events yourself"),
            );
            self.skip_answers();
            return Ok(());
        }
        let unsupported = UNSUPPORTED
            .iter()
            .find(|(verbs, _)| verbs.split(' ').any(|own| own == verb));
        let verb = String::from_iter(
            verb.chars()
                .take(QUOTED_LENGTH)
                .flat_map(char::escape_debug),
        );
        Err(command.refusal(match unsupported {
            Some((_, instead)) => format!("Weylamp does not have `{verb}`; {instead}"),
            None if verb.contains(['=', '/']) => format!("`{verb}` is no command; switches and cards follow a `launch`, before its last `done`"),
            None => format!("`{verb}` is no command of MadGraph{}", suggestion(&verb, COMMANDS)),
        }))
    }

    fn exit(&mut self, command: &Command) -> Result<()> {
        if !std::mem::take(&mut self.is_interactive) {
            let is_exit = |own: &Command| ["quit", "exit", "eof"].contains(&own.verb().as_str());
            if !self.commands.iter().all(is_exit) {
                self.remarks.note(
                    &command.place,
                    "the script ends here, and what follows has no effect",
                );
            }
            self.commands.clear();
        }
        Ok(())
    }

    /// `import command FILE`
    fn include(&mut self, command: &Command) -> Result<()> {
        self.imports += 1;
        if self.imports > MAX_IMPORTS {
            return Err(command.refusal(format!("a script imports at most {MAX_IMPORTS} others")));
        }
        let written = first_word(command.rest()).1;
        let file = paths::find(written, Path::new(""), &command.place, &mut self.remarks);
        let file = file.ok_or_else(|| command.refusal(format!("there is no file {written}")))?;
        let text = text::read(&file).map_err(|error| command.place.blame(error))?;
        text::commands(&file, &text)
            .into_iter()
            .rev()
            .for_each(|own| self.commands.push_front(own));
        Ok(())
    }

    fn output(&mut self, command: &Command) -> Result<()> {
        const FORMATS: [&str; 7] = [
            "standalone",
            "matrix",
            "madweight",
            "pythia8",
            "aloha",
            "matchbox",
            "plugin",
        ];
        let mut words = command.arguments();
        for text in words.extract_if(.., |word| word.starts_with('-')) {
            self.remarks.pass_over(&Command {
                text,
                ..command.clone()
            });
        }
        let first = words.first().map_or("", String::as_str);
        let is_format = |name: &str| {
            first.strip_prefix(name).is_some_and(|rest| {
                rest.is_empty() || (rest.starts_with('_') && words.len() > 1) || rest == "_cpp"
            })
        };
        if FORMATS.into_iter().any(is_format) {
            return Err(command.refusal(format!("Weylamp writes no code for `{first}`; `weylamp eval` and Python give matrix elements")));
        }
        if is_format("madevent") {
            words.remove(0);
        }
        if let [format, _, ..] = &words[..] {
            return Err(command.refusal(format!(
                "Weylamp has no format `{format}`; expected `output FOLDER`"
            )));
        }
        // MadGraph asks whether it may replace a folder that exists.
        if let Some(answer) =
            self.next_if(|next| ["y", "yes"].contains(&next.text.to_lowercase().as_str()))
        {
            self.remarks.pass_over(&answer);
        }
        self.make_folder(
            words
                .first()
                .map(String::as_str)
                .filter(|name| *name != "auto"),
            &command.place,
        )
    }

    fn make_folder(&mut self, written: Option<&str>, place: &Place) -> Result<()> {
        let stem = format!("PROC_{}", self.definition.model(place, self.caller)?.name);
        let is_free = |name: &String| {
            !Path::new(name).exists() && self.folders.iter().all(|own| own.written != *name)
        };
        let free = (0..)
            .map(|number| format!("{stem}_{number}"))
            .find(is_free)
            .unwrap_or_default();
        let written = written.unwrap_or(&free);
        let path = paths::inside(written, place, &mut self.remarks)?;
        if let Some(file) = path.ancestors().find(|own| own.is_file()) {
            return Err(place.refusal(format!(
                "{} is a file, and cannot be a folder",
                file.display()
            )));
        }
        let mut folder = self.definition.output(path, written, place, self.caller)?;
        if let Some(earlier) = self
            .folders
            .extract_if(.., |own| own.path == folder.path)
            .next()
        {
            folder.runs = earlier.runs;
        }
        if folder.cards().is_empty() {
            self.remarks.note(
                place,
                format!(
                    "{} is a folder of MadGraph's, whose cards stay as they are",
                    folder.path.display()
                ),
            );
        }
        self.folders.push(folder);
        self.has_output = true;
        Ok(())
    }

    /// Makes the folder of this name the last. One that the script has not made is read from the disk.
    fn open_folder(&mut self, written: &str, place: &Place) -> Result<()> {
        let path = paths::inside(written, place, &mut self.remarks)?;
        let by_name = || {
            self.folders
                .iter()
                .rposition(|own| last_name(&own.written) == last_name(written) && !path.exists())
        };
        if let Some(at) = self
            .folders
            .iter()
            .position(|own| own.path == path)
            .or_else(by_name)
        {
            self.folders[at..].rotate_left(1);
            return Ok(());
        }
        let sources = [path.clone(), written.into(), place.home().join(written)];
        let source = sources
            .into_iter()
            .find(|own| own.join(PROCESS_CARD).is_file());
        let source = source.ok_or_else(|| {
            place.refusal(format!(
                "no `output` has made a folder {written}, with a {PROCESS_CARD}"
            ))
        })?;
        let file = source.join(PROCESS_CARD);
        let mut reader = Self::new(&file, &text::read(&file)?, self.further, self.caller);
        reader.commands.retain(|own| {
            ["set", "import", "define", "generate", "add"].contains(&own.verb().as_str())
        });
        while let Some(command) = reader.commands.pop_front() {
            reader.command(&command)?;
        }
        let mut folder = reader
            .definition
            .output(path, written, place, self.caller)?;
        folder.take_cards_of(&source, place, &mut self.remarks)?;
        self.folders.push(folder);
        Ok(())
    }

    /// `launch [FOLDER]`; or in a folder that is open, `launch [RUN]`, `generate_events [RUN]` and `multi_run N [RUN]`.
    fn launch(&mut self, command: &Command) -> Result<()> {
        let (place, mut words) = (&command.place, command.arguments());
        let mut request = Request {
            place: place.clone(),
            name: take_option(&mut words, &["-n", "--name"]),
            repeats: 1,
            threads: None,
        };
        let is_forced = take_flag(&mut words, &["-f", "--force"]);
        let opens = take_flag(&mut words, &["-i", "--interactive"]);
        let is_multicore = take_flag(&mut words, &["-m", "--multicore"]);
        let last_step = take_option(&mut words, &["-s", "--laststep"]).or(take_flag(
            &mut words,
            &["-p", "--parton"],
        )
        .then(|| "parton".into()));
        let mut switches = Vec::from_iter(last_step.filter(|step| step != "auto"));
        for (flags, switch) in [
            (["-M", "--madspin"], "madspin=on"),
            (["-R", "--reweight"], "reweight=on"),
        ] {
            switches.extend(take_flag(&mut words, &flags).then(|| switch.to_owned()));
        }
        if take_flag(&mut words, &["-c", "--cluster"]) {
            self.remarks.note(
                place,
                "the launch runs on this machine; --print-card gives a card for jobs on a cluster",
            );
        }
        // MadGraph asks for the number of cores, unless the command has it.
        let is_answer = |next: &Command| {
            is_multicore && !is_forced && count(&next.text).is_ok_and(|cores| cores > 0)
        };
        let cores = take_option(&mut words, &["--nb_core"]).or_else(|| match words.last() {
            Some(word) if is_multicore && count(word).is_ok() => words.pop(),
            _ => self.next_if(is_answer).map(|next| next.text),
        });
        if let Some(cores) = cores {
            self.definition
                .options
                .cores(count(&cores).map_err(|why| command.refusal(why))?);
        }
        request.threads = self.definition.options.threads;
        if command.verb() == "multi_run" {
            let repeats = (!words.is_empty())
                .then(|| count(&words.remove(0)).ok())
                .flatten();
            request.repeats =
                repeats.ok_or_else(|| command.refusal("expected `multi_run NUMBER`"))?;
        }
        let chosen = self.choose_folder(command, words, &mut request, opens);
        if opens {
            self.is_interactive = true;
            return chosen;
        }
        if chosen.is_err() || self.is_broken {
            self.skip_answers();
            return chosen;
        }
        let switches = switches.into_iter().map(|text| Command {
            text,
            place: place.clone(),
        });
        self.ask(
            &request,
            Vec::from_iter(switches),
            if is_forced {
                Prompt::Closed
            } else {
                Prompt::Tools
            },
        )
    }

    fn choose_folder(
        &mut self,
        command: &Command,
        mut words: Vec<String>,
        request: &mut Request,
        opens: bool,
    ) -> Result<()> {
        check_rest(&words, 1, command)?;
        let is_folder = |word: &String| {
            word.contains('/')
                || self.folders.iter().any(|own| own.written == *word)
                || Path::new(word).join(PROCESS_CARD).is_file()
        };
        let names_run = command.verb() != "launch"
            || (self.is_interactive && !opens && !words.iter().any(is_folder));
        if names_run {
            request.name = request.name.take().or(words.pop());
        }
        request
            .name
            .iter()
            .try_for_each(|name| paths::check_name(name, &command.place))?;
        match words.pop() {
            _ if self.is_broken => Ok(()),
            Some(written) => self.open_folder(&written, &command.place),
            None if !self.has_output && !self.definition.lines.all.is_empty() => {
                self.make_folder(None, &command.place)
            }
            None if !self.folders.is_empty() => Ok(()),
            None if Path::new(PROCESS_CARD).is_file() => self.open_folder(".", &command.place),
            None => Err(command.refusal("there is no process to launch; `generate` gives one")),
        }
    }

    fn next_if(&mut self, test: impl Fn(&Command) -> bool) -> Option<Command> {
        self.commands.front().filter(|next| test(next))?;
        self.commands.pop_front()
    }

    /// Those of a command that is not carried out.
    fn skip_answers(&mut self) {
        let is_answer = |next: &Command| {
            let verb = next.verb();
            !verb.starts_with('!')
                && (["set", "add"].contains(&verb.as_str()) || !COMMANDS.contains(&verb.as_str()))
                && verb != "shell"
        };
        while self.next_if(is_answer).is_some() {}
    }

    fn ask(&mut self, request: &Request, switches: Vec<Command>, prompt: Prompt) -> Result<()> {
        let Some(mut folder) = self.folders.pop() else {
            return Ok(());
        };
        let (mut remarks, mut outcomes) = (Remarks::default(), Vec::new());
        for switch in switches {
            let is_known = folder.tools.switch(&switch, &mut remarks);
            let unknown = || switch.refusal(format!("`{}` is no last step", switch.text));
            outcomes.push(is_known.and_then(|is_known| is_known.then_some(()).ok_or_else(unknown)));
        }
        let mut answers = Answers {
            folder: &mut folder,
            remarks: &mut remarks,
            prompt,
        };
        while let Some(command) = self.commands.pop_front() {
            match answers.take(&command) {
                Ok(false) => {
                    self.commands.push_front(command);
                    break;
                }
                outcome => outcomes.push(outcome.map(drop)),
            }
        }
        let planner = Planner {
            folder: &mut folder,
            request,
            further: self.further,
            caller: self.caller,
            remarks,
        };
        outcomes.push(
            planner
                .plan()
                .map(|launch| self.steps.push(Step::Launch(launch.into()))),
        );
        self.folders.push(folder);
        outcomes
            .into_iter()
            .try_for_each(|outcome| self.record(outcome))
    }

    fn print_results(&mut self, command: &Command) -> Result<()> {
        let mut words = command.arguments();
        let (written, format) = (
            take_option(&mut words, &["--path"]),
            take_option(&mut words, &["--format"]),
        );
        let mode = take_option(&mut words, &["--mode"]);
        check_rest(&words, 2, command)?;
        let folder = self
            .folders
            .last()
            .ok_or_else(|| command.refusal("no folder is open; `launch FOLDER -i` opens one"))?;
        let Some(written) = written else {
            self.remarks.pass_over(command);
            return Ok(());
        };
        let within = Path::new(&written)
            .strip_prefix(&folder.written)
            .ok()
            .map(|rest| folder.path.join(rest));
        let written = within.map_or(written.clone(), |path| path.to_string_lossy().into_owned());
        let listing = Listing {
            folder: folder.path.clone(),
            run: words.first().cloned(),
            file: paths::inside(&written, &command.place, &mut self.remarks)?,
            appends: mode.as_deref() == Some("a"),
            style: match format.as_deref() {
                None | Some("full") => Style::Full,
                Some("short") => Style::Short,
                Some(other) => {
                    return Err(
                        command.refusal(format!("the format is full or short, and not `{other}`"))
                    );
                }
            },
        };
        listing
            .check_free(self.further)
            .map_err(|error| command.place.blame(error))?;
        self.steps.push(Step::List(listing));
        Ok(())
    }
}
