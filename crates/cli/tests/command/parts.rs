//! `index`, `recover`, and `decode` of part of a file.

use std::fs::File;
use std::time::{Duration, SystemTime};

use crate::{Folder, stderr};

/// `a.txt` three times over, in three streams of each block format.
fn folder() -> (Folder, Vec<u8>) {
    let folder = Folder::new();
    for name in NAMES {
        folder.succeeds(&format!("encode a.txt -o {name}"));
        folder.write(name, &folder.read(name).repeat(3));
    }
    let plain = folder.text.repeat(3);
    (folder, plain)
}

const NAMES: [&str; 3] = ["a.bz2", "a.bwt", "a.huff"];

#[test]
fn skip_and_take_give_a_range_and_make_no_file() {
    let (folder, plain) = folder();
    folder.write("long", &plain);
    folder.succeeds("encode long -o a.Z");
    let names = folder.names();
    for name in NAMES.into_iter().chain(["a.Z"]) {
        let part = |flags: &str| folder.succeeds(&format!("decode {flags} {name}")).stdout;
        assert!(part("--skip 29000 --take 2K") == plain[29_000..][..2048]);
        assert!(part("--skip 80000") == plain[80_000..]);
        assert!(part("--take 1G") == plain);
        assert_eq!(part("--skip 1G"), b"");
        folder.fails(
            &format!("decode --take 11 --max-output 10 {name}"),
            1,
            "limit of 10",
        );
    }
    assert_eq!(folder.names(), names);
}

#[cfg(unix)]
#[test]
fn a_pipe_can_be_skipped_in_but_not_split() {
    let (folder, plain) = folder();
    let run = |script| folder.script(script).output().unwrap();
    assert!(run("cat a.bz2 | $0 decode --skip 31000 --take 9").stdout == plain[31_000..][..9]);
    assert!(run("$0 decode --split 1/1 < a.bz2").stdout == plain);
    assert!(stderr(&run("cat a.bz2 | $0 decode --split 1/2")).contains("regular file"));
}

#[test]
fn splits_join_to_the_whole() {
    let (folder, plain) = folder();
    for name in NAMES {
        for flag in ["", "--lines"] {
            let split = |k| {
                folder
                    .succeeds(&format!("decode --split {k}/5 {flag} {name}"))
                    .stdout
            };
            let splits = [1, 2, 3, 4, 5].map(split);
            assert!(splits.concat() == plain);
            assert_eq!(splits[0].ends_with(b"\n"), flag == "--lines");
        }
    }
    for flags in [
        "--split 0/2",
        "--split 3/2",
        "--split 2",
        "--lines",
        "--split 1/2 --skip 1",
    ] {
        let output = folder.command(&format!("decode a.bz2 {flags}")).output();
        assert_eq!(output.unwrap().status.code(), Some(2), "{flags}");
    }
    folder.succeeds("encode a.txt -o a.Z");
    folder.fails("decode --split 1/2 a.Z", 1, "no blocks");
}

#[test]
fn an_index_passes_over_a_damaged_block() {
    let (folder, plain) = folder();
    folder.succeeds("index a.bz2");
    let mut packed = folder.read("a.bz2");
    packed[5000] ^= 1;
    folder.write("a.bz2", &packed);
    folder.write("bare.bz2", &packed);
    assert!(folder.succeeds("decode --skip 70000 a.bz2").stdout == plain[70_000..]);
    folder.fails("decode --skip 70000 bare.bz2", 1, "bare.bz2: ");
    folder.fails("index bare.bz2", 1, "bare.bz2: ");
    assert!(!folder.path("bare.bz2.index").exists());
}

#[test]
fn trailing_data_gets_a_warning_from_whatever_comes_to_it() {
    let (folder, _) = folder();
    folder.write("padded.bz2", &[folder.read("a.bz2"), vec![0; 100]].concat());
    for (name, is_padded) in [("a.bz2", false), ("padded.bz2", true)] {
        for (line, comes_to_the_end) in [
            ("decode --split 1/2", false),
            ("decode --split 2/2", true),
            ("decode --skip 5", true),
            ("index", true),
            // From here on, seeking goes through the index.
            ("decode --take 5", false),
            ("decode --skip 5", true),
        ] {
            let output = folder.command(&format!("{line} {name}")).output().unwrap();
            assert!(output.status.success());
            let warns = stderr(&output).contains("warning: trailing data");
            assert_eq!(warns, is_padded && comes_to_the_end, "{line} {name}");
        }
    }
}

#[cfg(unix)]
#[test]
fn trailing_data_is_treated_alike_in_a_pipe() {
    let (folder, _) = folder();
    folder.succeeds("encode a.txt -o a.lz78");
    for (name, status, phrase) in [
        ("a.bz2", 0, "warning: trailing data"),
        ("a.lz78", 0, "warning: trailing data"),
        ("a.bwt", 1, "other data follows"),
    ] {
        folder.write("padded", &[folder.read(name), vec![0; 100]].concat());
        let format = if name == "a.lz78" { "-f lz78" } else { "" };
        let run = |part| {
            let script = format!("cat padded | \"$0\" decode {format} {part}");
            folder.script(&script).output().unwrap()
        };
        let (to_the_end, start_only) = (run("--skip 5"), run("--take 5"));
        assert_eq!(to_the_end.status.code(), Some(status), "{name}");
        assert!(stderr(&to_the_end).contains(phrase), "{name}");
        assert!(to_the_end.stdout.ends_with(&folder.text[5..]));
        assert!(start_only.status.success() && start_only.stderr.is_empty());
    }
}

#[test]
fn encoding_saves_the_same_index() {
    let folder = Folder::new();
    folder.succeeds("encode --index a.txt");
    let saved = folder.read("a.txt.bz2.index");
    folder.succeeds("index a.txt.bz2");
    assert_eq!(folder.read("a.txt.bz2.index"), saved);
    folder.fails("encode --index -c a.txt", 2, "a file with a name");
    folder.fails("encode --index -f bwt a.txt", 2, "--index");
}

#[test]
fn a_wrong_index_is_an_error_until_it_is_made_again() {
    let (folder, plain) = folder();
    folder.succeeds("index a.bz2");
    folder.write("a.bz2", &folder.read("a.bz2").repeat(2));
    folder.fails(
        "decode --skip 1 a.bz2",
        1,
        "a.bz2.index: the index is of a file of",
    );
    folder.succeeds("index a.bz2");
    assert!(folder.succeeds("decode --skip 90000 a.bz2").stdout == plain);

    folder.write("a.bz2.index", b"somebody's notes");
    folder.fails("decode --skip 1 a.bz2", 1, "not rumple's index");
    folder.fails("index a.bz2", 1, "already exists");
    folder.succeeds("index --force a.bz2");
    folder.fails("index a.bwt", 1, "needs no index");
}

#[test]
fn a_stale_index_is_an_error_even_if_it_is_newer_than_its_file() {
    let folder = Folder::new();
    let stream = |plain: &[u8]| {
        folder.write("plain", plain);
        folder.succeeds("encode -f bzip2 -c plain").stdout
    };
    let [short, long, tail] = [&b"aaaaa"[..], b"aaaaaa", b"tail"].map(stream);
    assert_eq!(short.len(), long.len());
    folder.write("a.bz2", &[short, tail.repeat(201)].concat());
    folder.succeeds("index a.bz2");
    folder.write("a.bz2", &[long, tail.repeat(201)].concat());
    let file = File::options().write(true).open(folder.path("a.bz2.index"));
    let later = SystemTime::now() + Duration::from_secs(10);
    file.unwrap().set_modified(later).unwrap();
    folder.fails("decode --skip 800 a.bz2", 1, "not as the index states");
}

#[test]
fn recover_keeps_what_it_saves_and_lists_what_it_lost() {
    let (folder, plain) = folder();
    for name in NAMES {
        assert!(folder.succeeds(&format!("recover -i {name}")).stdout == plain);
        let mut packed = folder.read(name);
        let middle = packed.len() / 2;
        packed[0] ^= 1;
        packed[middle] ^= 1;
        folder.write("damaged", &packed);
        let output = folder
            .command("recover -i damaged -o saved")
            .output()
            .unwrap();
        let lines = stderr(&output);
        assert_eq!(
            (output.status.code(), lines.lines().count()),
            (Some(1), 2),
            "{lines}"
        );
        assert!(
            lines.starts_with("rumple: damaged: lost bytes 0.."),
            "{lines}"
        );
        assert!(lines.contains("after 30000 bytes of output"), "{lines}");
        assert!(folder.read("saved") == folder.text.repeat(2));
    }
}

#[test]
fn recover_leaves_the_output_alone_if_it_saves_nothing() {
    let folder = Folder::new();
    folder.write("saved", b"earlier");
    let output = folder.command("recover a.txt -o saved").output().unwrap();
    assert!(stderr(&output).contains("no bzip2 block could be saved; if"));
    assert_eq!(
        (output.status.code(), folder.read("saved")),
        (Some(1), b"earlier".into())
    );
}
