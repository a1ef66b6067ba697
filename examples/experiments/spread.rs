//! Experiment 1: how each format's saving is spread over the inputs.

use plotters::prelude::*;

use crate::axis::Axis;
use crate::chart::{COLOURS, csv_field, draw_svg, font};
use crate::savings::{SAVING, bwt_saving, huffman_saving};
use crate::{Input, Outcome, Output};

const TITLE: &str = "Saving across inputs (dots): quartiles, minimum and maximum";

/// One format's savings, in ascending order. There is at least one.
struct Sample {
    format: &'static str,
    savings: Vec<f64>,
}

impl Sample {
    fn new(format: &'static str, mut savings: Vec<f64>) -> Self {
        savings.sort_by(f64::total_cmp);
        Self { format, savings }
    }

    fn mean(&self) -> f64 {
        self.savings.iter().sum::<f64>() / self.savings.len() as f64
    }

    /// The sample standard deviation, or zero for a single input.
    fn standard_deviation(&self) -> f64 {
        let mean = self.mean();
        let squares: f64 = self
            .savings
            .iter()
            .map(|saving| (saving - mean).powi(2))
            .sum();
        (squares / (self.savings.len() - 1).max(1) as f64).sqrt()
    }

    /// The minimum, the three quartiles and the maximum, interpolated between ranks.
    fn five_numbers(&self) -> [f64; 5] {
        [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| {
            let rank: f64 = share * (self.savings.len() - 1) as f64;
            let (below, above) = (
                self.savings[rank as usize],
                self.savings[rank.ceil() as usize],
            );
            below + (above - below) * rank.fract()
        })
    }
}

pub(crate) fn across_inputs(inputs: &[Input]) -> Outcome<Vec<Output>> {
    let mut table = String::from("input,bytes,bwt-text saving (%),huffman-text saving (%)\n");
    let (mut bwt_savings, mut huffman_savings) = (Vec::new(), Vec::new());
    for Input { name, text } in inputs {
        let (bwt, huffman) = (bwt_saving(text, 1)?, huffman_saving(text)?);
        table += &format!("{},{},{bwt:.2},{huffman:.2}\n", csv_field(name), text.len());
        bwt_savings.push(bwt);
        huffman_savings.push(huffman);
    }

    let samples = [
        Sample::new("bwt-text", bwt_savings),
        Sample::new("huffman-text", huffman_savings),
    ];
    let mut summary = String::from("format,mean,minimum,maximum,standard deviation\n");
    for sample in &samples {
        let [minimum, .., maximum] = sample.five_numbers();
        let (mean, deviation) = (sample.mean(), sample.standard_deviation());
        summary += &format!(
            "{},{mean:.2},{minimum:.2},{maximum:.2},{deviation:.2}\n",
            sample.format
        );
    }

    let files = [
        ("1-savings.csv", table),
        ("1-summary.csv", summary),
        ("1-savings.svg", box_plot(&samples)?),
    ];
    Ok(files
        .map(|(name, content)| Output {
            name: name.into(),
            content,
        })
        .into())
}

/// Draws sample `i` as a horizontal box at height `i`.
fn box_plot(samples: &[Sample]) -> Outcome<String> {
    const HALF_BOX: f64 = 0.2;
    let savings = samples
        .iter()
        .flat_map(|sample| sample.savings.iter().copied());
    let left_edge = savings.clone().fold(0.0, f64::min);
    let x = Axis::around(SAVING, savings.chain([left_edge]));
    let y = Axis::categories(&Vec::from_iter(samples.iter().map(|sample| sample.format)));
    draw_svg(TITLE, x, y, &[], |plot| {
        for ((sample, colour), height) in samples.iter().zip(COLOURS).zip(0..) {
            let height = f64::from(height);
            let [minimum, lower, median, upper, maximum] = sample.five_numbers();
            let corners = [(lower, height - HALF_BOX), (upper, height + HALF_BOX)];
            plot.draw(&Rectangle::new(corners, colour.mix(0.2).filled()))?;
            plot.draw(&Rectangle::new(corners, colour.stroke_width(2)))?;

            let bar = |x, half: f64| [(x, height - half), (x, height + half)];
            let whisker = |from, to| [(from, height), (to, height)];
            let ends = [bar(minimum, HALF_BOX / 2.0), bar(maximum, HALF_BOX / 2.0)];
            for line in [
                whisker(minimum, lower),
                whisker(upper, maximum),
                bar(median, HALF_BOX),
            ]
            .into_iter()
            .chain(ends)
            {
                plot.draw(&PathElement::new(line, colour.stroke_width(2)))?;
            }
            for &saving in &sample.savings {
                plot.draw(&Circle::new((saving, height), 4, colour.filled()))?;
            }
            let note = format!(
                "mean {:.1}, s.d. {:.1}",
                sample.mean(),
                sample.standard_deviation()
            );
            plot.draw(&Text::new(
                note,
                (left_edge, height + 1.7 * HALF_BOX),
                font(18),
            ))?;
        }
        Ok(())
    })
}
