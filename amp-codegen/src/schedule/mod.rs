//! Seventh stage: drops dead nodes and assigns registers.
//!
//! A stage is one straight line, so every future use is known, and evicting the value that is
//! needed last (Belady's rule) is close to the best possible. A kernel's memory is an array of
//! vector slots: momenta, spin states, constants, spills, outputs.

mod allocator;
mod live;

pub use live::Live;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lower::Lowered;
    use crate::process::of_line;
    use amp_process::{Backend, Instruction, Node, Place, Program};

    /// Any numbers will do, since both sides do the same operations on them.
    fn values_of_nodes(lowered: &Lowered) -> Vec<f64> {
        let mut values: Vec<f64> = Vec::new();
        for node in &lowered.graph.nodes {
            values.push(match *node {
                Node::Literal(bits) => f64::from_bits(bits),
                Node::Momentum(k) if k % 4 == 0 => 9.0 + k as f64,
                Node::Momentum(k) | Node::State(k) | Node::Coupling { index: k, .. } => {
                    1.0 / (2.0 + k as f64)
                }
                Node::Apply(operation, operands) => {
                    let [a, b, c] = operands.map(|id| values[id as usize]);
                    operation.apply(a, b, c)
                }
            });
        }
        values
    }

    fn run(program: &Program, mut memory: Vec<f64>) -> Vec<f64> {
        let (slots, registers) = (program.layout.slots, program.backend.registers());
        memory.resize(slots + registers, 0.0);
        let at = |place: Place| match place {
            Place::Slot(slot) => slot as usize,
            Place::Register(register) => slots + usize::from(register),
        };
        for instruction in program.stages.iter().flatten() {
            match *instruction {
                Instruction::Move { to, from } => memory[at(to)] = memory[at(from)],
                Instruction::Apply {
                    operation,
                    to,
                    operands,
                } => {
                    let [a, b, c] = operands.map(|place| memory[at(place)]);
                    memory[at(Place::Register(to))] = operation.apply(a, b, c);
                }
            }
        }
        memory[program.layout.outputs..slots].to_vec()
    }

    #[test]
    fn a_program_computes_its_graph_with_any_number_of_registers() {
        let process = of_line("e+ e- > u d~ mu- vm~");
        let lowered = crate::search::shortest(&process, &|_| {}).unwrap();
        let (live, values, legs) = (
            Live::new(&lowered),
            values_of_nodes(&lowered),
            process.outgoing.end(),
        );
        let mut inputs = vec![0.0; 4 * legs];
        for (node, value) in lowered.graph.nodes.iter().zip(&values) {
            if let Node::Momentum(k) = node {
                inputs[*k] = *value;
            }
        }
        inputs.extend(live.constants.iter().map(|id| values[*id as usize]));
        let expected: Vec<f64> = lowered
            .outputs
            .iter()
            .map(|id| values[*id as usize])
            .collect();
        assert!(expected[0] > 0.0 && live.operations() < lowered.graph.nodes.len());
        for backend in [Backend::Avx2, Backend::Avx512] {
            let program = live.allocate(legs, backend);
            assert!(program.stays_in_bounds());
            assert_eq!(run(&program, inputs.clone()), expected);
        }
    }
}
