//! The particles of the Standard Model, which the syntax knows by their numbers too.

use super::Spin;

#[derive(Clone, Copy, PartialEq)]
pub enum Pole {
    Massless,
    Stable,
    Unstable,
}

#[derive(Clone, Copy)]
pub struct Row {
    pub species: &'static str,
    pub name: &'static str,
    /// Empty if it is its own antiparticle.
    pub anti: &'static str,
    pub pdg: i32,
    pub spin: Spin,
    /// In thirds.
    pub charge: i32,
    pub colour: i32,
    pub pole: Pole,
}

/// The fermions come first, in doublets with the lower isospin in front.
pub const FERMIONS: usize = 12;

#[rustfmt::skip]
pub const PARTICLES: [Row; 17] = {
    use Pole::{Massless, Stable, Unstable};
    use Spin::{Fermion, Scalar, Vector};
    [
        Row { species: "e",  name: "e-",  anti: "e+",  pdg: 11, spin: Fermion, charge: -3, colour: 1, pole: Stable },
        Row { species: "ve", name: "ve",  anti: "ve~", pdg: 12, spin: Fermion, charge:  0, colour: 1, pole: Massless },
        Row { species: "mu", name: "mu-", anti: "mu+", pdg: 13, spin: Fermion, charge: -3, colour: 1, pole: Stable },
        Row { species: "vm", name: "vm",  anti: "vm~", pdg: 14, spin: Fermion, charge:  0, colour: 1, pole: Massless },
        Row { species: "ta", name: "ta-", anti: "ta+", pdg: 15, spin: Fermion, charge: -3, colour: 1, pole: Stable },
        Row { species: "vt", name: "vt",  anti: "vt~", pdg: 16, spin: Fermion, charge:  0, colour: 1, pole: Massless },
        Row { species: "d",  name: "d",   anti: "d~",  pdg:  1, spin: Fermion, charge: -1, colour: 3, pole: Stable },
        Row { species: "u",  name: "u",   anti: "u~",  pdg:  2, spin: Fermion, charge:  2, colour: 3, pole: Stable },
        Row { species: "s",  name: "s",   anti: "s~",  pdg:  3, spin: Fermion, charge: -1, colour: 3, pole: Stable },
        Row { species: "c",  name: "c",   anti: "c~",  pdg:  4, spin: Fermion, charge:  2, colour: 3, pole: Stable },
        Row { species: "b",  name: "b",   anti: "b~",  pdg:  5, spin: Fermion, charge: -1, colour: 3, pole: Stable },
        Row { species: "t",  name: "t",   anti: "t~",  pdg:  6, spin: Fermion, charge:  2, colour: 3, pole: Unstable },
        Row { species: "w",  name: "w+",  anti: "w-",  pdg: 24, spin: Vector,  charge:  3, colour: 1, pole: Unstable },
        Row { species: "a",  name: "a",   anti: "",    pdg: 22, spin: Vector,  charge:  0, colour: 1, pole: Massless },
        Row { species: "z",  name: "z",   anti: "",    pdg: 23, spin: Vector,  charge:  0, colour: 1, pole: Unstable },
        Row { species: "h",  name: "h",   anti: "",    pdg: 25, spin: Scalar,  charge:  0, colour: 1, pole: Unstable },
        Row { species: "g",  name: "g",   anti: "",    pdg: 21, spin: Vector,  charge:  0, colour: 8, pole: Massless },
    ]
};

/// The name of a particle of the Standard Model.
pub fn standard_name(code: i32) -> Option<&'static str> {
    let Row { name, anti, .. } = PARTICLES[standard_rank(code)?];
    Some(if code > 0 { name } else { anti }).filter(|name| !name.is_empty())
}

/// The place of a particle or antiparticle of the Standard Model in its list.
pub fn standard_rank(code: i32) -> Option<usize> {
    PARTICLES
        .iter()
        .position(|row| row.pdg.unsigned_abs() == code.unsigned_abs())
}
