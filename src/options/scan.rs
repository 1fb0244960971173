//! The options of a scan over parameters, and of its limits.

use super::table::options;
use crate::results::Limit;
use crate::support::invalid;
use crate::{Result, Scan};
use std::path::PathBuf;

options! {
    pub struct ScanOptions under "Parameters" {
        /// Scan a parameter: 'mass.h=120,125' or 'g=0.01:1:log20'; several make a grid, and 'a=1,2; b=5,7' moves two in step
        #[key(value_name = "KEY=VALUES")]
        scan: Vec<String>,
    }
}

impl ScanOptions {
    pub fn is_given(&self) -> bool {
        !self.scan.is_empty()
    }

    /// The grid of them all.
    pub fn load(&self) -> Result<Scan> {
        let mut all = self.scan.iter();
        all.try_fold(Scan::default(), |so_far, text| so_far.times(&text.parse()?))
    }
}

options! {
    pub struct LimitOptions {
        /// Draw an upper limit on the .svg of a scan: a number such as 10fb, or a file with a parameter and the limit; repeatable
        #[key(value_name = "FB|FILE")]
        limit: Vec<PathBuf>,
    }
}

impl LimitOptions {
    /// For the pictures among these outputs.
    pub fn load(&self, outputs: &[PathBuf]) -> Result<Vec<Limit>> {
        let is_picture = |path: &PathBuf| {
            path.extension()
                .is_some_and(|own| own.eq_ignore_ascii_case("svg"))
        };
        if !self.limit.is_empty() && !outputs.iter().any(is_picture) {
            return Err(invalid(
                "--limit",
                "it is drawn on a picture, and no output ends in .svg",
            ));
        }
        let load = |source: &PathBuf| {
            let text = source.to_string_lossy();
            let is_number = text
                .trim()
                .starts_with(|c: char| c.is_ascii_digit() || "+-".contains(c));
            match text.parse() {
                Err(_) if source.exists() || !is_number => Limit::read(source),
                number => number,
            }
        };
        self.limit.iter().map(load).collect()
    }
}
