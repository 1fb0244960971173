//! Parameters and decays as a `param_card.dat`, in the format of the SUSY Les Houches Accord (hep-ph/0311123) and
//! with the `QNUMBERS` of arXiv:0712.3311.

use super::ParticleWidth;
use amp_codegen::{Contents, Listed};
use amp_process::formula::Formulas;
use amp_process::{Particle, Spin};
use amp_runtime::files::parameter_file;
use amp_runtime::physics::parameters::{
    Parameters, alpha_inv, assignments, in_model, signed_mass_of, width_of,
};
use serde_json::Value;
use std::collections::BTreeMap;

const MASS: &str = "mass";
const DECAY: &str = "decay";

/// A parameter has come back from a card if it differs by no more than this share.
const ROUNDING: f64 = 1e-10;

/// A value, with the name of its parameter.
type Entry = (f64, String);

/// By the name of the block, and by the codes within it.
type Blocks = BTreeMap<String, BTreeMap<Vec<i64>, Entry>>;

fn put(blocks: &mut Blocks, block: &str, codes: &[i64], value: f64, name: &str) {
    let entries = blocks.entry(block.to_owned()).or_default();
    entries
        .entry(codes.to_vec())
        .or_insert((value, name.to_owned()));
}

fn of_ufo(formulas: &Formulas, parameters: &Parameters) -> Blocks {
    let mut blocks = Blocks::new();
    for external in &formulas.externals {
        let value = parameters.get(&external.name).unwrap_or_default();
        put(
            &mut blocks,
            &external.block,
            &external.codes,
            value,
            &external.name,
        );
    }
    blocks
}

/// The inputs of MadGraph's `sm`. Its W mass follows from α, G_F and the Z mass.
fn of_standard_model(contents: &Contents, parameters: &Parameters) -> Blocks {
    let value = |key: &str| parameters.get(key).unwrap_or_default();
    let (w, z) = (value("mass.w"), value("mass.z"));
    // 1/α goes as 1/G_F.
    let fermi = alpha_inv(1.0, w, 1.0 - (w / z).powi(2)) / value("alpha_inv");
    let mut blocks = Blocks::new();
    put(&mut blocks, "sminputs", &[1], value("alpha_inv"), "aEWM1");
    put(&mut blocks, "sminputs", &[2], fermi, "Gf");
    put(&mut blocks, "sminputs", &[3], value("alpha_s"), "aS");
    for Listed { particle, .. } in &contents.particles {
        if particle.is_standard() && particle.spin == Spin::Fermion && particle.charge != 0 {
            let given = parameters
                .get(&format!("yukawa.{}", particle.species))
                .filter(|_| particle.massive);
            let yukawa = given.unwrap_or(signed_mass_of(parameters, particle));
            put(
                &mut blocks,
                "yukawa",
                &[particle.pdg.into()],
                yukawa,
                &format!("ym{}", particle.species),
            );
        }
    }
    blocks
}

/// With all its digits, and with the point and the exponent that Fortran writes.
fn number(value: f64) -> String {
    let text = format!("{value:e}");
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let point = if digits.contains('.') { "" } else { ".0" };
    format!("{digits}{point}e{:+03}", exponent.parse().unwrap_or(0))
}

fn codes_text(codes: &[impl std::fmt::Display]) -> String {
    codes.iter().map(|code| format!(" {code:>4}")).collect()
}

/// Of the particle with this code, which is that of its antiparticle if it is negative.
fn decay(
    code: i64,
    (given, name): &Entry,
    contents: &Contents,
    widths: &[ParticleWidth],
) -> String {
    let Some(own) = widths.iter().find(|own| i64::from(own.pdg) == code.abs()) else {
        return format!("DECAY {code} {} # {name}\n", number(*given));
    };
    let is_own_antiparticle = |pdg: &i32| {
        let mut all = contents.particles.iter();
        all.any(|other| other.particle.pdg == *pdg && other.particle.name == other.anti_name)
    };
    let product = |pdg: &i32| {
        if code > 0 || is_own_antiparticle(pdg) {
            *pdg
        } else {
            -pdg
        }
    };
    let mut text = format!("DECAY {code} {} # {name}\n", number(own.width.width_gev));
    for channel in &own.width.channels {
        let products = Vec::from_iter(channel.products.iter().map(product));
        text += &format!(
            "    {:.7e} {}{} # {}\n",
            channel.branching,
            products.len(),
            codes_text(&products),
            channel.decay
        );
    }
    text
}

fn quantum_numbers(
    Listed {
        particle,
        anti_name,
        ..
    }: &Listed,
) -> String {
    let Particle {
        pdg,
        name,
        charge,
        colour,
        ..
    } = particle;
    let (states, has_anti) = (particle.spin.multiplicity(), name != anti_name);
    let names = if has_anti {
        format!("{name} {anti_name}")
    } else {
        name.clone()
    };
    format!(
        "\nBlock QNUMBERS {pdg} # {names}\n    1 {charge} # 3 times the charge\n    2 {states} # 2 s + 1\n    \
         3 {colour} # colour\n    4 {} # 1 if it has an antiparticle\n",
        u8::from(has_anti)
    )
}

/// All of the card but its heading.
pub fn blocks(contents: &Contents, parameters: &Parameters, widths: &[ParticleWidth]) -> String {
    let mut blocks = match &contents.ufo {
        Some(ufo) => of_ufo(&ufo.formulas, parameters),
        None => of_standard_model(contents, parameters),
    };
    // A shower needs those that are no free parameters too.
    for Listed { particle, .. } in &contents.particles {
        let pdg = i64::from(particle.pdg);
        for (block, value) in [
            (MASS, signed_mass_of(parameters, particle)),
            (DECAY, width_of(parameters, particle)),
        ] {
            if !blocks
                .get(block)
                .is_some_and(|own| own.contains_key(&vec![-pdg]))
            {
                put(&mut blocks, block, &[pdg], value, &particle.name);
            }
        }
    }

    let (decays, mut text) = (blocks.remove(DECAY).unwrap_or_default(), String::new());
    for (block, entries) in &blocks {
        text += &format!("\nBlock {}\n", block.to_uppercase());
        for (codes, (value, name)) in entries {
            text += &format!("{} {} # {name}\n", codes_text(codes), number(*value));
        }
    }
    let is_new = |own: &&Listed| !own.particle.is_standard() && own.refusal.is_none();
    text.extend(
        contents
            .particles
            .iter()
            .filter(is_new)
            .map(quantum_numbers),
    );
    text += "\n";
    for (codes, entry) in &decays {
        text += &decay(
            codes.first().copied().unwrap_or_default(),
            entry,
            contents,
            widths,
        );
    }
    text
}

/// The assignments of these parameters that the blocks do not give back.
pub fn lost_in(blocks: &str, contents: &Contents, parameters: &Parameters) -> Vec<String> {
    let read = parameter_file::parse("the card".as_ref(), blocks);
    let read = read
        .and_then(|read| in_model(&read, contents.ufo.as_ref()))
        .unwrap_or_default();
    let words = assignments(&read);
    let is_absent = |key: &str| {
        let species = key.strip_prefix("mass.").or(key.strip_prefix("yukawa."));
        let mut particles = contents.particles.iter().map(|own| &own.particle);
        particles.any(|own| Some(own.species.as_str()) == species && !own.massive)
    };
    let is_kept = |key: &str, value: &Value| match value.as_f64().zip(read.get(key)) {
        Some((ours, theirs)) => (ours - theirs).abs() <= ROUNDING * ours.abs(),
        None => words.get(key) == Some(value),
    };
    let lost = assignments(parameters)
        .into_iter()
        .filter(|(key, value)| !is_kept(key, value) && !is_absent(key));
    lost.map(|(key, value)| format!("{key}={}", value.to_string().trim_matches('"')))
        .collect()
}

/// The comments at the head of the card.
pub fn heading(contents: &Contents, parameters: &Parameters, lost: &[String]) -> String {
    let model = contents
        .ufo
        .as_ref()
        .map_or("the built-in model", |ufo| &ufo.formulas.model);
    let model = model.replace(char::is_control, " ");
    let mut text = format!(
        "# Parameters and decays of {model}, from Weylamp {}.\n",
        env!("CARGO_PKG_VERSION")
    );
    text += &match parameters.improved == Default::default() {
        true => "# The widths that have branching ratios are those of the tree level.\n".to_owned(),
        false => format!(
            "# The widths that have branching ratios have these corrections: {}.\n",
            parameters.improved
        ),
    };
    text.extend(
        lost.iter()
            .map(|assignment| format!("# No block holds {assignment}\n")),
    );
    text
}
