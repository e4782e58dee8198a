//! Line charts as SVG.

use crate::contenders::is_ours;
use anyhow::Result;
use plotters::prelude::*;
use std::path::Path;

pub type Series = (&'static str, Vec<(f64, f64)>);

pub struct Axes {
    pub title: String,
    pub x: &'static str,
    pub y: &'static str,
    pub y_end: f64,
}

/// The palette of Okabe and Ito, which colour-blind readers can tell apart.
fn colour(sorter: &str) -> RGBColor {
    match sorter.trim_start_matches("par-") {
        "ips2ra" => RGBColor(213, 94, 0),
        "ips4o" => RGBColor(0, 114, 178),
        "std" | "rayon" => BLACK,
        "numpy" => RGBColor(204, 121, 167),
        "numpy-avx2" => RGBColor(0, 158, 115),
        "voracious" => RGBColor(230, 159, 0),
        "rdst" => RGBColor(86, 180, 233),
        _ => RGBColor(150, 150, 150),
    }
}

/// The pieces of a curve that lie below `y_end`.
fn clipped(points: &[(f64, f64)], y_end: f64) -> impl Iterator<Item = [(f64, f64); 2]> {
    points.array_windows().filter(move |[a, b]| a.1.min(b.1) <= y_end).map(move |&[a, b]| {
        let crossing = (a.0 + (b.0 - a.0) * (y_end - a.1) / (b.1 - a.1), y_end);
        [a, b].map(|point| if point.1 > y_end { crossing } else { point })
    })
}

pub fn lines(path: &Path, axes: &Axes, series: Vec<Series>) -> Result<()> {
    const FONT: &str = "sans-serif";
    let page = SVGBackend::new(path, (820, 440)).into_drawing_area();
    page.fill(&WHITE)?;
    let (plot, legend) = page.split_horizontally(660);
    let xs = || series.iter().flat_map(|(_, points)| points).map(|point| point.0);
    let mut chart = ChartBuilder::on(&plot)
        .caption(&axes.title, (FONT, 22))
        .margin(14)
        .x_label_area_size(48)
        .y_label_area_size(56)
        .build_cartesian_2d(
            xs().fold(f64::MAX, f64::min)..xs().fold(0.0, f64::max),
            0.0..axes.y_end,
        )?;
    let label = |value: &f64| value.to_string();
    let mut mesh = chart.configure_mesh();
    mesh.max_light_lines(0)
        .x_label_formatter(&label)
        .y_label_formatter(&label)
        .label_style((FONT, 16));
    mesh.x_desc(axes.x).y_desc(axes.y).draw()?;
    for ((sorter, points), y) in series.iter().zip((70..).step_by(26)) {
        let style = colour(sorter).stroke_width(if is_ours(sorter) { 4 } else { 2 });
        chart
            .draw_series(clipped(points, axes.y_end).map(|piece| PathElement::new(piece, style)))?;
        legend.draw(&PathElement::new([(4, y), (30, y)], style))?;
        legend.draw(&Text::new(*sorter, (38, y - 7), (FONT, 17)))?;
    }
    Ok(page.present()?)
}
