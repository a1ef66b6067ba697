//! The five classroom programs.

use std::fs;

use crate::Desk;

/// Empty, one symbol, no letters, only letters, periodic, marked UTF-8 and UTF-16, binary, prose.
fn awkward_inputs() -> [Vec<u8>; 9] {
    [
        "".into(),
        "aaaa".into(),
        "12 3  44\n\n 1 1 \n".into(),
        "OnlyLetters".into(),
        "abababab\nabcabc\n".into(),
        "\u{FEFF}naïve 日本語\r\n\r".into(),
        b"\xFF\xFEa\0\r\0\n\0".into(),
        (0..=u8::MAX).cycle().take(10_000).collect(),
        include_bytes!("../../LICENSE-MIT").into(),
    ]
}

/// `text` as editors, shells and typists leave it.
fn resaved(text: &str) -> [Vec<u8>; 7] {
    let windows = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    [
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.into(),
        text.replace('\n', "\r").into(),
        format!("\n {}\n", text.replace('\n', " \n\n\t")).into(),
        text.trim_end().into(),
    ]
}

#[test]
fn lz78_round_trips_and_reports() {
    let desk = Desk::new();
    let output = desk.run("lz78 encode -v", b"abab");
    assert_eq!(output.stdout[..4], 0xBAAD_BAAC_u32.to_le_bytes());
    assert_eq!(output.stdout[8..], [0x85, 0x25, 0x26, 0x31, 0, 0]);
    let report =
        "Compressed file size: 14 bytes\nUncompressed file size: 4 bytes\nSpace saving: -250.00%\n";
    assert_eq!(output.stderr, report.as_bytes());
    assert_eq!(
        desk.run("lz78 decode -v", &output.stdout).stderr,
        report.as_bytes()
    );
    let report =
        "Compressed file size: 10 bytes\nUncompressed file size: 0 bytes\nSpace saving: 0.00%\n";
    assert_eq!(desk.run("lz78 encode -v", b"").stderr, report.as_bytes());

    for input in awkward_inputs() {
        assert_eq!(
            desk.succeeds("lz78 decode", &desk.succeeds("lz78 encode", &input)),
            input
        );
    }
    desk.fails("lz78 decode", b"not an lz78 file", "magic");
    desk.fails("lz78 decode", &output.stdout[..11], "ends");
    desk.fails("lz78 encode -i absent", b"", "absent: ");
    desk.write("one", "data");
    desk.fails("lz78 encode -i one -o ./one", b"", "the same file");
}

#[cfg(unix)]
#[test]
fn lz78_keeps_permissions_but_never_setuid() {
    use std::os::unix::fs::PermissionsExt;

    let desk = Desk::new();
    desk.write("plain", "abab");
    fs::set_permissions(desk.path("plain"), fs::Permissions::from_mode(0o4750)).unwrap();
    desk.succeeds("lz78 encode -i plain -o packed", b"");
    desk.succeeds("lz78 decode -i packed -o restored", b"");
    assert_eq!(desk.read("packed")[4..6], 0o104_750_u16.to_le_bytes());
    assert_eq!(desk.read("restored"), b"abab");
    for name in ["packed", "restored"] {
        assert_eq!(
            fs::metadata(desk.path(name)).unwrap().permissions().mode() & 0o7777,
            0o750
        );
    }
}

#[test]
fn bwt_text_gives_the_same_bytes_with_every_sort() {
    let desk = Desk::new();
    for input in awkward_inputs() {
        let packed = desk.succeeds("bwt_text encode", &input);
        assert_eq!(desk.succeeds("bwt_text encode insertion", &input), packed);
        assert_eq!(desk.succeeds("bwt_text encode quick", &input), packed);
        assert_eq!(desk.succeeds("bwt_text decode", &packed), input);
    }
    for input in ["Mississippi", "Mississippi\n"] {
        let packed = desk.succeeds("bwt_text encode quick --final-newline", input.as_bytes());
        assert_eq!(packed, b"0\n1 i 1 p 2 s 1 M 1 p 1 i 2 s 2 i\n");
    }
    assert_eq!(desk.succeeds("bwt_text encode --final-newline", b""), b"");
    desk.fails(
        "bwt_text decode",
        b"\n1\n1 a 1\n",
        "standard input: line 3: ",
    );
}

#[test]
fn huffman_text_round_trips_by_a_frequency_file() {
    let desk = Desk::new();
    for input in awkward_inputs() {
        desk.write("freq", desk.succeeds("huffman_text preprocess", &input));
        let packed = desk.succeeds("huffman_text encode freq merge", &input);
        assert_eq!(
            desk.succeeds("huffman_text encode freq insertion", &input),
            packed
        );
        assert_eq!(
            desk.succeeds("huffman_text decode freq insertion", &packed),
            input
        );
    }
}

#[test]
fn huffman_text_reads_any_spelling_of_a_frequency_file() {
    let desk = Desk::new();
    let frequencies = "10\t1\n32\t1\n97\t1\n101\t3\n115\t2\n";
    let packed =
        b"5\n10\t\n\t10\n32\t \t11\n97\ta\t010\n101\te\t00\n115\ts\t011\n0110000110110001010\n";
    assert_eq!(
        desk.succeeds("huffman_text preprocess --final-newline", b"see sea"),
        frequencies.as_bytes()
    );
    for file in resaved(frequencies) {
        desk.write("freq", file);
        assert_eq!(
            desk.succeeds("huffman_text encode freq merge --final-newline", b"see sea"),
            packed
        );
    }

    desk.fails(
        "huffman_text encode freq merge",
        b"sea\nsaw",
        "standard input: line 2: byte 119 ('w')",
    );
    desk.fails("huffman_text encode absent merge", b"", "absent: ");
    desk.write("freq", frequencies.replace("97\t1", "97\t9"));
    desk.fails(
        "huffman_text decode freq merge",
        packed,
        "line 5: byte 97 has the code 010",
    );
    desk.write("freq", "10\t1\n32\tmany\n");
    desk.fails("huffman_text encode freq merge", b"", "freq: line 2: ");
}

const LOG_FILES: [(&str, &str); 3] = [
    ("log.txt", "3\nbanana\nCab\nb52\n"),
    ("encode.txt", "2\nCabana\n25\n"),
    ("decode.txt", "1\n011100\n"),
];

fn desk_with_log() -> Desk {
    let desk = Desk::new();
    for (name, content) in LOG_FILES {
        desk.write(name, content);
    }
    desk
}

#[test]
fn huffman_log_gives_the_worked_example() {
    let desk = desk_with_log();
    let elsewhere = Desk::new();
    assert!(
        elsewhere
            .command("huffman_log", b"")
            .arg(desk.path(""))
            .status()
            .unwrap()
            .success()
    );
    let report = desk.text("output.txt");
    let lines: Vec<_> = report.lines().collect();
    assert!(lines.len() == 41 && report.ends_with('\n'));
    assert!(
        lines[0].starts_with("a=4,b=3,c=1,d=0,")
            && lines[0].ends_with(",z=0,0=0,1=0,2=1,3=0,4=0,5=1,6=0,7=0,8=0,9=0")
    );
    assert!(lines[1].starts_with("N35(12),N33(5),n(2),N32(3),5(1),N31(2),N30(1),N29(0),N28(0),"));
    assert!(lines[1].ends_with(",8(0),9(0),c(1),2(1),N34(7),b(3),a(4)"));
    assert_eq!(lines[2..5], ["a 11", "b 10", "c 01101"]);
    assert_eq!(lines[38..], ["011011110110011", "0111010", "2n"]);

    for (name, content) in LOG_FILES {
        for file in resaved(content) {
            desk.write(name, file);
            fs::remove_file(desk.path("output.txt")).unwrap();
            desk.succeeds("huffman_log", b"");
            assert_eq!(desk.text("output.txt"), report);
        }
    }
}

#[test]
fn huffman_log_names_the_file_and_line_of_an_error() {
    for (name, content, cause) in [
        (
            "log.txt",
            "3\nonly\ntwo\n",
            "line 1: the count is 3, but 2 words follow",
        ),
        ("log.txt", "2\r\nfine\r\nnot-fine\r\n", "line 3: '-' is not"),
        ("encode.txt", "1\n\ncafé\n", "line 3: 'é' is not"),
        ("encode.txt", "", "line 1: expected the number of words"),
        ("decode.txt", "1\n012\n", "line 2: '2' is not a 0 or a 1"),
        ("decode.txt", "2\n11\n110\n", "line 3: the last 1 of 3 bits"),
    ] {
        let desk = desk_with_log();
        desk.write(name, content);
        desk.fails("huffman_log", b"", &format!("{name}: {cause}"));
        assert!(!desk.path("output.txt").exists());
    }
    Desk::new().fails("huffman_log", b"", "log.txt: ");
}

#[test]
fn lzw_text_round_trips_through_its_files() {
    let desk = Desk::new();
    fs::create_dir(desk.path("in")).unwrap();
    for input in awkward_inputs() {
        desk.write("in/compin", &input);
        desk.succeeds("lzw_text compress in", b"");
        desk.succeeds("lzw_text decompress in", b"");
        assert_eq!(desk.read("in/decompout"), input);
    }

    desk.fails("lzw_text compress", b"", "compin: ");
    desk.write("compin", "abababa");
    desk.succeeds("lzw_text compress", b"");
    assert_eq!(desk.text("compout"), "97 98 256 258 ");
    for file in resaved("97 98\n256 258\n") {
        desk.write("compout", file);
        desk.succeeds("lzw_text decompress", b"");
        assert_eq!(desk.text("decompout"), "abababa");
    }

    // A failure leaves the earlier output, and nothing new.
    desk.write("compout", "97\n300 ");
    desk.fails(
        "lzw_text decompress",
        b"",
        "compout: line 2: code 300 is not in the table",
    );
    assert_eq!(desk.text("decompout"), "abababa");
    assert_eq!(fs::read_dir(&desk.0).unwrap().count(), 4);
}
