//! A file of beam energies, and which of its tables fits a run.

use super::spectrum::{Cells, Spectrum};
use super::{ELECTRON, PHOTON, name};
use crate::error::{Error, Result, invalid};
use crate::note::{Kind, Note};
use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

/// A grid serves within this many GeV of its √s, as in CIRCE2 itself.
const GRID_TOLERANCE: f64 = 1.0;
/// A list names no energy. Its peak must be within this share of the nominal one.
const LIST_TOLERANCE: f64 = 0.02;
/// The share of a list that is taken to lie above its peak.
const ABOVE_PEAK: f64 = 0.1;

/// The collisions of one pair of particles.
pub struct Channel {
    pub particles: [i32; 2],
    /// In any unit that is the same for all channels of the design.
    pub luminosity: f64,
    /// In fractions of the nominal energies.
    pub cells: Arc<Cells>,
}

/// One machine at one energy.
pub struct Design {
    pub name: String,
    pub sqrt_s: f64,
    /// Whether its channels are for single helicities.
    pub has_helicities: bool,
    pub channels: Vec<Channel>,
}

pub enum Tables {
    /// Of CIRCE2.
    Grids(Vec<Design>),
    /// GuineaPig's collisions of an electron and a positron, in GeV, and the number of others.
    List { cells: Arc<Cells>, others: usize },
}

/// The distribution of the two beam energies, from a CIRCE2 file or GuineaPig's `lumi.ee.out`.
#[derive(Clone)]
pub struct Beamstrahlung {
    pub(crate) path: PathBuf,
    /// Of the text.
    pub(crate) checksum: u32,
    pub(crate) tables: Arc<Tables>,
}

impl PartialEq for Beamstrahlung {
    fn eq(&self, other: &Self) -> bool {
        self.checksum == other.checksum
    }
}

impl fmt::Debug for Beamstrahlung {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Beamstrahlung({:?})", self.path)
    }
}

fn names([first, second]: [i32; 2]) -> String {
    format!("{} {}", name(first), name(second))
}

impl Design {
    fn channel(&self, particles: [i32; 2]) -> Option<&Channel> {
        self.channels
            .iter()
            .find(|channel| channel.particles == particles)
    }

    /// The grids that come with CIRCE2 call the second beam an electron where it meets a photon,
    /// though it is the positron in their other channels.
    fn mislabelled_channel(&self, particles: [i32; 2]) -> Option<&Channel> {
        let has_positron_beam = self.channel([ELECTRON, -ELECTRON]).is_some()
            && self.channel([ELECTRON, ELECTRON]).is_none();
        self.channel([PHOTON, ELECTRON])
            .filter(|_| has_positron_beam && particles == [PHOTON, -ELECTRON])
    }
}

impl Beamstrahlung {
    fn error(&self, message: impl fmt::Display) -> Error {
        invalid(self.path.display(), message)
    }

    /// For beams of these particles and nominal energies, in the order of the process.
    pub(crate) fn spectrum(&self, particles: [i32; 2], energies: [f64; 2]) -> Result<Spectrum> {
        // The file has a lepton before a photon, and that before an antilepton.
        let rank = |pdg: i32| if pdg == PHOTON { 0 } else { -pdg.signum() };
        let is_swapped = rank(particles[0]) > rank(particles[1]);
        let (mut particles, mut energies) = (particles, energies);
        if is_swapped {
            particles.reverse();
            energies.reverse();
        }
        match &*self.tables {
            Tables::Grids(designs) => {
                let design = self.design(designs, 2.0 * (energies[0] * energies[1]).sqrt())?;
                self.of_design(design, particles, is_swapped)
            }
            Tables::List { cells, others } => {
                if particles != [ELECTRON, -ELECTRON] {
                    return Err(self.error(format!(
                        "it has no channel for {}: a list of GuineaPig's is for e- e+",
                        names(particles)
                    )));
                }
                self.check_peaks(cells, energies)?;
                let mut spectrum = Spectrum::new(cells.clone(), is_swapped, energies);
                spectrum.notes.extend((*others > 0).then(|| {
                    let text = format!(
                        "{others} collisions in the beamstrahlung file are left out: their \
                         negative energies mark particles of the opposite charge"
                    );
                    Note::new(Kind::Spectrum, text)
                }));
                Ok(spectrum)
            }
        }
    }

    fn design<'a>(&self, designs: &'a [Design], sqrt_s: f64) -> Result<&'a Design> {
        let is_near = |design: &&Design| (design.sqrt_s - sqrt_s).abs() <= GRID_TOLERANCE;
        let near: Vec<&Design> = designs.iter().filter(is_near).collect();
        let described = |design: &Design| format!("{} GeV (`{}`)", design.sqrt_s, design.name);
        match near[..] {
            [design] if design.has_helicities => Err(self.error(
                "its channels are for single helicities, and only averaged ones can be used",
            )),
            [design] => Ok(design),
            [] => {
                let all: Vec<String> = designs.iter().map(described).collect();
                let (all, sqrt_s) = (all.join(" and "), sqrt_s as f32);
                Err(self.error(format!(
                    "it is for √s = {all}, and the run has {sqrt_s} GeV"
                )))
            }
            [first, second, ..] => Err(self.error(format!(
                "it has designs for both {} and {}; keep only one of them in the file",
                described(first),
                described(second)
            ))),
        }
    }

    /// `particles` are in the order of the file.
    fn of_design(
        &self,
        design: &Design,
        particles: [i32; 2],
        is_swapped: bool,
    ) -> Result<Spectrum> {
        let usual = design
            .channel(particles)
            .or(design.mislabelled_channel(particles));
        // Only a lepton and its antiparticle are sure to be the same two beams in either order.
        let reversed = design
            .channel([particles[1], particles[0]])
            .filter(|_| particles[0] == -particles[1]);
        let Some(channel) = usual.or(reversed) else {
            let all: Vec<String> = design
                .channels
                .iter()
                .map(|own| names(own.particles))
                .collect();
            let (wanted, all) = (names(particles), all.join(", "));
            return Err(self.error(format!("it has no channel for {wanted}, only for {all}")));
        };
        let mut spectrum = Spectrum::new(
            channel.cells.clone(),
            is_swapped != usual.is_none(),
            [1.0; 2],
        );
        let first = &design.channels[0];
        if channel.particles != first.particles {
            let text = format!(
                "the cross section is for the luminosity of the file's channel {}, which is {:.4} \
                 times that of {}",
                names(channel.particles),
                channel.luminosity / first.luminosity,
                names(first.particles)
            );
            spectrum.notes.push(Note::new(Kind::Spectrum, text));
        }
        Ok(spectrum)
    }

    /// Some collision must come up to a nominal energy, and few of either beam may lie far above.
    fn check_peaks(&self, cells: &Cells, energies: [f64; 2]) -> Result<()> {
        let sorted = [0, 1].map(|beam| {
            let mut own: Vec<f64> = cells.tops().map(|pair| pair[beam]).collect();
            own.sort_by(|a, b| b.total_cmp(a));
            own
        });
        let peaks = [0, 1].map(|k| sorted[k][(ABOVE_PEAK * sorted[k].len() as f64) as usize]);
        let is_reached = (0..2).any(|k| sorted[k][0] >= (1.0 - LIST_TOLERANCE) * energies[k]);
        let is_exceeded = (0..2).any(|k| peaks[k] > (1.0 + LIST_TOLERANCE) * energies[k]);
        if is_reached && !is_exceeded {
            return Ok(());
        }
        Err(self.error(format!(
            "it is for beams of about {:.1} and {:.1} GeV, and the run has {} and {} GeV",
            peaks[0], peaks[1], energies[0] as f32, energies[1] as f32
        )))
    }
}
