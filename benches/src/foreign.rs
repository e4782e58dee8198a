//! NumPy as a peer, timed inside a Python process that lives as long as the benchmark.

use anyhow::{Context, Result, ensure};
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;
use tempfile::NamedTempFile;

const SCRIPT: &str = include_str!("peer.py");

pub struct NumPy {
    process: Child,
    answers: BufReader<ChildStdout>,
    file: NamedTempFile,
}

impl NumPy {
    /// `vectors` is `native` or `avx2`.
    pub fn start(vectors: &str) -> Result<Self> {
        let mut process = Command::new("python3")
            .args(["-c", SCRIPT, SCRIPT, vectors])
            // Its linear algebra library would otherwise keep threads spinning beside the
            // benchmark.
            .env("OPENBLAS_NUM_THREADS", "1")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .context("python3 is not installed")?;
        let answers = BufReader::new(process.stdout.take().context("no pipe")?);
        let mut numpy = Self { process, answers, file: NamedTempFile::new()? };
        ensure!(numpy.answer()?.starts_with('2'), "NumPy 2 is not installed (pip install numpy)");
        Ok(numpy)
    }

    fn answer(&mut self) -> Result<String> {
        let mut line = String::new();
        self.answers.read_line(&mut line)?;
        Ok(line)
    }

    /// Runs `operation` on each `len` elements of `bytes`.
    pub fn run(
        &mut self,
        operation: &str,
        dtype: &str,
        len: usize,
        bytes: &mut [u8],
    ) -> Result<Duration> {
        fs::write(self.file.path(), &*bytes)?;
        writeln!(
            self.process.stdin.as_mut().context("no pipe")?,
            "{operation} {dtype} {len} {}",
            self.file.path().display()
        )?;
        let seconds = self.answer()?.trim().parse().context("NumPy failed")?;
        bytes.copy_from_slice(&fs::read(self.file.path())?);
        // Dirty pages would be written back beside the next measurement.
        self.file.as_file().set_len(0)?;
        Ok(Duration::from_secs_f64(seconds))
    }
}

impl Drop for NumPy {
    fn drop(&mut self) {
        drop(self.process.stdin.take());
        let _ = self.process.wait();
    }
}
