//! Draws the table's ratios against other programs as bars.

use std::error::Error;
use std::path::Path;

use plotters::prelude::*;

use crate::bench::Row;
use crate::rows::BASELINES;

const SETS: [(&str, RGBColor); 2] = [
    ("first set", RGBColor(0, 114, 178)),
    ("second set", RGBColor(230, 159, 0)),
];
const FONT: (&str, u32) = ("sans-serif", 16);
const ROW_PIXELS: u32 = 26;
/// As a share of a row's height.
const BAR_HEIGHT: f64 = 0.38;

pub fn draw(sets: &[Vec<Row>], path: &Path) -> Result<(), Box<dyn Error>> {
    let against_a_peer = |row: &&Row| !BASELINES.contains(&row.peer.as_str());
    // The vertical axis counts upwards, with each row at a whole number.
    let rows: Vec<&Row> = sets[0].iter().filter(against_a_peer).rev().collect();
    let longest = sets
        .iter()
        .flatten()
        .filter(against_a_peer)
        .map(Row::ratio)
        .fold(1.0, f64::max);
    let top = rows.len() as f64 - 0.5;

    let area =
        SVGBackend::new(path, (1000, 70 + ROW_PIXELS * rows.len() as u32)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .margin(10)
        .x_label_area_size(50)
        .y_label_area_size(440)
        .build_cartesian_2d(0.0..longest * 1.05, -0.5..top)?;
    let label = |&y: &f64| {
        rows.get(y as usize)
            .map(|row| format!("{} ({})", row.job.replace('`', ""), row.peer))
    };
    chart
        .configure_mesh()
        .disable_y_mesh()
        .max_light_lines(0)
        .y_labels(rows.len() + 1)
        .y_label_formatter(&|y| label(y).unwrap_or_default())
        .x_label_formatter(&|ratio| format!("{ratio}×"))
        .x_desc("rumple's speed over the peer's; left of the black line, the peer wins")
        .label_style(FONT)
        .draw()?;

    for ((set, (name, colour)), offset) in sets.iter().zip(SETS).zip([0.0, -BAR_HEIGHT]) {
        let bar = |(y, row): (usize, &&Row)| {
            let y = y as f64 + offset;
            Some(Rectangle::new(
                [(0.0, y), (row.twin_in(set)?.ratio(), y + BAR_HEIGHT)],
                colour.filled(),
            ))
        };
        let key = move |(x, y)| Rectangle::new([(x, y - 5), (x + 16, y + 5)], colour.filled());
        chart
            .draw_series(rows.iter().enumerate().filter_map(bar))?
            .label(name)
            .legend(key);
    }
    chart.draw_series([PathElement::new(
        [(1.0, -0.5), (1.0, top)],
        BLACK.stroke_width(2),
    )])?;
    let mut legend = chart.configure_series_labels();
    legend
        .position(SeriesLabelPosition::MiddleRight)
        .background_style(WHITE)
        .border_style(BLACK);
    legend.label_font(FONT).draw()?;
    Ok(area.present()?)
}
