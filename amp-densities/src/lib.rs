//! Parton densities and their strong coupling, from sets in the format of LHAPDF 6 (arXiv:1412.7420).
//!
//! ```
//! let proton = amp_densities::Set::open(amp_densities::DEFAULT)?.member(0)?;
//! let gluon = proton.xf(21, 0.1, 173.0);
//! assert!((gluon - 0.830098).abs() < 1e-6);
//! # Ok::<(), amp_densities::Error>(())
//! ```
//!
//! Scales are in GeV, and densities are x f(x, Q). No digit depends on the processor or on the system's mathematical library.

mod axis;
mod column;
mod coupling;
mod error;
mod extrapolation;
mod grid;
mod info;
mod member;
mod numbers;
mod partons;
mod running;
mod search;
mod set;
mod source;
mod two_loops;
mod uncertainty;

pub use column::WIDTH;
pub use error::Error;
pub use member::Member;
pub use partons::{PARTONS, slot};
pub use set::Set;
pub use source::{DEFAULT, NN23LO1};
pub use two_loops::TwoLoops;
pub use uncertainty::{ErrorType, Uncertainty};
