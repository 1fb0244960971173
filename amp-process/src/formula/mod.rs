//! The formulas of a UFO model, as a list of steps from its external parameters to its couplings,
//! masses and widths. The compiler writes them, and the runtime evaluates them for each card.

mod branches;

use crate::slha::Card;
use num_complex::Complex64;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// The position of a step.
pub type StepId = u32;

/// The PDG codes of the bosons whose masses fix G_F.
pub const Z: i64 = 23;
pub const W: i64 = 24;

/// As in Python, where truth is 1 and falsehood 0. An order compares real parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Equal,
    Less,
    Atan2,
    /// From its real and its imaginary part.
    Complex,
}

/// The functions of `cmath`, with their principal branches. On a cut, the sign of a zero chooses the side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Unary {
    /// A real number as Python makes it complex: with +0 for its imaginary part.
    Promote,
    Negate,
    Conjugate,
    Re,
    Im,
    Abs,
    Phase,
    Sqrt,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
}

/// A number that is no formula of the parameters. It is zero unless the runtime gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Given {
    /// The width in the complex mass of the pole at this position.
    Width(usize),
    /// The same in a propagator of its own, where the width scheme may leave it out.
    LineWidth(usize),
    /// The squared sum of the momenta of some particles of a vertex, one bit each.
    Square(u16),
}

/// Its operands come before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Step {
    /// The bits of its parts.
    Number {
        re: u64,
        im: u64,
    },
    External(usize),
    Given(Given),
    Unary(Unary, StepId),
    Binary(Binary, StepId, StepId),
    Choose {
        condition: StepId,
        if_true: StepId,
        if_false: StepId,
    },
}

/// What a restriction has made of an external parameter.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Freedom {
    Free,
    /// It keeps its default.
    Fixed,
    /// It is `sign` times the parameter at this position.
    Tied {
        leader: usize,
        sign: f64,
    },
}

/// A parameter that a card gives.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct External {
    pub name: String,
    /// In lower case. A width is in `decay`.
    pub block: String,
    pub codes: Vec<i64>,
    /// None for a width that is to be computed from the decays.
    pub default: Option<f64>,
    pub freedom: Freedom,
}

/// A parameter, external or not, with the step that gives its value.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Named {
    pub name: String,
    pub step: StepId,
}

/// Where a species has its mass and width from.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Pole {
    pub species: String,
    /// Further names for it: those of its particle and antiparticle.
    pub names: Vec<String>,
    pub pdg: i32,
    pub mass: Named,
    pub width: Named,
    /// In units of the positron's, if it is odd.
    pub charge: Option<StepId>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Formulas {
    /// The name of the model's folder.
    pub model: String,
    /// The name of the restriction, if one applies.
    pub restriction: Option<String>,
    pub externals: Vec<External>,
    /// The cards beside the restriction that replace the defaults of those. A later one wins.
    pub default_cards: Vec<Card>,
    /// The names of the parameters that follow from those.
    pub internals: Vec<String>,
    pub steps: Vec<Step>,
    pub poles: Vec<Pole>,
    /// 1/α and α_s, for event files and soft photons, if the model has the usual names for them.
    pub alpha_inv: Option<StepId>,
    pub alpha_s: Option<StepId>,
    /// The position of G_F among the externals, if the W mass follows from it, α and the Z mass at tree level.
    pub fermi: Option<usize>,
    /// The formulas of parameters that are declared real, and need not come out so.
    pub presumed_real: Vec<Named>,
}

impl Unary {
    pub fn apply(self, z: Complex64) -> Complex64 {
        match self {
            Self::Promote => Complex64::new(z.re, z.im + 0.0),
            Self::Negate => -z,
            Self::Conjugate => z.conj(),
            Self::Re => z.re.into(),
            Self::Im => z.im.into(),
            Self::Abs => z.norm().into(),
            Self::Phase => z.arg().into(),
            Self::Sqrt => z.sqrt(),
            Self::Exp => z.exp(),
            Self::Log => z.ln(),
            Self::Sin => z.sin(),
            Self::Cos => z.cos(),
            Self::Sinh => z.sinh(),
            Self::Cosh => z.cosh(),
            Self::Tan if z.im == 0.0 => Complex64::new(z.re.tan(), z.im),
            Self::Tan => z.tan(),
            Self::Tanh if z.im == 0.0 => Complex64::new(z.re.tanh(), z.im),
            Self::Tanh => z.tanh(),
            Self::Asin => branches::asin(z),
            Self::Acos => branches::acos(z),
            Self::Atan => branches::rotated(branches::atanh, z),
            Self::Asinh => branches::rotated(branches::asin, z),
            Self::Acosh => branches::acosh(z),
            Self::Atanh => branches::atanh(z),
        }
    }
}

/// The exponent, if it is a whole number.
pub fn whole(exponent: Complex64) -> Option<i32> {
    let rounded = exponent.re as i32;
    (exponent == Complex64::from(f64::from(rounded)) && rounded != i32::MIN).then_some(rounded)
}

impl Binary {
    pub fn apply(self, a: Complex64, b: Complex64) -> Complex64 {
        let are_real = a.im == 0.0 && b.im == 0.0;
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => branches::quotient(a, b),
            Self::Power => match whole(b) {
                Some(power) => branches::whole_power(a, power),
                None if are_real && a.re >= 0.0 => Complex64::new(a.re.powf(b.re), a.im * b.re),
                None => (Unary::Log.apply(a) * b).exp(),
            },
            Self::Equal => f64::from(a == b).into(),
            Self::Less => f64::from(a.re < b.re).into(),
            Self::Atan2 => a.re.atan2(b.re).into(),
            Self::Complex => Complex64::new(a.re, b.re),
        }
    }
}

impl Step {
    pub fn number(z: Complex64) -> Self {
        Self::Number {
            re: z.re.to_bits(),
            im: z.im.to_bits(),
        }
    }

    pub fn value(self, earlier: &[Complex64], externals: &[f64]) -> Complex64 {
        let of = |id: StepId| earlier[id as usize];
        match self {
            Self::Number { re, im } => Complex64::new(f64::from_bits(re), f64::from_bits(im)),
            Self::External(at) => externals[at].into(),
            Self::Given(_) => Complex64::ZERO,
            Self::Unary(function, z) => function.apply(of(z)),
            Self::Binary(operation, a, b) => operation.apply(of(a), of(b)),
            Self::Choose {
                condition,
                if_true,
                if_false,
            } => of(if of(condition) == Complex64::ZERO {
                if_false
            } else {
                if_true
            }),
        }
    }

    pub fn operands(&mut self) -> Vec<&mut StepId> {
        match self {
            Self::Number { .. } | Self::External(_) | Self::Given(_) => Vec::new(),
            Self::Unary(_, z) => vec![z],
            Self::Binary(_, a, b) => vec![a, b],
            Self::Choose {
                condition,
                if_true,
                if_false,
            } => vec![condition, if_true, if_false],
        }
    }
}

impl Formulas {
    /// The value of each step.
    pub fn evaluate(&self, externals: &[f64]) -> Vec<Complex64> {
        self.evaluate_with(externals, |_| 0.0)
    }

    /// The same with these numbers for what is given.
    pub fn evaluate_with(&self, externals: &[f64], given: impl Fn(Given) -> f64) -> Vec<Complex64> {
        let mut values = Vec::with_capacity(self.steps.len());
        for step in &self.steps {
            values.push(match *step {
                Step::Given(own) => given(own).into(),
                _ => step.value(&values, externals),
            });
        }
        values
    }

    /// That of the particle with this PDG code.
    pub fn pole(&self, pdg: i64) -> Option<&Pole> {
        self.poles.iter().find(|pole| i64::from(pole.pdg) == pdg)
    }

    /// The position of each free Yukawa mass, with the pole of its fermion.
    pub fn yukawas(&self) -> impl Iterator<Item = (usize, &Pole)> {
        let all = self.externals.iter().enumerate();
        let free = all.filter(|(_, own)| own.block == "yukawa" && own.freedom == Freedom::Free);
        free.filter_map(|(at, own)| match own.codes[..] {
            [pdg] => Some((at, self.pole(pdg)?)),
            _ => None,
        })
    }

    /// Whether the external parameter at this position follows from the masses in the complex-mass scheme.
    pub fn follows_masses(&self, at: usize) -> bool {
        self.fermi == Some(at) || self.yukawas().any(|(own, _)| own == at)
    }

    /// An external parameter by its exact name, or else in any letter case if that leaves no doubt.
    pub fn external(&self, name: &str) -> Option<usize> {
        let externals = &self.externals;
        let exact = externals.iter().position(|external| external.name == name);
        let mut alike =
            (0..externals.len()).filter(|at| externals[*at].name.eq_ignore_ascii_case(name));
        exact.or(alike.next().filter(|_| alike.next().is_none()))
    }

    /// The external parameters that these steps depend on. One that is tied counts as its leader.
    pub fn externals_in(&self, steps: &[StepId]) -> BTreeSet<usize> {
        let leader = |at: usize| match self.externals[at].freedom {
            Freedom::Tied { leader, .. } => leader,
            _ => at,
        };
        let needed = self.steps.iter().zip(self.needed_by(steps.iter().copied()));
        let external = |(step, is_needed): (&Step, bool)| match step {
            Step::External(at) if is_needed => Some(leader(*at)),
            _ => None,
        };
        needed.filter_map(external).collect()
    }

    /// For each step, whether it is one of these or goes into them.
    pub fn needed_by(&self, results: impl Iterator<Item = StepId>) -> Vec<bool> {
        let mut is_needed = vec![false; self.steps.len()];
        results.for_each(|id| is_needed[id as usize] = true);
        for (at, mut step) in self.steps.iter().copied().enumerate().rev() {
            if is_needed[at] {
                for operand in step.operands() {
                    is_needed[*operand as usize] = true;
                }
                if let Step::Given(Given::Width(pole) | Given::LineWidth(pole)) = step {
                    is_needed[self.poles[pole].width.step as usize] = true;
                }
            }
        }
        is_needed
    }

    /// The steps that the runtime reads, whatever the process.
    fn results(&mut self) -> impl Iterator<Item = &mut StepId> {
        let poles = self.poles.iter_mut();
        poles
            .flat_map(|pole| {
                [&mut pole.mass.step, &mut pole.width.step]
                    .into_iter()
                    .chain(&mut pole.charge)
            })
            .chain(&mut self.alpha_inv)
            .chain(&mut self.alpha_s)
    }

    /// With only the steps that the poles and these couplings need; and where each step has gone.
    pub fn for_couplings(&self, couplings: &[StepId]) -> (Self, Vec<Option<StepId>>) {
        let mut kept = self.clone();
        let results = kept.results().map(|id| *id);
        let is_needed = self.needed_by(results.chain(couplings.iter().copied()));

        let mut next: std::ops::RangeFrom<StepId> = 0..;
        let place = |is_needed: &bool| is_needed.then(|| next.next()).flatten();
        let places: Vec<Option<StepId>> = is_needed.iter().map(place).collect();
        let renumber = |id: &mut StepId| *id = places[*id as usize].expect("it is needed");
        let mut needs = is_needed.iter();
        kept.steps.retain(|_| needs.next() == Some(&true));
        kept.presumed_real
            .retain(|named| is_needed[named.step as usize]);
        let operands = kept.steps.iter_mut().flat_map(Step::operands);
        operands.for_each(renumber);
        let presumed = kept.presumed_real.iter_mut();
        presumed.for_each(|named| renumber(&mut named.step));
        kept.results().for_each(renumber);
        (kept, places)
    }
}
