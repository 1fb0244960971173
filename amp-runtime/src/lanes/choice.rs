//! Which level of vector instructions a run uses.

use super::Simd;
use crate::error::{Result, invalid};

impl Simd {
    /// The level in use: the best available, or the one that the environment variable `WEYLAMP_SIMD` names.
    pub fn chosen() -> Result<Self> {
        let available = Self::available();
        let Some(name) = std::env::var_os("WEYLAMP_SIMD").filter(|name| !name.is_empty()) else {
            return Ok(available[0]);
        };
        available
            .iter()
            .copied()
            .find(|level| name.eq_ignore_ascii_case(level.to_string()))
            .ok_or_else(|| {
                let names: Vec<String> = available.iter().map(Self::to_string).collect();
                invalid(
                    "WEYLAMP_SIMD",
                    format!(
                        "this processor runs {}, not {}",
                        names.join(", "),
                        name.display()
                    ),
                )
            })
    }
}
