//! The passes of a kernel that loops over the spin states of some legs.

/// One combination of states.
#[derive(Clone, Debug, PartialEq)]
pub struct Pass {
    /// The earlier stages do not depend on the states that changed since the pass before.
    pub first_stage: usize,
    /// How much each looped leg has of each of its states.
    pub states: Vec<f64>,
}

/// The exact sum, with each leg in one state at a time. `loops` has the number of states of each.
pub fn pure(loops: &[usize]) -> Vec<Pass> {
    let in_state =
        |count: usize, state: usize| (0..count).map(|other| f64::from(other == state)).collect();
    passes(loops, |count| {
        (0..count).map(|state| in_state(count, state)).collect()
    })
}

/// Each leg in the sum of its states, with each choice of their relative signs. The mean of these is the exact sum.
pub fn with_signs(loops: &[usize]) -> Vec<Pass> {
    let signed =
        |count: usize, bits: usize| (0..count).map(|state| sign(bits << 1 >> state)).collect();
    passes(loops, |count| {
        (0..1 << (count - 1))
            .map(|bits| signed(count, bits))
            .collect()
    })
}

/// By the lowest bit.
pub fn sign(bits: usize) -> f64 {
    1.0 - 2.0 * (bits & 1) as f64
}

/// Each combination of the mixtures that `choices` gives for a leg with so many states. The last leg varies fastest.
fn passes(loops: &[usize], choices: impl Fn(usize) -> Vec<Vec<f64>>) -> Vec<Pass> {
    let mut passes = vec![Pass {
        first_stage: 0,
        states: Vec::new(),
    }];
    for (stage, &count) in (1..).zip(loops) {
        let choices = choices(count);
        let with_choice = |outer: &Pass, at: usize| Pass {
            first_stage: if at == 0 { outer.first_stage } else { stage },
            states: [&outer.states[..], &choices[at]].concat(),
        };
        let within = |outer| (0..choices.len()).map(move |at| with_choice(outer, at));
        passes = passes.iter().flat_map(within).collect();
    }
    passes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pass_starts_at_the_outermost_leg_that_changed() {
        let passes = pure(&[2, 3]);
        let first: Vec<usize> = passes.iter().map(|pass| pass.first_stage).collect();
        assert_eq!(first, [0, 2, 2, 1, 2, 2]);
        assert_eq!(passes[4].states, [0.0, 1.0, 0.0, 1.0, 0.0]);
    }
}
