//! Watches a coder as it runs: the progress bar, and the limit on output.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use rumple::{Coder, Error, ErrorKind, Step};

/// Work that ends sooner shows no bar.
const QUIET_PERIOD: Duration = Duration::from_millis(400);

/// A bar on standard error, if that is a terminal, which clears itself when dropped.
pub(crate) struct Progress {
    bar: ProgressBar,
    show_at: Option<Instant>,
}

impl Progress {
    pub(crate) fn new(name: &str, total_bytes: Option<u64>, visible: bool) -> Self {
        let template = match total_bytes {
            Some(_) => {
                "{msg:.24!} {wide_bar} {percent:>3}% {decimal_bytes_per_sec:>12}  {eta:>3} left"
            }
            None => "{msg:.24!} {decimal_bytes} {decimal_bytes_per_sec}",
        };
        let bar = ProgressBar::with_draw_target(total_bytes, ProgressDrawTarget::hidden())
            .with_style(
                ProgressStyle::with_template(template).expect("both templates are well formed"),
            )
            .with_message(name.to_owned())
            .with_finish(ProgressFinish::AndClear);
        Self {
            bar,
            show_at: visible.then(|| Instant::now() + QUIET_PERIOD),
        }
    }

    pub(crate) fn advance(&mut self, bytes: u64) {
        if self
            .show_at
            .take_if(|show_at| Instant::now() >= *show_at)
            .is_some()
        {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.bar.inc(bytes);
    }

    /// Runs `print` with the bar off the screen.
    pub(crate) fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        self.bar.suspend(print)
    }
}

/// A coder that shows its progress, and fails rather than pass a limit.
pub(crate) struct Metered<'a> {
    coder: &'a mut dyn Coder,
    progress: Progress,
    limit: u64,
    consumed: u64,
    /// Passes `limit` once the coder has.
    written: u64,
}

impl<'a> Metered<'a> {
    pub(crate) fn new(coder: &'a mut dyn Coder, progress: Progress, limit: Option<u64>) -> Self {
        Self {
            coder,
            progress,
            limit: limit.unwrap_or(u64::MAX),
            consumed: 0,
            written: 0,
        }
    }
}

impl Coder for Metered<'_> {
    fn step(&mut self, input: &[u8], output: &mut [u8], end_of_input: bool) -> Step {
        let allowed = self.limit.saturating_sub(self.written);
        let mut step = self.coder.step(input, output, end_of_input);
        self.progress.advance(step.consumed as u64);
        self.consumed += step.consumed as u64;
        self.written += step.written as u64;
        if self.written > self.limit {
            let message = format!(
                "the output passes the --max-output limit of {} bytes",
                self.limit
            );
            step.written = allowed as usize;
            step.status = Err(Error::new(ErrorKind::OutputLimit, self.consumed, message));
        }
        step
    }

    fn reset(&mut self) {
        self.coder.reset();
        (self.consumed, self.written) = (0, 0);
    }
}
