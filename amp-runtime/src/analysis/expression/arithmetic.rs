//! Arithmetic on observables, as in `pt(j[1]) / m(e+, e-)`.

use crate::lanes::{Column, lanewise};
use std::sync::Arc;

/// A value is held within this, so that it compares as infinity does and its square is finite.
const LARGEST: f64 = 1e100;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    Negate,
    Abs,
    Sign,
    Sqrt,
    Exp,
    Log,
    Log10,
    Sin,
    Cos,
    Tan,
    Acos,
    Cosh,
    Tanh,
}

/// Those that are written as functions.
pub const OPERATIONS: &[(&str, Operation)] = &[
    ("abs", Operation::Abs),
    ("sign", Operation::Sign),
    ("min", Operation::Min),
    ("max", Operation::Max),
    ("sqrt", Operation::Sqrt),
    ("exp", Operation::Exp),
    ("log", Operation::Log),
    ("ln", Operation::Log),
    ("log10", Operation::Log10),
    ("sin", Operation::Sin),
    ("cos", Operation::Cos),
    ("tan", Operation::Tan),
    ("acos", Operation::Acos),
    ("cosh", Operation::Cosh),
    ("tanh", Operation::Tanh),
];

impl Operation {
    /// One that takes a single operand has no use for `b`. NaN stays NaN.
    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Power if b == 2.0 => a * a,
            Self::Power => a.powf(b),
            Self::Min | Self::Max if a.is_nan() || b.is_nan() => f64::NAN,
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Negate => -a,
            Self::Abs => a.abs(),
            Self::Sign if a == 0.0 => 0.0,
            Self::Sign => a.signum(),
            Self::Sqrt => a.sqrt(),
            Self::Exp => a.exp(),
            Self::Log => a.ln(),
            Self::Log10 => a.log10(),
            Self::Sin => a.sin(),
            Self::Cos => a.cos(),
            Self::Tan => a.tan(),
            Self::Acos => a.acos(),
            Self::Cosh => a.cosh(),
            Self::Tanh => a.tanh(),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    /// The next of the leaves, from left to right.
    Leaf,
    Number(f64),
    /// With one operand or two.
    Apply(Operation, Vec<Node>),
}

impl Node {
    /// From the leaves up.
    fn fold<T>(
        &self,
        leaves: &mut impl Iterator<Item = T>,
        number: &impl Fn(f64) -> T,
        apply: &impl Fn(Operation, Vec<T>) -> T,
    ) -> T {
        match self {
            Self::Leaf => leaves.next().expect("each leaf of a tree has a value"),
            Self::Number(value) => number(*value),
            Self::Apply(operation, operands) => {
                let operands = operands.iter().map(|own| own.fold(leaves, number, apply));
                apply(*operation, operands.collect())
            }
        }
    }
}

/// Arithmetic on some leaves: expressions as they were written, or their instances in a process. Mostly it is one leaf alone.
#[derive(Clone, Debug, PartialEq)]
pub struct Combined<Leaf> {
    /// None for one leaf alone.
    tree: Option<Arc<Node>>,
    pub leaves: Vec<Leaf>,
}

impl<Leaf> From<Leaf> for Combined<Leaf> {
    fn from(leaf: Leaf) -> Self {
        Self::new(Node::Leaf, vec![leaf])
    }
}

impl<Leaf> Combined<Leaf> {
    pub fn new(tree: Node, leaves: Vec<Leaf>) -> Self {
        Self {
            tree: (tree != Node::Leaf).then(|| tree.into()),
            leaves,
        }
    }

    /// Its leaf, if it has no arithmetic.
    pub fn plain(&self) -> Option<&Leaf> {
        self.tree.is_none().then(|| &self.leaves[0])
    }

    /// The same arithmetic on as many other leaves.
    pub fn on<Other>(&self, leaves: Vec<Other>) -> Combined<Other> {
        Combined {
            tree: self.tree.clone(),
            leaves,
        }
    }

    fn tree(&self) -> &Node {
        self.tree.as_deref().unwrap_or(&Node::Leaf)
    }

    /// It is NaN where an operation has no value, as the root of a negative number has none.
    pub fn evaluate(&self, of_leaf: impl FnMut(&Leaf) -> Column) -> Column {
        let apply = |operation: Operation, operands: Vec<Column>| {
            let (a, b) = (&operands[0], &operands[operands.len() - 1]);
            Column(std::array::from_fn(|i| operation.apply(a[i], b[i])))
        };
        let values = self
            .tree()
            .fold(&mut self.leaves.iter().map(of_leaf), &Column::splat, &apply);
        lanewise!(|i| values[i].clamp(-LARGEST, LARGEST))
    }

    /// One spelling, however it was spaced and bracketed.
    pub fn normal_form(&self, of_leaf: impl FnMut(&Leaf) -> String) -> String {
        let apply = |operation: Operation, operands: Vec<String>| {
            let sign = match operation {
                Operation::Add => " + ",
                Operation::Subtract => " - ",
                Operation::Multiply => " * ",
                Operation::Divide => " / ",
                Operation::Power => " ^ ",
                _ => ", ",
            };
            let named = OPERATIONS.iter().find(|(_, own)| *own == operation);
            let name = named.map_or(
                if operation == Operation::Negate {
                    "-"
                } else {
                    ""
                },
                |(name, _)| name,
            );
            format!("{name}({})", operands.join(sign))
        };
        let number = |value: f64| {
            if value < 0.0 {
                format!("({value:?})")
            } else {
                format!("{value:?}")
            }
        };
        self.tree()
            .fold(&mut self.leaves.iter().map(of_leaf), &number, &apply)
    }
}
