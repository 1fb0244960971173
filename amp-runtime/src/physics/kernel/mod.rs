//! Runs a kernel: as machine code where that can be had, and else interpreted.

mod interpreter;
mod native;
mod passes;

pub use native::Kernel;

use crate::error::{Error, Result};
use crate::lanes::{Column, Simd, WIDTH, vectorised};
use amp_process::{FIRST_FINAL, Layout, Program};
use interpreter::Interpreter;
use passes::Pass;
use std::borrow::Cow;

/// The outputs that come before the amplitudes: the square, and the factor that those lack.
const SUMS: usize = 2;

/// All forms of the kernel of one process.
pub struct Kernels {
    /// For each level that has machine code, all its stages in order.
    pub native: Vec<Kernel>,
    /// The bytes of a program, which is decoded only if it must be interpreted.
    pub program: Cow<'static, [u8]>,
}

impl Kernels {
    /// What to tell the user if the kernel will be interpreted.
    pub fn slowness(&self) -> Result<Option<String>> {
        let level = Simd::chosen()?;
        let reason = match level {
            _ if self.native.iter().any(|kernel| kernel.simd() == level) => return Ok(None),
            Simd::Plain if Simd::available() == [Simd::Plain] => {
                "this processor has none of AVX-512, AVX2 and NEON"
            }
            Simd::Plain => "WEYLAMP_SIMD asks for that",
            _ => "this system refuses executable memory",
        };
        Ok(Some(format!(
            "kernels are interpreted, as {reason}; that is slower, and gives the same numbers"
        )))
    }
}

#[derive(Clone)]
enum Engine {
    Native(Vec<Kernel>),
    Interpreted(Interpreter),
}

impl Engine {
    /// The points in a slot.
    fn lanes(&self) -> usize {
        match self {
            Self::Native(stages) => stages[0].simd().lanes(),
            Self::Interpreted(_) => interpreter::LANES,
        }
    }

    #[inline(always)]
    fn run(&self, stage: usize, memory: &mut [Column]) {
        match self {
            Self::Native(stages) => stages[stage].call(memory),
            Self::Interpreted(interpreter) => interpreter.run(stage, native::numbers(memory)),
        }
    }
}

/// A kernel with its memory.
#[derive(Clone)]
pub(crate) struct Machine {
    engine: Engine,
    layout: Layout,
    /// The slots of the momenta.
    inputs: usize,
    /// How many of those are the same at every point, and stay in their slots.
    fixed: usize,
    stages: usize,
    passes: Vec<Pass>,
    /// Columns serve as aligned storage.
    memory: Vec<Column>,
}

impl Machine {
    /// The first `inputs` slots are followed by the states of the `loops`, and those by the constants.
    pub fn new(
        kernels: &Kernels,
        simd: Simd,
        inputs: usize,
        loops: &[usize],
        constants: &[f64],
    ) -> Result<Self> {
        if !Simd::available().contains(&simd) {
            return Err(Error::Processor(simd));
        }
        let native = kernels.native.iter().filter(|kernel| kernel.simd() == simd);
        let native: Vec<Kernel> = native.cloned().collect();
        let (engine, layout, lanes, slots) = match native.first().map(Kernel::layout) {
            Some(layout) => (Engine::Native(native), layout, simd.lanes(), layout.slots),
            None => {
                let program: Program = amp_process::from_bytes(&kernels.program)
                    .expect("the compiler wrote a program");
                let engine = Engine::Interpreted(Interpreter::new(&program));
                (
                    engine,
                    program.layout,
                    interpreter::LANES,
                    interpreter::slots(&program),
                )
            }
        };
        let mut memory = vec![Column::ZERO; (slots * lanes).div_ceil(WIDTH)];
        let states: usize = loops.iter().sum();
        let slots = native::numbers(&mut memory)
            .chunks_mut(lanes)
            .skip(inputs + states);
        slots
            .zip(constants)
            .for_each(|(slot, constant)| slot.fill(*constant));
        Ok(Self {
            engine,
            layout,
            inputs,
            fixed: 0,
            stages: 1 + loops.len(),
            passes: passes::passes(loops),
            memory,
        })
    }

    /// For a decay. Only the final momenta are then read for each point.
    pub fn keep_parent_at_rest(&mut self, mass: f64) {
        let lanes = self.engine.lanes();
        native::numbers(&mut self.memory)[..lanes].fill(mass);
        self.fixed = 4 * FIRST_FINAL;
    }

    pub fn simd(&self) -> Simd {
        match &self.engine {
            Engine::Native(stages) => stages[0].simd(),
            Engine::Interpreted(_) => Simd::Plain,
        }
    }

    /// Evaluates the first `count` points of `inputs`, and gives as many outputs as there is room for.
    pub fn run(&mut self, inputs: &[Column], count: usize, outputs: &mut [Column]) {
        vectorised(
            #[inline(always)]
            || match self.simd() {
                Simd::Avx512 => self.run_in::<8>(inputs, count, outputs),
                Simd::Avx2 => self.run_in::<4>(inputs, count, outputs),
                Simd::Neon => self.run_in::<2>(inputs, count, outputs),
                Simd::Plain => self.run_in::<{ interpreter::LANES }>(inputs, count, outputs),
            },
        );
    }

    /// The square is the sum over the passes. Their amplitudes follow one another.
    #[inline(always)]
    fn run_in<const LANES: usize>(
        &mut self,
        inputs: &[Column],
        count: usize,
        outputs: &mut [Column],
    ) {
        let (sums, amplitudes) = outputs.split_at_mut(SUMS.min(outputs.len()));
        for group in 0..count.min(WIDTH).div_ceil(LANES) {
            let mut slots = vectors::<LANES>(&mut self.memory);
            for (slot, input) in slots.iter_mut().zip(inputs).skip(self.fixed) {
                *slot = input.as_chunks().0[group];
            }
            let mut square = [0.0; LANES];
            let mut amplitudes = amplitudes.iter_mut();
            for pass in &self.passes {
                for (slot, state) in slots[self.inputs..].iter_mut().zip(&pass.states) {
                    slot.fill(*state);
                }
                for stage in pass.first_stage..self.stages {
                    self.engine.run(stage, &mut self.memory);
                }
                slots = vectors(&mut self.memory);
                let results = &slots[self.layout.outputs..self.layout.slots];
                (0..LANES).for_each(|i| square[i] += results[0][i]);
                for (slot, output) in results[SUMS..].iter().zip(&mut amplitudes) {
                    output.as_chunks_mut().0[group] = *slot;
                }
            }
            let norm = slots[self.layout.outputs + 1];
            for (sum, output) in [square, norm].into_iter().zip(sums.iter_mut()) {
                output.as_chunks_mut().0[group] = sum;
            }
        }
    }
}

#[inline(always)]
fn vectors<const LANES: usize>(memory: &mut [Column]) -> &mut [[f64; LANES]] {
    native::numbers(memory).as_chunks_mut().0
}
