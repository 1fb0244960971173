//! `model`

use super::terminal::{self, Execute, Session};
use crate::options::ModelOptions;
use crate::{ModelParameter, ModelParticle, ParameterValue, Result};
use serde_json::json;

fn particle_line(particle: &ModelParticle) -> String {
    let ModelParticle {
        name,
        antiname,
        pdg,
        colour,
        charge,
        ..
    } = particle;
    let spin = particle.spin.map_or("-".into(), |spin| spin.to_string());
    let charge = match charge.abs() {
        size if size > 0.0 && size < 0.01 => format!("{charge:.0e}"),
        _ => format!("{charge:.2}"),
    };
    let mass = particle.mass_gev as f32;
    let width = particle
        .width_gev
        .map_or("auto".into(), |own| format!("{:?}", own as f32));
    let remark = particle
        .unsupported
        .as_ref()
        .map_or(String::new(), |feature| {
            format!("  not supported: {feature}")
        });
    format!(
        "{name:9} {antiname:9} {pdg:8} {spin:>4} {colour:6} {charge:>6} {mass:13?} {width:>13}{remark}\n"
    )
}

fn parameter_line(parameter: &ModelParameter) -> String {
    let value = match &parameter.value {
        ParameterValue::Number(number) => json!(number).to_string(),
        ParameterValue::Word(word) => word.clone(),
    };
    let codes = parameter.codes.iter().map(i64::to_string);
    let place = Vec::from_iter(parameter.block.iter().cloned().chain(codes)).join(" ");
    let restricted = parameter.restricted.as_deref().unwrap_or_default();
    let line = format!("{:19} {value:>22}  {place:20} {restricted}", parameter.name);
    format!("{}\n", line.trim_end())
}

impl Execute for ModelOptions {
    fn execute(self, session: Session) -> Result<()> {
        let model = self.compute(&session.caller())?;
        let mut text = format!(
            "particle  anti           pdg spin colour charge    mass (GeV)   width (GeV)\n{}\n\
             parameter                            value\n{}\n{} vertices, with the orders {}",
            String::from_iter(model.particles.iter().map(particle_line)),
            String::from_iter(model.parameters.iter().map(parameter_line)),
            model.vertices,
            model.orders.join(" "),
        );
        if !model.restrictions.is_empty() {
            let taken = model.restriction.as_deref().unwrap_or("none");
            let all = model.restrictions.join(", ");
            text += &format!("\nrestriction: {taken}; --restrict takes none, {all}");
        }
        terminal::present(session.json, json!(model), &text)
    }
}
