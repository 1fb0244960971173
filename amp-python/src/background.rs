//! Runs a call on a thread of its own, which never touches Python. The caller's thread waits without the GIL, and
//! takes it once a tick, to pass on what was said and to look for Ctrl-C.

use crate::listener::{Listener, TICK};
use pyo3::prelude::*;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};
use weylamp::__front::Caller;
use weylamp::{Observer, Report, Stop};

/// How long Ctrl-C waits for the work to end and to leave its files in order. A run stops after its next batch.
/// A compile cannot stop, and is left to finish for the cache.
const GRACE: Duration = Duration::from_secs(1);
/// In bytes: that of the command's main thread.
const STACK: usize = 8 << 20;

/// What the work says. The reports own their texts.
enum Message<T> {
    Note(String),
    Warning(String),
    Progress(String, f64),
    Done(std::thread::Result<PyResult<T>>),
}

impl<T> Message<T> {
    fn of(report: Report) -> Option<Self> {
        match report {
            Report::Note(text) => Some(Self::Note(text.into())),
            Report::Warning(text) => Some(Self::Warning(text.into())),
            Report::Progress(stage, done) => Some(Self::Progress(stage.into(), done)),
            _ => None,
        }
    }
}

pub fn run<T: Send + 'static>(
    listener: &Listener,
    work: impl FnOnce(Caller) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let stop = Stop::default();
    let mut messages = start(work, stop.clone())?;
    follow(&mut messages, listener).unwrap_or_else(|interruption| {
        stop.request();
        listener.py().detach(move || gather(&messages, GRACE));
        Err(interruption)
    })
}

fn start<T: Send + 'static>(
    work: impl FnOnce(Caller) -> PyResult<T> + Send + 'static,
    stop: Stop,
) -> std::io::Result<Receiver<Message<T>>> {
    let (sender, messages) = mpsc::channel();
    let reporter = sender.clone();
    std::thread::Builder::new()
        .stack_size(STACK)
        .spawn(move || {
            let observer: Observer = Arc::new(move |report| {
                if let Some(message) = Message::of(report) {
                    _ = reporter.send(message);
                }
            });
            let caller = Caller {
                catalogue: crate::catalogue(),
                program: "weylamp".into(),
                observer,
                stop,
            };
            let work = || work(caller);
            _ = sender.send(Message::Done(catch_unwind(AssertUnwindSafe(work))));
        })?;
    Ok(messages)
}

/// Gives the outcome of the work, or fails with what Python raised in the meantime.
fn follow<T: Send>(
    messages: &mut Receiver<Message<T>>,
    listener: &Listener,
) -> PyResult<PyResult<T>> {
    loop {
        // A receiver may go to another thread, but not be shared, so the closure borrows it mutably.
        let receiver = &mut *messages;
        for message in listener.py().detach(move || gather(receiver, TICK)) {
            match message {
                Message::Note(text) => listener.hear(Report::Note(&text))?,
                Message::Warning(text) => listener.hear(Report::Warning(&text))?,
                Message::Progress(stage, done) => listener.hear(Report::Progress(&stage, done))?,
                Message::Done(outcome) => {
                    return Ok(outcome.unwrap_or_else(|panic| resume_unwind(panic)));
                }
            }
        }
        listener.py().check_signals()?;
    }
}

/// The messages until the work is done or the time is up. Of its progress only the latest counts.
fn gather<T>(messages: &Receiver<Message<T>>, time: Duration) -> Vec<Message<T>> {
    let end = Instant::now() + time;
    let mut gathered = Vec::new();
    while let Some(left) = end.checked_duration_since(Instant::now())
        && let Ok(message) = messages.recv_timeout(left)
    {
        gathered.pop_if(|last| matches!(last, Message::Progress(..)));
        gathered.push(message);
        if let Some(Message::Done(_)) = gathered.last() {
            break;
        }
    }
    gathered
}
