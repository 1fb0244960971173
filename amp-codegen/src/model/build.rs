//! The model that the settings of a process ask for.

use super::standard::BUILT_IN;
use super::{Input, Model, Spin};
use crate::errors::{Errors, suggestion};
use crate::syntax::{ModelDeclaration, Settings};
use crate::ufo::{self, Embedded};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use syn::{Error, Ident, LitStr};

/// Relative paths start at `home`. Nothing if a UFO model cannot be read.
pub fn build(
    settings: &Settings,
    declared: &[ModelDeclaration],
    home: &Path,
    errors: &mut Errors,
) -> Option<Arc<Model>> {
    let model = match &settings.folders[..] {
        [] => extended(settings, declared, errors).into(),
        [folder, ..] => errors.keep(from_folder(folder, settings, home))?,
    };
    for name in &settings.massless {
        match model.species_of(&name.text) {
            Ok(id) if model[id].spin == Spin::Fermion => {}
            Ok(_) => errors.at(name.span, "only fermions can be made massless"),
            Err(message) => errors.at(name.span, message),
        }
    }
    Some(model)
}

fn from_folder(folder: &LitStr, settings: &Settings, home: &Path) -> syn::Result<Arc<Model>> {
    let fail = |message: String| Error::new(folder.span(), message);
    let place = |text: &LitStr| match Embedded::named(text.value()) {
        Some(model) => PathBuf::from(model.name),
        None => home.join(text.value()),
    };
    let is_another = |other: &LitStr| place(other) != place(folder);
    if !settings.models.is_empty() || settings.folders.iter().any(is_another) {
        return Err(fail(
            "a UFO model is whole, and no other model can be added to it".into(),
        ));
    }
    let restriction = settings.restriction.as_ref().map(LitStr::value);
    let mut model =
        ufo::load(&place(folder), restriction.as_deref(), settings.masses).map_err(fail)?;
    for name in &settings.massless {
        let Ok(id) = model.species_of(&name.text) else {
            continue;
        };
        for id in [id, model[id].anti] {
            let particle = &mut Arc::make_mut(&mut model).particles[id];
            (particle.massive, particle.unstable) = (false, false);
        }
    }
    Ok(model)
}

/// The Standard Model with what the settings add to it.
fn extended(settings: &Settings, declared: &[ModelDeclaration], errors: &mut Errors) -> Model {
    if let Some(restriction) = &settings.restriction {
        errors.at(restriction.span(), "only a UFO model has restrictions");
    }
    // A model that the user has named as a built-in one keeps the name.
    let own = |name: &Ident| {
        declared
            .iter()
            .find(|declaration| declaration.name == *name)
    };
    let is_mixing = |name: &Ident| name == "Ckm" && own(name).is_none();
    let mut model = Model::standard(&settings.massless);
    if !settings.models.iter().any(is_mixing) {
        model.add_diagonal_quark_currents();
    }
    for (at, name) in settings.models.iter().enumerate() {
        if settings.models[..at].contains(name) {
            continue;
        }
        model.extending = !is_mixing(name);
        let built_in = BUILT_IN.iter().find(|(known, _)| name == known);
        match (built_in, own(name)) {
            (Some((known, source)), None) => model.add_built_in(known, source, errors),
            (_, Some(declaration)) => {
                model.text += &declaration.text;
                model.extend(declaration, &settings.massless, errors);
            }
            _ => errors.at(name.span(), unknown(name, declared)),
        }
    }

    // The vertices were divided by e for each photon. Its propagator gives the photon's own charge back.
    let photon = model.id("a");
    model.particles[photon].normalisation = Input::PhotonCharge.into();
    model
}

fn unknown(name: &Ident, declared: &[ModelDeclaration]) -> String {
    let built_in = Vec::from_iter(
        BUILT_IN
            .map(|(name, _)| name)
            .into_iter()
            .chain(Embedded::names()),
    );
    let own: Vec<String> = declared
        .iter()
        .map(|declaration| declaration.name.to_string())
        .collect();
    let hint = suggestion(
        &name.to_string(),
        own.iter().map(String::as_str).chain(built_in.clone()),
    );
    format!(
        "no model `{name}` is built in ({}) or declared beside the process, and no UFO folder has this name{hint}",
        built_in.join(", ")
    )
}
