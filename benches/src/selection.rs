//! What the user asks to have measured.

use anyhow::{Result, bail};

/// Which measurements to make. Each list is separated by commas.
#[derive(Clone, Debug, clap::Args)]
pub struct Selection {
    /// sort, stable, select, top-K, top-tenth, argsort, keys-values, partition-K
    #[arg(long = "task", default_value = "sort")]
    pub tasks: String,
    /// u32, u64, f64, u32x2, Pair, Quartet, 100B, String
    #[arg(long = "type", default_value = "u64")]
    pub types: String,
    /// Names such as Uniform, Zipf or Words, or the groups scattered, presorted, hard, easy, shapes, flights, all
    #[arg(long = "dist", default_value = "Uniform")]
    pub sources: String,
    /// Base-2 logarithms of the length, such as 16,24 or 10-20 or 17.5
    #[arg(long = "size", default_value = "24")]
    pub sizes: String,
    /// Names as in the report, or all
    #[arg(long = "sorter", default_value = "all")]
    pub sorters: String,
}

impl Selection {
    /// `inputs` has tasks, types, distributions and sizes, separated by spaces.
    pub fn new(inputs: &str, sorters: &str) -> Self {
        let mut parts = inputs.split(' ').map(str::to_owned);
        let [tasks, types, sources, sizes] = [(); 4].map(|()| parts.next().expect("four parts"));
        Self { tasks, types, sources, sizes, sorters: sorters.into() }
    }
}

pub fn lengths(sizes: &str) -> Result<Vec<usize>> {
    let mut lengths = Vec::new();
    for part in sizes.split(',') {
        let (first, last) = part.split_once('-').unwrap_or((part, part));
        let (Ok(first @ 0.0..=36.0), Ok(last @ 0.0..=36.0)) =
            (first.parse::<f64>(), last.parse::<f64>())
        else {
            bail!("the size `{part}` is no logarithm from 0 to 36");
        };
        lengths.extend(
            (0..)
                .map(|step| first + f64::from(step))
                .take_while(|&log| log <= last)
                .map(|log| log.exp2() as usize),
        );
    }
    Ok(lengths)
}
