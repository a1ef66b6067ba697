//! What the fuzz targets share.
//!
//! An input is a stream followed by four bytes of choices, so a real file with four bytes added is a seed.

mod repair;

pub use repair::repair_checksums;
use rumple::{Codec, Coder, Error, ErrorKind};
use rumple_codec::testkit::{Cuts, Run, drive};

/// Streams that decode to more are only decoded this far, to keep the fuzzer quick.
pub const OUTPUT_LIMIT: usize = 1 << 18;

/// One fuzzer input, taken apart.
pub struct Case<'a> {
    pub bytes: &'a [u8],
    /// For the target to choose a format and its settings with.
    pub choices: [u8; 2],
    pub cuts: Cuts,
}

impl<'a> Case<'a> {
    pub fn new(data: &'a [u8]) -> Self {
        let (bytes, &[first, second, input, output]) =
            data.split_last_chunk().unwrap_or((&[], &[0; 4]));
        // Squares give both tiny pieces and ones that reach the fast loops.
        let sizes = |byte: u8| vec![usize::from(byte & 3), 1 + usize::from(byte >> 2).pow(2)];
        let cuts = Cuts {
            input: sizes(input),
            output: sizes(output),
            late_end: input & 4 != 0,
            filler: output,
        };
        Self {
            bytes,
            choices: [first, second],
            cuts,
        }
    }
}

/// Decodes `packed` in one call, whole and in pieces, and checks that all agree. Gives the result
/// unless it passed [`OUTPUT_LIMIT`].
pub fn check_decoder(codec: &impl Codec, packed: &[u8], cuts: &Cuts) -> Option<Run> {
    let mut output = Vec::new();
    let one_call = kind(&codec.decode_into(packed, &mut output, OUTPUT_LIMIT));
    if one_call == Some(ErrorKind::OutputLimit) {
        return None;
    }
    let mut decoder = codec.decoder();
    let whole = drive(&mut decoder, packed, &Cuts::whole());
    decoder.reset();
    let pieces = drive(&mut decoder, packed, cuts);
    assert!(
        whole.output == output && pieces.output == output,
        "the bytes depend on the cutting"
    );
    assert_eq!(kind(&whole.result), kind(&pieces.result));
    // Only the one-call path of a frame minds what follows the stream.
    if one_call != Some(ErrorKind::TrailingData) {
        assert_eq!(kind(&whole.result), one_call);
    }
    Some(whole)
}

/// As [`check_decoder`] for a block codec, after repairing the checksums. One case in eight also
/// runs on two threads, which are slow to start.
pub fn check_block_decoder<C: Codec>(
    case: &Case<'_>,
    codec: impl Fn(usize) -> C,
) -> Option<(Vec<u8>, Run)> {
    let mut packed = case.bytes.to_vec();
    if case.choices[0] % 8 != 7 {
        repair_checksums(&codec(1), &mut packed);
    }
    let one = check_decoder(&codec(1), &packed, &case.cuts)?;
    if case.choices[1] % 8 == 7 {
        let two = drive(&mut codec(2).decoder(), &packed, &case.cuts);
        assert!(one.output == two.output, "the bytes depend on the threads");
        assert_eq!(kind(&one.result), kind(&two.result));
    }
    Some((packed, one))
}

/// The fuzz target of a block codec: its decoder, and that its listed blocks decode to the same bytes.
#[macro_export]
macro_rules! block_target {
    ($codec:ty) => {
        libfuzzer_sys::fuzz_target!(|data: &[u8]| {
            let codec = <$codec>::default();
            let checked = $crate::check_block_decoder(&$crate::Case::new(data), |threads| {
                codec.threads(threads)
            });
            let Some((packed, run)) = checked else { return };
            let mut joined = Vec::new();
            for block in codec
                .blocks(std::io::Cursor::new(&packed))
                .map_while(Result::ok)
            {
                let range = block.packed_range();
                if codec
                    .decode_block(
                        &block,
                        &packed[range.start as usize..range.end as usize],
                        &mut joined,
                    )
                    .is_err()
                {
                    break;
                }
            }
            assert!(joined == run.output, "the listed blocks hold other bytes");
        });
    };
}

/// Checks that `plain` encodes alike in one call and in pieces, and decodes to itself. Gives the encoding.
pub fn check_round_trip(codec: &impl Codec, plain: &[u8], cuts: &Cuts) -> Vec<u8> {
    let packed = codec.encode(plain).unwrap();
    assert!(
        drive(&mut codec.encoder(), plain, cuts).output == packed,
        "the encoding depends on the cutting"
    );
    let restored = drive(&mut codec.decoder(), &packed, cuts);
    assert!(
        restored
            == Run {
                output: plain.to_vec(),
                consumed: packed.len(),
                result: Ok(())
            }
    );
    packed
}

fn kind(result: &Result<(), Error>) -> Option<ErrorKind> {
    result.as_ref().err().map(Error::kind)
}
