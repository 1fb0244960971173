//! The total widths of several particles, each with those of the lighter ones in its propagators.

use super::{Compiler, ParticleWidth, card, fitting, off_thread};
use amp_codegen::{Contents, Listed};
use amp_runtime::error::{invalid, list};
use amp_runtime::note::{Kind, Note};
use amp_runtime::physics::parameters::{
    Parameters, check_model_keys, has_auto_width, in_model, mass_of,
};
use amp_runtime::runs::run::Run;
use amp_runtime::{Error, Result, message};
use serde::Serialize;

/// Stands for each particle that has a width in its model.
const ALL: &str = "all";

/// The decays of some particles of a model.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct DecayTable {
    /// The lightest first.
    pub particles: Vec<ParticleWidth>,
    #[serde(skip)]
    slha: String,
}

impl DecayTable {
    /// The text of a `param_card.dat`: all parameters, and these widths with their branching ratios.
    pub fn slha(&self) -> &str {
        &self.slha
    }
}

impl Compiler {
    /// The total widths of these particles, and of any whose width is `auto`. `all` is each that has a width in the
    /// model. The lighter ones come first, and their widths enter the decays of the heavier.
    ///
    /// ```
    /// use weylamp::{Compiler, Parameters, Run};
    ///
    /// let table = Compiler::default().decay_table(&["w+", "t"], &Parameters::default(), &Run::default())?;
    /// assert_eq!(table.particles[1].width.channels[0].decay, "t > b w+");
    /// assert!(table.slha().contains("DECAY 24"));
    /// # Ok::<(), weylamp::Error>(())
    /// ```
    pub fn decay_table(
        &self,
        particles: &[impl AsRef<str>],
        parameters: &Parameters,
        run: &Run,
    ) -> Result<DecayTable> {
        let (contents, declared) = (self.contents()?, self.declared()?.text);
        let ufo = contents.ufo.as_ref();
        let mut parameters = in_model(parameters, ufo)?;
        check_model_keys(
            &parameters,
            &contents.parameters,
            contents.particles.iter().map(|own| &own.particle),
        )?;
        let (mut named, mut has_all) = (Vec::new(), false);
        for name in particles.iter().map(AsRef::as_ref) {
            match name.eq_ignore_ascii_case(ALL) {
                true => has_all = true,
                false => named.push(code_of(self, name)?),
            }
        }
        if named.is_empty() && !has_all {
            return Err(invalid("decay table", "name its particles, or `all`"));
        }

        let is_needed = |own: &Listed, parameters: &Parameters| {
            named.contains(&own.particle.pdg) || has_auto_width(parameters, &own.particle)
        };
        let can_decay =
            |own: &Listed| own.particle.unstable && mass_of(&parameters, &own.particle) > 0.0;
        let mut parents = Vec::from_iter(contents.particles.iter());
        parents.retain(|own| is_needed(own, &parameters) || (has_all && can_decay(own)));
        parents.sort_by(|a, b| {
            mass_of(&parameters, &a.particle).total_cmp(&mass_of(&parameters, &b.particle))
        });

        let mut widths = Vec::new();
        for own @ Listed { particle, .. } in parents {
            let request = fitting(&self.request(&declared, &particle.name), &parameters);
            let (name, key) = (particle.name.clone(), format!("width.{}", particle.species));
            let total = match self.total_width(&request, &parameters, run) {
                Err(error @ Error::Invalid { .. }) if !is_needed(own, &parameters) => {
                    let text = message!(
                        "{key} stays as it is given, with no decays: ",
                        error.to_message()
                    );
                    run.say(&Note::warning(Kind::Card, text));
                    continue;
                }
                total => total?,
            };
            for note in total.notes {
                run.say(&Note {
                    message: message!("{key}: ", note.message),
                    ..note
                });
            }
            if particle.unstable {
                parameters.set(&key, total.width.width_gev)?;
                parameters = in_model(&parameters, ufo)?;
            }
            widths.push(ParticleWidth {
                name,
                pdg: particle.pdg,
                width: total.width,
            });
        }
        Ok(DecayTable {
            slha: checked_card(&contents, &parameters, &widths, run),
            particles: widths,
        })
    }
}

/// The PDG code of a particle of a compiler's model, without its sign.
pub fn code_of(compiler: &Compiler, name: &str) -> Result<i32> {
    let request = compiler.request(&compiler.declared()?.text, name);
    let parent = off_thread(|| amp_codegen::parent(&request))?
        .map_err(|mistakes| compiler.refusal(&request, &mistakes))?;
    Ok(parent.particles[parent.id].pdg.abs())
}

/// The text of the card. The parameters that it does not give back stand in a comment, and in a note.
fn checked_card(
    contents: &Contents,
    parameters: &Parameters,
    widths: &[ParticleWidth],
    run: &Run,
) -> String {
    let blocks = card::blocks(contents, parameters, widths);
    let lost = card::lost_in(&blocks, contents, parameters);
    if !lost.is_empty() {
        let text = format!(
            "an SLHA card has no place for {}; set that beside the card",
            list(&lost, "and")
        );
        run.say(&Note::new(Kind::Card, text));
    }
    card::heading(contents, parameters, &lost) + &blocks
}
