//! The `weylamp` command: the command line with the processes of `processes/`.

#[macro_use]
#[allow(
    unused_imports,
    reason = "a file in processes/ may call `process!` by its path instead"
)]
extern crate weylamp;

weylamp::__catalogue!();

fn main() -> std::process::ExitCode {
    weylamp::main(&catalogue())
}
