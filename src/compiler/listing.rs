//! The particles and parameters of a model.

use super::Compiler;
use amp_codegen::{Contents, Listed};
use amp_process::formula::{External, Formulas, Freedom, W};
use amp_runtime::Result;
use amp_runtime::physics::parameters::{
    Parameters, assignments, check_model_keys, has_auto_width, in_model, notes_on, signed_mass_of,
    thirds_of, width_of,
};
use amp_runtime::runs::run::Run;
use serde::Serialize;
use serde_json::Value;

/// What a model holds, with the values of a set of parameters.
///
/// ```
/// use weylamp::{Compiler, Parameters};
///
/// let mut compiler = Compiler::default();
/// compiler.models.push("Anomalous".into());
/// let model = compiler.model(&Parameters::default())?;
/// assert!(model.parameters.iter().any(|parameter| parameter.name == "lambda_z"));
/// # Ok::<(), weylamp::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Model {
    /// Each stands for its antiparticle too.
    pub particles: Vec<ModelParticle>,
    /// Those that can be set.
    pub parameters: Vec<ModelParameter>,
    /// The names of the coupling orders.
    pub orders: Vec<String>,
    /// How many there are.
    pub vertices: usize,
    /// The one that a UFO model was read with.
    pub restriction: Option<String>,
    /// All that its folder has.
    pub restrictions: Vec<String>,
}

/// A particle of a [`Model`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ModelParticle {
    /// As in a process line.
    pub name: String,
    /// That of its antiparticle.
    pub antiname: String,
    /// As in `mass.NAME`.
    pub species: String,
    /// Its PDG code.
    pub pdg: i32,
    /// None for a spin that no process can have.
    pub spin: Option<f64>,
    /// The dimension of its representation, which is negative for an antitriplet or an antisextet.
    pub colour: i32,
    /// In units of the positron's.
    pub charge: f64,
    /// That of a Majorana fermion can be negative.
    pub mass_gev: f64,
    /// None for `auto`.
    pub width_gev: Option<f64>,
    /// The feature that keeps it out of processes.
    pub unsupported: Option<String>,
}

/// A parameter of a [`Model`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ModelParameter {
    /// As [`Parameters::set`] takes it.
    pub name: String,
    /// The given one, or else the model's default.
    pub value: ParameterValue,
    /// Its block in a card, for a UFO model.
    pub block: Option<String>,
    /// Its place in that block.
    pub codes: Vec<i64>,
    /// What the restriction or the complex-mass scheme has made of it.
    pub restricted: Option<String>,
}

/// The value of a [`ModelParameter`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum ParameterValue {
    /// In GeV to the power of its dimension.
    Number(f64),
    /// Such as `auto`.
    Word(String),
}

impl Compiler {
    /// Lists its model. The observer hears what there is to say of the parameters.
    ///
    /// ```
    /// let model = weylamp::Compiler::default().model(&weylamp::Parameters::default())?;
    /// let top = model.particles.iter().find(|particle| particle.pdg == 6).unwrap();
    /// assert!(top.mass_gev > 170.0);
    /// # Ok::<(), weylamp::Error>(())
    /// ```
    pub fn model(&self, parameters: &Parameters) -> Result<Model> {
        let contents = self.contents()?;
        let formulas = contents.ufo.as_ref().map(|ufo| &*ufo.formulas);
        let parameters = &in_model(parameters, contents.ufo.as_ref())?;
        let own_keys = contents.particles.iter().map(|listed| &listed.particle);
        check_model_keys(parameters, &contents.parameters, own_keys)?;
        let mut run = Run::default();
        (run.observer, run.vocabulary) = (self.observer.clone(), self.vocabulary);
        notes_on(parameters).iter().for_each(|note| run.say(note));
        let particles = contents.particles.iter();
        Ok(Model {
            particles: particles.map(|own| particle_row(own, parameters)).collect(),
            parameters: match formulas {
                Some(formulas) => external_rows(formulas, parameters),
                None => built_in_rows(&contents, parameters),
            },
            orders: contents.orders.iter().map(|own| own.name.clone()).collect(),
            vertices: contents.vertices,
            restriction: formulas.and_then(|formulas| formulas.restriction.clone()),
            restrictions: contents.restrictions.clone(),
        })
    }
}

/// These parameters, as the model of a compiler reads them.
pub fn in_model_of(compiler: &Compiler, parameters: &Parameters) -> Result<Parameters> {
    in_model(parameters, compiler.contents()?.ufo.as_ref())
}

fn particle_row(
    Listed {
        particle,
        anti_name,
        refusal,
    }: &Listed,
    parameters: &Parameters,
) -> ModelParticle {
    let is_auto = has_auto_width(parameters, particle);
    let is_high_spin = refusal
        .as_ref()
        .is_some_and(|refusal| refusal.contains("spin"));
    ModelParticle {
        name: particle.name.clone(),
        antiname: anti_name.clone(),
        species: particle.species.clone(),
        pdg: particle.pdg,
        spin: (!is_high_spin).then(|| f64::from(particle.spin.multiplicity() - 1) / 2.0),
        colour: particle.colour,
        charge: thirds_of(parameters, particle) / 3.0,
        mass_gev: signed_mass_of(parameters, particle),
        width_gev: (!is_auto).then(|| width_of(parameters, particle)),
        unsupported: refusal.clone(),
    }
}

fn external_rows(formulas: &Formulas, parameters: &Parameters) -> Vec<ModelParameter> {
    let is_complex = assignments(parameters).get("width_scheme") == Some(&"complex".into());
    let row = |(at, external): (usize, &External)| ModelParameter {
        name: external.name.clone(),
        value: parameters
            .get(&external.name)
            .map_or(ParameterValue::Word("auto".into()), ParameterValue::Number),
        block: Some(external.block.to_uppercase()),
        codes: external.codes.clone(),
        restricted: match external.freedom {
            Freedom::Free if is_complex && formulas.follows_masses(at) => {
                Some("follows the masses".into())
            }
            Freedom::Free => None,
            Freedom::Fixed => Some("fixed".into()),
            Freedom::Tied { leader, .. } => {
                Some(format!("tied to {}", formulas.externals[leader].name))
            }
        },
    };
    let w = formulas
        .pole(W)
        .filter(|_| is_complex && formulas.fermi.is_some());
    let w_mass = w.and_then(|w| {
        Some(ModelParameter {
            name: w.mass.name.clone(),
            value: ParameterValue::Number(parameters.get(&w.mass.name)?),
            block: Some("MASS".into()),
            codes: vec![W],
            restricted: None,
        })
    });
    formulas
        .externals
        .iter()
        .enumerate()
        .map(row)
        .chain(w_mass)
        .collect()
}

fn built_in_rows(contents: &Contents, parameters: &Parameters) -> Vec<ModelParameter> {
    let mut values = assignments(parameters);
    for (name, default) in &contents.parameters {
        values.entry(name.clone()).or_insert((*default).into());
    }
    let row = |(name, value): (String, Value)| ModelParameter {
        name,
        value: match value.as_f64() {
            Some(number) => ParameterValue::Number(number),
            None => ParameterValue::Word(value.as_str().unwrap_or_default().into()),
        },
        block: None,
        codes: Vec::new(),
        restricted: None,
    };
    values.into_iter().map(row).collect()
}
