//! The frame on several threads, against the same on one.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::time::{Duration, Instant};

use rumple_codec::frame::{BlockFormat, FrameEncoder};
use rumple_codec::testkit::{Cuts, Kit, data, drive};
use rumple_codec::{Codec, Coder, Error, ErrorKind, Status};

use crate::{HEADER, LightRuns, Runs};

const END_MARK: usize = 12;

fn heavy(block_size: usize, threads: usize) -> Runs {
    Runs::default()
        .block_size(block_size)
        .unwrap()
        .threads(threads)
}

fn light(block_size: usize, threads: usize) -> LightRuns {
    LightRuns::default()
        .block_size(block_size)
        .unwrap()
        .threads(threads)
}

#[test]
fn threads_change_neither_the_bytes_nor_the_first_error() {
    fn check<C: Codec + Clone>(codec: fn(usize, usize) -> C) {
        let plain = data::runs(3_000_000, 30, 1);
        for block_size in [300, 1500, 50_000, 1 << 20] {
            let on = |threads| codec(block_size, threads);
            let mut packed = Kit::new(on(1)).check(&plain);
            assert!(Kit::new(on(3)).check(&plain) == packed);
            let roomy = Cuts::even(usize::MAX, plain.len());
            assert!(drive(&mut on(2).encoder(), &plain, &roomy).output == packed);
            assert!(drive(&mut on(2).decoder(), &packed, &roomy).output == plain);

            let len = packed.len();
            packed[len / 2] ^= 1;
            packed.truncate(len / 2 + len / 4);
            let one = drive(&mut on(1).decoder(), &packed, &Cuts::whole());
            assert_ne!(one.result.clone().unwrap_err().kind(), ErrorKind::Truncated);
            for cuts in [Cuts::whole(), roomy] {
                let two = drive(&mut on(2).decoder(), &packed, &cuts);
                assert!(one.result == two.result && one.output == two.output);
            }
        }
    }
    check(heavy);
    check(light);
}

#[test]
fn threads_that_borrow_the_buffers_keep_within_any_room() {
    const BLOCK_SIZE: usize = 600_000;
    fn check<C: Codec>(codec: fn(usize, usize) -> C) {
        // Noise is stored, so it takes all the room that is set aside for it.
        for len in [BLOCK_SIZE + 1, 2 * BLOCK_SIZE + 5000] {
            let (plain, two) = (data::random(len, 1), codec(BLOCK_SIZE, 2));
            let packed = codec(BLOCK_SIZE, 1).encode(&plain).unwrap();
            let blocks_end = packed.len() - END_MARK;
            for room in [len + HEADER, blocks_end - 1, blocks_end] {
                let cuts = Cuts::even(usize::MAX, room);
                assert!(drive(&mut two.encoder(), &plain, &cuts).output == packed);
                assert!(drive(&mut two.decoder(), &packed, &cuts).output == plain);
            }
        }
    }
    check(heavy);
    check(light);
}

#[test]
fn threads_hold_back_nothing_of_a_whole_frame() {
    fn check(codec: impl Codec) {
        let plain = data::runs(1_500_000, 30, 4);
        let packed = codec.encode(&plain).unwrap();
        let (mut decoder, mut room) = (codec.decoder(), vec![0; 1 << 21]);
        let written = packed.chunks(1000).map(|piece| {
            let step = decoder.step(piece, &mut room, false);
            assert_eq!(step.status, Ok(Status::NeedInput));
            step.written
        });
        assert_eq!(written.sum::<usize>(), plain.len());
    }
    check(heavy(200, 2));
    check(light(200, 2));
}

/// Holds up the block that starts with 1, and notes how many others were coded meanwhile.
#[derive(Default)]
struct Stalling;

const STALLING_BLOCKS: usize = 12;
static CODED: AtomicUsize = AtomicUsize::new(0);
static OVERTAKERS: AtomicUsize = AtomicUsize::new(usize::MAX);

impl BlockFormat for Stalling {
    const NAME: &'static str = "stalling";
    const TAG: u8 = b'S';
    const DEFAULT_BLOCK_SIZE: u32 = 2 << 20;
    const MAX_BLOCK_SIZE: u32 = 2 << 20;

    fn encode(&mut self, plain: &[u8], _: &mut [u8]) -> Option<usize> {
        if plain[0] == 1 {
            let deadline = Instant::now() + Duration::from_millis(500);
            while CODED.load(SeqCst) < STALLING_BLOCKS - 1 && Instant::now() < deadline {
                std::thread::sleep(Duration::from_millis(10));
            }
            OVERTAKERS.store(CODED.load(SeqCst), SeqCst);
        }
        CODED.fetch_add(1, SeqCst);
        Some(1)
    }

    fn decode(&mut self, _: &[u8], _: &mut [u8]) -> Result<usize, Error> {
        unreachable!("the test only encodes")
    }
}

#[test]
fn few_blocks_wait_behind_a_slow_one() {
    let mut plain = vec![0; STALLING_BLOCKS * Stalling::DEFAULT_BLOCK_SIZE as usize];
    plain[0] = 1;
    let mut encoder = FrameEncoder::<Stalling>::new(Stalling::DEFAULT_BLOCK_SIZE, 2);
    let step = encoder.step(&plain, &mut vec![0; 2 * plain.len()], true);
    assert_eq!(step.status, Ok(Status::Done));
    assert_eq!(CODED.load(SeqCst), STALLING_BLOCKS);
    assert!(OVERTAKERS.load(SeqCst) <= 3);
}
