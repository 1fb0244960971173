//! A program written out as Rust, for people to read.

use amp_process::{Constants, Instruction, Node, NodeId, Operation, Place, Program};

fn place(place: Place) -> String {
    match place {
        Place::Register(register) => format!("r[{register}]"),
        Place::Slot(slot) => format!("s[{slot}]"),
    }
}

fn expression(operation: Operation, [a, b, c]: [String; 3]) -> String {
    match operation {
        Operation::Add => format!("{a} + {b}"),
        Operation::Sub => format!("{a} - {b}"),
        Operation::Mul => format!("{a} * {b}"),
        Operation::Div => format!("{a} / {b}"),
        Operation::Sqrt => format!("{a}.sqrt()"),
        Operation::Select => format!("if {a}.is_sign_negative() {{ {b} }} else {{ {c} }}"),
        Operation::MulAdd {
            minus_product,
            minus_addend,
        } => {
            format!(
                "{}{a} * {b} {} {c}",
                if minus_product { "-" } else { "" },
                if minus_addend { "-" } else { "+" }
            )
        }
    }
}

/// The function `plain`, or for a later stage `plain_1` and so on.
pub fn source(program: &Program, stage: usize) -> String {
    let suffix = if stage == 0 {
        String::new()
    } else {
        format!("_{stage}")
    };
    let mut text = format!(
        "fn plain{suffix}(s: &mut [f64; {}]) {{\n    let mut r = [0.0_f64; {}];\n",
        program.layout.slots,
        program.backend.registers()
    );
    for instruction in &program.stages[stage] {
        let (to, value) = match *instruction {
            Instruction::Move { to, from } => (to, place(from)),
            Instruction::Apply {
                operation,
                to,
                operands,
            } => (
                Place::Register(to),
                expression(operation, operands.map(place)),
            ),
        };
        text += &format!("    {} = {value};\n", place(to));
    }
    text + "}\n"
}

/// The function `constants`.
pub fn constants(constants: &Constants) -> String {
    let name = |id: NodeId| format!("k{id}");
    let mut text = String::from("fn constants(couplings: &[Complex64]) -> Vec<f64> {\n");
    for (id, node) in constants.nodes.iter().enumerate() {
        let value = match *node {
            Node::Literal(bits) => format!("{:?}", f64::from_bits(bits)),
            Node::Coupling { index, imaginary } => {
                format!("couplings[{index}].{}", if imaginary { "im" } else { "re" })
            }
            Node::Momentum { .. } | Node::State(_) => unreachable!("an input is no constant"),
            Node::Apply(operation, operands) => expression(operation, operands.map(name)),
        };
        text += &format!("    let k{id}: f64 = {value};\n");
    }
    let slots: Vec<String> = constants.slots.iter().copied().map(name).collect();
    text + &format!("    vec![{}]\n}}\n", slots.join(", "))
}
