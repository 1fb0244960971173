//! The runtime's ways to the compiler, for `auto` widths and branching ratios.

use super::expansion::expansion_in;
use super::{Compiler, Width, channels, fitting};
use amp_process::{Request, is_line};
use amp_runtime::Result;
use amp_runtime::note::Level;
use amp_runtime::physics::parameters::{Parameters, assignments, externals_of, in_model, of_model};
use amp_runtime::physics::process::{Effort, Loaded, ModelWidth, Origin, describe};
use amp_runtime::runs::run::Run;
use std::sync::{Mutex, PoisonError};

/// The widths that are remembered, so that a scan computes each once.
const REMEMBERED: usize = 64;

/// What was computed for a request, by the text of all else that it depends on.
struct Memory<T>(Mutex<Vec<(Request, String, T)>>);

impl<T: Clone> Memory<T> {
    const fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    fn recall(
        &self,
        request: &Request,
        values: String,
        compute: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let is_it =
            |(other, theirs, _): &&(Request, String, _)| other == request && *theirs == values;
        if let Some((.., found)) = known().iter().find(is_it) {
            return Ok(found.clone());
        }
        let found = compute()?;
        let mut known = known();
        known.insert(0, (request.clone(), values, found.clone()));
        known.truncate(REMEMBERED);
        Ok(found)
    }
}

/// All that a width depends on beside its request. `model` is the text or the checksum of that one's model.
fn values(model: &str, parameters: &Parameters, effort: &Effort) -> String {
    format!(
        "{model} {} {:?} {}",
        effort.precision,
        assignments(parameters),
        parameters.improved
    )
}

fn compiler_of(process: &Loaded) -> Compiler {
    let mut compiler = Compiler::default();
    if let Origin::RunTime { cache, .. } = &process.origin {
        compiler.cache.clone_from(cache);
    }
    compiler
}

/// The total width of a particle, as a polynomial in the shifts of the parameters with these names.
pub fn expanded_width(
    process: &Loaded,
    parameters: &Parameters,
    particle: &str,
    names: &[String],
    effort: &Effort,
) -> Result<Vec<f64>> {
    static KNOWN: Memory<Vec<f64>> = Memory::new();
    let description = &process.description;
    let parameters = &in_model(
        &of_model(parameters, description),
        description.model.ufo.as_ref(),
    )?;
    let request = fitting(&description.related(particle), parameters);
    let values = format!(
        "{names:?} {}",
        values(&description.model.text, parameters, effort)
    );
    KNOWN.recall(&request, values, || {
        let expansion = expansion_in(&description.model, parameters, names)?;
        let terms = compiler_of(process).expanded_total(
            &request,
            parameters,
            &expansion,
            &Run::of_width(effort),
        )?;
        Ok(terms.iter().map(|own| own.value).collect())
    })
}

/// The width of a particle or of a line, with the cache that the process came from.
pub fn model_width(
    process: &Loaded,
    parameters: &Parameters,
    decay: &str,
    effort: &Effort,
) -> Result<ModelWidth> {
    let description = &process.description;
    let parameters = &of_model(parameters, description);
    compiler_of(process).model_width(
        &fitting(&description.related(decay), parameters),
        &description.model.text,
        parameters,
        effort,
    )
}

impl Compiler {
    /// `model` is the text or the checksum of the request's model.
    pub(super) fn model_width(
        &self,
        request: &Request,
        model: &str,
        parameters: &Parameters,
        effort: &Effort,
    ) -> Result<ModelWidth> {
        static KNOWN: Memory<ModelWidth> = Memory::new();
        KNOWN.recall(request, values(model, parameters, effort), || {
            self.compute_width(request, parameters, effort)
        })
    }

    fn compute_width(
        &self,
        request: &Request,
        parameters: &Parameters,
        effort: &Effort,
    ) -> Result<ModelWidth> {
        let run = Run::of_width(effort);
        let width = if is_line(&request.process) {
            let processes = self.build(request)?;
            let mut width = ModelWidth {
                gev: Width::new(channels(&processes, parameters, &[], &run)?).width_gev,
                ..ModelWidth::default()
            };
            for process in &processes {
                width
                    .inputs
                    .extend(externals_of(&*describe(**process)?, parameters));
            }
            width
        } else {
            let mut total = self.total_width(request, parameters, &run)?;
            total.notes.retain(|note| note.level == Level::Warning);
            ModelWidth {
                gev: total.width.width_gev,
                warnings: total.notes,
                inputs: total.inputs,
            }
        };
        Ok(width)
    }
}
