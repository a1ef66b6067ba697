//! The frame, the pipeline and the adapters, tested with a toy block format.

extern crate alloc;

mod adapters;
mod frame;
mod pipeline;
mod threads;

use rumple_codec::frame::BlockFormat;
use rumple_codec::testkit::Kit;
use rumple_codec::{Error, ErrorKind, codec_tests, frame_codec};

/// The length of a frame's header.
const HEADER: usize = 9;

/// Pairs of a count and a byte.
#[derive(Default)]
struct RunBlocks<const LIGHT: bool>;

impl<const LIGHT: bool> BlockFormat for RunBlocks<LIGHT> {
    const NAME: &'static str = "runs";
    const TAG: u8 = b'T';
    const DEFAULT_BLOCK_SIZE: u32 = 200;
    const MAX_BLOCK_SIZE: u32 = 1 << 20;
    const IS_LIGHT: bool = LIGHT;

    fn encode(&mut self, plain: &[u8], packed: &mut [u8]) -> Option<usize> {
        let runs = plain.chunk_by(u8::eq).flat_map(|run| run.chunks(255));
        let pairs: Vec<u8> = runs.flat_map(|run| [run.len() as u8, run[0]]).collect();
        packed.get_mut(..pairs.len())?.copy_from_slice(&pairs);
        Some(pairs.len())
    }

    fn decode(&mut self, packed: &[u8], plain: &mut [u8]) -> Result<usize, Error> {
        let runs = packed
            .as_chunks()
            .0
            .iter()
            .flat_map(|&[count, byte]| vec![byte; count.into()]);
        let bytes: Vec<u8> = runs.collect();
        if bytes.len() != plain.len() {
            return Err(Error::new(
                ErrorKind::Corrupt,
                1,
                "the runs do not fill the block",
            ));
        }
        plain.copy_from_slice(&bytes);
        Ok(packed.len())
    }
}

frame_codec! {
    /// Run-length coding in the frame.
    pub struct Runs(RunBlocks<false>), RunsEncoder, RunsDecoder;
}

frame_codec! {
    /// The same bytes, with the calling thread among those that code.
    pub struct LightRuns(RunBlocks<true>), LightRunsEncoder, LightRunsDecoder;
}

codec_tests!(one_thread: Kit::new(Runs::default()).self_delimiting().checksummed());
codec_tests!(three_threads: Kit::new(Runs::default().threads(3)).self_delimiting().checksummed());
