//! Gives the formula of a parameter or a coupling its meaning, as steps. The functions of the
//! model's `function_library.py` are put in where they are called.

use super::objects::{Class, Field, Objects, Result, last_name};
use super::python::{Argument, Expression, Operator};
use super::steps::Steps;
use super::typed::Typed;
use crate::errors::suggestion;
use amp_process::formula::{Binary, Unary};
use amp_process::{Coupling, Input};
use rustc_hash::FxHashMap;
use std::f64::consts::{E, LN_10, PI};
use std::rc::Rc;

pub const FUNCTION: Class = Class {
    name: "Function",
    fields: &["name", "arguments", "expression"],
};

/// Of the operations in all formulas, with their functions put in.
const MAX_OPERATIONS: usize = 20_000_000;
/// Of a formula, with its functions put in.
const MAX_DEPTH: usize = 400;

#[rustfmt::skip]
const UNARY: [(&str, Unary); 25] = [
    ("complexconjugate", Unary::Conjugate), ("conjugate", Unary::Conjugate),
    ("re", Unary::Re), ("real", Unary::Re), ("float", Unary::Re), ("im", Unary::Im), ("imag", Unary::Im),
    ("abs", Unary::Abs), ("fabs", Unary::Abs), ("phase", Unary::Phase),
    ("sqrt", Unary::Sqrt), ("exp", Unary::Exp), ("log", Unary::Log),
    ("sin", Unary::Sin), ("cos", Unary::Cos), ("tan", Unary::Tan),
    ("asin", Unary::Asin), ("acos", Unary::Acos), ("atan", Unary::Atan),
    ("sinh", Unary::Sinh), ("cosh", Unary::Cosh), ("tanh", Unary::Tanh),
    ("asinh", Unary::Asinh), ("acosh", Unary::Acosh), ("atanh", Unary::Atanh),
];
/// Each is one over its function.
const RECIPROCAL: [(&str, Unary); 3] = [
    ("sec", Unary::Cos),
    ("csc", Unary::Sin),
    ("cot", Unary::Tan),
];
/// Each is its function of one over the argument.
const OF_RECIPROCAL: [(&str, Unary); 3] = [
    ("asec", Unary::Acos),
    ("acsc", Unary::Asin),
    ("acot", Unary::Atan),
];

struct Function {
    arguments: Vec<String>,
    /// A library has functions for loops too, so a mistake in one counts only if that is called.
    body: Result<Expression>,
}

/// The arguments of the function that is being put in.
type Locals<'a> = &'a [(&'a str, Typed)];

pub struct Algebra {
    pub steps: Steps,
    /// Those that are defined so far.
    pub parameters: FxHashMap<String, Typed>,
    functions: FxHashMap<String, Rc<Function>>,
    operations: usize,
    depth: usize,
}

fn is_module(expression: &Expression) -> bool {
    matches!(expression, Expression::Name(name) if name == "cmath" || name == "math")
}

fn by_name(table: &[(&str, Unary)], name: &str) -> Option<Unary> {
    let found = table.iter().find(|(known, _)| *known == name);
    found.map(|(_, function)| *function)
}

impl Algebra {
    pub fn new(steps: Steps, library: &Objects) -> Result<Self> {
        let mut functions = FxHashMap::default();
        for object in &library.all {
            let names = object.field("arguments")?.items().into_iter();
            let function = Function {
                arguments: names
                    .map(|name| name.text().map(String::from))
                    .collect::<Result<_>>()?,
                body: object.field("expression")?.formula(),
            };
            functions.insert(object.name()?.to_owned(), Rc::new(function));
        }
        Ok(Self {
            steps,
            parameters: FxHashMap::default(),
            functions,
            operations: 0,
            depth: 0,
        })
    }

    /// Whether α_s is inside a function of momenta here, where it would not run.
    pub fn runs_with_momenta(&self, coupling: &Coupling) -> bool {
        let runs = |input: &&Input| match (input, self.parameters.get("aS")) {
            (Input::OfMomenta { step, .. }, Some(alpha_s)) => self.steps.has(*step, alpha_s.step),
            _ => false,
        };
        coupling.inputs().iter().any(runs)
    }

    /// The formula in a field.
    pub fn read(&mut self, field: Field) -> Result<Typed> {
        self.scalar(&field.formula()?)
            .map_err(|message| field.fail(message))
    }

    pub fn scalar(&mut self, formula: &Expression) -> Result<Typed> {
        self.scalar_with(formula, &[])
    }

    /// With further names.
    pub fn scalar_with(&mut self, formula: &Expression, locals: Locals) -> Result<Typed> {
        self.depth = 0;
        self.step(formula, locals)
    }

    fn step(&mut self, formula: &Expression, locals: Locals) -> Result<Typed> {
        (self.operations, self.depth) = (self.operations + 1, self.depth + 1);
        if self.operations > MAX_OPERATIONS {
            return Err(format!(
                "the formulas pass the limit of {MAX_OPERATIONS} operations"
            ));
        }
        if self.depth > MAX_DEPTH {
            return Err(format!(
                "with its functions this nests more than {MAX_DEPTH} deep"
            ));
        }
        let step = match formula {
            Expression::Number(number) => Typed {
                step: self.steps.number(*number),
                is_complex: number.im != 0.0,
            },
            Expression::Name(name) => self.symbol(name, locals)?,
            Expression::Attribute(module, name) if is_module(module) => self.constant(name)?,
            Expression::Attribute(z, part) if part == "real" || part == "imag" => {
                let z = self.step(z, locals)?;
                self.built_in(part, &[z])?
            }
            Expression::Call(callee, arguments) => self.call(callee, arguments, locals)?,
            Expression::Negative(inner) => {
                let z = self.step(inner, locals)?;
                z.unary(Unary::Negate, &mut self.steps)
            }
            Expression::Not(inner) => {
                let z = self.step(inner, locals)?;
                self.not(z)
            }
            Expression::Chain(first, others) => self.chain(first, others, locals)?,
            Expression::Conditional {
                condition,
                if_true,
                if_false,
            } => {
                let condition = self.step(condition, locals)?;
                let (if_true, if_false) =
                    (self.step(if_true, locals)?, self.step(if_false, locals)?);
                condition.choose(if_true, if_false, &mut self.steps)
            }
            _ => return Err("expected arithmetic on numbers and parameters".into()),
        };
        self.depth -= 1;
        Ok(step)
    }

    fn symbol(&mut self, name: &str, locals: Locals) -> Result<Typed> {
        let local = locals
            .iter()
            .find(|(own, _)| *own == name)
            .map(|(_, step)| step);
        if let Some(step) = local.or(self.parameters.get(name)) {
            return Ok(*step);
        }
        self.constant(name).map_err(|_| {
            let hint = suggestion(name, self.parameters.keys().map(String::as_str));
            format!("no parameter `{name}` is defined before this{hint}")
        })
    }

    fn constant(&mut self, name: &str) -> Result<Typed> {
        Ok(Typed::float(self.steps.number(match name {
            "pi" => PI,
            "e" => E,
            "True" => 1.0,
            "False" => 0.0,
            _ => return Err(format!("unknown constant `{name}`")),
        })))
    }

    fn not(&mut self, z: Typed) -> Typed {
        let zero = Typed::float(self.steps.number(0.0));
        z.binary(Binary::Equal, zero, &mut self.steps)
    }

    fn chain(
        &mut self,
        first: &Expression,
        others: &[(Operator, Expression)],
        locals: Locals,
    ) -> Result<Typed> {
        let mut result = self.step(first, locals)?;
        // `a < b < c` is `a < b and b < c`.
        let mut compared = None;
        for (operator, next) in others {
            let next = self.step(next, locals)?;
            result = match (operator, operator.arithmetic()) {
                (_, Some(operation)) => result.binary(operation, next, &mut self.steps),
                (Operator::Or, _) => result.choose(result, next, &mut self.steps),
                (Operator::And, _) => result.choose(next, result, &mut self.steps),
                _ => match compared.replace(next) {
                    None => self.compare(result, *operator, next),
                    Some(previous) => {
                        let holds = self.compare(previous, *operator, next);
                        result.choose(holds, result, &mut self.steps)
                    }
                },
            };
        }
        Ok(result)
    }

    fn compare(&mut self, a: Typed, relation: Operator, b: Typed) -> Typed {
        let plain = match relation {
            Operator::Less | Operator::AtLeast => a.binary(Binary::Less, b, &mut self.steps),
            Operator::Greater | Operator::AtMost => b.binary(Binary::Less, a, &mut self.steps),
            _ => a.binary(Binary::Equal, b, &mut self.steps),
        };
        match relation {
            Operator::AtLeast | Operator::AtMost | Operator::Unequal => self.not(plain),
            _ => plain,
        }
    }

    fn call(
        &mut self,
        callee: &Expression,
        arguments: &[Argument],
        locals: Locals,
    ) -> Result<Typed> {
        let name = last_name(callee).ok_or("expected the name of a function")?;
        let mut values = Vec::new();
        // `z.conjugate()` has its argument in front.
        if let Expression::Attribute(z, _) = callee
            && !is_module(z)
        {
            values.push(self.step(z, locals)?);
        }
        for argument in arguments {
            if argument.keyword.is_some() {
                return Err(format!("the arguments of `{name}` take no keywords"));
            }
            values.push(self.step(&argument.value, locals)?);
        }
        let own = self
            .functions
            .get(name)
            .filter(|_| matches!(callee, Expression::Name(_)));
        let Some(function) = own.cloned() else {
            let value = self.built_in(name, &values)?;
            let is_math =
                |module: &Expression| matches!(module, Expression::Name(own) if own == "math");
            return Ok(match callee {
                Expression::Attribute(module, _) if is_math(module) => Typed::float(value.step),
                _ => value,
            });
        };
        if function.arguments.len() != values.len() {
            return Err(format!(
                "`{name}` takes {} arguments",
                function.arguments.len()
            ));
        }
        let names = function.arguments.iter().map(String::as_str);
        let locals: Vec<(&str, Typed)> = names.zip(values).collect();
        self.step(function.body.as_ref().map_err(String::clone)?, &locals)
    }

    fn built_in(&mut self, name: &str, values: &[Typed]) -> Result<Typed> {
        let steps = &mut self.steps;
        if let [z] = *values {
            let one = Typed::float(steps.number(1.0));
            if let Some(function) = by_name(&UNARY, name) {
                return Ok(z.unary(function, steps));
            }
            if let Some(function) = by_name(&RECIPROCAL, name) {
                let plain = z.unary(function, steps);
                return Ok(one.binary(Binary::Divide, plain, steps));
            }
            if let Some(function) = by_name(&OF_RECIPROCAL, name) {
                return Ok(one.binary(Binary::Divide, z, steps).unary(function, steps));
            }
        }
        Ok(match (name, values) {
            ("complex", [z]) => Typed::complex(z.promoted(steps)),
            ("complex", [re, im]) => re.with_imaginary(*im, steps),
            ("log10", [z]) => {
                let (natural, of_ten) = (z.unary(Unary::Log, steps), steps.number(LN_10));
                natural.binary(Binary::Divide, Typed::float(of_ten), steps)
            }
            ("log", [z, base]) => {
                let [natural, of_base] = [z, base].map(|z| z.unary(Unary::Log, steps));
                natural.binary(Binary::Divide, of_base, steps)
            }
            ("pow", [base, power]) => base.binary(Binary::Power, *power, steps),
            ("atan2", [y, x]) => y.binary(Binary::Atan2, *x, steps),
            ("max" | "min", [a, b]) => {
                let is_less = a.binary(Binary::Less, *b, steps);
                let [if_less, otherwise] = if name == "min" { [*a, *b] } else { [*b, *a] };
                is_less.choose(if_less, otherwise, steps)
            }
            _ => {
                return Err(format!(
                    "there is no function `{name}` of {} arguments",
                    values.len()
                ));
            }
        })
    }
}
