//! The partial widths of one particle, with nothing counted twice.
//!
//! The width of a longer final state holds its cascades, Γ(X → A R) Γ(R → c d) / Γ_R. These are
//! taken out of the channel X → A R. Where all decays of R are counted so, nothing of it is left.

use super::PartialWidth;
use super::cascades::State;
use amp_runtime::runs::integration::Estimate;
use std::collections::BTreeMap;

#[derive(Default)]
struct Entry {
    line: String,
    /// With the cascades in it.
    gross: Estimate,
    /// The part of that which is cascades.
    cascades: f64,
    /// The share of the rest that longer states hold as their cascades.
    handed_on: f64,
}

#[derive(Default)]
pub struct Ledger {
    entries: BTreeMap<State, Entry>,
    /// The most products of the decays that were looked for.
    pub products: usize,
    /// The nearness of the states that are near their thresholds.
    pub near: BTreeMap<State, f64>,
}

impl Entry {
    fn direct(&self) -> f64 {
        self.gross.value - self.cascades
    }

    fn width(&self) -> f64 {
        self.gross.value - self.handed_on * self.direct()
    }
}

impl Ledger {
    /// Each of `cascades` is a shorter state, and the share of its width that `width` holds.
    pub fn add(&mut self, line: &str, state: &State, width: Estimate, cascades: &[(State, f64)]) {
        let mut held = 0.0;
        for (shorter, share) in cascades {
            if let Some(entry) = self.entries.get_mut(shorter) {
                entry.handed_on += share;
                held += share * entry.direct();
            }
        }
        let entry = self.entries.entry(state.clone()).or_default();
        line.clone_into(&mut entry.line);
        entry.gross = entry.gross.plus(width);
        entry.cascades += held;
    }

    /// The width to a state with no particle on shell on the way.
    pub fn direct(&self, state: &State) -> f64 {
        self.entries.get(state).map_or(0.0, Entry::direct)
    }

    pub fn total(&self) -> f64 {
        self.entries.values().map(Entry::width).sum()
    }

    /// Each state with its line and its width.
    pub fn states(&self) -> impl Iterator<Item = (&State, &str, f64)> {
        let entries = self.entries.iter();
        entries.map(|(state, entry)| (state, entry.line.as_str(), entry.width()))
    }

    /// The lines of which longer states hold more than this width.
    pub fn handed_on(&self, least: f64) -> impl Iterator<Item = &str> {
        let entries = self.entries.values();
        entries
            .filter(move |entry| entry.handed_on * entry.direct() > least)
            .map(|entry| entry.line.as_str())
    }

    pub fn channels(&self) -> Vec<PartialWidth> {
        let channel = |entry: &Entry| PartialWidth {
            decay: entry.line.clone(),
            width_gev: entry.width(),
            error_gev: entry.gross.error * (1.0 - entry.handed_on).abs(),
            branching: 0.0,
        };
        self.entries.values().map(channel).collect()
    }
}
