//! `compare`.

use rumple::bzip2::Bzip2;
use rumple::{Codec, Format};
use serde_json::Value;

use crate::Folder;

#[test]
fn json_gives_each_codecs_true_size() {
    let folder = Folder::new();
    folder.write("empty", b"");
    let report: Value =
        serde_json::from_slice(&folder.succeeds("compare --json a.txt empty").stdout).unwrap();
    let totals = report["total"].as_array().unwrap();
    assert_eq!(totals.len(), 5);
    for (index, total) in totals.iter().enumerate() {
        let format: Format = total["format"].as_str().unwrap().parse().unwrap();
        let [text, empty] =
            [&folder.text[..], b""].map(|plain| format.encode(plain).unwrap().len());
        assert_eq!(
            report["files"][0]["results"][index]["compressed_bytes"],
            text
        );
        assert_eq!(total["compressed_bytes"], text + empty);
    }
}

#[test]
fn the_table_follows_the_level() {
    let folder = Folder::new();
    let plain = folder.text.repeat(5);
    folder.write("long", &plain);
    let table = String::from_utf8(folder.succeeds("compare --level 1 -j 1 long").stdout).unwrap();
    let row: Vec<_> = table.lines().last().unwrap().split_whitespace().collect();
    let size = Bzip2::default()
        .level(1)
        .unwrap()
        .encode(&plain)
        .unwrap()
        .len();
    assert_eq!(row[..2], ["bzip2", &size.to_string()]);
}

#[test]
fn an_unreadable_file_is_an_error() {
    Folder::new().fails("compare missing a.txt", 1, "rumple: missing: ");
}
