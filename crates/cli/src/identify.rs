//! Tells formats from first bytes and from file names.

use std::path::{Path, PathBuf};

use rumple::Format;

/// How many first bytes are needed.
pub(crate) const START_LEN: usize = 6;

/// What people mistake for our formats, and what to say of each.
const FOREIGN: [(&[&[u8]], &str); 9] = [
    (&[b"\x1F\x8B"], "a gzip file, which rumple does not read"),
    (
        &[b"PK\x03\x04", b"PK\x05\x06"],
        "a zip archive, which rumple does not read",
    ),
    (&[b"\xFD7zXZ\0"], "an xz file, which rumple does not read"),
    (
        &[b"\x28\xB5\x2F\xFD"],
        "a zstd file, which rumple does not read",
    ),
    (&[b"\x1F\x1E"], "a pack (.z) file, not LZW; gzip reads it"),
    (
        &[b"\x1F\xA0"],
        "an SCO compress -H (LZH) file, not LZW; gzip reads it",
    ),
    (
        &[b"GIF87a", b"GIF89a"],
        "a whole GIF file; -f lzw-gif reads only the raw stream of one image",
    ),
    (
        &[b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"],
        "a whole TIFF file; -f lzw-tiff reads only the raw stream of one strip",
    ),
    (
        &[b"%PDF-"],
        "a whole PDF file; -f lzw-pdf reads only the raw bytes of one stream",
    ),
];

/// Extensions that stand for `.tar` and a format's own.
const TAR_EXTENSIONS: [(&str, Format); 4] = [
    ("tbz", Format::Bzip2),
    ("tbz2", Format::Bzip2),
    ("taz", Format::Lzw),
    ("tZ", Format::Lzw),
];

/// What a file that starts like this is, if it is known and is not `tried`.
pub(crate) fn other_than(tried: Option<Format>, start: &[u8]) -> Option<String> {
    if let Some(format) = Format::detect(start) {
        return (Some(format) != tried)
            .then(|| format!("this is in the {format} format; decode it without -f"));
    }
    let foreign = FOREIGN
        .iter()
        .find(|(magics, _)| magics.iter().any(|magic| start.starts_with(magic)));
    foreign.map(|(_, description)| format!("this is {description}"))
}

/// The format that a name's extension stands for, and the name to decode it to.
pub(crate) fn by_extension(path: &Path) -> Option<(Format, PathBuf)> {
    let extension = path.extension()?.to_str()?;
    match TAR_EXTENSIONS.iter().find(|(short, _)| *short == extension) {
        Some(&(_, format)) => Some((format, path.with_extension("tar"))),
        None => Some((Format::from_extension(extension)?, path.with_extension(""))),
    }
}

pub(crate) fn is_text(format: Format) -> bool {
    matches!(
        format,
        Format::BwtText | Format::HuffmanText | Format::LzwText
    )
}
