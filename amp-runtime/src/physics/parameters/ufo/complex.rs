//! The inputs of a UFO model in the complex-mass scheme, which are MadGraph's.
//!
//! A W mass that follows from G_F becomes an input in its place, and each Yukawa mass is the mass of its
//! fermion. Here those parameters get their real values. The formulas of the kernel add the widths.

use super::Settler;
use crate::error::{Result, invalid};
use crate::physics::parameters::change::Assigned;
use crate::physics::parameters::standard::alpha_inv;
use crate::physics::parameters::values::{Listing, Values};
use amp_process::formula::{Given, Pole, W, Z};
use std::f64::consts::FRAC_1_SQRT_2;

impl<'a> Settler<'a> {
    /// Whether the external parameter at this position is no input in this scheme.
    pub(super) fn follows_masses(&self, at: usize) -> bool {
        self.is_complex && self.formulas.follows_masses(at)
    }

    /// That of the W, if its mass is an input in the place of G_F.
    fn w_input(&self) -> Option<&'a Pole> {
        let is_input = self.is_complex && self.formulas.fermi.is_some();
        self.formulas.pole(W).filter(|_| is_input)
    }

    /// Whether that input has this key, or is the mass of the pole that the key names.
    pub(super) fn names_w_mass(&self, key: &str, named: Option<&Pole>) -> bool {
        let is_external = self.formulas.externals.iter().any(|own| own.name == key);
        self.w_input().is_some_and(|w| {
            named.is_some_and(|pole| pole.pdg == w.pdg)
                || (w.mass.name.eq_ignore_ascii_case(key) && !is_external)
        })
    }

    /// It is that of a card, or else what the inputs so far give.
    pub(super) fn take_w_mass(&mut self, of_card: Option<f64>) {
        self.w_mass = self.w_input().map(|w| {
            let steps = self.formulas.evaluate(&self.all_values());
            of_card.unwrap_or(steps[w.mass.step as usize].re)
        });
    }

    /// Sets G_F and the Yukawa masses.
    pub(super) fn follow_masses(&mut self) -> Result<()> {
        if !self.is_complex {
            return Ok(());
        }
        let formulas = self.formulas;
        let steps = formulas.evaluate(&self.all_values());
        let mass = |pole: &Pole| steps[pole.mass.step as usize].re;
        for (at, pole) in formulas.yukawas() {
            self.externals[at] = Assigned::Number(mass(pole));
        }
        if let (Some(at), Some(w), Some(z), Some(step)) = (
            formulas.fermi,
            self.w_mass,
            formulas.pole(Z).map(mass),
            formulas.alpha_inv,
        ) {
            if !(FRAC_1_SQRT_2 * z < w && w < z) {
                let message = format!(
                    "the W mass, {w}, must lie below the Z mass, {z}, and above 0.707 of it"
                );
                return Err(invalid("parameters", message));
            }
            // 1/α goes as 1/G_F.
            let fermi = alpha_inv(1.0, w, 1.0 - (w / z).powi(2)) / steps[step as usize].re;
            self.externals[at] = Assigned::Number(fermi);
        }
        Ok(())
    }

    /// Lists the W mass, and puts the widths into the formulas.
    pub(super) fn make_complex(&self, externals: &[f64], values: &mut Values) {
        if !self.is_complex {
            return;
        }
        if let (Some(w), Some(mass)) = (self.w_input(), self.w_mass) {
            values.put(&w.mass.name, Assigned::Number(mass), Listing::Listed);
        }
        let width = |given: Given| match given {
            Given::Width(pole) => {
                let key = format!("width.{}", self.formulas.poles[pole].species);
                values.get(&key).unwrap_or_default()
            }
            Given::LineWidth(_) | Given::Square(_) => 0.0,
        };
        values.steps = self.formulas.evaluate_with(externals, width).into();
    }
}
