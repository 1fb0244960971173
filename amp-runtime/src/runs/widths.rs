//! Partial widths: Γ = ∫ |M|² dΦ / 2m, with |M|² averaged over the states of the parent.
//!
//! For two products that does not depend on their direction, and Γ = |M|² |p| / (8π m²).

use super::integration::Estimate;
use super::run::Run;
use super::setup::{Setup, Term};
use crate::analysis::expression::Cut;
use crate::error::{Result, invalid};
use crate::physics::amplitude::MatrixElement;
use crate::physics::kinematics::root_lambda;
use crate::physics::parameters::{Parameters, Physics};
use crate::physics::process::{Process, describe};
use std::f64::consts::PI;

/// The relative error of a first, short run, which shows whether a longer one matters.
const PILOT_PRECISION: f64 = 0.05;
/// Any direction will do that is not along an axis.
const DIRECTION: [f64; 3] = [0.48, 0.64, 0.6];

/// The widths, in GeV, of decays of one particle to the same number of products. Their sum, with the width
/// `beside` them, reaches the precision of the run. A closed one has none, but one must be open.
pub fn partial_widths(
    decays: &[Process],
    parameters: &Parameters,
    cuts: &[Cut],
    run: &Run,
    beside: f64,
) -> Result<Vec<Estimate>> {
    let (first, notation) = (Physics::new(decays[0], parameters)?, decays[0].notation());
    if !first.description.is_decay() {
        return Err(invalid(
            notation,
            "this is a collision, and a width is that of one particle, as in `h > b b~`",
        ));
    }
    let mass = first.mass(first.description.leg(0));
    let threshold = |decay: &Process| -> Result<f64> {
        Ok(Physics::new(*decay, parameters)?.threshold(describe(*decay)?.final_legs()))
    };
    let least = decays
        .iter()
        .map(threshold)
        .try_fold(f64::INFINITY, |least, own| own.map(|own| own.min(least)))?;
    if least >= mass {
        return Err(invalid(
            notation,
            format!(
                "this decay is closed: its products weigh {least:.6} GeV, and the parent {mass} GeV"
            ),
        ));
    }
    if cuts.is_empty() && decays.iter().all(|decay| decay.pdg().len() == 3) {
        return decays
            .iter()
            .map(|decay| two_body(*decay, &first.parameters))
            .collect();
    }

    let mut setup = Setup::new(decays[0], mass);
    setup.terms = decays.iter().copied().map(Term::Tree).collect();
    setup.parameters = first.parameters;
    setup.cuts = cuts.to_vec();
    setup.is_width = true;
    run.check()?;
    let integrate = |precision: f64| {
        setup.cross_section(&Run {
            precision,
            ..run.clone()
        })
    };
    let mut result = integrate(if beside > 0.0 {
        PILOT_PRECISION
    } else {
        run.precision
    })?;
    let goal = run.precision * (beside + result.sigma_fb);
    if result.error_fb > goal {
        result = integrate(goal / result.sigma_fb)?;
    }
    Ok(result
        .terms
        .iter()
        .map(|term| Estimate {
            value: term.sigma_fb,
            error: term.error_fb,
        })
        .collect())
}

fn two_body(decay: Process, parameters: &Parameters) -> Result<Estimate> {
    let masses = Physics::new(decay, parameters)?.leg_masses();
    let [parent, _spectator, first, second] = masses[..] else {
        unreachable!("a decay to two has four legs, with its spectator")
    };
    if first + second >= parent {
        return Ok(Estimate::default());
    }
    let size = root_lambda(parent, first, second) / (2.0 * parent);
    let product = |mass: f64, sign: f64| {
        let [x, y, z] = DIRECTION.map(|component| sign * size * component);
        [size.hypot(mass), x, y, z]
    };
    let point = [
        [parent, 0.0, 0.0, 0.0],
        product(first, 1.0),
        product(second, -1.0),
    ];
    let square = MatrixElement::new(decay, parameters)?.squared(&point)?;
    Ok(Estimate {
        value: square * size / (8.0 * PI * parent * parent),
        error: 0.0,
    })
}
