//! The process in which the user's Python runs Pythia. That is under the GPL, and so is never linked.

use crate::error::Result;
use crate::stop::Stop;
use std::collections::VecDeque;
use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

/// `-c` puts the current folder first on Python's path, where a file of the user's could hide a module.
const PROGRAM: &str = concat!(
    "import sys; sys.path = [folder for folder in sys.path if folder]\n",
    include_str!("driver.py")
);
/// What the wrapper of an interpreter prints comes before this line.
const GREETING: &[u8] = b"weylamp driver";
/// It starts the driver's own complaint.
const PREFIX: &str = "weylamp: ";
/// The driver's exit status for a card or a setting that Pythia does not take.
const REFUSED: i32 = 4;
/// The numbers in a message. An event of a million particles has fewer.
const LONGEST_MESSAGE: f64 = 1e8;
const MESSAGES_AHEAD: usize = 64;
/// The last lines of what Pythia prints, in which a failure is explained.
const KEPT_LINES: usize = 200;
/// Between two looks at the run's `Stop`.
const TICK: Duration = Duration::from_millis(50);

pub enum Message {
    /// Python runs, and has Pythia.
    Greeting,
    Numbers(Vec<f64>),
    /// All was sent.
    End,
}

/// Why the messages ended early.
pub enum Failure {
    /// By Pythia.
    Refused(String),
    Other(String),
}

/// It ends the process when it is dropped.
pub struct Driver {
    child: Child,
    messages: Receiver<Message>,
    log: Option<JoinHandle<VecDeque<String>>>,
}

fn read_messages(pipe: impl Read, sender: &SyncSender<Message>) -> Option<()> {
    let mut pipe = BufReader::with_capacity(1 << 16, pipe);
    let mut lines = pipe.by_ref().split(b'\n').map_while(io::Result::ok);
    lines.find(|line| line == GREETING)?;
    sender.send(Message::Greeting).ok()?;
    let mut number = || {
        let mut bytes = [0; size_of::<f64>()];
        pipe.read_exact(&mut bytes).ok()?;
        Some(f64::from_ne_bytes(bytes))
    };
    loop {
        let length = number().filter(|length| (0.0..LONGEST_MESSAGE).contains(length))? as usize;
        if length == 0 {
            return sender.send(Message::End).ok();
        }
        let numbers = (0..length).map(|_| number()).collect::<Option<_>>()?;
        sender.send(Message::Numbers(numbers)).ok()?;
    }
}

fn last_lines(pipe: impl Read) -> VecDeque<String> {
    let mut lines = VecDeque::new();
    for line in BufReader::new(pipe).split(b'\n').map_while(io::Result::ok) {
        if lines.len() == KEPT_LINES {
            lines.pop_front();
        }
        lines.push_back(String::from_utf8_lossy(&line).trim().to_owned());
    }
    lines.retain(|line| !line.is_empty());
    lines
}

impl Driver {
    pub fn start(python: &Path, arguments: Vec<OsString>) -> io::Result<Self> {
        let mut child = Command::new(python)
            .args(["-c", PROGRAM])
            .args(arguments)
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        let (data, printed) = child
            .stdout
            .take()
            .zip(child.stderr.take())
            .expect("both are piped");
        let (sender, messages) = sync_channel(MESSAGES_AHEAD);
        let mut driver = Self {
            child,
            messages,
            log: None,
        };
        thread::Builder::new().spawn(move || read_messages(data, &sender))?;
        driver.log = Some(thread::Builder::new().spawn(move || last_lines(printed))?);
        Ok(driver)
    }

    /// Nothing if the process has failed.
    pub fn next(&mut self, stop: &Stop) -> Result<Option<Message>> {
        loop {
            stop.check()?;
            match self.messages.recv_timeout(TICK) {
                Err(RecvTimeoutError::Timeout) => {}
                outcome => return Ok(outcome.ok()),
            }
        }
    }

    /// After [`Self::next`] gave nothing.
    pub fn failure(&mut self) -> Failure {
        let status = self.child.wait();
        let lines = self
            .log
            .take()
            .and_then(|log| log.join().ok())
            .unwrap_or_default();
        let is_error =
            |line: &&String| line.starts_with("PYTHIA Error") || line.starts_with("PYTHIA Abort");
        let complaint = lines.iter().find_map(|line| line.strip_prefix(PREFIX));
        if status
            .as_ref()
            .is_ok_and(|status| status.code() == Some(REFUSED))
        {
            let errors = lines
                .iter()
                .filter(is_error)
                .map(|line| format!(" ({line})"));
            return Failure::Refused(
                complaint.unwrap_or_default().to_owned() + &String::from_iter(errors.take(2)),
            );
        }
        Failure::Other(match complaint {
            Some(complaint) => complaint.to_owned(),
            None => {
                let status =
                    status.map_or_else(|error| error.to_string(), |status| status.to_string());
                let last = lines.back().map(|line| format!(", after `{line}`"));
                format!("ended early with {status}{}", last.unwrap_or_default())
            }
        })
    }
}

impl Drop for Driver {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
