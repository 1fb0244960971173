//! A kernel after register allocation: straight lines of instructions on an array of vectors.

use crate::Operation;
use serde::{Deserialize, Serialize};

/// The instruction set that a program is made for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Backend {
    /// Eight points in a vector.
    Avx512,
    /// Four points in a vector.
    Avx2,
    /// Two points in a vector.
    Neon,
    /// None: the runtime interprets the program.
    Plain,
}

impl Backend {
    /// The registers that a program may use. NEON's encoder keeps two more for itself.
    pub fn registers(self) -> usize {
        match self {
            Self::Avx512 => 32,
            Self::Avx2 => 16,
            Self::Neon | Self::Plain => 30,
        }
    }
}

pub type Register = u8;
/// The position of a vector in the kernel's memory.
pub type Slot = u32;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Place {
    Register(Register),
    Slot(Slot),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Instruction {
    /// At most one end is a slot.
    Move { to: Place, from: Place },
    /// At most one operand is a slot. It is the second, or else the addend of a multiply-add.
    /// A multiply-add overwrites its first operand or its addend.
    Apply {
        operation: Operation,
        to: Register,
        operands: [Place; 3],
    },
}

/// What the back end decides of a kernel's memory. The [`Signature`](crate::Signature) has the rest.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Layout {
    /// The first slot of the outputs.
    pub outputs: usize,
    pub slots: usize,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Program {
    pub backend: Backend,
    /// The first runs once for a point. Each looped leg adds one, which runs whenever the state of
    /// that leg or of an earlier one has changed. No register lives from one stage to the next.
    pub stages: Vec<Vec<Instruction>>,
    pub layout: Layout,
}

impl Program {
    /// Whether it names only registers and slots that exist. Machine code is safe to run only then.
    pub fn stays_in_bounds(&self) -> bool {
        let exists = |place: Place| match place {
            Place::Register(register) => usize::from(register) < self.backend.registers(),
            Place::Slot(slot) => (slot as usize) < self.layout.slots,
        };
        self.stages
            .iter()
            .flatten()
            .all(|instruction| match *instruction {
                Instruction::Move { to, from } => exists(to) && exists(from),
                Instruction::Apply { to, operands, .. } => {
                    exists(Place::Register(to)) && operands.into_iter().all(exists)
                }
            })
    }
}
