//! What can go wrong.

use crate::message;
use crate::message::{Message, Setting, Vocabulary};
pub use amp_process::suggestion;
use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

/// The result of anything that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// Why something was refused or failed. Its text is meant for the user.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A mistake at a place in a cut, observable or histogram.
    #[error("{message}\n    {text}\n    {:>width$}", "^", width = .column + 1)]
    #[non_exhaustive]
    Expression {
        /// The whole expression.
        text: String,
        /// The number of characters before the mistake.
        column: usize,
        /// The mistake.
        message: String,
    },
    /// A value that cannot be used.
    #[error("{subject}: {message}")]
    #[non_exhaustive]
    Invalid {
        /// What the value is for, or the file and line where it stands.
        subject: String,
        /// What is wrong with it.
        message: String,
        /// The two before they were worded.
        #[doc(hidden)]
        typed: Box<Complaint>,
    },
    /// The integral does not exist without a further cut.
    #[error("the cross section of {process} diverges: {cause}. {remedy}")]
    #[non_exhaustive]
    Divergent {
        /// The process.
        process: String,
        /// The singularity.
        cause: String,
        /// The cut that removes it.
        remedy: String,
    },
    /// A stored file belongs to another set-up.
    #[error("{}", Vocabulary::FIELDS.word(&another_setup(.path, Message::from(.differences))))]
    #[non_exhaustive]
    Mismatch {
        /// The file.
        path: PathBuf,
        /// Each setting that differs, with both values.
        differences: String,
        /// The same before it was worded.
        #[doc(hidden)]
        typed: Message,
    },
    /// Writing would replace a file.
    #[error("{}", Vocabulary::FIELDS.word(&exists(.0)))]
    Exists(PathBuf),
    /// An input file could not be read.
    #[error("cannot read {}: {}", .0.display(), .1)]
    Read(PathBuf, #[source] std::io::Error),
    /// An output could not be written.
    #[error("cannot write {}: {}", .0.display(), .1)]
    Write(PathBuf, #[source] std::io::Error),
    /// Too many weights were not finite, or a run reached its limit.
    #[error("the run failed: {0}")]
    Numerical(String),
    /// The SIMD level that was asked for is not one of this processor's.
    #[error("this processor does not run {0} code")]
    Processor(crate::Simd),
    /// The caller asked the run to stop.
    #[doc(hidden)]
    #[error("the run was stopped")]
    Stopped,
}

/// What an [`Error::Invalid`] says.
#[derive(Debug)]
pub struct Complaint {
    pub subject: Message,
    pub message: Message,
}

impl Error {
    /// Its whole text, for any vocabulary. An error that quotes another takes this, since `Display` has the library's.
    /// An [`Error::Numerical`] has no room for it, and is worded by the run in which it arises.
    #[doc(hidden)]
    pub fn to_message(&self) -> Message {
        match self {
            Self::Invalid { typed, .. } => message!(&typed.subject, ": ", &typed.message),
            Self::Mismatch { path, typed, .. } => another_setup(path, typed.clone()),
            Self::Exists(path) => exists(path),
            _ => self.into(),
        }
    }

    /// Whether the cause lies in what the user gave.
    pub fn is_bad_input(&self) -> bool {
        !matches!(
            self,
            Self::Write(..) | Self::Numerical(_) | Self::Processor(_) | Self::Stopped
        )
    }
}

/// An [`Error::Invalid`].
pub fn invalid(subject: impl Into<Message>, message: impl Into<Message>) -> Error {
    let (subject, message) = (subject.into(), message.into());
    Error::Invalid {
        subject: Vocabulary::FIELDS.word(&subject),
        message: Vocabulary::FIELDS.word(&message),
        typed: Box::new(Complaint { subject, message }),
    }
}

/// An [`Error::Mismatch`].
pub fn mismatch(path: &Path, differences: Message) -> Error {
    Error::Mismatch {
        path: path.to_owned(),
        differences: Vocabulary::FIELDS.word(&differences),
        typed: differences,
    }
}

fn another_setup(path: &Path, differences: Message) -> Message {
    message!(path.display(), " is from a different set-up: ", differences)
}

fn exists(path: &Path) -> Message {
    message!(
        path.display(),
        " exists; add ",
        Setting::Replace,
        " to replace it"
    )
}

/// Names in a sentence, however many they are: `a, b, c and 97 more`. A name that follows itself counts once.
pub fn list(names: &[impl AsRef<str>], conjunction: &str) -> String {
    const MAX_NAMED: usize = 3;
    let mut names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
    names.dedup();
    match &names[..] {
        [] | [_] => names.concat(),
        [first @ .., last] if first.len() < MAX_NAMED => {
            format!("{} {conjunction} {last}", first.join(", "))
        }
        _ => {
            let (named, others) = names.split_at(MAX_NAMED);
            format!("{} {conjunction} {} more", named.join(", "), others.len())
        }
    }
}

/// A line of a file.
pub struct At<'a>(pub &'a Path, pub usize);

impl Display for At<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, line {}", self.0.display(), self.1)
    }
}

/// The first few, with commas between them.
pub(crate) fn listed(items: &[String]) -> String {
    const SHOWN: usize = 20;
    let more = if items.len() > SHOWN {
        format!(" and {} more", items.len() - SHOWN)
    } else {
        String::new()
    };
    items[..items.len().min(SHOWN)].join(", ") + &more
}
