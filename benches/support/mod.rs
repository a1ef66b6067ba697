//! The data that the criterion benches run on.

use std::path::Path;
use std::{env, fs};

use rumple_codec::testkit::data;

/// The name and bytes of each file in the folder that `RUMPLE_BENCH_DATA` names, or else generated data.
pub(crate) fn inputs() -> Vec<(String, Vec<u8>)> {
    let Some(folder) = env::var_os("RUMPLE_BENCH_DATA") else {
        return data::samples(1 << 20)
            .map(|(name, bytes)| (name.into(), bytes))
            .into();
    };
    let files = read_folder(folder.as_ref())
        .unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    assert!(!files.is_empty(), "{} has no files", folder.display());
    files
}

fn read_folder(folder: &Path) -> std::io::Result<Vec<(String, Vec<u8>)>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if entry.path().is_file() {
            files.push((
                entry.file_name().display().to_string(),
                fs::read(entry.path())?,
            ));
        }
    }
    files.sort();
    Ok(files)
}
