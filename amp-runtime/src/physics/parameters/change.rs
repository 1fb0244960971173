//! One assignment, read as far as that needs no model.

use super::keys::{WIDTH_SCHEME, YIELDING, check_range, may_be_width, normal_key, optional_keys};
use super::scheme::WidthScheme;
use crate::error::{At, Result, invalid};
use crate::input::{Entry, number};
use serde_json::Value;
use std::path::Path;

const UNSET: &str = "none";
const AUTO: &str = "auto";
/// Of parameter files.
const FORMAT_VERSION: &str = "1";

/// What a key can be set to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Assigned {
    Number(f64),
    /// A width that is to be computed from the decays.
    Auto,
    /// For a key whose absence has a meaning.
    Unset,
    Scheme(WidthScheme),
}

impl Assigned {
    /// `key` is in its normal form.
    fn read(key: &str, text: &str, origin: &str) -> Result<Self> {
        let word = text.trim().to_lowercase();
        if word == AUTO && may_be_width(key) {
            return Ok(Self::Auto);
        }
        if word == UNSET && optional_keys().any(|optional| optional == key) {
            return Ok(Self::Unset);
        }
        if key == WIDTH_SCHEME {
            return WidthScheme::named(&word).map(Self::Scheme).ok_or_else(|| {
                invalid(
                    origin,
                    format!(
                        "the width scheme is fixed, complex, running or timelike, not `{text}`"
                    ),
                )
            });
        }
        let value = number(text).map_err(|message| invalid(origin, format!("{key}: {message}")))?;
        // A model's own parameter of such a name may have any value, so that is checked later.
        if !YIELDING.contains(&key) {
            check_range(key, value, origin)?;
        }
        Ok(Self::Number(value))
    }

    pub fn number(self) -> Option<f64> {
        match self {
            Self::Number(value) => Some(value),
            _ => None,
        }
    }
}

/// As an assignment has it.
impl From<Assigned> for Value {
    fn from(setting: Assigned) -> Self {
        match setting {
            Assigned::Number(value) => value.into(),
            Assigned::Auto => AUTO.into(),
            Assigned::Unset => UNSET.into(),
            Assigned::Scheme(scheme) => scheme.name().into(),
        }
    }
}

/// One assignment, or one line of a file.
#[derive(Clone, Debug)]
pub struct Change {
    /// In its normal form.
    pub key: String,
    /// The key as it was written. A UFO model may have both `MH` and `Mh`.
    pub written: String,
    pub text: String,
    pub setting: Assigned,
    /// The assignment, or the file and line.
    pub origin: String,
    /// Whether a later change has the same written key.
    pub is_replaced: bool,
}

impl Change {
    pub fn new(written: &str, text: &str, origin: &str) -> Result<Self> {
        let key = normal_key(written);
        Ok(Self {
            setting: Assigned::read(&key, text, origin)?,
            key,
            written: written.trim().to_owned(),
            text: text.trim().to_owned(),
            origin: origin.to_owned(),
            is_replaced: false,
        })
    }

    /// Those in the entries of a file.
    pub fn of_entries(path: &Path, entries: &[Entry]) -> Result<Vec<Self>> {
        let mut changes = Vec::new();
        for Entry {
            key,
            written,
            values,
            line,
        } in entries
        {
            let place = At(path, *line);
            match (key.as_str(), &values[..]) {
                ("version", [version]) if version == FORMAT_VERSION => {}
                ("version", _) => {
                    return Err(invalid(
                        place,
                        format!("this release reads format version {FORMAT_VERSION}"),
                    ));
                }
                (_, [text]) => changes.push(Self::new(written, text, &place.to_string())?),
                _ => return Err(invalid(place, format!("`{key}` takes one value"))),
            }
        }
        Ok(changes)
    }
}
