//! MadGraph's `param_card.dat`, read as MadGraph would: widths in timelike lines only, Higgs
//! couplings from `YUKAWA`, and the W mass or α derived from the other inputs.

use crate::error::{At, Error, Result, invalid, listed};
use crate::input::number;
use crate::message;
use crate::message::Setting;
use crate::note::{Kind, Note};
use crate::physics::parameters::asked::{Derived, Refusal, Source, StandardCard};
use crate::physics::parameters::change::Change;
use crate::physics::parameters::{Parameters, alpha_inv, w_mass};
use amp_process::slha::{self, Block, Flaw, ROUNDING, Row, UNPHYSICAL};
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

#[rustfmt::skip]
const SPECIES: [(&str, &str); 12] = [
    ("1", "d"), ("2", "u"), ("3", "s"), ("4", "c"), ("5", "b"), ("6", "t"),
    ("11", "e"), ("13", "mu"), ("15", "ta"), ("23", "z"), ("24", "w"), ("25", "h"),
];
const REQUIRED: [&str; 5] = ["alpha_inv", "mass.z", "mass.w", "width.z", "width.w"];
const MASSLESS: [&str; 5] = ["12", "14", "16", "21", "22"];
const UNSTABLE: [&str; 4] = ["t", "z", "w", "h"];
const BOSONS: [&str; 3] = ["z", "w", "h"];
/// The blocks that the Standard Model reads.
const READ: [&str; 4] = ["sminputs", "mass", "yukawa", "decay"];
/// The first entry of `SMINPUTS` is 1/α in most models. Its size tells where it is α or the W mass.
const AS_ALPHA: Range<f64> = 0.0..1.0;
const AS_W_MASS: Range<f64> = 50.0..100.0;

/// Stands for a width that is left to the program. No number in a card can be this.
const AUTO: f64 = f64::INFINITY;

#[derive(Clone, Copy)]
struct Value {
    number: f64,
    line: usize,
}

struct Card<'a> {
    path: &'a Path,
    blocks: &'a [Block],
    /// By our keys. Those of `SMINPUTS` that other blocks may give too start with `input.`.
    values: BTreeMap<String, Value>,
    /// What the card sets and we do not use: harmless things, and parts of another model.
    unused: Vec<String>,
    foreign: Vec<String>,
    warnings: Vec<Note>,
}

/// Which model the card is for shows only when it meets a process. One that is well formed, and makes
/// no Standard Model, is refused then if it must.
pub fn parameters(path: &Path, text: &str) -> Result<Parameters> {
    let refusal = |flaw: Flaw| invalid(At(path, flaw.line), flaw.message);
    let blocks = slha::blocks(text).map_err(refusal)?;
    let mut read = blocks.iter().filter(|block| READ.contains(&block.name()));
    let is_well_formed = read.all(|block| block.entries().is_ok());
    let mut notes = Vec::new();
    let mut card = Card::new(path, &blocks);
    let standard = match card.standard() {
        Ok(standard) => {
            notes = card.notes();
            Ok(Arc::new(standard))
        }
        Err(Error::Invalid {
            subject, message, ..
        }) if is_well_formed => Err(Refusal { subject, message }),
        Err(error) => return Err(error),
    };
    let path = path.to_owned();
    let card = Arc::new(slha::Card { path, blocks });
    let mut parameters = Parameters::of_source(Source::Card { card, standard });
    parameters.notes = notes;
    Ok(parameters)
}

fn species(code: &str) -> Option<&'static str> {
    SPECIES
        .iter()
        .find(|(known, _)| *known == code)
        .map(|(_, species)| *species)
}

impl<'a> Card<'a> {
    fn new(path: &'a Path, blocks: &'a [Block]) -> Self {
        Self {
            path,
            blocks,
            values: BTreeMap::new(),
            unused: Vec::new(),
            foreign: Vec::new(),
            warnings: Vec::new(),
        }
    }

    fn standard(&mut self) -> Result<StandardCard> {
        for name in READ {
            slha::entries_of(self.blocks, name)
                .map_err(|flaw| self.fail(flaw.line, flaw.message))?;
        }
        for block in self.blocks {
            self.read(block)?;
        }
        self.finish()
    }

    fn fail(&self, line: usize, message: impl std::fmt::Display) -> Error {
        invalid(At(self.path, line), message)
    }

    /// The code without its sign, and the value, of a row with nothing else after its first `skip` words.
    fn pair<'r>(&self, row: &'r Row, skip: usize) -> Result<(&'r str, Value)> {
        let [code, value] = &row.words[skip..] else {
            return Err(self.fail(row.line, "expected a code and one value"));
        };
        let is_auto = row.words[0] == "decay" && value.starts_with("auto");
        let number = if is_auto {
            AUTO
        } else {
            number(value).map_err(|message| self.fail(row.line, message))?
        };
        Ok((
            code.trim_start_matches('-'),
            Value {
                number,
                line: row.line,
            },
        ))
    }

    fn set(&mut self, key: &str, value: Value) -> Result<()> {
        match self.values.insert(key.to_owned(), value) {
            Some(first) => Err(self.fail(
                value.line,
                format!("this entry is already given in line {}", first.line),
            )),
            None => Ok(()),
        }
    }

    fn read(&mut self, block: &Block) -> Result<()> {
        let Block { head, rows } = block;
        let entry = match block.name() {
            _ if head.words[0] == "decay" => return self.read_width(head, rows),
            "sminputs" => Self::read_input,
            "mass" => Self::read_mass,
            "yukawa" => Self::read_yukawa,
            _ => {
                self.pass_over(block);
                return Ok(());
            }
        };
        for row in rows {
            let (code, value) = self.pair(row, 0)?;
            entry(self, code, value)?;
        }
        Ok(())
    }

    fn read_input(&mut self, code: &str, value: Value) -> Result<()> {
        match code {
            "1" if AS_ALPHA.contains(&value.number) => self.set(
                "alpha_inv",
                Value {
                    number: value.number.recip(),
                    ..value
                },
            ),
            "1" if AS_W_MASS.contains(&value.number) => self.set("input.w", value),
            "1" => self.set("alpha_inv", value),
            "2" => self.set("gf", value),
            "3" => self.set("alpha_s", value),
            "4" => self.set("input.z", value),
            _ => {
                self.unused.push(format!("SMINPUTS {code}"));
                Ok(())
            }
        }
    }

    fn read_mass(&mut self, code: &str, value: Value) -> Result<()> {
        match species(code) {
            Some(species) => return self.set(&format!("mass.{species}"), value),
            None if MASSLESS.contains(&code) && value.number != 0.0 => {
                return Err(self.fail(value.line, format!("particle {code} is massless here")));
            }
            None => self.pass_over_entry("MASS", code, value),
        }
        Ok(())
    }

    fn read_yukawa(&mut self, code: &str, value: Value) -> Result<()> {
        match species(code).filter(|species| !BOSONS.contains(species)) {
            Some(species) => return self.set(&format!("yukawa.{species}"), value),
            None if value.number != 0.0 => self.foreign.push(format!("YUKAWA {code}")),
            None => {}
        }
        Ok(())
    }

    fn read_width(&mut self, head: &Row, table: &[Row]) -> Result<()> {
        let (code, value) = self.pair(head, 1)?;
        if !table.is_empty() {
            self.unused.push(format!("the branching ratios of {code}"));
        }
        match species(code).filter(|species| UNSTABLE.contains(species)) {
            Some(species) => return self.set(&format!("width.{species}"), value),
            None => self.pass_over_entry("DECAY", code, value),
        }
        Ok(())
    }

    /// A zero says what we assume anyway.
    fn pass_over_entry(&mut self, kind: &str, code: &str, value: Value) {
        let is_ours = species(code).is_some()
            || MASSLESS.contains(&code)
            || code.parse().is_ok_and(|code| UNPHYSICAL.contains(&code));
        let list = if is_ours {
            &mut self.unused
        } else {
            &mut self.foreign
        };
        list.extend((value.number != 0.0).then(|| format!("{kind} {code}")));
    }

    fn pass_over(&mut self, block: &Block) {
        let is_set = |row: &Row| {
            row.words
                .last()
                .is_some_and(|value| number(value).is_ok_and(|value| value != 0.0))
        };
        // `LOOP` has the renormalisation scale.
        let may_couple = !block.is_descriptive() && block.name() != "loop";
        // One that is given at two scales, or whose rows are no values, is the output of a program.
        let holds_values = slha::entries_of(self.blocks, block.name()).is_ok();
        let has_coupling = may_couple && holds_values && block.rows.iter().any(is_set);
        let list = if has_coupling {
            &mut self.foreign
        } else {
            &mut self.unused
        };
        let text = block.title();
        if !list.contains(&text) {
            list.push(text);
        }
    }

    /// Puts a value in the place of the W mass that `MASS` lists, if any.
    fn replace_w_mass(&mut self, used: Value, source: &str) {
        let listed = self.values.insert("mass.w".into(), used);
        if let Some(Value { number, line }) =
            listed.filter(|listed| (listed.number / used.number - 1.0).abs() > ROUNDING)
        {
            let (place, used) = (At(self.path, line), used.number);
            let text = message!(
                "{place}: the W mass is {used:.4} GeV, from {source}, and not {number}; ",
                Setting::Assignment("mass.w".into()),
                " changes it"
            );
            self.warnings.push(Note::warning(Kind::Card, text));
        }
    }

    /// Derives the W mass if the card has α and G_F, and else α. Says which it was.
    fn derive(&mut self, fermi: Value) -> Result<Derived> {
        let value = |key: &str| self.values.get(key).map(|value| value.number);
        let (key, number) = match (value("alpha_inv"), value("mass.z"), value("mass.w")) {
            (Some(alpha_inv), Some(z), _) => ("mass.w", w_mass(fermi.number, alpha_inv, z)),
            (None, Some(z), Some(w)) => (
                "alpha_inv",
                alpha_inv(fermi.number, w, 1.0 - (w / z).powi(2)),
            ),
            _ => {
                return Err(self.fail(
                    fermi.line,
                    "G_F needs the Z mass, and 1/alpha or the W mass",
                ));
            }
        };
        if !(number.is_finite() && number > 0.0) {
            return Err(self.fail(
                fermi.line,
                format!("G_F and the other inputs allow no value of {key}"),
            ));
        }
        if key == "mass.w" {
            self.replace_w_mass(Value { number, ..fermi }, "alpha, G_F and the Z mass");
            Ok(Derived::WMass)
        } else {
            self.values.insert(key.into(), Value { number, ..fermi });
            Ok(Derived::Alpha)
        }
    }

    fn finish(&mut self) -> Result<StandardCard> {
        if let Some(z) = self.values.remove("input.z") {
            let used = *self.values.entry("mass.z".into()).or_insert(z);
            self.unused.extend(
                ((used.number / z.number - 1.0).abs() > ROUNDING).then(|| "SMINPUTS 4".to_owned()),
            );
        }
        if let Some(w) = self.values.remove("input.w") {
            self.replace_w_mass(w, "SMINPUTS");
        }
        let fermi = self.values.remove("gf");
        let derived = fermi.map(|fermi| self.derive(fermi)).transpose()?;
        if let Some(key) = REQUIRED.iter().find(|key| !self.values.contains_key(**key)) {
            return Err(invalid(
                self.path.display(),
                format!("this SLHA card is incomplete: nothing in it gives {key}"),
            ));
        }

        let change = |key: &str, value: Value| {
            let text = if value.number == AUTO {
                "auto".into()
            } else {
                format!("{:?}", value.number)
            };
            Change::new(key, &text, &At(self.path, value.line).to_string())
        };
        let entries = self.values.iter().map(|(key, value)| change(key, *value));
        Ok(StandardCard {
            entries: entries.collect::<Result<_>>()?,
            fermi: fermi
                .map(|fermi| change("gf", fermi))
                .transpose()?
                .zip(derived),
        })
    }

    fn notes(mut self) -> Vec<Note> {
        let (path, mut notes) = (self.path.display(), Vec::new());
        if !self.unused.is_empty() {
            let text = format!("{path}: not used: {}", listed(&self.unused));
            notes.push(Note::new(Kind::Card, text));
        }
        if !self.foreign.is_empty() {
            let foreign = listed(&self.foreign);
            let text = message!(
                "{path}: not zero, and not used: {foreign}. No model is loaded from a card: give one with ",
                Setting::Model,
                ", and its values with ",
                Setting::Assign
            );
            self.warnings.push(Note::warning(Kind::Card, text));
        }
        [notes, self.warnings].concat()
    }
}
