//! Reads the words, numbers and units of cuts and histograms. The grammar is in `syntax` and `formula`.

use super::function::Dimension;
use crate::error::{Error, Result};
use crate::input;

const MAX_LENGTH: usize = 1000;
/// π, as a user may round it up. A larger angle is surely meant in degrees.
const MAX_RADIANS: f64 = 3.2;
/// The words that can follow a number and are no unit.
const KEYWORDS: [&str; 3] = ["log", "and", "or"];

/// A number with its unit, if it has one, and where it stands.
#[derive(Clone, Copy)]
pub struct Quantity {
    pub value: f64,
    pub dimension: Option<Dimension>,
    pub column: usize,
}

pub struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
}

pub fn mistake(text: &str, column: usize, message: impl Into<String>) -> Error {
    Error::Expression {
        text: text.to_owned(),
        column,
        message: message.into(),
    }
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str) -> Result<Self> {
        if text.len() > MAX_LENGTH {
            return Err(crate::error::invalid(
                "expression",
                format!("it is limited to {MAX_LENGTH} bytes"),
            ));
        }
        Ok(Self {
            text,
            rest: text.trim_start(),
        })
    }

    pub fn text(&self) -> &'a str {
        self.text
    }

    pub fn taken(&self) -> &'a str {
        &self.text[..self.text.len() - self.rest.len()]
    }

    pub fn rest(&self) -> &'a str {
        self.rest
    }

    pub fn follows_space(&self) -> bool {
        self.taken().ends_with(char::is_whitespace)
    }

    pub fn column(&self) -> usize {
        self.taken().chars().count()
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        mistake(self.text, self.column(), message)
    }

    pub fn eat(&mut self, token: &str) -> bool {
        self.rest
            .strip_prefix(token)
            .map(|rest| self.rest = rest.trim_start())
            .is_some()
    }

    pub fn expect(&mut self, token: &str) -> Result<()> {
        if self.eat(token) {
            Ok(())
        } else {
            Err(self.error(format!("expected `{token}`")))
        }
    }

    pub fn finish(&self) -> Result<()> {
        if self.rest.is_empty() {
            Ok(())
        } else {
            Err(self.error("expected the end here"))
        }
    }

    fn take_while(&mut self, keep: impl FnMut(&(usize, char)) -> bool) -> &'a str {
        let length: usize = self
            .rest
            .char_indices()
            .take_while(keep)
            .map(|(_, c)| c.len_utf8())
            .sum();
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        self.rest = self.rest.trim_start();
        taken
    }

    pub fn word(&mut self) -> String {
        self.take_while(|(_, c)| c.is_alphanumeric() || *c == '_')
            .to_lowercase()
    }

    /// Takes the word if it is next.
    pub fn keyword(&mut self, keyword: &str) -> bool {
        let before = self.rest;
        let found = self.word() == keyword;
        self.rest = if found { self.rest } else { before };
        found
    }

    pub fn starts_value(&self) -> bool {
        self.rest
            .starts_with(|c: char| c.is_ascii_digit() || ".+-−".contains(c))
    }

    pub fn number(&mut self) -> Result<f64> {
        let (column, rest) = (self.column(), self.rest);
        let is_exponent = |at: usize| {
            rest[at..].starts_with(['e', 'E', 'd', 'D'])
                && rest[at + 1..].starts_with(|c: char| c.is_ascii_digit() || "+-".contains(c))
        };
        let is_sign = |at: usize, c: char| {
            "+-−".contains(c) && (at == 0 || rest[..at].ends_with(['e', 'E', 'd', 'D']))
        };
        let text = self.take_while(|(at, c)| {
            c.is_ascii_digit() || *c == '.' || is_exponent(*at) || is_sign(*at, *c)
        });
        input::number(text).map_err(|message| {
            mistake(
                self.text,
                column,
                if text.is_empty() {
                    "expected a number".into()
                } else {
                    message
                },
            )
        })
    }

    pub fn quantity(&mut self) -> Result<Quantity> {
        let (column, mut value) = (self.column(), self.number()?);
        let before = self.rest;
        let word = if self.eat("°") {
            "deg".into()
        } else {
            self.word()
        };
        let squared = word.ends_with(['2', '²']) || self.eat("^2");
        let (factor, dimension) = match word.trim_end_matches(['2', '²']) {
            "gev" => (1.0, Dimension::Energy),
            "mev" => (1e-3, Dimension::Energy),
            "kev" => (1e-6, Dimension::Energy),
            "tev" => (1e3, Dimension::Energy),
            "deg" if !squared => (1.0_f64.to_radians(), Dimension::Angle),
            "rad" if !squared => (1.0, Dimension::Angle),
            "mrad" if !squared => (1e-3, Dimension::Angle),
            _ if KEYWORDS.contains(&word.as_str()) || !word.starts_with(char::is_alphabetic) => {
                self.rest = before;
                return Ok(Quantity {
                    value,
                    dimension: None,
                    column,
                });
            }
            _ => {
                self.rest = before;
                return Err(self.error(format!(
                    "unknown unit `{word}`; the units are GeV, MeV, keV, TeV, deg, rad and mrad"
                )));
            }
        };
        value *= if squared { factor * factor } else { factor };
        Ok(Quantity {
            value,
            dimension: Some(if squared {
                Dimension::EnergySquared
            } else {
                dimension
            }),
            column,
        })
    }

    pub fn convert(&self, quantity: Quantity, dimension: Dimension) -> Result<f64> {
        let fail = |message: String| Err(mistake(self.text, quantity.column, message));
        match quantity.dimension {
            Some(given) if given != dimension => fail(format!(
                "the unit does not fit: this is {}",
                dimension.description()
            )),
            None if dimension == Dimension::Angle && quantity.value.abs() > MAX_RADIANS => {
                fail(format!(
                    "an angle without a unit is in radians; did you mean `{} deg`?",
                    quantity.value
                ))
            }
            _ if !quantity.value.is_finite() => fail("this number is too large".into()),
            _ => Ok(quantity.value),
        }
    }

    /// In GeV or radians.
    pub fn value(&mut self, dimension: Dimension) -> Result<f64> {
        let quantity = self.quantity()?;
        self.convert(quantity, dimension)
    }
}
