//! Work, the longest chain of dependent work, and the events that grow with the number of threads.
//!
//! All times are CPU times, so they mean the same with more threads than cores.

use ips_benches::table;
use ips_core::internal::{Chain, Event, Phase};
use ips_testkit::Distribution;
use ips4o::{Config, Pool};
use rustix::time::{ClockId, clock_gettime};
use std::sync::Arc;
use std::time::Duration;

const LEN: usize = 1 << 26;
const ROUNDS: usize = 5;
const PHASES: [Phase; 6] = [
    Phase::Presorted,
    Phase::Sampling,
    Phase::Classification,
    Phase::Permutation,
    Phase::Cleanup,
    Phase::BaseCase,
];
const EVENTS: [Event; 3] = [Event::Invitation, Event::WakeUp, Event::SharedUpdate];

type Sort = fn(Config, &mut [u64]);

struct Trace {
    /// The time of all threads, waiting and system calls included.
    work: Duration,
    chain: Duration,
    phases: [Duration; PHASES.len()],
    events: [u64; EVENTS.len()],
}

fn process_time() -> Duration {
    clock_gettime(ClockId::ProcessCPUTime).try_into().expect("a CPU time is not negative")
}

fn trace(sort: Sort, config: &Config, v: &mut [u64]) -> Trace {
    let take = || (PHASES.map(Phase::take_time), EVENTS.map(Event::take_count));
    let _ = take();
    let start = process_time();
    let origin = Chain::here();
    sort(config.clone(), v);
    let chain = Chain::here().since(origin);
    let work = process_time() - start;
    let (phases, events) = take();
    assert!(v.is_sorted());
    Trace { work, chain, phases, events }
}

fn main() {
    let sorts: [(&str, Sort); 2] = [
        ("ips2ra", |config, v| ips2ra::Sorter::with_config(config).par_sort_unstable(v)),
        ("ips4o", |config, v| ips4o::Sorter::with_config(config).par_sort_unstable_by(v, u64::cmp)),
    ];
    let nanos = |time: Duration| format!("{:.2}", time.as_secs_f64() * 1e9 / LEN as f64);
    let mut rows = Vec::new();
    for distribution in [Distribution::Uniform, Distribution::Zipf, Distribution::AlmostSorted] {
        let input: Vec<u64> = distribution.generate(LEN, 0);
        let mut v = input.clone();
        for (name, sort) in sorts {
            let mut alone = None;
            for threads in [1, 2, 16, 64, 256] {
                let config =
                    Config::new().executor(Arc::new(Pool::new(threads).expect("a valid count")));
                let mut traces = [(); ROUNDS].map(|()| {
                    v.copy_from_slice(&input);
                    trace(sort, &config, &mut v)
                });
                // Whatever else the machine does only ever adds time, so the least counts.
                let chain =
                    traces.iter().fold(Duration::MAX, |least, trace| least.min(trace.chain));
                traces.sort_by_key(|trace| trace.work);
                let Trace { work, phases, events, .. } = traces[0];
                let mut row =
                    vec![format!("{name} {distribution:?}"), threads.to_string(), nanos(work)];
                row.push(format!("{:.2}", work.div_duration_f64(*alone.get_or_insert(work))));
                row.push(format!("{:.2}", work.div_duration_f64(chain) / threads as f64));
                row.extend(
                    phases.map(nanos).into_iter().chain(events.map(|count| count.to_string())),
                );
                eprintln!("{}", row.join(" "));
                rows.push(row);
            }
        }
    }
    let header = "2^26 u64,t,work,over t = 1,work / chain / t,presorted,sampling,classification,\
                  permutation,cleanup,base case,invitations,wake-ups,shared updates";
    println!("Work and phases are in ns of CPU time per element.\n");
    table(&Vec::from_iter(header.split(',')), rows);
}
