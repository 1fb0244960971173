//! The helicities that a particle is restricted to, as in `w+{0}`.

use amp_process::{Particle, Propagation, Spin};
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Polarisation {
    Left,
    Longitudinal,
    Right,
    Transverse,
}

impl Polarisation {
    /// From the text between the braces, in lower case.
    pub fn named(name: &str) -> Result<Self, String> {
        match name {
            "l" | "-" | "-1" => Ok(Self::Left),
            "0" => Ok(Self::Longitudinal),
            "r" | "+" | "+1" | "1" => Ok(Self::Right),
            "t" => Ok(Self::Transverse),
            _ => Err(format!(
                "`{{{name}}}` is no polarisation; those are {{L}}, {{R}}, {{T}} and {{0}}"
            )),
        }
    }

    pub fn helicities(self) -> &'static [i8] {
        match self {
            Self::Left => &[-1],
            Self::Longitudinal => &[0],
            Self::Right => &[1],
            Self::Transverse => &[-1, 1],
        }
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.helicities()
            .iter()
            .any(|helicity| other.helicities().contains(helicity))
    }

    pub fn check(self, particle: &Particle) -> Result<(), String> {
        let possible = match particle.spin {
            Spin::Scalar => "it has no spin",
            Spin::Fermion if particle.propagation != Propagation::Usual => {
                return Err(format!(
                    "`{}{self}`: a polarisation of a fermion with a custom propagator is not supported",
                    particle.name
                ));
            }
            Spin::Fermion if matches!(self, Self::Left | Self::Right) => return Ok(()),
            Spin::Fermion => "a fermion takes {L} or {R}",
            Spin::Vector if particle.massive || self != Self::Longitudinal => return Ok(()),
            Spin::Vector => "it has no mass",
            Spin::Tensor => {
                return Err(format!(
                    "`{}{self}`: a polarisation of spin 2 is not supported",
                    particle.name
                ));
            }
        };
        Err(format!(
            "`{}{self}` does not exist: {possible}",
            particle.name
        ))
    }
}

impl fmt::Display for Polarisation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["{L}", "{0}", "{R}", "{T}"][*self as usize])
    }
}
