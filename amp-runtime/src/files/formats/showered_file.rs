//! A HepMC3 file of showered events.

use super::hepmc::{HepMc, ShoweredParticle};
use super::line::Text;
use super::sink::Sink;
use super::{Format, Header, by_ending};
use crate::error::{Result, invalid};
use crate::runs::events::{Census, Event};
use crate::runs::integration::Estimate;
use crate::runs::storage;
use std::path::Path;

pub struct ShoweredFile {
    sink: Sink,
    head: String,
    /// That of the Les Houches file, with the cross section of the events that were kept so far.
    header: Header,
    /// Of all events.
    hard: Estimate,
    census: Census,
    /// Of the events so far: their weights in the Les Houches file, and as the one further weight those after the shower.
    taken: Census,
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
            hard: Estimate {
                value: header.result.sigma_fb,
                error: header.result.error_fb,
            },
            census: Census::default(),
            taken: Census::default(),
            text: Text::with_capacity(0),
        })
    }

    pub fn events(&self) -> u64 {
        self.census.events
    }

    /// That of the events in the file.
    pub fn cross_section(&self) -> Estimate {
        // Weights of both signs may cancel.
        let share = self.taken.ratios().find(|share| share.value.is_finite());
        share.map_or(self.hard, |share| Estimate {
            value: share.value * self.hard.value,
            error: (share.value * self.hard.error).hypot(share.error * self.hard.value),
        })
    }

    pub fn lose(&mut self, weight: f64) {
        self.taken.add_weights(weight, &[0.0]);
    }

    /// With all weights of the event multiplied by `factor`.
    pub fn add(
        &mut self,
        mut event: Event,
        factor: f64,
        particles: &[ShoweredParticle],
    ) -> Result<()> {
        let number = self.census.events;
        self.taken
            .add_weights(event.weight, &[factor * event.weight]);
        event.scale_weights(factor);
        self.census.add_weights(event.weight, &event.other_weights);
        let Estimate { value, error } = self.cross_section();
        (self.header.result.sigma_fb, self.header.result.error_fb) = (value, error);
        self.text.bytes.clear();
        HepMc::showered_event(&mut self.text, &self.header, &event, particles);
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
