//! The ways to choose distinct particles for the selectors of an expression.

use super::arithmetic::Combined;
use super::cast::{Candidate, Cast};
use super::function::{Dimension, Function, MOST_ARGUMENTS};
use super::syntax::{Expression, Slot, shared_slots, slots};
use amp_process::Legs;
use std::collections::{BTreeMap, BTreeSet};

/// At each point, that of some particles which has a given rank in pt. The hardest has rank 1.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ranked {
    pub among: Vec<Legs>,
    pub rank: usize,
    pub subtracted: bool,
}

/// A sum of momenta.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sum {
    pub added: Legs,
    pub subtracted: Legs,
    pub ranked: Vec<Ranked>,
}

impl Sum {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub fn is_difference(&self) -> bool {
        self.subtracted != 0 || self.ranked.iter().any(|ranked| ranked.subtracted)
    }

    /// Whether it is the same one leg at every point.
    pub fn is_leg(&self) -> bool {
        self.plain().is_some_and(|legs| legs.count_ones() == 1)
    }

    /// Its legs, if it just adds the same ones at every point.
    pub fn plain(&self) -> Option<Legs> {
        (self.subtracted == 0 && self.ranked.is_empty()).then_some(self.added)
    }
}

/// An expression with one choice of particles.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Instance {
    /// Those that are absent are empty.
    pub arguments: [Sum; MOST_ARGUMENTS],
    /// The particles that are chosen outright. There is no value where a rank falls on one of them.
    pub taken: BTreeSet<Legs>,
    pub function: Function,
    pub absolute: bool,
}

impl Instance {
    /// With no particle chosen yet.
    fn blank(expression: &Expression) -> Self {
        Self {
            arguments: Default::default(),
            taken: BTreeSet::new(),
            function: expression.function,
            absolute: expression.absolute,
        }
    }

    /// A function of the sum of these legs.
    pub fn of_sum(function: Function, legs: Legs) -> Self {
        let sum = Sum {
            added: legs,
            ..Sum::default()
        };
        Self {
            arguments: [sum, Sum::default(), Sum::default(), Sum::default()],
            taken: BTreeSet::new(),
            function,
            absolute: false,
        }
    }

    pub fn ranked(&self) -> impl Iterator<Item = &Ranked> {
        self.arguments.iter().flat_map(|sum| &sum.ranked)
    }

    /// All legs that can enter it.
    pub fn legs(&self) -> Legs {
        let fixed = self.arguments.iter().map(|sum| sum.added | sum.subtracted);
        let ranked = self.ranked().flat_map(|ranked| ranked.among.clone());
        fixed.chain(ranked).fold(0, |all, legs| all | legs)
    }

    /// With this choice for selector number `at`, unless that repeats a particle or adds a leg twice.
    fn with(&self, expression: &Expression, at: usize, candidate: &Candidate) -> Option<Self> {
        let (argument, selector) = expression.selectors()[at];
        let mut next = self.clone();
        let sum = &mut next.arguments[argument];
        let legs = match candidate {
            Candidate::Particle(legs) => next.taken.insert(*legs).then_some(*legs)?,
            Candidate::Missing(legs) => *legs,
            Candidate::Ranked { among, rank } => {
                let is_same = |other: &Ranked| other.among == *among && other.rank == *rank;
                sum.ranked.push(Ranked {
                    among: among.clone(),
                    rank: *rank,
                    subtracted: selector.subtracted,
                });
                return (!self.ranked().any(is_same)).then_some(next);
            }
        };
        let side = if selector.subtracted {
            &mut sum.subtracted
        } else {
            &mut sum.added
        };
        let is_new = *side & legs == 0;
        *side |= legs;
        is_new.then_some(next)
    }

    /// One form for all choices that give the same value. Nothing for the direction of no momentum.
    fn finished(mut self, expression: &Expression) -> Option<Self> {
        let given = &mut self.arguments[..expression.arguments.len()];
        for sum in given.iter_mut() {
            let cancelled = sum.added & sum.subtracted;
            sum.added ^= cancelled;
            sum.subtracted ^= cancelled;
        }
        let needs_direction = matches!(
            self.function.dimension(),
            Dimension::Angle | Dimension::Number
        );
        if needs_direction && given.iter().any(Sum::is_empty) {
            return None;
        }
        if !self.function.is_in_rest_frame() {
            given.sort_by(|a, b| b.cmp(a));
        }
        if self.ranked().next().is_none() {
            self.taken.clear();
        }
        Some(self)
    }
}

/// An instance for each of some expressions, or its beginning.
type Choice = Vec<Instance>;

fn blank(expressions: &[Expression]) -> Choice {
    expressions.iter().map(Instance::blank).collect()
}

/// With this candidate wherever a slot stands.
fn filled(
    choice: &Choice,
    expressions: &[Expression],
    slot: &Slot,
    candidate: &Candidate,
) -> Option<Choice> {
    let of_leaf = |(leaf, instance): (usize, &Instance)| match slot
        .places
        .iter()
        .find(|(own, _)| *own == leaf)
    {
        Some((_, at)) => instance.with(&expressions[leaf], *at, candidate),
        None => Some(instance.clone()),
    };
    choice.iter().enumerate().map(of_leaf).collect()
}

/// One of the particles, or sets of them, that `any` or `count` runs over.
pub struct Subject {
    /// Has a value where the subject exists.
    pub itself: Instance,
    /// The choices that each condition has with this subject.
    pub choices: Vec<Vec<Choice>>,
}

impl Cast {
    /// Each choice of particles for expressions that are evaluated together, once.
    pub fn choices(&self, expressions: &[Expression]) -> Vec<Choice> {
        self.completions(expressions, blank(expressions), 0)
    }

    /// The same with their arithmetic.
    pub fn instances(&self, combined: &Combined<Expression>) -> Vec<Combined<Instance>> {
        let choices = self.choices(&combined.leaves).into_iter();
        choices.map(|choice| combined.on(choice)).collect()
    }

    /// Those that go on from a choice for the first `done` slots.
    fn completions(&self, expressions: &[Expression], start: Choice, done: usize) -> Vec<Choice> {
        if let [only] = expressions
            && only.function == Function::Ht
        {
            return vec![vec![self.gathered(only)]];
        }
        let mut chosen = BTreeSet::from([start]);
        for slot in &slots(expressions, &self.description.model.particles)[done..] {
            let mut extended = BTreeSet::new();
            for candidate in self.candidates(slot.selector) {
                let with = |choice: &Choice| filled(choice, expressions, slot, &candidate);
                extended.extend(chosen.iter().filter_map(with));
            }
            chosen = extended;
        }
        let finish = |(instance, expression): (Instance, &Expression)| match expression.function {
            Function::Ht => Some(self.gathered(expression)),
            _ => instance.finished(expression),
        };
        let finished = |choice: Choice| choice.into_iter().zip(expressions).map(finish).collect();
        Vec::from_iter(BTreeSet::from_iter(chosen.into_iter().filter_map(finished)))
    }

    /// The one instance that has all that the selectors match, and no leg twice. `missing` is its second argument.
    fn gathered(&self, expression: &Expression) -> Instance {
        let mut instance = Instance::blank(expression);
        let [particles, missing, ..] = &mut instance.arguments;
        let selectors = expression.arguments.iter().flatten();
        for candidate in selectors.flat_map(|selector| self.candidates(selector)) {
            match candidate {
                Candidate::Particle(legs) if legs & particles.added != 0 => {}
                Candidate::Particle(legs) => {
                    particles.added |= legs;
                    instance.taken.insert(legs);
                }
                Candidate::Missing(legs) => missing.added = legs,
                Candidate::Ranked { among, rank } => particles.ranked.push(Ranked {
                    among,
                    rank,
                    subtracted: false,
                }),
            }
        }
        instance
    }

    /// Each choice for the slots that these conditions share, once.
    pub fn subjects(&self, conditions: &[&Combined<Expression>]) -> Vec<Subject> {
        let particles = &self.description.model.particles;
        let shared = shared_slots(conditions, particles);
        let all_slots = Vec::from_iter(conditions.iter().map(|own| slots(&own.leaves, particles)));
        // A beginning holds that of a choice for each condition.
        let mut beginnings = BTreeSet::from([Vec::from_iter(
            conditions.iter().map(|own| blank(&own.leaves)),
        )]);
        for (at, slot) in all_slots[0][..shared].iter().enumerate() {
            let mut extended = BTreeSet::new();
            for candidate in self.candidates(slot.selector) {
                let extend = |choices: &Vec<Choice>| -> Option<Vec<Choice>> {
                    let with = |k: usize| {
                        filled(
                            &choices[k],
                            &conditions[k].leaves,
                            &all_slots[k][at],
                            &candidate,
                        )
                    };
                    (0..choices.len()).map(with).collect()
                };
                extended.extend(beginnings.iter().filter_map(extend));
            }
            beginnings = extended;
        }
        let leaf = all_slots[0].first().map_or(0, |slot| slot.places[0].0);
        let mut distinct = BTreeMap::new();
        for beginning in beginnings {
            let itself = Instance {
                function: Function::Energy,
                ..beginning[0][leaf].clone()
            };
            let complete = |(start, condition): (Choice, &&Combined<Expression>)| {
                self.completions(&condition.leaves, start, shared)
            };
            let choices = Vec::from_iter(beginning.into_iter().zip(conditions).map(complete));
            if choices.iter().any(|choices| !choices.is_empty()) {
                distinct.insert((itself.taken.clone(), choices), itself);
            }
        }
        distinct
            .into_iter()
            .map(|((_, choices), itself)| Subject { itself, choices })
            .collect()
    }

    /// Whether there can be points at which an instance has no value.
    pub fn can_lack(&self, instance: &Instance) -> bool {
        let can_coincide = instance.ranked().any(|ranked| {
            let meets = |legs: &Legs| {
                let mut others = instance
                    .ranked()
                    .filter(|other| other.among != ranked.among);
                instance.taken.iter().any(|taken| taken & legs != 0)
                    || others.any(|other| other.among.contains(legs))
            };
            ranked.among.iter().any(meets)
        });
        can_coincide
            || self.may_lack(instance.legs())
            || (self.recombines && instance.legs() & self.legs(|p| p.is_photon()) != 0)
    }
}
