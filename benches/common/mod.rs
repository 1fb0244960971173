//! Times whole commands.

use std::error::Error;
use std::process::Command;
use std::time::Instant;

pub const ROUNDS: usize = 5;

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// From a cold cache, and with no tool on the path.
pub fn median_seconds(command: &mut Command) -> Result<f64, Box<dyn Error>> {
    let mut times = Vec::new();
    for _ in 0..ROUNDS {
        let cache = tempfile::tempdir()?;
        command.env("PATH", "").env("WEYLAMP_CACHE", cache.path());
        let (start, output) = (Instant::now(), command.output()?);
        if !output.status.success() {
            let message = String::from_utf8_lossy(&output.stderr);
            return Err(format!("the run failed: {message}").into());
        }
        times.push(start.elapsed().as_secs_f64());
    }
    Ok(median(times))
}
