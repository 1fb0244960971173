//! An event generator for particle colliders that compiles scattering processes to SIMD code.
//!
//! [`process!`] declares a process, and a [`Compiler`] makes one from text at run time.
//! [`MatrixElement`] evaluates it at given points, a [`Setup`] integrates it and
//! makes events, and [`results`] has scans, files, merging and plots. A [`Finder`] knows processes by
//! name, and [`main`] gives them the whole command line.
//!
//! ```
//! use weylamp::{Run, Sample, Setup, process};
//!
//! process! { pub MuonsPhoton: "e+ e- > mu+ mu- a"; }
//!
//! let mut setup = Setup::new(MuonsPhoton, 240.0);
//! setup.cuts.push("pt(a) > 10".parse()?);
//! let mut run = Run::default();
//! run.precision = 1e-2;
//!
//! let events = setup.events(&Sample::new(100), &run)?;
//! println!("{}", events.cross_section());
//! for event in events {
//!     let [_, px, py, _] = event?.particles.last().unwrap().momentum;
//!     assert!(px.hypot(py) > 10.0);
//! }
//! # Ok::<(), weylamp::Error>(())
//! ```

mod cli;
mod compiler;
mod options;
pub mod results;
mod script;
mod support;

pub use amp_runtime::analysis::expression::{Cut, Observable, Recombination, Scale};
pub use amp_runtime::analysis::histogram::{Bin, Distribution, Histogram, SecondAxis};
pub use amp_runtime::files::event_file::Generated;
pub use amp_runtime::files::shower::{Shower, Showered};
pub use amp_runtime::physics::amplitude::{Amplitude, Basis, MatrixElement};
pub use amp_runtime::physics::beams::{Beams, Beamstrahlung, Pdf, PhotonSpectrum};
pub use amp_runtime::physics::decay::Decay;
pub use amp_runtime::physics::kinematics::Momentum;
pub use amp_runtime::physics::parameters::{Improved, Parameters};
pub use amp_runtime::physics::process::Process;
pub use amp_runtime::runs::events::{Event, Events, Particle, Role};
pub use amp_runtime::runs::integration::{
    Contribution, CrossSection, ExpansionTerm, Interval, Uncertainty, WeightResult,
};
pub use amp_runtime::runs::run::{Job, Observer, Report, Run};
pub use amp_runtime::runs::sample::{Normalisation, Sample};
pub use amp_runtime::runs::scan::Scan;
pub use amp_runtime::runs::setup::{Setup, Term};
pub use amp_runtime::runs::variations::Variations;
pub use amp_runtime::sampling::phase_space::Channels;
pub use amp_runtime::stop::Stop;
pub use amp_runtime::{Error, Result, Simd};
pub use cli::main;
pub use compiler::{
    Compiler, DecayTable, Finder, Model, ModelParameter, ModelParticle, OwnedProcess,
    ParameterValue, PartialWidth, ParticleWidth, Width, WidthTerm,
};
pub use num_complex::Complex64;

#[doc(hidden)]
pub use amp_macros::compile as __compile;
/// For the Python module, which is a crate of its own. Nothing here is stable.
#[doc(hidden)]
pub mod __front {
    pub use crate::cli::run_line;
    pub use crate::options::*;
    pub use crate::script::{Outcome, Script};
    pub use crate::support::*;
}
#[doc(hidden)]
pub mod __abi {
    pub use crate::compiler::CALLBACKS;
    pub use amp_runtime::abi::*;
}

/// Declares scattering processes, each as a static [`Process`], and the models that they need.
///
#[doc = include_str!("../docs/dsl.md")]
#[macro_export]
macro_rules! process {
    ($($declarations:tt)*) => { $crate::__for_target! { $($declarations)* } };
}

// Defines `__for_target!`, which passes the kinds of kernel that this target needs on to the compiler.
include!(concat!(env!("OUT_DIR"), "/target.rs"));
// Defines `__catalogue!`, which compiles the processes of `processes/` into its caller.
include!(concat!(env!("OUT_DIR"), "/catalogue.rs"));

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/cuts.md")]
#[doc = include_str!("../docs/densities.md")]
#[doc = include_str!("../docs/library.md")]
#[doc = include_str!("../docs/models.md")]
#[doc = include_str!("../docs/processes.md")]
#[doc = include_str!("../docs/tutorial.md")]
struct Manual;
