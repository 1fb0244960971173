//! The spellings of names that people use.

use crate::model::standard_name;
use proc_macro2::Span;
use syn::parse::{Parse, ParseStream};
use syn::{Ident, Token};

/// The names of particles that take a charge sign.
pub const SIGNED: [&str; 5] = ["e", "mu", "ta", "w", "l"];
/// These mean the photon even in a model whose `a` is another particle.
pub const PHOTON: [&str; 2] = ["gamma", "photon"];

/// In ASCII.
pub fn plain_text(text: &str) -> String {
    let symbols = [
        ("→", " > "),
        ("γ", " gamma "),
        ("μ", "mu"),
        ("τ", "ta"),
        ("−", "-"),
        ("⁻", "-"),
        ("⁺", "+"),
    ];
    symbols
        .iter()
        .fold(text.to_owned(), |text, (from, to)| text.replace(from, to))
}

/// In lower case, and the usual name of a particle of the Standard Model that has several: `ta+` for
/// `Tau+` and for `-15`.
pub fn usual(name: &str) -> String {
    if let Some(standard) = name.parse().ok().and_then(standard_name) {
        return standard.to_owned();
    }
    let name = name.to_lowercase();
    let (letters, signs) = name.split_at(name.trim_end_matches(['+', '-', '~']).len());
    let letters = match letters {
        "tau" => "ta",
        _ if PHOTON.contains(&letters) => "a",
        other => other,
    };
    format!("{letters}{signs}")
}

/// The species of a particle, as the DSL names it: `ta` for `Tau+`.
pub fn species_name(name: &str) -> String {
    let usual = usual(plain_text(name).trim());
    usual.trim_end_matches(['+', '-', '~']).to_owned()
}

/// A species in a setting such as `massless`, as it was written.
#[derive(Clone)]
pub struct SpeciesName {
    pub text: String,
    pub span: Span,
}

impl SpeciesName {
    /// For a model in which letter case means nothing.
    pub fn is(&self, species: &str) -> bool {
        species_name(&self.text).eq_ignore_ascii_case(species)
    }
}

impl Parse for SpeciesName {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let tilde = input.parse::<Option<Token![~]>>()?.map_or("", |_| "~");
        let name: Ident = input.parse()?;
        Ok(Self {
            text: format!("{tilde}{name}"),
            span: name.span(),
        })
    }
}

/// Whether two names of processes or models differ only as `UdMu` and `ud_mu` do.
pub fn is_same_name(a: &str, b: &str) -> bool {
    let plain = |name: &str| name.trim().to_lowercase().replace(['_', '-'], "");
    plain(a) == plain(b)
}
