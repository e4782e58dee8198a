//! A child process for each back end, because a process keeps the one that it starts with.

use super::mix::{Mix, NATIVE};
use super::{FLOOR, Options, Times, elements};
use anyhow::{Context, Result};
use std::collections::HashMap;
use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};

/// Answers each line `rounds mix` with our time and the peer's, or with `-` if there is no such call.
pub fn serve() -> Result<()> {
    for line in std::io::stdin().lines() {
        let line = line?;
        let (rounds, mix) = line.split_once(' ').context("a request has rounds and a mix")?;
        match elements::measure(&mix.parse()?, rounds.parse()?)? {
            Some(Times { ours, peer }) => println!("{ours} {peer}"),
            None => println!("-"),
        }
    }
    Ok(())
}

/// The children that have been started. Each ends when its input is closed.
pub struct Servers {
    children: HashMap<(PathBuf, String), (Child, BufReader<ChildStdout>)>,
    /// The benchmark of another commit. Its sorts then take the place of the peers.
    baseline: Option<PathBuf>,
}

impl Servers {
    pub fn new(options: &Options) -> Self {
        Self { children: HashMap::new(), baseline: options.baseline_program.clone() }
    }

    pub fn measure(&mut self, mix: &Mix, rounds: usize) -> Result<Option<Times>> {
        let own = self.ask(std::env::current_exe()?, mix, rounds)?;
        let Some(baseline) = self.baseline.clone() else { return Ok(own) };
        let both = own.zip(self.ask(baseline, mix, rounds)?);
        Ok(both.map(|(own, baseline)| Times { ours: own.ours, peer: baseline.ours }))
    }

    fn ask(&mut self, program: PathBuf, mix: &Mix, rounds: usize) -> Result<Option<Times>> {
        let key = (program, mix.back_end.clone());
        if !self.children.contains_key(&key) {
            let mut command = Command::new(&key.0);
            command.arg("--serve").stdin(Stdio::piped()).stdout(Stdio::piped());
            if mix.back_end != NATIVE {
                command.env("IPS_SIMD", &mix.back_end);
            }
            let mut child = command.spawn()?;
            let answers = BufReader::new(child.stdout.take().context("no pipe")?);
            self.children.insert(key.clone(), (child, answers));
        }
        let (child, answers) = self.children.get_mut(&key).expect("started above");
        writeln!(child.stdin.as_mut().context("no pipe")?, "{rounds} {mix}")?;
        let answer = answers.lines().next().with_context(|| format!("{mix} failed"))??;
        let times = answer
            .split_once(' ')
            .map(|(ours, peer)| Ok(Times { ours: ours.parse()?, peer: peer.parse()? }));
        times.transpose()
    }

    /// Like `measure`. A loss is timed again with more rounds, and that result counts.
    pub fn measure_twice(&mut self, mix: &Mix, rounds: usize) -> Result<Option<Times>> {
        match self.measure(mix, rounds)? {
            Some(times) if times.ratio() < FLOOR => self.measure(mix, 3 * rounds),
            other => Ok(other),
        }
    }
}
