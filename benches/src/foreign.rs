//! The vector quicksorts and the paper's C++ as peers. Each is timed inside a process that lives as long as the benchmark.

use anyhow::{Context, Result, ensure};
use std::fs;
use std::io::{BufRead, BufReader, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;
use tempfile::NamedTempFile;

/// A library in another language.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Library {
    /// It brings x86-simd-sort.
    NumPy,
    /// That of Highway.
    Vqsort,
    /// The parallel IPS4o of the paper's authors.
    Paper,
}

/// The vectors that a peer may use.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Vectors {
    /// The best of the CPU.
    Native,
    /// None wider than AVX2.
    Avx2,
}

/// A library on some vectors.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Peer(pub Library, pub Vectors);

impl Peer {
    /// Its name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self(Library::NumPy, Vectors::Native) => "numpy",
            Self(Library::NumPy, Vectors::Avx2) => "numpy-avx2",
            Self(Library::Vqsort, Vectors::Native) => "vqsort",
            Self(Library::Vqsort, Vectors::Avx2) => "vqsort-avx2",
            Self(Library::Paper, _) => "par-paper",
        }
    }
}

/// Compiles the paper's C++ for a `cpu` that g++ knows, and returns the path of the program in `folder`.
pub fn build_paper(folder: &Path, cpu: &str) -> Result<PathBuf> {
    fs::write(folder.join("paper.cc"), include_str!("paper.cc"))?;
    let mut compiler = Command::new("g++");
    compiler.args(["paper.cc", "-o", "paper", "-O3", "-fopenmp", "-mcx16", "-latomic"]);
    let status = compiler.arg(format!("-march={cpu}")).current_dir(folder).status();
    let is_built = status.is_ok_and(|status| status.success());
    ensure!(is_built, "the paper's code is not installed (apt install g++ libips4o-dev)");
    Ok(folder.join("paper"))
}

/// The process of a peer.
pub struct Foreign {
    process: Child,
    answers: BufReader<ChildStdout>,
    file: NamedTempFile,
}

impl Foreign {
    /// Starts it. The error says what is not installed.
    pub fn start(Peer(library, vectors): Peer) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let (mut command, missing) = match library {
            Library::NumPy => {
                const SCRIPT: &str = include_str!("peer.py");
                let mut python = Command::new("python3");
                // Its linear algebra library would otherwise keep threads spinning beside the benchmark.
                python.args(["-c", SCRIPT, SCRIPT]).env("OPENBLAS_NUM_THREADS", "1");
                (python, "NumPy 2 is not installed (pip install numpy)")
            }
            Library::Vqsort => {
                fs::write(folder.path().join("peer.cc"), include_str!("peer.cc"))?;
                let mut shell = Command::new("sh");
                let script = "g++ -O2 peer.cc -o peer -lhwy_contrib -lhwy && exec ./peer $0";
                shell.args(["-c", script]).current_dir(&folder);
                (shell, "vqsort is not installed (g++, and libhwy 1.4 from conda-forge)")
            }
            Library::Paper => {
                let mut paper = Command::new(build_paper(folder.path(), "native")?);
                // Its threads would otherwise spin beside the next measurement.
                paper.env("GOMP_SPINCOUNT", "100000");
                (paper, "the paper's code does not start")
            }
        };
        command.arg(if vectors == Vectors::Avx2 { "avx2" } else { "native" });
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut process = command.spawn().context(missing)?;
        let answers = BufReader::new(process.stdout.take().context("no pipe")?);
        let mut peer = Self { process, answers, file: NamedTempFile::new()? };
        ensure!(peer.answer()? == "ready\n", missing);
        Ok(peer)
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
        self.file.rewind()?;
        self.file.write_all(bytes)?;
        writeln!(
            self.process.stdin.as_mut().context("no pipe")?,
            "{operation} {dtype} {len} {}",
            self.file.path().display()
        )?;
        let seconds = self.answer()?.trim().parse().context("the peer failed")?;
        self.file.rewind()?;
        self.file.read_exact(bytes)?;
        // Dirty pages would be written back beside the next measurement.
        self.file.as_file().set_len(0)?;
        Ok(Duration::from_secs_f64(seconds))
    }
}

impl Drop for Foreign {
    fn drop(&mut self) {
        drop(self.process.stdin.take());
        let _ = self.process.wait();
    }
}
