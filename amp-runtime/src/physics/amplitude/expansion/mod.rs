//! The squared matrix element as a polynomial of the second order, in the shifts δ of some parameters from their values.
//!
//! The amplitudes are expanded first, A = A₀ + Σ δᵢ Aᵢ + Σ δᵢ δⱼ Aᵢⱼ, and then multiplied. Where they are linear in N
//! parameters, N + 1 calls of the kernel so give all (N + 1)(N + 2)/2 terms of the square, exactly.
//!
//! `differences` finds the parameters at which to call the kernel, `shifted` calls it, and `expander` multiplies.
//! An `auto` width is a variable of its own there, for which its polynomial in the parameters is put in at the end.

mod differences;
mod expander;
mod polynomial;
mod rescale;
mod shifted;
mod variables;

pub use expander::{Expander, Terms};
pub use polynomial::{Monomial, monomials};
pub use variables::{Expansion, Order};
