//! How a run is carried out. Only the seed, the job, the precision and saved or carried grids change a digit of its result.

use crate::error::{Error, Result, invalid};
use crate::message::{Message, Vocabulary};
use crate::note::{Level, Note};
use crate::physics::process::Effort;
use crate::sampling::vegas::Anchor;
use crate::stop::Stop;
use serde::{Deserialize, Serialize};
use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::{Arc, Mutex};
use std::time::Duration;

const MAX_THREADS: usize = 4096;

/// One of several independent jobs, written `I/N`. Jobs count from 0 or from 1: job N is job 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Job {
    pub(crate) index: u64,
    pub(crate) count: u64,
}

impl Job {
    /// Job `index` of `count`.
    pub fn new(index: u64, count: u64) -> Result<Self> {
        format!("{index}/{count}").parse()
    }

    /// Apart from that of a run that is no job.
    pub(crate) fn stream(job: Option<Self>) -> u64 {
        job.map_or(0, |job| if job.index == 0 { job.count } else { job.index })
    }

    /// Its share of so many things in a row.
    pub(crate) fn share_of(self, things: usize) -> std::ops::Range<usize> {
        let end_of =
            |job: u64| (u128::from(job) * things as u128 / u128::from(self.count)) as usize;
        let own = Self::stream(Some(self));
        end_of(own - 1)..end_of(own)
    }
}

impl FromStr for Job {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let numbers = text.split_once('/').and_then(|(index, count)| {
            Some(Self {
                index: index.trim().parse().ok()?,
                count: count.trim().parse().ok()?,
            })
        });
        numbers
            .filter(|job| job.index <= job.count && job.count > 0)
            .ok_or_else(|| {
                invalid(
                    "job",
                    format!("`{text}` is not I/N with I from 0 or 1 up to N"),
                )
            })
    }
}

impl fmt::Display for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

/// What a run says while it works.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Report<'a> {
    /// Something that the user should know of the set-up or the result.
    Note(&'a str),
    /// Something that may make the result wrong.
    Warning(&'a str),
    /// The stage that the run is in, and the part of it that is done, from 0 to 1.
    Progress(&'a str, f64),
}

/// Receives each [`Report`], on the thread that started the run.
pub type Observer = Arc<dyn Fn(Report) + Send + Sync>;

/// The seed, the precision and the resources of a run.
#[derive(Clone)]
#[non_exhaustive]
pub struct Run {
    /// The default is 1.
    pub seed: u64,
    /// The relative error to reach. The default is 1e-3.
    pub precision: f64,
    /// The run fails rather than measure more points than this. The default is 1e10.
    pub max_points: u64,
    /// Zero, the default, means all cores.
    pub threads: usize,
    /// Gives this run random numbers that no other job of the same seed has.
    pub job: Option<Job>,
    /// Adapted grids are read from this file if it exists, and saved to it if not.
    pub grids: Option<PathBuf>,
    /// The state is saved to this file as the run goes on, and resumed from it if it exists.
    pub checkpoint: Option<PathBuf>,
    /// The least time between two checkpoints. The default is 10 s.
    pub checkpoint_interval: Duration,
    /// Allows an event file, or a checkpoint from another run, to be replaced.
    pub replace: bool,
    /// Told of progress, notes and warnings.
    pub observer: Option<Observer>,
    /// Ends the run on request, and those that it starts, as for an `auto` width.
    pub stop: Stop,
    /// Words its notes, and the errors about its limits.
    #[doc(hidden)]
    pub vocabulary: Vocabulary,
    /// Where its samples of events leave their grids for the next.
    pub(crate) carried: Option<Arc<Mutex<Option<Anchor>>>>,
}

impl Default for Run {
    fn default() -> Self {
        Self {
            seed: 1,
            precision: 1e-3,
            max_points: 10_000_000_000,
            threads: 0,
            job: None,
            grids: None,
            checkpoint: None,
            checkpoint_interval: Duration::from_secs(10),
            replace: false,
            observer: None,
            stop: Stop::default(),
            vocabulary: Vocabulary::FIELDS,
            carried: None,
        }
    }
}

impl Run {
    /// From now on each sample of events that is made with this run, or with a clone, starts from the grids of the one
    /// before. That saves their training at neighbouring points of a scan. The events then depend on that order.
    pub fn carry_grids(&mut self) {
        self.carried = Some(Arc::default());
    }

    #[doc(hidden)]
    pub fn check(&self) -> Result<()> {
        if !(self.precision > 0.0 && self.precision < 1.0) {
            return Err(invalid(
                "precision",
                format!(
                    "it is a relative error between 0 and 1, and {} is not",
                    self.precision
                ),
            ));
        }
        if self.max_points < 100_000 {
            return Err(invalid("max-points", "it is at least 1e5"));
        }
        if self.threads > MAX_THREADS {
            return Err(invalid(
                "threads",
                format!("there are at most {MAX_THREADS}"),
            ));
        }
        Ok(())
    }

    #[doc(hidden)]
    pub fn thread_count(&self) -> usize {
        if self.threads > 0 {
            self.threads
        } else {
            std::thread::available_parallelism().map_or(1, usize::from)
        }
    }

    /// For the widths that enter its result.
    #[doc(hidden)]
    pub fn effort(&self) -> Effort {
        Effort {
            threads: self.threads,
            stop: self.stop.clone(),
            vocabulary: self.vocabulary,
            ..Effort::default()
        }
    }

    /// The run of such a width. It has the default seed, so that all jobs have the same width.
    #[doc(hidden)]
    pub fn of_width(effort: &Effort) -> Self {
        Self {
            threads: effort.threads,
            precision: effort.precision,
            stop: effort.stop.clone(),
            vocabulary: effort.vocabulary,
            ..Self::default()
        }
    }

    /// An [`Error::Numerical`].
    pub(crate) fn failure(&self, message: &Message) -> Error {
        Error::Numerical(self.vocabulary.word(message))
    }

    #[doc(hidden)]
    pub fn say(&self, note: &Note) {
        let text = &self.vocabulary.word(&note.message);
        self.report(match note.level {
            Level::Note => Report::Note(text),
            Level::Warning => Report::Warning(text),
        });
    }

    #[doc(hidden)]
    pub fn report(&self, report: Report) {
        if let Some(observer) = self
            .observer
            .as_ref()
            .filter(|_| crate::runs::parallel::is_root())
        {
            observer(report);
        }
    }
}
