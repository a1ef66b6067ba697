//! Links a release build of the command statically on GNU/Linux, where that works.
//!
//! Loading three shared libraries takes longer than coding a small file. `-C
//! target-feature=+crt-static` does the same job, but a package cannot ask for it.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

/// The shared libraries that `std` asks the linker for.
const SHARED: [&str; 7] = ["c", "dl", "gcc_s", "m", "pthread", "rt", "util"];
/// A linker script that gives the same code from archives.
const ARCHIVES: &str = "GROUP(-l:libutil.a -l:librt.a -l:libpthread.a -l:libm.a -l:libdl.a \
                        -l:libc.a -l:libgcc_eh.a -l:libgcc.a)";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let wanted = cfg!(feature = "static-link")
        && setting("PROFILE") == "release"
        && setting("TARGET") == setting("HOST")
        && setting("TARGET").ends_with("-linux-gnu")
        // Whoever has chosen either way keeps that choice.
        && !setting("CARGO_ENCODED_RUSTFLAGS").contains("crt-static");
    if !wanted {
        return Ok(());
    }
    // The linker searches this folder first, and takes each script for the library of that name.
    let folder = PathBuf::from(setting("OUT_DIR"));
    for name in SHARED {
        fs::write(folder.join(format!("lib{name}.so")), ARCHIVES)?;
    }
    let arguments = ["-static-pie".into(), format!("-L{}", folder.display())];
    if links_and_runs(&folder, &arguments)? {
        for argument in arguments {
            println!("cargo::rustc-link-arg-bins={argument}");
        }
    }
    Ok(())
}

/// Tries the linker's `arguments` on a small program, since some systems lack the archives.
fn links_and_runs(folder: &Path, arguments: &[String]) -> io::Result<bool> {
    let (source, program) = (folder.join("trial.rs"), folder.join("trial"));
    fs::write(
        &source,
        "fn main() { std::thread::spawn(|| panic!()).join().unwrap_err(); }",
    )?;
    let mut rustc = Command::new(setting("RUSTC"));
    rustc.arg(&source).arg("-o").arg(&program);
    rustc.args(setting("CARGO_ENCODED_RUSTFLAGS").split_terminator('\x1f'));
    rustc.args(env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
    rustc.args(arguments.iter().map(|word| format!("-Clink-arg={word}")));
    let succeeds = |command: &mut Command| command.output().is_ok_and(|run| run.status.success());
    Ok(succeeds(&mut rustc) && succeeds(Command::new(program).current_dir(folder)))
}

fn setting(name: &str) -> String {
    env::var(name).unwrap_or_default()
}
