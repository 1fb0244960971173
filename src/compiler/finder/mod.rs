//! From what the user typed to a process: one of the catalogue, or one compiled on the spot.

mod catalogue;

use super::{Compiler, Declared, OwnedProcess, off_thread, only, refusal, subject};
use amp_codegen::{Notation, is_same_name};
use amp_process::{Request, is_line};
use amp_runtime::error::{invalid, suggestion};
use amp_runtime::message::{Message, Setting};
use amp_runtime::physics::process::{Origin, Process, load};
use amp_runtime::runs::run::Report;
use amp_runtime::{Result, message};
use catalogue::Catalogue;
use std::path::Path;

/// Finds processes by their short names or their lines, as the command does: among the declarations of a
/// [`Compiler`], then in a catalogue from [`process!`](crate::process), and else by compiling the line.
///
/// ```
/// use weylamp::{Compiler, Finder};
///
/// weylamp::process! { pub Higgsstrahlung: "e+ e- > z h"; }
///
/// let mut finder = Finder::new(Compiler::default(), &[Higgsstrahlung])?;
/// assert_eq!(finder.find("higgsstrahlung")?.notation(), "e+ e- > z h");
/// assert_eq!(finder.subprocesses("e+ e- > vl vl~")?.len(), 3);
/// # Ok::<(), weylamp::Error>(())
/// ```
pub struct Finder {
    /// Gives a line all the diagrams of the model, even if a named process has that line.
    pub all_diagrams: bool,
    /// How the user lists the names.
    #[doc(hidden)]
    pub listing: String,
    catalogue: Catalogue,
    compiler: Compiler,
    declared: Declared,
    notes: Vec<String>,
}

/// In normal form, but for the names of a UFO model, whose letter case may count.
pub fn read_line(text: &str, models: &[String]) -> Result<Notation> {
    let is_ufo = |name: &String| Path::new(name).is_dir() || amp_codegen::is_embedded(name);
    let notation = match models.iter().any(is_ufo) {
        true => Notation::as_written(text),
        false => Notation::parse(text),
    };
    notation.map_err(|message| invalid(subject(text), super::typed(&message)))
}

impl Finder {
    /// A process of the catalogue is compiled again if the compiler has massless fermions or models.
    pub fn new(compiler: Compiler, catalogue: &[Process]) -> Result<Self> {
        let mut finder = Self {
            all_diagrams: false,
            listing: "Finder::named".into(),
            catalogue: Catalogue(catalogue.to_vec()),
            declared: compiler.declared()?,
            compiler,
            notes: Vec::new(),
        };
        let Declared { text, processes } = &finder.declared;
        if let (Some(name), [], []) = (
            amp_codegen::declared_models(text).first(),
            &processes[..],
            &finder.compiler.models[..],
        ) {
            finder.note(message!(
                "the declarations have no effect without a model's name, as in ",
                Setting::NamedModel(name.clone())
            ));
        }
        Ok(finder)
    }

    /// The one subprocess of a short name or a line.
    pub fn find(&mut self, text: &str) -> Result<OwnedProcess> {
        only(text, self.subprocesses(text)?, |process| process.notation())
    }

    /// All subprocesses of a short name or a line.
    pub fn subprocesses(&mut self, text: &str) -> Result<Vec<OwnedProcess>> {
        self.find_all(&[text])
    }

    /// Those of several, in their order.
    pub fn find_all(&mut self, texts: &[impl AsRef<str>]) -> Result<Vec<OwnedProcess>> {
        let mut all = Vec::new();
        for text in texts.iter().map(AsRef::as_ref) {
            all.extend(if is_line(text) {
                self.by_line(text)?
            } else {
                self.by_name(text)?
            });
        }
        for OwnedProcess { loaded, .. } in &all {
            let notes = loaded.description.source.notes.iter().cloned();
            for text in notes.chain(loaded.kernels.slowness()?) {
                self.note(text);
            }
        }
        Ok(all)
    }

    /// What the compiler's observer was told of the processes that were found.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The labels that the compiler and its declarations define, for [`Setup::labels`](crate::Setup::labels).
    pub fn labels(&self) -> Result<Vec<(String, Vec<i32>)>> {
        let request = self.compiler.request(&self.declared.text, "");
        if request.labels.is_empty() && request.declarations.is_empty() {
            return Ok(Vec::new());
        }
        off_thread(|| amp_codegen::labels(&request))?.map_err(|mistakes| {
            refusal(
                Setting::Labels,
                self.compiler.declarations.as_deref(),
                &mistakes,
            )
        })
    }

    /// All that have a name: those of the declarations, or without any those of the catalogue.
    pub fn named(&self) -> Result<Vec<OwnedProcess>> {
        let mut all = Vec::new();
        if self.compiler.declarations.is_none() {
            for family in self.catalogue.0.chunk_by(|a, b| a.name() == b.name()) {
                all.extend(self.with_settings(family)?);
            }
        }
        for process in &self.declared.processes {
            all.extend(self.compile(&process.name)?);
        }
        Ok(all)
    }

    /// The process with one more leg, a photon, for a [`Term::Hard`](crate::Term::Hard).
    pub fn radiative(&self, process: Process) -> Result<OwnedProcess> {
        let loaded = load(process)?;
        match self.catalogue.radiative(process)? {
            Some(radiative) if loaded.origin == Origin::Macro => OwnedProcess::new(radiative),
            _ => {
                let description = &loaded.description;
                let own = if description.source.family > 1 {
                    description.related(process.notation())
                } else {
                    description.source.request.clone()
                };
                let request = Request {
                    photon: true,
                    ..own
                };
                Ok(self.compiler.build(&request)?.swap_remove(0))
            }
        }
    }

    fn by_name(&self, name: &str) -> Result<Vec<OwnedProcess>> {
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
            let listing = &self.listing;
            return Err(invalid(
                subject(name),
                format!(
                    "this is neither a process line nor the name of one (`{listing}` shows the names){hint}. A line has a `>`, and so needs quotes in a shell"
                ),
            ));
        }
        self.with_settings(&found)
    }

    fn by_line(&mut self, text: &str) -> Result<Vec<OwnedProcess>> {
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
                found => (vec![OwnedProcess::new(found[0])?], found.len()),
            },
        };
        let [process] = &family[..] else {
            return Ok(family);
        };
        if count > 1 {
            self.note(format!(
                "{count} processes have these particles; using {}",
                process.name()
            ));
        }
        self.note_missing_diagrams(**process)?;
        Ok(family)
    }

    fn note_missing_diagrams(&mut self, process: Process) -> Result<()> {
        let (line, own) = (process.notation(), process.diagrams());
        let full = off_thread(|| amp_codegen::outline(&Request::new("", line)))?;
        if let Some(all) = full.ok().map(|full| full.diagrams).filter(|all| *all > own) {
            let name = process.name();
            self.note(message!(
                "{line} is the process {name}, which has {own} of the model's {all} diagrams; ",
                Setting::AllDiagrams,
                " gives them all"
            ));
        }
        Ok(())
    }

    fn has_settings(&self) -> bool {
        let Compiler {
            massless,
            models,
            restriction,
            hadron_beams,
            ..
        } = &self.compiler;
        !massless.is_empty() || !models.is_empty() || restriction.is_some() || *hadron_beams
    }

    /// A process of the catalogue, compiled again if the options add to its settings.
    fn with_settings(&self, family: &[Process]) -> Result<Vec<OwnedProcess>> {
        if !self.has_settings() {
            return family.iter().copied().map(OwnedProcess::new).collect();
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
        self.compiler.build(&request)
    }

    fn compile(&self, process: &str) -> Result<Vec<OwnedProcess>> {
        self.compiler
            .build(&self.compiler.request(&self.declared.text, process))
    }

    fn note(&mut self, message: impl Into<Message>) {
        let text = self.compiler.vocabulary.word(&message.into());
        if !self.notes.contains(&text) {
            self.compiler.report(Report::Note(&text));
            self.notes.push(text);
        }
    }
}
