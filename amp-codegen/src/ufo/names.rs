//! The names of a UFO model's particles in process lines.
//!
//! As in MadGraph, those of the Standard Model and of the MSSM have fixed names, by their PDG numbers.
//! The others have their own in lower case, or as it is written where that tells two particles apart.

use crate::model::standard_name;
use crate::syntax::is_particle_name;

/// The PDG number, the name, and that of the antiparticle.
#[rustfmt::skip]
const USUAL: [(i32, &str, &str); 31] = [
    (35, "h2", "h2~"), (36, "h3", "h3~"), (37, "h+", "h-"),
    (1000001, "dl", "dl~"), (1000002, "ul", "ul~"), (1000003, "sl", "sl~"),
    (1000004, "cl", "cl~"), (1000005, "b1", "b1~"), (1000006, "t1", "t1~"),
    (2000001, "dr", "dr~"), (2000002, "ur", "ur~"), (2000003, "sr", "sr~"),
    (2000004, "cr", "cr~"), (2000005, "b2", "b2~"), (2000006, "t2", "t2~"),
    (1000011, "el-", "el+"), (1000013, "mul-", "mul+"), (1000015, "ta1-", "ta1+"),
    (2000011, "er-", "er+"), (2000013, "mur-", "mur+"), (2000015, "ta2-", "ta2+"),
    (1000012, "sve", "sve~"), (1000014, "svm", "svm~"), (1000016, "svt", "svt~"),
    (1000021, "go", "go~"), (1000024, "x1+", "x1-"), (1000037, "x2+", "x2-"),
    (1000022, "n1", "n1~"), (1000023, "n2", "n2~"), (1000025, "n3", "n3~"), (1000035, "n4", "n4~"),
];

fn usual(pdg: i32) -> Option<&'static str> {
    let row = USUAL.iter().find(|(code, ..)| *code == pdg.abs());
    standard_name(pdg).or(row.map(|(_, name, anti)| if pdg > 0 { *name } else { *anti }))
}

/// The names of all particles and antiparticles, as the model writes them.
pub struct OwnNames(pub Vec<String>);

impl OwnNames {
    /// Whether the particle with the name `own` must leave the lower-case `name` alone, since another
    /// has it but for its letter case. `form` is the part of a name that counts.
    fn is_contested(&self, own: &str, name: &str, form: fn(&str) -> &str) -> bool {
        let is_alike = |other: &str| form(other).eq_ignore_ascii_case(name);
        let is_rival = |other: &String| is_alike(other) && form(other) != form(own);
        form(own) != name && is_alike(own) && self.0.iter().any(is_rival)
    }

    /// In lower case, if that is not in doubt.
    pub fn alias(&self, own: &str) -> Option<String> {
        Some(own.to_lowercase()).filter(|name| !self.is_contested(own, name, |whole| whole))
    }

    /// The names that a particle would like, the best first. Its number is always free.
    pub fn wishes(&self, pdg: i32, own: &str) -> Vec<String> {
        let usual = usual(pdg).filter(|name| !self.is_contested(own, name, |whole| whole));
        let own = self.alias(own).unwrap_or(own.to_owned());
        let own = Some(own).filter(|own| is_particle_name(own));
        let names = usual.map(String::from).into_iter().chain(own);
        names.chain([pdg.to_string()]).collect()
    }

    /// The names that a species would like in `mass.NAME`, given those of its particle. A key is in
    /// lower case, and starts with a letter.
    pub fn species_wishes(&self, name: &str, own: &str) -> Vec<String> {
        let bare: fn(&str) -> &str = |name| name.trim_end_matches(['+', '-', '~']);
        let short = Some(bare(name)).filter(|short| !self.is_contested(own, short, bare));
        let is_key = |name: &&str| !name.starts_with('~') && *name == name.to_lowercase();
        let names = short.into_iter().chain([name]).filter(is_key);
        names.map(String::from).collect()
    }
}
