//! The one way from what the user asked for to the values of a model.

use super::asked::Asked;
use super::change::Change;
use super::values::Values;

/// What a kind of model knows of its parameters: their keys and defaults, and what follows from them.
pub trait Model {
    type Error;

    /// Sets the inputs to their defaults, and then to what the preset or the card gives.
    fn start(&mut self, asked: &Asked) -> Result<(), Self::Error>;

    /// Finds the input that a key names, and sets it.
    fn change(&mut self, change: &Change) -> Result<(), Self::Error>;

    /// The inputs, and all that follows from them.
    fn derive(&mut self) -> Result<Values, Self::Error>;
}

pub fn resolve<M: Model>(asked: &Asked, model: &mut M) -> Result<Values, M::Error> {
    model.start(asked)?;
    for change in &asked.changes {
        model.change(change)?;
    }
    model.derive()
}
