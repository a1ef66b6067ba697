//! The tables and plots of `experiments`.

use crate::Desk;

#[test]
fn experiments_write_tables_and_plots() {
    let desk = Desk::new();
    desk.write("river", "Mississippi\n");
    desk.write("a,b", "aaaa\naaab\n");
    let listing = String::from_utf8(desk.succeeds("experiments -o out river a,b", b"")).unwrap();

    // bwt-text: 11 bytes in 8 runs, and 8 in 3. huffman-text: 33 bits for 36, and 18 for 20.
    let savings = desk.text("out/1-savings.csv");
    assert_eq!(
        Vec::from_iter(savings.lines().skip(1)),
        ["river,12,27.27,8.33", "\"a,b\",10,62.50,10.00"]
    );
    assert!(
        desk.text("out/1-summary.csv")
            .contains("\nbwt-text,44.89,27.27,62.50,24.91\n")
    );

    let plots: Vec<_> = listing
        .lines()
        .filter_map(|path| path.strip_suffix(".svg"))
        .collect();
    assert_eq!(plots.len(), 8);
    for plot in plots {
        assert!(
            desk.text(&format!("{plot}.svg")).contains("<circle"),
            "{plot}"
        );
        assert!(
            desk.text(&format!("{plot}.csv")).lines().count() > 2,
            "{plot}"
        );
    }

    desk.write("empty", "");
    desk.fails(
        "experiments -o out empty",
        b"",
        "empty: it has fewer than two distinct bytes",
    );
}
