//! Without MPI there is one rank.

use crate::error::Result;
use crate::message;
use crate::message::Setting;

pub use super::threads::in_order as fold;

pub fn start() -> Result<()> {
    // Each copy would do the whole run and write the same files.
    let launched = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE"]
        .iter()
        .filter_map(|name| std::env::var(name).ok())
        .any(|size| size != "1");
    if launched {
        return Err(crate::error::invalid(
            "MPI",
            message!(
                "this binary was built without it; build with `--features mpi`, or use ",
                Setting::Job
            ),
        ));
    }
    Ok(())
}

pub fn finish() {}

pub fn abort(_status: u8) {}

pub fn is_root() -> bool {
    true
}

pub fn share<T>(_value: &mut T) {}
