//! A channel as a binary tree of sets of legs.

use super::mapping::Shape;
use super::split::SplitBlock;
use amp_process::Legs;

#[derive(Clone, Default)]
pub struct Tree {
    /// Parents before their parts.
    pub splits: Vec<SplitBlock>,
    /// Every parent but the root, in the order in which the masses are drawn.
    pub masses: Vec<(Legs, Shape)>,
}
