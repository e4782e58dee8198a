//! The budget holds for the pages that the process really has, which include what the allocator keeps after a free.
//! Each case runs in a process of its own, because that history counts.

use ips_external::Builder;
use ips_testkit::mix;
use std::process::Command;

const BUDGET: usize = 16 << 20;
const ALLOWANCE: usize = 16 << 20;

/// About 150 MB, in which one string of `period` is 300 kB long.
fn strings(period: u64) -> impl Iterator<Item = Vec<u8>> {
    let string = move |seed: u64| {
        let repeats = if mix(!seed).is_multiple_of(period) { 37_500 } else { 1 + seed % 8 };
        mix(seed).to_be_bytes().repeat(repeats as usize)
    };
    (0..150_000_000 / (300_000 + 36 * period) * period).map(string)
}

fn peak_bytes() -> usize {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    line.trim_end_matches("kB").trim().parse::<usize>().unwrap() << 10
}

fn sort(kind: &str, period: u64) {
    let builder = Builder::new(BUDGET);
    let is_sorted = if kind == "bytes" {
        let mut sorter = builder.byte_strings();
        strings(period).for_each(|string| sorter.push(&string).unwrap());
        sorter.finish().unwrap().map(Result::unwrap).is_sorted()
    } else {
        let mut sorter = builder.by_radix();
        strings(period).for_each(|string| sorter.push(string).unwrap());
        sorter.finish().unwrap().map(Result::unwrap).is_sorted()
    };
    let peak = peak_bytes();
    println!("{kind}, one in {period} long: {:.1} MiB", peak as f64 / f64::from(1 << 20));
    assert!(is_sorted && peak <= BUDGET + ALLOWANCE);
}

fn main() {
    if let Ok(case) = std::env::var("IPS_CASE") {
        let (kind, period) = case.split_once(' ').unwrap();
        return sort(kind, period.parse().unwrap());
    }
    if cfg!(target_os = "linux") {
        for case in
            ["bytes 10", "bytes 1000", "bytes 20000", "typed 10", "typed 1000", "typed 20000"]
        {
            let status =
                Command::new(std::env::current_exe().unwrap()).env("IPS_CASE", case).status();
            assert!(status.unwrap().success(), "{case}");
        }
    }
}
