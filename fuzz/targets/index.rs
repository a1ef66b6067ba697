//! A stranger's index of a bzip2 file. The input is a file, and then an index from its magic number on.

#![no_main]

use std::io::{Cursor, Read, Seek, SeekFrom};

use rumple::Codec;
use rumple::bzip2::{Bzip2, Index};
use rumple_fuzz::{Case, OUTPUT_LIMIT};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let case = Case::new(data);
    let start = case.bytes.windows(4).rposition(|magic| magic == b"\xB7RMI");
    let (file, saved) = case.bytes.split_at(start.unwrap_or(0));
    let mut saved = saved.to_vec();
    if let Some((body, checksum)) = saved.split_last_chunk_mut() {
        *checksum = crc32fast::hash(body).to_le_bytes();
    }
    let Ok(index) = Index::from_bytes(&saved) else {
        return;
    };
    assert!(index.to_bytes() == saved, "an index has two forms");

    let (bzip2, stated_len) = (Bzip2::default(), index.plain_len());
    let Ok(mut reader) = bzip2.seekable_with_index(Cursor::new(file), index.clone()) else {
        return;
    };
    let offset = stated_len * u64::from(case.choices[0]) / 256;
    let found_len = reader.seek(SeekFrom::End(0));
    assert!(found_len.map_or(true, |len| len == stated_len));
    reader.seek(SeekFrom::Start(offset)).unwrap();
    let mut bytes = Vec::new();
    let read = reader.take(OUTPUT_LIMIT as u64).read_to_end(&mut bytes);
    let is_whole = |len| offset + len as u64 == stated_len || len == OUTPUT_LIMIT;
    assert!(read.as_ref().map_or(true, |&len| is_whole(len)));

    let mut plain = Vec::new();
    let decoded = bzip2.decode_into(file, &mut plain, OUTPUT_LIMIT);
    if decoded.is_ok() && bzip2.index(file).ok() == Some(index) {
        assert!(read.is_ok() && bytes == plain[offset as usize..]);
    }
});
