//! Models that need no folder: MadGraph's `sm`, `loop_sm` and `heft` at tree level, written from their Feynman rules.
//!
//! The three share the files here, which test the switches `loops` and `heft`. Names, blocks and values are those
//! of MadGraph 3.5, so that its cards apply.

use std::collections::BTreeMap;
use std::path::Path;

const FILES: [(&str, &str); 6] = [
    ("particles.py", include_str!("particles.py")),
    ("parameters.py", include_str!("parameters.py")),
    ("couplings.py", include_str!("couplings.py")),
    ("lorentz.py", include_str!("lorentz.py")),
    ("vertices.py", include_str!("vertices.py")),
    ("coupling_orders.py", include_str!("coupling_orders.py")),
];

/// Entries of one block of a card, by their codes.
type Values = (&'static str, &'static [(u32, f64)]);

struct Restriction {
    name: &'static str,
    /// To the model's default.
    changes: &'static [Values],
}

pub struct Embedded {
    pub name: &'static str,
    /// Its `configuration.py`.
    switches: &'static str,
    /// Of its default restriction, to `DEFAULT`.
    changes: &'static [Values],
    /// Besides those in `SHARED`.
    restrictions: &'static [Restriction],
}

#[rustfmt::skip]
mod tables {
    use super::{Embedded, Restriction, Values};

    pub const DEFAULT: &[Values] = &[
        ("sminputs", &[(1, 132.507), (2, 1.16639e-5), (3, 0.118)]),
        ("wolfenstein", &[(1, 0.0), (2, 0.0), (3, 0.0), (4, 0.0)]),
        ("mass", &[(4, 0.0), (5, 4.7), (6, 173.0), (11, 0.0), (13, 0.0), (15, 1.777), (23, 91.188), (25, 125.0)]),
        ("yukawa", &[(4, 0.0), (5, 4.7), (6, 173.0), (11, 0.0), (13, 0.0), (15, 1.777)]),
        ("decay", &[(6, 1.4915), (15, 0.0), (23, 2.441_404), (24, 2.0476), (25, 6.382_339_34e-3)]),
    ];

    const MIXING: Values = ("wolfenstein", &[(1, 0.2253), (2, 0.808), (3, 0.132), (4, 0.341)]);
    const NO_B_OR_TAU: &[(u32, f64)] = &[(5, 0.0), (15, 0.0)];
    const LEPTONS: &[(u32, f64)] = &[(11, 5.11e-4), (13, 0.10566)];
    const NO_WIDTHS: Values = ("decay", &[(6, 0.0), (23, 0.0), (24, 0.0), (25, 0.0)]);
    const LIGHT_HIGGS: Values = ("mass", &[(25, 120.0)]);
    const RUNNING_YUKAWAS: Values = ("yukawa", &[(5, 4.2), (6, 164.5)]);
    const OTHER_QUARKS: &[(u32, f64)] = &[(5, 4.62), (6, 174.3)];

    const fn with(name: &'static str, changes: &'static [Values]) -> Restriction {
        Restriction { name, changes }
    }

    pub const SHARED: &[Restriction] = &[
        with("default", &[]),
        with("ckm", &[MIXING]),
        with("no_b_mass", &[("mass", &[(5, 0.0)]), ("yukawa", &[(5, 0.0)])]),
        with("no_tau_mass", &[("mass", &[(15, 0.0)]), ("yukawa", &[(15, 0.0)])]),
        with("no_masses", &[("mass", NO_B_OR_TAU), ("yukawa", NO_B_OR_TAU)]),
        with("zeromass_ckm", &[("mass", NO_B_OR_TAU), ("yukawa", NO_B_OR_TAU), MIXING]),
    ];
    const C_MASS: Restriction = with("c_mass", &[("mass", &[(4, 1.55)]), ("yukawa", &[(4, 1.55)])]);
    const LEPTON_MASSES: Restriction =
        with("lepton_masses", &[("mass", LEPTONS), ("yukawa", LEPTONS), ("decay", &[(15, 2.27e-12)])]);

    pub static MODELS: [Embedded; 3] = [
        Embedded {
            name: "mg5_sm",
            switches: "loops = False; heft = False",
            changes: &[],
            restrictions: &[C_MASS, LEPTON_MASSES, with("no_widths", &[NO_WIDTHS, LIGHT_HIGGS, RUNNING_YUKAWAS])],
        },
        Embedded {
            name: "mg5_loop_sm",
            switches: "loops = True; heft = False",
            changes: &[("loop", &[(1, 91.188)])],
            restrictions: &[
                C_MASS,
                LEPTON_MASSES,
                with("no_widths", &[NO_WIDTHS]),
                with("test", &[NO_WIDTHS, LIGHT_HIGGS, ("yukawa", &[(5, 0.0), (6, 0.0)])]),
                with("parallel_test", &[
                    NO_WIDTHS, LIGHT_HIGGS, ("sminputs", &[(1, 132.506_98)]), ("mass", OTHER_QUARKS), ("yukawa", OTHER_QUARKS),
                ]),
            ],
        },
        Embedded {
            name: "mg5_heft",
            switches: "loops = False; heft = True",
            changes: &[RUNNING_YUKAWAS, ("mass", &[(9_000_006, 125.0001)]), ("decay", &[(9_000_006, 6.382_339_34e-3)])],
            restrictions: &[],
        },
    ];
}

impl Embedded {
    pub fn names() -> impl Iterator<Item = &'static str> {
        tables::MODELS.iter().map(|model| model.name)
    }

    /// The one of this name, in any letter case. A folder of that name is `./NAME`.
    pub fn named(name: impl AsRef<Path>) -> Option<&'static Self> {
        let name = name.as_ref().to_str()?.trim();
        (tables::MODELS.iter()).find(|model| model.name.eq_ignore_ascii_case(name))
    }

    /// The text of one of its files, which is empty if it has no such file.
    pub fn text(&self, file: &str) -> &'static str {
        let mut all = FILES
            .into_iter()
            .chain([("configuration.py", self.switches)]);
        all.find(|(name, _)| *name == file).unwrap_or_default().1
    }

    fn all_restrictions(&self) -> impl Iterator<Item = &Restriction> {
        tables::SHARED.iter().chain(self.restrictions)
    }

    pub fn restrictions(&self) -> Vec<String> {
        self.all_restrictions().map(|own| own.name.into()).collect()
    }

    /// That of one of its restrictions, in the SLHA format.
    pub fn card(&self, restriction: &str) -> String {
        let own = self
            .all_restrictions()
            .filter(|own| own.name == restriction);
        let layers = [tables::DEFAULT, self.changes].into_iter();
        let mut blocks: BTreeMap<&str, BTreeMap<u32, f64>> = BTreeMap::new();
        for (block, values) in layers.chain(own.map(|own| own.changes)).flatten() {
            blocks
                .entry(block)
                .or_default()
                .extend(values.iter().copied());
        }
        let mut text = String::new();
        for (block, values) in blocks {
            let start = if block == "decay" {
                "DECAY"
            } else {
                text += &format!("BLOCK {block}\n");
                ""
            };
            text.extend(
                values
                    .iter()
                    .map(|(code, value)| format!("{start} {code} {value:e}\n")),
            );
        }
        text
    }
}
