//! Compiles processes at run time, with the compiler that the macro uses.

mod finder;
mod inspection;
mod listing;
mod owned;
mod widths;
mod worker;

pub use finder::{Finder, read_line};
pub use listing::{Model, ModelParameter, ModelParticle, ParameterValue, in_model_of};
pub use owned::{CALLBACKS, OwnedProcess};
pub use widths::{DecayTable, PartialWidth, ParticleWidth, Width, WidthTerm, code_of};

use amp_codegen::{BEAM_POLARISATION, Compiled, Contents, Mistake, Outline, Parent, cache};
use amp_process::Request;
use amp_runtime::error::invalid;
use amp_runtime::message;
use amp_runtime::message::{Message, Setting, Vocabulary};
use amp_runtime::physics::parameters::Parameters;
use amp_runtime::physics::process::Origin;
use amp_runtime::runs::parallel::in_order;
use amp_runtime::runs::run::{Observer, Report, Run};
use amp_runtime::{Error, Result, input};
use std::env;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use worker::off_thread;

/// A quicker compile is not worth a file.
const WORTH_CACHING: Duration = Duration::from_millis(50);
/// Of a process line that a message quotes, in characters.
const QUOTED_LENGTH: usize = 200;

/// Makes processes from text at run time. Their kernels are those that [`process!`] would make.
///
/// ```
/// use weylamp::{Compiler, Run, Setup};
///
/// let mut compiler = Compiler::default();
/// compiler.massless.push("e".into());
/// let taus = compiler.compile("e- e+ > ta- ta+")?;
/// assert_eq!(taus.diagrams(), 2);
/// println!("{}", Setup::new(*taus, 91.2).cross_section(&Run::default())?);
/// # Ok::<(), weylamp::Error>(())
/// ```
///
/// [`process!`]: crate::process
#[derive(Clone)]
#[non_exhaustive]
pub struct Compiler {
    /// Fermions that have no mass, as after `massless` in a declaration.
    pub massless: Vec<String>,
    /// Models to add, built in or from the declarations. Or else one UFO model: its folder, or
    /// `mg5_sm`, `mg5_loop_sm` or `mg5_heft` for those of MadGraph, which need none.
    pub models: Vec<String>,
    /// The name of that model's restriction, or `none`. Without one, its `restrict_default.dat` applies.
    pub restriction: Option<String>,
    /// Definitions of labels, such as `q = u d s`.
    pub labels: Vec<String>,
    /// Whether the beams are hadrons, for a line that starts with partons, such as `u u~ > t t~`. It then
    /// gets the massless quarks and the default orders of a line with `p`.
    pub hadron_beams: bool,
    /// Those from which an inclusive decay, `h > *`, takes its channels. Give it those of the run.
    pub decay_parameters: Parameters,
    /// A file in the DSL, whose processes and models are then known by name.
    pub declarations: Option<PathBuf>,
    /// The folder in which compiled processes are kept. The default is the one that
    /// `WEYLAMP_CACHE` names, or none if that is empty, or else `weylamp` in the user's cache folder.
    /// It keeps those that were used last, up to `WEYLAMP_CACHE_SIZE` megabytes, or else 500.
    pub cache: Option<PathBuf>,
    /// Told of the progress of a long compile.
    pub observer: Option<Observer>,
    /// Words its notes.
    #[doc(hidden)]
    pub vocabulary: Vocabulary,
}

impl Default for Compiler {
    fn default() -> Self {
        Self {
            massless: Vec::new(),
            models: Vec::new(),
            restriction: None,
            labels: Vec::new(),
            hadron_beams: false,
            decay_parameters: Parameters::default(),
            declarations: None,
            cache: default_cache(),
            observer: None,
            vocabulary: Vocabulary::FIELDS,
        }
    }
}

fn default_cache() -> Option<PathBuf> {
    let folder = |name: &str| {
        env::var_os(name)
            .filter(|value| !value.is_empty())
            .map(PathBuf::from)
    };
    if env::var_os("WEYLAMP_CACHE").is_some() {
        return folder("WEYLAMP_CACHE");
    }
    let all = folder("XDG_CACHE_HOME").or_else(|| folder("LOCALAPPDATA"));
    Some(
        all.or_else(|| Some(folder("HOME")?.join(".cache")))?
            .join("weylamp"),
    )
}

/// In bytes.
fn cache_size() -> Result<u64> {
    const NAME: &str = "WEYLAMP_CACHE_SIZE";
    let Some(text) = env::var_os(NAME).filter(|text| !text.is_empty()) else {
        return Ok(cache::DEFAULT_SIZE);
    };
    let text = text.to_string_lossy();
    match input::number(&text) {
        Ok(megabytes) if megabytes >= 0.0 => Ok((megabytes * 1e6) as u64),
        _ => Err(invalid(NAME, format!("`{text}` is no number of megabytes"))),
    }
}

/// The checked content of a file of declarations.
#[derive(Default)]
struct Declared {
    text: String,
    processes: Vec<Outline>,
}

impl Compiler {
    /// Compiles a process line, or the process of this name in the declarations. It must stand for
    /// one subprocess.
    pub fn compile(&self, process: &str) -> Result<OwnedProcess> {
        only(process, self.subprocesses(process)?, |process| {
            process.notation()
        })
    }

    /// The same for a line with labels, which gives each distinct subprocess once.
    pub fn subprocesses(&self, process: &str) -> Result<Vec<OwnedProcess>> {
        self.build(&self.request(&self.declared()?.text, process))
    }

    fn declared(&self) -> Result<Declared> {
        let Some(path) = &self.declarations else {
            return Ok(Declared::default());
        };
        let source = input::read_text(path, input::SMALL_FILE)?;
        let (text, processes) =
            off_thread(|| amp_codegen::read_declarations(&source, &self.home()))?
                .map_err(|mistakes| refusal(path.display(), Some(path), &mistakes))?;
        Ok(Declared { text, processes })
    }

    fn request(&self, declarations: &str, process: &str) -> Request {
        let model = |name: &String| folder_of(name, declarations).unwrap_or_else(|| name.clone());
        Request {
            home: self.home(),
            massless: self.massless.clone(),
            models: self.models.iter().map(model).collect(),
            restriction: self.restriction.clone(),
            labels: self.labels.clone(),
            hadron_beams: self.hadron_beams,
            ..Request::new(declarations, process)
        }
    }

    /// Where the relative paths in the declarations start.
    fn home(&self) -> PathBuf {
        let file = self
            .declarations
            .as_ref()
            .and_then(|file| std::path::absolute(file).ok());
        file.and_then(|file| Some(file.parent()?.to_owned()))
            .unwrap_or_default()
    }

    /// The particles and parameters of its model.
    fn contents(&self) -> Result<Contents> {
        let request = self.request(&self.declared()?.text, "");
        off_thread(|| amp_codegen::contents(&request))?
            .map_err(|mistakes| refusal("model", self.declarations.as_deref(), &mistakes))
    }

    fn build(&self, request: &Request) -> Result<Vec<OwnedProcess>> {
        let request = &self.with_channels(request, &self.decay_parameters)?;
        self.cached(request, |backends| self.run(request, backends))
    }

    /// Channels of a total width, on the threads of a run. The cache has them as one entry,
    /// since each alone is too quick for a file.
    fn build_together(
        &self,
        parent: &Parent,
        requests: &[Request],
        run: &Run,
    ) -> Result<Vec<OwnedProcess>> {
        let Some(first) = requests.first() else {
            return Ok(Vec::new());
        };
        let parts = requests.iter().map(|own| (&own.process, &own.selection));
        let key = Request {
            process: format!("{:?}", parts.collect::<Vec<_>>()),
            ..first.clone()
        };
        self.cached(&key, |backends| {
            let compile = |(): &mut (), at: u64| {
                let request = &requests[at as usize];
                off_thread(|| parent.compile(request, backends))?
                    .map_err(|mistakes| self.refusal(request, &mistakes))
            };
            let (mut all, count) = (Vec::new(), requests.len());
            let mut workers = vec![(); run.thread_count().min(count)];
            in_order(&mut workers, 0..count as u64, compile, |compiled| {
                run.stop.check()?;
                all.extend(compiled?);
                self.report(Report::Progress(
                    "compiling",
                    all.len() as f64 / count as f64,
                ));
                Ok(ControlFlow::Continue(()))
            })?;
            Ok(all)
        })
    }

    /// What the cache has for a request, or else what `compile` makes.
    fn cached(
        &self,
        request: &Request,
        compile: impl FnOnce(&[amp_process::Backend]) -> Result<Vec<Compiled>>,
    ) -> Result<Vec<OwnedProcess>> {
        let (backends, size) = (owned::backends(), cache_size()?);
        let entry = self
            .cache
            .as_ref()
            .map(|folder| cache::Entry::new(folder, request, &backends));
        let compiled = match entry.as_ref().and_then(cache::Entry::read) {
            Some(compiled) => compiled,
            None => {
                let start = Instant::now();
                let compiled = compile(&backends)?;
                let entry = entry.filter(|_| start.elapsed() >= WORTH_CACHING);
                if let (Some(Err(error)), Some(folder)) =
                    (entry.map(|entry| entry.write(&compiled, size)), &self.cache)
                {
                    let folder = folder.display();
                    self.report(Report::Note(&format!(
                        "the kernel cannot be written to the cache in {folder}: {error}"
                    )));
                }
                compiled
            }
        };
        let origin = Origin::RunTime {
            file: self.declarations.clone(),
            cache: self.cache.clone(),
        };
        Ok(compiled
            .into_iter()
            .flat_map(|kernel| OwnedProcess::sharing(kernel, &origin))
            .collect())
    }

    /// Compiles afresh, and reports on it once it takes long.
    fn run(&self, request: &Request, backends: &[amp_process::Backend]) -> Result<Vec<Compiled>> {
        let mut is_announced = false;
        let show = |done: f64| {
            if !std::mem::replace(&mut is_announced, true) {
                self.report(Report::Note(&format!("compiling {}", request.process)));
            }
            self.report(Report::Progress("compiling", done));
        };
        worker::watched(
            |progress| amp_codegen::compile(request, backends, progress),
            show,
        )?
        .map_err(|mistakes| self.refusal(request, &mistakes))
    }

    fn refusal(&self, request: &Request, mistakes: &[Mistake]) -> Error {
        let file = self.declarations.as_deref();
        refusal(subject(&request.process), file, mistakes)
    }

    fn report(&self, report: Report) {
        self.observer.iter().for_each(|observer| observer(report));
    }
}

/// The absolute path, if a model is named by its folder. A built-in or declared model goes first.
pub fn folder_of(name: &str, declarations: &str) -> Option<String> {
    let is_name = name
        .trim()
        .chars()
        .all(|c| c.is_alphanumeric() || "_- ".contains(c));
    let is_folder =
        !is_name || (Path::new(name).is_dir() && !amp_codegen::is_model(name, declarations));
    let path = std::path::absolute(name).ok().filter(|_| is_folder)?;
    Some(path.to_string_lossy().into_owned())
}

/// The one subprocess of what the user typed.
fn only<T>(text: &str, mut all: Vec<T>, notation: impl Fn(&T) -> &str) -> Result<T> {
    match &all[..] {
        [first, _, ..] => {
            let (count, example) = (all.len(), notation(first));
            Err(invalid(
                subject(text),
                format!("this has {count} subprocesses, and one is needed here, such as {example}"),
            ))
        }
        _ => all
            .pop()
            .ok_or_else(|| invalid(subject(text), "this has no subprocess")),
    }
}

/// How messages name what the user typed.
pub fn subject(process: &str) -> String {
    format!(
        "process `{}`",
        process.chars().take(QUOTED_LENGTH).collect::<String>()
    )
}

/// What the compiler says, with the setting that it refers to.
fn typed(mistake: &str) -> Message {
    match mistake.strip_suffix(BEAM_POLARISATION) {
        Some(start) => message!(start, Setting::Polarisation),
        None => mistake.into(),
    }
}

/// One error with a line for each mistake. Those that lie in `file` name their place.
pub fn refusal(subject: impl Into<Message>, file: Option<&Path>, mistakes: &[Mistake]) -> Error {
    let subject = subject.into();
    let place = |mistake: &Mistake| match mistake.place.zip(file) {
        Some(((line, column), file)) => message!(file.display(), ", line {line}, column {column}"),
        None => subject.clone(),
    };
    let mut message = typed(&mistakes[0].message);
    for mistake in &mistakes[1..] {
        message = message!(message, "\n", place(mistake), ": ", typed(&mistake.message));
    }
    invalid(place(&mistakes[0]), message)
}
