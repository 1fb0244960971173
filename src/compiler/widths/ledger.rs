//! The partial widths of one particle, with nothing counted twice.
//!
//! The width of a longer final state holds its cascades, Γ(X → A R) Γ(R → c d) / Γ_R. These are
//! taken out of the channel X → A R. Where all decays of R are counted so, nothing of it is left.

use super::PartialWidth;
use super::cascades::State;
use amp_process::{Line, Particle};
use amp_runtime::physics::parameters::Parameters;
use amp_runtime::physics::process::{Loaded, Process};
use amp_runtime::runs::integration::Estimate;
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Default)]
struct Entry {
    line: String,
    /// With the cascades in it.
    gross: Estimate,
    /// The part of that which is cascades.
    cascades: f64,
    /// The share of the rest that longer states hold as their cascades.
    handed_on: f64,
    /// All that count, in any of its layers.
    diagrams: Vec<Vec<Line>>,
    /// Whether its width is other than that of those, with the widths of the parameters in their propagators.
    is_mixed: bool,
}

/// A channel of the finished ledger.
pub struct Row<'a> {
    pub line: &'a str,
    pub state: &'a State,
    pub width: f64,
    pub diagrams: &'a [Vec<Line>],
    /// Whether its width is other than that of these diagrams in a process.
    pub is_mixed: bool,
}

/// One of the integrals that the widths are made of.
pub struct Part {
    pub process: Process,
    /// Keeps its kernel.
    pub _owner: Arc<Loaded>,
    /// With the widths that its propagators have.
    pub parameters: Parameters,
    pub state: State,
    /// What the integral counts, and their product.
    pub weight: f64,
    pub width: Estimate,
    /// Each is a shorter state, and the share of its width that this holds.
    pub cascades: Vec<(State, f64)>,
    /// The sum of those.
    pub held: f64,
}

#[derive(Default)]
pub struct Ledger {
    entries: BTreeMap<State, Entry>,
    /// The most products of the decays that were looked for.
    pub products: usize,
    /// The nearness of the states that are near their thresholds.
    pub near: BTreeMap<State, f64>,
    pub parts: Vec<Part>,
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
    /// Each of `cascades` is a shorter state, and the share of its width that `width` holds. Returns
    /// their sum.
    pub fn add(
        &mut self,
        line: &str,
        state: &State,
        width: Estimate,
        cascades: &[(State, f64)],
    ) -> f64 {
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
        held
    }

    /// Records the diagrams of a layer that was added. It `is_plain` if it counts in full, with the widths of the parameters.
    pub fn add_diagrams(&mut self, state: &State, diagrams: &[Vec<Line>], is_plain: bool) {
        let entry = self.entries.entry(state.clone()).or_default();
        entry.is_mixed |= !is_plain;
        if diagrams.len() > entry.diagrams.len() {
            entry.diagrams = diagrams.to_vec();
        }
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.entries.iter().map(|(state, entry)| Row {
            line: &entry.line,
            state,
            width: entry.width(),
            diagrams: &entry.diagrams,
            is_mixed: entry.is_mixed || entry.handed_on != 0.0,
        })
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

    pub fn channels(&self, particles: &[Particle]) -> Vec<PartialWidth> {
        let channel = |(state, entry): (&State, &Entry)| PartialWidth {
            products: state.iter().map(|id| particles[*id].pdg).collect(),
            decay: entry.line.clone(),
            width_gev: entry.width(),
            error_gev: entry.gross.error * (1.0 - entry.handed_on).abs(),
            branching: 0.0,
        };
        self.entries.iter().map(channel).collect()
    }
}
