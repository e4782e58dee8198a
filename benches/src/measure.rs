//! Timing the contenders in turn, and checking each of their outputs.

use crate::baseline;
use crate::case::{Case, Timing};
use crate::contenders::{
    Contender, MEMORY_PASS, Runner, Subject, is_baseline, is_ours, is_parallel,
};
use crate::inputs::Source;
use crate::selection::{Selection, lengths};
use crate::snapshot::Snapshot;
use crate::task::Task;
use anyhow::{Result, bail, ensure};
use ips_benches::foreign::{Foreign, Peer};
use ips_testkit::{Bytes100, CountingAllocator, Pair, Quartet, Record, digest};
use std::collections::HashMap;
use std::time::Duration;

#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator::new();

/// Short inputs are timed in batches of this many elements, each input a different one.
const BATCH_LEN: usize = 1 << 20;

pub struct Bench {
    rounds: usize,
    /// Short measurements are noisier and cheap to repeat, so they get this many times the rounds.
    short_factor: usize,
    /// Sorters that are left out.
    without: Vec<String>,
    /// `None` if it could not be started.
    foreign: HashMap<Peer, Option<Foreign>>,
    /// What is not installed.
    pub skipped: Vec<String>,
}

impl Bench {
    pub fn new(rounds: usize, without: Vec<String>) -> Self {
        Self {
            rounds,
            short_factor: if rounds == 1 { 1 } else { 3 },
            without,
            foreign: HashMap::new(),
            skipped: Vec::new(),
        }
    }

    pub fn run(&mut self, selection: &Selection) -> Result<Vec<Case>> {
        type Measure = Box<dyn Fn(&mut Bench, Task, Source, usize, &str) -> Result<Option<Case>>>;
        fn entry<R: Subject>(baseline: fn(Task) -> Vec<Contender<R>>) -> (&'static str, Measure) {
            (
                R::NAME,
                Box::new(move |bench, task, source, len, sorters| {
                    let contenders =
                        R::contenders(task).into_iter().chain(baseline(task)).collect();
                    bench.measure(contenders, task, source, len, sorters)
                }),
            )
        }
        let types = [
            entry::<u32>(baseline::numbers),
            entry::<u64>(baseline::numbers),
            entry::<f64>(baseline::numbers),
            entry::<(u32, u32)>(baseline::records),
            entry::<Pair>(baseline::pairs),
            entry::<Quartet>(baseline::records),
            entry::<Bytes100>(baseline::records),
            entry::<String>(baseline::records),
        ];
        let sources =
            selection.sources.split(',').map(Source::parse).collect::<Result<Vec<_>>>()?.concat();
        let mut plan = Vec::new();
        for task in selection.tasks.split(',') {
            for name in selection.types.split(',') {
                let Some((_, measure)) =
                    types.iter().find(|(known, _)| known.eq_ignore_ascii_case(name))
                else {
                    bail!(
                        "unknown type `{name}`; there are {}",
                        types.each_ref().map(|(name, _)| *name).join(", ")
                    );
                };
                let task = Task::parse(task)?;
                plan.extend(lengths(&selection.sizes)?.into_iter().flat_map(|len| {
                    sources.iter().map(move |&source| (measure, task, source, len))
                }));
            }
        }
        let mut cases = Vec::new();
        for (index, &(measure, task, source, len)) in plan.iter().enumerate() {
            if let Some(case) = measure(self, task, source, len, &selection.sorters)? {
                let times: Vec<_> = case
                    .timings
                    .iter()
                    .map(|timing| format!("{} {:.2}", timing.sorter, timing.nanos_per_element))
                    .collect();
                eprintln!(
                    "[{}/{}] {task} {}: {}",
                    index + 1,
                    plan.len(),
                    case.label(),
                    times.join(", ")
                );
                cases.push(case);
            }
        }
        Ok(cases)
    }

    fn skip(&mut self, what: String) {
        if !self.skipped.contains(&what) {
            eprintln!("skipped {what}");
            self.skipped.push(what);
        }
    }

    fn is_installed(&mut self, peer: Peer) -> bool {
        if !self.foreign.contains_key(&peer) {
            let started = Foreign::start(peer)
                .map_err(|error| self.skip(format!("{}: {error}", peer.name())));
            self.foreign.insert(peer, started.ok());
        }
        self.foreign[&peer].is_some()
    }

    fn measure<R: Subject>(
        &mut self,
        mut contenders: Vec<Contender<R>>,
        task: Task,
        source: Source,
        len: usize,
        sorters: &str,
    ) -> Result<Option<Case>> {
        contenders.retain(|contender| {
            let own = contender.name.trim_end_matches(baseline::SUFFIX);
            sorters.split(',').any(|name| name == "all" || name == own)
                && !self.without.iter().any(|name| name == contender.name)
                && !matches!(contender.runner, Runner::Foreign(peer, _) if !self.is_installed(peer))
        });
        let input = match source.load::<R>(len, (BATCH_LEN / len).max(1)) {
            Ok(Some(input)) if !contenders.is_empty() => input,
            Ok(_) => return Ok(None),
            Err(error) => {
                self.skip(format!("{source}: {error}"));
                return Ok(None);
            }
        };
        let expected = digest(&input);
        let mut snapshot = Snapshot::new(input.clone());
        let mut samples = vec![(Vec::new(), None); contenders.len()];
        let short =
            if len <= BATCH_LEN && !std::mem::needs_drop::<R>() { self.short_factor } else { 1 };
        for round in 0..self.rounds * short {
            // A peer that is far behind another one decides no ratio, and one run is enough to say
            // so.
            let first_times = contenders
                .iter()
                .zip(&samples)
                .filter_map(|(contender, (times, _))| Some((contender.name, *times.first()?)));
            let first_times: Vec<(_, Duration)> = first_times
                .filter(|&(name, _)| !is_ours(name) && !is_baseline(name) && name != MEMORY_PASS)
                .collect();
            let far_behind = |name: &str, time: Duration| {
                first_times.iter().any(|&(other, best)| {
                    is_parallel(other) == is_parallel(name) && time > 2 * best
                })
            };
            for (contender, (times, peak)) in contenders.iter().zip(&mut samples) {
                if round > 0
                    && task == Task::Sort
                    && !is_ours(contender.name)
                    && contender.name != "std"
                    && !is_baseline(contender.name)
                    && far_behind(contender.name, times[0])
                {
                    continue;
                }
                let v = snapshot.restore();
                times.push(self.time(&contender.runner, task, v, len, peak)?);
                let right = || {
                    digest(v) == expected
                        && input
                            .chunks(len)
                            .zip(v.chunks(len))
                            .all(|(input, output)| task.accepts(input, output))
                };
                ensure!(
                    contender.name == MEMORY_PASS || right(),
                    "{} got {task} wrong on {len} {} {source}",
                    contender.name,
                    R::NAME
                );
            }
        }
        let timings = contenders.iter().zip(samples).map(|(contender, (mut times, peak_bytes))| {
            times.sort();
            Timing {
                sorter: contender.name,
                nanos_per_element: times[times.len() / 2].as_secs_f64() * 1e9 / input.len() as f64,
                peak_bytes,
            }
        });
        Ok(Some(Case { task, type_name: R::NAME, source, len, timings: timings.collect() }))
    }

    fn time<R: Record>(
        &mut self,
        runner: &Runner<R>,
        task: Task,
        v: &mut [R],
        len: usize,
        peak: &mut Option<usize>,
    ) -> Result<Duration> {
        match runner {
            Runner::Rust(run) => {
                let mut time = Duration::ZERO;
                *peak = (*peak).max(Some(ALLOCATOR.measure(|| time = run(v, len)).peak));
                Ok(time)
            }
            Runner::Foreign(peer, as_bytes) => {
                let dtype = format!("{}{}", &R::NAME[..1], size_of::<R>());
                let process =
                    self.foreign.get_mut(peer).and_then(Option::as_mut).expect("started above");
                process.run(&task.to_string(), &dtype, len, as_bytes(v))
            }
        }
    }
}
