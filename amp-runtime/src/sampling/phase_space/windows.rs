//! The masses that each resonance of a decay chain can have.
//!
//! A window of 15 widths about the pole holds all but 2 % of a resonance, if that has room to be on
//! shell. Let the gap be what is left of a parent's mass with all its products on shell, and Γ the
//! sum of their widths. Once the gap is below 5 Γ, the windows reach further down by the factor
//! 5 Γ / gap, and with no gap down to the thresholds. So a cross section has no step on the way.

use super::bounds::Bounds;
use super::collision::Collision;
use super::range::Window;
use crate::physics::parameters::{Physics, USUAL_REACH};
use amp_process::{Legs, Line};

/// The gap below which windows open, in units of Γ.
const TIGHT_GAP: f64 = 5.0;

#[derive(Clone, Default)]
pub struct Windows(Vec<(Line, Window)>);

/// So many widths below and above the pole.
fn about_pole(physics: &Physics, line: Line, [below, above]: [f64; 2]) -> Window {
    let (mass, width) = (physics.pole_mass(line), physics.pole_width(line));
    // A width of zero is refused later.
    let distance = |reach: f64| if width > 0.0 { reach * width } else { 0.0 };
    Window::new((mass - distance(below)).max(0.0), mass + distance(above))
}

/// The usual one, which reaches further down by the factor `opening`.
fn of_resonance(physics: &Physics, cuts: &Bounds, line: Line, opening: f64) -> Window {
    let (pole, allowed) = (physics.pole_mass(line), cuts.mass[line.legs]);
    // A cut that leaves out the pole asks for the tail on its side.
    let below = if allowed.most < pole {
        f64::INFINITY
    } else {
        USUAL_REACH * opening
    };
    let above = if allowed.least > pole {
        f64::INFINITY
    } else {
        USUAL_REACH
    };
    about_pole(physics, line, [below, above])
}

impl Windows {
    /// `reach` is the user's, in widths. `cuts` are the bounds that the cuts alone set.
    pub fn new(
        physics: &Physics,
        reach: Option<f64>,
        cuts: &Bounds,
        collision: &Collision,
    ) -> Self {
        let chain = physics.description.topology.chain.iter().copied();
        if let Some(reach) = physics.narrow.then_some(0.0).or(reach) {
            return Self(
                chain
                    .map(|line| (line, about_pole(physics, line, [reach; 2])))
                    .collect(),
            );
        }
        let all = physics.description.final_legs();
        let whole = chain.filter(|line| line.legs == all);
        if let Some(line) = whole.clone().next().filter(|_| collision.has_partons()) {
            let mut windows = Self(vec![(line, of_resonance(physics, cuts, line, 1.0))]);
            windows.add_products(physics, cuts, all, physics.pole_mass(line));
            return windows;
        }
        // Other beams decide the mass of the whole final state.
        let mut windows = Self(
            whole
                .map(|line| (line, Window::new(0.0, f64::INFINITY)))
                .collect(),
        );
        windows.add_products(physics, cuts, all, collision.sqrt_s());
        windows
    }

    /// Those within a set of legs that has this mass, or less by the cuts.
    fn add_products(&mut self, physics: &Physics, cuts: &Bounds, parent: Legs, mass: f64) {
        let (products, _) = physics.parts(parent);
        let on_shell = physics.sum_of_parts(parent, &|line| physics.pole_mass(line));
        let gap = mass.min(cuts.mass[parent].most) - on_shell;
        let widths: f64 = products.iter().map(|line| physics.pole_width(*line)).sum();
        let opening = (TIGHT_GAP * widths / gap.max(0.0)).max(1.0);
        for line in products {
            self.0
                .push((line, of_resonance(physics, cuts, line, opening)));
            let pole = physics.pole_mass(line);
            self.add_products(physics, cuts, line.legs, pole + gap.min(0.0));
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (Line, Window)> {
        self.0.iter().copied()
    }

    /// Those that are wider than usual.
    pub fn opened(&self, physics: &Physics) -> impl Iterator<Item = (Line, Window)> {
        self.iter().filter(|(line, window)| {
            let usual = about_pole(physics, *line, [USUAL_REACH; 2]);
            window.least < usual.least || window.most > usual.most
        })
    }

    /// The least mass that the parts of a set can have together.
    pub fn threshold(&self, physics: &Physics, legs: Legs) -> f64 {
        physics.sum_of_parts(legs, &|resonance| {
            let own = self.iter().filter(|(line, _)| *line == resonance);
            own.map(|(_, window)| window.least)
                .fold(self.threshold(physics, resonance.legs), f64::max)
        })
    }

    /// A resonance that is too light for its decay.
    pub fn closed_decay(&self, physics: &Physics) -> Option<Line> {
        let mut chain = physics.description.topology.chain.iter().copied();
        chain.find(|line| physics.pole_mass(*line) <= self.threshold(physics, line.legs))
    }
}
