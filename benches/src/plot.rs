//! Panels of lines over a logarithmic vertical axis, as SVG.

use std::ops::Range;
use std::path::{Path, PathBuf};

use plotters::prelude::*;

use crate::Outcome;

const COLOURS: [RGBColor; 6] = [
    RGBColor(31, 95, 168),
    RGBColor(214, 120, 20),
    RGBColor(40, 145, 90),
    RGBColor(150, 25, 85),
    RGBColor(120, 100, 200),
    RGBColor(90, 170, 200),
];

pub struct Panel {
    pub title: String,
    pub x_label: &'static str,
    pub y_label: &'static str,
    pub x_ticks: Vec<f64>,
    pub x_text: fn(&f64) -> String,
    pub y_range: Range<f64>,
    pub legend: Option<SeriesLabelPosition>,
    /// The first is drawn in black, as what the others are measured against.
    pub lines: Vec<(String, Vec<(f64, f64)>)>,
}

/// A file in `docs/figures`.
pub fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/figures").join(name)
}

/// Draws two panels to a row.
pub fn write(name: &str, panels: Vec<Panel>) -> Outcome {
    let path = path(name);
    let rows = panels.len().div_ceil(2);
    let page = SVGBackend::new(&path, (960, 380 * rows as u32)).into_drawing_area();
    page.fill(&WHITE)?;
    for (area, panel) in page.split_evenly((rows, 2)).iter().zip(panels) {
        let x_range = panel.x_ticks[0]..panel.x_ticks[panel.x_ticks.len() - 1];
        let mut chart = ChartBuilder::on(area)
            .caption(&panel.title, ("sans-serif", 19))
            .margin(12)
            .margin_right(28)
            .x_label_area_size(42)
            .y_label_area_size(66)
            .build_cartesian_2d(x_range, panel.y_range.log_scale())?;
        chart
            .configure_mesh()
            .x_desc(panel.x_label)
            .y_desc(panel.y_label)
            .x_labels(panel.x_ticks.len())
            .x_label_formatter(&panel.x_text)
            .y_label_formatter(&|y| format!("{}", *y as f32))
            .label_style(("sans-serif", 15))
            .max_light_lines(0)
            .bold_line_style(RGBColor(228, 231, 236))
            .draw()?;
        for ((label, points), colour) in
            panel.lines.into_iter().zip([BLACK].into_iter().chain(COLOURS))
        {
            let line = LineSeries::new(
                points,
                colour.filled().stroke_width(if colour == BLACK { 4 } else { 2 }),
            )
            .point_size(2);
            chart.draw_series(line)?.label(label).legend(move |(x, y)| {
                PathElement::new([(x, y), (x + 18, y)], colour.stroke_width(2))
            });
        }
        if let Some(position) = panel.legend {
            chart
                .configure_series_labels()
                .position(position)
                .label_font(("sans-serif", 14))
                .background_style(WHITE.mix(0.85))
                .draw()?;
        }
    }
    Ok(page.present()?)
}
