//! With two final particles and nominal beams, each energy in the laboratory and each momentum transfer is linear in
//! v = (1 - cos θ) / 2 of the centre-of-mass frame. A window in one of them is so a window in v.

use super::bounds::Bounds;
use super::collision::Collision;
use super::range::Window;
use crate::physics::kinematics::root_lambda;
use crate::physics::parameters::Physics;

/// A limit on v that comes from a difference is widened by this.
const ROUNDING: f64 = 1e-13;

/// The same limits for the particle that leaves the other way.
fn mirrored(Window { least, most }: Window) -> Window {
    Window::new(1.0 - most - ROUNDING, 1.0 - least + ROUNDING)
}

/// What the cuts leave of v for the leg `own`, against the leg `other`.
pub fn cone(
    physics: &Physics,
    bounds: &Bounds,
    collision: &Collision,
    [own, other]: [usize; 2],
) -> Window {
    let of = |legs: [usize; 2]| {
        let scattering = Scattering::new(physics, collision.sqrt_s(), legs);
        let [leg, opposite] = legs;
        let ([to_first_beam, _], [_, to_second_beam]) =
            (bounds.transfer[leg], bounds.transfer[opposite]);
        let transfer = to_first_beam.intersection(to_second_beam);
        let by_transfer = scattering.with_transfer(transfer);
        if collision.is_lopsided() && !collision.is_tilted() {
            let by_energy = scattering.with_energy(bounds.energy_window[leg], collision);
            by_transfer.intersection(by_energy)
        } else {
            by_transfer
        }
    };
    let both = of([own, other]).intersection(mirrored(of([other, own])));
    both.intersection(Window::UNIT)
}

/// a b → c d in the centre-of-mass frame, with v that of c to a.
struct Scattering {
    sqrt_s: f64,
    /// Of a, b, c and d.
    squared_masses: [f64; 4],
    incoming_momentum: f64,
    outgoing_momentum: f64,
}

impl Scattering {
    fn new(physics: &Physics, sqrt_s: f64, [c, d]: [usize; 2]) -> Self {
        let masses = [0, 1, c, d].map(|leg| physics.rest_mass(1 << leg));
        Self {
            sqrt_s,
            squared_masses: masses.map(|mass| mass * mass),
            incoming_momentum: root_lambda(sqrt_s, masses[0], masses[1]) / (2.0 * sqrt_s),
            outgoing_momentum: root_lambda(sqrt_s, masses[2], masses[3]) / (2.0 * sqrt_s),
        }
    }

    /// Of a particle with this squared mass, beside one with that.
    fn energy(&self, own: f64, other: f64) -> f64 {
        0.5 * (self.sqrt_s + (own - other) / self.sqrt_s)
    }

    /// -t = -t₀ + 4 p p' v
    fn with_transfer(&self, window: Window) -> Window {
        let [a, b, c, d] = self.squared_masses;
        let slope = 4.0 * self.incoming_momentum * self.outgoing_momentum;
        let backward = a + c - 2.0 * self.energy(a, b) * self.energy(c, d) - 0.5 * slope;
        // The product of the two ends does not cancel.
        let product = (a - c) * (b - d) + (a - c - b + d) * (a * d - b * c) / self.sqrt_s.powi(2);
        let forward = if backward < 0.0 {
            product / backward
        } else {
            backward + slope
        };
        window.map(|transfer| (transfer + forward) / slope)
    }

    /// E = γ E* + γβ p' (1 - 2 v)
    fn with_energy(&self, window: Window, collision: &Collision) -> Window {
        let [_, _, c, d] = self.squared_masses;
        let [gamma, _, _, gamma_beta] = collision.total().map(|part| part / self.sqrt_s);
        let (middle, reach) = (
            gamma * self.energy(c, d),
            gamma_beta * self.outgoing_momentum,
        );
        let [first, second] =
            [window.least, window.most].map(|energy| 0.5 - (energy - middle) / (2.0 * reach));
        Window::new(first.min(second) - ROUNDING, first.max(second) + ROUNDING)
    }
}
