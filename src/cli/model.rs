//! `model`

use super::options::ParameterOptions;
use super::terminal;
use crate::compiler::Compiler;
use amp_codegen::{Contents, Listed};
use amp_process::formula::{External, Formulas, Freedom};
use amp_runtime::Result;
use amp_runtime::physics::parameters::{
    Parameters, assignments, check_model_keys, has_auto_width, in_model, signed_mass_of, width_of,
};
use clap::Args;
use serde::Serialize;
use serde_json::{Value, json};
use std::path::PathBuf;

#[derive(Args)]
pub struct Model {
    /// A UFO folder, or models that add to the Standard Model [default: the Standard Model]
    #[arg(value_delimiter = ',')]
    model: Vec<String>,
    /// The UFO model's restrict_NAME.dat, or none [default: default, if there is one]
    #[arg(long, value_name = "NAME")]
    restrict: Option<String>,
    /// A file in the DSL, whose models are then known by name
    #[arg(long, value_name = "FILE")]
    declarations: Option<PathBuf>,
    #[command(flatten)]
    parameters: ParameterOptions,
}

#[derive(Serialize)]
struct ParticleRow {
    name: String,
    antiname: String,
    /// As in `mass.NAME`.
    species: String,
    pdg: i32,
    /// None for a particle that no process can have.
    spin: Option<f64>,
    colour: i32,
    charge: f64,
    mass_gev: f64,
    /// None for `auto`.
    width_gev: Option<f64>,
    unsupported: Option<String>,
}

#[derive(Serialize)]
struct ParameterRow {
    name: String,
    /// A number, or a word such as `auto`.
    value: Value,
    /// Its place in a card.
    block: Option<String>,
    codes: Vec<i64>,
    /// What the restriction has made of it.
    restricted: Option<String>,
}

fn particle_row(
    Listed {
        particle,
        anti_name,
        refusal,
    }: &Listed,
    parameters: &Parameters,
) -> ParticleRow {
    let is_auto = has_auto_width(parameters, particle);
    let is_high_spin = refusal
        .as_ref()
        .is_some_and(|refusal| refusal.contains("spin"));
    ParticleRow {
        name: particle.name.clone(),
        antiname: anti_name.clone(),
        species: particle.species.clone(),
        pdg: particle.pdg,
        spin: (!is_high_spin).then(|| f64::from(particle.spin.multiplicity() - 1) / 2.0),
        colour: particle.colour,
        charge: f64::from(particle.charge) / 3.0,
        mass_gev: signed_mass_of(parameters, particle),
        width_gev: (!is_auto).then(|| width_of(parameters, particle)),
        unsupported: refusal.clone(),
    }
}

fn external_rows(formulas: &Formulas, parameters: &Parameters) -> Vec<ParameterRow> {
    let row = |external: &External| ParameterRow {
        name: external.name.clone(),
        value: parameters
            .get(&external.name)
            .map_or("auto".into(), Value::from),
        block: Some(external.block.to_uppercase()),
        codes: external.codes.clone(),
        restricted: match external.freedom {
            Freedom::Free => None,
            Freedom::Fixed => Some("fixed".into()),
            Freedom::Tied { leader, .. } => {
                Some(format!("tied to {}", formulas.externals[leader].name))
            }
        },
    };
    formulas.externals.iter().map(row).collect()
}

fn built_in_rows(contents: &Contents, parameters: &Parameters) -> Vec<ParameterRow> {
    let mut values = assignments(parameters);
    for (name, default) in &contents.parameters {
        values.entry(name.clone()).or_insert((*default).into());
    }
    let row = |(name, value)| ParameterRow {
        name,
        value,
        block: None,
        codes: Vec::new(),
        restricted: None,
    };
    values.into_iter().map(row).collect()
}

impl std::fmt::Display for ParticleRow {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self {
            name,
            antiname,
            pdg,
            colour,
            charge,
            ..
        } = self;
        let spin = self.spin.map_or("-".into(), |spin| spin.to_string());
        let (mass, width) = (
            self.mass_gev as f32,
            self.width_gev
                .map_or("auto".into(), |own| format!("{:?}", own as f32)),
        );
        write!(
            f,
            "{name:9} {antiname:9} {pdg:8} {spin:>4} {colour:6} {charge:6.2} {mass:13?} {width:>13}"
        )?;
        self.unsupported
            .iter()
            .try_for_each(|feature| write!(f, "  not supported: {feature}"))
    }
}

impl std::fmt::Display for ParameterRow {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let value = self
            .value
            .as_str()
            .map_or_else(|| self.value.to_string(), String::from);
        let codes = self.codes.iter().map(i64::to_string);
        let place: Vec<String> = self.block.iter().cloned().chain(codes).collect();
        let restricted = self.restricted.as_deref().unwrap_or_default();
        f.write_str(
            format!(
                "{:19} {value:>22}  {:20} {restricted}",
                self.name,
                place.join(" ")
            )
            .trim_end(),
        )
    }
}

fn lines(rows: &[impl ToString]) -> String {
    rows.iter().map(|row| row.to_string() + "\n").collect()
}

impl Model {
    pub fn execute(self, json: bool) -> Result<()> {
        let compiler = Compiler {
            models: self.model,
            restriction: self.restrict,
            declarations: self.declarations,
            ..Compiler::default()
        };
        let contents = compiler.contents()?;
        let formulas = contents.ufo.as_ref().map(|ufo| &*ufo.formulas);
        let parameters = in_model(&self.parameters.load()?, contents.ufo.as_ref())?;
        let own_keys = contents.particles.iter().map(|listed| &listed.particle);
        check_model_keys(&parameters, &contents.parameters, own_keys)?;
        terminal::remark(&parameters);

        let particles: Vec<ParticleRow> = contents
            .particles
            .iter()
            .map(|own| particle_row(own, &parameters))
            .collect();
        let rows = match formulas {
            Some(formulas) => external_rows(formulas, &parameters),
            None => built_in_rows(&contents, &parameters),
        };
        let orders: Vec<&str> = contents
            .orders
            .iter()
            .map(|order| order.name.as_str())
            .collect();
        let restriction = formulas.and_then(|formulas| formulas.restriction.as_deref());
        let mut text = format!(
            "particle  anti           pdg spin colour charge    mass (GeV)   width (GeV)\n{}\n\
             parameter                            value\n{}\n{} vertices, with the orders {}",
            lines(&particles),
            lines(&rows),
            contents.vertices,
            orders.join(" "),
        );
        if !contents.restrictions.is_empty() {
            let (taken, all) = (
                restriction.unwrap_or("none"),
                contents.restrictions.join(", "),
            );
            text += &format!("\nrestriction: {taken}; --restrict takes none, {all}");
        }
        let value = json!({
            "particles": particles, "parameters": rows, "orders": orders, "vertices": contents.vertices,
            "restriction": restriction, "restrictions": contents.restrictions,
        });
        terminal::present(json, value, &text)
    }
}
