//! A search for losses among random mixes.

use super::calls::Call;
use super::elements::Element;
use super::layout::{Keys, Order};
use super::mix::Mix;
use super::server::Servers;
use super::{FLOOR, Options, write_csv};
use crate::report::{geometric_mean, ratio, table};
use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use std::path::Path;
use strum::VariantArray;

/// This many of the worst mixes are shown even if they are no losses.
const SHOWN: usize = 10;

fn draw(rng: &mut Rng) -> Mix {
    fn any<X: Copy>(rng: &mut Rng, all: &[X]) -> X {
        all[rng.usize(..all.len())]
    }
    let element = any(rng, Element::VARIANTS);
    let back_ends: Vec<_> = ips_simd::Isa::available().map(ips_simd::Isa::name).collect();
    Mix {
        call: any(rng, Call::VARIANTS),
        element,
        keys: any(rng, Keys::VARIANTS),
        order: if rng.u8(..3) == 0 { Order::Shuffled } else { any(rng, Order::VARIANTS) },
        len: (2.0 * (element.max_len() as f64 / 2.0).powf(rng.f64())) as usize,
        back_end: any(rng, &back_ends).into(),
    }
}

pub fn hunt(options: &Options, rounds: usize, folder: &Path) -> Result<()> {
    let mut servers = Servers::new(options);
    let mut results = Vec::new();
    for mix in &options.replay {
        let times = servers
            .measure(mix, 3 * rounds)?
            .with_context(|| format!("{} has no call {}", mix.element, mix.call))?;
        println!(
            "{} {mix}: ours {:.2}, peer {:.2}",
            ratio(Some(times.ratio())),
            times.ours,
            times.peer
        );
    }
    if !options.replay.is_empty() {
        return Ok(());
    }

    let seed = options.seed.unwrap_or_else(|| fastrand::u64(..1 << 32));
    println!("Hunting through {} mixes with --seed {seed}", options.mixes);
    let mut rng = Rng::with_seed(seed);
    // The limit ends a search for words that no mix has.
    let candidates =
        std::iter::repeat_with(|| draw(&mut rng)).take(options.mixes.saturating_mul(10_000));
    for mix in candidates.filter(|mix| options.wants(&format!("/{mix}/"))) {
        if results.len() == options.mixes {
            break;
        }
        if let Some(times) = servers.measure(&mix, rounds)? {
            results.push((mix, times));
            if results.len() % 200 == 0 {
                eprintln!("[{}/{}]", results.len(), options.mixes);
            }
        }
    }
    ensure!(!results.is_empty(), "no mix has all of the words {:?}", options.only);

    // Of so many measurements some are unlucky, so the worst are timed again, and that counts.
    results.sort_by(|a, b| a.1.ratio().total_cmp(&b.1.ratio()));
    let worst = results.partition_point(|(_, times)| times.ratio() < FLOOR).max(SHOWN);
    for (mix, times) in results.iter_mut().take(worst) {
        *times = servers.measure(mix, 3 * rounds)?.context("it ran before")?;
    }
    results.sort_by(|a, b| a.1.ratio().total_cmp(&b.1.ratio()));
    let losses = results.partition_point(|(_, times)| times.ratio() < FLOOR);
    let rows = results.iter().take(losses.max(SHOWN)).map(|(mix, times)| {
        let [ours, peer] = [times.ours, times.peer].map(|time| format!("{time:.2}"));
        vec![
            ratio(Some(times.ratio())),
            ours,
            peer,
            format!("cargo xtask bench hunt --replay {mix}"),
        ]
    });
    table(&["our speed", "ours", "peer", "replay"], rows);
    let mean = ratio(geometric_mean(results.iter().map(|(_, times)| times.ratio())));
    println!(
        "{losses} of {} mixes are below {FLOOR}x. The geometric mean is {mean}.",
        results.len()
    );
    write_csv(&folder.join("hunt.csv"), &results)
}
