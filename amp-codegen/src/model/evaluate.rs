//! Gives a formula its meaning in a model.

use super::lorentz::Polynomial;
use super::{Atom, Coupling, Function, Input, Model};
use crate::errors::suggestion;
use crate::syntax::Formula;
use syn::{Error, Ident, Result};

/// Bounds the expansion of products of sums, and of `let` within `let`.
const MAX_SIZE: usize = 2000;

fn bounded(polynomial: Polynomial, formula: &Formula) -> Result<Polynomial> {
    if polynomial
        .0
        .iter()
        .any(|(coupling, _)| !coupling.number.is_finite())
    {
        return Err(Error::new(
            formula.span(),
            "this formula divides by zero or overflows",
        ));
    }
    if polynomial
        .0
        .iter()
        .map(|(coupling, dots)| 1 + coupling.size() + dots.len())
        .sum::<usize>()
        > MAX_SIZE
    {
        return Err(Error::new(
            formula.span(),
            format!("this formula expands to more than {MAX_SIZE} factors"),
        ));
    }
    Ok(polynomial)
}

/// The name, if the formula is nothing else.
fn bare_symbol(formula: &Formula) -> Option<&Ident> {
    match formula {
        Formula::Symbol(name) => Some(name),
        Formula::Sum(terms) => match &terms[..] {
            [(1.0, only)] => bare_symbol(only),
            _ => None,
        },
        Formula::Product(factors) => match &factors[..] {
            [(1, only)] => bare_symbol(only),
            _ => None,
        },
        _ => None,
    }
}

/// A signed sum of `e1`, `p2` and the like.
fn vector(formula: &Formula) -> Result<Vec<(f64, Atom)>> {
    let atom = |term: &Formula| {
        let name = bare_symbol(term)?.to_string();
        let slot = name.get(1..)?.parse::<usize>().ok()?.checked_sub(1)?;
        name.starts_with('e')
            .then_some(Atom::Polarisation(slot))
            .or(name.starts_with('p').then_some(Atom::Momentum(slot)))
    };
    let terms = match formula {
        Formula::Sum(terms) => terms
            .iter()
            .map(|(sign, term)| Some((*sign, atom(term)?)))
            .collect(),
        _ => None,
    };
    terms.ok_or_else(|| {
        Error::new(
            formula.span(),
            "expected polarisation vectors or momenta, such as `e1` or `p1 - p2`",
        )
    })
}

impl Model {
    pub(super) fn polynomial(&self, formula: &Formula) -> Result<Polynomial> {
        let value = match formula {
            Formula::Number(number, _) => Coupling::from(*number).into(),
            Formula::Symbol(name) => self.symbol(name)?.into(),
            Formula::Call(name, arguments) => self.call(name, arguments)?,
            Formula::Sum(terms) => {
                let mut sum = Polynomial::default();
                for (sign, term) in terms {
                    sum.0.extend(self.polynomial(term)?.scaled(*sign).0);
                }
                sum.constant().map_or(sum, Polynomial::from)
            }
            Formula::Product(factors) => {
                let mut product = Polynomial::from(Coupling::from(1.0));
                for (power, factor) in factors {
                    let value = if *power == 1 {
                        self.polynomial(factor)?
                    } else {
                        self.coupling(factor)?.pow(*power).into()
                    };
                    product = bounded(product.times(&value), factor)?;
                }
                product
            }
        };
        bounded(value, formula)
    }

    pub(super) fn coupling(&self, formula: &Formula) -> Result<Coupling> {
        self.polynomial(formula)?
            .constant()
            .ok_or_else(|| Error::new(formula.span(), "`dot` cannot stand here"))
    }

    pub(super) fn number(&self, formula: &Formula) -> Result<f64> {
        self.coupling(formula)?
            .literal()
            .ok_or_else(|| Error::new(formula.span(), "expected a real number"))
    }

    fn symbol(&self, name: &Ident) -> Result<Coupling> {
        let text = name.to_string();
        self.symbols.get(&text).cloned().ok_or_else(|| {
            Error::new(
                name.span(),
                format!(
                    "unknown name `{text}`{}",
                    suggestion(&text, self.symbols.keys().map(String::as_str))
                ),
            )
        })
    }

    fn call(&self, name: &Ident, arguments: &[Formula]) -> Result<Polynomial> {
        let function =
            |function, argument| Ok(Coupling::call(function, self.coupling(argument)?).into());
        match (name.to_string().as_str(), arguments) {
            ("sqrt", [x]) => function(Function::Sqrt, x),
            ("sin", [x]) => function(Function::Sin, x),
            ("cos", [x]) => function(Function::Cos, x),
            ("mass", [species]) => {
                let text = bare_symbol(species)
                    .map(Ident::to_string)
                    .unwrap_or_default();
                let id = self
                    .species(&text)
                    .map_err(|message| Error::new(species.span(), message))?;
                Ok(self[id].mass(Input::CouplingMass).into())
            }
            ("dot", [a, b]) => {
                let (a, b) = (vector(a)?, vector(b)?);
                let pairs = a.iter().flat_map(|(sign, x)| {
                    b.iter()
                        .map(move |(other_sign, y)| ((sign * other_sign).into(), vec![[*x, *y]]))
                });
                Ok(Polynomial(pairs.take(MAX_SIZE).collect()))
            }
            _ => Err(Error::new(
                name.span(),
                "expected sqrt(x), sin(x), cos(x), mass(particle) or dot(vector, vector)",
            )),
        }
    }
}
