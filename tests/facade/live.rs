//! The block codecs on a connection that stays open, with and without threads.

use std::io::{self, BufRead, BufReader, Read, Write};

use rumple::bwt::Bwt;
use rumple::bzip2::Bzip2;
use rumple::huffman::Huffman;
use rumple::io::Reader;
use rumple::{BoxedCodec, Codec, Coder, Error, ErrorKind, Status};
use rumple_codec::testkit::{Cuts, data, drive};

/// The three, with blocks of about 100 kB or less.
fn codecs(threads: usize, single_stream: bool) -> [BoxedCodec; 3] {
    [
        Huffman::default()
            .threads(threads)
            .single_stream(single_stream)
            .boxed(),
        Bwt::default()
            .block_size(70_000)
            .unwrap()
            .threads(threads)
            .single_stream(single_stream)
            .boxed(),
        Bzip2::default()
            .level(1)
            .unwrap()
            .threads(threads)
            .single_stream(single_stream)
            .boxed(),
    ]
}

fn on_one_and_three_threads() -> impl Iterator<Item = BoxedCodec> {
    codecs(1, false).into_iter().chain(codecs(3, false))
}

fn plain() -> Vec<u8> {
    data::text(650_000, 1)
}

/// A sender that waits for an answer. A read that asks it for more would never return.
struct Silence;

impl Read for Silence {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        panic!("the reader waits for input while it holds output")
    }
}

/// The same, on a socket that does not block, or one that has broken.
struct Failing(io::ErrorKind);

impl Read for Failing {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(self.0.into())
    }
}

/// All that can be read while only `arrived` has.
fn readable(codec: &BoxedCodec, arrived: &[u8], failure: io::ErrorKind) -> Vec<u8> {
    let mut read = Vec::new();
    let error = codec
        .reader(arrived.chain(Failing(failure)))
        .read_to_end(&mut read);
    assert_eq!(error.unwrap_err().kind(), failure);
    read
}

#[test]
fn a_flush_sends_as_much_with_threads_as_without() {
    let flushed = |codec: BoxedCodec| {
        let mut writer = codec.writer(Vec::new());
        writer.write_all(&plain()).unwrap();
        writer.flush().unwrap();
        writer.abandon()
    };
    for (one, three) in codecs(1, false)
        .map(flushed)
        .iter()
        .zip(codecs(3, false).map(flushed))
    {
        assert!(one.len() > 100_000 && *one == three);
    }
}

#[test]
fn whole_blocks_are_read_before_the_input_stalls_or_fails() {
    for (one, three) in codecs(1, false).iter().zip(codecs(3, false)) {
        let packed = one.encode(&plain()).unwrap();
        let arrived = &packed[..packed.len() * 5 / 6];
        for failure in [io::ErrorKind::WouldBlock, io::ErrorKind::ConnectionReset] {
            let read = readable(one, arrived, failure);
            assert!(read.len() >= 400_000 && readable(&three, arrived, failure) == read);
        }
    }
}

#[test]
fn a_whole_stream_is_read_without_waiting_for_more() {
    for codec in on_one_and_three_threads() {
        for plain in [b"short".to_vec(), plain()] {
            let (packed, mut read) = (codec.encode(&plain).unwrap(), vec![0; plain.len()]);
            codec
                .reader(packed.chain(Silence))
                .read_exact(&mut read)
                .unwrap();
            assert!(read == plain);
        }
    }
}

#[test]
fn a_single_stream_is_consumed_to_its_last_byte_and_no_further() {
    for codec in codecs(3, true) {
        for plain in [Vec::new(), plain()] {
            let packed = codec.encode(&plain).unwrap();
            for cuts in [Cuts::whole(), Cuts::even(7, 1 << 16)] {
                let run = drive(&mut codec.decoder(), &packed.repeat(2), &cuts);
                assert_eq!((run.result, run.consumed), (Ok(()), packed.len()));
                assert!(run.output == plain);
            }
        }
    }
}

#[test]
fn all_that_was_written_can_be_read_once_its_block_is_ended() {
    let plain = plain();
    for codec in on_one_and_three_threads() {
        let (mut writer, mut decoder) = (codec.writer(Vec::new()), codec.decoder());
        let (mut sent, mut room) = (0, vec![0; plain.len()]);
        // The many short pieces end their blocks at every bit of a byte.
        for len in (0..40).chain([300_000, 0, 1]) {
            let piece = &plain[sent..sent + len];
            writer.write_all(piece).unwrap();
            writer.end_block().unwrap();
            decoder.catch_up();
            let step = decoder.step(&std::mem::take(writer.get_mut()), &mut room, false);
            assert_eq!(step.status, Ok(Status::NeedInput));
            assert!(room[..step.written] == *piece, "{len} bytes after {sent}");
            sent += len;
        }
        let step = decoder.step(&writer.finish().unwrap(), &mut room, true);
        assert_eq!((step.status, step.written), (Ok(Status::Done), 0));
    }
}

#[test]
fn a_format_without_blocks_says_that_it_cannot_end_one() {
    for format in [
        rumple::Format::Lzw,
        rumple::Format::Lz78,
        rumple::Format::BwtText,
    ] {
        let mut writer = format.writer(Vec::new()).flush_ends_block(true);
        writer.write_all(b"a line\n").unwrap();
        for outcome in [writer.end_block(), writer.flush()] {
            assert_eq!(outcome.unwrap_err().kind(), io::ErrorKind::Unsupported);
        }
        assert_eq!(
            writer.finish().unwrap(),
            format.encode(b"a line\n").unwrap()
        );
    }
}

#[test]
fn a_flush_ends_a_block_only_if_asked() {
    for codec in codecs(1, false) {
        for (ends_block, wanted) in [(false, &b""[..]), (true, b"a line\n")] {
            let mut writer = codec.writer(Vec::new()).flush_ends_block(ends_block);
            writer.write_all(b"a line\n").unwrap();
            writer.flush().unwrap();
            assert_eq!(
                readable(&codec, writer.get_ref(), io::ErrorKind::WouldBlock),
                wanted
            );
        }
    }
}

#[test]
fn a_frames_ended_block_is_read_without_waiting_for_more() {
    for codec in &codecs(3, false)[..2] {
        let mut writer = codec.writer(Vec::new());
        writer.write_all(b"a line\n").unwrap();
        writer.end_block().unwrap();
        let mut line = String::new();
        codec
            .reader(writer.get_ref().chain(Silence))
            .read_line(&mut line)
            .unwrap();
        assert_eq!(line, "a line\n");
    }
}

#[test]
fn a_second_stream_with_a_damaged_start_is_an_error_unless_allowed() {
    for codec in on_one_and_three_threads() {
        let first = codec.encode(b"first").unwrap();
        let mut file = first.repeat(2);
        file[first.len()] ^= 1;

        let mut read = Vec::new();
        let error = codec.reader(&file[..]).read_to_end(&mut read).unwrap_err();
        assert_eq!(
            error.downcast::<Error>().unwrap().kind(),
            ErrorKind::TrailingData
        );
        assert_eq!(read, b"first");
        let kept = codec.decoder().code_into(&file, &mut read, usize::MAX);
        assert_eq!(kept.unwrap_err().kind(), ErrorKind::TrailingData);

        let allowing = codec.reader(&file[..]).refuse_trailing_data(false);
        for reader in [
            allowing,
            Reader::new(codec.decoder(), BufReader::new(&file[..])),
        ] {
            assert_eq!(io::read_to_string(reader).unwrap(), "first");
        }
    }
}
