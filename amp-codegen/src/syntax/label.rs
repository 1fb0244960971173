//! A name for several particles: `label q = "u d s";` in the DSL, and `q = u d s` in a request.

use super::usual;
use super::words::{Word, split};
use proc_macro2::Span;
use syn::parse::{Parse, ParseStream};
use syn::{Error, Ident, LitStr, Token};

#[derive(Clone)]
pub struct LabelDeclaration {
    pub name: String,
    /// Particles, and earlier labels.
    pub members: Vec<String>,
    /// Whether they are written with `|`, so that the label can be a required resonance.
    pub is_choice: bool,
    pub span: Span,
}

fn names<'a>(words: impl IntoIterator<Item = &'a Word>) -> Result<Vec<String>, String> {
    let name = |word: &Word| match word {
        Word::Name(name) => Ok(name.clone()),
        _ => Err(
            "a label is a list of particles, with spaces between them, or with `|` between all"
                .to_owned(),
        ),
    };
    words.into_iter().map(name).collect()
}

/// Whether the words are as in `a | z`.
fn is_choice(words: &[Word]) -> bool {
    words.len() > 1
        && words
            .split(|word| *word == Word::Or)
            .all(|one| one.len() == 1)
}

impl LabelDeclaration {
    /// From `name = members`.
    pub fn read(text: &str, span: Span) -> syn::Result<Self> {
        let fail = |message: String| Error::new(span, format!("label `{text}`: {message}"));
        let (name, members) = text
            .split_once('=')
            .ok_or_else(|| fail("expected NAME = PARTICLES".into()))?;
        let (name, words) = (split(name).map_err(fail)?, split(members).map_err(fail)?);
        let is_choice = is_choice(&words);
        let members = words.iter().filter(|word| !is_choice || **word != Word::Or);
        let (name, members) = (names(&name).map_err(fail)?, names(members).map_err(fail)?);
        match &name[..] {
            [name] if !name.starts_with(char::is_alphabetic) => {
                Err(fail("its name starts with a letter".into()))
            }
            [_] if members.is_empty() => Err(fail("it matches nothing".into())),
            [name] => Ok(Self {
                name: usual(name),
                members,
                is_choice,
                span,
            }),
            _ => Err(fail("expected one name before `=`".into())),
        }
    }
}

impl Parse for LabelDeclaration {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let mut name = input.parse::<Ident>()?.to_string();
        if !input.peek(Token![=]) {
            name.push(input.parse::<proc_macro2::Punct>()?.as_char());
        }
        input.parse::<Token![=]>()?;
        let members: LitStr = input.parse()?;
        input.parse::<Token![;]>()?;
        Self::read(&format!("{name} = {}", members.value()), members.span())
    }
}
