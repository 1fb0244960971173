//! The derivatives of the square in some parameters: the linear terms of its expansion.

use super::evaluator::Evaluator;
use super::expansion::{Expander, Expansion, Order, Terms};
use super::ward::ordinary_energy;
use crate::error::{Error, Result, invalid};
use crate::lanes::Column;
use crate::message::Setting;
use crate::physics::kinematics::Momenta;
use crate::physics::process::{Effort, Process};

#[derive(Clone)]
pub struct Gradient {
    expander: Expander,
    terms: Terms,
    pub parameters: usize,
}

/// What is refused is a gradient here, and no expansion.
fn reworded(error: Error) -> Error {
    match error {
        Error::Invalid { typed, .. } if typed.subject == Setting::Expand.into() => {
            invalid("gradient", typed.message)
        }
        other => other,
    }
}

impl Gradient {
    pub fn new(
        process: Process,
        evaluator: &Evaluator,
        names: &[String],
        effort: &Effort,
    ) -> Result<Self> {
        let (physics, processes) = (&evaluator.physics, &[process]);
        let expander = || {
            let mut expansion = Expansion::new(names, &physics.parameters, processes)?;
            expansion.order = Order::First;
            expansion.check_masses(physics, "whose momentum is given")?;
            let expansion = expansion.with_widths(&physics.parameters, processes, effort)?;
            Expander::new(&expansion, evaluator, ordinary_energy(&evaluator.masses))
        };
        Ok(Self {
            expander: expander().map_err(reworded)?,
            terms: Terms::default(),
            parameters: names.len(),
        })
    }

    /// A column for each parameter.
    pub fn evaluate(&mut self, momenta: &[Momenta], count: usize) -> &[Column] {
        self.expander
            .evaluate(momenta, &Column::ZERO, count, &mut self.terms);
        &self.terms.columns[1..]
    }
}
