//! The commands that define a process: `import model`, `define`, `generate` and `add process`.

use super::beams;
use super::folder::Folder;
use super::lines::Lines;
use super::model::{Imported, Labels};
use super::options::Options;
use super::remarks::Remarks;
use super::runs::Runs;
use super::text::{Command, Place, first_word};
use crate::options::Caller;
use crate::{Compiler, Result};
use std::path::PathBuf;

/// MadGraph starts with it.
const FIRST_MODEL: &str = "sm";

#[derive(Default)]
pub struct Definition {
    model: Option<Imported>,
    labels: Labels,
    pub lines: Lines,
    pub options: Options,
    /// The commands so far, with the folders of their models.
    history: String,
}

impl Definition {
    pub fn import(
        &mut self,
        command: &Command,
        caller: &Caller,
        remarks: &mut Remarks,
    ) -> Result<()> {
        let arguments = command.arguments();
        let (flags, names): (Vec<&String>, Vec<&String>) =
            arguments.iter().partition(|word| word.starts_with('-'));
        if let Some(flag) = flags
            .iter()
            .find(|flag| !["modelname", "noprefix"].contains(&flag.trim_start_matches('-')))
        {
            return Err(command.refusal(format!("`import` has no option `{flag}` here")));
        }
        match &names[..] {
            [kind, name] if kind.eq_ignore_ascii_case("model") => {
                self.load(name, &command.place, caller, remarks)
            }
            [name] if *name != "model" => self.load(name, &command.place, caller, remarks),
            [kind, ..] if *kind != "model" => Err(command.refusal(format!(
                "Weylamp imports UFO models and commands, and no `{kind}`"
            ))),
            _ => Err(command.refusal("expected `import model NAME`")),
        }
    }

    fn load(
        &mut self,
        name: &str,
        place: &Place,
        caller: &Caller,
        remarks: &mut Remarks,
    ) -> Result<()> {
        let model = Imported::new(name, place, caller, remarks)?;
        self.labels.adopt(&model);
        self.history += &format!("import model \"{}\"\n", model.import);
        (self.model, self.lines) = (Some(model), Lines::default());
        Ok(())
    }

    pub fn model(&mut self, place: &Place, caller: &Caller) -> Result<Imported> {
        if self.model.is_none() {
            self.load(FIRST_MODEL, place, caller, &mut Remarks::default())?;
        }
        self.model
            .clone()
            .ok_or_else(|| place.refusal("there is no model"))
    }

    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    pub fn define(&mut self, command: &Command, caller: &Caller) -> Result<()> {
        let model = self.model(&command.place, caller)?;
        self.history += &format!("{}\n", command.text);
        self.labels.define(command.rest(), &model, &command.place)
    }

    /// `generate`, which forgets the lines before it, or `add process`.
    pub fn add_line(
        &mut self,
        command: &Command,
        caller: &Caller,
        remarks: &mut Remarks,
    ) -> Result<()> {
        let model = self.model(&command.place, caller)?;
        let text = match first_word(command.rest()) {
            _ if command.verb() == "generate" => {
                self.lines = Lines::default();
                command.rest()
            }
            (kind, text) if kind.eq_ignore_ascii_case("process") => text,
            ("model", _) => {
                return Err(command.refusal(
                    "Weylamp cannot join two UFO models; import one that has all the particles",
                ));
            }
            _ => return Err(command.refusal("expected `add process LINE`")),
        };
        let (text, flags) = text.split_at(text.find(" --").unwrap_or(text.len()));
        for flag in flags.split_whitespace() {
            if !["--optimize", "--no_warning", "--no_crossing"]
                .iter()
                .any(|own| flag.starts_with(own))
            {
                return Err(command.refusal(format!(
                    "Weylamp does not have the option `{flag}` of a line"
                )));
            }
            remarks.pass_over(&Command {
                text: flag.into(),
                ..command.clone()
            });
        }
        self.history += &format!("{}\n", command.text);
        self.lines.add(text, &command.place, &self.labels, &model)
    }

    /// Compiles the lines, and gives their folder with its default cards.
    pub fn output(
        &mut self,
        path: PathBuf,
        written: &str,
        place: &Place,
        caller: &Caller,
    ) -> Result<Folder> {
        let model = self.model(place, caller)?;
        if self.lines.all.is_empty() {
            return Err(place.refusal("there is no process yet; `generate` gives one"));
        }
        let hadron_beams = beams::has_hadron(&beams::defaults(&self.lines), &self.lines);
        self.lines.compile(
            &model,
            Compiler {
                hadron_beams,
                ..model.compiler.clone()
            },
        )?;
        Ok(Folder {
            runs: Runs::on_disk(&path),
            path,
            written: written.into(),
            process_card: format!("{}{}output\n", self.options.to_text(), self.history),
            labels: self.labels.clone(),
            width_scheme: self.options.width_scheme(),
            run: beams::defaults(&self.lines),
            lines: self.lines.clone(),
            model,
            parameters: Default::default(),
            launched: None,
            tools: Default::default(),
            madspin: Default::default(),
            reweight: Vec::new(),
        })
    }
}
