//! `compare`.

use rumple::bwt::{Bwt, Effort};
use rumple::bzip2::Bzip2;
use rumple::{Codec, Format};
use serde_json::Value;

use crate::Folder;

fn with_other_efforts(rows: &Value) -> Vec<&Value> {
    let rows = rows.as_array().unwrap();
    let others = rows
        .iter()
        .flat_map(|row| row["other_efforts"].as_array().unwrap());
    rows.iter().chain(others).collect()
}

#[test]
fn json_gives_each_codecs_true_size() {
    let folder = Folder::new();
    folder.write("empty", b"");
    let report: Value =
        serde_json::from_slice(&folder.succeeds("compare --json a.txt empty").stdout).unwrap();
    let formats = report["total"].as_array().unwrap().iter();
    let formats: Vec<_> = formats.map(|total| &total["format"]).collect();
    assert_eq!(formats, ["huffman", "lz78", "lzw", "bwt", "bzip2"]);
    let (results, totals) = (
        with_other_efforts(&report["files"][0]["results"]),
        with_other_efforts(&report["total"]),
    );
    assert_eq!(totals.len(), 7);
    for (index, total) in totals.iter().enumerate() {
        let format: Format = total["format"].as_str().unwrap().parse().unwrap();
        let codec = match total["effort"].as_str() {
            Some("fast") => Bwt::default().effort(Effort::Fast).boxed(),
            Some("best") => Bwt::default().effort(Effort::Best).boxed(),
            _ => format.boxed(),
        };
        let [text, empty] = [&folder.text[..], b""].map(|plain| codec.encode(plain).unwrap().len());
        assert_eq!(results[index]["compressed_bytes"], text);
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
    let names = table
        .lines()
        .filter_map(|row| row.split_whitespace().next());
    let efforts: Vec<_> = names.filter(|name| name.starts_with("bwt")).collect();
    assert_eq!(efforts, ["bwt/fast", "bwt", "bwt/best"]);
}

#[test]
fn encode_takes_each_effort() {
    let folder = Folder::new();
    for (name, effort) in [
        ("fast", Effort::Fast),
        ("normal", Effort::Normal),
        ("best", Effort::Best),
    ] {
        let packed = folder.succeeds(&format!("encode --effort {name} -c a.txt"));
        assert!(packed.stdout == Bwt::default().effort(effort).encode(&folder.text).unwrap());
    }
    folder.fails(
        "encode -f lzw --effort best a.txt",
        2,
        "--effort is not a setting of lzw",
    );
}

#[test]
fn an_unreadable_file_is_an_error() {
    Folder::new().fails("compare missing a.txt", 1, "rumple: missing: ");
}
