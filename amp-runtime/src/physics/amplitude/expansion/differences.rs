//! Each coefficient in the expansion of the amplitudes, as a sum Σ c (A(δ) - A(0)) over a few shifts δ.
//!
//! A few fixed points show how the amplitudes depend on each variable. Where that is linear, one large step is
//! exact. Elsewhere the differences are central, and their step shrinks until halving it changes nothing.
//! The fixed points miss narrow peaks, so a variable that moves one is never taken as linear, and has a step by its width.

use super::polynomial::Monomial;
use super::variables::{Order, Shift};

/// Relative to the amplitudes: what rounding leaves of no change at all, and of a relation between several of them.
const ROUNDING: f64 = 1e-14;
const EXACT: f64 = 1e-10;
/// The relative error of a central difference.
const TOLERANCE: f64 = 1e-6;
/// This one will do where a gauge cancellation leaves too few digits for that.
const COARSE_TOLERANCE: f64 = 1e-3;
/// In widths, the most that a step moves a pole. The error of a difference is about the square of this.
const POLE_STEP: f64 = 1e-3;
/// A step below this share of the value, or below the second number, would be lost in rounding.
const LEAST_SHARE: f64 = 1e-10;
const LEAST_STEP: f64 = 1e-40;
/// The first step grows or shrinks by up to this factor, so as to change the amplitudes by about their size.
const REACH: f64 = 1e6;
/// The range of the factor by which a step that fails is shortened.
const SHORTENING: [f64; 2] = [1.0 / 64.0, 0.5];

/// What a shift does.
pub struct Response {
    /// A(δ) - A(0), for all real numbers in the amplitudes at the fixed points.
    pub change: Vec<f64>,
    /// In widths, the most that a resonance moves or widens.
    pub strain: f64,
}

/// Shifts with their factors c.
pub type Difference = Vec<(Shift, f64)>;

/// The variable at this position has no derivative that can be found.
#[derive(Debug)]
pub struct NotSmooth(pub usize);

#[derive(Clone, Copy, PartialEq)]
enum Dependence {
    Absent,
    Linear,
    Curved,
    /// It moves a pole.
    Resonant,
}

/// One variable alone.
#[derive(Clone, Copy)]
struct Axis {
    at: usize,
    step: f64,
    least_step: f64,
    dependence: Dependence,
}

impl Axis {
    fn by(self, steps: f64) -> (usize, f64) {
        (self.at, steps * self.step)
    }

    /// [A(h) - A(0)] / h
    fn forward(self) -> Difference {
        vec![(vec![self.by(1.0)], 1.0 / self.step)]
    }

    /// [A(h) - A(-h)] / 2h and [A(h) + A(-h) - 2 A(0)] / 2h², with h so many steps.
    fn central(self, steps: f64) -> Vec<Difference> {
        let h = steps * self.step;
        let [up, down] = [steps, -steps].map(|own| vec![self.by(own)]);
        vec![
            vec![(up.clone(), 0.5 / h), (down.clone(), -0.5 / h)],
            vec![(up, 0.5 / (h * h)), (down, 0.5 / (h * h))],
        ]
    }

    /// [A(h, k) - A(h, 0) - A(0, k) + A(0, 0)] / hk
    fn mixed(self, other: Self, steps: f64) -> Difference {
        let (h, k) = (self.by(steps), other.by(steps));
        let factor = 1.0 / (h.1 * k.1);
        vec![(vec![h, k], factor), (vec![h], -factor), (vec![k], -factor)]
    }

    /// The mean of that over both directions.
    fn mixed_central(self, other: Self, steps: f64) -> Difference {
        let both = [self.mixed(other, steps), self.mixed(other, -steps)].concat();
        both.into_iter()
            .map(|(shift, factor)| (shift, 0.5 * factor))
            .collect()
    }

    fn is_straight(self) -> bool {
        matches!(self.dependence, Dependence::Absent | Dependence::Linear)
    }
}

pub fn norm(values: &[f64]) -> f64 {
    values.iter().map(|x| x * x).sum::<f64>().sqrt()
}

/// Asks for the response to each shift once.
pub struct Prober<F> {
    /// Gives nothing for parameters that are not allowed.
    respond: F,
    /// ‖A(0)‖
    size: f64,
    known: Vec<(Shift, Option<Response>)>,
}

/// A difference at the fixed points.
struct Value {
    numbers: Vec<f64>,
    /// Σ |c| ‖A‖, of which rounding leaves a share.
    bulk: f64,
}

impl<F: FnMut(&Shift) -> Option<Response>> Prober<F> {
    pub fn new(size: f64, respond: F) -> Self {
        Self {
            respond,
            size,
            known: Vec::new(),
        }
    }

    /// Those that are not zero. `variables` has the value of each, and a first guess at its step.
    pub fn differences(
        mut self,
        variables: &[(f64, f64)],
        order: Order,
    ) -> Result<Vec<(Monomial, Difference)>, NotSmooth> {
        let (mut axes, mut found) = (Vec::new(), Vec::new());
        for (at, (value, guess)) in variables.iter().enumerate() {
            let mut axis = self.axis(at, *value, *guess).ok_or(NotSmooth(at))?;
            match axis.dependence {
                Dependence::Absent => {}
                Dependence::Linear => found.push((Monomial::Linear(at), axis.forward())),
                Dependence::Curved | Dependence::Resonant => {
                    let least = axis.least_step / axis.step;
                    axis.step *= self
                        .settled(least, |steps| axis.central(steps))
                        .ok_or(NotSmooth(at))?;
                    found.extend(
                        [Monomial::Linear(at), Monomial::Product(at, at)]
                            .into_iter()
                            .zip(axis.central(1.0)),
                    );
                }
            }
            axes.push(axis);
        }
        if order == Order::First {
            found.retain(|(monomial, _)| matches!(monomial, Monomial::Linear(_)));
            return Ok(found);
        }

        let is_resonant = |axis: &Axis| axis.dependence == Dependence::Resonant;
        let others = Vec::from_iter(axes.iter().copied().filter(|axis| !is_resonant(axis)));
        let are_additive = self.are_additive(&others);
        for (at, first) in axes.iter().enumerate() {
            for second in &axes[at + 1..] {
                let pair = [*first, *second];
                let is_absent = |axis: &Axis| axis.dependence == Dependence::Absent;
                let is_zero = match pair.iter().any(is_resonant) {
                    true => pair.iter().any(is_absent) && self.are_additive(&pair),
                    false => are_additive || self.are_additive(&pair),
                };
                if !is_zero {
                    let difference = self.mixed(*first, *second).ok_or(NotSmooth(second.at))?;
                    found.push((Monomial::Product(first.at, second.at), difference));
                }
            }
        }
        Ok(found)
    }

    fn response(&mut self, shift: &Shift) -> Option<&Response> {
        let at = self.known.iter().position(|(own, _)| own == shift);
        if at.is_none() {
            let response = (self.respond)(shift).filter(|own| norm(&own.change).is_finite());
            self.known.push((shift.clone(), response));
        }
        self.known[at.unwrap_or(self.known.len() - 1)].1.as_ref()
    }

    fn value(&mut self, difference: &Difference) -> Option<Value> {
        let (mut numbers, mut bulk, size) = (Vec::new(), 0.0, self.size);
        for (shift, factor) in difference {
            let change = &self.response(shift)?.change;
            numbers.resize(change.len(), 0.0);
            numbers
                .iter_mut()
                .zip(change)
                .for_each(|(sum, own)| *sum += factor * own);
            bulk += factor.abs() * (size + norm(change));
        }
        Some(Value { numbers, bulk })
    }

    fn vanishes(&mut self, difference: &Difference) -> bool {
        self.value(difference)
            .is_some_and(|own| norm(&own.numbers) <= EXACT * own.bulk / difference.len() as f64)
    }

    /// Whether a step in all these variables does the sum of what it does in each.
    fn are_additive(&mut self, axes: &[Axis]) -> bool {
        let all: Shift = axes.iter().map(|axis| axis.by(1.0)).collect();
        let each = all.iter().map(|own| (vec![*own], -1.0));
        axes.len() < 2 || self.vanishes(&each.chain([(all.clone(), 1.0)]).collect())
    }

    fn axis(&mut self, at: usize, value: f64, guess: f64) -> Option<Axis> {
        let least_step = (LEAST_SHARE * value.abs()).max(LEAST_STEP);
        let (mut step, size) = (guess, self.size);
        let (change, strain) = loop {
            step *= match self.response(&vec![(at, step)]) {
                Some(own) if own.strain <= POLE_STEP => break (norm(&own.change), own.strain),
                Some(own) => (SHORTENING[1] * POLE_STEP / own.strain).max(1.0 / REACH),
                None => SHORTENING[0],
            };
            if step < least_step {
                return None;
            }
        };
        let axis = |step, dependence| {
            Some(Axis {
                at,
                step,
                least_step,
                dependence,
            })
        };
        if strain > 0.0 {
            return axis(step, Dependence::Resonant);
        }
        if change <= ROUNDING * size {
            return axis(step, Dependence::Absent);
        }
        let natural = step * (size / change).clamp(1.0 / REACH, REACH);
        if size > 0.0
            && self
                .response(&vec![(at, natural)])
                .is_some_and(|own| own.strain == 0.0)
        {
            step = natural;
        }
        let bend = vec![(vec![(at, step)], 1.0), (vec![(at, 0.5 * step)], -2.0)];
        match self.vanishes(&bend) {
            true => axis(step, Dependence::Linear),
            false => axis(step, Dependence::Curved),
        }
    }

    fn mixed(&mut self, first: Axis, second: Axis) -> Option<Difference> {
        let halved = first
            .mixed(second, 0.5)
            .into_iter()
            .map(|(shift, factor)| (shift, -factor));
        let bend = first.mixed(second, 1.0).into_iter().chain(halved).collect();
        if first.is_straight() && second.is_straight() && self.vanishes(&bend) {
            return Some(first.mixed(second, 1.0));
        }
        let least = (first.least_step / first.step).max(second.least_step / second.step);
        let steps = self.settled(least, |steps| vec![first.mixed_central(second, steps)])?;
        Some(first.mixed_central(second, steps))
    }

    /// The largest relative change of these differences as their step is halved, and the sum of their sizes.
    fn doubt(&mut self, whole: &[Difference], half: &[Difference]) -> Option<(f64, f64)> {
        let (mut doubt, mut size) = (0.0_f64, 0.0);
        for (whole, half) in whole.iter().zip(half) {
            let (whole, half) = (self.value(whole)?, self.value(half)?);
            let change =
                Vec::from_iter(whole.numbers.iter().zip(&half.numbers).map(|(a, b)| a - b));
            let unit = norm(&half.numbers) + ROUNDING * half.bulk / TOLERANCE;
            doubt = doubt.max(norm(&change) / unit.max(f64::MIN_POSITIVE));
            size += norm(&half.numbers);
        }
        Some((doubt, size))
    }

    /// The share of a step, not below `least`, at which these differences have settled.
    fn settled(&mut self, least: f64, differences: impl Fn(f64) -> Vec<Difference>) -> Option<f64> {
        struct Trial {
            steps: f64,
            doubt: f64,
            size: f64,
        }
        let (mut steps, mut trials) = (1.0, Vec::<Trial>::new());
        while steps >= least {
            let Some((doubt, size)) = self.doubt(&differences(steps), &differences(0.5 * steps))
            else {
                steps *= SHORTENING[0];
                continue;
            };
            match trials.last() {
                // Rounding has taken over.
                Some(last) if last.doubt < COARSE_TOLERANCE && doubt > last.doubt => {
                    return Some(last.steps);
                }
                _ if doubt <= TOLERANCE => return Some(steps),
                _ => trials.push(Trial { steps, doubt, size }),
            }
            // The error goes as the square of the step.
            steps *= (0.5 * (TOLERANCE / doubt).sqrt()).clamp(SHORTENING[0], SHORTENING[1]);
        }
        // Amplitudes that start at the third order leave differences that only fall.
        let (first, last) = trials.first().zip(trials.last())?;
        (last.doubt < COARSE_TOLERANCE || last.size < EXACT * first.size).then_some(last.steps)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The coefficients of a function of two variables at the origin, and the number of shifts that they take.
    fn expand(function: fn(f64, f64) -> f64) -> Result<([f64; 6], usize), NotSmooth> {
        let change = |shift: &Shift| {
            let mut point = [0.0; 2];
            shift.iter().for_each(|(at, amount)| point[*at] = *amount);
            function(point[0], point[1]) - function(0.0, 0.0)
        };
        let respond = |shift: &Shift| {
            Some(Response {
                change: vec![change(shift)],
                strain: 0.0,
            })
        };
        let prober = Prober::new(function(0.0, 0.0).abs(), respond);
        let (mut terms, mut shifts) = ([0.0; 6], Vec::new());
        for (monomial, difference) in
            prober.differences(&[(0.0, 0.8), (0.0, 0.6)], Order::Second)?
        {
            for (shift, factor) in difference {
                terms[monomial.position(2)] += factor * change(&shift);
                shifts.extend((!shifts.contains(&shift)).then_some(shift));
            }
        }
        Ok((terms, shifts.len()))
    }

    #[track_caller]
    fn assert_terms(found: [f64; 6], expected: [f64; 5]) {
        for (found, expected) in found[1..].iter().zip(expected) {
            assert!(
                (found - expected).abs() <= 1e-5 * expected.abs() + 1e-12,
                "{found} is not {expected}"
            );
        }
    }

    #[test]
    fn a_linear_variable_takes_one_shift_whatever_its_unit() {
        let (terms, shifts) = expand(|x, y| 2.0 + 3e9 * x - 1e-7 * y).unwrap();
        assert_terms(terms, [3e9, -1e-7, 0.0, 0.0, 0.0]);
        assert_eq!(shifts, 2);
        let (terms, shifts) = expand(|x, y| (1.0 + x) * (1.0 - 2.0 * y)).unwrap();
        assert_terms(terms, [1.0, -2.0, 0.0, -2.0, 0.0]);
        assert_eq!(shifts, 3);
    }

    #[test]
    fn curved_functions_get_their_derivatives() {
        let (terms, _) = expand(|x, y| (1.0 + 1e4 * x + 1e-3 * y).sqrt()).unwrap();
        assert_terms(terms, [5e3, 5e-4, -1e8 / 8.0, -10.0 / 4.0, -1e-6 / 8.0]);
        let (terms, _) = expand(|x, y| y / (2.0 + x)).unwrap();
        assert_terms(terms, [0.0, 0.5, 0.0, -0.25, 0.0]);
        let (terms, _) = expand(|x, y| x * x * x + y * y).unwrap();
        assert_terms(terms, [0.0, 0.0, 0.0, 0.0, 1.0]);
    }

    #[test]
    fn a_function_with_no_derivative_is_refused() {
        assert_eq!(expand(|x, y| x + y.abs().sqrt()).unwrap_err().0, 1);
        assert_eq!(expand(|x, _| 1.0 + x.sqrt()).unwrap_err().0, 0);
    }
}
