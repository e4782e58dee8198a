//! Where the time goes. This needs the timers of the `phases` feature.

use crate::contenders::is_ours;
use crate::measure::Bench;
use crate::plot::stacked_bars;
use crate::report::{sorters, table};
use crate::selection::Selection;
use anyhow::Result;
use ips_core::internal::Phase;
use std::path::Path;

const PHASES: [Phase; 6] = [
    Phase::Presorted,
    Phase::Sampling,
    Phase::Classification,
    Phase::Permutation,
    Phase::Cleanup,
    Phase::BaseCase,
];

/// Prints the share of each phase in the time of all threads, and the serial share of it.
pub fn report(selection: &Selection, folder: &Path) -> Result<()> {
    let bench = &mut Bench::new(1, Vec::new());
    let mut rows = Vec::new();
    let mut bars = Vec::new();
    for case in bench.run(selection)? {
        for sorter in
            sorters(std::slice::from_ref(&case)).into_iter().filter(|&sorter| is_ours(sorter))
        {
            let sizes = (case.len as f64 + 0.5).log2().to_string();
            let one = Selection::new(
                &format!("{} {} {} {sizes}", case.task, case.type_name, case.source),
                sorter,
            );
            let take_times =
                || (PHASES.map(|phase| phase.take_time().as_secs_f64()), Phase::Serial.take_time());
            take_times();
            let nanos = bench.run(&one)?[0].timings[0].nanos_per_element;
            let (times, serial) = take_times();
            let mut row = vec![case.label(), sorter.into(), format!("{nanos:.2}")];
            let total: f64 = times.iter().sum();
            row.extend(times.map(|time| format!("{:.1}%", 100.0 * time / total)));
            row.push(format!("{:.3}%", 100.0 * serial.as_secs_f64() / total));
            rows.push(row);
            bars.push((
                format!("{}, {sorter}", case.label()),
                times.map(|time| nanos * time / total).to_vec(),
            ));
        }
    }
    let header = [
        "input",
        "sorter",
        "ns",
        "presorted",
        "sampling",
        "classification",
        "permutation",
        "cleanup",
        "base case",
        "serial",
    ];
    let mut file = csv::Writer::from_path(folder.join("phases.csv"))?;
    file.write_record(header)?;
    rows.iter().try_for_each(|row| file.write_record(row))?;
    table(&header, rows);
    stacked_bars(&folder.join("phases.svg"), &header[3..3 + PHASES.len()], &bars)?;
    Ok(file.flush()?)
}
