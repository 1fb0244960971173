//! Finds whose reading of the options a run goes on with.
//!
//! The preset `pdg`, and the reading of parameter files, have changed between releases. The same command
//! so need not give the parameters that its grids or its checkpoint hold.

use crate::error::Result;
use crate::message;
use crate::message::{Message, Setting};
use crate::note::{Kind, Note};
use crate::physics::parameters::{Conventions, Parameters, assignments, of_processes};
use crate::physics::process::{Process, describe};
use crate::runs::setup::Setup;
use amp_process::{Coupling, Input};
use serde_json::Value;
use std::collections::BTreeMap;

/// In GeV. A heavier Higgs decays to b quarks, and the light quarks change its `auto` width by less
/// than the error of that.
const LIGHT_HIGGS: f64 = 20.0;

type Assignments = BTreeMap<String, Value>;

#[derive(Clone, Copy)]
pub enum Release {
    /// Its default is `pdg-tree`, and it derived nothing from G_F.
    First,
    /// It had no Yukawa masses for the light quarks, and took the defaults of a UFO model from the
    /// restriction's own card.
    Second,
}

impl Release {
    /// What it made of the same input.
    fn read(self, parameters: &Parameters) -> Parameters {
        parameters.with_conventions(match self {
            Self::First => Conventions::LITERAL,
            Self::Second => Conventions {
                default_preset: "pdg",
                left_out: &["yukawa.u", "yukawa.d", "yukawa.s"],
                is_literal: false,
                takes_default_cards: false,
            },
        })
    }
}

/// Whose reading of the options a run goes on with.
#[derive(Clone, Copy)]
pub enum Reading {
    Today,
    /// That which its files hold.
    Stored(Release),
    /// The second release's, where that is the same physics. The results of both then merge.
    Equivalent,
}

fn note(release: Release) -> Message {
    match release {
        Release::First => message!(
            "going on with the parameters that the stored run holds, which are what the first release \
            made of these options; its default is now ",
            Setting::Preset("pdg-tree")
        ),
        Release::Second => message!(
            "going on with the parameters that the stored run holds, which are what the second release \
            made of these options: no Yukawa masses for u, d and s, and no param_NAME.dat or \
            paramcard_NAME.dat of a UFO model"
        ),
    }
}

fn processes(setup: &Setup) -> Vec<Process> {
    setup.terms.iter().map(|term| term.process()).collect()
}

fn values(setup: &Setup, parameters: &Parameters) -> Result<Assignments> {
    Ok(assignments(&of_processes(parameters, &processes(setup))?))
}

/// Whether the stored parameters are what a release made of the set-up's, and that differs from what
/// they are now.
fn is_continued(setup: &Setup, stored: &Value, release: Release) -> Result<bool> {
    let Some(stored) = stored.as_object() else {
        return Ok(false);
    };
    let former = values(setup, &release.read(&setup.parameters))?;
    let is_held = |(key, own): (&String, &Value)| {
        stored
            .get(key)
            .is_some_and(|theirs| own == "auto" || own == theirs)
    };
    Ok(former.len() == stored.len()
        && former.iter().all(is_held)
        && former != values(setup, &setup.parameters)?)
}

/// Whether the second release's parameters differ, and only by Yukawa masses that the set-up has no use for.
fn is_equivalent(setup: &Setup, parameters: &Parameters) -> Result<bool> {
    let mut today = values(setup, parameters)?;
    let former = values(setup, &Release::Second.read(parameters))?;
    if today == former {
        return Ok(false);
    }
    let mut coupled: Vec<String> = Vec::new();
    for process in processes(setup) {
        let description = describe(process)?;
        let inputs = description.couplings().flat_map(Coupling::inputs);
        coupled.extend(inputs.filter_map(yukawa_species));
    }
    for decay in &setup.decays {
        coupled.extend(decay.to_string().split(' ').map(String::from));
    }
    today.retain(|key, _| {
        let is_idle = |species: &str| coupled.iter().all(|own| own != species);
        former.contains_key(key) || !key.strip_prefix("yukawa.").is_some_and(is_idle)
    });
    let is_light = parameters
        .get("mass.h")
        .is_some_and(|mass| mass < LIGHT_HIGGS);
    let has_them_in_width = is_light && today.get("width.h").is_some_and(|width| width == "auto");
    Ok(today == former && !has_them_in_width)
}

fn yukawa_species(input: &Input) -> Option<String> {
    match input {
        Input::Yukawa(species) => Some(species.clone()),
        Input::InDecay(input) => yukawa_species(input),
        _ => None,
    }
}

impl Reading {
    /// `stored` are the parameters in the run's files, or null.
    pub fn of(setup: &Setup, stored: &Value) -> Result<Self> {
        Ok(match Self::of_new_run(setup)? {
            Self::Today if is_continued(setup, stored, Release::Second)? => {
                Self::Stored(Release::Second)
            }
            _ if is_continued(setup, stored, Release::Second)? => Self::Equivalent,
            _ if is_continued(setup, stored, Release::First)? => Self::Stored(Release::First),
            reading => reading,
        })
    }

    fn of_new_run(setup: &Setup) -> Result<Self> {
        let others = setup.other_weights.iter().map(|(_, parameters)| parameters);
        for parameters in others.chain([&setup.parameters]) {
            if !is_equivalent(setup, parameters)? {
                return Ok(Self::Today);
            }
        }
        Ok(Self::Equivalent)
    }

    pub fn apply(self, parameters: &Parameters) -> Parameters {
        match self {
            Self::Today => parameters.clone(),
            Self::Equivalent => Release::Second.read(parameters),
            Self::Stored(release) => release.read(parameters),
        }
    }

    pub fn note(self) -> Option<Note> {
        match self {
            Self::Stored(release) => Some(Note::new(Kind::StoredParameters, note(release))),
            _ => None,
        }
    }
}
