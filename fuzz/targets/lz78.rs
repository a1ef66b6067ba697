//! The `lz78` decoder.

#![no_main]

use rumple::Format;
use rumple_fuzz::{Case, check_decoder};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let case = Case::new(data);
    check_decoder(&Format::Lz78, case.bytes, &case.cuts);
});
