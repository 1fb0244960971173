//! What the user gave, in the order given. Its meaning is known only once it meets a model.

use super::change::{Assigned, Change};
use super::conventions::Conventions;
use super::keys::WIDTH_SCHEME;
use super::scheme::WidthScheme;
use crate::error::{Result, invalid};
use amp_process::slha::Card;
use std::sync::Arc;

/// The two parts of an error that waits for a model.
#[derive(Clone, Debug)]
pub struct Refusal {
    pub subject: String,
    pub message: String,
}

/// What G_F fixes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Derived {
    #[default]
    Nothing,
    Alpha,
    WMass,
}

/// What an SLHA card says of the Standard Model.
#[derive(Debug)]
pub struct StandardCard {
    /// With both α and the W mass.
    pub entries: Vec<Change>,
    /// G_F, and which of those two follows from it.
    pub fermi: Option<(Change, Derived)>,
}

/// What the changes start from.
#[derive(Clone, Debug, Default)]
pub enum Source {
    /// The model's own.
    #[default]
    Defaults,
    Preset(&'static str),
    /// A TOML file with these keys. Its lines are the first changes.
    File(Arc<[String]>),
    Card {
        card: Arc<Card>,
        /// One that makes no Standard Model may still be that of a UFO model.
        standard: std::result::Result<Arc<StandardCard>, Refusal>,
    },
}

#[derive(Clone, Debug, Default)]
pub struct Asked {
    pub source: Source,
    pub changes: Vec<Change>,
    pub conventions: Conventions,
}

impl Refusal {
    pub fn raise<T>(&self) -> Result<T> {
        Err(invalid(&self.subject, &self.message))
    }
}

impl Asked {
    /// Whether the last change of the width scheme asks for complex masses.
    pub fn is_complex(&self) -> bool {
        let last = self.changes.iter().rfind(|own| own.key == WIDTH_SCHEME);
        last.is_some_and(|own| own.setting == Assigned::Scheme(WidthScheme::Complex))
    }

    pub fn card(&self) -> Option<&Card> {
        match &self.source {
            Source::Card { card, .. } => Some(card),
            _ => None,
        }
    }

    /// Drops the change that this one replaces, so that the list does not grow in a scan.
    ///
    /// The first change of G_F or of the W mass fixes a W mass that was derived until then. So all
    /// up to that one stay.
    pub fn push(&mut self, change: Change) {
        let fixes_w_mass = |own: &Change| own.key == "gf" || own.key == "mass.w";
        let kept = self
            .changes
            .iter()
            .position(fixes_w_mass)
            .map_or(0, |at| at + 1);
        let is_same = |own: &Change| own.written == change.written;
        match self.changes.iter().rposition(is_same) {
            Some(at) if at < kept => self.changes[at].is_replaced = true,
            Some(at) => _ = self.changes.remove(at),
            None => {}
        }
        self.changes.push(change);
    }
}
