//! The least mass at which quarks make hadrons.

/// In GeV, what each of d, u, s, c and b adds to the least mass of a string that Pythia 8.317 turns into hadrons.
/// These are halves of the masses at which it starts to accept q q̄.
const STRING_END_MASSES: [f64; 5] = [0.135, 0.135, 0.33, 1.52, 4.73];

/// Zero for any other particle.
pub fn string_end_mass(pdg: i32) -> f64 {
    let flavour = (pdg.unsigned_abs() as usize).wrapping_sub(1);
    STRING_END_MASSES.get(flavour).copied().unwrap_or(0.0)
}
