//! Reads a model in the UFO format (Degrande et al., arXiv:1108.2040; Darmé et al., arXiv:2304.09883)
//! into the same [`Model`] that the DSL gives.
//!
//! `folder` → `python` → `objects` give the declarations of each file. `parameters` and `couplings` turn
//! their formulas into `steps` for the runtime, under the `restriction`. `vertices` multiplies out each
//! `colour` and `lorentz` structure.

mod algebra;
mod colour;
mod complex_masses;
mod couplings;
mod dirac;
mod embedded;
mod folder;
mod lorentz;
mod names;
mod objects;
mod parameters;
mod particles;
mod propagators;
mod python;
mod restriction;
mod steps;
mod tensor;
mod typed;
mod vertices;

pub use embedded::Embedded;
pub use folder::{Folder, restrictions};

use crate::model::Model;
use amp_process::{Masses, Ufo};
use objects::{Class, Objects, Result};
use particles::{Particles, parameter_name};
use rustc_hash::FxHashSet;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use vertices::{Builder, Files, Written};

/// That file has switches, and no objects.
const CONFIGURATION: Class = Class {
    name: "assignment",
    fields: &[],
};

/// The model in a folder. The last one with each kind of masses is kept, since a total width compiles dozens of its processes.
pub fn load(path: &Path, restriction: Option<&str>, masses: Masses) -> Result<Arc<Model>> {
    static LAST: [Mutex<Option<Arc<Model>>>; 2] = [const { Mutex::new(None) }; 2];

    let folder = Folder::read(path, restriction)?;
    let mut last = LAST[masses as usize]
        .lock()
        .unwrap_or_else(PoisonError::into_inner);
    let is_same = |model: &&Arc<Model>| {
        let has_source =
            |ufo: &Ufo| ufo.folder == folder.path && ufo.restriction.as_deref() == restriction;
        let is_current = |ufo: &Ufo| has_source(ufo) && folder.holds(ufo, &model.text);
        model.ufo.as_ref().is_some_and(is_current)
    };
    if let Some(model) = last.as_ref().filter(is_same) {
        return Ok(model.clone());
    }
    Ok(last
        .insert(read(&folder, restriction, masses)?.into())
        .clone())
}

fn read(folder: &Folder, restriction: Option<&str>, masses: Masses) -> Result<Model> {
    let configuration = Objects::read(folder.file("configuration.py"), &CONFIGURATION, &|_| None)?;
    let file = |name: &str, class| {
        Objects::read(folder.file(name), class, &|name| configuration.switch(name))
    };
    let files = Files {
        particles: &file("particles.py", &particles::PARTICLE)?,
        lorentz: &file("lorentz.py", &lorentz::LORENTZ)?,
        couplings: &file("couplings.py", &couplings::COUPLING)?,
    };
    let parameters = file("parameters.py", &parameters::PARAMETER)?;
    let library = file("function_library.py", &algebra::FUNCTION)?;
    let vertices = file("vertices.py", &vertices::VERTEX)?;
    for (objects, name) in [
        (files.particles, "particles.py"),
        (&vertices, "vertices.py"),
    ] {
        if objects.all.is_empty() {
            return Err(format!(
                "{} declares nothing",
                folder.file(name).path.display()
            ));
        }
    }

    let poles = pole_parameters(files.particles, &parameters)?;
    let (mut formulas, mut algebra) =
        parameters::read(folder, &parameters, &library, |name| poles.contains(name))?;
    let mut model = Model::default();
    model.orders = couplings::orders(&file("coupling_orders.py", &couplings::ORDER)?)?;
    let particles = Particles::read(&mut model, files.particles, &parameters, &mut algebra)?;
    (formulas.steps, formulas.poles) = (algebra.steps.all.clone(), particles.poles.clone());
    formulas.fermi = complex_masses::fermi(&formulas, &mut algebra.steps);
    model.masses = masses;
    if masses == Masses::Complex {
        let is_pole = |name: &str| poles.contains(name);
        complex_masses::redefine(&model, &formulas, &parameters, is_pole, &mut algebra)?;
    }

    let own_propagators = file("propagators.py", &propagators::PROPAGATOR);
    propagators::read(
        &mut model,
        files.particles,
        &particles,
        &own_propagators,
        &mut algebra,
    );

    let mut written = Vec::new();
    for object in &vertices.all {
        written.extend(Written::read(object, files, &model, &particles)?);
    }
    let mut is_used = vec![false; files.couplings.all.len()];
    written
        .iter()
        .flat_map(Written::couplings)
        .for_each(|at| is_used[at] = true);
    let mut strengths =
        couplings::strengths(files.couplings, &is_used, &mut model.orders, &mut algebra)?;
    if folder.restriction.is_some() {
        restriction::simplify(strengths.iter_mut().flatten().collect());
    }
    let form_factors = file("form_factors.py", &vertices::FORM_FACTOR);
    let mut builder = Builder::new(files.lorentz, &form_factors, strengths, &mut algebra);
    written
        .iter()
        .try_for_each(|vertex| builder.add(&mut model, vertex))?;

    formulas.steps = algebra.steps.all;

    model.text = folder.checksum();
    model.ufo = Some(Ufo {
        folder: folder.path.clone(),
        restriction: restriction.map(String::from),
        formulas: formulas.into(),
        custom_checksum: folder.custom_checksum(),
    });
    Ok(model)
}

/// The names of the parameters that are masses or widths.
fn pole_parameters<'a>(
    particles: &'a Objects,
    parameters: &'a Objects,
) -> Result<FxHashSet<&'a str>> {
    let fields = particles
        .all
        .iter()
        .flat_map(|object| ["mass", "width"].map(|name| object.field(name)));
    fields
        .map(|field| parameter_name(field?, parameters))
        .collect()
}
