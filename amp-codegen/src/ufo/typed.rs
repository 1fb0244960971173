//! Python's two types of number, `float` and `complex`.
//!
//! The type decides on which side of a cut a real number lies. A `float` becomes complex with +0 for its
//! imaginary part, while a `complex` keeps the sign that its zero has come to have. So `cmath.sqrt(-4.)`
//! is 2i, and `cmath.sqrt(-complex(4, 0))` is -2i.

use super::steps::{Axis, Steps};
use amp_process::formula::{Binary, Step, StepId, Unary, whole};

#[derive(Clone, Copy)]
pub struct Typed {
    pub step: StepId,
    /// If not, the sign of a zero imaginary part means nothing.
    pub is_complex: bool,
}

impl Typed {
    pub fn float(step: StepId) -> Self {
        let is_complex = false;
        Self { step, is_complex }
    }

    pub fn complex(step: StepId) -> Self {
        let is_complex = true;
        Self { step, is_complex }
    }

    /// As an operand of complex arithmetic.
    pub fn promoted(self, steps: &mut Steps) -> StepId {
        match self.is_complex {
            true => self.step,
            false => steps.unary(Unary::Promote, self.step),
        }
    }

    pub fn unary(self, function: Unary, steps: &mut Steps) -> Self {
        match function {
            Unary::Conjugate if !self.is_complex && steps.axis(self.step) == Axis::Real => self,
            Unary::Negate | Unary::Conjugate => Self {
                step: steps.unary(function, self.step),
                ..self
            },
            Unary::Re | Unary::Im | Unary::Abs => Self::float(steps.unary(function, self.step)),
            _ => {
                let z = self.promoted(steps);
                Self {
                    step: steps.unary(function, z),
                    is_complex: function != Unary::Phase,
                }
            }
        }
    }

    pub fn binary(self, operation: Binary, other: Self, steps: &mut Steps) -> Self {
        let is_complex = self.is_complex || other.is_complex;
        let is_root =
            operation == Binary::Power && steps.constant(other.step).and_then(whole).is_none();
        if matches!(operation, Binary::Equal | Binary::Less | Binary::Atan2)
            || !(is_complex || is_root)
        {
            return Self::float(steps.binary(operation, self.step, other.step));
        }
        let (a, b) = (self.promoted(steps), other.promoted(steps));
        let has = |number: f64| steps.is(a, number) || steps.is(b, number);
        // The steps would leave out a term 0 and a factor 1, and both can turn -0 into +0.
        let step = match (has(0.0), has(1.0)) {
            (true, _) if operation == Binary::Add => {
                let sum = steps.binary(operation, a, b);
                steps.unary(Unary::Promote, sum)
            }
            (false, true) => steps.add(Step::Binary(operation, a, b)),
            _ => steps.binary(operation, a, b),
        };
        Self { step, is_complex }
    }

    /// `complex(self, imaginary)`
    pub fn with_imaginary(self, imaginary: Self, steps: &mut Steps) -> Self {
        let is_real = |part: Self| steps.axis(part.step) == Axis::Real;
        if is_real(self) && is_real(imaginary) {
            return Self::complex(steps.binary(Binary::Complex, self.step, imaginary.step));
        }
        let i = Self::complex(steps.number(num_complex::Complex64::I));
        let product = i.binary(Binary::Multiply, imaginary, steps);
        self.binary(Binary::Add, product, steps)
    }

    /// `if_true if self else if_false`
    pub fn choose(self, if_true: Self, if_false: Self, steps: &mut Steps) -> Self {
        if let Some(condition) = steps.constant(self.step) {
            return if condition == 0.0.into() {
                if_false
            } else {
                if_true
            };
        }
        let is_complex = if_true.is_complex || if_false.is_complex;
        let [if_true, if_false] = [if_true, if_false].map(|own| match is_complex {
            true => own.promoted(steps),
            false => own.step,
        });
        let step = steps.add(Step::Choose {
            condition: self.step,
            if_true,
            if_false,
        });
        Self { step, is_complex }
    }
}
