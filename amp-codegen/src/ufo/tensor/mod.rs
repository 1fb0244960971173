//! Multiplies out a colour or a Lorentz structure, into a sum of products of tensors with indices.

mod scalars;

pub use scalars::{OwnLine, Scalars};

use super::python::{Argument, Expression, Operator};
use crate::model::Coupling;
use amp_process::formula::whole;
use std::ops::Range;

/// A positive one counts the particles of the vertex from 1, and a negative one is summed.
pub type Index = i32;

/// Of one structure. The longest of SMEFTsim has 48.
const MAX_TERMS: usize = 5000;
/// Of one term.
const MAX_TENSORS: usize = 32;
/// Summed indices below this are ours, and those above it the file's.
const FIRST_FRESH: Index = -1_000_000;

#[derive(Clone, Debug)]
pub enum Problem {
    /// The file is wrong.
    Broken(String),
    /// It is right, and has this feature that we lack.
    Unsupported(String),
}

impl<T: Into<String>> From<T> for Problem {
    fn from(message: T) -> Self {
        Self::Broken(message.into())
    }
}

impl Problem {
    /// For a part of the format whose mistakes refuse only the processes that need it.
    pub fn in_feature(self, feature: &str) -> Self {
        match self {
            Self::Broken(message) => {
                Self::Unsupported(format!("{feature} that cannot be read ({message})"))
            }
            unsupported => unsupported,
        }
    }
}

#[derive(Clone)]
pub struct Tensor {
    pub name: String,
    pub indices: Vec<Index>,
}

/// One term.
#[derive(Clone)]
pub struct Tensors {
    pub factor: Coupling,
    pub tensors: Vec<Tensor>,
}

/// The position of the particle that an index names.
pub fn slot(index: Index, particles: usize) -> Option<usize> {
    usize::try_from(index - 1)
        .ok()
        .filter(|slot| *slot < particles)
}

/// Each of these once, given that it is there twice.
pub fn summed(mut indices: Vec<Index>) -> Result<Vec<Index>, Problem> {
    indices.sort_unstable();
    let once = |equal: &[Index]| match equal {
        [index, _] => Ok(*index),
        _ => Err("a summed index must occur twice in a term".into()),
    };
    indices.chunk_by(|a, b| a == b).map(once).collect()
}

/// For the name of a tensor, the positions of its spinor indices. Their sums are apart from the others'.
type Names<'a> = &'a dyn Fn(&str) -> Result<Option<Range<usize>>, Problem>;

struct Expander<'a> {
    spinors: Names<'a>,
    /// For factors with parameters and momenta, which only a Lorentz structure may have.
    scalars: Option<Scalars<'a>>,
    /// Within a function of momenta, whose products are not multiplied out.
    is_in_function: bool,
    /// The summed indices as they are written, each with whether it is a spinor's.
    written: Vec<(Expression, bool)>,
    fresh: Index,
}

pub fn expand<'a>(
    formula: &Expression,
    spinors: Names<'a>,
    scalars: Option<Scalars<'a>>,
) -> Result<Vec<Tensors>, Problem> {
    let mut terms = Expander::new(spinors, scalars).sum(formula)?;
    if terms.iter().any(|term| !term.factor.number.is_finite()) {
        return Err("this divides by zero or overflows".into());
    }
    terms.retain(|term| !term.factor.is_zero());
    Ok(terms)
}

/// A formula with no open index, as one factor.
pub fn function<'a>(
    formula: &Expression,
    spinors: Names<'a>,
    scalars: Scalars<'a>,
) -> Result<Coupling, Problem> {
    let mut expander = Expander::new(spinors, Some(scalars));
    let step = expander.value(formula)?.step;
    Ok(expander.scalars()?.algebra.steps.coupling(step))
}

fn plain(factor: impl Into<Coupling>) -> Vec<Tensors> {
    vec![Tensors {
        factor: factor.into(),
        tensors: Vec::new(),
    }]
}

fn real_number(value: &Expression) -> Option<f64> {
    match value {
        Expression::Number(number) if number.im == 0.0 => Some(number.re),
        Expression::Negative(inner) => real_number(inner).map(|number| -number),
        _ => None,
    }
}

fn bounded(terms: usize) -> Result<(), Problem> {
    if terms > MAX_TERMS {
        return Err(
            format!("this multiplies out to more than the limit of {MAX_TERMS} terms").into(),
        );
    }
    Ok(())
}

impl<'a> Expander<'a> {
    fn new(spinors: Names<'a>, scalars: Option<Scalars<'a>>) -> Self {
        Self {
            spinors,
            scalars,
            is_in_function: false,
            written: Vec::new(),
            fresh: FIRST_FRESH,
        }
    }

    fn sum(&mut self, formula: &Expression) -> Result<Vec<Tensors>, Problem> {
        match formula {
            Expression::Number(number) if number.im == 0.0 => Ok(plain(number.re)),
            Expression::Number(number) => Ok(plain(Coupling::I * number.im)),
            Expression::Negative(inner) => {
                let inner = self.sum(inner)?;
                self.times(&plain(-1.0), &inner)
            }
            Expression::Chain(first, others)
                if others.iter().all(|(own, _)| own.arithmetic().is_some()) =>
            {
                let mut result = self.sum(first)?;
                for (operator, next) in others {
                    result = self.apply(result, *operator, next)?;
                    if self.is_in_function {
                        result = self.contracted(result)?;
                    }
                }
                Ok(result)
            }
            Expression::Call(callee, arguments) => match (&**callee, &arguments[..]) {
                (Expression::Name(name), _) if (self.spinors)(name)?.is_some() => {
                    let spinors = (self.spinors)(name)?.unwrap_or_default();
                    let own = |(at, argument)| self.index(argument, spinors.contains(&at));
                    let indices = arguments
                        .iter()
                        .enumerate()
                        .map(own)
                        .collect::<Result<_, _>>()?;
                    let tensors = vec![Tensor {
                        name: name.clone(),
                        indices,
                    }];
                    Ok(vec![Tensors {
                        factor: 1.0.into(),
                        tensors,
                    }])
                }
                (Expression::Name(name), [re, im]) if name == "complex" => {
                    let (re, im) = (self.sum(&re.value)?, self.sum(&im.value)?);
                    let mut sum = [re, self.times(&plain(Coupling::I), &im)?].concat();
                    sum.retain(|term| !term.factor.is_zero());
                    Ok(sum)
                }
                _ => self.scalar(formula),
            },
            _ => self.scalar(formula),
        }
    }

    /// A summed one is written as a negative number or as a string, and is numbered anew.
    fn index(
        &mut self,
        Argument { value, .. }: &Argument,
        is_spinor: bool,
    ) -> Result<Index, Problem> {
        let line = self.scalars.as_ref().and_then(|own| own.line);
        match (
            value,
            real_number(value).and_then(|number| whole(number.into())),
        ) {
            (_, Some(particle @ 0..)) => {
                return Ok(line.map_or(particle, |own| own.index(particle)));
            }
            (Expression::Name(name), _) if name == "id" && line.is_some() => {
                return Ok(line.map_or(0, OwnLine::id));
            }
            (Expression::Text(_), _) | (_, Some(_)) => {}
            _ => return Err("an index is a whole number or a string".into()),
        }
        let key = (value.clone(), is_spinor);
        let at = self
            .written
            .iter()
            .position(|known| *known == key)
            .unwrap_or_else(|| {
                self.written.push(key);
                self.written.len() - 1
            });
        bounded(at).map(|()| -1 - at as Index)
    }

    fn apply(
        &mut self,
        mut left: Vec<Tensors>,
        operator: Operator,
        right: &Expression,
    ) -> Result<Vec<Tensors>, Problem> {
        let constant = |terms: &[Tensors]| {
            let is_constant = terms.iter().all(|term| term.tensors.is_empty());
            is_constant.then(|| Coupling::sum(terms.iter().map(|term| term.factor.clone())))
        };
        let right = match operator {
            Operator::Over | Operator::Power => self.in_function(right)?,
            _ => self.sum(right)?,
        };
        match operator {
            Operator::Plus | Operator::Minus => {
                let sign = if operator == Operator::Plus {
                    1.0
                } else {
                    -1.0
                };
                left.extend(self.times(&plain(sign), &right)?);
                bounded(left.len()).map(|()| left)
            }
            Operator::Times => self.times(&left, &right),
            Operator::Over => {
                let divisor = constant(&right).ok_or_else(scalars::open_index)?;
                self.times(&left, &plain(divisor.pow(-1)))
            }
            _ => {
                let power = constant(&right).and_then(|power| whole(power.literal()?.into()));
                let power = power.filter(|power| power.unsigned_abs() as usize <= MAX_TENSORS);
                match (power, constant(&left)) {
                    (Some(power), Some(base)) => Ok(plain(base.pow(power))),
                    (Some(power @ 0..), None) => {
                        (0..power).try_fold(plain(1.0), |so_far, _| self.times(&so_far, &left))
                    }
                    _ => self.power(left, right),
                }
            }
        }
    }

    fn times(&mut self, left: &[Tensors], right: &[Tensors]) -> Result<Vec<Tensors>, Problem> {
        bounded(left.len() * right.len())?;
        let mut products = Vec::new();
        for (a, b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
            let mut tensors = [&a.tensors[..], &b.tensors].concat();
            if tensors.len() > MAX_TENSORS {
                return Err(format!("a term is limited to {MAX_TENSORS} tensors").into());
            }
            self.close_sums(&mut tensors)?;
            products.push(Tensors {
                factor: a.factor.clone() * b.factor.clone(),
                tensors,
            });
        }
        Ok(products)
    }

    /// Gives each index that is now summed a name of its own, so that `(P(-1,1)*P(-1,2))**2` has two sums.
    fn close_sums(&mut self, tensors: &mut [Tensor]) -> Result<(), Problem> {
        let mut indices: Vec<&mut Index> = tensors
            .iter_mut()
            .flat_map(|own| &mut own.indices)
            .collect();
        for first in 0..indices.len() {
            let index = *indices[first];
            if let Some(second) =
                (first + 1..indices.len()).find(|at| index < 0 && *indices[*at] == index)
            {
                self.fresh = self
                    .fresh
                    .checked_sub(1)
                    .filter(|fresh| *fresh > Index::MIN)
                    .ok_or("this is too long")?;
                (*indices[first], *indices[second]) = (self.fresh, self.fresh);
            }
        }
        Ok(())
    }
}
