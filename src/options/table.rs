//! The one mechanism for options. A struct in `options!` is their table: each field gives a [`Key`], and is read
//! from what was [`Given`]. The command line, cards and keywords are three ways to fill that.

use crate::Result;
use crate::support::invalid;
use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::fmt;

/// A value, or why the text is none.
pub type Parsed<T> = std::result::Result<T, String>;

/// One of the words that an option takes.
#[derive(Clone, Copy)]
pub struct Choice {
    pub name: &'static str,
    pub alias: Option<&'static str>,
    pub help: Option<&'static str>,
}

/// What the values of an option look like.
#[derive(Clone, Copy)]
pub enum Form {
    /// It has no value, and is on or off.
    Flag,
    Path,
    Choice(&'static [Choice]),
    /// Text, with its check.
    Text(fn(&str) -> Parsed<()>),
}

/// The type of one value of an option.
pub trait Value: Sized {
    const FORM: Form = Form::Text(|text| Self::parse(text).map(drop));

    fn parse(text: &str) -> Parsed<Self>;

    fn from_word(word: &OsStr) -> Parsed<Self> {
        Self::parse(&word.to_string_lossy())
    }
}

/// All that is known of an option. `#[key(..)]` in `options!` sets its fields: `name` to true, and `name = value` to a value.
#[derive(Clone)]
pub struct Key {
    /// That of the field.
    pub name: &'static str,
    /// The lines of its doc comment.
    pub help: &'static [&'static str],
    /// The section of the help that it stands in.
    pub heading: Option<&'static str>,
    pub form: Form,
    pub required: bool,
    pub repeatable: bool,
    /// The command line has its value alone, with no flag.
    pub positional: bool,
    pub short: Option<char>,
    pub alias: Option<&'static str>,
    pub value_name: Option<&'static str>,
    pub default: Option<&'static str>,
    /// What the flag alone means. Another value then follows after `=`.
    pub bare: Option<&'static str>,
    /// Splits one value into several.
    pub delimiter: Option<char>,
    /// Its value may start with a hyphen.
    pub hyphens: bool,
    /// The same, if it is a number.
    pub negative: bool,
    /// A choice may have letters of either case.
    pub any_case: bool,
    /// The option that must be given with it.
    pub requires: Option<&'static str>,
    /// The option that must not.
    pub conflicts: Option<&'static str>,
    /// Of this option and that one, the later counts.
    pub overrides: Option<&'static str>,
}

impl Key {
    /// An option that is on or off, until the type of its field says more.
    pub const fn new(name: &'static str, help: &'static [&'static str]) -> Self {
        Self {
            name,
            help,
            heading: None,
            form: Form::Flag,
            required: false,
            repeatable: false,
            positional: false,
            short: None,
            alias: None,
            value_name: None,
            default: None,
            bare: None,
            delimiter: None,
            hyphens: false,
            negative: false,
            any_case: false,
            requires: None,
            conflicts: None,
            overrides: None,
        }
    }

    /// Its flag, without the hyphens in front.
    pub fn long(&self) -> String {
        self.name.replace('_', "-")
    }

    /// With these values, as a keyword has them. A flag that is on has `true`.
    pub fn keyword(&self, words: &[OsString]) -> (String, Vec<String>) {
        let values = match self.form {
            Form::Flag => vec!["true".into()],
            _ => Vec::from_iter(words.iter().map(|word| word.to_string_lossy().into_owned())),
        };
        (self.name.to_owned(), values)
    }

    /// What stands for its value in the help.
    pub fn placeholder(&self) -> String {
        self.value_name
            .map_or_else(|| self.name.to_uppercase(), String::from)
    }

    /// Refuses one value in the words that the command line has for it.
    pub fn check(&self, word: &OsStr) -> Parsed<()> {
        let text = word.to_string_lossy();
        let refusal = |why: &str| format!("invalid value '{text}' for '{self}'{why}");
        let absence =
            |why: &str| format!("a value is required for '{self}' but none was supplied{why}");
        match self.form {
            Form::Path if text.is_empty() => Err(absence("")),
            Form::Flag | Form::Path => Ok(()),
            Form::Text(check) => check(&text).map_err(|why| refusal(&format!(": {why}"))),
            Form::Choice(choices) => {
                let fits = |name: &str| {
                    name == text || (self.any_case && name.eq_ignore_ascii_case(&text))
                };
                if choices
                    .iter()
                    .any(|own| fits(own.name) || own.alias.is_some_and(fits))
                {
                    return Ok(());
                }
                let names = Vec::from_iter(choices.iter().map(|own| own.name));
                let why = format!(" [possible values: {}]", names.join(", "));
                Err(if text.is_empty() {
                    absence(&why)
                } else {
                    refusal(&why)
                })
            }
        }
    }
}

/// As the help shows it.
impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (long, value) = (self.long(), self.placeholder());
        let more = if self.repeatable { "..." } else { "" };
        match self.form {
            _ if self.positional && self.required => write!(f, "<{value}>{more}"),
            _ if self.positional => write!(f, "[{value}]{more}"),
            Form::Flag => write!(f, "--{long}"),
            _ if self.bare.is_some() => write!(f, "--{long}[=<{value}>]"),
            _ => write!(f, "--{long} <{value}>"),
        }
    }
}

/// The values of the options that were given, by the names of their keys. A flag that is on has an empty list.
#[derive(Default)]
pub struct Given(BTreeMap<&'static str, Vec<OsString>>);

impl Given {
    /// Adds to what a key has so far.
    pub fn add(&mut self, key: &Key, words: impl IntoIterator<Item = OsString>) {
        self.0.entry(key.name).or_default().extend(words);
    }

    pub fn remove(&mut self, name: &str) {
        self.0.remove(name);
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// Those that were given.
    pub fn words(&self, name: &str) -> Option<&[OsString]> {
        self.0.get(name).map(Vec::as_slice)
    }

    /// Those of a key, or else its default.
    fn values<T: Value>(&self, key: &Key) -> Result<Vec<T>> {
        let default = Vec::from_iter(key.default.map(OsString::from));
        let words = self.0.get(key.name).unwrap_or(&default);
        let values: Parsed<_> = words.iter().map(|word| T::from_word(word)).collect();
        values.map_err(|why| invalid(key, why))
    }
}

/// The type of a field in a table: `bool` for a flag, a [`Value`], an `Option` or a `Vec` of one, or another table.
pub trait Field: Sized {
    /// Completes the key of the field. A table has its own instead.
    fn keys(key: Key) -> Vec<Key>;

    fn read(key: &Key, given: &Given) -> Result<Self>;
}

impl Field for bool {
    fn keys(key: Key) -> Vec<Key> {
        vec![key]
    }

    fn read(key: &Key, given: &Given) -> Result<Self> {
        Ok(given.has(key.name))
    }
}

impl<T: Value> Field for Option<T> {
    fn keys(key: Key) -> Vec<Key> {
        vec![Key {
            form: T::FORM,
            ..key
        }]
    }

    fn read(key: &Key, given: &Given) -> Result<Self> {
        Ok(given.values(key)?.pop())
    }
}

impl<T: Value> Field for Vec<T> {
    fn keys(key: Key) -> Vec<Key> {
        Option::<T>::keys(Key {
            repeatable: true,
            ..key
        })
    }

    fn read(key: &Key, given: &Given) -> Result<Self> {
        given.values(key)
    }
}

impl<T: Value> Field for T {
    fn keys(key: Key) -> Vec<Key> {
        Option::<T>::keys(Key {
            required: key.default.is_none(),
            ..key
        })
    }

    fn read(key: &Key, given: &Given) -> Result<Self> {
        Option::read(key, given)?.ok_or_else(|| invalid(key, "it is required"))
    }
}

/// A struct of `options!`.
pub trait Table: Sized {
    /// In the order of the fields.
    fn all_keys() -> Vec<Key>;

    /// What was not given has its default.
    fn from_given(given: &Given) -> Result<Self>;
}

/// Declares a struct whose fields are options. The doc comment of a field is its help, and its type parses it.
/// `under` names the section of the help.
macro_rules! options {
    (
        $(#[doc = $about:literal])*
        pub struct $table:ident $(under $heading:literal)? {
            $(
                $(#[doc = $help:literal])*
                $(#[key($($setting:ident $(= $value:expr)?),*)])?
                $visibility:vis $field:ident: $kind:ty,
            )*
        }
    ) => {
        $(#[doc = $about])*
        pub struct $table {
            $($(#[doc = $help])* $visibility $field: $kind,)*
        }

        const _: () = {
            use $crate::options::table::{Field, Given, Key, Table, options};
            const HEADING: Option<&str> = options!(@heading $($heading)?);

            /// The keys, under the names of the fields.
            struct Keys {
                $($field: Key,)*
            }
            const KEYS: Keys = Keys {
                $($field: {
                    let mut key = Key::new(stringify!($field), &[$($help),*]);
                    key.heading = HEADING;
                    $($(key.$setting = options!(@setting $($value)?);)*)?
                    key
                },)*
            };

            impl Table for $table {
                fn all_keys() -> Vec<Key> {
                    [$(<$kind as Field>::keys(KEYS.$field)),*].concat()
                }

                fn from_given(given: &Given) -> $crate::Result<Self> {
                    Ok(Self { $($field: Field::read(&KEYS.$field, given)?,)* })
                }
            }

            impl Field for $table {
                fn keys(_: Key) -> Vec<Key> {
                    Self::all_keys()
                }

                fn read(_: &Key, given: &Given) -> $crate::Result<Self> {
                    Self::from_given(given)
                }
            }
        };
    };
    (@heading) => { None };
    (@heading $heading:literal) => { Some($heading) };
    (@setting) => { true };
    (@setting $value:expr) => { Some($value) };
}

/// Declares an enum that is a [`Value`]. Each variant has its word, and perhaps another. Its doc comment is its help.
macro_rules! choices {
    (
        $visibility:vis enum $kind:ident {
            $($(#[doc = $help:literal])? $variant:ident = $name:literal $(or $alias:literal)?,)*
        }
    ) => {
        #[derive(Clone, Copy, PartialEq)]
        $visibility enum $kind {
            $($(#[doc = $help])? $variant,)*
        }

        const _: () = {
            use $crate::options::table::{Choice, Form, Parsed, Value, choices};

            impl Value for $kind {
                const FORM: Form = Form::Choice(&[$(Choice {
                    name: $name,
                    alias: choices!(@optional $($alias)?),
                    help: choices!(@optional $($help)?),
                }),*]);

                fn parse(text: &str) -> Parsed<Self> {
                    match text.to_ascii_lowercase().as_str() {
                        $($name $(| $alias)? => Ok(Self::$variant),)*
                        _ => Err(format!("`{text}` is none of its choices")),
                    }
                }
            }
        };
    };
    (@optional) => { None };
    (@optional $text:literal) => { Some($text) };
}

pub(crate) use {choices, options};
