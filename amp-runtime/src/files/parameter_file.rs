//! Parameters from a TOML file or an SLHA card.

use super::slha;
use crate::error::{Result, invalid};
use crate::input;
use crate::physics::parameters::Parameters;
use std::path::Path;

impl Parameters {
    /// Reads a TOML file or an SLHA `param_card.dat`. What it leaves out comes from `pdg`.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        parse(
            path.as_ref(),
            &input::read_text(path.as_ref(), input::SMALL_FILE)?,
        )
    }
}

/// Parameters from the text of a file.
pub fn parse(path: &Path, text: &str) -> Result<Parameters> {
    if amp_process::slha::recognise(text) {
        return slha::parameters(path, text);
    }
    let entries = input::toml_entries(path, text)?;
    if entries.is_empty() {
        return Err(invalid(path.display(), "this file sets no parameter"));
    }
    Parameters::of_file(path, &entries)
}
