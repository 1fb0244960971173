//! The value of each key in one model. Couplings, listings and fingerprints all read this.

use super::change::{Assigned, Change};
use super::keys::WIDTH_SCHEME;
use super::scheme::WidthScheme;
use num_complex::Complex64;
use serde_json::Value;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Whether a value is among the assignments that give the same values again.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Listing {
    Listed,
    /// It follows from those.
    Implied,
}

#[derive(Clone, Debug)]
struct Entry {
    setting: Assigned,
    listing: Listing,
    /// Where it was given, unless the model has put it there.
    origin: Option<Arc<str>>,
}

#[derive(Clone, Debug, Default)]
pub struct Values {
    entries: BTreeMap<String, Entry>,
    /// The value of each step in the model's formulas.
    pub steps: Arc<[Complex64]>,
    /// The keys that the model has neither taken nor refused, each with where it was given. Models
    /// that add to the Standard Model share their parameters, so one of those may still know it.
    pub unclaimed: Vec<(String, String)>,
}

impl Values {
    pub fn setting(&self, key: &str) -> Option<Assigned> {
        self.entries.get(key).map(|entry| entry.setting)
    }

    pub fn get(&self, key: &str) -> Option<f64> {
        self.setting(key)?.number()
    }

    pub fn scheme(&self) -> WidthScheme {
        match self.setting(WIDTH_SCHEME) {
            Some(Assigned::Scheme(scheme)) => scheme,
            _ => WidthScheme::default(),
        }
    }

    /// With real masses.
    pub fn sin2_theta_w(&self) -> Option<f64> {
        self.get("sin2_theta_w")
            .or_else(|| Some(1.0 - (self.get("mass.w")? / self.get("mass.z")?).powi(2)))
    }

    /// The keys of the widths that are still to be computed.
    pub fn auto(&self) -> impl Iterator<Item = &str> {
        let entries = self.entries.iter();
        let auto = entries.filter(|(_, entry)| entry.setting == Assigned::Auto);
        auto.map(|(key, _)| key.as_str())
    }

    /// Each key that was given, with its setting and its origin.
    pub fn given(&self) -> impl Iterator<Item = (&str, Assigned, &str)> {
        let entries = self.entries.iter();
        entries.filter_map(|(key, own)| Some((key.as_str(), own.setting, own.origin.as_deref()?)))
    }

    pub fn listed(&self) -> BTreeMap<String, Value> {
        let entries = self.entries.iter();
        let listed = entries.filter(|(_, entry)| entry.listing == Listing::Listed);
        listed
            .map(|(key, entry)| (key.clone(), entry.setting.into()))
            .collect()
    }

    /// Sets what a change says, and no more.
    pub fn give(&mut self, change: &Change) {
        if change.setting == Assigned::Unset {
            return self.remove(&change.key);
        }
        let entry = Entry {
            setting: change.setting,
            listing: Listing::Listed,
            origin: Some(change.origin.as_str().into()),
        };
        self.entries.insert(change.key.clone(), entry);
    }

    /// Sets what the model has found.
    pub fn put(&mut self, key: &str, setting: Assigned, listing: Listing) {
        let entry = Entry {
            setting,
            listing,
            origin: None,
        };
        self.entries.insert(key.to_owned(), entry);
    }

    /// Changes the number of a key that is there. It keeps its origin.
    pub fn revise(&mut self, key: &str, value: f64) {
        if let Some(entry) = self.entries.get_mut(key) {
            entry.setting = Assigned::Number(value);
        }
    }

    pub fn unlist(&mut self, key: &str) {
        if let Some(entry) = self.entries.get_mut(key) {
            entry.listing = Listing::Implied;
        }
    }

    pub fn remove(&mut self, key: &str) {
        self.entries.remove(key);
    }
}
