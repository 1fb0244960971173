//! How widths enter an amplitude.

/// docs/physics.md gives the propagators of each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum WidthScheme {
    #[default]
    Fixed,
    Complex,
    Running,
    Timelike,
}

const SCHEMES: [(&str, WidthScheme); 4] = [
    ("fixed", WidthScheme::Fixed),
    ("complex", WidthScheme::Complex),
    ("running", WidthScheme::Running),
    ("timelike", WidthScheme::Timelike),
];

impl WidthScheme {
    pub fn with_real_couplings(self) -> Self {
        if self == Self::Complex {
            Self::Fixed
        } else {
            self
        }
    }

    /// Whether the width is part of M², and so in spacelike lines and in numerators too.
    pub fn has_complex_poles(self) -> bool {
        matches!(self, Self::Fixed | Self::Complex)
    }

    pub fn named(name: &str) -> Option<Self> {
        let found = SCHEMES.iter().find(|(known, _)| *known == name);
        found.map(|(_, scheme)| *scheme)
    }

    pub fn name(self) -> &'static str {
        SCHEMES
            .iter()
            .find(|(_, scheme)| *scheme == self)
            .map_or("", |(name, _)| name)
    }
}
