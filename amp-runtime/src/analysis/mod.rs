//! Third layer: expressions, cuts and histograms.

pub mod binning;
pub mod expression;
pub mod histogram;
