//! MadSpin's card, whose decays become a chain.

use super::lines::{Lines, parent};
use super::model::{Imported, Labels};
use super::remarks::Remarks;
use super::text::{self, Command, first_word};
use crate::Result;
use std::path::Path;

const DEFAULT: &str = "decay t > w+ b, w+ > all all\ndecay t~ > w- b~, w- > all all\n\
    decay w+ > all all\ndecay w- > all all\ndecay z > all all";

#[derive(Clone)]
pub struct MadSpin {
    /// Its `define` and `decay` commands.
    commands: Vec<Command>,
    is_default: bool,
}

impl Default for MadSpin {
    fn default() -> Self {
        Self {
            commands: text::commands(Path::new("MadSpin's default card"), DEFAULT),
            is_default: true,
        }
    }
}

impl MadSpin {
    pub fn read(file: &Path, text: &str, remarks: &mut Remarks) -> Result<Self> {
        let mut card = Self {
            commands: Vec::new(),
            is_default: false,
        };
        text::commands(file, text)
            .into_iter()
            .try_for_each(|command| card.add(command, remarks))?;
        Ok(card)
    }

    /// One line of the card.
    pub fn add(&mut self, command: Command, remarks: &mut Remarks) -> Result<()> {
        let setting = first_word(command.rest()).0.to_lowercase();
        match (command.verb().as_str(), setting.as_str()) {
            ("define" | "decay", _) => self.commands.push(command),
            ("set", "cross_section") | ("import", "model") => {
                return Err(command.refusal("the decays become a chain in the process, so they have its model and its cross section"));
            }
            ("launch", _) => {}
            ("set" | "import", _) => remarks.pass_over(&command),
            (verb, _) => return Err(command.refusal(format!("MadSpin has no command `{verb}`"))),
        }
        Ok(())
    }

    pub fn clear(&mut self) {
        self.commands.retain(|own| own.verb() != "decay");
    }

    /// `decay` at the prompt, which replaces the decays of that particle unless it has `--add`.
    pub fn decay(&mut self, command: &Command) {
        let text = command.text.replace("--add", "").replace("-add", "");
        let new = Command {
            text,
            ..command.clone()
        };
        if new.text == command.text {
            let is_replaced =
                |own: &Command| parent(own.rest()).eq_ignore_ascii_case(parent(new.rest()));
            self.commands
                .retain(|own| own.verb() != "decay" || !is_replaced(own));
        }
        self.commands.push(new);
    }

    /// The lines with the decays of their final particles, or nothing if no particle has one.
    pub fn chains(
        &self,
        lines: &Lines,
        labels: &Labels,
        model: &Imported,
        remarks: &mut Remarks,
    ) -> Result<Option<Lines>> {
        let (mut chains, mut labels, mut has_decay) = (lines.clone(), labels.clone(), false);
        for command in &self.commands {
            if command.verb() == "define" {
                labels.define(command.rest(), model, &command.place)?;
                continue;
            }
            let name = parent(command.rest());
            let parents = match labels.codes(name, model) {
                Err(_) if self.is_default => continue,
                Err(_) => {
                    return Err(command.refusal(format!("the model has no particle `{name}`")));
                }
                Ok(codes) => codes,
            };
            let has_parent = |codes: &Vec<i32>| codes.iter().any(|pdg| parents.contains(pdg));
            if lines.states().any(|state| has_parent(&state.products)) {
                return Err(command.refusal(format!(
                    "`{name}` comes from a decay in the line; write its own decay there too"
                )));
            }
            let has_it = Vec::from_iter(
                lines
                    .all
                    .iter()
                    .map(|line| line.states.iter().any(|state| has_parent(&state.direct))),
            );
            if !has_it.contains(&true) {
                if command.place.file.is_file() {
                    remarks.note(
                        &command.place,
                        format!("no final particle is a `{name}`, so this decay has no effect"),
                    );
                }
                continue;
            }
            let decay = chains.adopt_labels(command.rest(), &labels, model);
            for (line, _) in chains
                .all
                .iter_mut()
                .zip(has_it)
                .filter(|(_, has_it)| *has_it)
            {
                let end = line.text.find('@').unwrap_or(line.text.len());
                line.text = format!(
                    "{}, ({}) {}",
                    line.text[..end].trim_end(),
                    decay.trim(),
                    &line.text[end..]
                )
                .trim_end()
                .into();
                line.states.clear();
            }
            has_decay = true;
        }
        Ok(has_decay.then_some(chains))
    }
}
