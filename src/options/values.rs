//! The common types of values.

use super::table::{Form, Parsed, Value};
use amp_runtime::input::{count, number};
use std::ffi::OsStr;
use std::path::PathBuf;

impl Value for String {
    fn parse(text: &str) -> Parsed<Self> {
        Ok(text.into())
    }
}

impl Value for PathBuf {
    const FORM: Form = Form::Path;

    fn parse(text: &str) -> Parsed<Self> {
        Ok(text.into())
    }

    fn from_word(word: &OsStr) -> Parsed<Self> {
        Ok(word.into())
    }
}

/// Finite, and in Fortran's spelling too.
impl Value for f64 {
    fn parse(text: &str) -> Parsed<Self> {
        number(text)
    }
}

/// A count, which may be written as `1e6`.
impl Value for u64 {
    fn parse(text: &str) -> Parsed<Self> {
        count(text)
    }
}

/// A position, in plain digits.
impl Value for usize {
    fn parse(text: &str) -> Parsed<Self> {
        text.parse().map_err(|error| format!("{error}"))
    }
}

/// A number, which may be in per cent.
#[derive(Clone, Copy)]
pub struct Share(pub f64);

impl Value for Share {
    fn parse(text: &str) -> Parsed<Self> {
        match text.trim().strip_suffix('%') {
            Some(percent) => Ok(Self(number(percent)? / 100.0)),
            None => number(text).map(Self),
        }
    }
}
