//! Sets of external legs, and the internal lines that carry their momenta.

use serde::{Deserialize, Serialize};
use std::ops::Index;

/// The position of a particle in its model.
pub type ParticleId = usize;

/// A set of legs, one bit each.
pub type Legs = u16;

/// The two beams.
pub const BEAMS: Legs = 0b11;

/// The number of the first final leg. Incoming legs count from zero, so a decay has no leg 1, and
/// a set of final legs means the same in a decay as in a collision.
pub const FIRST_FINAL: usize = 2;

/// A value for each leg of a process, indexed by the number of the leg.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ByLeg<T> {
    /// In the order of the process line.
    values: Vec<T>,
    /// Two in a collision, and one in a decay.
    incoming: usize,
}

impl<T> ByLeg<T> {
    pub fn new(incoming: impl IntoIterator<Item = T>, finals: impl IntoIterator<Item = T>) -> Self {
        let mut values = Vec::from_iter(incoming);
        let incoming = values.len();
        values.extend(finals);
        Self { values, incoming }
    }

    /// Adds a final leg.
    pub fn push(&mut self, value: T) {
        self.values.push(value);
    }

    /// Whether one particle decays, and none collide.
    pub fn is_decay(&self) -> bool {
        self.incoming == 1
    }

    /// In the order of the process line.
    pub fn values(&self) -> &[T] {
        &self.values
    }

    pub fn incoming(&self) -> &[T] {
        &self.values[..self.incoming]
    }

    pub fn finals(&self) -> &[T] {
        &self.values[self.incoming..]
    }

    /// One past the number of the last leg, and so the length of an array that is indexed by leg.
    #[inline]
    pub fn end(&self) -> usize {
        FIRST_FINAL + self.finals().len()
    }

    pub fn final_legs(&self) -> Legs {
        (1 << self.end()) - (1 << FIRST_FINAL)
    }

    pub fn all(&self) -> Legs {
        ((1 << self.incoming) - 1) | self.final_legs()
    }

    /// Each value with the number of its leg.
    pub fn numbered(&self) -> impl Iterator<Item = (usize, &T)> + Clone {
        members(self.all()).zip(&self.values)
    }

    /// `value` gets the number of each leg too.
    pub fn map<U>(&self, mut value: impl FnMut(usize, &T) -> U) -> ByLeg<U> {
        ByLeg {
            values: self.numbered().map(|(leg, own)| value(leg, own)).collect(),
            incoming: self.incoming,
        }
    }
}

impl<T> Index<usize> for ByLeg<T> {
    type Output = T;

    #[inline]
    fn index(&self, leg: usize) -> &T {
        match leg.checked_sub(FIRST_FINAL) {
            None => &self.incoming()[leg],
            Some(at) => &self.finals()[at],
        }
    }
}

/// The members of a set of legs, in ascending order.
#[inline]
pub fn members(legs: Legs) -> impl Iterator<Item = usize> + Clone {
    let without_lowest = |rest: &Legs| Some(rest & rest.wrapping_sub(1));
    std::iter::successors(Some(legs), without_lowest)
        .take_while(|rest| *rest != 0)
        .map(|rest| rest.trailing_zeros() as usize)
}

/// The pairs of legs within a set.
pub fn pairs(set: Legs) -> impl Iterator<Item = Legs> {
    members(set).flat_map(move |a| {
        members(set)
            .filter(move |b| *b > a)
            .map(move |b| 1 << a | 1 << b)
    })
}

/// A particle that flows towards a set of legs, and so carries their momentum.
/// Within a diagram it flows away from the first beam, so the set never holds that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Line {
    pub legs: Legs,
    pub particle: ParticleId,
}

impl Line {
    /// Whether it is `other`, or comes from its decay.
    pub fn is_within(self, other: Self) -> bool {
        self.legs & !other.legs == 0
    }

    #[inline]
    pub fn is_timelike(self) -> bool {
        self.legs & BEAMS == 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn final_legs_have_the_same_numbers_in_a_decay_and_a_collision() {
        let decay = ByLeg::new(["t"], ["b", "w+"]);
        let collision = ByLeg::new(["u", "d~"], ["b", "w+"]);
        assert_eq!((decay.all(), collision.all()), (0b1101, 0b1111));
        assert_eq!(decay.final_legs(), collision.final_legs());
        assert_eq!([decay[0], decay[2], decay[3]], decay.values());
        let numbered = Vec::from_iter(decay.numbered());
        assert_eq!(numbered, [(0, &"t"), (2, &"b"), (3, &"w+")]);
    }
}
