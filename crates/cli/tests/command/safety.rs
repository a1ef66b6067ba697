//! However the command ends, it harms no file and leaves no partial one.

use std::fs::{self, File, Permissions};
use std::io::Write;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};
use std::time::Duration;

use rumple::{Codec, Format};

use crate::{Folder, stderr};

/// A folder with a packed file `in`, and an earlier output `out`.
fn folder_with(packed: impl Fn(Vec<u8>) -> Vec<u8>) -> Folder {
    let folder = Folder::new();
    folder.write(
        "in",
        &packed(Format::Huffman.encode(&folder.text.repeat(20)).unwrap()),
    );
    folder.write("out", b"earlier");
    folder
}

#[track_caller]
fn assert_untouched(folder: &Folder) {
    assert_eq!(folder.names(), ["a.txt", "in", "out"]);
    assert_eq!(folder.read("a.txt"), folder.text);
    assert_eq!(folder.read("out"), b"earlier");
}

#[test]
fn damaged_input() {
    let folder = folder_with(|packed| packed[..packed.len() - 20].to_vec());
    folder.fails("decode -i in -o out", 1, "rumple: in: the input ends");
    assert_untouched(&folder);
}

#[test]
fn a_passed_output_limit() {
    let folder = folder_with(|packed| packed);
    folder.fails(
        "decode -i in -o out --max-output 599999",
        1,
        "limit of 599999 bytes",
    );
    assert_untouched(&folder);
    assert_eq!(
        folder
            .command("decode -i in --max-output 10")
            .output()
            .unwrap()
            .stdout,
        folder.text[..10]
    );
    folder.succeeds("decode -i in -o out --max-output 600000");
}

/// A limit on the size of files makes a write fail midway, as a full disk does.
#[test]
fn a_write_that_fails_midway() {
    let folder = folder_with(|packed| packed);
    let script = [
        "-c",
        "ulimit -f 8 && exec \"$0\" decode -i in -o out",
        env!("CARGO_BIN_EXE_rumple"),
    ];
    let output = Command::new("sh")
        .args(script)
        .current_dir(folder.path(""))
        .output()
        .unwrap();
    assert!(output.status.code() == Some(1) && stderr(&output).starts_with("rumple: out: "));
    assert_untouched(&folder);
}

#[cfg(target_os = "linux")]
#[test]
fn a_device_is_written_directly() {
    let folder = Folder::new();
    folder.fails(
        "encode -i a.txt -o /dev/full",
        1,
        "/dev/full: No space left",
    );
    assert_eq!(
        Format::Bwt
            .decode(&folder.succeeds("encode -i a.txt -o /dev/stdout").stdout)
            .unwrap(),
        folder.text
    );
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = folder_with(|packed| packed);
    let mut child = folder
        .command("decode -i in")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        (output.status.code(), stderr(&output).as_str()),
        (Some(0), "")
    );
    assert_untouched(&folder);
}

#[test]
fn ctrl_c_and_kill() {
    for (name, number) in [("-INT", 2), ("-TERM", 15)] {
        let folder = folder_with(|packed| packed);
        let mut child = folder
            .command("encode -o out")
            .stdin(Stdio::piped())
            .spawn()
            .unwrap();
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(&folder.text).unwrap();
        while folder.names().len() == 3 {
            assert!(
                child.try_wait().unwrap().is_none(),
                "it ended before it made its temporary file"
            );
            std::thread::sleep(Duration::from_millis(5));
        }
        assert!(
            Command::new("sh")
                .args(["-c", &format!("kill {name} {}", child.id())])
                .status()
                .unwrap()
                .success()
        );
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_untouched(&folder);
    }
}

#[test]
fn the_input_is_never_the_output() {
    let folder = Folder::new();
    fs::hard_link(folder.path("a.txt"), folder.path("hard")).unwrap();
    symlink("a.txt", folder.path("soft")).unwrap();
    for name in ["./a.txt", "hard", "soft"] {
        folder.fails(
            &format!("encode --force -i a.txt -o {name}"),
            1,
            "the same file",
        );
    }
    let appended = File::options()
        .append(true)
        .open(folder.path("a.txt"))
        .unwrap();
    assert_eq!(
        folder
            .command("encode -i a.txt")
            .stdout(appended)
            .output()
            .unwrap()
            .status
            .code(),
        Some(1)
    );
    assert_eq!(folder.read("a.txt"), folder.text);
}

#[test]
fn the_output_gets_the_inputs_permissions_and_a_link_stays() {
    let folder = Folder::new();
    fs::set_permissions(folder.path("a.txt"), Permissions::from_mode(0o4662)).unwrap();
    symlink("target", folder.path("link")).unwrap();
    folder.succeeds("encode -f lz78 -i a.txt -o link");
    assert!(folder.path("link").is_symlink());
    assert_eq!(
        fs::metadata(folder.path("target"))
            .unwrap()
            .permissions()
            .mode(),
        0o100662
    );
    assert_eq!(folder.read("target")[4..6], 0o104662_u16.to_le_bytes());
}

#[test]
fn a_replaced_file_keeps_its_permissions_when_the_input_has_none() {
    let folder = Folder::new();
    fs::set_permissions(folder.path("a.txt"), Permissions::from_mode(0o600)).unwrap();
    folder.succeeds("encode -o a.txt");
    assert_eq!(
        fs::metadata(folder.path("a.txt"))
            .unwrap()
            .permissions()
            .mode(),
        0o100600
    );
}

#[test]
fn a_derived_name_is_never_written_through() {
    let folder = Folder::new();
    folder.write("victim", b"kept");
    symlink("victim", folder.path("a.txt.bwt")).unwrap();
    folder.succeeds("encode --force a.txt");
    assert_eq!(folder.read("victim"), b"kept");
}

#[cfg(target_os = "linux")]
#[test]
fn an_open_descriptor_is_appended_to() {
    let folder = folder_with(|_| Format::Bwt.encode(b", later").unwrap());
    let log = File::options()
        .append(true)
        .open(folder.path("out"))
        .unwrap();
    assert!(
        folder
            .command("decode -i in -o /dev/stdout")
            .stdout(log)
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(folder.read("out"), b"earlier, later");
}
