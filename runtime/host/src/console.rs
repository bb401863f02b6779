//! The person at the terminal: messages, the progress bar and Ctrl-C.

use std::cell::RefCell;
use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::error::{Error, Result};

/// What shells report for a program that Ctrl-C ended.
const INTERRUPTED: u8 = 130;

/// How many warnings are kept for output that repeats them.
const KEPT_WARNINGS: usize = 100;

/// Where messages go, and where a request to stop comes from.
pub struct Console {
    /// The messages so far, if they are kept and not printed.
    transcript: Option<RefCell<String>>,
    /// The first of the warnings that have not been taken, and the number of the rest.
    warnings: RefCell<(Vec<String>, u64)>,
    progress: RefCell<ProgressBar>,
    stop: Arc<AtomicBool>,
    /// Takes the warnings and may ask to stop, in the place of a person.
    listener: Option<Box<dyn Listener>>,
}

/// The program that a decoder is a part of.
pub trait Listener {
    /// Takes a warning, as soon as there is cause for it.
    fn warn(&self, message: &str);

    /// Asked before each chunk of the input is read.
    fn should_stop(&self) -> bool {
        false
    }
}

impl Console {
    /// Runs `work` on standard error, reports its failure, and gives the exit status.
    pub fn run(work: impl FnOnce(&Self) -> Result) -> ExitCode {
        let console = Self { transcript: None, ..Self::recorded() };
        for signal in [SIGINT, SIGTERM] {
            // The first signal asks for a clean stop and a second ends the process. Should either
            // handler be refused, the signal keeps its default effect.
            let stop = || Arc::clone(&console.stop);
            let _ = signal_hook::flag::register_conditional_default(signal, stop());
            let _ = signal_hook::flag::register(signal, stop());
        }
        let (status, message) = match work(&console) {
            Ok(()) | Err(Error::ClosedPipe) => return ExitCode::SUCCESS,
            Err(Error::Reported) => return ExitCode::FAILURE,
            Err(Error::Failed(message)) => (1, message),
            Err(Error::Usage(message)) => (2, message),
            Err(Error::Interrupted) => (INTERRUPTED, "interrupted; no file was replaced".into()),
        };
        console.end_progress();
        console.say(format_args!("error: {message}"));
        ExitCode::from(status)
    }

    /// A console that keeps its messages for [`Self::transcript`].
    pub fn recorded() -> Self {
        Self {
            transcript: Some(RefCell::default()),
            warnings: RefCell::default(),
            progress: RefCell::new(ProgressBar::hidden()),
            stop: Arc::default(),
            listener: None,
        }
    }

    /// A console that prints nothing.
    pub(crate) fn heard_by(listener: impl Listener + 'static) -> Self {
        Self { listener: Some(Box::new(listener)), ..Self::recorded() }
    }

    /// The messages that were kept.
    pub fn transcript(&self) -> String {
        self.transcript.as_ref().map(|text| text.borrow().clone()).unwrap_or_default()
    }

    /// Prints a line.
    pub fn say(&self, message: impl Display) {
        let line = format!("{message}\n");
        match &self.transcript {
            Some(text) => text.borrow_mut().push_str(&line),
            // There is nowhere left to report that standard error is closed.
            None => {
                drop(self.progress.borrow().suspend(|| io::stderr().write_all(line.as_bytes())))
            }
        }
    }

    /// Prints a warning.
    pub fn warn(&self, message: impl Display) {
        if let Some(listener) = &self.listener {
            return listener.warn(&message.to_string());
        }
        self.say(format_args!("warning: {message}"));
        match &mut *self.warnings.borrow_mut() {
            (kept, _) if kept.len() < KEPT_WARNINGS => kept.push(message.to_string()),
            (_, further) => *further += 1,
        }
    }

    /// The warnings since the last call.
    pub(crate) fn take_warnings(&self) -> Vec<String> {
        let (mut kept, further) = self.warnings.take();
        kept.extend((further > 0).then(|| format!("and {further} more, on standard error")));
        kept
    }

    /// Whether the user has asked to stop.
    pub fn should_stop(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
            || self.listener.as_ref().is_some_and(|own| own.should_stop())
    }

    /// Shows progress through `bytes` of input, if standard error is a terminal.
    pub(crate) fn start_progress(&self, name: &str, bytes: Option<u64>) {
        let (bar, template) = match bytes {
            Some(bytes) => {
                (ProgressBar::new(bytes), "{msg} {wide_bar} {bytes}/{total_bytes} {eta}")
            }
            None => (ProgressBar::new_spinner(), "{spinner} {msg} {bytes} {bytes_per_sec}"),
        };
        if let (None, Ok(style)) = (&self.transcript, ProgressStyle::with_template(template)) {
            let bar = bar.with_style(style).with_message(name.to_owned());
            self.progress.replace(bar.with_finish(ProgressFinish::AndClear));
        }
    }

    pub(crate) fn show_progress(&self, bytes: u64) {
        self.progress.borrow().set_position(bytes);
    }

    pub(crate) fn end_progress(&self) {
        self.progress.replace(ProgressBar::hidden());
    }
}
