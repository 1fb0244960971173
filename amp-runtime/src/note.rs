//! What the user should know of something that was not refused.

use crate::message;
use crate::message::{Message, Vocabulary};

/// What a note is about.
#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// A file of parameters.
    Card,
    /// An `auto` width that was computed, in GeV.
    ComputedWidth(f64),
    /// The decays of a total width that lie near their thresholds.
    Threshold,
    /// Parameters that were taken from a stored run.
    StoredParameters,
    /// Parameters that were changed to no effect.
    IdleParameters,
    /// A file of beamstrahlung.
    Spectrum,
    /// A pole in the phase space that is no reason to refuse the run.
    Pole,
    /// Anything else that the set-up alone shows.
    SetUp,
    /// The points that were drawn: faulty, too heavy, or none that passed.
    Sampling,
    /// An event file, or what the next program will do with it.
    EventFile,
    /// What a few more points show of a result.
    Finding(Question),
}

/// What is asked of a result. The answer has other numbers at each energy of a scan.
#[derive(Clone, Debug, PartialEq)]
pub enum Question {
    Gauge,
    LowPhotons,
    Improved,
    /// Of this process line.
    Zero(String),
    OpenedWindows,
    /// Of this process line.
    Tails(String),
    Collisions,
    SharpPeaks,
    /// Of this species.
    Branching(String),
    /// Of the particle with this name.
    Inclusive(String),
    Hadrons,
    Extrapolation,
    Virtuality,
    /// Of the further weight of this name.
    Coverage(String),
}

impl From<Question> for Kind {
    fn from(question: Question) -> Self {
        Self::Finding(question)
    }
}

impl Kind {
    /// Whether it tells how the parameters were given, such as `auto`, and not of their values.
    pub fn is_about_input(&self) -> bool {
        matches!(
            self,
            Self::Card
                | Self::ComputedWidth(_)
                | Self::Threshold
                | Self::StoredParameters
                | Self::IdleParameters
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Note,
    /// The result may be wrong.
    Warning,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Note {
    pub kind: Kind,
    pub level: Level,
    pub message: Message,
}

impl Note {
    pub fn new(kind: impl Into<Kind>, message: impl Into<Message>) -> Self {
        Self {
            kind: kind.into(),
            level: Level::Note,
            message: message.into(),
        }
    }

    pub fn warning(kind: impl Into<Kind>, message: impl Into<Message>) -> Self {
        Self {
            level: Level::Warning,
            ..Self::new(kind, message)
        }
    }

    /// The same, which first names this point of a scan, if there is one.
    pub fn at(&self, point: &str) -> Self {
        let message = match point {
            "" => self.message.clone(),
            _ => message!("at {point}: ", self.message.clone()),
        };
        Self {
            message,
            ..self.clone()
        }
    }

    /// Whether the two differ in no more than their numbers.
    pub fn resembles(&self, other: &Self) -> bool {
        let words = |own: &Self| {
            let text = Vocabulary::FIELDS.word(&own.message);
            let is_number = |word: &&str| word.trim_end_matches([',', '.']).parse::<f64>().is_ok();
            Vec::from_iter(text.split(' ').filter(|word| !is_number(word))).join(" ")
        };
        words(self) == words(other)
    }

    /// Whether it tells nothing new after the other: it has the same text, or answers the same question.
    pub fn repeats(&self, other: &Self) -> bool {
        match self.kind {
            Kind::Finding(_) => self.kind == other.kind,
            _ => self.message == other.message,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_finding_repeats_by_its_question_and_any_other_note_by_its_text() {
        let tails = |line: &str, text| Note::warning(Question::Tails(line.into()), text);
        assert!(tails("z h", "3 %").repeats(&tails("z h", "4 %")));
        assert!(!tails("z h", "3 %").repeats(&tails("z z", "3 %")));
        let of_setup = |text| Note::new(Kind::SetUp, text);
        assert!(of_setup("one").repeats(&of_setup("one")));
        assert!(!of_setup("one").repeats(&of_setup("another")));
    }
}
