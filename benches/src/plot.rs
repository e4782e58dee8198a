//! Charts as SVG.

use crate::case::Case;
use crate::contenders::is_ours;
use anyhow::Result;
use plotters::prelude::*;
use std::path::Path;

const FONT: &str = "sans-serif";

pub type Series = (&'static str, Vec<(f64, f64)>);

pub struct Axes {
    pub title: String,
    pub x: &'static str,
    pub y: &'static str,
    pub y_end: f64,
}

// The palette of Okabe and Ito, which colour-blind readers can tell apart.
const VERMILION: RGBColor = RGBColor(213, 94, 0);
const DARK_BLUE: RGBColor = RGBColor(0, 114, 178);
const PURPLE: RGBColor = RGBColor(204, 121, 167);
const BLUISH_GREEN: RGBColor = RGBColor(0, 158, 115);
const ORANGE: RGBColor = RGBColor(230, 159, 0);
const SKY_BLUE: RGBColor = RGBColor(86, 180, 233);
const GREY: RGBColor = RGBColor(150, 150, 150);

fn colour(sorter: &str) -> RGBColor {
    match sorter.trim_start_matches("par-") {
        "ips2ra" => VERMILION,
        "ips4o" => DARK_BLUE,
        "std" | "rayon" => BLACK,
        "numpy" => PURPLE,
        "numpy-avx2" => BLUISH_GREEN,
        "voracious" => ORANGE,
        "rdst" => SKY_BLUE,
        _ => GREY,
    }
}

/// The pieces of a curve that lie below `y_end`.
fn clipped(points: &[(f64, f64)], y_end: f64) -> impl Iterator<Item = [(f64, f64); 2]> {
    ips_core::internal::neighbours(points).filter(move |[a, b]| a.1.min(b.1) <= y_end).map(
        move |&[a, b]| {
            let crossing = (a.0 + (b.0 - a.0) * (y_end - a.1) / (b.1 - a.1), y_end);
            [a, b].map(|point| if point.1 > y_end { crossing } else { point })
        },
    )
}

/// One bar for each label, cut into the given `parts`, whose times are in ns per element.
#[cfg(feature = "phases")]
pub fn stacked_bars(path: &Path, parts: &[&str], bars: &[(String, Vec<f64>)]) -> Result<()> {
    let colours = [PURPLE, ORANGE, DARK_BLUE, VERMILION, BLUISH_GREEN, GREY];
    let page = SVGBackend::new(path, (900, 120 + 36 * bars.len() as u32)).into_drawing_area();
    page.fill(&WHITE)?;
    let (plot, legend) = page.split_horizontally(740);
    let longest = bars.iter().map(|(_, times)| times.iter().sum()).fold(0.0, f64::max);
    let mut chart = ChartBuilder::on(&plot)
        .caption("Time per phase (lower is better)", (FONT, 22))
        .margin(14)
        .margin_left(250)
        .x_label_area_size(48)
        .build_cartesian_2d(0.0..1.02 * longest, bars.len() as f64..0.0)?;
    let mut mesh = chart.configure_mesh();
    mesh.max_light_lines(0).disable_y_mesh().label_style((FONT, 16));
    mesh.x_label_formatter(&f64::to_string).x_desc("ns per element").draw()?;
    for ((label, times), top) in bars.iter().zip((0..).map(f64::from)) {
        let mut start = 0.0;
        for (time, colour) in times.iter().zip(colours) {
            let corners = [(start, top + 0.15), (start + time, top + 0.85)];
            chart.draw_series([Rectangle::new(corners, colour.filled())])?;
            start += time;
        }
        let (_, y) = chart.backend_coord(&(0.0, top + 0.5));
        page.draw(&Text::new(label.as_str(), (10, y - 7), (FONT, 17)))?;
    }
    for ((part, colour), y) in parts.iter().zip(colours).zip((70..).step_by(26)) {
        legend.draw(&Rectangle::new([(4, y - 8), (30, y + 8)], colour.filled()))?;
        legend.draw(&Text::new(*part, (38, y - 7), (FONT, 17)))?;
    }
    Ok(page.present()?)
}

pub fn lines(path: &Path, axes: &Axes, series: Vec<Series>) -> Result<()> {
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

/// One curve for each of the `sorters`, through the cases of `sweep`, which grow in length.
pub fn time_by_length(
    path: &Path,
    title: &str,
    sweep: &[Case],
    sorters: impl Iterator<Item = &'static str>,
) -> Result<()> {
    let curve = |sorter| {
        let point = |case: &Case| Some(((case.len as f64).log2(), case.time(sorter)?));
        (sorter, sweep.iter().filter_map(point).collect())
    };
    let axes = Axes {
        title: format!("{title} (lower is better)"),
        x: "log2 of the length",
        y: "ns per element",
        // The axis ends well above the standard library. Slower curves leave the plot.
        y_end: 2.0 * sweep.iter().filter_map(|case| case.time("std")).fold(0.0, f64::max),
    };
    lines(path, &axes, sorters.map(curve).collect())
}
