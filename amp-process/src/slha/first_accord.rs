//! Converts the blocks of the first accord, in which only the third generation mixes, for a model that
//! reads those of the second (arXiv:0801.0045). MadGraph converts the same blocks.

use super::{Block, Entry, Flaw, Reading, Value, entries_of};
use crate::formula::External;
use std::ops::RangeInclusive;

/// The 2 × 2 matrices of the third generation, and the 6 × 6 ones whose rows and columns 3 and 6 they are.
#[rustfmt::skip]
const MIXINGS: [(&str, &str); 6] = [
    ("stopmix", "usqmix"), ("sbotmix", "dsqmix"), ("staumix", "selmix"),
    ("imstopmix", "imusqmix"), ("imsbotmix", "imdsqmix"), ("imstaumix", "imselmix"),
];
/// With no mixing between generations, these are unit matrices.
const FLAVOUR_MIXINGS: [&str; 3] = ["snumix", "vckm", "upmns"];
/// The blocks of A, Y and T in T_ij = A_ij Y_ij.
const TRILINEARS: [[&str; 3]; 3] = [["au", "yu", "tu"], ["ad", "yd", "td"], ["ae", "ye", "te"]];
/// The soft masses in `MSOFT` whose squares are the diagonal of a block.
#[rustfmt::skip]
const SOFT_MASSES: [(RangeInclusive<i64>, &str); 5] = [
    (31..=33, "msl2"), (34..=36, "mse2"), (41..=43, "msq2"), (44..=46, "msu2"), (47..=49, "msd2"),
];
/// The Higgs mixing angle has no code in the accord, and FeynRules needs one.
const HIGGS_ANGLE: (&str, &str) = ("alpha", "fralpha");

struct Converter<'a> {
    blocks: &'a [Block],
    externals: &'a [External],
    reading: &'a mut Reading,
}

pub fn convert(
    blocks: &[Block],
    externals: &[External],
    reading: &mut Reading,
) -> Result<(), Flaw> {
    let mut converter = Converter {
        blocks,
        externals,
        reading,
    };
    let trilinears = TRILINEARS.map(|[a, _, t]| (a, t));
    for (first, second) in MIXINGS.into_iter().chain(trilinears).chain([HIGGS_ANGLE]) {
        converter.refuse_reverse(first, second)?;
    }
    for (small, large) in MIXINGS {
        converter.mixing(small, large)?;
    }
    for names in TRILINEARS {
        converter.trilinear(names)?;
    }
    for (codes, squares) in SOFT_MASSES {
        converter.soft_masses(&codes, squares)?;
    }
    converter.higgs_angle()
}

fn flaw(line: usize, message: String) -> Result<(), Flaw> {
    Err(Flaw { line, message })
}

/// Only a width is no number.
fn number(entry: &Entry) -> f64 {
    match entry.value {
        Value::Number(number) => number,
        Value::Auto => 0.0,
    }
}

impl<'a> Converter<'a> {
    fn given(&self, name: &str) -> Option<&'a Block> {
        self.blocks.iter().find(|block| block.name() == name)
    }

    /// Whether the model reads a block that the card does not have.
    fn is_missing(&self, name: &str) -> bool {
        self.given(name).is_none() && self.externals.iter().any(|own| own.block == name)
    }

    fn is_parameter(&self, block: &str, codes: &[i64]) -> bool {
        let is_it = |own: &External| own.block == block && own.codes == codes;
        self.externals.iter().any(is_it)
    }

    /// The entries of `source` that are to become those of `target`: none, unless that is missing.
    /// They leave the reading, but for those that the model has in this form too.
    fn take(
        &mut self,
        source: &str,
        target: &str,
        is_meant: impl Fn(&Entry) -> bool,
    ) -> Result<Vec<Entry>, Flaw> {
        if !self.is_missing(target) {
            return Ok(Vec::new());
        }
        let mut taken = entries_of(self.blocks, source)?;
        taken.retain(is_meant);
        for entry in &taken {
            if !self.is_parameter(source, &entry.codes) {
                self.reading.entries.retain(|own| own.line != entry.line);
            }
        }
        let text = format!("{} as {}", source.to_uppercase(), target.to_uppercase());
        (self.reading.converted).extend((!taken.is_empty()).then_some(text));
        Ok(taken)
    }

    fn add(&mut self, block: &str, codes: &[i64], number: f64, line: usize) {
        self.reading.entries.push(Entry {
            block: block.to_owned(),
            codes: codes.to_vec(),
            value: Value::Number(number),
            line,
        });
    }

    /// Gives the elements of a matrix that the model reads, and that have no value yet, those of
    /// `diagonal` times the unit matrix.
    fn complete(&mut self, block: &str, diagonal: f64, line: usize) {
        for External { codes, .. } in self.externals.iter().filter(|own| own.block == block) {
            let is_it = |own: &Entry| own.block == block && own.codes == *codes;
            if !self.reading.entries.iter().any(is_it) {
                let is_diagonal = matches!(codes[..], [row, column] if row == column);
                self.add(block, codes, if is_diagonal { diagonal } else { 0.0 }, line);
            }
        }
    }

    /// The second accord holds more than a model of the first can take.
    fn refuse_reverse(&self, first: &str, second: &str) -> Result<(), Flaw> {
        let is_read = self.externals.iter().any(|own| own.block == second);
        match self.given(second) {
            Some(block) if self.is_missing(first) && !is_read => flaw(
                block.head.line,
                format!(
                    "{} is of SLHA2, and the model reads its SLHA1 form, block {}",
                    block.title(),
                    first.to_uppercase()
                ),
            ),
            _ => Ok(()),
        }
    }

    fn mixing(&mut self, small: &str, large: &str) -> Result<(), Flaw> {
        let entries = self.take(small, large, |_| true)?;
        let Some(line) = entries.first().map(|entry| entry.line) else {
            return Ok(());
        };
        let is_element = |entry: &Entry| matches!(entry.codes[..], [1 | 2, 1 | 2]);
        let is_real_part = !small.starts_with("im");
        if !entries.iter().all(is_element) || (is_real_part && entries.len() < 4) {
            let name = small.to_uppercase();
            let message = format!("block {name} must have the entries 1 1, 1 2, 2 1 and 2 2");
            return flaw(line, message);
        }
        for entry in &entries {
            let codes = [3 * entry.codes[0], 3 * entry.codes[1]];
            self.add(large, &codes, number(entry), entry.line);
        }
        self.complete(large, f64::from(is_real_part), line);
        for name in FLAVOUR_MIXINGS {
            if self.is_missing(name) {
                self.complete(name, 1.0, line);
            }
        }
        Ok(())
    }

    /// The first accord lists the Yukawa couplings of the third generation, and takes the others as zero.
    fn trilinear(&mut self, [a, y, t]: [&str; 3]) -> Result<(), Flaw> {
        let entries = self.take(a, t, |_| true)?;
        let Some(line) = entries.first().map(|entry| entry.line) else {
            return Ok(());
        };
        let [a_name, y_name, t_name] = [a, y, t].map(str::to_uppercase);
        let need = format!("the model reads {t_name}, which is {a_name} times {y_name}");
        let scale = |name: &str| self.given(name)?.scale();
        if scale(a).zip(scale(y)).is_some_and(|(a, y)| a != y) {
            return flaw(line, format!("{need}, and those have different scales"));
        }
        let yukawas = entries_of(self.blocks, y)?;
        for entry in &entries {
            let yukawa = yukawas.iter().find(|own| own.codes == entry.codes);
            if yukawa.is_none() && entry.codes == [3, 3] && number(entry) != 0.0 {
                return flaw(entry.line, format!("{need}, and {y_name} 3 3 is not given"));
            }
            let product = number(entry) * yukawa.map_or(0.0, number);
            self.add(t, &entry.codes, product, entry.line);
        }
        self.complete(t, 0.0, line);
        Ok(())
    }

    /// A negative mass stands for a negative square.
    fn soft_masses(&mut self, codes: &RangeInclusive<i64>, squares: &str) -> Result<(), Flaw> {
        let is_meant = |entry: &Entry| matches!(entry.codes[..], [code] if codes.contains(&code));
        for entry in self.take("msoft", squares, is_meant)? {
            let (generation, mass) = (entry.codes[0] - codes.start() + 1, number(&entry));
            self.add(squares, &[generation; 2], mass * mass.abs(), entry.line);
        }
        Ok(())
    }

    fn higgs_angle(&mut self) -> Result<(), Flaw> {
        let (plain, coded) = HIGGS_ANGLE;
        for entry in self.take(plain, coded, |entry| matches!(entry.codes[..], [] | [1]))? {
            self.add(coded, &[1], number(&entry), entry.line);
        }
        Ok(())
    }
}
