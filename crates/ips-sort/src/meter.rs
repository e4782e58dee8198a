//! The progress bar.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use ips_external::{Builder, Stage};
use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

/// Work that ends sooner shows no bar.
const DELAY: Duration = Duration::from_millis(500);

/// A bar on standard error, if that is a terminal.
#[derive(Clone)]
pub struct Meter {
    bar: ProgressBar,
    is_waiting: Arc<AtomicBool>,
}

impl Meter {
    /// For input of `len` bytes, if that is known.
    pub fn new(len: Option<u64>) -> Self {
        let bar = ProgressBar::with_draw_target(len, ProgressDrawTarget::hidden());
        Self {
            bar: bar.with_message("reading").with_finish(ProgressFinish::AndClear),
            is_waiting: Arc::new(true.into()),
        }
    }

    fn appear(&self) {
        if self.bar.elapsed() > DELAY && self.is_waiting.swap(false, Relaxed) {
            let template = if self.bar.length().is_some() {
                "{msg:9} {wide_bar} {percent:>3}% {elapsed}"
            } else {
                "{msg:9} {pos} {elapsed}"
            };
            self.bar.set_style(ProgressStyle::with_template(template).expect("a valid template"));
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
    }

    /// Removes the bar for good.
    pub fn hide(&self) {
        self.is_waiting.store(false, Relaxed);
        self.bar.finish_and_clear();
        self.bar.set_draw_target(ProgressDrawTarget::hidden());
    }

    /// `input`, whose bytes move the bar.
    pub fn count<R: Read>(&self, input: R) -> Counted<R> {
        Counted(input, self.clone())
    }

    /// `builder`, whose stages after the reading move the bar.
    pub fn follow(&self, builder: Builder) -> Builder {
        let meter = self.clone();
        builder.on_progress(move |progress| {
            meter.bar.set_message(match progress.stage {
                Stage::Collecting => return,
                Stage::Combining => "merging",
                _ => "writing",
            });
            meter.bar.set_length(progress.total);
            meter.appear();
            meter.bar.set_position(progress.done);
        })
    }
}

pub struct Counted<R>(R, Meter);

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.0.read(buffer)?;
        self.1.appear();
        self.1.bar.inc(len as u64);
        Ok(len)
    }
}
