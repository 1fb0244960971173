//! The values of a scan, such as `[10**(x/2) for x in range(5)]`.
//!
//! MadGraph hands that text to Python. Here it is read as arithmetic on numbers and lists, which can do nothing else.

mod syntax;

use crate::options::table::Parsed;
use std::f64::consts::{E, PI};
use syntax::{Clause, Node};

/// Of one list, and of all the points of a scan.
pub const MAX_POINTS: usize = 10_000;
/// The operations and the items of lists that one text may take.
const MAX_STEPS: usize = 1_000_000;
/// A function may be written with one of these before it.
const MODULES: [&str; 3] = ["math.", "numpy.", "np."];

#[derive(Clone)]
enum Value {
    Number(f64),
    List(Vec<f64>),
}

impl Value {
    fn number(self) -> Parsed<f64> {
        match self {
            Self::Number(number) => Ok(number),
            Self::List(_) => Err("a list stands where a number is needed".into()),
        }
    }

    fn list(self) -> Parsed<Vec<f64>> {
        match self {
            Self::List(list) => Ok(list),
            Self::Number(_) => Err("expected a list, such as [170, 175]".into()),
        }
    }
}

fn evaluate(text: &str) -> Parsed<Value> {
    Scope::default().value(&syntax::parse(text)?)
}

/// A number, which may be written as `91/2`.
pub fn number(text: &str) -> Parsed<f64> {
    evaluate(text)?.number()
}

/// A list that is not empty.
pub fn values(text: &str) -> Parsed<Vec<f64>> {
    let list = evaluate(text)?.list()?;
    match list.is_empty() {
        true => Err("the list is empty".into()),
        false => Ok(list),
    }
}

#[derive(Default)]
struct Scope<'a> {
    /// Those of the comprehensions around a node, the innermost last.
    variables: Vec<(&'a str, f64)>,
    steps: usize,
}

fn too_long() -> String {
    format!("a list has at most {MAX_POINTS} values")
}

fn plain(name: &str) -> &str {
    let mut stripped = MODULES
        .iter()
        .filter_map(|module| name.strip_prefix(module));
    stripped.next().unwrap_or(name)
}

impl<'a> Scope<'a> {
    fn value(&mut self, node: &'a Node) -> Parsed<Value> {
        let value = self.unchecked(node)?;
        let numbers = match &value {
            Value::Number(number) => std::slice::from_ref(number),
            Value::List(list) => list,
        };
        self.steps += 1 + numbers.len();
        if numbers.len() > MAX_POINTS {
            Err(too_long())
        } else if self.steps > MAX_STEPS {
            Err(format!("it takes more than {MAX_STEPS} steps"))
        } else if numbers.iter().any(|number| !number.is_finite()) {
            Err("a value is not a finite number".into())
        } else {
            Ok(value)
        }
    }

    fn number(&mut self, node: &'a Node) -> Parsed<f64> {
        self.value(node)?.number()
    }

    fn unchecked(&mut self, node: &'a Node) -> Parsed<Value> {
        Ok(match node {
            Node::Number(number) => Value::Number(*number),
            Node::Name(name) => Value::Number(self.named(name)?),
            Node::List(items) => {
                let numbers = items.iter().map(|item| self.number(item));
                Value::List(numbers.collect::<Parsed<_>>()?)
            }
            Node::Call(name, arguments) => {
                let values = arguments.iter().map(|argument| self.value(argument));
                call(name, &values.collect::<Parsed<Vec<_>>>()?)?
            }
            Node::Binary(operator, sides) => {
                binary(operator, self.value(&sides[0])?, self.value(&sides[1])?)?
            }
            Node::Item(parts) => {
                let (list, index) = (self.value(&parts[0])?.list()?, self.number(&parts[1])?);
                let from_start = if index < 0.0 {
                    index + list.len() as f64
                } else {
                    index
                };
                let item = list.get(whole(from_start)?);
                Value::Number(*item.ok_or(format!("the list has no item {index}"))?)
            }
            Node::Choice(parts) => {
                let holds = self.number(&parts[0])? != 0.0;
                self.value(&parts[if holds { 1 } else { 2 }])?
            }
            Node::Comprehension(item, clauses) => {
                let mut list = Vec::new();
                self.collect(item, clauses, &mut list)?;
                Value::List(list)
            }
        })
    }

    fn named(&self, name: &str) -> Parsed<f64> {
        let variable = self.variables.iter().rfind(|(own, _)| *own == name);
        match (variable, plain(name)) {
            (Some((_, value)), _) => Ok(*value),
            (_, "pi") => Ok(PI),
            (_, "e") if name != "e" => Ok(E),
            _ => Err(format!(
                "`{name}` is not a number, or a variable of a `for`"
            )),
        }
    }

    fn collect(
        &mut self,
        item: &'a Node,
        clauses: &'a [Clause],
        list: &mut Vec<f64>,
    ) -> Parsed<()> {
        match clauses.split_first() {
            None => list.push(self.number(item)?),
            Some((Clause::If(condition), inner)) => {
                if self.number(condition)? != 0.0 {
                    self.collect(item, inner, list)?;
                }
            }
            Some((Clause::For(name, source), inner)) => {
                for value in self.value(source)?.list()? {
                    self.variables.push((name, value));
                    self.collect(item, inner, list)?;
                    self.variables.pop();
                }
            }
        }
        Ok(())
    }
}

fn whole(number: f64) -> Parsed<usize> {
    match number.fract() == 0.0 && number >= 0.0 {
        true if number > MAX_POINTS as f64 => Err(too_long()),
        true => Ok(number as usize),
        false => Err(format!("{number} is not a whole number from 0 on")),
    }
}

fn binary(operator: &str, left: Value, right: Value) -> Parsed<Value> {
    use Value::{List, Number};
    let (a, b) = match (operator, left, right) {
        ("+", List(a), List(b)) => return Ok(List([a, b].concat())),
        ("*", List(list), Number(times)) | ("*", Number(times), List(list)) => {
            whole(list.len() as f64 * times)?;
            return Ok(List(list.repeat(whole(times)?)));
        }
        (_, a, b) => (a.number()?, b.number()?),
    };
    Ok(Number(match operator {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" => a / b,
        "//" => (a / b).floor(),
        "%" => a - b * (a / b).floor(),
        "**" => a.powf(b),
        "==" => (a == b).into(),
        "!=" => (a != b).into(),
        "<" => (a < b).into(),
        "<=" => (a <= b).into(),
        ">" => (a > b).into(),
        ">=" => (a >= b).into(),
        "and" if a == 0.0 => a,
        "or" if a != 0.0 => a,
        _ => b,
    }))
}

/// From `first` in steps, up to but without `end`.
fn range(first: f64, end: f64, step: f64) -> Parsed<Vec<f64>> {
    if step == 0.0 {
        return Err("the step of a range is zero".into());
    }
    let count = whole(((end - first) / step).ceil().max(0.0))?;
    Ok(Vec::from_iter((0..count).map(|k| first + k as f64 * step)))
}

/// With both ends.
fn evenly(first: f64, last: f64, count: f64) -> Parsed<impl Iterator<Item = f64>> {
    let step = (last - first) / (count - 1.0).max(1.0);
    Ok((0..whole(count)?).map(move |k| first + k as f64 * step))
}

fn call(name: &str, arguments: &[Value]) -> Parsed<Value> {
    use Value::{List, Number};
    let unknown = || {
        let count = arguments.len();
        format!(
            "a list is read and not run as Python, and knows no `{name}` of {count} such arguments"
        )
    };
    if let [List(list)] = arguments {
        let items = list.iter().copied();
        return match plain(name) {
            "list" | "tuple" | "array" => Ok(List(list.clone())),
            "reversed" => Ok(List(items.rev().collect())),
            "len" => Ok(Number(list.len() as f64)),
            "sum" => Ok(Number(items.sum())),
            _ => Err(unknown()),
        };
    }
    let numbers = arguments.iter().cloned().map(Value::number);
    let power_of_ten = |exponent: f64| 10_f64.powf(exponent);
    Ok(
        match (plain(name), &numbers.collect::<Parsed<Vec<_>>>()?[..]) {
            ("range" | "xrange" | "arange", &[end]) => List(range(0.0, end, 1.0)?),
            ("range" | "xrange" | "arange", &[first, end]) => List(range(first, end, 1.0)?),
            ("range" | "xrange" | "arange", &[first, end, step]) => List(range(first, end, step)?),
            ("linspace", &[a, b, count]) => List(evenly(a, b, count)?.collect()),
            ("logspace", &[a, b, count]) => List(evenly(a, b, count)?.map(power_of_ten).collect()),
            ("geomspace", &[a, b, count]) => List(
                evenly(a.log10(), b.log10(), count)?
                    .map(power_of_ten)
                    .collect(),
            ),
            ("float", &[x]) => Number(x),
            ("int", &[x]) => Number(x.trunc()),
            ("round", &[x]) => Number(x.round_ties_even()),
            ("round", &[x, digits]) => {
                Number((x * power_of_ten(digits)).round_ties_even() / power_of_ten(digits))
            }
            ("abs", &[x]) => Number(x.abs()),
            ("min", &[x, y]) => Number(x.min(y)),
            ("max", &[x, y]) => Number(x.max(y)),
            ("pow", &[x, y]) => Number(x.powf(y)),
            ("sqrt", &[x]) => Number(x.sqrt()),
            ("exp", &[x]) => Number(x.exp()),
            ("log", &[x]) => Number(x.ln()),
            ("log10", &[x]) => Number(x.log10()),
            ("sin", &[x]) => Number(x.sin()),
            ("cos", &[x]) => Number(x.cos()),
            ("tan", &[x]) => Number(x.tan()),
            ("asin", &[x]) => Number(x.asin()),
            ("acos", &[x]) => Number(x.acos()),
            ("atan", &[x]) => Number(x.atan()),
            _ => return Err(unknown()),
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_have_the_values_that_python_gives() {
        let cases: [(&str, &[f64]); 14] = [
            ("[170, 1.75e+2,]", &[170.0, 175.0]),
            ("(1,)", &[1.0]),
            ("1, 2", &[1.0, 2.0]),
            ("range(10, 0, -4)", &[10.0, 6.0, 2.0]),
            ("[10**i for i in range(-1, 2)]", &[0.1, 1.0, 10.0]),
            (
                "[-2**2, 2**-1, 2**3**2, 7//2, -7%3, 1-2-3]",
                &[-4.0, 0.5, 512.0, 3.0, 2.0, -4.0],
            ),
            ("[20 if i==1 else 0 for i in range(3)]", &[0.0, 20.0, 0.0]),
            (
                "[x*y for x in (1,2) for y in [3,5] if not x*y > 6]",
                &[3.0, 5.0, 6.0],
            ),
            ("[1]*2 + list(range(2))", &[1.0, 1.0, 0.0, 1.0]),
            ("list(i/2. for i in range(2))", &[0.0, 0.5]),
            ("np.linspace(0, 1, 3)", &[0.0, 0.5, 1.0]),
            (
                "[round(0.1*3, 2), math.sqrt(4), round(2.5)]",
                &[0.3, 2.0, 2.0],
            ),
            ("[[4, 5, 6][-i] for i in range(3)]", &[4.0, 6.0, 5.0]),
            (
                "[i for i in range(6) if i > 1 and i != 3 or i == 0]",
                &[0.0, 2.0, 4.0, 5.0],
            ),
        ];
        for (text, expected) in cases {
            assert_eq!(values(text).as_deref(), Ok(expected), "{text}");
        }
    }

    #[test]
    fn all_else_is_refused() {
        let deep = "(".repeat(10_000);
        let long = format!("[1{}]", "+1".repeat(10_000));
        for (text, cause) in [
            ("__import__('os').system('ls')", "expected"),
            ("[open(1)]", "not run as Python"),
            ("[]", "empty"),
            ("5", "expected a list"),
            ("[1/0]", "finite"),
            ("[x]", "`x`"),
            ("[1 < 2 < 3]", "comparisons"),
            ("range(10**9)", "at most"),
            ("[1]*10**9", "at most"),
            (
                "[0 for a in range(9999) for b in range(9999) if a < 0]",
                "steps",
            ),
            (&deep, "nested"),
            (&long, "nested"),
        ] {
            let refusal = values(text).unwrap_err();
            assert!(refusal.contains(cause), "{refusal}");
        }
    }
}
