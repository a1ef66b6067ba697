//! The bzip2 crate reads what we write, and both accept the same streams.

#![no_main]

use std::io::Read;

use rumple::Codec;
use rumple::bzip2::Bzip2;
use rumple_fuzz::{Case, OUTPUT_LIMIT, repair_checksums};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let case = Case::new(data);
    let ours = Bzip2::default().level(1).unwrap().single_stream(true);
    if case.choices[0] % 4 == 3 {
        assert_eq!(
            theirs(&ours.encode(case.bytes).unwrap()).as_deref(),
            Some(case.bytes)
        );
        return;
    }
    let (mut packed, mut decoded) = (case.bytes.to_vec(), Vec::new());
    repair_checksums(&ours, &mut packed);
    let accepted = ours
        .decode_into(&packed, &mut decoded, OUTPUT_LIMIT)
        .is_ok();
    if decoded.len() < OUTPUT_LIMIT {
        assert_eq!(accepted.then_some(decoded), theirs(&packed));
    }
});

fn theirs(packed: &[u8]) -> Option<Vec<u8>> {
    let mut plain = Vec::new();
    bzip2::read::BzDecoder::new(packed)
        .read_to_end(&mut plain)
        .ok()
        .map(|_| plain)
}
