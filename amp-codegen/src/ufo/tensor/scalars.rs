//! The factors of a Lorentz structure that are no tensors: formulas of parameters, and functions of momenta.
//!
//! Those are form factors, divisors, roots and the like. Each becomes one step, in which a product of two momenta is
//! p·q = [(p + q)² - p² - q²] / 2. The runtime evaluates it at each point.

use super::{Expander, Index, Problem, Tensor, Tensors, plain, slot};
use crate::model::{Coupling, Spin};
use crate::ufo::algebra::Algebra;
use crate::ufo::objects::last_name;
use crate::ufo::python::{Expression, Operator};
use crate::ufo::steps::Steps;
use crate::ufo::typed::Typed;
use amp_process::formula::{Binary, Given, Step, StepId};

/// What the names in a structure can stand for.
pub struct Scalars<'a> {
    pub algebra: &'a mut Algebra,
    /// The number of particles of the vertex.
    pub particles: usize,
    pub form_factors: Vec<(String, Expression)>,
    /// In a propagator.
    pub line: Option<OwnLine>,
}

/// What `id` is in a propagator, which counts as a vertex of two particles.
#[derive(Clone, Copy)]
pub struct OwnLine {
    pub spin: Spin,
    pub mass: StepId,
    pub width: StepId,
    /// Of its momentum.
    pub square: StepId,
}

impl OwnLine {
    /// The particle whose outgoing momentum is `P(mu, id)`. That of a fermion follows its arrow.
    pub(super) fn id(self) -> Index {
        if self.spin == Spin::Fermion { 1 } else { 2 }
    }

    /// An index as a vertex would write it.
    pub(super) fn index(self, index: Index) -> Index {
        match (self.spin, index) {
            (Spin::Tensor, 1 | 2) => 1000 + index,
            (Spin::Tensor, 51 | 52) => 2000 + index - 50,
            _ => index,
        }
    }

    /// `Mass(id)`, `Width(id)` or `OverMass2(id)`.
    fn property(self, name: &str, steps: &mut Steps) -> Option<StepId> {
        match name {
            "Mass" => Some(self.mass),
            "Width" => Some(self.width),
            "OverMass2" if steps.is(self.mass, 0.0) => Some(self.mass),
            "OverMass2" => {
                let power = steps.number(-2.0);
                Some(steps.binary(Binary::Power, self.mass, power))
            }
            _ => None,
        }
    }
}

pub(super) fn open_index() -> Problem {
    Problem::Unsupported(
        "a form factor of something else than parameters and products of momenta".into(),
    )
}

impl Scalars<'_> {
    /// The product of the momenta of two particles.
    fn product(&mut self, particles: [Index; 2]) -> Result<Coupling, Problem> {
        let steps = &mut self.algebra.steps;
        if let Some(line) = self.line {
            let is_own = particles == [line.id(); 2];
            return is_own
                .then(|| steps.coupling(line.square))
                .ok_or("its only momentum is `P(mu, id)`".into());
        }
        let bit = |index: Index| {
            let bit = slot(index, self.particles).map(|slot| 1 << slot);
            bit.ok_or_else(|| format!("there is no particle {index} to have a momentum"))
        };
        let (p, q): (u16, u16) = (bit(particles[0])?, bit(particles[1])?);
        // All momenta add up to zero.
        let others = ((1 << self.particles) - 1) ^ (p | q);
        let mut square = |set: u16| {
            let step = steps.add(Step::Given(Given::Square(set)));
            steps.coupling(step)
        };
        Ok(match p == q {
            true => square(p),
            false => Coupling::sum([square(others), -square(p), -square(q)]) * 0.5,
        })
    }
}

/// The positions of two momenta that are contracted with each other.
fn momentum_pair(tensors: &[Tensor]) -> Option<[usize; 2]> {
    let summed = |at: usize| match (tensors[at].name.as_str(), &tensors[at].indices[..]) {
        ("P", &[index @ ..0, _]) => Some(index),
        _ => None,
    };
    let mut pairs =
        (0..tensors.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
    pairs.find(|[first, second]| summed(*first).is_some() && summed(*first) == summed(*second))
}

impl<'a> Expander<'a> {
    pub(super) fn scalars(&mut self) -> Result<&mut Scalars<'a>, Problem> {
        self.scalars
            .as_mut()
            .ok_or("expected colour tensors and numbers".into())
    }

    /// With each product of two momenta in the factor of its term. A sum of such factors alone becomes one.
    pub(super) fn contracted(&mut self, mut terms: Vec<Tensors>) -> Result<Vec<Tensors>, Problem> {
        for term in &mut terms {
            while let Some([first, second]) = momentum_pair(&term.tensors) {
                let particles = [second, first].map(|at| term.tensors.remove(at).indices[1]);
                term.factor = term.factor.clone() * self.scalars()?.product(particles)?;
            }
        }
        let varies = terms.iter().any(|term| term.factor.has_form_factor());
        if !varies || terms.iter().any(|term| !term.tensors.is_empty()) {
            return Ok(terms);
        }
        let steps = &mut self.scalars()?.algebra.steps;
        let step = steps.of_coupling(&Coupling::sum(terms.into_iter().map(|term| term.factor)));
        Ok(plain(steps.coupling(step)))
    }

    pub(super) fn in_function(&mut self, formula: &Expression) -> Result<Vec<Tensors>, Problem> {
        let before = std::mem::replace(&mut self.is_in_function, true);
        let terms = self.sum(formula);
        self.is_in_function = before;
        self.contracted(terms?)
    }

    /// Of terms with no open index.
    fn step(&mut self, terms: Vec<Tensors>) -> Result<Typed, Problem> {
        let terms = self.contracted(terms)?;
        if terms.iter().any(|term| !term.tensors.is_empty()) {
            return Err(open_index());
        }
        let sum = Coupling::sum(terms.into_iter().map(|term| term.factor));
        Ok(Typed::float(
            self.scalars()?.algebra.steps.of_coupling(&sum),
        ))
    }

    pub(super) fn value(&mut self, formula: &Expression) -> Result<Typed, Problem> {
        let terms = self.in_function(formula)?;
        self.step(terms)
    }

    pub(super) fn power(
        &mut self,
        base: Vec<Tensors>,
        power: Vec<Tensors>,
    ) -> Result<Vec<Tensors>, Problem> {
        let (base, power) = (self.step(base)?, self.step(power)?);
        let steps = &mut self.scalars()?.algebra.steps;
        let raised = base.binary(Binary::Power, power, steps);
        Ok(plain(steps.coupling(raised.step)))
    }

    /// What is no tensor and no arithmetic: a name, a call, a comparison or a choice.
    pub(super) fn scalar(&mut self, formula: &Expression) -> Result<Vec<Tensors>, Problem> {
        let scalars = self.scalars()?;
        let name = match formula {
            Expression::Call(callee, _) => last_name(callee),
            other => last_name(other),
        };
        let is_named =
            |(own, _): &(String, _)| matches!(formula, Expression::Name(name) if name == own);
        if let Some(at) = scalars.form_factors.iter().position(is_named) {
            // It is not in the list while it is put in, and so cannot hold itself.
            let own = scalars.form_factors.remove(at);
            let terms = self.in_function(&own.1);
            self.scalars()?.form_factors.insert(at, own);
            return terms;
        }
        let steps = &mut scalars.algebra.steps;
        let of_line = scalars
            .line
            .zip(name)
            .filter(|_| matches!(formula, Expression::Call(..)));
        let step = match of_line.and_then(|(line, name)| line.property(name, steps)) {
            Some(step) => step,
            None => match scalars.algebra.scalar(formula) {
                Ok(of_parameters) => of_parameters.step,
                Err(_) => self.of_operands(formula.clone(), name)?.step,
            },
        };
        Ok(plain(self.scalars()?.algebra.steps.coupling(step)))
    }

    /// The same where its operands have momenta. Each is worked out first, and gets a name.
    fn of_operands(
        &mut self,
        mut formula: Expression,
        name: Option<&str>,
    ) -> Result<Typed, Problem> {
        let operands: Vec<&mut Expression> = match &mut formula {
            Expression::Call(_, arguments) => {
                arguments.iter_mut().map(|own| &mut own.value).collect()
            }
            Expression::Not(inner) => vec![inner],
            Expression::Attribute(inner, part) if part == "real" || part == "imag" => vec![inner],
            Expression::Conditional {
                condition,
                if_true,
                if_false,
            } => vec![condition, if_true, if_false],
            Expression::Chain(first, others) => {
                let others = others.iter_mut().map(|(_, own): &mut (Operator, _)| own);
                [&mut **first].into_iter().chain(others).collect()
            }
            Expression::Name(_) | Expression::Attribute(..) => Vec::new(),
            _ => return Err("expected tensors and numbers".into()),
        };
        let names = Vec::from_iter((0..operands.len()).map(|at| format!("#{at}")));
        let mut locals = Vec::new();
        for (name, operand) in names.iter().zip(operands) {
            locals.push((name.as_str(), self.value(operand)?));
            *operand = Expression::Name(name.clone());
        }
        let value = self.scalars()?.algebra.scalar_with(&formula, &locals);
        value.map_err(|message| match name {
            Some(name) => Problem::Unsupported(format!(
                "the form factor `{name}`, in Fortran or with no formula ({message})"
            )),
            None => message.into(),
        })
    }
}
