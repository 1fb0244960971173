//! Assigns registers, for instructions of which at most one operand is in memory, and whose multiply-add
//! overwrites one of its operands.

use super::live::{Live, NEVER};
use crate::scalar::Real;
use amp_process::{
    Backend, Instruction, Layout, Node, NodeId, Operation, Place, Program, Register, Slot,
};
use std::ops::Range;

/// Outputs are numbered from here until the number of spill slots is known.
const OUTPUTS: Slot = 1 << 30;
/// An operand in memory gets a register if it is read twice more within this many steps. That
/// costs an instruction and saves loads, of which a processor makes no more than multiply-adds.
const SOON: u32 = 32;
/// A value that is in memory already leaves its register with no store. So it counts as this many times
/// further from its next use.
const CHEAPER_EVICTION: u64 = 4;

/// The operands of ± a b ± c.
const FIRST: usize = 0;
const SECOND: usize = 1;
const ADDEND: usize = 2;

/// A node that the kernel gives out, and where.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Output {
    id: NodeId,
    slot: Slot,
}

impl Live<'_> {
    pub fn allocate(&self, backend: Backend) -> Program {
        let mut allocator = Allocator::new(self, backend.registers());
        let all = self
            .outputs
            .iter()
            .zip(OUTPUTS..)
            .map(|(id, slot)| Output { id: *id, slot });
        // Zero outputs are never written: the slots start as zeros.
        let mut wanted: Vec<Output> = all.filter(|output| output.id != Real::ZERO.id).collect();
        wanted.sort_unstable();
        let is_computed = |output: &Output| allocator.slot[output.id as usize].is_none();
        let (computed, given): (Vec<Output>, Vec<Output>) =
            wanted.into_iter().partition(is_computed);

        given
            .into_iter()
            .for_each(|output| allocator.copy_out(output));
        let stages = self
            .stages
            .iter()
            .map(|steps| allocator.stage(&self.steps[steps.clone()], &computed));
        let stages = stages.collect();
        allocator.finish(stages, backend)
    }
}

fn store(slot: Slot, register: Register) -> Instruction {
    Instruction::Move {
        to: Place::Slot(slot),
        from: Place::Register(register),
    }
}

struct Allocator<'a> {
    live: &'a Live<'a>,
    instructions: Vec<Instruction>,
    step: u32,
    contents: Vec<Option<NodeId>>,
    register: Vec<Option<Register>>,
    slot: Vec<Option<Slot>>,
    /// How often each node was read so far.
    reads: Vec<u32>,
    spills: Range<Slot>,
    /// Last freed, first reused: that slot is likely still in the cache.
    free_slots: Vec<Slot>,
}

impl<'a> Allocator<'a> {
    fn new(live: &'a Live<'a>, registers: usize) -> Self {
        let slots = &live.input_slots;
        let input = |node: &Node| match *node {
            Node::Momentum { leg, component } => {
                Some(slots.momentum(leg.into())[usize::from(component)] as Slot)
            }
            Node::State(k) => Some((slots.states.start + k) as Slot),
            _ => None,
        };
        let mut slot: Vec<Option<Slot>> = live.graph.nodes.iter().map(input).collect();
        for (id, own) in live.constants.iter().zip(slots.constants.clone()) {
            slot[*id as usize] = Some(own as Slot);
        }
        let start = slots.end() as Slot;
        Self {
            live,
            instructions: Vec::new(),
            step: 0,
            contents: vec![None; registers],
            register: vec![None; slot.len()],
            reads: vec![0; slot.len()],
            slot,
            spills: start..start,
            free_slots: Vec::new(),
        }
    }

    fn next_read(&self, id: NodeId) -> u32 {
        self.live.readers.after(id, self.reads[id as usize])
    }

    fn read_after_next(&self, id: NodeId) -> u32 {
        self.live.readers.after(id, self.reads[id as usize] + 1)
    }

    fn is_dead(&self, id: NodeId) -> bool {
        self.next_read(id) == NEVER
    }

    fn is_in_memory(&self, id: NodeId) -> bool {
        self.slot[id as usize].is_some()
    }

    fn place(&self, id: NodeId) -> Place {
        let slot = || {
            Place::Slot(self.slot[id as usize].expect("a live value is in a register or a slot"))
        };
        self.register[id as usize].map_or_else(slot, Place::Register)
    }

    fn resident(&self, id: NodeId) -> bool {
        self.register[id as usize].is_some()
    }

    fn assign(&mut self, register: Register, id: NodeId) {
        if let Some(old) = self.contents[register as usize].replace(id) {
            self.register[old as usize] = None;
        }
        self.register[id as usize] = Some(register);
    }

    /// A register that may be overwritten, and holds none of `keep`.
    fn vacant(&mut self, keep: &[NodeId]) -> Register {
        if let Some(register) = self.contents.iter().position(Option::is_none) {
            return register as Register;
        }
        let distance = |id: NodeId| {
            let factor = if self.is_in_memory(id) {
                CHEAPER_EVICTION
            } else {
                1
            };
            factor * u64::from(self.next_read(id) - self.step)
        };
        let candidates = self
            .contents
            .iter()
            .flatten()
            .copied()
            .filter(|id| !keep.contains(id));
        let victim = candidates
            .max_by_key(|id| distance(*id))
            .expect("there are more registers than operands");
        self.evict(victim)
    }

    /// Frees the register of a value, which goes to memory unless it is there.
    fn evict(&mut self, victim: NodeId) -> Register {
        let register = self.register[victim as usize]
            .take()
            .expect("the victim is in a register");
        self.contents[register as usize] = None;
        if self.slot[victim as usize].is_none() {
            let slot = self.free_slots.pop().unwrap_or_else(|| {
                self.spills.end += 1;
                self.spills.end - 1
            });
            self.slot[victim as usize] = Some(slot);
            self.instructions.push(store(slot, register));
        }
        register
    }

    fn load(&mut self, id: NodeId, keep: &[NodeId]) {
        if !self.resident(id) {
            let register = self.vacant(keep);
            self.instructions.push(Instruction::Move {
                to: Place::Register(register),
                from: self.place(id),
            });
            self.assign(register, id);
        }
    }

    fn release_if_dead(&mut self, id: NodeId) {
        if self.is_dead(id) {
            if let Some(register) = self.register[id as usize].take() {
                self.contents[register as usize] = None;
            }
            self.free_slots.extend(
                self.slot[id as usize]
                    .take()
                    .filter(|slot| self.spills.contains(slot)),
            );
        }
    }

    /// For an output that is an input or a constant, before any register is in use.
    fn copy_out(&mut self, Output { id, slot }: Output) {
        let (to, from) = (Place::Register(0), self.place(id));
        self.instructions
            .extend([Instruction::Move { to, from }, store(slot, 0)]);
    }

    /// The instructions of one stage, which leave in memory all that is still needed. `outputs` are
    /// those of all stages, in the order of their nodes.
    fn stage(&mut self, steps: &[NodeId], outputs: &[Output]) -> Vec<Instruction> {
        let mut outputs = outputs.iter().peekable();
        for id in steps {
            let register = self.compute(*id);
            while let Some(output) = outputs.next_if(|output| output.id <= *id) {
                if output.id == *id {
                    self.instructions.push(store(output.slot, register));
                    self.slot[*id as usize] = Some(output.slot);
                }
            }
            self.release_if_dead(*id);
        }
        for id in self.contents.clone().into_iter().flatten() {
            self.evict(id);
        }
        std::mem::take(&mut self.instructions)
    }

    fn compute(&mut self, id: NodeId) -> Register {
        let Node::Apply(operation, mut operands) = self.live.graph.nodes[id as usize] else {
            unreachable!("steps are operations")
        };
        for operand in &operands[..operation.arity()] {
            self.reads[*operand as usize] += 1;
        }
        let is_multiply_add = matches!(operation, Operation::MulAdd { .. });
        let commutes = is_multiply_add || matches!(operation, Operation::Add | Operation::Mul);
        if commutes && self.is_better_first(operands[SECOND], operands[FIRST]) {
            operands.swap(FIRST, SECOND);
        }
        let used = &operands[..operation.arity()];
        let mut places = self.fetch(operation, used);

        let to = if is_multiply_add {
            self.accumulator(operands, &mut places)
        } else {
            self.destination(used)
        };
        // Only now: a spill must not land in a slot that this instruction still reads.
        used.iter()
            .for_each(|operand| self.release_if_dead(*operand));
        self.instructions.push(Instruction::Apply {
            operation,
            to,
            operands: places,
        });
        self.assign(to, id);
        self.step += 1;
        to
    }

    /// The first operand must be in a register. Of two that are, a dead one can be overwritten; and of
    /// two in memory, the one to load is that which is read again sooner.
    fn is_better_first(&self, a: NodeId, b: NodeId) -> bool {
        let rank = |id: NodeId| match self.resident(id) {
            true => (0, u32::from(!self.is_dead(id)), self.next_read(id)),
            false => (1, self.read_after_next(id), self.next_read(id)),
        };
        rank(a) < rank(b)
    }

    /// Loads the operands that must or should be in registers, and says where all are.
    fn fetch(&mut self, operation: Operation, used: &[NodeId]) -> [Place; 3] {
        let in_registers = if operation == Operation::Select {
            used.len()
        } else {
            1
        };
        used[..in_registers]
            .iter()
            .for_each(|operand| self.load(*operand, used));
        if let Some(second) = used.get(SECOND)
            && self.read_after_next(*second) < self.step + SOON
        {
            self.load(*second, used);
        }
        std::array::from_fn(|k| {
            used.get(k)
                .map_or(Place::Register(0), |operand| self.place(*operand))
        })
    }

    /// The register of an operand that dies here, or else a vacant one.
    fn destination(&mut self, used: &[NodeId]) -> Register {
        let mut dead = used.iter().filter(|operand| self.is_dead(**operand));
        dead.find_map(|operand| self.register[*operand as usize])
            .unwrap_or_else(|| self.vacant(&[]))
    }

    /// The register that a multiply-add overwrites: that of an operand which can be spared, or a copy of the addend.
    fn accumulator(&mut self, operands: [NodeId; 3], places: &mut [Place; 3]) -> Register {
        let [first, second, addend] = operands;
        let has_two_in_memory = !self.resident(second) && !self.resident(addend);
        let usable = [addend, first]
            .into_iter()
            .filter(|id| self.resident(*id) && !has_two_in_memory);
        let is_spare =
            |id: &NodeId| self.is_in_memory(*id) && self.next_read(*id) > self.step + SOON;
        let chosen = usable
            .clone()
            .find(|id| self.is_dead(*id))
            .or_else(|| usable.clone().find(is_spare));
        if let Some(register) = chosen.and_then(|id| self.register[id as usize]) {
            return register;
        }
        let register = self.vacant(&operands);
        let to = Place::Register(register);
        let from = std::mem::replace(&mut places[ADDEND], to);
        self.instructions.push(Instruction::Move { to, from });
        register
    }

    fn finish(self, mut stages: Vec<Vec<Instruction>>, backend: Backend) -> Program {
        let outputs = self.spills.end;
        let relocate = |place: &mut Place| match place {
            Place::Slot(slot) if *slot >= OUTPUTS => *slot = *slot - OUTPUTS + outputs,
            _ => {}
        };
        for instruction in stages.iter_mut().flatten() {
            match instruction {
                Instruction::Move { to, from } => [to, from].into_iter().for_each(relocate),
                Instruction::Apply { operands, .. } => operands.iter_mut().for_each(relocate),
            }
        }
        let outputs = outputs as usize;
        Program {
            backend,
            stages,
            layout: Layout {
                outputs,
                slots: outputs + self.live.outputs.len(),
            },
        }
    }
}
