//! The compiler of Weylamp. The macro and the command of the `weylamp` crate call it; its own interface may change in any release.
//!
//! A declaration passes through one module a stage:
//! `syntax` or `ufo` → `model` → `diagrams` → `colour` → `currents` → `lower` (into `scalar`) → `schedule` → `encode`.
//! `process` drives the stages up to the diagrams, and `compile` those from there on.

#[allow(missing_docs, reason = "the module says it all")]
pub mod cache;
mod colour;
mod compile;
mod currents;
mod describe;
mod diagrams;
mod embed;
mod encode;
mod errors;
mod expand;
mod lower;
mod model;
mod process;
mod request;
mod scalar;
mod schedule;
mod search;
mod syntax;
mod ufo;

pub use amp_process::{Backend, Request};
pub use compile::Compiled;
pub use encode::machine_code;
pub use expand::expand;
pub use process::{FinalState, least_mass};

pub use request::{
    Contents, Listed, Mistake, Outline, Parent, compile, contents, declared_models,
    inclusive_parents, is_embedded, is_model, labels, outline, parent, read_declarations,
};
pub use syntax::{BEAM_POLARISATION, Notation, is_same_name, species_name};

/// A mistake in a declaration.
pub type Error = syn::Error;

/// Checks declarations as the macro does, short of building their kernels. Gives the number of diagrams of each.
pub fn check(declarations: &str) -> Result<Vec<usize>, Error> {
    let processes = process::resolve(&syntax::parse(declarations.parse()?)?, "".as_ref())?;
    Ok(processes.iter().map(process::Family::diagrams).collect())
}

/// The names of the public processes in the `process!` calls of a source file.
/// What does not parse is passed over, since the macro will report it.
pub fn declared_names(source: &str) -> Vec<String> {
    let calls = syntax::calls(source.parse().unwrap_or_default());
    let parsed = calls
        .iter()
        .filter_map(|body| syntax::parse(body.stream()).ok());
    parsed
        .flat_map(|declarations| declarations.processes)
        .filter(|process| !matches!(process.visibility, syn::Visibility::Inherited))
        .map(|process| process.name.to_string())
        .collect()
}
