//! The ratios as a picture: blue where we win, and orange where we lose.

use crate::Cell;
use anyhow::Result;
use plotters::prelude::*;
use std::path::Path;

const CELL: (i32, i32) = (104, 30);
const CORNER: (i32, i32) = (110, 70);

/// White at a ratio of one, and the full colour at twice or half of that.
fn colour(ratio: f64) -> RGBColor {
    let full = if ratio < 1.0 { [230, 130, 30] } else { [86, 160, 220] };
    let share = ratio.log2().abs().min(1.0);
    let [red, green, blue] = full.map(|part| (255.0 - share * f64::from(255 - part)) as u8);
    RGBColor(red, green, blue)
}

pub fn draw(
    path: &Path,
    isa: &str,
    sizes: &[u32],
    rows: &[(&str, Vec<Option<Cell>>)],
) -> Result<()> {
    let at = |column: i32, row: i32| (CORNER.0 + column * CELL.0, CORNER.1 + row * CELL.1);
    let (width, height) = at(sizes.len() as i32, rows.len() as i32);
    let page = SVGBackend::new(path, (width as u32 + 10, height as u32 + 10)).into_drawing_area();
    page.fill(&WHITE)?;
    let write = |text: String, (x, y): (i32, i32)| {
        page.draw(&Text::new(text, (x + 10, y + 9), ("sans-serif", 18)))
    };
    write(
        format!(
            "The speed of ips2ra over the faster of vqsort and NumPy, with {isa}: mean (worst)"
        ),
        (0, 0),
    )?;
    for (column, log) in (0..).zip(sizes) {
        write(format!("2^{log}"), at(column, -1))?;
    }
    for (row, (name, cells)) in (0..).zip(rows) {
        write((*name).into(), (0, at(0, row).1))?;
        for (column, Cell { mean, worst }) in (0..).zip(cells.iter().flatten()) {
            page.draw(&Rectangle::new(
                [at(column, row), at(column + 1, row + 1)],
                colour(*mean).filled(),
            ))?;
            write(format!("{mean:.2} ({worst:.2})"), at(column, row))?;
        }
    }
    Ok(page.present()?)
}
