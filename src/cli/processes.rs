//! From what the user typed to a process: one of the catalogue, or one compiled on the spot.

use super::catalogue::Catalogue;
use super::terminal;
use crate::compiler::{Compiler, Declared, OwnedProcess, off_thread, only, refusal, subject};
use amp_codegen::{Notation, is_same_name};
use amp_process::{Request, is_line};
use amp_runtime::Result;
use amp_runtime::error::{invalid, suggestion};
use amp_runtime::physics::process::{Origin, Process, load};
use amp_runtime::runs::parallel;
use clap::Args;
use std::path::{Path, PathBuf};

#[derive(Args)]
#[command(next_help_heading = "Process")]
pub struct ProcessOptions {
    /// Fermions to make massless, which gives a faster kernel, such as e,u,d
    #[arg(long, value_name = "FERMIONS", value_delimiter = ',')]
    massless: Vec<String>,
    /// A UFO folder; or models to add: Anomalous, Ckm, Heft, or those of --declarations
    #[arg(long, value_name = "DIR|NAMES", value_delimiter = ',')]
    model: Vec<String>,
    /// The UFO model's restrict_NAME.dat, or none [default: default, if there is one]
    #[arg(long, value_name = "NAME")]
    restrict: Option<String>,
    /// A label for process lines and cuts, such as 'q = u d s c b u~ d~ s~ c~ b~'; repeatable
    #[arg(long, value_name = "LABEL")]
    define: Vec<String>,
    /// A file in the DSL, whose processes and models are then known by name
    #[arg(long, value_name = "FILE")]
    declarations: Option<PathBuf>,
    /// Give a line all the diagrams of the model, even if the catalogue has a process with that line
    #[arg(long)]
    all_diagrams: bool,
}

/// Finds processes, and keeps alive those that it compiles.
pub struct Processes<'a> {
    catalogue: Catalogue<'a>,
    pub compiler: Compiler,
    declared: Declared,
    all_diagrams: bool,
    owned: Vec<OwnedProcess>,
    /// What the user was told of them.
    pub notes: Vec<String>,
}

impl ProcessOptions {
    pub fn open<'a>(&self, catalogue: Catalogue<'a>) -> Result<Processes<'a>> {
        let compiler = Compiler {
            massless: self.massless.clone(),
            models: self.model.clone(),
            restriction: self.restrict.clone(),
            labels: self.define.clone(),
            declarations: self.declarations.clone(),
            ..Compiler::default()
        };
        let mut processes = Processes {
            catalogue,
            declared: compiler.declared()?,
            compiler,
            all_diagrams: self.all_diagrams,
            owned: Vec::new(),
            notes: Vec::new(),
        };
        let Declared {
            text,
            processes: declared,
        } = &processes.declared;
        if let (Some(name), [], []) = (
            amp_codegen::declared_models(text).first(),
            &declared[..],
            &self.model[..],
        ) {
            processes.note(format!(
                "the declarations have no effect without a model's name, as in --model {name}"
            ));
        }
        Ok(processes)
    }
}

/// In normal form, but for the names of a UFO model, whose letter case may count.
pub fn read_line(text: &str, models: &[String]) -> Result<Notation> {
    let notation = match models.iter().any(|name| Path::new(name).is_dir()) {
        true => Notation::as_written(text),
        false => Notation::parse(text),
    };
    notation.map_err(|message| invalid(subject(text), message))
}

impl Processes<'_> {
    /// The subprocesses of short names and lines.
    pub fn find_all(&mut self, texts: &[String]) -> Result<Vec<Process>> {
        let mut all = Vec::new();
        for text in texts {
            all.extend(if is_line(text) {
                self.by_line(text)?
            } else {
                self.by_name(text)?
            });
        }
        for process in &all {
            let loaded = load(*process)?;
            for text in loaded
                .description
                .source
                .notes
                .iter()
                .cloned()
                .chain(loaded.kernels.slowness()?)
            {
                self.note(text);
            }
        }
        Ok(all)
    }

    /// For a command that takes one subprocess.
    pub fn find(&mut self, text: &str) -> Result<Process> {
        only(text, self.find_all(&[text.to_owned()])?, |process| {
            process.notation()
        })
    }

    /// The labels that the user has defined, for cuts and histograms.
    pub fn labels(&self) -> Result<Vec<(String, Vec<i32>)>> {
        let request = self.compiler.request(&self.declared.text, "");
        if request.labels.is_empty() && request.declarations.is_empty() {
            return Ok(Vec::new());
        }
        off_thread(|| amp_codegen::labels(&request))?.map_err(|mistakes| {
            refusal("--define", self.compiler.declarations.as_deref(), &mistakes)
        })
    }

    /// Those of the declarations, or without any those of the catalogue.
    pub fn all(&mut self) -> Result<Vec<Process>> {
        let mut all = Vec::new();
        if self.compiler.declarations.is_none() {
            for family in self.catalogue.0.chunk_by(|a, b| a.name() == b.name()) {
                all.extend(self.with_settings(family)?);
            }
        }
        let names: Vec<String> = self
            .declared
            .processes
            .iter()
            .map(|process| process.name.clone())
            .collect();
        for name in &names {
            all.extend(self.compile(name)?);
        }
        Ok(all)
    }

    /// The process with one more leg, a photon.
    pub fn radiative(&mut self, process: Process) -> Result<Process> {
        let loaded = load(process)?;
        match self.catalogue.radiative(process)? {
            Some(radiative) if loaded.origin == Origin::Macro => Ok(radiative),
            _ => {
                let description = &loaded.description;
                let own = if description.source.family > 1 {
                    description.related(process.notation())
                } else {
                    description.source.request.clone()
                };
                Ok(self.build(&Request {
                    photon: true,
                    ..own
                })?[0])
            }
        }
    }

    fn by_name(&mut self, name: &str) -> Result<Vec<Process>> {
        let declared = || {
            self.declared
                .processes
                .iter()
                .map(|process| process.name.clone())
        };
        if declared().any(|known| is_same_name(&known, name)) {
            return self.compile(name);
        }
        let found = self.catalogue.by_name(name)?;
        if found.is_empty() {
            let hint = suggestion(
                name,
                declared().chain(self.catalogue.0.iter().map(|process| process.name())),
            );
            let program = terminal::program();
            return Err(invalid(
                subject(name),
                format!(
                    "this is no line, and none has this name (`{program} list` shows them){hint}"
                ),
            ));
        }
        self.with_settings(&found)
    }

    fn by_line(&mut self, text: &str) -> Result<Vec<Process>> {
        let line = read_line(text, &self.compiler.models)?.to_string();
        if self.all_diagrams || self.has_settings() {
            return self.compile(&line);
        }
        let declared = self
            .declared
            .processes
            .iter()
            .filter(|process| process.notation == line);
        let (family, count) = match declared
            .clone()
            .min_by_key(|process| std::cmp::Reverse(process.diagrams))
        {
            Some(first) => {
                let (name, count) = (first.name.clone(), declared.count());
                (self.compile(&name)?, count)
            }
            None => match &self.catalogue.by_line(&line)[..] {
                [] => return self.compile(&line),
                found => (vec![found[0]], found.len()),
            },
        };
        let [process] = family[..] else {
            return Ok(family);
        };
        if count > 1 {
            self.note(format!(
                "{count} processes have these particles; using {}",
                process.name()
            ));
        }
        self.note_missing_diagrams(process)?;
        Ok(family)
    }

    fn note_missing_diagrams(&mut self, process: Process) -> Result<()> {
        let (line, own) = (process.notation(), process.diagrams());
        let full = off_thread(|| amp_codegen::outline(&Request::new("", line)))?;
        if let Some(all) = full.ok().map(|full| full.diagrams).filter(|all| *all > own) {
            let name = process.name();
            self.note(format!(
                "{line} is the process {name}, which has {own} of the model's {all} diagrams; --all-diagrams gives them all"
            ));
        }
        Ok(())
    }

    fn has_settings(&self) -> bool {
        let Compiler {
            massless,
            models,
            restriction,
            ..
        } = &self.compiler;
        !massless.is_empty() || !models.is_empty() || restriction.is_some()
    }

    /// A process of the catalogue, compiled again if the options add to its settings.
    fn with_settings(&mut self, family: &[Process]) -> Result<Vec<Process>> {
        if !self.has_settings() {
            return Ok(family.to_vec());
        }
        let Request {
            declarations,
            process,
            home,
            ..
        } = &load(family[0])?.description.source.request;
        // The file comes first, so that its lines keep their numbers.
        let (file, own) = (&self.declared.text, declarations);
        let text = if file.is_empty() {
            own.clone()
        } else {
            format!("{file}\n{own}")
        };
        let mut request = self.compiler.request(&text, process);
        if file.is_empty() {
            request.home.clone_from(home);
        }
        self.build(&request)
    }

    fn compile(&mut self, process: &str) -> Result<Vec<Process>> {
        self.build(&self.compiler.request(&self.declared.text, process))
    }

    fn build(&mut self, request: &Request) -> Result<Vec<Process>> {
        let observer = parallel::is_root().then(terminal::observer);
        let owned = Compiler {
            observer,
            ..self.compiler.clone()
        }
        .build(request)?;
        let processes = owned.iter().map(|process| **process).collect();
        self.owned.extend(owned);
        Ok(processes)
    }

    fn note(&mut self, text: String) {
        if !self.notes.contains(&text) {
            if parallel::is_root() {
                terminal::say("note", &text);
            }
            self.notes.push(text);
        }
    }
}
