//! A total width: the decays to two, three and four particles, one number after the other.
//!
//! `shares` says which diagrams count, `channels` integrates them, and the `ledger` adds them up.
//! Here are the widths of the daughters, which tell how near a threshold is.

use super::cascades::State;
use super::ledger::{Ledger, Part};
use super::shares::{Spectrum, nearness};
use super::{Compiler, Width};
use amp_codegen::Parent;
use amp_process::{Particle, ParticleId, Request};
use amp_runtime::error::list;
use amp_runtime::note::{Kind, Note};
use amp_runtime::physics::parameters::{
    Externals, Parameters, externals_of_masses, mass_of, width_of,
};
use amp_runtime::runs::run::Run;
use amp_runtime::{Error, Result};
use std::collections::BTreeMap;

/// Four-body decays join a total width only if the others give less than this share of the mass.
/// With couplings of the weak size they come to about 1e-6 of the mass, so less than 0.1 % is lost.
const FOUR_BODY_BELOW: f64 = 1e-3;
/// The reach of a threshold, in gap² / Σ m Γ. There the on-shell width is right to about 1 %, as
/// it is anywhere. For one W it ends 41 GeV above the threshold.
const REACH: f64 = 10.0;
/// A shorter one, for what changes little further out: 18 GeV for one W.
pub const SHORT_REACH: f64 = 2.0;
/// The three-body decays to a daughter have the full reach if they are this share of the width,
/// and less in proportion. Four-body decays take long, and change them by tens of percent.
const LARGE_SHARE: f64 = 0.1;
/// A daughter's width is computed only where it would matter if it were this share of its mass.
const WIDEST: f64 = 0.1;
/// A channel is remarked on from this share.
const NOTABLE: f64 = 0.01;

/// The decays of one particle, and of its daughters as far as it needs them.
pub struct Total<'a> {
    pub compiler: &'a Compiler,
    pub request: &'a Request,
    pub model: &'a Parent,
    pub particles: &'a [Particle],
    pub masses: Vec<f64>,
    pub parameters: &'a Parameters,
    pub run: &'a Run,
    /// By particle. That of an antiparticle is not kept.
    ledgers: BTreeMap<ParticleId, Ledger>,
    /// What the channels so far depend on.
    pub inputs: Externals,
}

/// A total width, with what the user should know of it.
pub struct Outcome {
    pub width: Width,
    pub notes: Vec<Note>,
    pub inputs: Externals,
    pub parts: Vec<Part>,
}

impl<'a> Total<'a> {
    pub fn new(
        compiler: &'a Compiler,
        request: &'a Request,
        model: &'a Parent,
        parameters: &'a Parameters,
        run: &'a Run,
    ) -> Self {
        let mass = |particle: &Particle| mass_of(parameters, particle);
        Self {
            compiler,
            request,
            model,
            particles: &model.particles,
            masses: model.particles.iter().map(mass).collect(),
            parameters,
            run,
            ledgers: BTreeMap::new(),
            inputs: Externals::new(),
        }
    }

    pub fn spectrum(&self, parent: ParticleId) -> Spectrum<'_> {
        Spectrum {
            particles: self.particles,
            masses: &self.masses,
            parent,
        }
    }

    /// All decays of the particle that is asked for.
    pub fn decays(&mut self) -> Result<Ledger> {
        let (parent, mut ledger) = (self.model.id, Ledger::default());
        self.extend(parent, &mut ledger, 3)?;
        if ledger.total() <= FOUR_BODY_BELOW * self.masses[parent] {
            self.extend(parent, &mut ledger, 4)?;
        }
        Ok(ledger)
    }

    pub fn compute(mut self) -> Result<Outcome> {
        let (parent, ledger) = (self.model.id, self.decays()?);
        let replaced: Vec<&str> = ledger.handed_on(NOTABLE * ledger.total()).collect();
        let note = format!(
            "the products of {} are taken off shell, and their decays are listed in their place",
            list(&replaced, "and")
        );
        let note = (!replaced.is_empty()).then(|| Note::new(Kind::Threshold, note));
        let warning = self.unfinished_threshold(parent, &ledger)?;
        // Any mass may open or close a channel.
        if let Some(ufo) = &self.model.ufo {
            self.inputs
                .extend(externals_of_masses(&ufo.formulas, self.particles.iter()));
        }
        Ok(Outcome {
            width: Width::new(ledger.channels(self.particles)).without_negligible(),
            notes: note.into_iter().chain(warning).collect(),
            inputs: self.inputs,
            parts: ledger.parts,
        })
    }

    /// Adds the decays to as many products, and to fewer.
    fn extend(&mut self, parent: ParticleId, ledger: &mut Ledger, products: usize) -> Result<()> {
        for count in (ledger.products + 1).max(2)..=products {
            self.find_thresholds(parent, ledger, count - 1)?;
            self.add_channels(parent, ledger, count)?;
            ledger.products = count;
        }
        Ok(())
    }

    /// Records the nearness of the states with this many products.
    fn find_thresholds(
        &mut self,
        parent: ParticleId,
        ledger: &mut Ledger,
        count: usize,
    ) -> Result<()> {
        let open: Vec<(State, f64)> = ledger
            .states()
            .filter(|(state, _, width)| state.len() == count && *width > 0.0)
            .map(|(state, _, width)| (state.clone(), width))
            .collect();
        let particles = self.particles;
        let share_with = |daughter: &ParticleId| {
            let is_alike = |id: &ParticleId| particles[*id].species == particles[*daughter].species;
            let with = open.iter().filter(|(state, _)| state.iter().any(is_alike));
            with.map(|(_, width)| width).sum::<f64>() / ledger.total()
        };
        let mut found = Vec::new();
        for (state, _) in &open {
            let unstable = state.iter().filter(|id| particles[**id].unstable);
            let share = unstable.map(share_with).fold(0.0, f64::max);
            let reach = match count {
                2 => REACH,
                _ => (REACH * share / LARGE_SHARE).clamp(SHORT_REACH, REACH),
            };
            found.push((state.clone(), self.nearness(parent, state, reach)?));
        }
        let near = found.into_iter().filter(|(_, nearness)| *nearness > 0.0);
        ledger.near.extend(near);
        Ok(())
    }

    /// Of a state to its threshold, from either side.
    pub fn nearness(&mut self, parent: ParticleId, state: &State, reach: f64) -> Result<f64> {
        let gap = self.spectrum(parent).gap(state);
        let mut breadth = 0.0;
        for id in state {
            let mass = self.masses[*id];
            let may_matter = gap * gap < reach * WIDEST * mass * mass;
            let width = match may_matter.then(|| self.width(parent, *id)) {
                // A vertex that is not supported refuses the total only if a channel needs it.
                None | Some(Err(Error::Invalid { .. })) => self.given_width(*id),
                Some(computed) => computed?,
            };
            breadth += mass * width;
        }
        Ok(nearness(gap, breadth, reach))
    }

    /// As a propagator has it.
    pub fn given_width(&self, id: ParticleId) -> f64 {
        let particle = &self.particles[id];
        if particle.unstable {
            width_of(self.parameters, particle)
        } else {
            0.0
        }
    }

    /// The width of a daughter: the given one, but at least that of its own decays.
    pub fn width(&mut self, parent: ParticleId, id: ParticleId) -> Result<f64> {
        if !self.particles[id].unstable {
            return Ok(0.0);
        }
        let width = self.given_width(id).max(self.ledger(id, 2)?.total());
        let is_lighter = self.masses[id] < self.masses[parent];
        if width == 0.0 && is_lighter && !self.particles[id].is_standard() {
            return Ok(self.ledger(id, 3)?.total());
        }
        Ok(width)
    }

    /// The width of a daughter to a state, with no particle on shell on the way.
    pub fn direct_width(&mut self, id: ParticleId, state: &State) -> Result<f64> {
        let mut state = state.clone();
        if self.particles[id].pdg < 0 {
            state
                .iter_mut()
                .for_each(|own| *own = self.particles[*own].anti);
            state.sort_unstable();
        }
        Ok(self.ledger(id, state.len())?.direct(&state))
    }

    /// That of a daughter or of its antiparticle, with the decays to at least this many products.
    fn ledger(&mut self, id: ParticleId, products: usize) -> Result<&Ledger> {
        let particle = &self.particles[id];
        let id = if particle.pdg < 0 { particle.anti } else { id };
        let mut ledger = self.ledgers.remove(&id).unwrap_or_default();
        self.extend(id, &mut ledger, products)?;
        self.ledgers.insert(id, ledger);
        Ok(&self.ledgers[&id])
    }

    /// Names a notable decay near its threshold whose products could not be taken off shell.
    fn unfinished_threshold(
        &mut self,
        parent: ParticleId,
        ledger: &Ledger,
    ) -> Result<Option<Note>> {
        let (mut first, mut sum) = (None, 0.0);
        for (state, line, width) in ledger.states() {
            if self.nearness(parent, state, SHORT_REACH)? == 0.0 {
                continue;
            }
            let mut is_resolved = false;
            for id in state {
                let width = self.width(parent, *id)?;
                is_resolved |= self.spectrum(parent).is_resolved(*id, width);
            }
            let cause = match state.len() {
                _ if !is_resolved => "they are too narrow for that",
                4 => "decays to five particles are not computed",
                _ => continue,
            };
            first.get_or_insert((line, cause));
            sum += width;
        }
        let first = first.filter(|_| sum > NOTABLE * ledger.total());
        Ok(first.map(|(line, cause)| {
            let text = format!(
                "the width may be much too low: {line} is so near its threshold that its products \
                 should be off shell, and {cause}"
            );
            Note::warning(Kind::Threshold, text)
        }))
    }
}
