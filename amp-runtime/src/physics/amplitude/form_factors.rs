//! The inputs of a kernel that are functions of momenta: the form factors of a UFO model, and those denominators of
//! its propagators that are no power of the usual one.

use crate::lanes::Column;
use crate::physics::invariants::Virtualities;
use crate::physics::kernel::InputColumn;
use crate::physics::kinematics::Momenta;
use crate::physics::parameters::Physics;
use amp_process::formula::{Formulas, Given, Step, StepId};
use amp_process::{BEAMS, Input, Legs, members};
use num_complex::Complex64;

/// How one of them is computed. Steps go by their positions.
#[derive(Clone, Default, PartialEq)]
struct Recipe {
    /// The steps that are the q² of a line, and those that are its width.
    squares: Vec<(usize, Legs)>,
    widths: Vec<(usize, f64)>,
    /// The steps that depend on those.
    followers: Vec<(usize, Step)>,
    result: usize,
}

#[derive(Clone)]
pub struct FormFactors {
    pub inputs: Vec<Input>,
    recipes: Vec<Recipe>,
    virtualities: Virtualities,
    /// Of all steps, at the last point.
    values: Vec<Complex64>,
}

impl Recipe {
    /// `sets` has the legs of each particle of the vertex.
    fn new(physics: &Physics, formulas: &Formulas, result: StepId, sets: &[Legs]) -> Self {
        let line = |particles: u16| {
            let legs: Legs = members(particles).map(|at| sets[at]).sum();
            let others = physics.description.topology.legs.all() ^ legs;
            if legs & 1 == 0 { legs } else { others }
        };
        let width = |pole: usize| {
            let (particle, legs) = (physics.species(&formulas.poles[pole].species), line(1));
            match legs & BEAMS == 0 || physics.scheme().has_complex_poles() {
                true => physics.width_at(particle, legs),
                false => 0.0,
            }
        };
        let mut recipe = Self {
            result: result as usize,
            ..Self::default()
        };
        let is_needed = formulas.needed_by([result].into_iter());
        let mut follows = vec![false; formulas.steps.len()];
        for at in (0..follows.len()).filter(|at| is_needed[*at]) {
            let mut step = formulas.steps[at];
            let follows_operand = step.operands().into_iter().any(|id| follows[*id as usize]);
            match step {
                Step::Given(Given::Square(particles)) => recipe.squares.push((at, line(particles))),
                Step::Given(Given::LineWidth(pole)) => recipe.widths.push((at, width(pole))),
                _ if follows_operand => recipe.followers.push((at, step)),
                _ => continue,
            }
            follows[at] = true;
        }
        recipe
    }
}

impl FormFactors {
    /// Nothing if the kernel has none.
    pub fn new(physics: &Physics) -> Option<Self> {
        let formulas = &physics.description.model.ufo.as_ref()?.formulas;
        let with_recipe = |input: &Input| match input {
            Input::OfMomenta { step, sets, .. } => {
                Some((input.clone(), Recipe::new(physics, formulas, *step, sets)))
            }
            _ => None,
        };
        let all = physics.description.signature.inputs().into_iter();
        let (inputs, recipes): (Vec<Input>, Vec<Recipe>) = all.filter_map(with_recipe).unzip();
        recipes.first()?;
        let squares = recipes.iter().flat_map(|own| &own.squares);
        Some(Self {
            virtualities: physics.virtualities(squares.map(|(_, legs)| *legs)),
            values: physics.steps().to_vec(),
            inputs,
            recipes,
        })
    }

    /// Writes one column for each input, for the first `count` points.
    pub fn evaluate(&mut self, momenta: &[Momenta], count: usize, columns: &mut [InputColumn]) {
        let (virtualities, values) = (self.virtualities.measure(momenta), &mut self.values);
        for (recipe, [re, im]) in self.recipes.iter().zip(columns) {
            for (at, width) in &recipe.widths {
                values[*at] = width.into();
            }
            let square = |(at, legs): &(usize, Legs)| (*at, virtualities.of(*legs));
            let squares: Vec<(usize, Column)> = recipe.squares.iter().map(square).collect();
            for i in 0..count {
                for (at, square) in &squares {
                    values[*at] = square[i].into();
                }
                for (at, step) in &recipe.followers {
                    values[*at] = step.value(values, &[]);
                }
                (re[i], im[i]) = (values[recipe.result].re, values[recipe.result].im);
            }
        }
    }
}
