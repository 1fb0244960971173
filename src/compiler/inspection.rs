//! What was compiled: the diagrams and the code of a process.

use super::{Compiler, OwnedProcess, owned};
use amp_codegen::Compiled;
use amp_runtime::files::output::draw_diagrams;
use amp_runtime::physics::parameters::{Parameters, Physics};
use amp_runtime::{Result, Simd};
use std::ops::Range;

impl OwnedProcess {
    /// The number of its diagrams whose couplings do not vanish with these parameters, as the Yukawa coupling of a
    /// massless quark does.
    pub fn diagrams_with(&self, parameters: &Parameters) -> Result<usize> {
        Ok(Physics::new(**self, parameters)?.diagrams().len())
    }

    /// Draws those of its Feynman diagrams that lie in a range, as SVG. They count from 0, and their captions from 1.
    pub fn draw(&self, range: Range<usize>) -> String {
        let description = &self.loaded.description;
        let diagrams = description.all_diagrams().take(range.end).skip(range.start);
        draw_diagrams(
            description,
            &Vec::from_iter(diagrams),
            range.start.saturating_add(1),
        )
    }
}

impl Compiler {
    /// The kernel of a process for any level: Rust for [`Simd::Plain`], and else assembly. It is compiled afresh.
    pub fn code(&self, process: &OwnedProcess, level: Simd) -> Result<String> {
        let description = &process.loaded.description;
        let kernels = self.run(&description.source.request, &[owned::backend(level)])?;
        let is_ours = |kernel: &&Compiled| {
            let mut others = kernel.descriptions.iter();
            others.any(|other| other.source.notation == description.source.notation)
        };
        let ours = kernels.iter().find(is_ours);
        Ok(ours.map(Compiled::listing).unwrap_or_default())
    }
}
