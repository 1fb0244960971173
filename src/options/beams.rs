//! The options that describe the beams.

use super::caller::Caller;
use super::table::{Parsed, Value, choices, options};
use super::values::Share;
use amp_runtime::Result;
use amp_runtime::analysis::expression::{Dimension, Parser};

use amp_runtime::error::invalid;

use amp_runtime::physics::beams::{
    self, Beams, Beamstrahlung, Crossing, EVA, NAMES, PHOTON, Pdf, PhotonSpectrum, REST, is_hadron,
};
use amp_runtime::physics::parameters::Parameters;
use amp_runtime::physics::process::Process;
use amp_runtime::runs::scan::{in_gev, list_of};
use std::path::PathBuf;

/// Two numbers, in the order of the beams.
#[derive(Clone, Copy)]
struct Polarisation([f64; 2]);

impl Value for Polarisation {
    fn parse(text: &str) -> Parsed<Self> {
        let values = text
            .split(',')
            .map(|text| Ok(Share::parse(text)?.0))
            .collect::<Parsed<Vec<f64>>>()?;
        values
            .try_into()
            .map(Self)
            .map_err(|_| "expected two numbers, in the order of the beams, such as 0.3,-0.8".into())
    }
}

/// The energy of one beam.
#[derive(Clone, Copy)]
enum BeamEnergy {
    Moving(f64),
    Rest,
}

impl Value for [BeamEnergy; 2] {
    fn parse(text: &str) -> Parsed<Self> {
        let one = |text: &str| match text.trim() {
            word if word.eq_ignore_ascii_case(REST) => Ok(BeamEnergy::Rest),
            value => in_gev(value).map(BeamEnergy::Moving),
        };
        match text.split(',').collect::<Vec<_>>()[..] {
            [first, second] => Ok([one(first)?, one(second)?]),
            _ => Err(format!(
                "expected two energies, in the order of the beams, such as 7,4 or 160,{REST}"
            )),
        }
    }
}

/// One number for both beams, or a pair.
#[derive(Clone, Copy)]
struct Spread([f64; 2]);

impl Value for Spread {
    fn parse(text: &str) -> Parsed<Self> {
        let (first, second) = text.split_once(',').unwrap_or((text, text));
        Ok(Self([Share::parse(first)?.0, Share::parse(second)?.0]))
    }
}

#[derive(Clone)]
pub struct Energies {
    values: Vec<f64>,
    /// Whether they were given as a list or a range, however short.
    is_scan: bool,
}

/// Values and ranges, with commas between them.
impl Value for Energies {
    fn parse(text: &str) -> Parsed<Self> {
        Ok(Energies {
            values: list_of("energies", text, 0.0)?,
            is_scan: text.contains([',', ':']),
        })
    }
}

/// Two names or PDG codes.
impl Value for [i32; 2] {
    fn parse(text: &str) -> Parsed<Self> {
        let code = |word: &str| {
            let known = NAMES
                .iter()
                .find(|(name, _)| name.eq_ignore_ascii_case(word.trim()));
            known.map(|(_, code)| *code).or(word.trim().parse().ok())
        };
        let codes: Option<Vec<i32>> = text.split(',').map(code).collect();
        codes
            .and_then(|codes| codes.try_into().ok())
            .ok_or_else(|| {
                let names = NAMES.map(|(name, _)| name).join(", ");
                format!("expected two of {names}, such as e+,e-")
            })
    }
}

/// A number with a unit, as in a cut.
fn quantity(text: &str, dimension: Dimension) -> Parsed<f64> {
    let read = || -> Result<f64> {
        let mut parser = Parser::new(text)?;
        let value = parser.value(dimension)?;
        parser.finish().map(|()| value)
    };
    read().map_err(|error| error.to_string())
}

#[derive(Clone, Copy)]
struct Angle(f64);

impl Value for Angle {
    fn parse(text: &str) -> Parsed<Self> {
        quantity(text, Dimension::Angle).map(Self)
    }
}

#[derive(Clone, Copy)]
struct Virtuality(f64);

impl Value for Virtuality {
    fn parse(text: &str) -> Parsed<Self> {
        quantity(text, Dimension::EnergySquared).map(Self)
    }
}

choices! {
    enum Radiation {
        Collinear = "true" or "collinear",
        Yfs = "yfs",
        Off = "false",
    }
}

choices! {
    enum SpectrumForm {
        /// For a small virtuality
        Frixione = "frixione",
        /// WHIZARD's default
        Budnev = "budnev",
    }
}

options! {
    pub struct PolarisationOption {
        /// Longitudinal polarisation from -1 to 1, in the order of the beams, such as 0.3,-0.8
        #[key(alias = "polarization", value_name = "P1,P2", hyphens, heading = "Beams")]
        polarisation: Option<Polarisation>,
    }
}

impl PolarisationOption {
    pub fn given(&self) -> Option<[f64; 2]> {
        self.polarisation.map(|given| given.0)
    }
}

options! {
    pub struct BeamOptions under "Beams" {
        /// The centre-of-mass energy in GeV; xsec also takes a list (189,200) or a range
        /// (160:200:5, 160:2000:log20)
        #[key(value_name = "GEV", hyphens, overrides = "beam_energies")]
        sqrt_s: Option<Energies>,
        /// Unequal energies, in place of --sqrt-s; `rest` is a fixed target, as in 160,rest
        #[key(value_name = "E1,E2", hyphens)]
        beam_energies: Option<[BeamEnergy; 2]>,
        /// The beams of belle2, lep2, fcc-z, fcc-ww, fcc-zh, fcc-top, cepc-240, ilc-250, ilc-500,
        /// clic-380, clic-1500, clic-3000, muon-3000 or muon-10000; other options change them
        #[key(value_name = "NAME")]
        collider: Option<String>,
        /// Initial-state radiation along the beams; --isr=yfs gives any number of photons with their
        /// angles, and --isr=false turns off that of a collider
        #[key(bare = "true", value_name = "KIND", any_case)]
        isr: Option<Radiation>,
        /// The relative Gaussian energy spread, for both beams or for each, such as 0.185%
        #[key(value_name = "S1[,S2]", hyphens)]
        spread: Option<Spread>,
        /// The distribution of the beam energies: a CIRCE2 file, or GuineaPig's lumi.ee.out
        #[key(value_name = "FILE")]
        beamstrahlung: Option<PathBuf>,
        /// The machine's beams, such as p,p~ or e+,e-, where the process starts with a parton or a photon from one
        #[key(value_name = "B1,B2", hyphens)]
        beams: Option<[i32; 2]>,
        /// The parton densities: an LHAPDF 6 set in LHAPDF_DATA_PATH, its folder or its number; NAME/3 is a member.
        /// nn23lo1 is MadGraph's copy of the default set. eva is the W, the Z and the photon in a lepton
        /// [default: NNPDF23_lo_as_0130_qed, which is built in]
        #[key(value_name = "NAME|DIR")]
        pdf: Option<String>,
        /// The greatest virtuality of a photon from a lepton, in GeV² [default: 1]
        #[key(value_name = "GEV2", hyphens)]
        q2_max: Option<Virtuality>,
        /// The form of their spectrum [default: frixione]
        #[key(value_name = "FORM", any_case)]
        photon_spectrum: Option<SpectrumForm>,
        /// The full angle between the beams, in the x-z plane, such as '30 mrad' [default: none]
        #[key(value_name = "ANGLE", hyphens)]
        crossing_angle: Option<Angle>,
        polarisation: PolarisationOption,
    }
}

impl BeamOptions {
    /// Those of each energy. `fallback` is the √s if none is given.
    pub fn beams(
        &self,
        process: Process,
        parameters: &Parameters,
        fallback: Option<f64>,
        caller: &Caller,
    ) -> Result<Vec<Beams>> {
        let legs = beams::codes(&Beams::new(0.0), process)?;
        let particles = self.beams.map(|given| in_order(given, legs, caller));
        let preset = |name| beams::preset_in_order(name, process, particles.unwrap_or(legs));
        let collider = self.collider.as_deref().map(preset).transpose()?;
        let nominal = collider.as_ref().map(|beams| beams.energies);
        let mut beams = collider.unwrap_or(Beams::new(0.0));
        if let Some(kind) = self.isr {
            (beams.isr, beams.yfs) = (kind != Radiation::Off, kind == Radiation::Yfs);
        }
        beams.spread = self.spread.map_or(beams.spread, |given| given.0);
        beams.polarisation = self.polarisation.given().unwrap_or(beams.polarisation);
        beams.crossing_angle = self.crossing_angle.map_or(0.0, |given| given.0);
        beams.beamstrahlung = self
            .beamstrahlung
            .as_ref()
            .map(Beamstrahlung::read)
            .transpose()?;
        // With a file, the photons are those of its channels unless --beams says otherwise.
        let implied = beams.particles.filter(|_| beams.beamstrahlung.is_none());
        beams.particles = particles.or(implied).filter(|codes| *codes != legs);
        let for_photons =
            (self.q2_max.map(|_| "--q2-max")).or(self.photon_spectrum.map(|_| "--photon-spectrum"));
        beams.eva = self.pdf.as_deref() == Some(EVA);
        let set = self.pdf.as_deref().filter(|_| !beams.eva);
        beams.pdf = set.map(Pdf::open).transpose()?;
        let with_photons = beams
            .particles
            .filter(|codes| !beams.eva && !codes.iter().copied().any(is_hadron));
        if let (Some(option), None) = (for_photons, with_photons) {
            return Err(invalid(
                option,
                "it is for a process that starts with a photon from a lepton; name those, as in \
                 --beams e+,e-",
            ));
        }
        beams.q2_max = self.q2_max.map_or(beams.q2_max, |given| given.0);
        if let Some(SpectrumForm::Budnev) = self.photon_spectrum {
            beams.photon_spectrum = PhotonSpectrum::Budnev;
        }
        let at = |energies| {
            let mut beams = beams.clone();
            beams.energies = energies;
            beams
        };
        let all = self.energies(
            &beams,
            process,
            parameters,
            nominal.or(fallback.map(|sqrt_s| [sqrt_s / 2.0; 2])),
        )?;
        Ok(all.into_iter().map(at).collect())
    }

    /// In the laboratory. A √s is that of the collision, with a crossing angle too. Its beams have the
    /// ratio of the `fallback` energies, which are those of beams that meet head on.
    fn energies(
        &self,
        beams: &Beams,
        process: Process,
        parameters: &Parameters,
        fallback: Option<[f64; 2]>,
    ) -> Result<Vec<[f64; 2]>> {
        let crossing = Crossing::new(self.crossing_angle.map_or(0.0, |given| given.0));
        let boost = fallback.map_or(1.0, |[first, second]| (first / second).sqrt());
        let crossed = |head_on: [f64; 2]| head_on.map(|energy| crossing.beam_energy(energy));
        let at = |sqrt_s: &f64| crossed([sqrt_s / 2.0 * boost, sqrt_s / 2.0 / boost]);
        match (&self.sqrt_s, self.beam_energies, fallback) {
            (Some(energies), ..) => Ok(energies.values.iter().map(at).collect()),
            (None, Some(given), _) => {
                let masses = beams::masses(beams, process, parameters)?;
                Ok(vec![[0, 1].map(|beam| match given[beam] {
                    BeamEnergy::Moving(energy) => energy,
                    BeamEnergy::Rest => masses[beam],
                })])
            }
            (None, None, Some(energies)) => Ok(vec![crossed(energies)]),
            (None, None, None) => Err(invalid(
                "energy",
                "give --sqrt-s, --beam-energies or --collider",
            )),
        }
    }

    pub fn names_hadron(&self) -> bool {
        self.beams
            .is_some_and(|codes| codes.into_iter().any(is_hadron))
    }

    pub fn is_scan(&self) -> bool {
        self.sqrt_s
            .as_ref()
            .is_some_and(|energies| energies.is_scan)
    }
}

/// The beams in the order of the incoming legs, if only the other order fits those.
fn in_order(given: [i32; 2], legs: [i32; 2], caller: &Caller) -> [i32; 2] {
    let is_in_hadron = |pdg: i32| is_hadron(pdg) || matches!(pdg, -6..=6 | 21);
    let gives = |beam: i32, leg: i32| {
        [PHOTON, beam].contains(&leg)
            || beams::emits(beam, leg)
            || (is_hadron(beam) && is_in_hadron(leg))
    };
    let fits = |codes: [i32; 2]| (0..2).all(|beam| gives(codes[beam], legs[beam]));
    let reversed = [given[1], given[0]];
    if fits(given) || !fits(reversed) {
        return given;
    }
    let [first, second] = reversed.map(beams::name);
    let text = format!("the beams are {first},{second}, in the order of the process");
    caller.note(&text);
    reversed
}
