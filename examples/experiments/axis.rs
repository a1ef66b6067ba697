//! Axes that are linear, logarithmic or named, as one type and with round ticks.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scale {
    Linear,
    Log,
}

impl Scale {
    /// Where `value` lies, in units that are evenly spaced on paper.
    fn position(self, value: f64) -> f64 {
        match self {
            Self::Linear => value,
            Self::Log => value.log10(),
        }
    }
}

/// What an axis shows, with its unit.
#[derive(Clone, Copy)]
pub(crate) struct Label {
    pub(crate) text: &'static str,
    scale: Scale,
}

impl Label {
    pub(crate) const INPUT_SIZE: Self = Self::new("input size (bytes)", Scale::Log);

    pub(crate) const fn new(text: &'static str, scale: Scale) -> Self {
        Self { text, scale }
    }
}

#[derive(Clone)]
pub(crate) struct Axis {
    pub(crate) label: Label,
    range: Range<f64>,
    ticks: Vec<(f64, String)>,
}

impl Axis {
    /// An axis with room for all of `values`, of which there is at least one.
    pub(crate) fn around(label: Label, values: impl Iterator<Item = f64>) -> Self {
        let positions = values.map(|value| label.scale.position(value));
        let (least, most) = positions.fold((f64::MAX, f64::MIN), |(least, most), at| {
            (least.min(at), most.max(at))
        });
        let span = (most - least).max(1.0);
        let step = match label.scale {
            Scale::Linear => round_step(span),
            Scale::Log => 1.0,
        };
        let range = least - span / 25.0..least + span + span / 25.0;
        let steps = (range.start / step).ceil() as i32..=(range.end / step).floor() as i32;
        let ticks = steps.map(|steps| match label.scale {
            Scale::Linear => f64::from(steps) * step,
            Scale::Log => 10_f64.powi(steps),
        });
        Self {
            label,
            range,
            ticks: ticks.map(|tick| (tick, spell(tick))).collect(),
        }
    }

    /// An axis with these names at 0, 1, 2 and so on.
    pub(crate) fn categories(names: &[&str]) -> Self {
        Self {
            label: Label::new("", Scale::Linear),
            range: -0.5..names.len() as f64 - 0.5,
            ticks: (0..)
                .map(f64::from)
                .zip(names.iter().map(ToString::to_string))
                .collect(),
        }
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (first_pixel, last_pixel): (i32, i32)) -> i32 {
        let share = (self.label.scale.position(*value) - self.range.start)
            / (self.range.end - self.range.start);
        first_pixel + (share * f64::from(last_pixel - first_pixel)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, _hint: Hint) -> Vec<f64> {
        self.ticks.iter().map(|&(value, _)| value).collect()
    }

    fn range(&self) -> Range<f64> {
        match self.label.scale {
            Scale::Linear => self.range.clone(),
            Scale::Log => 10_f64.powf(self.range.start)..10_f64.powf(self.range.end),
        }
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        let tick = self.ticks.iter().find(|(tick, _)| tick == value);
        tick.map(|(_, name)| name.clone()).unwrap_or_default()
    }
}

/// The least of 1, 2, 5, 10, 20 and so on that cuts `span` into at most ten steps.
fn round_step(span: f64) -> f64 {
    let magnitude = 10_f64.powf((span / 10.0).log10().floor());
    let fitting = [1.0, 2.0, 5.0]
        .into_iter()
        .find(|factor| span / (factor * magnitude) <= 10.0);
    fitting.unwrap_or(10.0) * magnitude
}

fn spell(value: f64) -> String {
    match value {
        1e6.. => format!("{}M", value / 1e6),
        1e3.. => format!("{}k", value / 1e3),
        // The narrower type drops the noise that arithmetic leaves in the last digits.
        _ => (value as f32).to_string(),
    }
}
