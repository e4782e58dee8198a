//! Times `ips-arrow` and arrow's own sorts for `tables.py`. Each line of standard input asks for one measurement:
//! the sorter, the rows in a batch, the limit, an IPC file, and its columns with `-` in front of a descending one.

use arrow_array::UInt32Array;
use arrow_ord::sort::LexicographicalComparator;
use arrow_row::{RowConverter, SortField};
use ips_arrow::{SortColumn, SortOptions};
use std::error::Error;
use std::time::Instant;

fn by_rows(
    columns: &[SortColumn],
    limit: Option<usize>,
) -> Result<UInt32Array, arrow_schema::ArrowError> {
    let field = |column: &SortColumn| {
        SortField::new_with_options(
            column.values.data_type().clone(),
            column.options.unwrap_or_default(),
        )
    };
    let arrays: Vec<_> = columns.iter().map(|column| column.values.clone()).collect();
    let rows = RowConverter::new(columns.iter().map(field).collect())?.convert_columns(&arrays)?;
    let mut rows: Vec<_> = rows.iter().zip(0..).collect();
    if let Some(limit) = limit.filter(|&limit| limit < rows.len()) {
        rows.select_nth_unstable_by_key(limit, |row| row.0);
        rows.truncate(limit);
    }
    rows.sort_unstable_by_key(|row| row.0);
    Ok(rows.into_iter().map(|row| row.1).collect::<Vec<u32>>().into())
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut tables = std::collections::HashMap::new();
    for line in std::io::stdin().lines() {
        let line = line?;
        let [sorter, batch_len, limit, path, names @ ..] =
            &line.split('\t').collect::<Vec<_>>()[..]
        else {
            return Err("too few fields".into());
        };
        if !tables.contains_key(*path) {
            let mut reader =
                arrow_ipc::reader::FileReader::try_new(std::fs::File::open(path)?, None)?;
            tables.insert(path.to_string(), reader.next().ok_or("the file has no batch")??);
        }
        let sort = match *sorter {
            "ips" => ips_arrow::lexsort_to_indices,
            "par-ips" => ips_arrow::par_lexsort_to_indices,
            "arrow" => arrow_ord::sort::lexsort_to_indices,
            _ => by_rows,
        };
        let table = &tables[*path];
        let batch_len = batch_len.parse::<usize>()?;
        let mut seconds = 0.0;
        for start in (0..table.num_rows()).step_by(batch_len) {
            let column = |name: &&str| SortColumn {
                values: table[name.trim_start_matches('-')]
                    .slice(start, batch_len.min(table.num_rows() - start)),
                options: Some(SortOptions::new(name.starts_with('-'), false)),
            };
            let (columns, time): (Vec<_>, _) = (names.iter().map(column).collect(), Instant::now());
            let order = sort(&columns, limit.parse().ok())?;
            seconds += time.elapsed().as_secs_f64();
            let comparator = LexicographicalComparator::try_new(&columns)?;
            let mut pairs = order.values().windows(2).step_by(16);
            assert!(
                pairs.all(|pair| comparator.compare(pair[0] as usize, pair[1] as usize).is_le()),
                "{line}"
            );
        }
        println!("{seconds}");
    }
    Ok(())
}
