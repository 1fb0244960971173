//! The files of a set, in a folder or built in.

use crate::error::{Error, Result};
use crate::running::{MADGRAPH_Z_MASS, as_in_madgraph};
use flate2::read::GzDecoder;
use std::io::Read;
use std::path::{Path, PathBuf};

/// The set that needs no file: the central member of NNPDF2.3 QED at leading order, by the NNPDF Collaboration (arXiv:1308.0598).
pub const DEFAULT: &str = "NNPDF23_lo_as_0130_qed";
/// MadGraph's name for its own copy of [`DEFAULT`]. There α_s runs at two loops, and the densities are frozen outside their grid.
pub const NN23LO1: &str = "nn23lo1";
/// Of both, at the Z mass.
const DEFAULT_ALPHA_S: f64 = 0.130;
const DEFAULT_INFO: &str = include_str!("../sets/NNPDF23_lo_as_0130_qed.info");
const DEFAULT_MEMBER: &[u8] = include_bytes!("../sets/NNPDF23_lo_as_0130_qed_0000.dat.gz");

/// In bytes. The largest real members have a tenth of this.
const LARGEST_FILE: u64 = 1 << 28;

/// Where to get a set.
pub fn advice(name: &str) -> String {
    format!(
        "get it with `lhapdf install {name}`, or unpack https://lhapdfsets.web.cern.ch/current/{name}.tar.gz in a folder of LHAPDF_DATA_PATH"
    )
}

pub struct Text {
    /// The file's, for messages.
    pub name: String,
    pub content: String,
}

impl Text {
    fn read(name: String, file: std::io::Result<impl Read>) -> Result<Self> {
        let mut bytes = Vec::new();
        file.and_then(|file| file.take(LARGEST_FILE + 1).read_to_end(&mut bytes))
            .map_err(|error| Error::new(format!("cannot read {name}: {error}")))?;
        if bytes.len() as u64 > LARGEST_FILE {
            let limit = LARGEST_FILE >> 20;
            return Err(Error::new(format!(
                "{name}: such a file is limited to {limit} MiB"
            )));
        }
        let content = amp_process::decode(&bytes);
        Ok(Self { name, content })
    }

    pub fn of_file(path: &Path) -> Result<Self> {
        let (name, file) = (path.display().to_string(), std::fs::File::open(path));
        if path.extension().is_some_and(|ending| ending == "gz") {
            Self::read(name, file.map(GzDecoder::new))
        } else {
            Self::read(name, file)
        }
    }
}

/// That of [`DEFAULT`], with the entries that differ.
fn info_of_nn23lo1() -> String {
    let knots = as_in_madgraph(DEFAULT_ALPHA_S, MADGRAPH_Z_MASS);
    let [scales, values] =
        [0, 1].map(|column| Vec::from_iter(knots.iter().map(|knot| knot[column])));
    let kept = DEFAULT_INFO
        .lines()
        .filter(|line| !line.starts_with("AlphaS_"));
    let own = format!(
        "Extrapolator: nearest\nAlphaS_Type: ipol\nAlphaS_Qs: {scales:?}\nAlphaS_Vals: {values:?}"
    );
    Vec::from_iter(kept.chain([own.as_str()])).join("\n")
}

#[derive(Clone, Debug)]
pub enum Source {
    BuiltIn,
    Nn23lo1,
    /// The files in it start with the name.
    Folder {
        path: PathBuf,
        name: String,
    },
}

impl Source {
    pub fn name(&self) -> &str {
        match self {
            Self::BuiltIn => DEFAULT,
            Self::Nn23lo1 => NN23LO1,
            Self::Folder { name, .. } => name,
        }
    }

    pub fn info(&self) -> Result<Text> {
        match self {
            Self::BuiltIn => Text::read(format!("{DEFAULT}.info"), Ok(DEFAULT_INFO.as_bytes())),
            Self::Nn23lo1 => {
                Text::read(format!("{NN23LO1}.info"), Ok(info_of_nn23lo1().as_bytes()))
            }
            Self::Folder { path, name } => Text::of_file(&path.join(format!("{name}.info"))),
        }
    }

    fn member_name(&self, number: usize) -> String {
        format!("{}_{number:04}.dat", self.name())
    }

    fn member_file(&self, folder: &Path, number: usize) -> Option<PathBuf> {
        let files = ["", ".gz"].map(|ending| folder.join(self.member_name(number) + ending));
        files.into_iter().find(|file| file.is_file())
    }

    pub fn holds(&self, number: usize) -> bool {
        match self {
            Self::BuiltIn | Self::Nn23lo1 => number == 0,
            Self::Folder { path, .. } => self.member_file(path, number).is_some(),
        }
    }

    pub fn member(&self, number: usize) -> Result<Text> {
        let name = self.member_name(number);
        let Self::Folder { path, .. } = self else {
            return Text::read(name, Ok(GzDecoder::new(DEFAULT_MEMBER)));
        };
        let file = self.member_file(path, number).ok_or_else(|| {
            let (folder, advice) = (path.display(), advice(self.name()));
            Error::new(format!(
                "{folder} has no {name}, so the set is incomplete; {advice}"
            ))
        })?;
        Text::of_file(&file)
    }
}
