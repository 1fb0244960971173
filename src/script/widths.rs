//! `compute_widths` outside a launch, which writes a parameter card with a table of decays.

use super::definition::Definition;
use super::remarks::Remarks;
use super::text::{Command, Place};
use super::{paths, report};
use crate::options::Caller;
use crate::{Compiler, Error, Parameters, Result};
use std::path::{Path, PathBuf};

const DEFAULT_FILE: &str = "param_card.dat";

pub struct Table {
    place: Place,
    compiler: Compiler,
    particles: Vec<String>,
    parameters: Parameters,
    file: PathBuf,
}

impl Table {
    pub fn new(
        command: &Command,
        definition: &mut Definition,
        caller: &Caller,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let place = &command.place;
        let model = definition.model(place, caller)?;
        let (mut particles, mut input, mut output) = (Vec::new(), None, None);
        for word in command.arguments() {
            match word.split_once('=').unwrap_or((&word, "")) {
                ("--path", written) => {
                    let found = paths::find(written, Path::new(""), place, remarks);
                    input =
                        Some(found.ok_or_else(|| {
                            command.refusal(format!("there is no file {written}"))
                        })?);
                }
                ("--output", written) => output = Some(paths::inside(written, place, remarks)?),
                ("--body_decay" | "--min_br" | "--precision_channel", _) => {
                    remarks.note(place, format!("`{word}` has no effect: a width has all its decays to two, three and four particles"));
                }
                _ if word.starts_with("--") => {
                    return Err(command.refusal(format!("Weylamp does not have `{word}`")));
                }
                ("all", _) => particles.push(word),
                _ => {
                    let codes = definition
                        .labels()
                        .codes(&word, &model)
                        .map_err(|error| place.blame(error))?;
                    particles.extend(codes.iter().map(|pdg| model.name_of(pdg.abs())));
                }
            }
        }
        particles.sort();
        particles.dedup();
        if particles.is_empty() {
            return Err(command.refusal("expected `compute_widths PARTICLES`"));
        }
        // As in MadGraph, the card that was read is brought up to date, if it is here.
        let updated = input
            .as_ref()
            .map(|file| paths::inside(&file.to_string_lossy(), place, remarks));
        let file = output
            .or(updated.transpose()?)
            .unwrap_or(DEFAULT_FILE.into());
        let parameters = input
            .as_ref()
            .map_or(Ok(Parameters::default()), Parameters::read)?;
        Ok(Self {
            place: place.clone(),
            compiler: model.compiler,
            particles,
            parameters,
            file,
        })
    }

    /// A file that is there already is kept, with `.old` after its name.
    pub fn write(&self, caller: &Caller) -> Result<()> {
        let particles = Vec::from_iter(self.particles.iter().map(String::as_str));
        let table = self
            .compiler
            .decay_table(&particles, &self.parameters, &caller.run());
        let table = table.map_err(|error| self.place.blame(error))?;
        if !crate::support::ranks::is_root() {
            return Ok(());
        }
        let name = self.file.display();
        if self.file.is_file() {
            let mut names =
                (0..).map(|count| PathBuf::from(format!("{name}{}", ".old".repeat(count + 1))));
            let kept = names.find(|own| !own.exists()).unwrap_or_default();
            std::fs::rename(&self.file, &kept)
                .map_err(|error| Error::Write(kept.clone(), error))?;
            caller.note(&format!("the earlier {name} is now {}", kept.display()));
        }
        report::write(&self.file, table.slha())?;
        caller.note(&format!("{}: the widths are in {name}", self.place));
        Ok(())
    }
}
