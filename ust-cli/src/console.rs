use std::fmt::Display;
use std::hash::{BuildHasher, RandomState};
use std::io::{IsTerminal, Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressState, ProgressStyle};

/// Work that ends sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);

/// Notes and progress, on standard error.
#[derive(Debug)]
pub struct Console {
    quiet: AtomicBool,
    bar: ProgressBar,
}

impl Console {
    pub fn new(quiet: bool) -> Self {
        let bar = ProgressBar::hidden();
        if !quiet && std::io::stderr().is_terminal() {
            bar.set_style(style(None));
            bar.set_draw_target(ProgressDrawTarget::stderr());
            bar.enable_steady_tick(Duration::from_millis(200));
        }
        Self { quiet: AtomicBool::new(quiet), bar }
    }

    pub fn silence(&self) {
        self.quiet.store(true, Ordering::Relaxed);
        self.finish();
    }

    pub fn note(&self, text: impl Display) {
        self.print(format_args!("note: {text}"));
    }

    /// Says how long a piece of work will take, if that is long.
    pub fn forecast(&self, work: &str, seconds: f64, advice: &str) {
        let time = match seconds {
            ..5.0 => return,
            ..120.0 => format!("{:.0} s", (seconds / 5.0).round() * 5.0),
            ..7200.0 => format!("{:.0} minutes", seconds / 60.0),
            _ => format!("{:.0} hours", seconds / 3600.0),
        };
        self.note(format_args!("{work} will take roughly {time}{advice}"));
    }

    pub fn print(&self, text: impl Display) {
        if !self.quiet.load(Ordering::Relaxed) {
            self.bar.suspend(|| writeln!(std::io::stderr(), "{text}").ok());
        }
    }

    /// Begins a piece of work, of a known length or not.
    pub fn stage(&self, name: impl Into<String>, length: Option<u64>) {
        self.bar.set_style(style(length));
        self.bar.set_length(length.unwrap_or(0));
        self.bar.set_position(0);
        self.bar.reset_eta();
        self.describe(name);
    }

    pub fn describe(&self, name: impl Into<String>) {
        self.bar.set_message(name.into());
    }

    /// [`Console::describe`], for work that outlives this borrow.
    pub fn describer(&self) -> impl Fn(String) + Send + Sync + use<> {
        let bar = self.bar.clone();
        move |name| bar.set_message(name)
    }

    pub fn advance(&self, done: u64) {
        self.bar.inc(done);
    }

    /// Advances by the bytes that are read.
    pub fn watch<R: Read>(&self, source: R) -> impl Read + use<R> {
        self.bar.wrap_read(source)
    }

    /// Removes the progress line for good.
    pub fn finish(&self) {
        self.bar.finish_and_clear();
        self.bar.set_draw_target(ProgressDrawTarget::hidden());
    }

    /// The seed that was given, or a fresh one that is then reported.
    pub fn seed(&self, given: Option<u64>) -> u64 {
        given.unwrap_or_else(|| {
            // Short enough to type, and to be exact in JSON.
            let seed = RandomState::new().hash_one(()) >> 24;
            self.note(format_args!("the seed is {seed}; --seed repeats this run"));
            seed
        })
    }
}

fn style(length: Option<u64>) -> ProgressStyle {
    let line = move |state: &ProgressState, out: &mut dyn std::fmt::Write| {
        let filled = (24.0 * state.fraction()) as usize;
        let seconds = state.elapsed().as_secs();
        let bar = format!("[{:<24}] {} s left ", "=".repeat(filled), state.eta().as_secs());
        if state.elapsed() >= PATIENCE {
            write!(
                out,
                "{seconds:>4} s {}",
                if length.is_some() && state.pos() > 0 { &bar } else { "" }
            )
            .ok();
        }
    };
    ProgressStyle::with_template("{line}{wide_msg}")
        .unwrap_or_else(|_| ProgressStyle::default_spinner())
        .with_key("line", line)
}
