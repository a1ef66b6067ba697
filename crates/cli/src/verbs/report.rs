//! The results of `compare`, as a table or as JSON.

use std::time::Duration;

use rumple::Format;
use rumple::bwt::Effort;
use serde_json::{Value, json};

/// A format, at a named effort if it has several.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Variant {
    pub(crate) format: Format,
    pub(crate) effort: Option<(&'static str, Effort)>,
}

impl Variant {
    /// The format's name alone stands for its default effort.
    pub(crate) fn label(self) -> String {
        match self.effort {
            Some((name, _)) if !self.is_default() => format!("{}/{name}", self.format),
            _ => self.format.to_string(),
        }
    }

    fn is_default(self) -> bool {
        self.effort
            .is_none_or(|(_, effort)| effort == Effort::default())
    }
}

/// One variant on one file, or on all of them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Measurement {
    pub(crate) variant: Variant,
    pub(crate) plain_len: u64,
    pub(crate) packed_len: u64,
    pub(crate) encode_time: Duration,
    pub(crate) decode_time: Duration,
}

/// Every file has the same variants, in the same order.
#[derive(Debug)]
pub(crate) struct FileResult {
    pub(crate) name: String,
    pub(crate) measurements: Vec<Measurement>,
}

/// The percentage of the plain bytes that is saved, and 0 if there are none.
pub(crate) fn saving(packed_len: u64, plain_len: u64) -> f64 {
    if plain_len == 0 {
        0.0
    } else {
        100.0 * (1.0 - packed_len as f64 / plain_len as f64)
    }
}

/// A heading for each file, so that long paths do not widen the columns.
pub(crate) fn table(results: &[FileResult]) -> String {
    let name = format!("total of {} files", results.len());
    let total = (results.len() > 1).then(|| FileResult {
        name,
        measurements: totals(results),
    });
    let section = |result: &FileResult| {
        let heading = format!(
            "{} ({} bytes)\n",
            result.name, result.measurements[0].plain_len
        );
        let columns = line(["format", "bytes", "saving", "encode MB/s", "decode MB/s"]);
        heading
            + &columns
            + &result
                .measurements
                .iter()
                .map(Measurement::line)
                .collect::<String>()
    };
    results
        .iter()
        .chain(&total)
        .map(section)
        .collect::<Vec<_>>()
        .join("\n")
}

pub(crate) fn json(results: &[FileResult]) -> String {
    let file = |result: &FileResult| {
        let rows = json_rows(&result.measurements);
        json!({ "file": result.name, "results": rows })
    };
    let files: Value = results.iter().map(file).collect();
    format!(
        "{:#}\n",
        json!({ "files": files, "total": json_rows(&totals(results)) })
    )
}

/// Scripts look a row up by its format, so each has just one, with any other efforts inside it.
fn json_rows(measurements: &[Measurement]) -> Value {
    let (defaults, others): (Vec<_>, Vec<&Measurement>) = measurements
        .iter()
        .partition(|measurement| measurement.variant.is_default());
    let row = |default: &Measurement| {
        let efforts = others
            .iter()
            .filter(|other| other.variant.format == default.variant.format);
        let mut row = default.json();
        row["other_efforts"] = efforts.copied().map(Measurement::json).collect();
        row
    };
    defaults.into_iter().map(row).collect()
}

fn line([format, bytes, saving, encode, decode]: [&str; 5]) -> String {
    format!("  {format:<8}{bytes:>12}{saving:>12}{encode:>14}{decode:>14}\n")
}

fn totals(results: &[FileResult]) -> Vec<Measurement> {
    let Some((first, others)) = results.split_first() else {
        return Vec::new();
    };
    let mut totals = first.measurements.clone();
    for result in others {
        for (total, measurement) in totals.iter_mut().zip(&result.measurements) {
            total.plain_len += measurement.plain_len;
            total.packed_len += measurement.packed_len;
            total.encode_time += measurement.encode_time;
            total.decode_time += measurement.decode_time;
        }
    }
    totals
}

impl Measurement {
    /// Encoding and decoding, in plain megabytes a second.
    fn speeds(&self) -> [f64; 2] {
        let nanoseconds =
            [self.encode_time, self.decode_time].map(|time| time.as_nanos().max(1) as f64);
        nanoseconds.map(|time| self.plain_len as f64 * 1000.0 / time)
    }

    fn line(&self) -> String {
        let [encode, decode] = self.speeds().map(|speed| format!("{speed:.1}"));
        let saving = format!("{:.2}%", saving(self.packed_len, self.plain_len));
        line([
            &self.variant.label(),
            &self.packed_len.to_string(),
            &saving,
            &encode,
            &decode,
        ])
    }

    fn json(&self) -> Value {
        let [encode, decode] = self.speeds();
        json!({
            "format": self.variant.format.name(),
            "effort": self.variant.effort.map(|(name, _)| name),
            "plain_bytes": self.plain_len,
            "compressed_bytes": self.packed_len,
            "saving_percent": saving(self.packed_len, self.plain_len),
            "encode_mb_per_s": encode,
            "decode_mb_per_s": decode,
        })
    }
}
