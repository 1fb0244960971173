//! The particles and parameters of a model.

use super::caller::Caller;
use super::groups::ParameterOptions;
use super::table::options;
use crate::{Compiler, Model, Result};
use std::path::PathBuf;

options! {
    /// Those of `model`.
    pub struct ModelOptions {
        /// A UFO folder, or mg5_sm, mg5_loop_sm, mg5_heft; or models that add to the Standard Model [default: the Standard Model]
        #[key(positional, delimiter = ',')]
        model: Vec<String>,
        /// The UFO model's restrict_NAME.dat, or none [default: default, if there is one]
        #[key(value_name = "NAME")]
        restrict: Option<String>,
        /// A file in the DSL, whose models are then known by name
        #[key(value_name = "FILE")]
        declarations: Option<PathBuf>,
        parameters: ParameterOptions,
    }
}

impl ModelOptions {
    /// The model that they ask for.
    pub fn compute(&self, caller: &Caller) -> Result<Model> {
        let compiler = Compiler {
            models: self.model.clone(),
            restriction: self.restrict.clone(),
            declarations: self.declarations.clone(),
            ..caller.compiler()
        };
        compiler.model(&self.parameters.load()?)
    }
}
