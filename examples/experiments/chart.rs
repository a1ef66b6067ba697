//! Series of points, as a CSV table and as an SVG plot.

use plotters::coord::Shift;
use plotters::prelude::*;

use crate::axis::{Axis, Label};
use crate::{Outcome, Output};

/// Okabe and Ito's palette, which colour-blind readers can tell apart, with grey for its yellow.
pub(crate) const COLOURS: [RGBColor; 8] = [
    RGBColor(0x00, 0x72, 0xB2),
    RGBColor(0xD5, 0x5E, 0x00),
    RGBColor(0x00, 0x9E, 0x73),
    RGBColor(0xCC, 0x79, 0xA7),
    RGBColor(0xE6, 0x9F, 0x00),
    RGBColor(0x56, 0xB4, 0xE9),
    RGBColor(0x00, 0x00, 0x00),
    RGBColor(0x99, 0x99, 0x99),
];
const SIZE: (u32, u32) = (880, 460);
const LEGEND_WIDTH: u32 = 200;

/// The part of a picture between its axes.
type Plot<'a> = DrawingArea<SVGBackend<'a>, Cartesian2d<Axis, Axis>>;

pub(crate) struct Series {
    pub(crate) name: String,
    pub(crate) points: Vec<(f64, f64)>,
}

impl Series {
    pub(crate) fn new(name: &str) -> Self {
        Self {
            name: name.into(),
            points: Vec::new(),
        }
    }
}

pub(crate) struct Chart {
    title: String,
    x: Label,
    y: Label,
    /// Whether lines join the points of a series.
    pub(crate) joined: bool,
    pub(crate) series: Vec<Series>,
}

impl Chart {
    pub(crate) fn new(title: &str, x: Label, y: Label) -> Self {
        Self {
            title: title.into(),
            x,
            y,
            joined: true,
            series: Vec::new(),
        }
    }

    /// The table of all series, and the plot of as many as there are colours.
    pub(crate) fn outputs(&self, name: &str) -> Outcome<Vec<Output>> {
        let files = [("csv", self.csv()), ("svg", self.svg()?)];
        Ok(files
            .map(|(extension, content)| Output {
                name: format!("{name}.{extension}"),
                content,
            })
            .into())
    }

    fn csv(&self) -> String {
        let mut table = format!("series,{},{}\n", self.x.text, self.y.text);
        for Series { name, points } in &self.series {
            table.extend(
                points
                    .iter()
                    .map(|(x, y)| format!("{},{x},{y:.4}\n", csv_field(name))),
            );
        }
        table
    }

    fn svg(&self) -> Outcome<String> {
        let shown = &self.series[..self.series.len().min(COLOURS.len())];
        let points = || shown.iter().flat_map(|series| &series.points);
        let x = Axis::around(self.x, points().map(|point| point.0));
        let y = Axis::around(self.y, points().map(|point| point.1));
        let names: Vec<_> = self
            .series
            .iter()
            .map(|series| series.name.as_str())
            .collect();
        draw_svg(&self.title, x, y, &names, |plot| {
            for (series, colour) in shown.iter().zip(COLOURS) {
                if self.joined {
                    plot.draw(&PathElement::new(
                        series.points.clone(),
                        colour.stroke_width(2),
                    ))?;
                }
                for &point in &series.points {
                    plot.draw(&Circle::new(
                        point,
                        if self.joined { 3 } else { 4 },
                        colour.filled(),
                    ))?;
                }
            }
            Ok(())
        })
    }
}

/// A picture with a title, axes, a legend if there are `names`, and whatever `draw` adds.
pub(crate) fn draw_svg(
    title: &str,
    x: Axis,
    y: Axis,
    names: &[&str],
    draw: impl FnOnce(&Plot<'_>) -> Outcome<()>,
) -> Outcome<String> {
    let mut svg = String::new();
    let picture = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
    picture.fill(&WHITE)?;
    let legend_width = if names.is_empty() { 0 } else { LEGEND_WIDTH };
    let (left, legend) = picture
        .margin(12, 12, 12, 12)
        .titled(title, font(24))?
        .split_horizontally(SIZE.0 - 24 - legend_width);
    let (x_label, y_label) = (x.label.text, y.label.text);
    let mut chart = ChartBuilder::on(&left)
        .margin(10)
        .x_label_area_size(50)
        .y_label_area_size(if y_label.is_empty() { 110 } else { 75 })
        .build_cartesian_2d(x, y)?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .light_line_style(TRANSPARENT)
        .bold_line_style(BLACK.mix(0.12))
        .label_style(font(18))
        .x_desc(x_label)
        .y_desc(y_label)
        .draw()?;
    draw(chart.plotting_area())?;
    draw_legend(&legend, names)?;
    picture.present()?;
    drop((chart, left, legend, picture));
    Ok(svg)
}

fn draw_legend(area: &DrawingArea<SVGBackend<'_>, Shift>, names: &[&str]) -> Outcome<()> {
    let top = |row: usize| 20 + 26 * row as i32;
    for (row, (name, colour)) in names.iter().zip(COLOURS).enumerate() {
        area.draw(&Rectangle::new(
            [(6, top(row)), (20, top(row) + 12)],
            colour.filled(),
        ))?;
        area.draw(&Text::new(*name, (28, top(row)), font(18)))?;
    }
    if let more @ 1.. = names.len().saturating_sub(COLOURS.len()) {
        area.draw(&Text::new(
            format!("{more} more in the CSV file"),
            (6, top(COLOURS.len())),
            font(18),
        ))?;
    }
    Ok(())
}

pub(crate) fn font(size: u32) -> TextStyle<'static> {
    ("sans-serif", size).into_font().into()
}

pub(crate) fn csv_field(text: &str) -> String {
    if text.contains([',', '"', '\n', '\r']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text.into()
    }
}
