//! Finds the next good block of a damaged frame.
//!
//! After damage a block's position is not known. So a [`Candidate`] is taken if the position that
//! it implies is the one expected, or whole blocks later, or if the next block implies the position
//! that follows.

use alloc::vec::Vec;
use std::io;

use byteorder::{ByteOrder, LittleEndian};
use rumple_codec::{Error, ErrorKind};

use super::BlockFormat;
use super::candidate::Candidate;
use super::cursor::{FrameBlocks, FrameCursor, Stage, is_end_mark};
use super::layout::{HEADER_LEN, Ledger, MAGIC, RECORD_LEN};
use crate::access::{Fault, Input, Place, Rescue};

/// The bytes that are searched at once.
const SCAN_LEN: u64 = 64 << 10;

/// The most lost blocks that are allowed for. Each is one more value that a checksum may have.
const MOST_LOST_BLOCKS: u64 = 1024;

/// The plain bytes of blocks that were decoded in vain.
#[derive(Clone, Copy, Debug, Default)]
struct Waste(u64);

impl Waste {
    /// Whether there is room for `len` more, at this offset of the file and of the output.
    fn allows<F: BlockFormat>(self, len: u64, offset: u64, recovered: u64) -> bool {
        self.0 + len <= 4 * u64::from(F::MAX_BLOCK_SIZE) + 16 * offset + recovered
    }
}

/// Waste is counted apart for each kind of block, so that a flood of one cannot shut out the others.
#[derive(Debug, Default)]
pub(super) struct FrameRescue {
    /// For blocks that the walk came to.
    walked: Waste,
    /// For candidates that have what looks like a record after them.
    followed: Waste,
    /// For the other candidates. Nearly all of these are false.
    lone: Waste,
    /// Where the last search found a block that checks.
    proved: Option<u64>,
    /// The plain length of the last block, if that was admitted.
    admitted: u64,
}

impl<F: BlockFormat> Rescue<FrameCursor<F>> for FrameRescue {
    fn admit(
        &mut self,
        _: &mut Input<'_>,
        place: &Place<FrameBlocks<F>>,
        recovered: u64,
    ) -> Result<(), Fault> {
        let (start, len) = (place.packed.start, place.key.header.plain_len as u64);
        if self.proved == Some(start) || self.walked.allows::<F>(len, start, recovered) {
            self.admitted = len;
            return Ok(());
        }
        self.admitted = 0;
        let message = "a block was not tried, after too many that failed";
        Err(Error::new(ErrorKind::TooLarge, start, message).into())
    }

    fn search(
        &mut self,
        input: &mut Input<'_>,
        cursor: &FrameCursor<F>,
        failed: Option<&Place<FrameBlocks<F>>>,
        recovered: u64,
    ) -> io::Result<Option<FrameCursor<F>>> {
        self.walked.0 += failed.map_or(0, |_| self.admitted);
        let mut search = Search::new(input, cursor, failed, recovered)?;
        // The block that failed is tried again, as it may only be out of place.
        let (mut offset, mut in_line) = (search.from, failed.map(|place| place.packed.start));
        while let Some(found) = search.scan(input, offset)? {
            let bytes = input.get(found..found + RECORD_LEN as u64)?;
            if found > cursor.offset && is_frame_header::<F>(bytes) {
                let stage = Stage::BeforeFrame;
                return Ok(Some(FrameCursor::at(cursor.settings, found, stage)));
            }
            offset = found + 1;
            let Some(candidate) = Candidate::read(bytes, found, search.limit) else {
                continue;
            };
            let is_followed = search.is_followed(input, candidate)?;
            let waste = if is_followed {
                &mut self.followed
            } else {
                &mut self.lone
            };
            if let Some(ledger) = search.prove(input, candidate, waste)? {
                self.proved = Some(found);
                let stage = Stage::Resumed(ledger);
                return Ok(Some(FrameCursor::at(cursor.settings, found, stage)));
            }
            // A stored block may hold another frame, whose blocks are not this file's data.
            if in_line == Some(found) && is_followed && candidate.is_stored() {
                (offset, in_line) = (candidate.end(), Some(candidate.end()));
            }
        }
        Ok(None)
    }
}

fn is_frame_header<F: BlockFormat>(bytes: &[u8]) -> bool {
    bytes.starts_with(&MAGIC) && Ledger::open::<F>(bytes, 0).is_ok()
}

/// What is known at the start of a damaged stretch.
struct Search<F> {
    from: u64,
    recovered: u64,
    /// The largest block that is looked for.
    limit: u32,
    /// The position of the first block that was lost.
    expected: u32,
    /// The likely lengths of lost blocks: the frame's block size, and what the first one states.
    lost_lens: [u32; 2],
    /// The version to try first. The header's may be what is damaged.
    version: u8,
    format: F,
    plain: Vec<u8>,
}

impl<F: BlockFormat> Search<F> {
    fn new(
        input: &mut Input<'_>,
        cursor: &FrameCursor<F>,
        failed: Option<&Place<FrameBlocks<F>>>,
        recovered: u64,
    ) -> io::Result<Self> {
        let (ledger, record) = match &cursor.stage {
            Stage::InFrame(ledger) | Stage::Resumed(ledger) => (Some(ledger), cursor.offset),
            _ => (None, cursor.offset + HEADER_LEN as u64),
        };
        let stated = input.get(record..record + 4)?;
        let stated_len = (stated.len() == 4).then(|| LittleEndian::read_u32(stated));
        let block_size = ledger.map(|ledger| ledger.block_size);
        let limit = block_size.map_or(u32::MAX, |size| size.max(F::DEFAULT_BLOCK_SIZE));
        Ok(Self {
            from: failed.map_or(cursor.offset, |place| place.packed.start),
            recovered,
            limit: limit.min(cursor.settings.max_block_size),
            expected: ledger.map_or(0, |ledger| ledger.plain_len as u32),
            lost_lens: [block_size, stated_len].map(|len| len.unwrap_or(F::DEFAULT_BLOCK_SIZE)),
            version: ledger.map_or(F::LATEST_VERSION, |ledger| ledger.version),
            format: F::default(),
            plain: Vec::new(),
        })
    }

    /// The first offset from `offset` on with a candidate or a frame's magic number.
    fn scan(&self, input: &mut Input<'_>, mut offset: u64) -> io::Result<Option<u64>> {
        loop {
            input.release(offset);
            let bytes = input.get(offset..offset + SCAN_LEN + RECORD_LEN as u64 - 1)?;
            let found = bytes.windows(RECORD_LEN).position(|record| {
                record.starts_with(&MAGIC) || Candidate::read(record, 0, self.limit).is_some()
            });
            if found.is_some() || bytes.len() < RECORD_LEN {
                return Ok(found.map(|index| offset + index as u64));
            }
            offset += SCAN_LEN;
        }
    }

    fn is_followed(&self, input: &mut Input<'_>, candidate: Candidate) -> io::Result<bool> {
        let end = candidate.end();
        Ok(match input.get(end - 1..end + RECORD_LEN as u64)? {
            [] => false,
            // A file that is cut short may end anywhere in the record.
            [_, record @ ..] => {
                record.len() < RECORD_LEN
                    || is_end_mark(record)
                    || Candidate::read(record, end, self.limit).is_some()
            }
        })
    }

    /// A ledger to read on from `candidate` with, if it is a good block.
    fn prove(
        &mut self,
        input: &mut Input<'_>,
        candidate: Candidate,
        waste: &mut Waste,
    ) -> io::Result<Option<Ledger>> {
        let first = self.version;
        let others = (1..=F::LATEST_VERSION).filter(|&version| version != first);
        for version in [first].into_iter().chain(others) {
            if let Some(position) = self.implied_position(input, candidate, version, waste)?
                && (self.is_likely(candidate, position)
                    || self.next_agrees(input, candidate, position, version, waste)?)
            {
                waste.0 -= u64::from(candidate.plain_len);
                return Ok(Some(Ledger::resume::<F>(version, self.limit, position)));
            }
        }
        Ok(None)
    }

    /// The position at which `candidate` would check, if it decodes and `waste` has room for it.
    fn implied_position(
        &mut self,
        input: &mut Input<'_>,
        candidate: Candidate,
        version: u8,
        waste: &mut Waste,
    ) -> io::Result<Option<u32>> {
        let len = u64::from(candidate.plain_len);
        if !waste.allows::<F>(len, candidate.offset, self.recovered) {
            return Ok(None);
        }
        let payload = input.get(candidate.payload())?;
        if !candidate.is_whole(payload) {
            return Ok(None);
        }
        waste.0 += len;
        Ok(candidate.implied_position(&mut self.format, version, payload, &mut self.plain))
    }

    /// Whether `position` starts a frame, or is whole blocks after the one expected.
    fn is_likely(&self, candidate: Candidate, position: u32) -> bool {
        // A block or two may be missing altogether. Each other one took a record and a byte.
        let room = 2 + (candidate.offset - self.from) / (RECORD_LEN as u64 + 1);
        let most_blocks = room.min(MOST_LOST_BLOCKS) as u32;
        let gap = position.wrapping_sub(self.expected);
        let fits = |len: u32| (0..=most_blocks).any(|count| len.wrapping_mul(count) == gap);
        position == 0 || fits(candidate.plain_len) || self.lost_lens.into_iter().any(fits)
    }

    fn next_agrees(
        &mut self,
        input: &mut Input<'_>,
        candidate: Candidate,
        position: u32,
        version: u8,
        waste: &mut Waste,
    ) -> io::Result<bool> {
        let end = candidate.end();
        let record = input.get(end..end + RECORD_LEN as u64)?;
        let Some(next) = Candidate::read(record, end, self.limit) else {
            return Ok(false);
        };
        let implied = self.implied_position(input, next, version, waste)?;
        Ok(implied == Some(position.wrapping_add(candidate.plain_len)))
    }
}
