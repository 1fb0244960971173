//! What a card says to a model with certain external parameters.

use super::{Block, Card, Flaw, Reading, entries_of, first_accord};
use crate::formula::External;

/// Any model has masses and widths, if only as formulas to compare with.
const POLES: [&str; 2] = ["mass", "decay"];
/// These are in most cards, and repeat what the model says of itself.
const UNREMARKABLE: [&str; 4] = ["qnumbers", "dcinfo", "spinfo", "modsel"];

impl Card {
    pub fn read_for(&self, externals: &[External]) -> Result<Reading, Flaw> {
        let is_read = |name: &str| {
            POLES.contains(&name) || externals.iter().any(|external| external.block == name)
        };
        let mut firsts: Vec<&Block> = Vec::new();
        for block in &self.blocks {
            if firsts.iter().all(|other| other.name() != block.name()) {
                firsts.push(block);
            }
        }
        let mut reading = Reading::default();
        for block in firsts {
            match entries_of(&self.blocks, block.name()) {
                entries if is_read(block.name()) => reading.entries.extend(entries?),
                Ok(entries) if !block.is_descriptive() => reading.entries.extend(entries),
                _ if UNREMARKABLE.contains(&block.name()) => {}
                _ => reading.passed_over.push(block.title()),
            }
        }
        first_accord::convert(&self.blocks, externals, &mut reading)?;
        Ok(reading)
    }
}
