//! Sorts a Parquet file that fits in memory by named columns.
//!
//! ```sh
//! cargo run --release -p ips-arrow --example sort_parquet -- flights.parquet sorted.parquet origin dep_delay:desc
//! ```

use arrow_array::{RecordBatch, RecordBatchReader};
use ips_arrow::SortOptions;
use parquet::arrow::{ArrowWriter, arrow_reader::ParquetRecordBatchReaderBuilder};
use parquet::{basic::Compression, file::properties::WriterProperties};
use std::error::Error;
use std::fs::File;
use std::path::Path;
use std::process::ExitCode;

fn read(path: &Path) -> Result<Vec<RecordBatch>, Box<dyn Error>> {
    let reader = ParquetRecordBatchReaderBuilder::try_new(File::open(path)?)?
        .with_batch_size(1 << 16)
        .build()?;
    // A file without rows still has a schema.
    let empty = Ok(RecordBatch::new_empty(reader.schema()));
    Ok(reader.chain([empty]).collect::<Result<_, _>>()?)
}

fn sort_file(input: &Path, output: &Path, columns: &[String]) -> Result<(), Box<dyn Error>> {
    let batches =
        read(input).map_err(|error| format!("cannot read {}: {error}", input.display()))?;
    let up = SortOptions::default().nulls_last();
    let by: Vec<_> = columns
        .iter()
        .map(|name| name.strip_suffix(":desc").map_or((&**name, up), |name| (name, up.desc())))
        .collect();
    let sorted = ips_arrow::par_sort_batches(&batches, &by, None)?;

    let file = File::create_new(output)
        .map_err(|error| format!("cannot create {}: {error}", output.display()))?;
    let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
    let mut writer = ArrowWriter::try_new(file, sorted.schema(), Some(properties))?;
    writer.write(&sorted)?;
    writer.close()?;
    Ok(())
}

fn main() -> ExitCode {
    let result = match &std::env::args().collect::<Vec<_>>()[..] {
        [_, input, output, columns @ ..] if !columns.is_empty() => {
            sort_file(input.as_ref(), output.as_ref(), columns)
        }
        _ => Err("usage: sort_parquet INPUT NEW_OUTPUT COLUMN[:desc]...".into()),
    };
    result
        .inspect_err(|error| eprintln!("error: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

#[test]
fn it_sorts_by_named_columns_and_overwrites_nothing() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    let [input, output] = ["input", "output"].map(|name| folder.path().join(name));
    let table = arrow_array::record_batch!(
        ("origin", Utf8, ["JFK", "EWR", "JFK"]),
        ("delay", Int32, [None, Some(9), Some(30)])
    )?;
    let mut writer = ArrowWriter::try_new(File::create(&input)?, table.schema(), None)?;
    writer.write(&table)?;
    writer.close()?;
    let by = ["origin".into(), "delay:desc".into()];
    sort_file(&input, &output, &by)?;
    let expected = arrow_array::record_batch!(
        ("origin", Utf8, ["EWR", "JFK", "JFK"]),
        ("delay", Int32, [Some(9), Some(30), None])
    )?;
    assert_eq!(read(&output)?[0], expected);
    assert!(sort_file(&input, &input, &by).is_err() && read(&input)?[0] == table);
    Ok(())
}
