//! The equivalent photons of a lepton of mass m and energy E, of which each takes the share x:
//!
//! ```text
//! dN = (α/2π) dx/x dQ²/Q² [1 + (1 - x)² - 2 (1 - x) Q²_min / Q²],    Q²_min = m² x² / (1 - x)
//! ```
//!
//! That is the form of Frixione, Mangano, Nason and Ridolfi, hep-ph/9310350. Budnev, Ginzburg,
//! Meledin and Serbo, Phys. Rept. 15 (1975) 181, have a further term in the bracket,
//! -2 (1 - x/2)² Q² / (Q² + x² E²), and the kinematic limit Q² < 4 (1 - x) E².

use crate::lanes::math::{ln, max, min};
use crate::physics::kinematics::TINY;

/// The form of the spectrum of the photons from a lepton beam.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PhotonSpectrum {
    /// That of Frixione, Mangano, Nason and Ridolfi, for a small virtuality.
    #[default]
    Frixione,
    /// That of Budnev, Ginzburg, Meledin and Serbo, which is WHIZARD's default. It dies away where
    /// the virtuality exceeds the squared energy of the photon.
    Budnev,
}

impl PhotonSpectrum {
    /// As an option has it, unless it is the default.
    pub(crate) fn chosen_name(self) -> Option<&'static str> {
        (self == Self::Budnev).then_some("budnev")
    }
}

/// A lepton that gives a photon. It keeps `rest` = 1 - x of its energy.
#[derive(Clone, Copy)]
pub struct PhotonSource {
    pub form: PhotonSpectrum,
    pub mass: f64,
    pub energy: f64,
    pub q2_max: f64,
}

impl PhotonSource {
    /// The least Q², and ln(Q²_max / Q²_min).
    #[inline(always)]
    pub fn range(self, x: f64, rest: f64) -> (f64, f64) {
        let least = self.mass * self.mass * x * x / max(rest, TINY);
        let most = match self.form {
            PhotonSpectrum::Frixione => self.q2_max,
            PhotonSpectrum::Budnev => min(self.q2_max, 4.0 * rest * self.energy * self.energy),
        };
        (least, max(ln(max(most, TINY) / least), 0.0))
    }

    /// The bracket at Q² = `ratio` × `least`.
    #[inline(always)]
    pub fn bracket(self, x: f64, rest: f64, least: f64, ratio: f64) -> f64 {
        let small_virtuality = 1.0 + rest * rest - 2.0 * rest / ratio;
        let (q2, photon, mean) = (ratio * least, x * self.energy, 1.0 - 0.5 * x);
        match self.form {
            PhotonSpectrum::Frixione => small_virtuality,
            PhotonSpectrum::Budnev => max(
                small_virtuality - 2.0 * mean * mean * q2 / (q2 + photon * photon),
                0.0,
            ),
        }
    }

    /// The integral of the bracket over ln Q², by midpoints, to about a per cent.
    pub fn integral(self, x: f64, rest: f64) -> f64 {
        const STEPS: u32 = 32;
        let (least, length) = self.range(x, rest);
        let step = length / f64::from(STEPS);
        let at = |k: u32| self.bracket(x, rest, least, (step * (f64::from(k) + 0.5)).exp());
        step * (0..STEPS).map(at).sum::<f64>()
    }
}
