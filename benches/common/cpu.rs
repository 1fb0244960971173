//! The CPU time of a command.

use std::error::Error;
use std::process::Command;

/// A shell in which `words` follow the name of the command. `"$@"` among them stands for its own arguments.
pub fn shell(words: &str) -> Command {
    let mut shell = Command::new("sh");
    let script = format!("\"$0\" {words} > /dev/null && times");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_weylamp")]);
    shell
}

/// The shell's `times` ends with the user and the system time of its children, as in `0m1.250s 0m0.020s`.
pub fn seconds(shell: &mut Command) -> Result<f64, Box<dyn Error>> {
    let output = shell.output()?;
    let text = String::from_utf8(output.stdout)?;
    let failure = || {
        format!(
            "the run failed: {}",
            String::from_utf8_lossy(&output.stderr)
        )
    };
    let mut sum = 0.0;
    for time in text.lines().last().ok_or_else(failure)?.split_whitespace() {
        let (minutes, rest) = time.split_once('m').ok_or_else(failure)?;
        sum += 60.0 * minutes.parse::<f64>()? + rest.trim_end_matches('s').parse::<f64>()?;
    }
    Ok(sum)
}
