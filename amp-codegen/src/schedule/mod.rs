//! Seventh stage: drops dead nodes and assigns registers.
//!
//! A stage is one straight line, so every future use is known, and evicting the value that is
//! needed last (Belady's rule) is close to the best possible.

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
                Node::Momentum { leg, component: 0 } => 9.0 + f64::from(4 * leg),
                Node::Momentum { leg, component } => 1.0 / f64::from(2 + 4 * leg + component),
                Node::State(k) | Node::Coupling { index: k, .. } => 1.0 / (2.0 + k as f64),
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
        let closing = |root| crate::currents::recursion(&process, root);
        let lowered = crate::search::shortest(&process, &closing, 0, &|_| {}).unwrap();
        let (live, values) = (Live::new(&lowered), values_of_nodes(&lowered));
        let mut inputs = vec![0.0; live.input_slots.constants.start];
        for (node, value) in lowered.graph.nodes.iter().zip(&values) {
            if let Node::Momentum { leg, component } = *node {
                inputs[live.input_slots.momentum(leg.into())[usize::from(component)]] = *value;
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
            let program = live.allocate(backend);
            assert!(program.stays_in_bounds());
            assert_eq!(run(&program, inputs.clone()), expected);
        }
    }
}
