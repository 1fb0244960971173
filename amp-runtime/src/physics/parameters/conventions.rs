//! The choices in reading what the user asked for that the user has no key for.

/// How presets, cards and assignments are understood.
#[derive(Clone, Copy, Debug)]
pub struct Conventions {
    /// The preset that `pdg` stands for, and that fills in what a file leaves out.
    pub default_preset: &'static str,
    /// Keys that presets do not give.
    pub left_out: &'static [&'static str],
    /// Whether each value stands for itself: setting `gf` or `alpha_inv` does not change what is derived, and a
    /// card gives masses, widths and couplings at a fixed width, with no G_F and no Yukawa masses.
    pub is_literal: bool,
    /// Whether the cards beside the restriction of a UFO model replace its defaults.
    pub takes_default_cards: bool,
}

impl Conventions {
    /// Nothing follows from G_F. So a model can have a `gf` of its own.
    pub const LITERAL: Self = Self {
        default_preset: "pdg-tree",
        left_out: &["yukawa.u", "yukawa.d", "yukawa.s"],
        is_literal: true,
        takes_default_cards: false,
    };
}

impl Default for Conventions {
    fn default() -> Self {
        Self {
            default_preset: "pdg",
            left_out: &[],
            is_literal: false,
            takes_default_cards: true,
        }
    }
}
