//! The frame's fixed-size parts: its header, each block's header, and the end mark.

use alloc::{format, string::String};

use byteorder::{ByteOrder, LittleEndian};

use super::BlockFormat;
use super::block::Located;
use rumple_codec::{Error, ErrorKind};

/// The magic number before the format's tag. No ASCII or UTF-8 text starts with its first byte.
pub(super) const MAGIC: [u8; 3] = [0xB7, b'R', b'M'];
const VERSION_AT: usize = 4;
const BLOCK_SIZE_AT: usize = 5;
pub(super) const HEADER_LEN: usize = 9;
/// A *record* is a block's header or the end mark. Both are three 32-bit fields.
pub(super) const RECORD_LEN: usize = 12;

/// What stands before each block's payload.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct BlockHeader {
    pub(super) plain_len: usize,
    /// Equal to `plain_len` when the block is stored.
    pub(super) packed_len: usize,
    /// The [`checksum`] of the plain bytes.
    pub(super) checksum: u32,
    /// Where the block starts in the frame's plain bytes. It is not written, but follows from the blocks before.
    pub(super) position: u64,
}

impl BlockHeader {
    pub(super) fn to_bytes(self) -> [u8; RECORD_LEN] {
        record([self.plain_len as u32, self.packed_len as u32, self.checksum])
    }
}

/// A block's position goes into its checksum, so that one in the wrong place is never released.
pub(super) fn checksum(plain: &[u8], position: u64) -> u32 {
    crc32fast::hash(plain) ^ position as u32
}

fn record(fields: [u32; 3]) -> [u8; RECORD_LEN] {
    let mut bytes = [0; RECORD_LEN];
    LittleEndian::write_u32_into(&fields, &mut bytes);
    bytes
}

/// A frame's header, and a running count and checksum of its blocks' headers. The end mark must
/// match those two.
#[derive(Clone, Debug)]
pub(super) struct Ledger {
    pub(super) version: u8,
    pub(super) block_size: u32,
    /// The largest block that the reader is willing to decode.
    affordable: u32,
    blocks: u32,
    pub(super) plain_len: u64,
    checksum: crc32fast::Hasher,
}

impl Ledger {
    /// Starts a frame to write, and gives its header.
    pub(super) fn create(tag: u8, version: u8, block_size: u32) -> (Self, [u8; HEADER_LEN]) {
        let mut header = [MAGIC[0], MAGIC[1], MAGIC[2], tag, version, 0, 0, 0, 0];
        LittleEndian::write_u32(&mut header[BLOCK_SIZE_AT..], block_size);
        let mut checksum = crc32fast::Hasher::new();
        checksum.update(&header);
        (
            Self {
                version,
                block_size,
                affordable: block_size,
                blocks: 0,
                plain_len: 0,
                checksum,
            },
            header,
        )
    }

    /// Starts a frame to read from its `header` at `offset`, which may be cut short.
    pub(super) fn open<F: BlockFormat>(header: &[u8], offset: u64) -> Result<Self, Error> {
        let (name, latest) = (F::NAME, F::LATEST_VERSION);
        let magic = MAGIC.iter().chain([&F::TAG]);
        if magic.zip(header).any(|(wanted, found)| wanted != found) {
            let message = format!("this is not a {name} frame: the magic number is wrong");
            return Err(Error::new(ErrorKind::BadMagic, offset, message));
        }
        if let Some(version) = header
            .get(VERSION_AT)
            .filter(|&version| !(1..=latest).contains(version))
        {
            let message = format!(
                "{name} format version {version} is unknown (this release reads up to {latest})"
            );
            return Err(Error::new(
                ErrorKind::UnsupportedVersion,
                offset + VERSION_AT as u64,
                message,
            ));
        }
        if header.len() < HEADER_LEN {
            return Err(truncated(
                "inside the frame's header",
                offset + header.len() as u64,
            ));
        }
        let block_size = LittleEndian::read_u32(&header[BLOCK_SIZE_AT..]);
        if !(1..=F::MAX_BLOCK_SIZE).contains(&block_size) {
            let message = format!(
                "the block size {block_size} is not 1 to {}",
                F::MAX_BLOCK_SIZE
            );
            return Err(Error::new(
                ErrorKind::Corrupt,
                offset + BLOCK_SIZE_AT as u64,
                message,
            ));
        }
        Ok(Self::create(F::TAG, header[VERSION_AT], block_size).0)
    }

    /// Reads on from the block at `position`, with no knowledge of those before it. The end mark
    /// will not match.
    #[cfg(feature = "std")]
    pub(super) fn resume<F: BlockFormat>(version: u8, block_size: u32, position: u32) -> Self {
        Self {
            plain_len: position.into(),
            ..Self::create(F::TAG, version, block_size).0
        }
    }

    /// The length of the frame up to this `end_mark` if every block is stored. For a resumed frame
    /// of over 4 GiB, whose position has wrapped, it is too little.
    #[cfg(feature = "std")]
    pub(super) fn most_frame_len(&self, end_mark: &[u8]) -> u64 {
        let blocks = u64::from(LittleEndian::read_u32(&end_mark[4..]));
        HEADER_LEN as u64 + blocks * RECORD_LEN as u64 + self.plain_len
    }

    /// Makes [`read`](Self::read) refuse a block of more than `affordable` plain bytes.
    pub(super) fn limited(self, affordable: u32) -> Self {
        Self { affordable, ..self }
    }

    pub(super) fn add(&mut self, block: BlockHeader) {
        self.blocks = self.blocks.wrapping_add(1);
        self.plain_len += block.plain_len as u64;
        self.checksum.update(&block.to_bytes());
    }

    pub(super) fn end_mark(&self) -> [u8; RECORD_LEN] {
        record([0, self.blocks, self.checksum.clone().finalize()])
    }

    /// Checks the record at `offset`, which may be cut short: a block's header, or `None` for the end mark.
    pub(super) fn read(&mut self, bytes: &[u8], offset: u64) -> Result<Option<Located>, Error> {
        if bytes.len() < RECORD_LEN {
            return Err(truncated(
                "before the frame's end mark",
                offset + bytes.len() as u64,
            ));
        }
        let mut fields = [0; 3];
        LittleEndian::read_u32_into(bytes, &mut fields);
        let (kind, message) = match fields {
            [0, ..] if bytes == self.end_mark() => return Ok(None),
            [0, blocks, _] if blocks != self.blocks => (
                ErrorKind::Corrupt,
                format!(
                    "the end mark counts {blocks} blocks, but the frame has {}",
                    self.blocks
                ),
            ),
            [0, _, stated] => (
                ErrorKind::ChecksumMismatch,
                format!(
                    "the headers' checksum is {:#010x}, but the end mark says {stated:#010x}: \
                     a header is damaged or blocks are out of order",
                    self.checksum.clone().finalize()
                ),
            ),
            [plain_len, ..] if plain_len > self.block_size => (
                ErrorKind::Corrupt,
                format!(
                    "a block claims {plain_len} bytes, but the block size is {}",
                    self.block_size
                ),
            ),
            [plain_len, ..] if plain_len > self.affordable => {
                (ErrorKind::TooLarge, too_large(plain_len, self.affordable))
            }
            [plain_len, packed_len, _] if !(1..=plain_len).contains(&packed_len) => (
                ErrorKind::Corrupt,
                format!("a block of {plain_len} bytes claims to be packed into {packed_len}"),
            ),
            [plain_len, packed_len, checksum] => {
                let (plain_len, packed_len) = (plain_len as usize, packed_len as usize);
                let header = BlockHeader {
                    plain_len,
                    packed_len,
                    checksum,
                    position: self.plain_len,
                };
                self.add(header);
                let version = self.version;
                return Ok(Some(Located {
                    header,
                    offset,
                    version,
                }));
            }
        };
        Err(Error::new(kind, offset, message))
    }
}

pub(super) fn truncated(place: &str, offset: u64) -> Error {
    Error::new(
        ErrorKind::Truncated,
        offset,
        format!("the input ends {place}"),
    )
}

pub(super) fn too_large(plain_len: u32, limit: u32) -> String {
    format!("a block has {plain_len} bytes, above the limit of {limit}")
}
