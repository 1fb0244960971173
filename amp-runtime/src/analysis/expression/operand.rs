//! The grammar of arithmetic, and the units of what it gives.
//!
//! ```text
//! operand = product {("+" | "-") product}
//! product = signed {("*" | "/") signed}
//! signed  = ("-" | "+") signed | atom ["^" signed]
//! atom    = value | "pi" | "(" operand ")" | operation "(" operand {"," operand} ")" | expression
//! ```

use super::arithmetic::{Combined, Node, OPERATIONS, Operation};
use super::function::Dimension;
use super::parser::{Parser, Quantity, mistake};
use super::syntax::Expression;
use crate::error::Result;
use std::f64::consts::PI;

/// Of brackets and signs within each other.
const MAX_DEPTH: usize = 32;

/// GeV to a power. An angle is a pure number that can be given in degrees.
#[derive(Clone, Copy, PartialEq)]
struct Unit {
    power: f64,
    is_angle: bool,
}

impl Unit {
    const fn gev(power: f64) -> Self {
        Self {
            power,
            is_angle: false,
        }
    }

    fn of(dimension: Dimension) -> Self {
        match dimension {
            Dimension::Energy => Self::gev(1.0),
            Dimension::EnergySquared => Self::gev(2.0),
            Dimension::Number => Self::gev(0.0),
            Dimension::Angle => Self {
                power: 0.0,
                is_angle: true,
            },
        }
    }

    /// Another power of GeV has no name, and its values are written as pure numbers.
    fn dimension(self) -> Dimension {
        let named = [
            Dimension::Energy,
            Dimension::EnergySquared,
            Dimension::Angle,
        ];
        named
            .into_iter()
            .find(|own| Self::of(*own) == self)
            .unwrap_or(Dimension::Number)
    }

    fn name(self) -> String {
        match self.dimension() {
            Dimension::Number if self.power != 0.0 => format!("GeV^{}", self.power as f32),
            dimension => dimension.unit().into(),
        }
    }
}

/// A number, an observable, or arithmetic on those.
#[derive(Clone)]
pub struct Operand {
    node: Node,
    leaves: Vec<Expression>,
    /// None for a number without one, which takes that of what it is added to.
    unit: Option<Unit>,
    pub column: usize,
}

impl Operand {
    fn number(value: f64, unit: Option<Unit>, column: usize) -> Self {
        Self {
            node: Node::Number(value),
            leaves: Vec::new(),
            unit,
            column,
        }
    }

    pub fn zero(column: usize) -> Self {
        Self::number(0.0, None, column)
    }

    pub fn dimension(&self) -> Dimension {
        self.unit.map_or(Dimension::Number, Unit::dimension)
    }

    pub fn unit_name(&self) -> String {
        self.unit.map(Unit::name).unwrap_or_default()
    }

    /// Its value, if it has no observable.
    pub fn constant(&self) -> Option<Quantity> {
        let Node::Number(value) = self.node else {
            return None;
        };
        Some(Quantity {
            value,
            dimension: self.unit.map(Unit::dimension),
            column: self.column,
        })
    }

    pub fn combined(self) -> Combined<Expression> {
        Combined::new(self.node, self.leaves)
    }
}

/// That of the result of an operation. Its second operand is the first again if it takes one.
fn unit_of(
    operation: Operation,
    a: &Operand,
    b: &Operand,
) -> std::result::Result<Option<Unit>, String> {
    let power = |own: &Operand| own.unit.map_or(0.0, |unit| unit.power);
    let raised = |exponent: f64| a.unit.map(|unit| Unit::gev(unit.power * exponent));
    let product = |sign: f64| match (a.unit, b.unit) {
        // A multiple of an observed angle, such as 180 / pi times it, need be none.
        (unit, None) if a.leaves.is_empty() => unit,
        (None, unit) if sign > 0.0 && b.leaves.is_empty() => unit,
        _ => Some(Unit::gev(power(a) + sign * power(b))),
    };
    Ok(match operation {
        Operation::Add | Operation::Subtract | Operation::Min | Operation::Max => {
            match (a.unit, b.unit) {
                (None, unit) | (unit, None) => unit,
                (Some(ours), Some(theirs)) if ours == theirs => a.unit,
                _ if (power(a) - power(b)).abs() < 1e-9 => Some(Unit::gev(power(a))),
                _ => {
                    let [ours, theirs] = [a, b].map(|own| match own.unit_name() {
                        name if name.is_empty() => "a pure number".into(),
                        name => format!("in {name}"),
                    });
                    return Err(format!(
                        "the units do not fit: this is {theirs}, and what stands before it is {ours}"
                    ));
                }
            }
        }
        Operation::Multiply => product(1.0),
        Operation::Divide => product(-1.0),
        Operation::Power => match b.constant() {
            Some(exponent) if power(b) == 0.0 => raised(exponent.value),
            _ if power(a) == 0.0 && power(b) == 0.0 => Some(Unit::gev(0.0)),
            _ => return Err("an exponent has no unit, and that of an energy is a number".into()),
        },
        Operation::Negate | Operation::Abs => a.unit,
        Operation::Sqrt => raised(0.5),
        Operation::Acos => Some(Unit::of(Dimension::Angle)),
        _ => a.unit.map(|_| Unit::gev(0.0)),
    })
}

impl Parser<'_> {
    pub fn operand(&mut self) -> Result<Operand> {
        self.terms(0)
    }

    /// One with no sign and no operator outside of its brackets.
    pub fn single_operand(&mut self) -> Result<Operand> {
        self.atom(0)
    }

    /// Of one operand or two. Numbers alone give a number.
    pub fn apply(&self, operation: Operation, mut operands: Vec<Operand>) -> Result<Operand> {
        let (a, b) = (&operands[0], &operands[operands.len() - 1]);
        let fail = |message: String| mistake(self.text(), b.column, message);
        let (unit, column) = (unit_of(operation, a, b).map_err(fail)?, a.column);
        if let (Some(first), Some(second)) = (a.constant(), b.constant()) {
            return match operation.apply(first.value, second.value) {
                value if value.is_finite() => Ok(Operand::number(value, unit, column)),
                _ => Err(fail("this gives no finite number".into())),
            };
        }
        // The phase space can read a limit on the absolute value of an expression.
        if operation == Operation::Abs && a.node == Node::Leaf {
            operands[0].leaves[0].absolute = true;
            return Ok(operands.remove(0));
        }
        let leaves = operands
            .iter_mut()
            .flat_map(|own| std::mem::take(&mut own.leaves))
            .collect();
        let node = Node::Apply(
            operation,
            operands.into_iter().map(|own| own.node).collect(),
        );
        Ok(Operand {
            node,
            leaves,
            unit,
            column,
        })
    }

    /// Operands with these operators between them, from left to right.
    fn chain(
        &mut self,
        operators: &[(&str, Operation)],
        next: impl Fn(&mut Self) -> Result<Operand>,
    ) -> Result<Operand> {
        let mut so_far = next(self)?;
        while let Some((_, operation)) = operators.iter().find(|(sign, _)| self.eat(sign)) {
            let operand = next(self)?;
            so_far = self.apply(*operation, vec![so_far, operand])?;
        }
        Ok(so_far)
    }

    fn terms(&mut self, depth: usize) -> Result<Operand> {
        let sums = [
            ("+", Operation::Add),
            ("-", Operation::Subtract),
            ("−", Operation::Subtract),
        ];
        let products = [("*", Operation::Multiply), ("/", Operation::Divide)];
        self.chain(&sums, |parser| {
            parser.chain(&products, |parser| parser.signed(depth))
        })
    }

    fn signed(&mut self, depth: usize) -> Result<Operand> {
        if depth >= MAX_DEPTH {
            return Err(self.error(format!("arithmetic is nested at most {MAX_DEPTH} deep")));
        }
        let column = self.column();
        if self.eat("-") || self.eat("−") {
            let operand = self.signed(depth + 1)?;
            return Ok(Operand {
                column,
                ..self.apply(Operation::Negate, vec![operand])?
            });
        }
        if self.eat("+") {
            return self.signed(depth + 1);
        }
        let base = self.atom(depth)?;
        if !(self.eat("^") || self.eat("**")) {
            return Ok(base);
        }
        let exponent = self.signed(depth + 1)?;
        self.apply(Operation::Power, vec![base, exponent])
    }

    fn atom(&mut self, depth: usize) -> Result<Operand> {
        let column = self.column();
        if self.starts_value() {
            let quantity = self.quantity()?;
            return Ok(Operand::number(
                quantity.value,
                quantity.dimension.map(Unit::of),
                column,
            ));
        }
        if self.keyword("pi") || self.keyword("π") {
            return Ok(Operand::number(PI, None, column));
        }
        if self.eat("(") {
            let operand = self.terms(depth + 1)?;
            return self.expect(")").map(|()| Operand { column, ..operand });
        }
        if let Some((name, operation)) = OPERATIONS.iter().find(|(name, _)| self.keyword(name)) {
            return Ok(Operand {
                column,
                ..self.call(name, *operation, depth + 1)?
            });
        }
        let expression = self.expression()?;
        Ok(Operand {
            node: Node::Leaf,
            unit: Some(Unit::of(expression.function.dimension())),
            leaves: vec![expression],
            column,
        })
    }

    /// The brackets after the name of an operation.
    fn call(&mut self, name: &str, operation: Operation, depth: usize) -> Result<Operand> {
        self.expect("(")?;
        let first = self.terms(depth)?;
        let mut so_far = match operation {
            Operation::Min | Operation::Max if self.rest().starts_with(',') => first,
            Operation::Min | Operation::Max => {
                return Err(self.error(format!(
                    "`{name}` takes two values or more, as in {name}(E(j[1]), E(j[2]))"
                )));
            }
            _ => {
                self.expect(")")?;
                return self.apply(operation, vec![first]);
            }
        };
        while self.eat(",") {
            let next = self.terms(depth)?;
            so_far = self.apply(operation, vec![so_far, next])?;
        }
        self.expect(")").map(|()| so_far)
    }
}
