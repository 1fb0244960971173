//! Builds the steps of a model's formulas. Equal steps are one, and what is constant is worked out.
//!
//! It also finds out which steps are real or imaginary for any card. A kernel multiplies by such a
//! coupling in half the operations.

use amp_process::formula::{Binary, Given, Step, StepId, Unary, whole};
use amp_process::{Coupling, Factor, Input};
use num_complex::Complex64;
use rustc_hash::FxHashMap;

/// The axis of the complex plane on which a value always lies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Axis {
    Real,
    Imaginary,
    Neither,
}

/// What a value follows. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Follows {
    Parameters,
    /// The widths in complex masses.
    Widths,
    /// The momenta, or the line that it is on.
    Momenta,
}

pub struct Steps {
    pub all: Vec<Step>,
    /// With the external parameters as the restriction has them.
    values: Vec<Complex64>,
    externals: Vec<f64>,
    axes: Vec<Axis>,
    follows: Vec<Follows>,
    known: FxHashMap<Step, StepId>,
}

impl Axis {
    fn times(self, other: Self) -> Self {
        match (self, other) {
            (Self::Neither, _) | (_, Self::Neither) => Self::Neither,
            _ if self == other => Self::Real,
            _ => Self::Imaginary,
        }
    }

    fn plus(self, other: Self) -> Self {
        if self == other { self } else { Self::Neither }
    }
}

impl Steps {
    pub fn new(externals: Vec<f64>) -> Self {
        Self {
            all: Vec::new(),
            values: Vec::new(),
            externals,
            axes: Vec::new(),
            follows: Vec::new(),
            known: FxHashMap::default(),
        }
    }

    pub fn value(&self, id: StepId) -> Complex64 {
        self.values[id as usize]
    }

    pub fn axis(&self, id: StepId) -> Axis {
        self.axes[id as usize]
    }

    pub fn follows(&self, id: StepId) -> Follows {
        self.follows[id as usize]
    }

    /// The value, if it is the same for any card.
    pub fn constant(&self, id: StepId) -> Option<Complex64> {
        matches!(self.all[id as usize], Step::Number { .. }).then(|| self.value(id))
    }

    pub fn is(&self, id: StepId, number: f64) -> bool {
        self.constant(id) == Some(number.into())
    }

    pub fn number(&mut self, value: impl Into<Complex64>) -> StepId {
        self.add(Step::number(value.into()))
    }

    pub fn unary(&mut self, function: Unary, z: StepId) -> StepId {
        match (function, self.axis(z)) {
            (Unary::Re, Axis::Real) => z,
            (Unary::Promote, _) if matches!(self.all[z as usize], Step::External(_)) => z,
            (Unary::Im, Axis::Real) | (Unary::Re, Axis::Imaginary) => self.number(0.0),
            _ => self.add(Step::Unary(function, z)),
        }
    }

    pub fn binary(&mut self, operation: Binary, a: StepId, b: StepId) -> StepId {
        use Binary::{Add, Divide, Multiply, Power, Subtract};
        match operation {
            Add | Subtract if self.is(b, 0.0) => a,
            Add if self.is(a, 0.0) => b,
            Multiply | Divide if self.is(a, 0.0) => a,
            Multiply if self.is(b, 0.0) || self.is(a, 1.0) => b,
            Multiply | Divide | Power if self.is(b, 1.0) => a,
            _ => self.add(Step::Binary(operation, a, b)),
        }
    }

    pub fn add(&mut self, mut step: Step) -> StepId {
        let value = step.value(&self.values, &self.externals);
        let is_constant = |id: &&mut StepId| self.constant(**id).is_some();
        if !matches!(step, Step::External(_) | Step::Given(_))
            && step.operands().iter().all(is_constant)
        {
            step = Step::number(value);
        }
        let axis = self.axis_of(step, value);
        let follows = match step {
            Step::Given(Given::Width(_)) => Follows::Widths,
            Step::Given(_) => Follows::Momenta,
            _ => {
                let operands = step.operands().into_iter().map(|id| self.follows(*id));
                operands.max().unwrap_or(Follows::Parameters)
            }
        };
        *self.known.entry(step).or_insert_with(|| {
            self.all.push(step);
            self.values.push(value);
            self.axes.push(axis);
            self.follows.push(follows);
            self.all.len() as StepId - 1
        })
    }

    fn axis_of(&self, step: Step, value: Complex64) -> Axis {
        use Unary::{
            Abs, Asinh, Atan, Conjugate, Cos, Cosh, Exp, Im, Negate, Phase, Promote, Re, Sin, Sinh,
            Tan, Tanh,
        };
        match step {
            Step::Number { .. } if value.im == 0.0 => Axis::Real,
            Step::Number { .. } if value.re == 0.0 => Axis::Imaginary,
            Step::External(_)
            | Step::Given(_)
            | Step::Unary(Re | Im | Abs | Phase, _)
            | Step::Binary(Binary::Equal | Binary::Less | Binary::Atan2, ..) => Axis::Real,
            Step::Unary(Promote | Negate | Conjugate, z) => self.axis(z),
            Step::Unary(Exp | Sin | Cos | Tan | Atan | Sinh | Cosh | Tanh | Asinh, z) => {
                self.axis(z).plus(Axis::Real)
            }
            Step::Binary(Binary::Add | Binary::Subtract, a, b) => self.axis(a).plus(self.axis(b)),
            Step::Binary(Binary::Multiply | Binary::Divide, a, b) => {
                self.axis(a).times(self.axis(b))
            }
            Step::Binary(Binary::Complex, _, im) if self.is(im, 0.0) => Axis::Real,
            Step::Binary(Binary::Complex, re, _) if self.is(re, 0.0) => Axis::Imaginary,
            Step::Binary(Binary::Complex, ..) => Axis::Neither,
            Step::Binary(Binary::Power, base, power) => {
                match self.constant(power).and_then(whole) {
                    Some(power) if power % 2 == 0 => self.axis(base).times(self.axis(base)),
                    Some(_) => self.axis(base),
                    None => Axis::Neither,
                }
            }
            Step::Choose {
                if_true, if_false, ..
            } => self.axis(if_true).plus(self.axis(if_false)),
            Step::Number { .. } | Step::Unary(..) => Axis::Neither,
        }
    }

    /// The step as a factor of a kernel's couplings.
    pub fn coupling(&mut self, step: StepId) -> Coupling {
        if self.axis(step) == Axis::Imaginary {
            let size = self.unary(Unary::Im, step);
            return Coupling::I * self.coupling(size);
        }
        let is_real = self.axis(step) == Axis::Real;
        match self.constant(step) {
            Some(number) if is_real && number.is_finite() => number.re.into(),
            _ if self.follows(step) == Follows::Momenta => {
                let sets = Vec::new();
                Input::OfMomenta {
                    step,
                    is_real,
                    sets,
                }
                .into()
            }
            _ => Input::Formula { step, is_real }.into(),
        }
    }

    /// The reverse, for any sum or product of those.
    pub fn of_coupling(&mut self, coupling: &Coupling) -> StepId {
        let phase = if coupling.imaginary {
            Complex64::I
        } else {
            Complex64::ONE
        };
        let mut product = self.number(phase * coupling.number);
        for (factor, power) in &coupling.factors {
            let base = match factor {
                Factor::Input(input) => input.step().expect("a UFO model has no other inputs"),
                Factor::Sum(terms) => terms.iter().fold(self.number(0.0), |sum, term| {
                    let term = self.of_coupling(term);
                    self.binary(Binary::Add, sum, term)
                }),
                Factor::Call(..) => unreachable!("the functions of a UFO model are steps"),
            };
            let power = self.number(f64::from(*power));
            let raised = self.binary(Binary::Power, base, power);
            product = self.binary(Binary::Multiply, product, raised);
        }
        product
    }

    /// Whether `source` goes into `result`.
    pub fn has(&self, result: StepId, source: StepId) -> bool {
        let mut has = vec![false; self.all.len()];
        has[source as usize] = true;
        for at in source as usize + 1..=result as usize {
            let mut step = self.all[at];
            has[at] = step.operands().into_iter().any(|id| has[*id as usize]);
        }
        has[result as usize]
    }
}
