//! What a run of events is asked for.

use crate::error::{Result, invalid};
use crate::physics::parameters::Parameters;
use crate::runs::variations::{Variation, Variations};
use serde::{Deserialize, Serialize};

/// What the weights of the events in a file add up to. MadGraph calls this `event_norm`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Normalisation {
    /// Each is one. Events whose weights differ in size or in sign have [`Self::Average`] instead.
    #[default]
    Unity,
    /// Their mean is the cross section in pb.
    Average,
    /// Their sum is.
    Sum,
}

impl Normalisation {
    pub(crate) fn is_unity(&self) -> bool {
        *self == Self::Unity
    }
}

/// Which events to make.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sample {
    /// Exactly this many.
    pub events: u64,
    /// Keeps every point that passes the cuts, with its weight.
    pub weighted: bool,
    /// The share of the cross section that may be lost in weights above the maximum. The default is 1e-3.
    pub max_bias: f64,
    /// Further weights for each event: a name, and the parameters that it is for.
    pub other_weights: Vec<(String, Parameters)>,
    /// Of the weights in a file.
    pub normalisation: Normalisation,
    /// Goes into the header of a file.
    pub comment: String,
    /// Those that it has taken over from its set-up.
    pub(crate) variations: Variations,
    pub(crate) varied: Vec<Variation>,
    /// The parameters of its set-up's expansion.
    pub(crate) expand: Vec<String>,
}

impl Sample {
    /// This many unweighted events.
    pub fn new(events: u64) -> Self {
        Self {
            events,
            weighted: false,
            max_bias: 1e-3,
            other_weights: Vec::new(),
            normalisation: Normalisation::default(),
            comment: String::new(),
            variations: Variations::default(),
            varied: Vec::new(),
            expand: Vec::new(),
        }
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.events == 0 {
            return Err(invalid("events", "their number must be positive"));
        }
        if !(self.max_bias > 0.0 && self.max_bias <= 0.1) {
            return Err(invalid(
                "max-bias",
                format!(
                    "it is a share above 0 and up to 0.1, and {} is not",
                    self.max_bias
                ),
            ));
        }
        if self.weighted && self.normalisation == Normalisation::Sum {
            let objection = "weighted events have the cross section as their mean, since a shower takes no other";
            return Err(invalid("event-norm", objection));
        }
        if self.comment.len() > 10_000 {
            return Err(invalid("comment", "it is limited to 10000 bytes"));
        }
        Ok(())
    }
}
