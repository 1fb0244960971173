//! A HepMC3 file of showered events.

use super::hepmc::{HepMc, ShoweredParticle};
use super::line::Text;
use super::sink::Sink;
use super::{Format, Header, by_ending};
use crate::error::{Result, invalid};
use crate::runs::events::{Census, Event};
use crate::runs::storage;
use std::path::Path;

pub struct ShoweredFile {
    sink: Sink,
    head: String,
    /// That of the Les Houches file, with the cross section of the events that were kept so far.
    header: Header,
    /// Of all events, and its error.
    sigma_fb: [f64; 2],
    census: Census,
    /// The sum of the weights that were dropped.
    lost: f64,
    text: Text,
}

impl ShoweredFile {
    pub fn check_free(path: &Path, replace: bool) -> Result<()> {
        if by_ending(path)
            .ok()
            .is_none_or(|ending| ending.format.is_for_pythia())
        {
            return Err(invalid(
                path.display(),
                "a file of showered events ends in .hepmc or .hepmc.gz",
            ));
        }
        storage::check_free(path, replace)
    }

    /// `settings` are those that Pythia has besides its card.
    pub fn open(path: &Path, header: &Header, settings: &str) -> Result<Self> {
        let mut sink = Sink::open(path, by_ending(path)?.packing, 1, 0, Default::default())?;
        let head = HepMc::showered_header(header, settings);
        sink.start(&head).inspect_err(|_| sink.discard())?;
        Ok(Self {
            sink,
            head,
            header: header.clone(),
            sigma_fb: [header.result.sigma_fb, header.result.error_fb],
            census: Census::default(),
            lost: 0.0,
            text: Text::with_capacity(0),
        })
    }

    pub fn events(&self) -> u64 {
        self.census.events
    }

    /// Of the cross section.
    pub fn kept_share(&self) -> f64 {
        let kept = self.census.nominal.sum;
        // Weights of both signs may cancel.
        Some(kept / (kept + self.lost))
            .filter(|share| share.is_finite())
            .unwrap_or(1.0)
    }

    pub fn lose(&mut self, weight: f64) {
        self.lost += weight;
    }

    pub fn add(&mut self, event: &Event, particles: &[ShoweredParticle]) -> Result<()> {
        let number = self.census.events;
        self.census.add_weights(event.weight, &event.other_weights);
        let share = self.kept_share();
        [self.header.result.sigma_fb, self.header.result.error_fb] =
            self.sigma_fb.map(|value| share * value);
        self.text.bytes.clear();
        HepMc::showered_event(&mut self.text, &self.header, event, particles);
        let so_far = HepMc.so_far(&self.header, &self.census);
        HepMc.place(&self.text.bytes, number, &so_far, &mut self.sink.text);
        if self.sink.is_full() {
            self.sink.cut()?;
        }
        Ok(())
    }

    pub fn finish(&mut self) -> Result<()> {
        self.sink.text.extend(HepMc.footer().as_bytes());
        self.sink.finish(&self.head)?.commit()
    }

    pub fn discard(&self) {
        self.sink.discard();
    }
}
