//! Prints rows as a Markdown table.

use crate::bench::{Row, Sizes};

/// One line for each row of the first set of files, with three columns for each set.
pub fn print_table(sets: &[Vec<Row>]) {
    let headings = [
        " MB/s | Ratio | Size |",
        " Second set: MB/s | Ratio | Size |",
    ];
    println!(
        "| Job | Against | Target |{}",
        headings[..sets.len()].concat()
    );
    println!("| --- | --- | ---: |{}", " ---: |".repeat(3 * sets.len()));
    for row in &sets[0] {
        let target = row
            .target
            .map(|target| format!("{target}×"))
            .unwrap_or_default();
        let cells: String = sets
            .iter()
            .map(|set| row.twin_in(set).map_or(" | | |".into(), cells))
            .collect();
        println!("| {} | {} | {target} |{cells}", row.job, row.peer);
    }
}

fn cells(row: &Row) -> String {
    let ([ours, peer], ratio) = (row.speeds, row.ratio());
    let missed = verdict(row.target.is_none_or(|target| ratio >= target));
    let size = row.sizes.map(size_cell).unwrap_or_default();
    format!(" {ours:.0} / {peer:.0} | {ratio:.2}×{missed} | {size} |")
}

fn size_cell(
    Sizes {
        bytes: [ours, reference],
        allowance,
    }: Sizes,
) -> String {
    let excess = (ours as f64 / reference as f64 - 1.0) * 100.0;
    format!("{ours} ({excess:+.2}%){}", verdict(excess <= allowance))
}

fn verdict(met: bool) -> &'static str {
    if met { "" } else { " **missed**" }
}
