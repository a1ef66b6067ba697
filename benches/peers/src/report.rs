//! Prints rows as a Markdown table.

use crate::bench::{Row, Sizes};

pub fn print_table(rows: &[Row]) {
    println!("| Job | Against | MB/s | Its MB/s | Ratio | Target | Size |");
    println!("| --- | --- | ---: | ---: | ---: | --- | --- |");
    for row in rows {
        let [ours, peer] = row.speeds;
        let target = row
            .target
            .map(|target| format!("{target}×{}", verdict(row.ratio() >= target)));
        println!(
            "| {} | {} | {ours:.0} | {peer:.0} | {:.2}× | {} | {} |",
            row.job,
            row.peer,
            row.ratio(),
            target.unwrap_or_default(),
            row.sizes.map(size_cell).unwrap_or_default(),
        );
    }
}

fn size_cell(
    Sizes {
        bytes: [ours, reference],
        allowance,
    }: Sizes,
) -> String {
    let excess = (ours as f64 / reference as f64 - 1.0) * 100.0;
    format!(
        "{ours} against {reference} ({excess:+.2}%){}",
        verdict(excess <= allowance)
    )
}

fn verdict(met: bool) -> &'static str {
    if met { "" } else { " **missed**" }
}
