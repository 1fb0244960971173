//! The values that SLHA cards give to a UFO model, and what is said of those that it does not take.

use super::Settler;

use crate::error::{At, Result, invalid, listed};
use crate::message;
use crate::note::{Kind, Note};
use crate::physics::parameters::asked::Asked;
use crate::physics::parameters::change::Assigned;
use amp_process::formula::{External, Freedom, Named, W};
use amp_process::slha::{Card, Entry, ROUNDING, Reading, UNPHYSICAL, Value};
use std::collections::BTreeMap;

/// What a card gave of the free parameters.
struct Taken {
    /// The names of those that it lacks.
    missing: Vec<String>,
    /// Without their entries.
    rest: Reading,
}

fn agree(a: f64, b: f64) -> bool {
    (a - b).abs() <= ROUNDING * a.abs().max(b.abs())
}

impl<'a> Settler<'a> {
    /// Those beside the restriction, and then the user's.
    pub(super) fn read_cards(&mut self, asked: &Asked) -> Result<()> {
        let formulas = self.formulas;
        let defaults = match asked.conventions.takes_default_cards {
            true => &formulas.default_cards[..],
            false => &[],
        };
        for card in defaults {
            let taken = self.read(card)?;
            if asked.card().is_none() && defaults.last() == Some(card) {
                let (path, model) = (card.path.display(), &formulas.model);
                let note = format!("the defaults of {model} are those of {path}, as in MadGraph");
                self.notes.push(Note::new(Kind::Card, note));
                self.remark(card, &taken);
            }
        }
        if let Some(card) = asked.card() {
            let taken = self.read(card)?;
            self.remark(card, &taken);
        }
        Ok(())
    }

    /// Takes the free parameters from a card.
    fn read(&mut self, card: &Card) -> Result<Taken> {
        let externals = &self.formulas.externals;
        let mut rest = card
            .read_for(externals)
            .map_err(|flaw| invalid(At(&card.path, flaw.line), flaw.message))?;
        let count = rest.entries.len();
        let mut unread: BTreeMap<(String, Vec<i64>), Entry> = rest
            .entries
            .drain(..)
            .map(|entry| ((entry.block.clone(), entry.codes.clone()), entry))
            .collect();
        let is_free = |(_, external): &(usize, &External)| external.freedom == Freedom::Free;
        let mut missing = Vec::new();
        for (at, external) in externals.iter().enumerate().filter(is_free) {
            let key = (external.block.clone(), external.codes.clone());
            // One that is no input stays among the others, to be compared.
            let entry = match self.follows_masses(at) {
                true => unread.get(&key).cloned(),
                false => unread.remove(&key),
            };
            match entry.map(|entry| entry.value) {
                Some(Value::Number(value)) => self.externals[at] = Assigned::Number(value),
                Some(Value::Auto) => self.externals[at] = Assigned::Auto,
                None if self.follows_masses(at) => {}
                None => missing.push(external.name.clone()),
            }
        }
        let w_mass = match unread.get(&("mass".to_owned(), vec![W])) {
            Some(Entry {
                value: Value::Number(mass),
                ..
            }) => Some(*mass),
            _ => None,
        };
        self.take_w_mass(w_mass);
        self.follow_masses()?;
        if unread.len() == count && !missing.is_empty() && self.w_mass.and(w_mass).is_none() {
            let model = &self.formulas.model;
            let message = format!("this card has none of the free parameters of {model}");
            return Err(invalid(card.path.display(), message));
        }
        rest.entries.extend(unread.into_values());
        rest.entries.sort_by_key(|entry| entry.line);
        Ok(Taken { missing, rest })
    }

    /// Tells what a card has left out, and what of it was converted or not used.
    fn remark(&mut self, card: &Card, Taken { missing, rest }: &Taken) {
        let as_in_model = format!("not given, and so as in {}", self.formulas.model);
        for (heading, items) in [
            ("converted from SLHA1", &rest.converted),
            ("not used", &rest.passed_over),
            (as_in_model.as_str(), missing),
        ] {
            let note = || format!("{}: {heading}: {}", card.path.display(), listed(items));
            self.notes
                .extend((!items.is_empty()).then(|| Note::new(Kind::Card, note())));
        }
        self.compare(card, &rest.entries);
    }

    /// Warns of the entries of a card that set no free parameter, unless they say what holds anyway.
    fn compare(&mut self, card: &Card, entries: &[Entry]) {
        let steps = self.formulas.evaluate(&self.all_values());
        let (mut overruled, mut unknown) = (Vec::new(), Vec::new());
        for entry in entries {
            let is_it = |external: &External| {
                external.block == entry.block && external.codes == entry.codes
            };
            let pole = self
                .formulas
                .poles
                .iter()
                .find(|pole| entry.codes == [i64::from(pole.pdg)]);
            let of_pole = |named: &'a Named| (&named.name, steps[named.step as usize].re);
            let (name, own) = match (
                self.formulas.externals.iter().position(is_it),
                pole,
                entry.block.as_str(),
            ) {
                (_, Some(pole), "decay") if entry.value == Value::Auto => {
                    self.widths.insert(&pole.species, Assigned::Auto);
                    continue;
                }
                (Some(at), ..) => (&self.formulas.externals[at].name, self.value(at)),
                (_, Some(pole), "mass") => of_pole(&pole.mass),
                (_, Some(pole), "decay") => of_pole(&pole.width),
                _ => {
                    let codes = entry.codes.iter().map(|code| format!(" {code}"));
                    let text = entry.block.to_uppercase() + &codes.collect::<String>();
                    let is_unphysical =
                        matches!(entry.codes[..], [code] if UNPHYSICAL.contains(&code));
                    unknown.extend(
                        (entry.value != Value::Number(0.0) && !is_unphysical).then_some(text),
                    );
                    continue;
                }
            };
            if !matches!(entry.value, Value::Number(given) if agree(given, own)) {
                overruled.push(format!("{name} = {} (line {})", own as f32, entry.line));
            }
        }
        let (path, model) = (card.path.display(), &self.formulas.model);
        if !overruled.is_empty() {
            let overruled = listed(&overruled);
            let text = message!(
                "{path}: not used, since {model} or its restriction has another value: {overruled}. ",
                message::Setting::NoRestriction,
                " frees what a restriction fixes, and ",
                message::Setting::Assignment("width.X".into()),
                " overrides a width"
            );
            self.notes.push(Note::warning(Kind::Card, text));
        }
        if !unknown.is_empty() {
            let text = format!(
                "{path}: not zero, and no parameter of {model}: {}",
                listed(&unknown)
            );
            self.notes.push(Note::warning(Kind::Card, text));
        }
    }
}
