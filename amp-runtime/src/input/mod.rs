//! Reads text as people and their editors write it. Every text input of the program passes through here.

mod entries;

pub use amp_process::decode;
pub use entries::{Entry, toml_entries};

use crate::error::{At, Error, Result, invalid};
use std::io::Read;
use std::path::Path;

/// The limit on cards and parameter files.
pub const SMALL_FILE: u64 = 1 << 20;
/// The limit on point files, results and saved grids.
pub const LARGE_FILE: u64 = 1 << 29;

/// The text of a file of at most `limit` bytes, with `\n` for line ends.
pub fn read_text(path: &Path, limit: u64) -> Result<String> {
    let failed = |error| Error::Read(path.to_owned(), error);
    let file = std::fs::File::open(path).map_err(failed)?;
    let mut bytes = Vec::new();
    let known = file.metadata().map_err(failed)?.len();
    if known > limit
        || file
            .take(limit + 1)
            .read_to_end(&mut bytes)
            .map_err(failed)? as u64
            > limit
    {
        return Err(invalid(
            path.display(),
            format!("such a file is limited to {} MiB", limit >> 20),
        ));
    }
    Ok(decode(&bytes))
}

/// A finite number, in Fortran's spelling too.
pub fn number(text: &str) -> std::result::Result<f64, String> {
    match text
        .trim()
        .replace(['d', 'D'], "e")
        .replace('−', "-")
        .parse::<f64>()
    {
        Ok(value) if value.is_finite() => Ok(value),
        Ok(_) => Err(format!("`{text}` is not a finite number")),
        Err(_) if text.contains(',') => Err(format!(
            "`{text}` is not a number; the decimal mark is a point"
        )),
        Err(_) => Err(format!("`{text}` is not a number")),
    }
}

/// A whole number, which may be written as `1e6` or `1_000`.
pub fn count(text: &str) -> std::result::Result<u64, String> {
    let digits = text.trim().replace('_', "");
    digits.parse().or_else(|_| match number(&digits)? {
        value if value.fract() == 0.0 && (0.0..9e15).contains(&value) => Ok(value as u64),
        _ => Err(format!("`{text}` is not a whole number from 0 on")),
    })
}

/// A JSON file.
pub fn read_json<T: serde::de::DeserializeOwned>(path: &Path) -> Result<T> {
    serde_json::from_str(&read_text(path, LARGE_FILE)?).map_err(|error| {
        let message = error.to_string();
        invalid(
            At(path, error.line().max(1)),
            message.split(" at line ").next().unwrap_or_default(),
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn encodings_agree() {
        let text = "a = \"γ\"\r\nb = 1\r\n";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let marked = |mark: &[u8], bytes: &[u8]| [mark, bytes].concat();
        for bytes in [
            marked(&[0xef, 0xbb, 0xbf], text.as_bytes()),
            marked(&[0xff, 0xfe], &little),
            marked(&[0xfe, 0xff], &big),
            little,
            big,
        ] {
            assert_eq!(decode(&bytes), "a = \"γ\"\nb = 1\n");
        }
    }

    #[test]
    fn numbers() {
        assert_eq!(number(" 1.d-3"), Ok(1e-3));
        assert_eq!(count("1e6"), Ok(1_000_000));
        assert!(
            number("nan").is_err()
                && number("1,5").is_err()
                && count("1.5").is_err()
                && count("-1").is_err()
        );
    }
}
