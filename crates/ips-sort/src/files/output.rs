//! Bringing a result to its place.

use crate::input::BUFFER_BYTES;
use crate::meter::Meter;
use crate::place::Place;
use crate::replace::replace;
use std::io::{self, BufWriter, Write};

pub type Output<'a> = BufWriter<&'a mut dyn Write>;

/// Runs `read`, and then `write` with its result. Whether `target` can be written is checked before that.
pub fn deliver<R>(
    target: &Place,
    meter: &Meter,
    read: impl FnOnce() -> io::Result<R> + Send,
    write: impl FnOnce(R, &mut Output<'_>) -> io::Result<()> + Send,
) -> io::Result<()> {
    let write = |result, output: &mut dyn Write| {
        let mut output = BufWriter::with_capacity(BUFFER_BYTES, output);
        write(result, &mut output).and_then(|()| output.flush())
    };
    if let Place::File(path) = target {
        return replace(path, |file| write(read()?, file));
    }
    let mut output = target.open_output()?;
    let result = read()?;
    // On a terminal, or through a pipe to one, the bar would be drawn between the lines.
    if !output.is_file() {
        meter.hide();
    }
    // The input may be the same file, so that is emptied only now.
    output.truncate()?;
    write(result, output.writer())
}
