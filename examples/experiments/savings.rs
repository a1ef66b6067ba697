//! The courses' measures of saving, and what they depend on.

use rumple::Codec;
use rumple::bwt::Sorter;
use rumple::huffman::text::{Frequencies, HuffmanText};

use crate::axis::{Label, Scale};
use crate::chart::{Chart, Series};
use crate::{Input, Outcome, Output, doubling_sizes};

pub(crate) const SAVING: Label = Label::new("saving (%)", Scale::Linear);

/// The share of bytes that the runs of `bwt-text` do away with, in percent, when `lines` lines are
/// transformed together. Line feeds inside such a block are transformed with it.
pub(crate) fn bwt_saving(text: &[u8], lines: usize) -> Outcome<f64> {
    let (mut sorter, mut last_column) = (Sorter::new(), Vec::new());
    let (mut bytes, mut runs) = (0, 0);
    let mut line_feeds = 0;
    let ends_block = |&byte: &u8| {
        line_feeds += usize::from(byte == b'\n');
        byte == b'\n' && line_feeds % lines == 0
    };
    for block in text.strip_suffix(b"\n").unwrap_or(text).split(ends_block) {
        last_column.resize(block.len(), 0);
        sorter.transform(block, &mut last_column, &mut [0])?;
        bytes += block.len();
        runs += last_column.chunk_by(u8::eq).count();
    }
    Ok(percent_saved(bytes as f64, runs as f64))
}

/// How much shorter the mean code of `huffman-text` is than a code of fixed length, in percent.
/// `text` has at least two distinct bytes.
pub(crate) fn huffman_saving(text: &[u8]) -> Outcome<f64> {
    let fixed_len = distinct_bytes(text).next_power_of_two().ilog2();
    let codec = HuffmanText::default().frequencies(Frequencies::of(text));
    let table_len = codec.encode(b"")?.len();
    let bits = codec.encode(text)?[table_len..]
        .iter()
        .filter(|byte| byte.is_ascii_digit())
        .count();
    Ok(percent_saved(
        fixed_len.into(),
        bits as f64 / text.len() as f64,
    ))
}

/// Experiment 5: the saving of `bwt-text` when several lines are transformed together.
pub(crate) fn lines_together(inputs: &[Input]) -> Outcome<Vec<Output>> {
    let mut chart = Chart::new(
        "bwt-text: saving when lines are transformed together",
        Label::new("lines in a block", Scale::Log),
        SAVING,
    );
    for input in inputs {
        let line_count = input.text.split_inclusive(|&byte| byte == b'\n').count();
        let mut series = Series::new(&input.name);
        for lines in (1..line_count.min(8)).chain(doubling_sizes(8, line_count)) {
            series
                .points
                .push((lines as f64, bwt_saving(&input.text, lines)?));
        }
        chart.series.push(series);
    }
    chart.outputs("5-lines-together")
}

/// Experiment 6: the saving of `huffman-text` on longer and longer starts of each input.
pub(crate) fn size_and_alphabet(inputs: &[Input]) -> Outcome<Vec<Output>> {
    let mut by_size = Chart::new(
        "huffman-text: saving against input size",
        Label::INPUT_SIZE,
        SAVING,
    );
    let mut by_alphabet = Chart::new(
        "huffman-text: saving against the number of distinct bytes",
        Label::new("distinct bytes", Scale::Linear),
        SAVING,
    );
    by_alphabet.joined = false;
    for input in inputs {
        let (mut sizes, mut alphabets) = (Series::new(&input.name), Series::new(&input.name));
        for size in doubling_sizes(16, input.text.len()) {
            let start = &input.text[..size];
            if let distinct @ 2.. = distinct_bytes(start) {
                let saving = huffman_saving(start)?;
                sizes.points.push((size as f64, saving));
                alphabets.points.push((distinct as f64, saving));
            }
        }
        by_size.series.push(sizes);
        by_alphabet.series.push(alphabets);
    }
    let mut outputs = by_size.outputs("6-saving-by-size")?;
    outputs.extend(by_alphabet.outputs("6-saving-by-alphabet")?);
    Ok(outputs)
}

fn distinct_bytes(text: &[u8]) -> usize {
    Frequencies::of(text).iter().count()
}

fn percent_saved(before: f64, after: f64) -> f64 {
    (before - after) / before * 100.0
}
