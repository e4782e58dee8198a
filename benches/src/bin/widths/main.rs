//! `ips2ra` against the vector quicksorts at each key width and length, and on two threads against one.

mod heat_map;
mod rows;

use anyhow::{Result, ensure};
use clap::Parser;
use ips_benches::foreign::{Foreign, Library, Peer, Vectors};
use ips_benches::{geometric_mean, table};
use ips_testkit::Distribution;
use rows::{Element, ROWS, Row};
use std::fmt::Write;
use std::path::PathBuf;
use std::time::Instant;

/// Short inputs are timed in batches of this many elements, each input a different one.
const BATCH_LEN: usize = 1 << 18;

/// From this length on, two threads are timed too.
const PARALLEL_LEN: usize = 1 << 20;

/// Times `ips2ra` in turn with vqsort and NumPy on scattered input. `IPS_SIMD=avx2` holds all three to AVX2.
#[derive(Parser)]
#[command(name = "cargo xtask bench widths", bin_name = "cargo xtask bench widths")]
struct Arguments {
    /// Only these rows, separated by commas
    #[arg(long = "type", value_delimiter = ',')]
    rows: Vec<String>,
    /// The logarithms of the lengths
    #[arg(long = "size", value_delimiter = ',', default_value = "6,8,10,13,16,20,24")]
    sizes: Vec<u32>,
    /// Timed runs per sorter and input, of which the median counts. Above 2^20 elements there is one
    #[arg(long, default_value = "3")]
    rounds: std::num::NonZeroUsize,
    /// The folder for the CSV and SVG files
    #[arg(long, default_value = "target/bench")]
    out: PathBuf,
}

struct Bench {
    rounds: usize,
    peers: Vec<(Library, Foreign)>,
}

/// Nanoseconds per element.
struct Times {
    ours: f64,
    fastest_peer: f64,
    two_threads: Option<f64>,
}

/// The geometric mean and the least of some ratios.
#[derive(Clone, Copy)]
struct Cell {
    mean: f64,
    worst: f64,
}

impl Cell {
    fn of(ratios: impl Iterator<Item = f64> + Clone) -> Option<Self> {
        Some(Self { mean: geometric_mean(ratios.clone())?, worst: ratios.reduce(f64::min)? })
    }
}

impl Bench {
    fn measure<E: Element>(
        &mut self,
        row: Row<E>,
        keys: Distribution,
        len: usize,
    ) -> Result<Times> {
        let seeds = 0..(BATCH_LEN / len).max(1) as u64;
        let input: Vec<E> = seeds.flat_map(|seed| E::generate(keys, len, seed)).collect();
        let mut v = input.clone();
        let digest = E::digest(&input);
        let mut times = vec![Vec::new(); 2 + self.peers.len()];
        for _ in 0..if len > PARALLEL_LEN { 1 } else { self.rounds } {
            for (sorter, times) in times.iter_mut().enumerate() {
                v.copy_from_slice(&input);
                let start = Instant::now();
                let time = match sorter {
                    0 => {
                        v.chunks_mut(len).for_each(row.ours);
                        start.elapsed()
                    }
                    1 if len >= PARALLEL_LEN => {
                        (row.in_parallel)(&mut v);
                        start.elapsed()
                    }
                    1 => continue,
                    _ => match &mut self.peers[sorter - 2] {
                        (Library::NumPy, _) if !E::IS_IN_NUMPY => continue,
                        (_, peer) => peer.run(
                            row.operation,
                            E::DTYPE,
                            len,
                            bytemuck::cast_slice_mut(&mut v),
                        )?,
                    },
                };
                let is_right = E::digest(&v) == digest && v.chunks(len).all(row.is_done);
                ensure!(is_right, "sorter {sorter} got {len} {} {keys:?} wrong", E::DTYPE);
                times.push(time.as_secs_f64() * 1e9 / v.len() as f64);
            }
        }
        let mut medians = times.into_iter().map(|mut times| {
            times.sort_by(f64::total_cmp);
            times.get(times.len() / 2).copied()
        });
        let ours = medians.next().flatten().expect("it ran");
        let two_threads = medians.next().flatten();
        Ok(Times {
            ours,
            two_threads,
            fastest_peer: medians.flatten().fold(f64::INFINITY, f64::min),
        })
    }
}

fn print(title: &str, sizes: &[u32], rows: &[(&str, Vec<Option<Cell>>)]) {
    let header = [title.into()].into_iter().chain(sizes.iter().map(|log| format!("2^{log}")));
    let text = |cell: &Option<Cell>| {
        cell.map_or(String::new(), |Cell { mean, worst }| format!("{mean:.2} ({worst:.2})"))
    };
    table(
        &header.collect::<Vec<String>>().iter().map(String::as_str).collect::<Vec<_>>(),
        rows.iter().map(|(name, cells)| {
            [(*name).into()].into_iter().chain(cells.iter().map(text)).collect()
        }),
    );
}

fn main() -> Result<()> {
    let Arguments { rows, sizes, rounds, out } = Arguments::parse();
    let isa = ips_simd::Isa::best().name();
    let names = ROWS.map(|(name, _)| name);
    ensure!(rows.iter().all(|row| names.contains(&&**row)), "the rows are {}", names.join(", "));
    let vectors = if isa == "avx2" { Vectors::Avx2 } else { Vectors::Native };
    let start = |library| Ok((library, Foreign::start(Peer(library, vectors))?));
    let peers = [Library::Vqsort, Library::NumPy].into_iter().map(start).collect::<Result<_>>()?;
    let mut bench = Bench { rounds: rounds.get(), peers };

    let mut csv = "row,log2_len,keys,ips2ra_ns,fastest_peer_ns,two_threads_ns\n".to_owned();
    let mut over_peer = Vec::new();
    let mut over_one_thread = Vec::new();
    for (name, measure) in
        ROWS.into_iter().filter(|(name, _)| rows.is_empty() || rows.iter().any(|row| row == name))
    {
        let mut alone = Vec::new();
        let mut together = Vec::new();
        for &log in &sizes {
            let mut all = Vec::new();
            for &keys in Distribution::SCATTERED {
                let times @ Times { ours, fastest_peer, two_threads } =
                    measure(&mut bench, keys, 1 << log)?;
                let two_threads = two_threads.map_or(String::new(), |time| format!("{time:.2}"));
                writeln!(csv, "{name},{log},{keys:?},{ours:.2},{fastest_peer:.2},{two_threads}")?;
                all.push(times);
            }
            alone.push(Cell::of(all.iter().map(|times| times.fastest_peer / times.ours)));
            together.push(Cell::of(
                all.iter().filter_map(|times| Some(times.ours / times.two_threads?)),
            ));
        }
        over_peer.push((name, alone));
        over_one_thread.push((name, together));
    }
    print(&format!("over the vector sort, {isa}"), &sizes, &over_peer);
    if sizes.iter().any(|log| 1 << log >= PARALLEL_LEN) {
        print("two threads over one", &sizes, &over_one_thread);
    }
    std::fs::create_dir_all(&out)?;
    std::fs::write(out.join(format!("widths-{isa}.csv")), csv)?;
    heat_map::draw(&out.join(format!("widths-{isa}.svg")), isa, &sizes, &over_peer)
}
