//! The model of a script, and its labels.

use super::remarks::Remarks;
use super::text::Place;
use crate::options::Caller;
use crate::{Compiler, Finder, Model, ModelParticle, Parameters, Result};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A list of folders that hold models.
const SEARCH_PATH: &str = "WEYLAMP_MODEL_PATH";
/// MadGraph's names of the models that need no folder, and ours.
const BUILT_IN: [(&str, &str); 3] = [
    ("sm", "mg5_sm"),
    ("loop_sm", "mg5_loop_sm"),
    ("heft", "mg5_heft"),
];
const PARTONS: [i32; 9] = [21, 2, 4, 1, 3, -2, -4, -1, -3];
const DEFAULT_LABELS: [(&str, &[i32]); 6] = [
    ("p", &PARTONS),
    ("j", &PARTONS),
    ("l+", &[-11, -13]),
    ("l-", &[11, 13]),
    ("vl", &[12, 14, 16]),
    ("vl~", &[-12, -14, -16]),
];
pub const BOTTOM: i32 = 5;

#[derive(Clone)]
pub struct Imported {
    /// The last name of what was imported, with its restriction.
    pub name: String,
    /// What imports it again from anywhere.
    pub import: String,
    /// With the model, and with no labels.
    pub compiler: Compiler,
    /// At its default parameters.
    pub listing: Arc<Model>,
}

/// The last name of a path from any system.
pub fn last_name(path: &str) -> Option<&str> {
    path.rsplit(['/', '\\'])
        .find(|name| !["", ".", "..", "~"].contains(name))
}

fn find_folder(written: &str, place: &Place) -> Option<PathBuf> {
    let listed = std::env::var_os(SEARCH_PATH).unwrap_or_default();
    let homes = [place.home().to_owned(), PathBuf::new()];
    let roots = Vec::from_iter(homes.into_iter().chain(std::env::split_paths(&listed)));
    let names = [Some(written), last_name(written)].into_iter().flatten();
    let mut all = names.flat_map(|name| roots.iter().map(move |root| root.join(name)));
    let folder = all.find(|folder| folder.join("particles.py").is_file())?;
    Some(std::path::absolute(&folder).unwrap_or(folder))
}

/// The value of `--model`.
fn find(written: &str, place: &Place) -> Option<String> {
    let built_in = BUILT_IN
        .iter()
        .find(|(name, _)| last_name(written) == Some(name));
    let folder = find_folder(written, place).map(|path| path.to_string_lossy().into_owned());
    folder.or(built_in.map(|(_, ours)| (*ours).into()))
}

impl Imported {
    /// From `NAME` or `NAME-RESTRICTION`.
    pub fn new(
        written: &str,
        place: &Place,
        caller: &Caller,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let written = written.trim_end_matches('/');
        let split = written
            .rsplit_once('-')
            .filter(|(_, last)| !last.contains('/'));
        let readings = [
            Some((written, None)),
            split.map(|(model, own)| (model, Some(own))),
        ];
        let mut readings = readings.into_iter().flatten();
        let found =
            readings.find_map(|(name, restriction)| Some((name, find(name, place)?, restriction)));
        let Some((name, source, restriction)) = found else {
            return Err(place.refusal(format!(
                "there is no model `{written}`; put its UFO folder beside the script, or in a folder that \
                 {SEARCH_PATH} names. Only sm, loop_sm and heft need none"
            )));
        };
        if Path::new(name).is_absolute() && !Path::new(name).is_dir() {
            remarks.note(
                place,
                format!("there is no {name}, so the model is {source}"),
            );
        }
        let compiler = Compiler {
            models: vec![source.clone()],
            restriction: restriction.map(|own| if own == "full" { "none" } else { own }.into()),
            ..caller.compiler()
        };
        let listing = compiler.model(&Parameters::default());
        let built_in = BUILT_IN.iter().find(|(_, ours)| *ours == source);
        let suffix = restriction.map_or(String::new(), |own| format!("-{own}"));
        Ok(Self {
            name: last_name(written).unwrap_or_default().into(),
            import: format!("{}{suffix}", built_in.map_or(&*source, |(name, _)| name)),
            listing: listing.map_err(|error| place.blame(error))?.into(),
            compiler,
        })
    }

    /// The particle or its antiparticle.
    pub fn particle(&self, pdg: i32) -> Option<&ModelParticle> {
        let mut all = self.listing.particles.iter();
        all.find(|own| own.pdg.abs() == pdg.abs())
    }

    pub fn name_of(&self, pdg: i32) -> String {
        match self.particle(pdg) {
            Some(own) if own.pdg == pdg => own.name.clone(),
            Some(own) => own.antiname.clone(),
            None => pdg.to_string(),
        }
    }

    /// The text of `--define`.
    pub fn definition(&self, name: &str, codes: &[i32]) -> String {
        let members = Vec::from_iter(codes.iter().map(|pdg| self.name_of(*pdg)));
        format!("{name} = {}", members.join(" "))
    }

    /// The codes of a particle's name, or of one of the compiler's own labels.
    pub fn codes(&self, word: &str) -> Result<Vec<i32>> {
        let compiler = Compiler {
            labels: vec![format!("members = {word}")],
            ..self.compiler.clone()
        };
        let mut labels = Finder::new(compiler, &[])?.labels()?;
        Ok(labels.pop().map(|(_, codes)| codes).unwrap_or_default())
    }
}

/// Each stands for the particles that it had when it was defined.
#[derive(Clone, Default)]
pub struct Labels(BTreeMap<String, Vec<i32>>);

impl Labels {
    /// Its name as it was defined, and its particles.
    pub fn get(&self, word: &str) -> Option<(&String, &Vec<i32>)> {
        let in_any_case = || {
            self.0
                .iter()
                .find(|(name, _)| name.eq_ignore_ascii_case(word))
        };
        self.0.get_key_value(word).or_else(in_any_case)
    }

    pub fn codes(&self, word: &str, model: &Imported) -> Result<Vec<i32>> {
        match self.get(word).filter(|_| !is_particle(word, model)) {
            Some((_, codes)) => Ok(codes.clone()),
            None => model.codes(word),
        }
    }

    /// The same, with the refusal of a word that is neither a particle nor a label.
    pub fn codes_at(&self, word: &str, model: &Imported, place: &Place) -> Result<Vec<i32>> {
        self.codes(word, model).map_err(|_| {
            place.refusal(format!(
                "the model {} has no particle `{word}`, and no label has that name",
                model.name
            ))
        })
    }

    /// Keeps the labels that fit a new model, and adds the usual ones. A b quark is a parton if it is massless.
    pub fn adopt(&mut self, model: &Imported) {
        let exist = |codes: &[i32]| codes.iter().all(|pdg| model.particle(*pdg).is_some());
        self.0
            .retain(|name, codes| exist(codes) && !is_particle(name, model));
        for (name, codes) in DEFAULT_LABELS {
            if exist(codes) && !is_particle(name, model) {
                self.0.entry(name.into()).or_insert(codes.into());
            }
        }
        let Some(bottom) = model.particle(BOTTOM) else {
            return;
        };
        for (_, codes) in self
            .0
            .iter_mut()
            .filter(|(name, _)| ["p", "j"].contains(&name.as_str()))
        {
            codes.retain(|pdg| pdg.abs() != BOTTOM);
            if bottom.mass_gev == 0.0 {
                codes.extend([BOTTOM, -BOTTOM]);
            }
        }
    }

    /// From `NAME [=] MEMBERS [/ THOSE LEFT OUT]`.
    pub fn define(&mut self, text: &str, model: &Imported, place: &Place) -> Result<()> {
        let spaced = text.replacen('=', " ", 1).replace('|', " ");
        let (kept, left_out) = spaced.split_once('/').unwrap_or((&spaced, ""));
        let mut words = kept.split_whitespace();
        let name = words.next().unwrap_or_default();
        if is_particle(name, model) {
            return Err(place.refusal(format!(
                "`{name}` is a particle of the model, and cannot be a label"
            )));
        }
        let codes_of = |words: std::str::SplitWhitespace| -> Result<Vec<i32>> {
            let each = words.map(|word| self.codes_at(word, model, place));
            Ok(each.collect::<Result<Vec<_>>>()?.concat())
        };
        let (mut seen, mut codes) = (codes_of(left_out.split_whitespace())?, codes_of(words)?);
        codes.retain(|pdg| {
            seen.push(*pdg);
            !seen[..seen.len() - 1].contains(pdg)
        });
        if codes.is_empty() {
            return Err(
                place.refusal("expected `define NAME = PARTICLES`, with at least one particle")
            );
        }
        let name = self
            .get(name)
            .map_or(name, |(earlier, _)| earlier)
            .to_owned();
        self.0.insert(name, codes);
        Ok(())
    }
}

pub fn is_particle(word: &str, model: &Imported) -> bool {
    let mut all = model.listing.particles.iter();
    all.any(|own| own.name == word || own.antiname == word)
}
