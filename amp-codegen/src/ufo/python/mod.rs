//! The part of Python that UFO files are written in: assignments of literals, calls and arithmetic.
//!
//! Nothing here runs. A file becomes a list of statements, and a formula in a string a tree.

mod expression;
mod statement;
mod token;

pub use amp_process::slha::Flaw;
pub use expression::{Argument, Expression, Operator, formula};
pub use statement::{Statement, Switches, Target, statements};

pub type Result<T> = std::result::Result<T, Flaw>;
