//! Showers and hadronises a Les Houches file with the user's Pythia, and writes HepMC3.

mod driver;
mod record;

use super::formats::{Header, ShoweredFile, by_ending};
use super::merge::read_header;
use crate::error::{Error, Result, invalid};
use crate::lanes::random::{Purpose, Stream};
use crate::message;
use crate::message::Setting;
use crate::runs::run::{Job, Report, Run};
use crate::runs::storage::{self, PendingFile};
use driver::{Driver, Failure, Message};
use record::Record;
use serde::Serialize;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// The environment variable that names the Python which has Pythia.
pub const PYTHON: &str = "WEYLAMP_PYTHON";
/// A virtual environment on Windows has no `python3`.
const USUAL_PYTHON: &str = if cfg!(windows) { "python" } else { "python3" };
/// Pythia's seeds run from 1 to this.
const GREATEST_SEED: u32 = 900_000_000;

/// How Pythia 8 showers and hadronises events. It runs in a process of its own, through the Python module `pythia8mc` or `pythia8`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shower {
    /// Lines for Pythia, such as `PartonLevel:MPI = off`, which it reads after the card of the events.
    pub settings: Vec<String>,
    /// By default it is the seed that the events were made with. Each job has random numbers of its own.
    pub seed: Option<u64>,
    /// The interpreter. The default is the one that `WEYLAMP_PYTHON` names, or else `python3`, which on Windows is `python`.
    pub python: PathBuf,
}

/// What a shower has written.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Showered {
    /// The HepMC3 file.
    pub file: PathBuf,
    /// The number in it.
    pub events: u64,
    /// The number that Pythia could not complete.
    pub dropped: u64,
    /// The number that the merging of jet multiplicities has vetoed.
    pub vetoed: u64,
    /// That of the events in the file, with their merging weights and without those that were dropped.
    pub sigma_fb: f64,
    /// Its standard deviation, which those weights add to.
    pub error_fb: f64,
    /// The run's observer has heard them too.
    pub warnings: Vec<String>,
}

impl Default for Shower {
    fn default() -> Self {
        let named = std::env::var_os(PYTHON).filter(|name| !name.is_empty());
        Self {
            settings: Vec::new(),
            seed: None,
            python: named.unwrap_or(USUAL_PYTHON.into()).into(),
        }
    }
}

/// The events of a Les Houches file that its shower lacks.
struct Losses {
    dropped: u64,
    vetoed: u64,
}

fn unfit_for_merging() -> Error {
    let objection = message!(
        "Pythia's settings merge multiplicities, and the events were made without ",
        Setting::Merge
    );
    invalid("shower", objection)
}

/// A Les Houches file that can be showered, by its header and its card.
fn open(events: &Path) -> Result<(Header, PathBuf)> {
    let format = by_ending(events)?.format;
    if !format.is_for_pythia() || PendingFile::is_stream(events) {
        return Err(invalid(
            events.display(),
            "Pythia showers a Les Houches file, which ends in .lhe or .lhe.gz and is no pipe",
        ));
    }
    let (header, card) = (
        read_header(events, format)?,
        storage::sibling(events, "cmnd"),
    );
    if !card.is_file() {
        let text = format!(
            "its card for Pythia, {}, is missing; a merge of this file alone writes one anew",
            card.display()
        );
        return Err(invalid(events.display(), text));
    }
    Ok((header, card))
}

impl Shower {
    /// The driver once it has Pythia, or why there is none. `task` has its arguments before the settings.
    fn start(&self, task: [OsString; 4], run: &Run) -> Result<std::result::Result<Driver, String>> {
        let settings = self
            .settings
            .iter()
            .flat_map(|text| text.lines())
            .map(OsString::from);
        let reason = match Driver::start(&self.python, task.into_iter().chain(settings).collect()) {
            Err(error) => format!("cannot be run: {error}"),
            Ok(mut driver) => match driver.next(&run.stop)? {
                Some(_) => return Ok(Ok(driver)),
                None => {
                    let (Failure::Refused(reason) | Failure::Other(reason)) = driver.failure();
                    reason
                }
            },
        };
        Ok(Err(format!(
            "there is no Pythia, since {} {reason}. Get it with `pip install pythia8mc`, or name a Python that has it in {PYTHON}",
            self.python.display()
        )))
    }

    /// The numbers of the driver's next message, or nothing after the last.
    fn next(driver: &mut Driver, run: &Run) -> Result<Option<Vec<f64>>> {
        match driver.next(&run.stop)? {
            Some(Message::Numbers(numbers)) => Ok(Some(numbers)),
            Some(_) => Ok(None),
            None => Err(match driver.failure() {
                Failure::Refused(reason) => invalid("shower", reason),
                Failure::Other(reason) => Error::Numerical(format!("Pythia {reason}")),
            }),
        }
    }

    /// Says why there is no Pythia, if there is none. A setting that Pythia does not take is an error.
    pub fn check(&self, run: &Run) -> Result<Option<String>> {
        match self.start(Default::default(), run)? {
            Ok(mut driver) => Self::next(&mut driver, run).map(|_| None),
            Err(reason) => Ok(Some(reason)),
        }
    }

    fn seed_of_pythia(&self, header: &Header) -> u32 {
        let source = header.result.sources.first();
        let seed = self.seed.or(source.map(|own| own.seed)).unwrap_or_default();
        let job = Job::stream(source.and_then(|own| own.job));
        1 + Stream::new(seed, Purpose::Showering { job }, 0).bits()[0] % GREATEST_SEED
    }

    /// Showers a Les Houches file of Weylamp with the card beside it, `NAME.cmnd`. The output ends in `.hepmc` or
    /// `.hepmc.gz`, and gets its name once it is complete. Of the run, `replace`, `observer` and `stop` count.
    pub fn write(
        &self,
        events: impl AsRef<Path>,
        output: impl AsRef<Path>,
        run: &Run,
    ) -> Result<Showered> {
        let (events, output) = (events.as_ref(), output.as_ref());
        let (header, card) = open(events)?;
        ShoweredFile::check_free(output, run.replace)?;
        let seed = self.seed_of_pythia(&header);
        let [weights, seed_text] =
            [header.other_weights.len(), seed as usize].map(|number| number.to_string().into());
        let mut driver = self
            .start([events.into(), card.into(), weights, seed_text], run)?
            .map_err(|reason| invalid("shower", reason))?;
        let mut file = ShoweredFile::open(
            output,
            &header,
            &format!("Random:seed = {seed}\n{}", self.settings.join("\n")),
        )?;
        let outcome = Self::fill(&mut driver, &header, &mut file, run);
        let (losses, warnings) = outcome.inspect_err(|_| file.discard())?;
        warnings
            .iter()
            .for_each(|text| run.report(Report::Warning(text)));
        let sigma = file.cross_section();
        Ok(Showered {
            file: output.to_owned(),
            events: file.events(),
            dropped: losses.dropped,
            vetoed: losses.vetoed,
            sigma_fb: sigma.value,
            error_fb: sigma.error,
            warnings,
        })
    }

    /// Completes the file. Gives the events that it lacks, and the warnings.
    fn fill(
        driver: &mut Driver,
        header: &Header,
        file: &mut ShoweredFile,
        run: &Run,
    ) -> Result<(Losses, Vec<String>)> {
        let (mut dropped, mut vetoed, mut warnings) = (0, 0, Vec::new());
        while let Some(numbers) = Self::next(driver, run)? {
            let damaged = || Error::Numerical("Pythia sent an event that is damaged".into());
            match Record::read(&numbers, header).ok_or_else(damaged)? {
                Record::Event { factor, .. } if factor != 1.0 && header.multijet.is_none() => {
                    return Err(unfit_for_merging());
                }
                Record::Vetoed(_) if header.multijet.is_none() => return Err(unfit_for_merging()),
                Record::Event {
                    hard,
                    factor,
                    particles,
                } => file.add(hard, factor, &particles)?,
                Record::Vetoed(weight) => {
                    vetoed += 1;
                    file.lose(weight);
                }
                Record::Dropped(weight) => {
                    dropped += 1;
                    file.lose(weight);
                }
                Record::OwnWeights => warnings
                    .push("Pythia's own weights, as of its variations, are not written".into()),
            }
            run.report(Report::Progress(
                "showering",
                (file.events() + dropped + vetoed) as f64 / header.events as f64,
            ));
        }
        let (kept, all) = (file.events(), header.events);
        if kept == 0 {
            return Err(Error::Numerical(format!(
                "Pythia completed none of the {all} events"
            )));
        }
        if dropped > 0 {
            warnings.push(format!("Pythia could not complete {dropped} events, and the cross section in the file is that of the other {kept}"));
        }
        let taken = kept + dropped + vetoed;
        if taken < all {
            warnings.push(format!(
                "Pythia took {taken} of the {all} events: its settings ask for no more, or the file is cut short"
            ));
        }
        file.finish()
            .map(|()| (Losses { dropped, vetoed }, warnings))
    }
}
